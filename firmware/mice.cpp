#include "mice.h"

#include "pin.h"
#include "ticks.h"

namespace mice {
namespace {

constexpr uint8_t kMostChips = 4;
constexpr uint8_t kSlaveSelect = 10, kMosi = 11, kMiso = 12, kClock = 13;
constexpr uint8_t kMotionBurst = 0x50, kWrite = 0x80;
constexpr uint8_t kBlanksOfAGoneChip = 8;  // bursts in a row of all ones or all zeros

// Microseconds: the PMW3360's, which are the longest of the four models'.
constexpr uint8_t kAddressToData = 160, kBetweenBytes = 15, kDataToRelease = 35;
constexpr uint8_t kBetweenTransfers = 180;

struct Chip {
  protocol::ChipSetting setting;
  Pin select;
  uint16_t totals[2];
  uint8_t quality;
  uint8_t blanks;

  // For good: a chip that has lost its power has also lost its SROM and its resolution.
  bool is_gone() const { return blanks == kBlanksOfAGoneChip; }
};

Chip chips[kMostChips];
uint8_t chip_count, next_chip;
uint32_t round_at;

uint8_t exchange(uint8_t byte) {
  SPDR = byte;
  while (!(SPSR & _BV(SPIF))) {}
  return SPDR;
}

void begin_bus() {
  // As a low input, this pin would take the bus from us.
  if (!Pin(kSlaveSelect).is_output()) Pin(kSlaveSelect).make_output(true);
  Pin(kClock).make_output(true);
  Pin(kMosi).make_output(false);
  Pin(kMiso).pull_up();  // so that a missing chip reads as all ones
  SPCR = _BV(SPE) | _BV(MSTR) | _BV(CPOL) | _BV(CPHA) | _BV(SPR0);  // mode 3
  SPSR = _BV(SPI2X);                                                // 2 MHz
}

// A wide burst is Motion, Observation, x, y (low bytes first) and SQUAL. The ADNS-6010's is
// Motion, x, y and SQUAL.
void read_burst(Chip& chip) {
  const protocol::ChipSetting& setting = chip.setting;
  const uint8_t size = setting.wide ? 7 : 4;
  uint8_t burst[7], any = 0x00, all = 0xFF;
  chip.select.write(false);
  exchange(kMotionBurst);
  ticks::wait_us(setting.burst_delay);
  for (uint8_t n = 0; n < size; ++n) {
    burst[n] = exchange(0);
    any |= burst[n];
    all &= burst[n];
  }
  chip.select.write(true);

  if (any == 0x00 || all == 0xFF) {
    ++chip.blanks;
    chip.quality = 0;
    return;
  }
  chip.blanks = 0;
  const uint16_t x = setting.wide ? burst[2] | uint16_t(burst[3]) << 8 : int8_t(burst[1]);
  const uint16_t y = setting.wide ? burst[4] | uint16_t(burst[5]) << 8 : int8_t(burst[2]);
  chip.totals[0] += x;
  chip.totals[1] += setting.mirrored ? -y : y;
  chip.quality = burst[0] & setting.blind_bits ? 0 : burst[size - 1];
  if (chip.quality == protocol::kNotConnected) --chip.quality;
}

}  // namespace

void clear() {
  SPCR = 0;
  chip_count = 0;
}

bool add(const protocol::ChipSetting& setting) {
  if (chip_count == kMostChips || !Pin::is_usable(setting.select)) return false;
  Chip& chip = chips[chip_count++];
  chip.setting = setting;
  chip.select = Pin(setting.select);
  chip.select.make_output(true);
  begin_bus();
  return true;
}

uint8_t count() { return chip_count; }

uint8_t transfer(const protocol::SpiPart& part, protocol::Payload bytes) {
  const Pin select = chips[part.chip].select;
  uint8_t sent, received = 0;
  select.write(false);
  for (bool is_address = part.first; bytes.take(sent); is_address = false) {
    received = exchange(sent);
    ticks::wait_us(is_address && !(sent & kWrite) ? kAddressToData : kBetweenBytes);
  }
  if (part.last) {
    ticks::wait_us(kDataToRelease);
    select.write(true);
    ticks::wait_us(kBetweenTransfers);
  }
  return received;
}

void start(uint8_t working, uint32_t now) {
  for (uint8_t n = 0; n < chip_count; ++n) {
    Chip& chip = chips[n];
    chip.blanks = working & 1 << n ? 0 : kBlanksOfAGoneChip;
    if (!chip.is_gone()) read_burst(chip);  // what moved before the start does not count
    chip.totals[0] = chip.totals[1] = 0;
  }
  next_chip = 0;
  round_at = now;
}

bool step(uint32_t now) {
  if (!chip_count || !ticks::has_come(round_at, now)) return false;
  if (!chips[next_chip].is_gone()) read_burst(chips[next_chip]);
  if (++next_chip < chip_count) return true;
  next_chip = 0;
  ticks::next_turn(round_at, ticks::kPerMs, now);
  return false;
}

uint16_t total(uint8_t chip, uint8_t axis) { return chips[chip].totals[axis]; }

uint8_t quality(uint8_t chip) {
  return chips[chip].is_gone() ? protocol::kNotConnected : chips[chip].quality;
}

}  // namespace mice
