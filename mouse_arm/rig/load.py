"""Loads a rig file, and declares its top-level keys."""

from dataclasses import dataclass, replace
from pathlib import Path

from mouse_arm.errors import InputError
from mouse_arm.kinematics.arm import Arm
from mouse_arm.kinematics.urdf.writer import arm_urdf
from mouse_arm.parsing.document import FORMAT_KEY, find_file, read_document
from mouse_arm.parsing.keys import Key, Section, exactly_one_of
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.rig.dh_table.table import is_dh_table, read_dh_table
from mouse_arm.rig.drivetrain import Drivetrain, assumed_drivetrain
from mouse_arm.rig.sections.arm import ARM, read_arm
from mouse_arm.rig.sections.simulation import SIMULATION, read_simulation
from mouse_arm.rig.sections.surface import BALL, PLANE, read_ball, read_plane
from mouse_arm.rig.sections.wiring import WIRING, read_arm_wiring, read_surface_wiring
from mouse_arm.rig.simulation import Simulation
from mouse_arm.surface.placement import Ball, Plane, SensorPlacement

_KINDS = ("arm", "ball", "plane")

RIG = Section(
    FORMAT_KEY,
    Key(
        "arm",
        ARM,
        "The arm's geometry. This section alone is enough for kinematics and for the simulator.",
        default=None,
    ),
    Key("ball", BALL, "Sensors round a ball, which measure its rotation.", None),
    Key(
        "plane",
        PLANE,
        "Sensors that look at the floor, which measure a robot's motion over it.",
        None,
    ),
    Key(
        "wiring",
        WIRING,
        'What is on which pin. Real hardware needs it; "mouse-arm wiring" prints it as a table.',
        default=None,
    ),
    Key(
        "simulation",
        SIMULATION,
        "The simulated arm's true values, which the controller is not told. A joint's key that "
        "stands here holds for every joint.",
        default=None,
    ),
    rule=exactly_one_of(*_KINDS),
)


@dataclass(frozen=True)
class Rig:
    """All that a rig file says, in SI. A section that it leaves out is None."""

    path: Path
    arm: Arm | None = None
    drivetrain: Drivetrain | None = None
    ball: Ball | None = None
    plane: Plane | None = None
    simulation: Simulation | None = None

    @property
    def name(self) -> str:
        return self.path.stem

    def require_arm(self) -> Arm:
        if self.arm is None:
            raise InputError(f'{self.path}: has no "arm" section. Name a rig that has one.')
        return self.arm

    def require_placement(self) -> SensorPlacement:
        """The sensor placement of the ball or the plane."""
        placement = self.ball or self.plane
        if placement is None:
            raise InputError(
                f'{self.path}: has no "ball" or "plane" section. Name a rig that has one.'
            )
        return placement

    def require_drivetrain(self) -> Drivetrain:
        """The arm's drivetrain: the file's, or the simulator's default if it has no `wiring`."""
        arm = self.require_arm()
        if self.drivetrain:
            return self.drivetrain
        return replace(assumed_drivetrain(arm), simulation=self.simulation or Simulation())

    def urdf(self, frame_prefix: str = "") -> str:
        """The arm's URDF, with its motors' stall torques and speeds as the joints' limits."""
        motors = self.drivetrain.motors if self.drivetrain else None
        return arm_urdf(self.require_arm(), self.name, frame_prefix, motors)


def load_rig(rig: str | Path) -> Rig:
    """Read a rig file, a DH table in CSV, or a bundled rig by name.

    Raises `InputError` with file, line and fix. What a DH table holds besides the arm is named in
    a `UserWarning`.
    """
    path = find_file(rig, "rig", "config")
    if path.suffix.lower() == ".mcap":
        raise InputError(
            f"{path}: is a recording. Take its rig out with `export --rig-file`, and name that."
        )
    if is_dh_table(path):
        return Rig(path, arm=read_dh_table(path))
    sections = read_document(path, RIG).entries
    kinds = [key for key in sections if key in _KINDS]
    if not kinds:
        raise InputError(f'{path}:1: describes no rig. Add an "arm", "ball" or "plane" section.')
    if len(kinds) > 1:
        raise sections[kinds[1]].error(f'this rig has "{kinds[0]}" already. Use a file for each.')

    if "arm" in sections:
        arm = read_arm(sections["arm"])
        drivetrain = read_arm_wiring(sections["wiring"], arm) if "wiring" in sections else None
        loaded = Rig(path, arm=arm, drivetrain=drivetrain)
        return (
            _with_simulation(loaded, sections["simulation"]) if "simulation" in sections else loaded
        )
    if "simulation" in sections:
        raise sections["simulation"].error("this section is for an arm. Leave it out.")
    if "ball" in sections:
        unwired = Rig(path, ball=read_ball(sections["ball"]))
    else:
        unwired = Rig(path, plane=read_plane(sections["plane"]))
    if "wiring" in sections:
        placement = unwired.require_placement()
        return replace(unwired, drivetrain=read_surface_wiring(sections["wiring"], placement))
    return unwired


def _with_simulation(rig: Rig, entry: Entry) -> Rig:
    simulation = read_simulation(entry, rig.require_drivetrain())
    drivetrain = rig.drivetrain and replace(rig.drivetrain, simulation=simulation)
    return replace(rig, drivetrain=drivetrain, simulation=simulation)
