// PWM at 977 Hz on D3, D5, D6, D9, D10 and D11.
#pragma once

#include <stdint.h>

namespace pwm {

void begin();
bool has(uint8_t pin);
void write(uint8_t pin, uint8_t duty);  // the pin must be a low output

}  // namespace pwm
