#include "board.h"

#include <avr/interrupt.h>
#include <avr/wdt.h>

#include "analog.h"
#include "inputs.h"
#include "line.h"
#include "mice.h"
#include "motors.h"
#include "pwm.h"
#include "set_up.h"
#include "switches.h"
#include "ticks.h"

#ifndef __AVR_ATmega328P__
#error "This firmware is for the ATmega328P: choose the Arduino UNO or Nano."
#endif

namespace board {
namespace {

void read_line() {
  protocol::Kind kind;
  protocol::Payload payload;
  if (!line::receive(kind, payload)) return;
  if (kind != protocol::Kind::command) {
    set_up::read(kind, payload);
  } else if (set_up::is_done()) {
    motors::command(payload);
  }
}

}  // namespace

void begin() {
  // If this loop ever stops, nothing ends the leases. The watchdog then resets the board.
  MCUSR = 0;
  wdt_enable(WDTO_30MS);
  ticks::begin();
  pwm::begin();
  line::begin();
  sei();
}

// A pass reads one chip and sends one frame at most, so that no drive runs long past its end.
void step() {
  wdt_reset();
  read_line();
  const uint32_t now = ticks::now();
  set_up::step(now);
  if (!set_up::is_done()) return;

  motors::step(now);
  analog::step();
  const bool is_mid_round = mice::step(now);  // a report has all the chips from one round
  if (!is_mid_round && set_up::take_report_turn(now)) {
    inputs::report(switches::pressed());
  } else {
    motors::report(now);
  }
}

}  // namespace board
