// All the motors, and the stop latch over them.
#pragma once

#include "protocol.h"

namespace motors {

void clear(uint32_t epoch);  // switches them off first
bool add(const protocol::MotorSetting& setting);  // false if there is no room, or no such pin
bool start(bool stopped, uint32_t now);           // false if one names an input that is not there

void command(protocol::Payload payload);
void step(uint32_t now);

// Sends OUTPUTS if it is time, or if a motor has switched and the line is idle.
void report(uint32_t now);

}  // namespace motors
