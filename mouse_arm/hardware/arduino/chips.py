"""The SPI mouse sensors, and how each is started.

The host does that, register by register. The firmware knows only how to read a motion burst.
"""

from collections.abc import Callable, Generator
from dataclasses import dataclass

from mouse_arm.hardware.arduino import payloads
from mouse_arm.hardware.arduino.frames import LONGEST_REQUEST, Kind
from mouse_arm.hardware.arduino.payloads import BoardRequest
from mouse_arm.hardware.pinout import MouseAxis, Pinout, SpiMouse

NOT_CONNECTED = "is not connected. Check its power and its four SPI wires"

_PRODUCT_ID = 0x00
_MOTION_BURST = 0x50
_WRITE = 0x80
_CHUNK = LONGEST_REQUEST - payloads.REQUEST.size - payloads.SPI.size

Steps = Generator[BoardRequest, int, None]


class ChipRegisters:
    """The registers of one chip. Each method yields requests, and is sent the board's replies."""

    def __init__(self, index: int) -> None:
        self._index = index

    def read(self, address: int) -> Generator[BoardRequest, int, int]:
        return (yield self._transfer(bytes((address, 0))))

    def write(self, address: int, value: int, pause: int = 0) -> Steps:
        yield self._transfer(bytes((_WRITE | address, value)), pause=pause)

    def load(self, address: int, image: bytes) -> Steps:
        """Writes a burst as one long transfer, with the chip selected throughout."""
        data = bytes((_WRITE | address,)) + image
        for start in range(0, len(data), _CHUNK):
            last = start + _CHUNK >= len(data)
            yield self._transfer(data[start : start + _CHUNK], start == 0, last, 10 * last)

    def _transfer(
        self, data: bytes, first: bool = True, last: bool = True, pause: int = 0
    ) -> BoardRequest:
        return BoardRequest(Kind.SPI, payloads.SPI.pack(self._index, first, last) + data, pause)


@dataclass(frozen=True)
class Model:
    product_ids: tuple[int, ...]
    top_speed: float  # inches a second
    burst_delay: int  # µs
    blind_bits: int  # of its Motion register
    before_srom: tuple[tuple[int, int], ...]  # registers and their values
    configure: Callable[[ChipRegisters, int], Steps]  # given the cpi
    wide: bool = True  # 16-bit deltas, and the newer register map
    mirrored: bool = True  # its y is a right turn from its x, as a USB mouse's


def _configure_adns6010(registers: ChipRegisters, cpi: int) -> Steps:
    resolution = {400: 0x00, 800: 0x10, 1600: 0x04, 2000: 0x14}[cpi]
    bits = yield from registers.read(0x0A)  # Configuration_bits
    yield from registers.write(0x0A, bits & ~0x14 | resolution)
    bits = yield from registers.read(0x16)  # Configuration_II
    yield from registers.write(0x16, bits & ~0x02 | 0x04)  # Force_disable off; bit 2 must be 1


def _configure_adns9800(registers: ChipRegisters, cpi: int) -> Steps:
    bits = yield from registers.read(0x20)  # LASER_CTRL0, whose upper half must be kept
    yield from registers.write(0x20, bits & 0xF0)
    yield from registers.write(0x0F, cpi // 200)  # Configuration_I


def _configure_pmw3360(registers: ChipRegisters, cpi: int) -> Steps:
    yield from registers.write(0x10, 0x00)  # Config2: it never rests
    yield from registers.write(0x0F, cpi // 100 - 1)  # Config1


def _configure_pmw3389(registers: ChipRegisters, cpi: int) -> Steps:
    high, low = divmod(cpi // 50 - 1, 256)
    yield from registers.write(0x10, 0x00)  # Config2
    yield from registers.write(0x0F, high)  # Resolution_H
    yield from registers.write(0x0E, low)  # Resolution_L


_LIFT = 0x08
MODELS = {
    # Blind bits: overflow and laser fault.
    "adns6010": Model((0x1C,), 45, 75, 0x12, (), _configure_adns6010, wide=False, mirrored=False),
    # Blind bit: laser fault. Configuration_IV: the SROM has 3 kB.
    "adns9800": Model((0x33,), 150, 100, 0x40, ((0x39, 0x02),), _configure_adns9800),
    "pmw3360": Model((0x42,), 250, 35, _LIFT, ((0x10, 0x00),), _configure_pmw3360),
    "pmw3389": Model((0x47, 0x42), 400, 35, _LIFT, ((0x10, 0x00),), _configure_pmw3389),
}


def chips_of(pinout: Pinout) -> list[SpiMouse]:
    """A pinout's SPI chips, each once, in the order of their numbers on the board."""
    chips = (source.chip for source in pinout.inputs.values() if isinstance(source, MouseAxis))
    return list(dict.fromkeys(chip for chip in chips if chip))


def start_chip(index: int, chip: SpiMouse, srom: bytes) -> Generator[BoardRequest, int, str]:
    """Powers a chip up and configures it. Returns its fault, or "" if it works."""
    model, registers = MODELS[chip.model], ChipRegisters(index)
    if model.wide:
        yield from registers.write(0x3A, 0x5A, pause=50)  # Power_Up_Reset
    product = yield from registers.read(_PRODUCT_ID)
    if product in (0x00, 0xFF):
        return NOT_CONNECTED
    others = [name for name, other in MODELS.items() if product in other.product_ids]
    if others and chip.model not in others:
        return f'answers as a {others[0]}. Correct its "type" in the rig'
    if model.wide:
        for address in range(0x02, 0x07):  # Motion and the deltas, as its power-up asks
            yield from registers.read(address)
    if srom and not (yield from _load_srom(registers, model, srom)):
        return f"did not take its SROM. Check that {chip.srom} is for the {chip.model}"
    yield from model.configure(registers, chip.cpi)
    if model.wide:
        yield from registers.write(_MOTION_BURST, 0x00)
    return ""


def _load_srom(
    registers: ChipRegisters, model: Model, srom: bytes
) -> Generator[BoardRequest, int, bool]:
    enable, burst, identity = (0x13, 0x62, 0x2A) if model.wide else (0x14, 0x60, 0x1F)
    for address, value in model.before_srom:
        yield from registers.write(address, value)
    yield from registers.write(enable, 0x1D, pause=10)
    yield from registers.write(enable, 0x18)
    yield from registers.load(burst, srom)
    return (yield from registers.read(identity)) not in (0x00, 0xFF)
