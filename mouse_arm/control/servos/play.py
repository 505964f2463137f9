"""Learns the play between a relay-driven motor and its sensor. Units are counts."""

_SAFE_SHARE = 0.8  # of the play, which one timed pulse may cross without reaching the joint
_GROWTH = 0.3  # of the distance crossed beyond the known play, which the next pulse adds
_PULSE_SCATTER = 1.5  # by which a pulse may fall short on a joint with no play


class Play:
    """Follows the motor across the play after each reversal, by the drives that it was given."""

    def __init__(self) -> None:
        self._width = 0.0
        self._direction = 0  # of the last drive
        self._crossed: float | None = 0.0  # since the reversal; None once the joint has followed

    @property
    def is_open(self) -> bool:
        """Whether the motor may still turn without the joint."""
        return self._crossed is not None

    @property
    def left(self) -> float:
        """How far the motor is expected to turn before the joint follows."""
        return 0.0 if self._crossed is None else max(self._width - self._crossed, 0.0)

    @property
    def lead(self) -> float:
        """The distance to add to a pulse. It grows while pulses find more play than is known."""
        if (crossed := self._crossed) is None:
            return 0.0
        unknown = crossed - self._width / _SAFE_SHARE
        return max(_SAFE_SHARE * self._width - crossed, _GROWTH * unknown, 0.0)

    def turn(self, direction: int) -> None:
        """Note the direction of the next drive."""
        if direction != self._direction:
            self._direction, self._crossed = direction, 0.0

    def learn_pulse(self, distance: float, moved: int) -> None:
        """Note a pulse that was to turn the motor by `distance`, and how far the joint went."""
        if self._crossed is None:
            return
        if moved <= 0:
            self._crossed += distance
            return
        if self._crossed or self._width:  # else its shortfall is the pulse's own error
            self._width = max(self._crossed + distance - moved - _PULSE_SCATTER, 0.0)
        self._crossed = None

    def learn_lag(self, lag: float) -> None:
        """Note how far the motor had turned, for certain, when the joint began to follow."""
        if self._crossed is not None and lag > 0:
            self._width = max(self._width, self._crossed + lag)
        self._crossed = None
