// What is inside the frames: docs/serial-protocol.md, and payloads.py on the host.
// An AVR is little-endian and pads nothing, so these structs are the bytes on the line.
#pragma once

#include <stdint.h>

namespace protocol {

constexpr uint8_t kVersion = 1;
constexpr uint8_t kLongestRequest = 90;  // bytes of payload
constexpr uint8_t kNone = 255;           // in place of a pin or an index
constexpr uint8_t kNotConnected = 255;   // in place of a surface quality

enum class Kind : uint8_t {
  command, clear, motor, input, switch_, chip, pin, spi, start,  // from the host
  hello = 12, reply, report, outputs,                            // from the board
};

enum class Source : uint8_t { quadrature, exclusive_or, potentiometer, mouse };

// Set-up.

struct Request {
  uint8_t number;
  uint8_t pause;  // ms before the reply
};

struct MotorSetting {
  uint8_t forward, reverse, pwm;
  bool active_low;
  uint8_t input;
  uint32_t dead_time, rest_time;
};

struct InputSetting {
  Source source;
  uint8_t a, b;  // pins; a mouse's chip and axis
  bool reversed;
};

struct SwitchSetting {
  uint8_t pin;
  bool active_low, stops;
};

struct ChipSetting {
  uint8_t select;
  bool wide, mirrored;
  uint8_t blind_bits;
  uint8_t burst_delay;  // microseconds
};

struct PinLevel {
  uint8_t pin;
  bool high;
};

struct SpiPart {
  uint8_t chip;
  bool first, last;
};

struct Start {
  uint16_t period;
  bool stopped;
  uint8_t working_chips;
};

struct Reply {
  uint8_t number;
  uint32_t value;
};

// Running.

struct Command {
  uint32_t epoch;
  uint16_t orders_number;
  uint8_t orders;
};

struct Lease {
  uint8_t flags, duty;
  uint32_t drive_id, deadline;
};

struct Outputs {
  uint32_t clock;
  uint16_t orders_number;
  bool stopped;
  uint16_t stops;
  uint8_t cause;
};

struct MotorState {
  uint8_t flags, duty;
  uint32_t drive_id;
  uint16_t closures;
  uint32_t closed_at, opened_at;
  uint16_t opened_total;
};

constexpr uint8_t kStop = 0x01, kReset = 0x02;
constexpr uint8_t kMotorBits = 0x07, kForward = 0x08, kReverse = 0x10;
constexpr uint8_t kHasCutoff = 0x20, kHasPulse = 0x40, kHasSwitch = 0x80;
constexpr uint8_t kActive = 0x01;
constexpr uint8_t kByHost = 0x00, kByRestart = 0x01, kByLease = 0x10, kBySwitch = 0x20;

// The part of a received frame that is still to be read.
struct Payload {
  const uint8_t* bytes;
  uint8_t size;

  // False if too little is left.
  template <typename T>
  bool take(T& value) {
    if (size < sizeof(T)) return false;
    __builtin_memcpy(&value, bytes, sizeof(T));
    bytes += sizeof(T);
    size -= sizeof(T);
    return true;
  }
};

}  // namespace protocol
