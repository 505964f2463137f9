#include "ticks.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

static_assert(F_CPU == 16000000, "this firmware needs a 16 MHz board");

// The clock without its low byte, which is timer 0. It starts half a second before its wrap,
// so that a mistake about wraps shows at once and not after hours.
static volatile uint32_t whole_rounds = -488L * 256;

ISR(TIMER0_OVF_vect) { whole_rounds += 256; }

namespace ticks {

void begin() {
  TCCR0A = _BV(WGM01) | _BV(WGM00);  // fast PWM, which D5 and D6 share
  TCCR0B = _BV(CS01) | _BV(CS00);    // 16 MHz / 64
  TIMSK0 = _BV(TOIE0);
}

uint32_t now() {
  uint32_t rounds;
  uint8_t count;
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    count = TCNT0;
    // Do the work of a waiting interrupt. Edges outrank it, and must not stop the clock.
    if ((TIFR0 & _BV(TOV0)) && count < 255) {
      TIFR0 = _BV(TOV0);
      whole_rounds += 256;
    }
    rounds = whole_rounds;
  }
  return rounds | count;
}

void wait_us(uint8_t microseconds) {
  const uint8_t start = TCNT0;
  const uint8_t length = (microseconds + 3) / 4 + 1;  // the first tick may be all but over
  while (uint8_t(TCNT0 - start) < length) {}
}

}  // namespace ticks
