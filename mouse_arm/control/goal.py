"""A request to the motion controller, and how it ended."""

from dataclasses import dataclass
from enum import IntEnum


class Ending(IntEnum):
    """The codes of Outcome.msg."""

    DONE = 0
    REFUSED = 1
    CANCELED = 2
    PREEMPTED = 3
    STOPPED = 4
    FAILED = 5


@dataclass(frozen=True)
class Outcome:
    ending: Ending
    message: str = ""
    closures: int = 0


@dataclass(eq=False)
class Goal:
    """Targets by motor. It is over once it has an `outcome`."""

    targets: dict[str, float]
    outcome: Outcome | None = None
