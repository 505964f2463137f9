"""What the controller tells the hardware process. See MotorCommand.msg."""

from dataclasses import dataclass

from mouse_arm.messages.lease import Lease


@dataclass(frozen=True)
class Reference:
    """A joint's home offset: the total at its origin, or no `zero` if that is unknown."""

    joint: str
    epoch: int
    deadline: float  # on the device's clock, as for a lease
    zero: float | None


@dataclass(frozen=True)
class Command:
    leases: tuple[Lease, ...] = ()
    references: tuple[Reference, ...] = ()
    stop: str = ""  # a fault that is to latch the stop

    def __bool__(self) -> bool:
        return bool(self.leases or self.references or self.stop)
