"""Models of the SPI mouse sensors, stated apart from the driver's tables.

A chip counts only if it was started in the right order. It notes in `complaints` each wait that
was too short, since an exception would be lost in the emulator's callback.
"""

import math
import struct

US = 1e-6
BYTE = 4 * US  # at 2 MHz


class Chip:
    """The newer register map, with the PMW3360's values."""

    product, srom_enable, srom_burst, srom_id = 0x42, 0x13, 0x62, 0x2A
    read_delay, burst_delay, after_write, load_delay = 160 * US, 35 * US, 180 * US, 15 * US
    waking = 0.05
    blind_bit = 0x08

    def __init__(self, select, pins):
        self.complaints = []
        self.bursts = []  # their times
        self.stuck_at = None  # what the data line gives when the chip is not there
        self.blind = False
        self.selected = False
        self.srom = b""
        self._select, self._pins = select, pins
        self._ready_at = math.inf  # it needs a reset
        self._registers = {}
        self._srom_steps = []
        self._address = None
        self._answer = []
        self._last_byte_at = 0.0

    @property
    def cpi(self):
        return (self._registers[0x0F] + 1) * 100

    def feel(self, high_pins, selected, now):
        if selected != self.selected:
            self.selected, self._address = selected, None

    def exchange(self, byte, now):
        if self.stuck_at is not None:
            return self.stuck_at
        waited, self._last_byte_at = now - BYTE - self._last_byte_at, now
        if self._address is None:
            if byte != 0x80 | 0x3A and now < self._ready_at:
                self.complaints.append(f"register {byte:#x} was addressed too soon")
            self._address, self._answer = byte, None
        elif self._address == 0x80 | self.srom_burst:
            self._need(waited, self.load_delay)
            if self._srom_steps == [0x1D, 0x18]:
                self.srom += bytes([byte])
        elif self._address & 0x80:
            self._ready_at = now + self.after_write
            self._write(self._address & 0x7F, byte, now)
        else:
            if self._answer is None:
                is_burst = self._address == 0x50
                self._need(waited, self.burst_delay if is_burst else self.read_delay)
                self._answer = list(self._burst(now)) if is_burst else [self._read(self._address)]
            return self._answer.pop(0) if self._answer else 0
        return 0

    def _need(self, waited, needed):
        if waited < needed:
            self.complaints.append(f"{waited / US:.0f} µs is too short for {self._address:#x}")

    def _reset(self, now):
        self._registers, self._srom_steps, self.srom = self._defaults(), [], b""
        self._ready_at = now + self.waking

    def _defaults(self):
        return {0x0F: 0x31, 0x10: 0x20}

    def _write(self, address, value, now):
        self._registers[address] = value
        if (address, value) == (0x3A, 0x5A):
            self._reset(now)
        elif address == self.srom_enable:
            self._srom_steps.append(value)

    def _read(self, address):
        if address == self.srom_id:
            return self.srom[1] if self.srom else 0
        return self.product if address == 0 else self._registers.get(address, 0)

    def _is_tracking(self):
        return self._registers.get(0x10) == 0 and 0x50 in self._registers

    def _burst(self, now):
        self.bursts.append(now)
        x, y, quality = self._pins.read_motion(self._select)
        if not self._is_tracking():
            x = y = quality = 0
        return self._pack(0x80 * bool(x or y) | self.blind_bit * self.blind, x, y, quality)

    def _pack(self, motion, x, y, quality):
        """Its y points toward the user, as a USB mouse's."""
        return struct.pack("<BBhhB", motion, 0x7F, x, -y, quality)


class Pmw3389(Chip):
    product = 0x47

    @property
    def cpi(self):
        return (self._registers[0x0F] * 256 + self._registers[0x0E] + 1) * 50


class Adns9800(Chip):
    product = 0x33
    read_delay, burst_delay, after_write = 100 * US, 100 * US, 120 * US
    blind_bit = 0x40

    @property
    def cpi(self):
        return self._registers[0x0F] * 200

    def _defaults(self):
        return {0x0F: 0x09, 0x20: 0x81}

    def _is_tracking(self):
        """Its laser is off until enabled, and its SROM must be announced as 3 kB."""
        return self._registers[0x20] == 0x80 and (not self.srom or self._registers.get(0x39) == 2)


class Adns6010(Chip):
    product, srom_enable, srom_burst, srom_id = 0x1C, 0x14, 0x60, 0x1F
    read_delay, burst_delay, after_write, load_delay = 50 * US, 75 * US, 50 * US, 10 * US
    waking = 0.15
    blind_bit = 0x02
    _is_held = False

    @property
    def cpi(self):
        return {0x49: 400, 0x59: 800, 0x4D: 1600, 0x5D: 2000}[self._registers[0x0A]]

    def feel(self, high_pins, selected, now):
        """Its RESET is on D2."""
        was_held, self._is_held = self._is_held, high_pins >> 2 & 1
        if was_held and not self._is_held:
            self._reset(now)
        super().feel(high_pins, selected, now)

    def _defaults(self):
        """The laser starts forced off: its real default is not known, and this is the worse."""
        return {0x0A: 0x49, 0x16: 0x06}

    def _is_tracking(self):
        return self._registers[0x16] == 0x04

    def _pack(self, motion, x, y, quality):
        return struct.pack("<BbbB", motion | 0x20, x, y, quality)


MODELS = {"adns6010": Adns6010, "adns9800": Adns9800, "pmw3360": Chip, "pmw3389": Pmw3389}
