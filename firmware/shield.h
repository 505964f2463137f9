// The 74HC595 that sets the directions on a Motor Shield v1.
#pragma once

#include <stdint.h>

namespace shield {

constexpr uint8_t kFirstPin = 32;  // its bit n goes by the pin number 32 + n

inline bool has(uint8_t pin) { return pin >= kFirstPin && pin < kFirstPin + 8; }

void begin();  // all low
void write(uint8_t pin, bool high);

}  // namespace shield
