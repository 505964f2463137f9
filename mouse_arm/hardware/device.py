"""The interface of a running device, real or simulated. No method blocks."""

from collections.abc import Mapping, Sequence
from typing import Protocol, runtime_checkable

from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import Lease, Outputs


class Device(Protocol):
    """A source of counts. Opening one may raise `MouseArmError`; once open, it never raises."""

    @property
    def started(self) -> float:
        """What the host's monotonic clock read when the clock of the latest counts read 0."""

    @property
    def problem(self) -> str:
        """Why the device's counts cannot be trusted now, with the fix, or ""."""

    @property
    def notes(self) -> Mapping[str, str]:
        """Warnings that leave the counts trustworthy, each with its fix, by topic."""

    def counts(self) -> Counts:
        """The newest totals of the device's inputs, or the last ones again if none have arrived."""

    def close(self) -> None:
        """Switch every motor off and release the device."""


@runtime_checkable
class Actuator(Device, Protocol):
    """A device with a tight loop, which can drive motors."""

    def take_changes(self) -> list[Outputs]:
        """The outputs after each change since the last call. The first call gives at least one."""

    def command(self, leases: Sequence[Lease]) -> None: ...

    def stop(self, reason: str) -> None:
        """Switch every motor off, and keep them so until `reset`."""

    def reset(self) -> None: ...
