#include "crc.h"

namespace crc {

constexpr uint32_t divide(uint32_t value, uint8_t bits = 8) {
  return bits ? divide((value >> 1) ^ (value & 1 ? 0xEDB88320 : 0), bits - 1) : value;
}

#define FOUR(n) divide(n), divide(n + 1), divide(n + 2), divide(n + 3)
#define SIXTEEN(n) FOUR(n), FOUR(n + 4), FOUR(n + 8), FOUR(n + 12)
#define SIXTY_FOUR(n) SIXTEEN(n), SIXTEEN(n + 16), SIXTEEN(n + 32), SIXTEEN(n + 48)

const uint32_t kTable[256] PROGMEM = {
    SIXTY_FOUR(0), SIXTY_FOUR(64), SIXTY_FOUR(128), SIXTY_FOUR(192),
};

}  // namespace crc
