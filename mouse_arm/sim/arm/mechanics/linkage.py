"""What lies between a motor and its sensor: play, and a spring that rings."""

import math

_SETTLED = 0.002  # counts of ringing, below which a spring is at rest


class Play:
    """Backlash. The link stays where the gears left it, unless a load drops it onto one flank."""

    def __init__(self, width: float, position: float) -> None:
        self.pull = 0.0  # the link's acceleration while it is free; 0 if its bearing holds it
        self.falling = False
        self._half = width / 2
        self._position = position
        self._velocity = 0.0

    def follow(self, seconds: float, motor: float, motor_velocity: float) -> float:
        """The link's position, once the motor has moved to `motor`."""
        position, pull = self._position, self.pull
        if pull:
            self._velocity += pull * seconds
            position += self._velocity * seconds
        lead = position - motor
        if lead > self._half:
            position, self._velocity, self.falling = motor + self._half, motor_velocity, pull < 0
        elif lead < -self._half:
            position, self._velocity, self.falling = motor - self._half, motor_velocity, pull > 0
        elif pull:
            self.falling = True
        else:
            self._velocity, self.falling = 0.0, False
        self._position = position
        return position


class Spring:
    """The sensed part on a spring and a damper. It is too light to shake the motor."""

    def __init__(
        self, frequency: float, damping: float, position: float, scale: float, seconds: float
    ) -> None:
        """`damping` is the ratio, below 1. Each `follow` advances by `seconds`."""
        self.ringing = False
        self._seconds = seconds
        self._natural = natural = math.tau * frequency
        self._settled = _SETTLED * scale
        self._base = position
        self._base_velocity = self._stretch = self._rate = 0.0
        # The exact transition of a damped oscillator over one step.
        decay, damped = damping * natural, natural * math.sqrt(1 - damping**2)
        cosine = math.exp(-decay * seconds) * math.cos(damped * seconds)
        sine = math.exp(-decay * seconds) * math.sin(damped * seconds) / damped
        self._transition = cosine + decay * sine, sine, -(natural**2) * sine, cosine - decay * sine

    def follow(self, base: float) -> float:
        """The sensed part's position, once the spring's other end has moved to `base`."""
        velocity = (base - self._base) / self._seconds
        stretch, rate = self._stretch, self._rate - (velocity - self._base_velocity)
        self._base, self._base_velocity = base, velocity
        a, b, c, d = self._transition
        stretch, rate = a * stretch + b * rate, c * stretch + d * rate
        self.ringing = velocity != 0 or abs(stretch) + abs(rate) / self._natural > self._settled
        self._stretch, self._rate = (stretch, rate) if self.ringing else (0.0, 0.0)
        return base + self._stretch
