"""The interface between a `Robot` and its arm, with one implementation in each subpackage."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from mouse_arm import interrupts
from mouse_arm.control.goal import Outcome
from mouse_arm.control.trajectory import Trajectory
from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import Outputs
from mouse_arm.rig.drivetrain import Drivetrain
from mouse_arm.robot.stops import StopCounter
from mouse_arm.robot.trace import Trace
from mouse_arm.tasks.plan import Solver, local_solver
from mouse_arm.tasks.steps import Grip, Home, Move, MoveBy

Request = Move | MoveBy | Trajectory | Home | Grip

STOP_REASON = "stop was called"

_CONFIRMATION_TIME = 2.0  # s to wait until a stop or a cancel has taken effect
_ROUNDING = 1e-6  # s: virtual time is a sum of floats


class ArmLink(ABC):
    """Sends goals to an arm's controller and waits for their outcomes.

    One thread at a time may use a link, but any thread may call `request_stop`.
    """

    def __init__(self, drivetrain: Drivetrain) -> None:
        self.drivetrain = drivetrain
        self.positions: dict[str, float] = {}  # the latest that arrived
        self.outputs = Outputs(0, 0.0, (), False, 0, "")  # likewise
        self.stops = StopCounter()
        self.trace: Trace | None = None  # if set, it records the positions and the outputs
        self.solve: Solver = local_solver(drivetrain.arm)
        # Called throughout every wait. It may raise to end the wait, which cancels the goal.
        self.on_tick: Callable[[], None] = interrupts.check
        self._stop_is_pending = False
        self._stops_before = 0  # the device's count, when the last stop was requested
        self._zero = self._clock()

    @abstractmethod
    def begin(self, request: Request) -> None:
        """Send a goal, which becomes the current one."""

    @abstractmethod
    def outcome(self) -> Outcome | None:
        """How the current goal ended, or None while it is under way."""

    @abstractmethod
    def cancel(self) -> None:
        """Ask the controller to cancel the current goal."""

    @abstractmethod
    def send_stop(self) -> None:
        """Ask the device to latch its stop, and do not wait."""

    @abstractmethod
    def send_reset(self) -> str:
        """Ask the supervisor to clear the stop latch, and return its objection, if any."""

    @abstractmethod
    def counts(self) -> Counts:
        """The newest counts, with each joint's reference."""

    @abstractmethod
    def advance(self) -> None:
        """Let about one sample's time pass, and take in the positions and outputs that arrive."""

    @abstractmethod
    def refresh(self) -> None:
        """Bring the positions and outputs up to date, after a time in which nobody waited."""

    @abstractmethod
    def close(self) -> None:
        """Release the arm, with its motors off."""

    def true(self) -> dict[str, float]:
        """The simulator's ground truth for the joints. It is empty for real hardware."""
        return {}

    def sensed(self) -> dict[str, float]:
        self.refresh()
        return self.positions

    def unreferenced(self) -> list[str]:
        counts = self.counts()
        pairs = zip(counts.names, counts.referenced, strict=True)
        return [name for name, is_referenced in pairs if not is_referenced]

    def uncertainty(self) -> dict[str, float]:
        counts = self.counts()
        rows = zip(self.drivetrain.axes, counts.lost, counts.referenced, strict=True)
        return {
            axis.name: axis.uncertainty(lost, is_referenced) for axis, lost, is_referenced in rows
        }

    def now(self) -> float:
        """Seconds since the link was opened."""
        return self._clock() - self._zero

    def tick(self) -> None:
        self._attend()
        self.advance()

    def wait(self, seconds: float, until: Callable[[], object] = lambda: False) -> None:
        """Let time pass, and return early once `until` is true."""
        end = self.now() + seconds - _ROUNDING
        while self.now() < end and not until():
            self.tick()

    def move(self, targets: Mapping[str, float]) -> Outcome:
        return self.pursue(Move(dict(targets)))

    def follow(self, trajectory: Trajectory) -> Outcome:
        return self.pursue(trajectory)

    def home(self, names: Sequence[str] = (), here: bool = False) -> Outcome:
        return self.pursue(Home(tuple(names), here))

    def grip(self, close: bool) -> Outcome:
        return self.pursue(Grip(close))

    def pursue(self, request: Request) -> Outcome:
        """Run a goal to its end. Any exception, Ctrl-C too, cancels it and waits for rest."""
        try:
            self.begin(request)
            while (outcome := self.outcome()) is None:
                self.tick()
            return outcome
        except BaseException:
            with suppress(Exception):  # the link may be what failed, and then the leases run out
                self.cancel()
                self._confirm(self.outcome)
            raise

    def request_stop(self) -> None:
        """Have the next tick latch the stop. A task under way ends at once."""
        self._stops_before = self.outputs.stops
        self._stop_is_pending = True
        self.stops.add(STOP_REASON)

    def confirm_stop(self) -> bool:
        """Whether the requested stop latches. `on_tick` is not called, so Ctrl-C cannot end it."""
        self._send_pending_stop()
        return self._confirm(
            lambda: self.outputs.stopped or self.outputs.stops != self._stops_before
        )

    def reset(self) -> str:
        """Clear the stop latch. Returns what prevents that, or an empty string."""
        self._attend()
        if not (obstacle := self.send_reset()):
            self.advance()
            self._confirm(lambda: not self.outputs.stopped)
        return obstacle

    def _attend(self) -> None:
        self.on_tick()
        self._send_pending_stop()

    def _send_pending_stop(self) -> None:
        if self._stop_is_pending:
            self._stop_is_pending = False
            self.send_stop()

    def _confirm(self, condition: Callable[[], object]) -> bool:
        end = self.now() + _CONFIRMATION_TIME
        while not condition() and self.now() < end:
            self.advance()
        return bool(condition())

    def _clock(self) -> float:
        return time.monotonic()

    def _note_positions(self, clock: float, positions: dict[str, float]) -> None:
        self.positions = positions
        if self.trace:
            self.trace.add_positions(clock - self._zero, positions)

    def _note_outputs(self, clock: float, outputs: Outputs) -> None:
        self.outputs = outputs
        self.stops.observe(outputs)
        if self.trace:
            self.trace.add_outputs(clock - self._zero, outputs)
