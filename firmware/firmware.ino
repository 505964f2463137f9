// The mouse_arm firmware, for the Arduino UNO and Nano (ATmega328P, 16 MHz).
//
// Upload it once. It learns its pins from the rig file whenever the host connects; only the
// line's speed is built in, from settings.h. docs/arduino.md is the guide.

#include "board.h"

// In place of setup() and loop(), which would bring in the Arduino core's timer interrupt.
int main() {
  board::begin();
  for (;;) board::step();
}
