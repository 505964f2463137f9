// The board's clock. A tick is 4 microseconds, and the count wraps after 4.8 hours.
#pragma once

#include <stdint.h>

namespace ticks {

constexpr uint32_t kPerMs = 250;

void begin();
uint32_t now();

// At least this long. Interrupts that run meanwhile count towards it.
void wait_us(uint8_t microseconds);

// Right through a wrap.
inline bool has_come(uint32_t time, uint32_t now) { return int32_t(now - time) >= 0; }

// Moves a periodic time on. A late turn does not cost the next its place, but turns never pile up.
inline void next_turn(uint32_t& time, uint16_t period, uint32_t now) {
  do time += period;
  while (has_come(time + period, now));
}

}  // namespace ticks
