#include "analog.h"

#include <avr/io.h>

namespace analog {
namespace {

constexpr uint8_t kChannels = 8;

uint16_t readings[kChannels];
uint8_t used;  // a bit for each channel
uint8_t converting;

bool is_busy() { return ADCSRA & _BV(ADSC); }

void convert_next() {
  do converting = (converting + 1) % kChannels;
  while (!(used & 1 << converting));
  ADMUX = _BV(REFS0) | converting;  // against the 5 V supply, which the potentiometers share
  ADCSRA = _BV(ADEN) | _BV(ADSC) | _BV(ADPS2) | _BV(ADPS1) | _BV(ADPS0);  // at 125 kHz
}

}  // namespace

void clear() { used = 0; }

bool add(uint8_t channel) {
  if (channel >= kChannels) return false;
  used |= 1 << channel;
  return true;
}

// Reads each once, so that the first report has no blank.
void start() {
  if (!used) return;
  while (is_busy()) {}
  convert_next();
  for (uint8_t n = 0; n <= kChannels; ++n) {
    while (is_busy()) {}
    step();
  }
}

void step() {
  if (!used || is_busy()) return;
  readings[converting] = ADC;
  convert_next();
}

uint16_t reading(uint8_t channel) { return readings[channel]; }

}  // namespace analog
