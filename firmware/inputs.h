// A running total for each input of the rig, whatever its source.
#pragma once

#include "edges.h"
#include "protocol.h"

namespace inputs {

void clear();
bool add(const protocol::InputSetting& setting);  // false if there is no room, or no such source
uint8_t count();

uint16_t total(uint8_t input);
edges::Counter* xor_counter(uint8_t input);  // null for an input of another kind

// Sends a REPORT, unless the line has no room. The next one makes up for that.
void report(uint8_t pressed);

}  // namespace inputs
