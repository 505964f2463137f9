// Mouse sensors on the SPI bus. The host starts them through `transfer`; then all are read every
// millisecond, one straight after the other.
#pragma once

#include "protocol.h"

namespace mice {

void clear();
bool add(const protocol::ChipSetting& setting);  // false if there is no room, or no such pin
uint8_t count();

// Sends bytes, slowly enough for any register and for an SROM. Returns the last byte received.
uint8_t transfer(const protocol::SpiPart& part, protocol::Payload bytes);

void start(uint8_t working, uint32_t now);

// Reads one chip if one is due. True while others of this round are still to be read.
bool step(uint32_t now);

uint16_t total(uint8_t chip, uint8_t axis);
uint8_t quality(uint8_t chip);

}  // namespace mice
