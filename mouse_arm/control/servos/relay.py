"""The relay servo, for a one-speed motor: cuts off early, coasts, and trims with pulses."""

from collections import deque
from dataclasses import dataclass, field
from enum import Enum, auto

from mouse_arm.control.servos.coast import CoastModel
from mouse_arm.control.servos.hunting import Hunt
from mouse_arm.control.servos.play import Play
from mouse_arm.control.servos.reading import Reading
from mouse_arm.control.servos.rest import RestWatch
from mouse_arm.hardware.pinout import Motor
from mouse_arm.messages.lease import Lease
from mouse_arm.rig.drivetrain import Axis

SHORTEST_LEG = 6  # counts: a waypoint that is nearer is not worth a closure

_SHORTEST_CUTOFF = 6  # counts; a shorter drive is timed, since one count more would carry too far
_PULSE_ERROR = 1 - 1e-6  # counts: a pulse that misses by less may owe that to rounding alone
_LEAST_SHARE = 0.25  # of its error, which a ringing joint is sent
_SPEED_WINDOW = 0.2  # s
_FEWEST_SPEED_COUNTS = 10
_LATEST_START = 0.02  # s by which a slow relay or spin-up may hold back a joint with no play


class RelayPhase(Enum):
    RESTING = auto()
    DRIVING = auto()
    COASTING = auto()


@dataclass
class _Drive:
    """One closure of a relay."""

    id: int
    direction: int
    start: int  # the total
    distance: float  # counts to where it should come to rest
    speed: float  # counts a second: expected at first, then measured
    pulse: float = 0.0  # s; 0 for a drive that ends at a cut-off count
    slack: float = 0.0  # the play that it is to cross before the joint follows
    halted: bool = False
    edges: deque[tuple[float, int]] = field(default_factory=deque)  # time and total


class RelayServo:
    """Moves to the total given to `aim`. Call `step` with every reading while `busy`."""

    def __init__(self, axis: Axis, motor: Motor) -> None:
        self._axis = axis
        self._models = {way: CoastModel(motor, axis.sensor.scale) for way in (1, -1)}
        self._phase = RelayPhase.RESTING
        self._target: float | None = None  # a total, with its fraction
        self._drive: _Drive | None = None
        self._hunt = Hunt(axis)
        self._play = Play()
        self._rest = RestWatch(motor.rest_time)
        self._is_creeping = False  # the last pulse was too careful to count as a try
        self._share = 1.0  # of the error, which the next drive is to cover
        self._passing = False

    @property
    def busy(self) -> bool:
        return self._target is not None or self._phase is not RelayPhase.RESTING

    def aim(self, target: float, passing: bool = False) -> None:
        """Set the target total. A `passing` waypoint gets one closure at most, and no trim."""
        self.halt()
        self._target, self._passing, self._hunt = target, passing, Hunt(self._axis)
        self._is_creeping, self._share = False, 1.0

    def time_to(self, reading: Reading, target: float) -> float:
        error = target - reading.total
        return abs(error) / self._models[1 if error > 0 else -1].speed

    def halt(self) -> None:
        """Abandon the target. The servo stays `busy` until the joint is at rest."""
        self._target = None
        if self._drive:
            self._drive.halted = True

    def step(self, reading: Reading) -> Lease | None:
        if self._phase is RelayPhase.DRIVING and self._drive:
            if not reading.has_ended(self._drive.id):
                return self._keep_driving(self._drive, reading)
            self._phase = RelayPhase.COASTING
            self._rest.begin_coast(self._drive.direction, reading)
        if not self.busy:
            return None
        if not self._rest.is_at_rest(reading):
            return None
        if self._drive and not self._drive.halted:
            self._learn(self._drive, reading)
        self._phase, self._drive = RelayPhase.RESTING, None
        return None if self._target is None else self._approach(self._target, reading)

    def _approach(self, target: float, reading: Reading) -> Lease | None:
        error = target - reading.total
        has_passed = self._passing and (self._hunt.tries > 0 or abs(error) < SHORTEST_LEG)
        if has_passed or abs(error) <= reading.tolerance:
            self._target = None
            return None
        if not self._is_creeping:
            self._target = None  # for good, if the hunt is given up
            self._hunt.begin_try(error, reading.tolerance)
            self._target = target
        direction = 1 if error > 0 else -1
        model = self._models[direction]
        distance = self._share * abs(error)
        drive = _Drive(reading.output.drive_id + 1, direction, reading.total, distance, model.speed)
        self._play.turn(direction)
        drive.slack = self._play.left
        if self._cutoff_travel(drive, reading) < _SHORTEST_CUTOFF:
            drive.slack = self._play.lead
            drive.pulse = model.pulse_for(drive.distance + drive.slack)
        self._phase, self._drive = RelayPhase.DRIVING, drive
        return self._keep_driving(drive, reading)

    def _keep_driving(self, drive: _Drive, reading: Reading) -> Lease:
        if drive.halted:
            return reading.lease(drive.id, 0)
        if drive.pulse:
            return reading.lease(drive.id, drive.direction, pulse=drive.pulse)
        self._measure_speed(drive, reading)
        cutoff = drive.start + drive.direction * max(1, round(self._cutoff_travel(drive, reading)))
        return reading.lease(drive.id, drive.direction, cutoff=cutoff)

    def _cutoff_travel(self, drive: _Drive, reading: Reading) -> float:
        """Counts from the start to the cut-off. The longest coast must end inside the limits."""
        model = self._models[drive.direction]
        room = (reading.limits[drive.direction > 0] - drive.start) * drive.direction
        excess = model.excess_coast(drive.distance + drive.slack, drive.speed)
        distance = min(drive.distance, room - excess) + drive.slack
        return model.travel(model.closure_for(distance, drive.speed), drive.speed) - drive.slack

    def _measure_speed(self, drive: _Drive, reading: Reading) -> None:
        """Fit this drive's full speed to its latest edges, allowing for the spin-up."""
        if reading.output.drive_id != drive.id or reading.total == drive.start:
            return
        edges, model = drive.edges, self._models[drive.direction]
        edges.append((reading.edge_time - reading.output.closed_at, reading.total))
        if self._play.is_open:
            turned = model.travel(edges[-1][0] - _LATEST_START, drive.speed)
            self._play.learn_lag(turned - abs(reading.total - drive.start))
        while (
            edges[-1][0] - edges[0][0] > _SPEED_WINDOW
            and abs(reading.total - edges[1][1]) >= _FEWEST_SPEED_COUNTS
        ):
            edges.popleft()
        counts = (reading.total - edges[0][1]) * drive.direction
        at_unit_speed = model.travel(edges[-1][0], 1.0) - model.travel(edges[0][0], 1.0)
        if counts >= _FEWEST_SPEED_COUNTS and at_unit_speed > 0:
            drive.speed = counts / at_unit_speed

    def _learn(self, drive: _Drive, reading: Reading) -> None:
        model, output = self._models[drive.direction], reading.output
        moved = (reading.total - drive.start) * drive.direction
        if drive.pulse:
            self._play.learn_pulse(drive.distance + drive.slack, moved)
            is_clean = not (self._play.is_open or drive.slack)
            if is_clean and abs(drive.distance - moved) > _PULSE_ERROR:
                model.learn_missed_pulse(drive.pulse, drive.distance, moved)
        else:
            after_cutoff = (reading.total - output.opened_total) * drive.direction
            model.learn_stop(output.opened_at - output.closed_at, drive.speed, after_cutoff)
            self._play.learn_lag(0.0)
        self._is_creeping = self._play.is_open or (moved <= 0 and self._share < 1)
        if self._rest.rings and reading.lost:
            self._adapt_share(drive.distance / self._share, moved, reading.tolerance)

    def _adapt_share(self, error: float, moved: int, tolerance: float) -> None:
        """Creep up on a target that ringing made an XOR count pass. Small pulses ring less."""
        if moved > error + tolerance:
            self._share = max(self._share / 2, _LEAST_SHARE)
        elif moved <= 0 and not self._play.is_open:
            self._share = min(self._share * 1.5, 1.0)
