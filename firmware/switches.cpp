#include "switches.h"

#include "pin.h"

namespace switches {
namespace {

constexpr uint8_t kMostSwitches = 8;

Pin pins[kMostSwitches];
uint8_t switch_count, active_low, stops;

}  // namespace

void clear() { switch_count = active_low = stops = 0; }

bool add(const protocol::SwitchSetting& setting) {
  if (switch_count == kMostSwitches || !Pin::is_usable(setting.pin)) return false;
  pins[switch_count] = Pin(setting.pin);
  pins[switch_count].pull_up();
  active_low |= setting.active_low << switch_count;
  stops |= setting.stops << switch_count;
  ++switch_count;
  return true;
}

uint8_t count() { return switch_count; }

uint8_t pressed() {
  uint8_t levels = 0;
  for (uint8_t n = switch_count; n--;) levels = levels << 1 | pins[n].read();
  return levels ^ active_low;
}

uint8_t stopping() { return stops; }

}  // namespace switches
