"""One axis of an ADNS-2051, which measures motion once a frame and emits it as quadrature steps."""

import math
from random import Random

from mouse_arm.hardware.pinout import Quadrature, Xor
from mouse_arm.sim.arm.motor import SimulatedMotor
from mouse_arm.sim.arm.track import Track

FRAME = 1 / 1500  # s
SHORTEST_STATE = 133e-6  # s

_LINES = ((0, 0), (0, 1), (1, 1), (1, 0))  # (A, B), in the positive direction


class SimulatedSensor:
    """A sensor that starts at a random state, offset between edges and phase of its frame."""

    def __init__(
        self, lines: Quadrature | Xor, scale: float, motor: SimulatedMotor | Track, random: Random
    ) -> None:
        self.due = math.inf
        self.blind = False
        self.switch_at = math.inf  # a switch there changes as the joint passes, between two edges
        self._lines = lines
        self._scale = scale
        self._motor = motor
        self._offset = random.uniform(0, 4)
        self._first_frame = random.uniform(0, FRAME)
        self._frame_at = math.inf
        self._may_step_at = 0.0
        self._is_past = False
        self._state = self._seen = self._look(0.0)

    def wake(self, now: float) -> None:
        """Resume the frames, which are not simulated while the joint is at rest."""
        frames = math.ceil((now - self._first_frame) / FRAME)
        self._frame_at = self._first_frame + frames * FRAME
        self.due = min(self.due, self._frame_at)

    def fire(self) -> bool:
        """Handles the due event. Returns True if a line changed."""
        now, was_past = self.due, self._is_past
        if now >= self._frame_at:
            seen = self._look(now)
            self._is_past = self._motor.joint >= self.switch_at
            if self.blind:
                self._offset -= seen - self._seen  # what passes unseen is lost for good
            else:
                self._seen = seen
            self._frame_at = now + FRAME if now < self._motor.rests_at else math.inf
        steps = self._state != self._seen and now >= self._may_step_at
        if steps:
            self._state += 1 if self._seen > self._state else -1
            self._may_step_at = now + SHORTEST_STATE
        behind = self._state != self._seen
        self.due = min(self._frame_at, self._may_step_at) if behind else self._frame_at
        return steps or self._is_past != was_past

    def levels(self) -> int:
        """This sensor's pins, as bits by pin number."""
        a, b = _LINES[self._state % 4]
        lines = self._lines
        return (a ^ b) << lines.pin if isinstance(lines, Xor) else a << lines.a | b << lines.b

    def _look(self, now: float) -> int:
        return math.floor(self._motor.joint_at(now) / self._scale + self._offset)
