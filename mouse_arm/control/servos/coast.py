"""Predicts where a relay-driven joint will come to rest, and adapts to where it did.

Units are counts and seconds, for one direction of one joint. A "closure" is the time from the
command to close a relay to the command to open it.
"""

import math

from mouse_arm.hardware.pinout import Motor

_MEMORY = 8  # stops that the averages span
_PULSE_CORRECTION = 0.12  # of a pulse that missed


class CoastModel:
    """A first-order spin-up and a constant-friction coast, starting from the rig's values."""

    def __init__(self, motor: Motor, scale: float) -> None:
        self.speed = motor.speed / scale  # the mean full speed
        self._motor = motor
        self._braking = motor.coast / (2 * self.speed)  # the coast is this times speed squared
        self._pulse_stretch = 0.0  # makes up for stiction and for slow or quick relays
        self._stops = 0

    def travel(self, closure: float, speed: float) -> float:
        """The distance travelled `closure` seconds after the command to close the relay."""
        powered = max(0.0, closure - self._motor.bridge.close_delay)
        return speed * (powered + self._motor.spin_up * math.expm1(-powered / self._motor.spin_up))

    def closure_for(self, distance: float, speed: float) -> float:
        """The closure after which the joint comes to rest at this distance."""
        short = 0.0
        long = distance / speed + self._motor.spin_up + self._motor.bridge.close_delay
        while long - short > 1e-5:
            closure = (short + long) / 2
            released, velocity = self._release(closure, speed)
            if released + self._braking * velocity**2 < distance:
                short = closure
            else:
                long = closure
        return long

    def pulse_for(self, distance: float) -> float:
        pulse = self.closure_for(distance, self.speed)
        return max(pulse + self._pulse_stretch, pulse / 2)

    def excess_coast(self, distance: float, speed: float) -> float:
        """How much farther than predicted the longest coast of such a move might carry."""
        _, velocity = self._release(self.closure_for(distance, speed), speed)
        uncertainty = 0.15 + 0.6 / (1 + self._stops) ** 2
        return uncertainty * self._braking * velocity**2

    def learn_stop(self, closure: float, speed: float, after_cutoff: int) -> None:
        """Update the model from a drive at `speed` that overran its cut-off by some counts."""
        released, velocity = self._release(closure, speed)
        if velocity < 0.6 * speed:
            return  # too short a coast to measure in whole counts
        coast = after_cutoff - (released - self.travel(closure, speed))
        self._stops += 1
        weight = 1 / min(self._stops + 0.5, _MEMORY)
        self._braking += weight * (max(coast, 0.0) / velocity**2 - self._braking)
        self.speed += weight * (speed - self.speed)

    def learn_missed_pulse(self, pulse: float, distance: float, moved: int) -> None:
        """Correct the pulses by a step, or by half of a wide overshoot, as a slow relay makes."""
        step = _PULSE_CORRECTION * pulse
        if moved < distance:
            self._pulse_stretch += step
            return
        excess = self.closure_for(moved - 1, self.speed) - self.closure_for(distance, self.speed)
        self._pulse_stretch -= max(step, excess / 2)

    def _release(self, closure: float, speed: float) -> tuple[float, float]:
        """The distance travelled, and the velocity, when the relay's contact opens."""
        bridge = self._motor.bridge
        opens = closure + bridge.open_delay
        powered = max(0.0, opens - bridge.close_delay)
        return self.travel(opens, speed), -speed * math.expm1(-powered / self._motor.spin_up)
