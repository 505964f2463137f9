// CRC-32, as zlib and Ethernet have it.
#pragma once

#include <avr/pgmspace.h>

namespace crc {

constexpr uint32_t kStart = 0xFFFFFFFF;
constexpr uint32_t kResidue = 0xDEBB20E3;  // after any bytes and their checksum

extern const uint32_t kTable[256] PROGMEM;

inline __attribute__((always_inline)) uint32_t add(uint32_t sum, uint8_t byte) {
  return pgm_read_dword(&kTable[uint8_t(sum ^ byte)]) ^ (sum >> 8);
}

}  // namespace crc
