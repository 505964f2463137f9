#include "motors.h"

#include "line.h"
#include "motor.h"
#include "switches.h"
#include "ticks.h"

using namespace protocol;

namespace motors {
namespace {

constexpr uint8_t kMostMotors = 8;
constexpr uint32_t kOutputsPeriod = 100 * ticks::kPerMs;

Motor motors[kMostMotors];
uint8_t motor_count;
uint32_t epoch, outputs_at;
Outputs outputs;  // the latch

void latch(uint8_t cause, uint32_t now) {
  for (uint8_t n = 0; n < motor_count; ++n) motors[n].end(now);
  if (outputs.stopped) return;
  outputs.stopped = Motor::has_switched = true;
  outputs.cause = cause;
  ++outputs.stops;
}

// The host repeats its orders until it hears of them, so each number counts once.
void obey(const Command& command, uint32_t now) {
  if (command.orders_number == outputs.orders_number) return;
  outputs.orders_number = command.orders_number;
  Motor::has_switched = true;
  if (command.orders & kStop) latch(kByHost, now);
  if ((command.orders & kReset) && !(switches::pressed() & switches::stopping())) {
    outputs.stopped = false;
  }
}

// False at the end of the payload, and for what is no lease.
bool take_lease(Payload& payload, uint8_t& motor, Drive& drive) {
  Lease lease;
  if (!payload.take(lease)) return false;
  motor = lease.flags & kMotorBits;
  drive.id = lease.drive_id;
  drive.deadline = lease.deadline;
  drive.direction = bool(lease.flags & kForward) - bool(lease.flags & kReverse);
  drive.duty = lease.duty;
  drive.has_cutoff = lease.flags & kHasCutoff;
  drive.pulse = drive.until_switch = 0;
  if (drive.has_cutoff && !payload.take(drive.cutoff)) return false;
  if ((lease.flags & kHasPulse) && !payload.take(drive.pulse)) return false;
  if (lease.flags & kHasSwitch) {
    uint8_t index;
    if (!payload.take(index) || index >= switches::count()) return false;
    drive.until_switch = 1 << index;
  }
  return motor < motor_count;
}

}  // namespace

void clear(uint32_t new_epoch) {
  latch(kByHost, ticks::now());
  motor_count = 0;
  epoch = new_epoch;
  outputs = Outputs();
}

bool add(const MotorSetting& setting) {
  if (motor_count == kMostMotors || !motors[motor_count].connect(setting)) return false;
  ++motor_count;
  return true;
}

bool start(bool stopped, uint32_t now) {
  for (uint8_t n = 0; n < motor_count; ++n) {
    if (!motors[n].start(now)) return false;
  }
  step(now);
  if (stopped) latch(kByRestart, now);
  outputs_at = now;
  return true;
}

void command(Payload payload) {
  Command command;
  if (!payload.take(command) || command.epoch != epoch) return;
  const uint32_t now = ticks::now();
  obey(command, now);
  uint8_t n;
  Drive lease;
  while (take_lease(payload, n, lease)) {
    if (ticks::has_come(lease.deadline, now)) continue;
    motors[n].accept(lease, now);
    if (outputs.stopped) motors[n].end(now);  // spends the id, so that a reset cannot resume it
  }
}

void step(uint32_t now) {
  const uint8_t pressed = switches::pressed();
  if (const uint8_t stopping = pressed & switches::stopping()) {
    latch(kBySwitch + __builtin_ctz(stopping), now);
  }
  Motor* motor = motors;
  for (uint8_t n = 0; n < motor_count; ++n, ++motor) {
    if (!motor->step(now, pressed)) latch(kByLease + n, now);
  }
}

void report(uint32_t now) {
  if (!ticks::has_come(outputs_at, now) && !(Motor::has_switched && line::is_idle())) return;
  if (!line::open_frame(Kind::outputs, sizeof(Outputs) + motor_count * sizeof(MotorState))) return;
  outputs.clock = ticks::now();
  line::put(outputs);
  for (uint8_t n = 0; n < motor_count; ++n) line::put(motors[n].state());
  line::close_frame();
  Motor::has_switched = false;
  outputs_at = now + kOutputsPeriod;
}

}  // namespace motors
