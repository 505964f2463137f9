// Counts quadrature and XOR edges, in the pin-change interrupt.
#pragma once

#include "pin.h"

namespace edges {

struct Tally {
  uint16_t total;
  uint16_t lost;  // a bound on how far the total may be off
  uint32_t edge_time;
};

struct Counter {
  Pin a, b;  // XOR has the same pin twice
  bool is_xor;
  uint8_t phase;
  volatile int8_t direction;  // that its motor gives to XOR edges; 0 at rest
  Tally tally;                // the interrupt's: use read()

  Tally read() const;
};

void clear();
Counter* add(uint8_t a, uint8_t b);  // null if there is no room, or no such pin
void start(uint32_t now);

}  // namespace edges
