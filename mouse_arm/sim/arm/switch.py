"""A homing switch on a joint."""

import math

from mouse_arm.rig.drivetrain import HomingRule
from mouse_arm.sim.arm.track import Track


class SimulatedSwitch:
    """A switch that is pressed while its joint is at or past the homing position."""

    def __init__(self, rule: HomingRule, track: Track) -> None:
        self.name = rule.switch
        self.due = math.inf
        self._rule = rule
        self._track = track
        self.pressed = self._is_past(track.last)
        track.followers.append(self._follow)

    def fire(self) -> bool:
        """Handles the due event. Always True, since the switch changes."""
        self.pressed, self.due = not self.pressed, math.inf
        return True

    def _follow(self) -> None:
        if self._is_past(self._track.last) != self.pressed:
            self.due = self._track.time_of(self._rule.at)

    def _is_past(self, position: float) -> bool:
        return (position - self._rule.at) * self._rule.direction >= 0
