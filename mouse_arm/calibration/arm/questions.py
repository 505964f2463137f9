"""The prompts with which arm calibration questions its operator."""

from collections.abc import Callable, Sequence
from typing import Protocol, TypeVar

import numpy as np

from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.kinematics.arm import Arm

_MOST_TRIES = 10

_Answer = TypeVar("_Answer")


class Operator(Protocol):
    def tell(self, text: str) -> None: ...

    def ask(self, question: str) -> str:
        """Show a question, and return the line that is typed."""


def ask(operator: Operator, question: str, read: Callable[[str], _Answer]) -> _Answer:
    """Repeat a question until `read` parses the answer without an `InputError`."""
    for _ in range(_MOST_TRIES):
        try:
            return read(operator.ask(question).strip())
        except InputError as error:
            operator.tell(f"  {error}")
    raise MouseArmError(f"None of {_MOST_TRIES} answers could be used. Start again.")


def choose(operator: Operator, question: str, choices: Sequence[str]) -> str:
    """Ask for a choice, or a prefix of one. With no default, a stray Enter moves nothing."""

    def read(answer: str) -> str:
        start = answer.lower().replace("−", "-")
        if start and (choice := next((it for it in choices if it.startswith(start)), "")):
            return choice
        raise InputError(f"Answer {', '.join(choices[:-1])} or {choices[-1]}.")

    return ask(operator, f"{question} [{'/'.join(choices)}]", read)


def confirm(operator: Operator, question: str) -> bool:
    return choose(operator, question, ("yes", "no")) == "yes"


def plus_direction(arm: Arm, name: str) -> str:
    """A joint's positive direction, in words."""
    index = arm.names.index(name)
    origin = np.array([joint.clamp(0.0) for joint in arm.joints])
    x, y, z = axis = arm.chain.frames(origin)[index][:3, 2]
    nearest = int(np.abs(axis).argmax())
    if abs(axis[nearest]) > 0.99:
        side = f"the base's {'+' if axis[nearest] > 0 else '-'}{'xyz'[nearest]}"
    else:
        side = f"({x:.2f}, {y:.2f}, {z:.2f}) in the base's frame"
    revolute = arm.joints[index].revolute
    words = f"anticlockwise, seen from {side}" if revolute else f"toward {side}"
    if abs(z) > 0.99:
        upward, downward = ("above", "below") if revolute else ("up", "down")
        words += f" ({upward if z > 0 else downward})"
    return f"{words}, when the arm is in its zero pose" if index else words
