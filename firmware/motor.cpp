#include "motor.h"

#include "inputs.h"
#include "pwm.h"
#include "shield.h"
#include "ticks.h"

using protocol::kNone;

constexpr uint32_t kLongestLease = 250 * ticks::kPerMs;

bool Motor::has_switched;

bool Motor::connect(const protocol::MotorSetting& setting) {
  const bool on_shield = shield::has(setting.forward) && shield::has(setting.reverse);
  const bool on_pins = Pin::is_usable(setting.forward) && Pin::is_usable(setting.reverse);
  if (!(on_shield || on_pins) || (setting.pwm != kNone && !pwm::has(setting.pwm))) return false;
  *this = Motor();
  setting_ = setting;
  if (setting.pwm != kNone) Pin(setting.pwm).make_output(false);
  if (on_shield) {
    shield::begin();
  } else {
    Pin(setting.forward).make_output(setting.active_low);
    Pin(setting.reverse).make_output(setting.active_low);
  }
  return true;
}

bool Motor::start(uint32_t now) {
  if (has_input() && setting_.input >= inputs::count()) return false;
  xor_counter_ = has_input() ? inputs::xor_counter(setting_.input) : nullptr;
  closed_at_ = opened_at_ = now;
  return true;
}

void Motor::accept(const Drive& lease, uint32_t now) {
  if (lease.has_cutoff && !has_input()) return;  // nothing could end it where its sender expects
  if (lease.id > drive_.id) {
    end(now);
    has_switched = true;
  } else if (!is_active_ || lease.id != drive_.id) {
    return;
  } else if (lease.direction != drive_.direction) {
    return end(now);
  } else if (!ticks::has_come(drive_.deadline, lease.deadline)) {
    return;  // overtaken by a later renewal
  }
  drive_ = lease;
  if (lease.deadline - now > kLongestLease) drive_.deadline = now + kLongestLease;
  is_active_ = lease.direction;
  if (closed_) pwm::write(setting_.pwm, drive_.duty);
}

bool Motor::step(uint32_t now, uint8_t pressed) {
  if (xor_counter_ && !closed_) watch_coast();
  if (!is_active_) return true;
  if (is_done(now, pressed)) {
    end(now);
  } else if (ticks::has_come(drive_.deadline, now)) {
    end(now);
    return false;
  } else if (!closed_ && may_close(now)) {
    close(now);
  }
  return true;
}

void Motor::end(uint32_t now) {
  has_switched |= is_active_;
  is_active_ = false;
  if (!closed_) return;
  pwm::write(setting_.pwm, 0);
  write_contact(false);
  closed_ = 0;
  opened_at_ = now;
  opened_total_ = has_input() ? inputs::total(setting_.input) : 0;
}

protocol::MotorState Motor::state() const {
  uint8_t flags = is_active_ ? protocol::kActive : 0, duty = 0;
  if (closed_) {
    flags |= closed_ > 0 ? protocol::kForward : protocol::kReverse;
    duty = setting_.pwm == kNone ? 255 : drive_.duty;
  }
  return {flags, duty, drive_.id, closures_, closed_at_, opened_at_, opened_total_};
}

bool Motor::is_done(uint32_t now, uint8_t pressed) const {
  if (drive_.until_switch & pressed) return true;
  if (closed_ && drive_.pulse && now - closed_at_ >= drive_.pulse) return true;
  if (!drive_.has_cutoff) return false;
  const int16_t past = inputs::total(setting_.input) - drive_.cutoff;
  return drive_.direction > 0 ? past >= 0 : past <= 0;
}

bool Motor::may_close(uint32_t now) const {
  if (last_direction_ != -drive_.direction) return true;
  // Until an XOR joint is at rest, its coasting edges would be given the new sign.
  const bool is_coasting = xor_counter_ && xor_counter_->direction;
  return now - opened_at_ >= setting_.dead_time && !is_coasting;
}

void Motor::close(uint32_t now) {
  closed_ = last_direction_ = drive_.direction;
  if (xor_counter_) xor_counter_->direction = closed_;
  write_contact(true);
  pwm::write(setting_.pwm, drive_.duty);
  closed_at_ = now;
  ++closures_;
  has_switched = true;
}

// XOR edges keep the sign last driven until the joint is at rest.
void Motor::watch_coast() {
  if (!xor_counter_->direction) return;
  const uint32_t edge_time = xor_counter_->read().edge_time;
  const uint32_t now = ticks::now();  // read after it, so that the edge is not later
  const uint32_t rest_time = setting_.rest_time;
  if (now - opened_at_ >= rest_time && now - edge_time >= rest_time) xor_counter_->direction = 0;
}

void Motor::write_contact(bool closed) const {
  const uint8_t pin = closed_ > 0 ? setting_.forward : setting_.reverse;
  if (shield::has(pin)) {
    shield::write(pin, closed);
  } else {
    Pin(pin).write(closed != setting_.active_low);
  }
}
