"""Tasks that are taught in the panel, and the folder in which they are saved."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from mouse_arm import interrupts
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.files import read_text
from mouse_arm.kinematics.arm import Arm, Joint
from mouse_arm.tasks.steps import Grip, Move, Step, Wait
from mouse_arm.units import parse_quantity

_LARGEST_TASK = 1 << 20  # bytes


@dataclass
class TaughtTask:
    arm: Arm
    actions: list[Move | Grip | Wait] = field(default_factory=list)

    def add_pose(self, positions: Mapping[str, float]) -> None:
        """Add a move to these positions, each clamped to its joint's limits."""
        pose = {joint.name: joint.clamp(positions[joint.name]) for joint in self.arm.joints}
        self.actions.append(Move(pose))

    def steps(self) -> list[Step]:
        self._require_steps()
        return [Step(action, f"step {number}") for number, action in enumerate(self.actions, 1)]

    def lines(self) -> list[str]:
        """Each step as a line of a task file."""
        return [self._line(action) for action in self.actions]

    def save(self, folder: Path, name: str) -> Path:
        """Save the task as a new file in the folder. No file or symlink is ever replaced."""
        self._require_steps()
        name = name.strip().removesuffix(".yaml")
        if not re.fullmatch(r"\w[\w-]{0,49}", name):
            raise InputError("Name the task with up to 50 letters, digits, _ and -.")
        path = folder / f"{name}.yaml"
        text = "format: 1\n\nsteps:\n" + "".join(f"  - {line}\n" for line in self.lines())
        is_ours = False
        try:
            with interrupts.deferred(), path.open("x", encoding="utf-8") as file:
                is_ours = True
                file.write(text)
        except FileExistsError:
            raise InputError(f"{path} exists already. Choose another name.") from None
        except OSError as error:
            if is_ours:
                path.unlink(missing_ok=True)
            raise MouseArmError(f"{path}: cannot be written: {error.strerror}.") from None
        return path

    def _require_steps(self) -> None:
        if not self.actions:
            raise InputError("The task has no steps yet. Add a pose.")

    def _line(self, action: Move | Grip | Wait) -> str:
        match action:
            case Move(positions):
                pose = {j.name: _written(j, positions[j.name]) for j in self.arm.joints}
                flow = yaml.safe_dump(pose, default_flow_style=True, sort_keys=False, width=10**6)
                return f"move: {flow.strip()}"
            case Grip(close):
                return f"grip: {'close' if close else 'open'}"
            case Wait(seconds):
                return f"wait: {seconds:g} s"


def saved_tasks(folder: Path) -> dict[str, Path]:
    """The task files in a folder, by their names."""
    found = {}
    for path in sorted(folder.glob("*.yaml")):
        with suppress(InputError):
            if path.is_file() and re.search(r"^steps\s*:", read_text(path, _LARGEST_TASK), re.M):
                found[path.name] = path
    return found


def _written(joint: Joint, position: float) -> str:
    """Format a position in the display unit, or in SI if rounding would pass a limit."""
    unit = joint.dimension
    text = f"{round(unit.from_si(position), 3) + 0.0:.10g} {unit.everyday}"
    rounded = parse_quantity(text, unit)
    return text if abs(joint.clamp(rounded) - rounded) < 1e-12 else f"{position!r} {unit.si}"
