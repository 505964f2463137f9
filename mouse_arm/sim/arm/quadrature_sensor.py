"""One axis of an ADNS-2051, which measures motion once a frame and emits it as quadrature steps."""

import math
from random import Random

from mouse_arm.hardware.pinout import Quadrature, Xor
from mouse_arm.rig.simulation import JointPhysics
from mouse_arm.sim.arm.track import Track

FRAME = 1 / 1500  # s
SHORTEST_STATE = 133e-6  # s

_LINES = ((0, 0), (0, 1), (1, 1), (1, 0))  # (A, B), in the positive direction


class SimulatedSensor:
    """A sensor that starts at a random state, offset between edges and phase of its frame.

    Only the frames that may see a new count are simulated.
    """

    def __init__(
        self,
        lines: Quadrature | Xor,
        scale: float,
        physics: JointPhysics,
        track: Track,
        random: Random,
    ) -> None:
        self.due = math.inf
        self.blind = False
        self._lines = lines
        self._scale = scale
        self._track = track
        self._slips = (physics.slip_reverse, physics.slip_forward)
        self._margin = physics.hysteresis / 2
        self._offset = random.uniform(0, 4)
        self._first_frame = random.uniform(0, FRAME)
        self._frame_at = math.inf
        self._may_step_at = 0.0
        self._state = self._seen = math.floor(track.last / scale + self._offset)
        if any(self._slips):
            track.followers.append(self._slip)
        track.followers.append(self._follow)

    def fire(self) -> bool:
        """Handles the due event. Returns True if a line changed."""
        now = self.due
        if now >= self._frame_at:
            seen = self._look(self._track.at(now))
            if self.blind:
                self._offset -= seen - self._seen  # what passes unseen is lost for good
            else:
                self._seen = seen
            self._frame_at = now + FRAME if self._look(self._track.last) != self._seen else math.inf
        steps = self._state != self._seen and now >= self._may_step_at
        if steps:
            self._state += 1 if self._seen > self._state else -1
            self._may_step_at = now + SHORTEST_STATE
        behind = self._state != self._seen
        self.due = min(self._frame_at, self._may_step_at) if behind else self._frame_at
        return steps

    def levels(self) -> int:
        """This sensor's pins, as bits by pin number."""
        a, b = _LINES[self._state % 4]
        lines = self._lines
        return (a ^ b) << lines.pin if isinstance(lines, Xor) else a << lines.a | b << lines.b

    def _slip(self) -> None:
        travel = self._track.last - self._track.first
        self._offset -= self._slips[travel > 0] * travel / self._scale

    def _follow(self) -> None:
        track = self._track
        in_count = track.last / self._scale + self._offset - self._seen
        if not 0 < in_count < 1 and self._frame_at == math.inf:
            frames = math.floor((track.began - self._first_frame) / FRAME) + 1
            self._frame_at = self._first_frame + frames * FRAME
            self.due = min(self.due, self._frame_at)

    def _look(self, position: float) -> int:
        """The count at a position. It changes only once an edge is passed by the margin."""
        count = position / self._scale + self._offset
        if count >= self._seen + 1 + self._margin:
            return math.floor(count - self._margin)
        return math.floor(count + self._margin) if count < self._seen - self._margin else self._seen
