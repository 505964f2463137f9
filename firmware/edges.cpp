#include "edges.h"

#include <avr/interrupt.h>
#include <util/atomic.h>

#include "ticks.h"

namespace edges {
namespace {

constexpr uint8_t kMostCounters = 12;
constexpr uint8_t kLongestBacklog = 32;  // interrupts in a row that end with the next one waiting

Counter counters[kMostCounters];
Counter* counters_end = counters;
uint8_t levels[3];  // of the ports, read together

inline void read_ports() {
  levels[0] = PINB;
  levels[1] = PINC;
  levels[2] = PIND;
}

// The place of (A, B) in the ADNS-2051's positive sequence 00, 01, 11, 10.
inline __attribute__((always_inline)) uint8_t phase_of(const Counter& counter) {
  uint8_t phase = levels[counter.a.port()] & counter.a.mask() ? 3 : 0;
  if (levels[counter.b.port()] & counter.b.mask()) phase ^= 1;
  return phase;
}

void watch(Pin pin) {
  pin.pull_up();  // for open-collector encoders
  (&PCMSK0)[pin.port()] |= pin.mask();
}

inline void count_changes() {
  read_ports();
  const uint32_t now = ticks::now();
  for (Counter* counter = counters; counter != counters_end; ++counter) {
    const uint8_t phase = phase_of(*counter);
    const uint8_t turn = (phase - counter->phase) & 3;
    if (!turn) continue;
    counter->phase = phase;
    // A turn of 1 is forward, 3 is back, and 2 is either.
    const int8_t step = counter->is_xor ? counter->direction : 2 - turn;
    if (step) {
      counter->tally.total += step;
      counter->tally.edge_time = now;
    } else {
      counter->tally.lost += counter->is_xor ? 1 : 2;
    }
  }
}

// Three edges between two looks would pass for one step back, and nothing bounds that error.
// So a board that cannot keep up lets go of every pin, and waits for the watchdog to restart it.
inline void give_up_if_overrun() {
  static uint8_t backlog;
  backlog = PCIFR ? backlog + 1 : 0;
  if (backlog < kLongestBacklog) return;
  Pin::release_all();
  for (;;) {}
}

}  // namespace

Tally Counter::read() const {
  Tally copy;
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) { copy = tally; }
  return copy;
}

void clear() {
  PCICR = PCMSK0 = PCMSK1 = PCMSK2 = 0;
  counters_end = counters;
}

Counter* add(uint8_t a, uint8_t b) {
  if (counters_end == counters + kMostCounters) return nullptr;
  if (!Pin::is_usable(a) || !Pin::is_usable(b)) return nullptr;
  Counter* counter = counters_end++;
  counter->a = Pin(a);
  counter->b = Pin(b);
  counter->is_xor = a == b;
  counter->direction = 0;
  watch(counter->a);
  watch(counter->b);
  return counter;
}

// The lines' first state is only a starting point, never a step.
void start(uint32_t now) {
  ATOMIC_BLOCK(ATOMIC_RESTORESTATE) {
    PCICR = _BV(PCIE0) | _BV(PCIE1) | _BV(PCIE2);
    read_ports();
    for (Counter* counter = counters; counter != counters_end; ++counter) {
      counter->phase = phase_of(*counter);
      counter->tally = {0, 0, now};
    }
  }
}

}  // namespace edges

ISR(PCINT0_vect) {
  edges::count_changes();
  edges::give_up_if_overrun();
}
ISR(PCINT1_vect, ISR_ALIASOF(PCINT0_vect));
ISR(PCINT2_vect, ISR_ALIASOF(PCINT0_vect));
