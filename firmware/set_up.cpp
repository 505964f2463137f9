#include "set_up.h"

#include "analog.h"
#include "inputs.h"
#include "line.h"
#include "mice.h"
#include "motors.h"
#include "switches.h"
#include "ticks.h"

using namespace protocol;

namespace set_up {
namespace {

constexpr uint32_t kHelloPeriod = 100 * ticks::kPerMs;

enum class Stage : uint8_t { fresh, setting_up, running };

Stage stage = Stage::fresh;
Reply reply;  // to the last request
bool owes_reply;
uint32_t reply_at, hello_at, report_at;
uint16_t report_period;

bool clear(const uint32_t& epoch) {
  motors::clear(epoch);
  inputs::clear();
  edges::clear();
  analog::clear();
  mice::clear();
  switches::clear();
  Pin::release_all();
  stage = Stage::setting_up;
  return true;
}

bool set_pin(const PinLevel& level) {
  if (!Pin::is_usable(level.pin)) return false;
  Pin(level.pin).make_output(level.high);
  return true;
}

bool transfer(Payload payload) {
  SpiPart part;
  if (!payload.take(part) || part.chip >= mice::count()) return false;
  reply.value = mice::transfer(part, payload);
  return true;
}

bool start(const Start& start) {
  analog::start();
  const uint32_t now = ticks::now();
  if (!start.period || !motors::start(start.stopped, now)) return false;
  edges::start(now);
  mice::start(start.working_chips, now);
  report_period = start.period;
  reply.value = report_at = now;
  stage = Stage::running;
  return true;
}

// Calls `act` if the payload is exactly its argument.
template <typename T>
bool call(bool (*act)(const T&), Payload payload) {
  T argument;
  return payload.take(argument) && !payload.size && act(argument);
}

// False for a request that is wrong or out of place, which gets no reply.
bool carry_out(Kind kind, Payload payload) {
  if (kind == Kind::clear) return call(clear, payload);
  if (stage != Stage::setting_up) return false;
  switch (kind) {
    case Kind::motor: return call(motors::add, payload);
    case Kind::input: return call(inputs::add, payload);
    case Kind::switch_: return call(switches::add, payload);
    case Kind::chip: return call(mice::add, payload);
    case Kind::pin: return call(set_pin, payload);
    case Kind::spi: return transfer(payload);
    case Kind::start: return call(start, payload);
    default: return false;
  }
}

}  // namespace

void read(Kind kind, Payload payload) {
  Request request;
  if (!payload.take(request)) return;
  // The host repeats a request whose reply it missed. That must not be carried out twice.
  const bool is_repeat =
      kind != Kind::clear && stage != Stage::fresh && request.number == reply.number;
  if (is_repeat && owes_reply) return;
  if (!is_repeat && !carry_out(kind, payload)) return;
  reply.number = request.number;
  reply_at = ticks::now() + request.pause * ticks::kPerMs;
  owes_reply = true;
}

void step(uint32_t now) {
  if (owes_reply && ticks::has_come(reply_at, now)) {
    line::send(Kind::reply, reply);
    owes_reply = false;
  }
  if (stage != Stage::running && now - hello_at >= kHelloPeriod) {
    line::send(Kind::hello, stage == Stage::setting_up);
    hello_at = now;
  }
}

bool is_done() { return stage == Stage::running; }

bool take_report_turn(uint32_t now) {
  if (!ticks::has_come(report_at, now)) return false;
  ticks::next_turn(report_at, report_period, now);
  return true;
}

}  // namespace set_up
