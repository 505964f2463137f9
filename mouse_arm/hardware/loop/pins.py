"""The pin interface of the real-time loop."""

from typing import Protocol, runtime_checkable


class Pins(Protocol):
    """A device's digital lines. In a level mask, bit n is set when pin n is high."""

    def read(self) -> int: ...

    def write(self, levels: int) -> None: ...


@runtime_checkable
class BoardPins(Pins, Protocol):
    """A microcontroller's pins, which add PWM, analog inputs and SPI sensors."""

    def write_duty(self, pin: int, duty: float) -> None: ...

    def read_analog(self, pin: int) -> int: ...

    def read_motion(self, select: int) -> tuple[int, int, int]:
        """A mouse sensor's x and y counts since it was last read, and its surface quality."""
