"""What every running device offers, real or simulated. No method waits for the device."""

from collections.abc import Mapping, Sequence
from typing import Protocol, runtime_checkable

from mouse_arm.messages.counts import Counts
from mouse_arm.messages.lease import Lease, Outputs


class Device(Protocol):
    """Opening one raises `MouseArmError` with its path and the fix. Once open, it never raises."""

    @property
    def started(self) -> float:
        """What the host's monotonic clock read when the clock of the latest counts read 0."""

    @property
    def problem(self) -> str:
        """Why its counts cannot be trusted just now, with the fix; or nothing."""

    @property
    def notes(self) -> Mapping[str, str]:
        """Warnings that leave the counts trustworthy, each with its fix, by topic."""

    def counts(self) -> Counts:
        """The newest totals of its harness's inputs. If nothing has arrived, the last again."""

    def close(self) -> None:
        """Switch every motor off and let go of the device."""


@runtime_checkable
class Actuator(Device, Protocol):
    """A device with a tight loop, which can drive motors."""

    def take_changes(self) -> list[Outputs]:
        """The outputs after each change since the last call. The first call gives at least one."""

    def command(self, leases: Sequence[Lease]) -> None: ...

    def stop(self, reason: str) -> None:
        """Switch every motor off, and keep them so until `reset`."""

    def reset(self) -> None: ...
