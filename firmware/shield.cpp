#include "shield.h"

#include "pin.h"

namespace shield {
namespace {

constexpr uint8_t kClock = 4, kEnable = 7, kData = 8, kLatch = 12;

uint8_t bits;

void shift_out() {
  Pin(kLatch).write(false);
  for (uint8_t bit = 0x80; bit; bit >>= 1) {
    Pin(kClock).write(false);
    Pin(kData).write(bits & bit);
    Pin(kClock).write(true);
  }
  Pin(kLatch).write(true);
}

}  // namespace

void begin() {
  Pin(kClock).make_output(false);
  Pin(kData).make_output(false);
  Pin(kLatch).make_output(false);
  bits = 0;
  shift_out();
  Pin(kEnable).make_output(false);  // only now, since it powers up holding anything
}

void write(uint8_t pin, bool high) {
  const uint8_t bit = 1 << (pin - kFirstPin);
  bits = high ? bits | bit : bits & ~bit;
  shift_out();
}

}  // namespace shield
