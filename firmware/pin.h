// A digital pin, by its Arduino number: D2 is 2 and A0 is 14.
#pragma once

#include <avr/io.h>

class Pin {
 public:
  static constexpr uint8_t kA0 = 14;

  // D0 and D1 are the serial line.
  static bool is_usable(uint8_t number) { return number >= 2 && number < kA0 + 6; }

  // Every pin floats, as after a reset. Directions go first, so that no high output dips low.
  static void release_all() {
    DDRB = DDRC = DDRD = 0;
    PORTB = PORTC = PORTD = 0;
  }

  Pin() = default;
  explicit Pin(uint8_t number)
      : port_(number < 8 ? 2 : number < kA0 ? 0 : 1),
        mask_(1 << (number < kA0 ? number % 8 : number - kA0)) {}

  uint8_t port() const { return port_; }  // 0 for B, 1 for C, 2 for D
  uint8_t mask() const { return mask_; }

  bool is_output() const { return registers()[kDirections] & mask_; }
  bool read() const { return registers()[kLevels] & mask_; }

  void write(bool high) const {
    volatile uint8_t& outputs = registers()[kOutputs];
    outputs = high ? outputs | mask_ : outputs & ~mask_;
  }

  void make_output(bool high) const {
    write(high);
    registers()[kDirections] |= mask_;
  }

  void pull_up() const { write(true); }

 private:
  enum { kLevels, kDirections, kOutputs };  // PINx, DDRx and PORTx lie in this order
  volatile uint8_t* registers() const { return &PINB + 3 * port_; }

  uint8_t port_, mask_;
};
