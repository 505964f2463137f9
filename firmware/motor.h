// One motor's two relays, or its H-bridge: its leases, its interlock and its dead time.
// It does what MotorChannel does in Python, and test/firmware/test_same_behaviour.py holds both.
#pragma once

#include "edges.h"
#include "protocol.h"

struct Drive {
  uint32_t id, deadline;
  int8_t direction;  // 0 ends the drive of this id
  uint8_t duty;
  bool has_cutoff;
  uint16_t cutoff;
  uint32_t pulse;        // 0 for none
  uint8_t until_switch;  // a mask
};

class Motor {
 public:
  static bool has_switched;  // any of them, in more than its duty

  bool connect(const protocol::MotorSetting& setting);  // false if there is no such pin
  bool start(uint32_t now);                             // false if there is no such input

  // Begins, renews or ends a drive. `step` then sets the relays.
  void accept(const Drive& lease, uint32_t now);

  // Closes or opens the relay as the drive asks. False if its lease has run out.
  bool step(uint32_t now, uint8_t pressed);

  // Opens the relay and finishes the drive, whose id is then spent.
  void end(uint32_t now);

  protocol::MotorState state() const;

 private:
  bool is_done(uint32_t now, uint8_t pressed) const;
  bool may_close(uint32_t now) const;
  void close(uint32_t now);
  void watch_coast();
  void write_contact(bool closed) const;
  bool has_input() const { return setting_.input != protocol::kNone; }

  protocol::MotorSetting setting_;
  edges::Counter* xor_counter_;
  Drive drive_;
  bool is_active_;
  int8_t closed_;  // 1, -1 or 0. This is the interlock: one number cannot name both relays.
  int8_t last_direction_;
  uint16_t closures_, opened_total_;
  uint32_t closed_at_, opened_at_;
};
