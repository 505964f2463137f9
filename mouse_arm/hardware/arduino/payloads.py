"""The binary layouts of the frames' payloads. They must match firmware/protocol.h."""

from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from struct import Struct

from mouse_arm.hardware.arduino.frames import Kind
from mouse_arm.hardware.pinout import Input, MouseAxis, Pinout, Potentiometer
from mouse_arm.messages.lease import lease_ran_out, switch_pressed

TICK = 4e-6  # s, of the board's clock
CLOCK_WRAP = 2**32
TOTAL_WRAP = 2**16
OUTPUTS_PERIOD = 0.1  # s between OUTPUTS frames while no motor switches, and between HELLOs
NONE = 255  # in place of a pin or an index
NOT_CONNECTED = 255  # in place of a surface quality

MOST_INPUTS = 12
MOST_MOTORS = 8

# Set-up. Each request is answered, and begins with its number and the ms that the answer waits.
REQUEST = Struct("<BB")
CLEAR = Struct("<I")  # epoch
MOTOR = Struct("<BBB?BII")  # forward, reverse, PWM, active low, input, dead time, rest time
INPUT = Struct("<BBB?")  # source, two pins (a mouse's: chip and axis), reversed
SWITCH = Struct("<B??")  # pin, active low, stops
CHIP = Struct("<B??BB")  # select, wide, mirrored, blind bits, µs before a burst's first byte
PIN = Struct("<B?")  # pin, level
SPI = Struct("<B??")  # chip, is the first part of a transfer, is the last; then the bytes
START = Struct("<H?B")  # ticks between reports, stopped, a bit for each chip that works
HELLO = Struct("<?")  # a set-up is under way
REPLY = Struct("<BI")  # number, value

# Running.
COMMAND = Struct("<IHB")  # epoch, number of the orders, orders; then leases
LEASE = Struct("<BBII")  # motor and flags, duty, drive id, deadline; then what the flags add
CUTOFF = Struct("<H")
PULSE = Struct("<I")
UNTIL_SWITCH = Struct("<B")
OUTPUTS = Struct("<IH?HB")  # clock, number of the last orders, stopped, stops, cause; then motors
MOTOR_STATE = Struct("<BBIHIIH")  # flags, duty, drive id, closures, closed at, opened at, total

STOP, RESET = 0x01, 0x02  # orders, carried out in this order
MOTOR_BITS, FORWARD, REVERSE = 0x07, 0x08, 0x10
HAS_CUTOFF, HAS_PULSE, HAS_SWITCH = 0x20, 0x40, 0x80
ACTIVE = 0x01
BY_HOST, BY_RESTART, BY_LEASE, BY_SWITCH = 0x00, 0x01, 0x10, 0x20  # the last two add an index


class Source(IntEnum):
    QUADRATURE = 0
    XOR = 1
    POTENTIOMETER = 2
    MOUSE = 3


@dataclass(frozen=True)
class BoardRequest:
    kind: Kind
    payload: bytes
    pause: int = 0  # ms


def report_struct(inputs: Iterable[Input]) -> Struct:
    """The layout of a report: the clock, the pressed switches, and the fields of each input."""
    return Struct("<IB" + "".join(map(report_fields, inputs)))


def report_fields(source: Input) -> str:
    if isinstance(source, Potentiometer):
        return "H"  # total
    if isinstance(source, MouseAxis):
        return "HB"  # total, quality
    return "HHH"  # total, clock at the last edge, lost


def outputs_size(motors: int) -> int:
    return OUTPUTS.size + motors * MOTOR_STATE.size


def stop_reasons(pinout: Pinout) -> dict[int, str]:
    """The stop reason for each cause code that a board can send."""
    reasons = {BY_HOST: "it was told to", BY_RESTART: "the board restarted"}
    for index, name in enumerate(pinout.motors):
        reasons[BY_LEASE + index] = lease_ran_out(name)
    for index, name in enumerate(pinout.switches):
        reasons[BY_SWITCH + index] = switch_pressed(name)
    return reasons


def nearest(wrapped: int, near: int, wrap: int) -> int:
    """Unwraps a counter: the number closest to `near` that leaves this remainder."""
    return near + (wrapped - near + wrap // 2) % wrap - wrap // 2
