// Home, gripper and stop switches. In a mask, bit n is switch n.
#pragma once

#include "protocol.h"

namespace switches {

void clear();
bool add(const protocol::SwitchSetting& setting);  // false if there is no room, or no such pin
uint8_t count();

uint8_t pressed();
uint8_t stopping();  // those that hold the stop latch while they are pressed

}  // namespace switches
