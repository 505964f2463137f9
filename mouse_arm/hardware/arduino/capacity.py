"""The limits of a board's processor and of its serial line."""

import math

from mouse_arm.errors import InputError
from mouse_arm.hardware.arduino import payloads
from mouse_arm.hardware.arduino.chips import MODELS
from mouse_arm.hardware.arduino.entry import BAUD_RATES, Arduino
from mouse_arm.hardware.arduino.frames import OVERHEAD
from mouse_arm.hardware.pinout import MouseAxis, Pinout, Potentiometer, Quadrature, Xor

BITS_IN_A_BYTE = 10  # with its start and stop bits

_USABLE = 0.9  # of the line. The rest is for escapes, and for the frames of motors that switch.
_FASTEST_EDGES = 80_000  # a second: more than the firmware can count
# An edge takes the board this long, and longer for each sensor that has lines. In seconds.
_EDGE_TIME, _EDGE_TIME_A_SENSOR = 12e-6, 3e-6
_EDGES_SHARE = 0.6  # of the board's time. The rest is for the line, and for motors that run fast.
_OVERSPEED = 4  # no joint moves faster than this many times its motor's nominal speed


def check_fits(pinout: Pinout, board: Arduino) -> None:
    """Refuse a rig that this board could not report in full."""
    device = f'device "{board.name}"'
    for what, count, most in (
        ("sensor axes", len(pinout.inputs), payloads.MOST_INPUTS),
        ("motors", len(pinout.motors), payloads.MOST_MOTORS),
    ):
        if count > most:
            raise InputError(f"{device}: has {count} {what}, and a board takes {most} at most.")
    if board.rate > (fastest := fastest_rate(pinout, board.baud)):
        enough = next(baud for baud in BAUD_RATES if fastest_rate(pinout, baud) >= board.rate)
        raise InputError(
            f"{device}: {board.rate} reports a second do not fit {board.baud} baud. Give it "
            f'"rate: {fastest}", or "baud: {enough}" and upload the firmware again.'
        )
    lines = [name for name, it in pinout.inputs.items() if isinstance(it, Quadrature | Xor)]
    edges = sum(pinout.count_rate(name) for name in lines)
    if edges > (most_edges := edge_budget(len(lines))):
        raise InputError(
            f"{device}: its joints together make {edges:,.0f} counts a second, and it can follow "
            f"{most_edges:,.0f}. Use slower motors or coarser sensors."
        )
    for name in pinout.inputs:
        slowest = math.ceil(top_count_rate(pinout, name) / (payloads.TOTAL_WRAP / 2))
        if board.rate < slowest:
            raise InputError(
                f'{device}: the total of "{name}" could wrap between two reports. '
                f'Give the device "rate: {slowest}" or more, or lower that sensor\'s cpi.'
            )


def fastest_rate(pinout: Pinout, baud: int) -> int:
    """The most reports a second that the serial line can carry for this pinout."""
    report = payloads.report_struct(pinout.inputs.values()).size + OVERHEAD
    outputs = (payloads.outputs_size(len(pinout.motors)) + OVERHEAD) / payloads.OUTPUTS_PERIOD
    return int((_USABLE * baud / BITS_IN_A_BYTE - outputs) / report)


def edge_budget(sensors: int) -> float:
    """Edges a second that a rig may make, over all of so many quadrature and XOR sensors."""
    return _EDGES_SHARE / (_EDGE_TIME + sensors * _EDGE_TIME_A_SENSOR)


def top_count_rate(pinout: Pinout, name: str) -> float:
    """The most by which an input's total can change in a second. A reading cannot wrap: 0."""
    source = pinout.inputs[name]
    if isinstance(source, Potentiometer):
        return 0.0
    if rate := pinout.count_rate(name):
        return _OVERSPEED * rate
    if isinstance(source, MouseAxis) and source.chip:
        return source.chip.cpi * MODELS[source.chip.model].top_speed
    return _FASTEST_EDGES
