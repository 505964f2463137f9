"""An arm's servos and its latest joint readings, through which jobs drive the motors."""

import math
from collections.abc import Iterable, Iterator

from mouse_arm.control.goal import ArmFault
from mouse_arm.control.servos.push import Pusher
from mouse_arm.control.servos.pwm import PwmPhase, PwmServo
from mouse_arm.control.servos.reading import Reading
from mouse_arm.control.servos.relay import RelayServo
from mouse_arm.messages.command import Command, Reference
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import LONGEST_LEASE, Lease, Outputs
from mouse_arm.rig.drivetrain import Drivetrain
from mouse_arm.sensing.joints import JointEstimator

# A generator that is resumed once for each sample. It may raise `ToleranceMiss` or `ArmFault`.
Procedure = Iterator[None]

DEVICE_TIMEOUT = 2 * LONGEST_LEASE  # s for the device to answer
STALE = (
    "the counts are stale, so the device takes no command. "
    "Check the network and the load on the machines"
)


class ServoBank:
    """The servos for one device epoch. The controller updates `counts` and `outputs`."""

    def __init__(
        self, drivetrain: Drivetrain, estimator: JointEstimator, counts: Counts, outputs: Outputs
    ) -> None:
        self.drivetrain = drivetrain
        self.axes = {axis.name: axis for axis in drivetrain.axes}
        self.counts = counts
        self.outputs = outputs
        self.servos: dict[str, RelayServo | PwmServo] = {
            axis.name: (RelayServo if motor.on_relays else PwmServo)(axis, motor)
            for axis in drivetrain.axes
            if (motor := axis.motor)
        }
        # A PWM servo takes its joint back as soon as a push ends, or the joint might sink.
        self.pushers = {
            name: Pusher(0.0 if isinstance(self.servos.get(name), PwmServo) else motor.rest_time)
            for name, motor in drivetrain.motors.items()
        }
        self._estimator = estimator
        self._has_moved = False  # until then, its user may be putting an unhomed joint in place
        self._references: list[Reference] = []
        self._unanswered: dict[str, tuple[int, float]] = {}  # the device's last id, and since when

    @property
    def time(self) -> float:
        return self.counts.time

    def position(self, joint: str) -> float:
        return self._estimator.joints[joint].position

    def is_referenced(self, joint: str) -> bool:
        return self._estimator.joints[joint].referenced

    def total(self, joint: str, position: float) -> float:
        """The fractional count total at which a joint has this position, in rad or m."""
        return self._estimator.zeros[joint] + self.axes[joint].total(position)

    def reading(self, motor: str) -> Reading:
        counts = self.counts
        output = next(it for it in self.outputs.motors if it.motor == motor)
        if (axis := self.axes.get(motor)) is None:
            return Reading(counts.epoch, counts.time, output)
        index, state = counts.names.index(motor), self._estimator.joints[motor]
        total, noisy = counts.totals[index], axis.sensor.absolute
        lower, upper = axis.joint.limits if state.referenced else (-math.inf, math.inf)
        return Reading(
            counts.epoch,
            counts.time,
            output,
            total,
            0.0 if noisy else counts.edge_times[index],
            self.total(motor, state.position) if noisy else total,
            state.velocity / axis.scale_at(state.position),
            (self.total(motor, lower), self.total(motor, upper)),
            state.noise,
            axis.sensor.tolerance_at(state.noise),
            state.lost,
        )

    def busy(self, motors: Iterable[str]) -> bool:
        return any(it.busy for motor in motors for it in self._actors(motor))

    def halt(self, motors: Iterable[str]) -> None:
        for motor in motors:
            for actor in self._actors(motor):
                actor.halt()

    def load(self, joint: str) -> float:
        """The signed duty that carries a joint's load, as far as its servo has learned that."""
        servo = self.servos[joint]
        return servo.law.model.load if isinstance(servo, PwmServo) and servo.law.is_loaded else 0.0

    def until_at_rest(self, *motors: str) -> Procedure:
        while self.busy(motors):
            yield

    def set_zero(self, joint: str, zero: float | None) -> Procedure:
        """Send the supervisor a joint's zero, or None to drop it, and wait for confirmation."""
        asked = self.time
        while (self._estimator.zeros[joint] if self.is_referenced(joint) else None) != zero:
            if self.time - asked > DEVICE_TIMEOUT:
                raise ArmFault(STALE)
            deadline = self.time + LONGEST_LEASE
            self._references.append(Reference(joint, self.counts.epoch, deadline, zero))
            yield

    def step(self, may_hold: bool = True) -> Command:
        """Step the servos, and return their leases as a command. Raises `ArmFault`.

        Unless `may_hold`, the PWM servos let go of their joints.
        """
        may_hold = may_hold and not self.outputs.stopped
        self._has_moved = self._has_moved or self.busy(self.servos)
        leases = [lease for motor in self.pushers if (lease := self._step_motor(motor, may_hold))]
        references, self._references = self._references, []
        self._check_answers(leases)
        return Command(tuple(leases), tuple(references))

    def _step_motor(self, motor: str, may_hold: bool) -> Lease | None:
        servo, pusher = self.servos.get(motor), self.pushers[motor]
        if not isinstance(servo, PwmServo):
            actor = pusher if pusher.busy or not servo else servo
            return actor.step(self.reading(motor)) if actor.busy else None
        reading, was_pushed = self.reading(motor), pusher.busy
        push = pusher.step(reading)
        if pusher.busy or not may_hold:
            servo.release()
        elif servo.phase is PwmPhase.RELEASED and (self._has_moved or self.is_referenced(motor)):
            servo.take_hold(busy=was_pushed or servo.busy)
        lease = servo.step(reading)
        return push or lease

    def _actors(self, motor: str) -> tuple[RelayServo | PwmServo | Pusher, ...]:
        servo = self.servos.get(motor)
        return (servo, self.pushers[motor]) if servo else (self.pushers[motor],)

    def _check_answers(self, leases: list[Lease]) -> None:
        """Raise `ArmFault` if the device keeps ignoring leases, as with stale counts."""
        taken = {output.motor: output.drive_id for output in self.outputs.motors}
        before, self._unanswered = self._unanswered, {}
        for lease in leases:
            if lease.drive_id > (last := taken[lease.motor]):
                known, since = before.get(lease.motor, (last, self.time))
                if known == last and self.time - since > DEVICE_TIMEOUT:
                    raise ArmFault(STALE)
                self._unanswered[lease.motor] = (last, since if known == last else self.time)
