"""The `simulation` section of a rig file."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

from mouse_arm.hardware.pinout import Quadrature, Xor
from mouse_arm.parsing.keys import ByName, Fields, Key, Section
from mouse_arm.parsing.values import FLAG, JOINT_POSITION, Quantities, Quantity, duration
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.rig.drivetrain import Axis, Drivetrain
from mouse_arm.rig.sections.arm import WEIGHT
from mouse_arm.rig.sections.motors import FASTEST_COUNT_RATE
from mouse_arm.rig.simulation import JointPhysics, Simulation
from mouse_arm.units import ANGULAR_SPEED, FORCE, FREQUENCY, NUMBER, SHARE, SPEED, TIME, TORQUE


def _share(lowest: float, highest: float) -> Quantity:
    refusal = f'must be from {100 * lowest:g} to {100 * highest:g} %. Write it like "5 %".'
    return Quantity(SHARE, within=(lowest, highest), refusal=refusal)


_DELAY = duration(longest=2.0)
_BRIEF = Quantity(TIME, within=(0, 0.1), refusal='must be from 0 to 100 ms. Write it like "2 ms".')
_TORQUE = Quantity(TORQUE, positive=True, if_prismatic=FORCE)
_STEPS = Quantity(NUMBER, within=(0, 100))
_FASTEST_RINGING = 100  # Hz: ten steps of the simulator a period

_OF_MOTORS = (
    Key(
        "speed",
        Quantity(ANGULAR_SPEED, positive=True, if_prismatic=SPEED),
        "The true speed at full power, with no load.",
        default=None,
    ),
    Key("spin_up", _DELAY, "The true time constant of the motor and its gears alone.", None),
    Key(
        "friction",
        _share(0, 0.8),
        "Of the stall torque. Left out, it is the dead band, or 20 % on relays.",
        default=None,
    ),
    Key("stall_torque", _TORQUE, "The true stall torque or force.", None),
    Key("freewheels", FLAG, "Whether the bridge truly freewheels when off.", None),
    Key("self_locking", FLAG, "A load cannot drive the gears, as with a worm or a screw.", False),
    Key(
        "load",
        _share(-2, 2),
        "A constant pull toward the lower limit, as a share of the stall torque.",
        default=JointPhysics.load,
    ),
    Key("supply", _share(0, 2), "Of the nominal voltage.", JointPhysics.supply),
    Key(
        "variation",
        _share(0, 0.2),
        "How much speed and friction change at each start, and the coast at each stop.",
        default=JointPhysics.variation,
    ),
    Key("backlash", JOINT_POSITION, "The true play between motor and sensor.", None),
    Key(
        "ringing",
        Quantity(FREQUENCY, within=(0, _FASTEST_RINGING)),
        "The natural frequency of the sensed part on its spring. 0 is rigid.",
        default=JointPhysics.ringing,
    ),
    Key("damping", _share(0.001, 0.99), "The damping ratio of that spring.", JointPhysics.damping),
    Key("end_stops", Quantities(JOINT_POSITION, 2), "The lower and the upper hard stop.", None),
)
_OF_RELAYS = (
    Key("close_delay", _DELAY, "The true time from the pin to the closed contact.", None),
    Key("open_delay", _DELAY, "The true time from the pin to the open contact.", None),
    Key("jitter", _BRIEF, "How much each delay varies, either way.", JointPhysics.jitter),
    Key("bounce", _BRIEF, "How long a contact bounces as it closes.", JointPhysics.bounce),
)
_OF_COUNTERS = (
    Key("slip_forward", _share(0, 1), "The travel toward the upper limit that it misses.", 0.0),
    Key("slip_reverse", _share(0, 1), "The travel toward the lower limit that it misses.", 0.0),
)
_OF_ENCODERS = (Key("hysteresis", _STEPS, "The counts of travel that a reversal hides.", 0.0),)
_OF_POTENTIOMETERS = (
    Key("bow", _share(-0.1, 0.1), "The error at mid-track, as a share of the whole track.", 0.0),
    Key(
        "noise",
        _STEPS,
        "The standard deviation of a reading, in steps. Left out, it is up to one step either way.",
        default=None,
    ),
)


class _Group(NamedTuple):
    keys: Sequence[Key]
    needs: str  # completes "the joint has no ..."
    applies: Callable[[Axis], bool]


_GROUPS = (
    _Group([Key("mass", WEIGHT, "The true mass of the joint's link.", None)], "", lambda _: True),
    _Group(_OF_MOTORS, "motor", lambda axis: axis.motor is not None),
    _Group(_OF_RELAYS, "relays", lambda axis: axis.motor is not None and axis.motor.on_relays),
    _Group(_OF_COUNTERS, "sensor that counts", lambda axis: not axis.sensor.absolute),
    _Group(
        _OF_ENCODERS,
        "quadrature or XOR sensor",
        lambda axis: isinstance(axis.sensor.channel.input, Quadrature | Xor),
    ),
    _Group(_OF_POTENTIOMETERS, "potentiometer", lambda axis: axis.sensor.absolute),
)
_KEYS = [key for group in _GROUPS for key in group.keys]
_JOINT = Section(*(replace(key, default=None) for key in _KEYS))  # left out, the top's value holds

SIMULATION = Section(
    Key("payload", WEIGHT, "The true mass that the tool carries.", None),
    Key("joints", ByName(_JOINT), "The values of single joints, under their names.", None),
    *_KEYS,
)


def read_simulation(entry: Entry, drivetrain: Drivetrain) -> Simulation:
    """A joint's key at the top of the section holds for every joint that it applies to."""
    fields = SIMULATION.read(entry)
    _refuse_unused(fields, drivetrain.axes, "the arm")
    rows = fields.entries["joints"].mapping([], drivetrain.arm.names) if "joints" in fields else {}
    joints = {axis.name: _read_joint(axis, entry, rows.get(axis.name)) for axis in drivetrain.axes}
    return Simulation(joints, fields["payload"])


def _read_joint(axis: Axis, section: Entry, row: Entry | None) -> JointPhysics:
    def of_axis(entry: Entry) -> Entry:
        return entry.of_joint(axis.joint.revolute).named(f'the simulation of "{axis.name}"')

    shared = SIMULATION.read(of_axis(section))
    if row is not None:
        own = _JOINT.read(of_axis(row))
        _refuse_unused(own, [axis], "the joint")
        shared = replace(shared, entries={**shared.entries, **own.entries})
    names = [key.name for group in _GROUPS if group.applies(axis) for key in group.keys]
    physics = JointPhysics(**{name: shared[name] for name in names if name in shared})
    _check(physics, axis, shared)
    return physics


def _refuse_unused(fields: Fields, axes: Sequence[Axis], owner: str) -> None:
    for group in _GROUPS:
        for key in () if any(map(group.applies, axes)) else group.keys:
            if key.name in fields and fields[key.name] != key.default:
                raise fields.error(key.name, f"{owner} has no {group.needs}. Leave this out.")


def _check(physics: JointPhysics, axis: Axis, fields: Fields) -> None:
    lower, upper = axis.joint.limits
    if not 0 <= (physics.backlash or 0) <= (upper - lower) / 10:
        raise fields.error(
            "backlash", "must be from 0 to a tenth of the joint's range. Check its unit."
        )
    if (rate := (physics.speed or 0) / axis.sensor.scale) > FASTEST_COUNT_RATE:
        raise fields.error(
            "speed",
            f"this is {rate:,.0f} counts a second, and we can follow {FASTEST_COUNT_RATE:,}. "
            "Check its unit.",
        )
    low, high = physics.end_stops
    if not low <= axis.origin <= high:
        start = axis.joint.dimension.show(axis.origin)
        raise fields.error(
            "end_stops", f"the joint starts at {start}. Give a stop below that, and then one above."
        )
