// Reads the potentiometers in turn, one every 0.1 ms or so. Channel 0 is A0.
#pragma once

#include <stdint.h>

namespace analog {

constexpr uint16_t kLargestReading = 1023;

void clear();
bool add(uint8_t channel);  // false if there is no such channel
void start();
void step();
uint16_t reading(uint8_t channel);

}  // namespace analog
