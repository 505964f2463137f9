"""A request to the motion controller, and how it ended."""

from dataclasses import dataclass, field
from enum import Enum, IntEnum, auto

from mouse_arm.errors import InputError, MouseArmError


class Ending(IntEnum):
    """How a goal ended, with the codes of Outcome.msg."""

    DONE = 0
    REFUSED = 1
    CANCELED = 2
    PREEMPTED = 3
    STOPPED = 4
    FAILED = 5


class Cause(Enum):
    """The failure causes for which FollowJointTrajectory has error codes."""

    OTHER = auto()
    JOINT_NAMES = auto()
    OLD_STAMP = auto()
    PATH_TOLERANCE = auto()
    GOAL_TOLERANCE = auto()


class Refusal(InputError):
    def __init__(self, message: str, cause: Cause) -> None:
        super().__init__(message)
        self.cause = cause


class ToleranceMiss(MouseArmError):
    """The arm missed a tolerance that the goal set. The goal fails, with no stop latched."""

    def __init__(self, message: str, cause: Cause) -> None:
        super().__init__(message)
        self.cause = cause


class ArmFault(MouseArmError):
    """A fault of the rig, which ends every goal and latches the stop."""


@dataclass(frozen=True)
class Outcome:
    ending: Ending
    message: str = ""  # why it did not end `DONE`; with `DONE`, a warning or nothing
    closures: int = 0
    cause: Cause = Cause.OTHER
    holding: bool | None = None  # after a grip, if the gripper has a switch to tell
    # By joint, in rad or m: a bound on the distance between its sensed and its true position.
    uncertainty: dict[str, float] = field(default_factory=dict, compare=False)


class MotionError(MouseArmError):
    """A goal was refused, or did not end `Ending.DONE`. `outcome` says how it ended, and why."""

    def __init__(self, outcome: Outcome, place: str = "") -> None:
        super().__init__(outcome, place)
        self.outcome = outcome

    def __str__(self) -> str:
        return f"{self.args[1]}{self.outcome.message}"


@dataclass(frozen=True)
class Forecast:
    """A trajectory's predicted path error and relay closures, on an arm with relays."""

    stray: float = 0.0  # m: the farthest that the tool gets from the path
    closures: int = 0


@dataclass(eq=False)
class Goal:
    """A goal's live state, which its job updates. The goal is over once it has an `outcome`."""

    targets: dict[str, float] = field(default_factory=dict)  # its joints' present setpoints
    accepted: bool = False
    progress: float = 0.0  # 0 to 1
    forecast: Forecast = field(default_factory=Forecast)
    holding: bool | None = None
    warnings: list[str] = field(default_factory=list)  # for its message, if it ends `DONE`
    outcome: Outcome | None = None


def stop_message(reason: str) -> str:
    return f"Stopped: {reason}. Call reset, then send a new goal."
