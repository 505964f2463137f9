"""The leases that the tight loop takes, and its outputs. Times are on the device's clock."""

from dataclasses import dataclass

LONGEST_LEASE = 0.25  # s
LEASE_RAN_OUT = "ran out in mid-drive"  # how that stop's reason ends


def lease_ran_out(motor: str) -> str:
    """The stop reason for an expired lease, worded the same on every device."""
    return f'the lease of "{motor}" {LEASE_RAN_OUT}'


def switch_pressed(switch: str) -> str:
    """The stop reason for a pressed stop switch, worded the same on every device."""
    return f'the switch "{switch}" was pressed'


@dataclass(frozen=True)
class Lease:
    """Permission for one motor to run until a deadline. See Lease.msg."""

    motor: str
    drive_id: int
    effort: float
    epoch: int
    deadline: float
    cutoff: int | None = None  # the total at which the drive ends
    pulse: float = 0.0  # s after which it ends, if more than 0
    until_switch: str = ""  # it ends when this switch is pressed
    until_stall: bool = False  # it ends when the joint stands still, which is then no fault

    @property
    def is_well_formed(self) -> bool:
        """Whether the lease's values are in range, which NaN is not."""
        return -1 <= self.effort <= 1 and self.pulse >= 0


@dataclass(frozen=True)
class MotorOutput:
    """The state of one motor's bridge. See MotorOutput.msg."""

    motor: str
    forward: bool
    reverse: bool
    closures: int
    drive_id: int
    active: bool
    closed_at: float
    opened_at: float
    opened_total: int
    duty: float = 0.0  # 0 to 1; a closed relay's is 1


@dataclass(frozen=True)
class Outputs:
    """Every motor, and the stop latch. See Outputs.msg."""

    epoch: int
    time: float
    motors: tuple[MotorOutput, ...]
    stopped: bool
    stops: int
    stop_reason: str
