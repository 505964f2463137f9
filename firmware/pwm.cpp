#include "pwm.h"

#include <avr/io.h>

namespace pwm {
namespace {

// At a duty of 0 the timer would still give a spike, so then the pin is taken from it.
template <typename Compare>
void set(volatile uint8_t& control, uint8_t connect, volatile Compare& compare, uint8_t duty) {
  compare = duty;
  control = duty ? control | _BV(connect) : control & ~_BV(connect);
}

}  // namespace

// 8-bit fast PWM at 16 MHz / 64, as timer 0 runs for the clock.
void begin() {
  TCCR1A = _BV(WGM10);
  TCCR1B = _BV(WGM12) | _BV(CS11) | _BV(CS10);
  TCCR2A = _BV(WGM21) | _BV(WGM20);
  TCCR2B = _BV(CS22);
}

bool has(uint8_t pin) { return pin == 3 || pin == 5 || pin == 6 || (pin >= 9 && pin <= 11); }

void write(uint8_t pin, uint8_t duty) {
  switch (pin) {
    case 3: return set(TCCR2A, COM2B1, OCR2B, duty);
    case 5: return set(TCCR0A, COM0B1, OCR0B, duty);
    case 6: return set(TCCR0A, COM0A1, OCR0A, duty);
    case 9: return set(TCCR1A, COM1A1, OCR1A, duty);
    case 10: return set(TCCR1A, COM1B1, OCR1B, duty);
    case 11: return set(TCCR2A, COM2A1, OCR2A, duty);
  }
}

}  // namespace pwm
