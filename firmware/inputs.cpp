#include "inputs.h"

#include "analog.h"
#include "line.h"
#include "mice.h"
#include "ticks.h"

using protocol::Source;

namespace inputs {
namespace {

constexpr uint8_t kMostInputs = 12;
constexpr uint8_t kMostFields = 3;

struct Input {
  protocol::InputSetting setting;
  edges::Counter* counter;  // of quadrature and XOR lines
};

Input inputs[kMostInputs];
uint8_t input_count;

bool connect(Input& input) {
  const protocol::InputSetting& setting = input.setting;
  switch (setting.source) {
    case Source::quadrature:
    case Source::exclusive_or:
      input.counter = edges::add(setting.a, setting.b);
      return input.counter;
    case Source::potentiometer:
      return analog::add(setting.a - Pin::kA0);
    case Source::mouse:
      return setting.a < mice::count() && setting.b < 2;
  }
  return false;
}

uint16_t total_of(const Input& input) {
  const protocol::InputSetting& setting = input.setting;
  if (input.counter) return input.counter->read().total;
  if (setting.source == Source::mouse) {
    const uint16_t total = mice::total(setting.a, setting.b);
    return setting.reversed ? -total : total;
  }
  const uint16_t reading = analog::reading(setting.a - Pin::kA0);
  return setting.reversed ? analog::kLargestReading - reading : reading;
}

uint8_t* put_word(uint8_t* at, uint16_t word) {
  *at++ = word;
  *at++ = word >> 8;
  return at;
}

uint8_t* put_fields(uint8_t* at, const Input& input) {
  if (input.counter) {
    const edges::Tally tally = input.counter->read();
    at = put_word(at, tally.total);
    at = put_word(at, tally.edge_time);
    return put_word(at, tally.lost);
  }
  at = put_word(at, total_of(input));
  if (input.setting.source == Source::mouse) *at++ = mice::quality(input.setting.a);
  return at;
}

}  // namespace

void clear() { input_count = 0; }

bool add(const protocol::InputSetting& setting) {
  if (input_count == kMostInputs) return false;
  inputs[input_count] = {setting, nullptr};
  if (!connect(inputs[input_count])) return false;
  ++input_count;
  return true;
}

uint8_t count() { return input_count; }

uint16_t total(uint8_t input) { return total_of(inputs[input]); }

edges::Counter* xor_counter(uint8_t input) {
  edges::Counter* counter = inputs[input].counter;
  return counter && counter->is_xor ? counter : nullptr;
}

void report(uint8_t pressed) {
  uint8_t fields[kMostInputs * kMostFields * sizeof(uint16_t)];
  uint8_t* end = fields;
  for (uint8_t n = 0; n < input_count; ++n) end = put_fields(end, inputs[n]);
  const uint32_t clock = ticks::now();  // read last, so that no edge is later
  const uint8_t size = end - fields;
  if (!line::open_frame(protocol::Kind::report, sizeof(clock) + sizeof(pressed) + size)) return;
  line::put(clock);
  line::put(pressed);
  line::put_bytes(fields, size);
  line::close_frame();
}

}  // namespace inputs
