"""A tight loop on a desk, in virtual time: the test moves its inputs and watches its outputs."""

import math
from collections import defaultdict
from pathlib import Path

from firmware.emulator import EmulatedFirmware

from mouse_arm.hardware.arduino.driver import SerialBoard
from mouse_arm.hardware.arduino.entry import Arduino
from mouse_arm.hardware.loop.tight_loop import TightLoop
from mouse_arm.hardware.pinout import Bridge, Motor, Pinout, Potentiometer, Quadrature, Switch, Xor
from mouse_arm.messages.lease import Lease
from mouse_arm.sim.devices.arduino.firmware import SimulatedFirmware
from mouse_arm.sim.devices.arduino.wire import Wire

BOARDS = {"simulated": SimulatedFirmware, "emulated": EmulatedFirmware}
_READ_PERIOD = 0.002  # s


def arduino(baud=115200, rate=250):
    return Arduino("board", Path("/dev/ttyACM0"), baud, rate)


def one_of_each(baud=115200):
    return Pinout(
        arduino(baud),
        inputs={"ab": Quadrature(14, 15), "xor": Xor(16), "pot": Potentiometer(17)},
        motors={
            "ab": Motor(Bridge(2, 3)),
            "xor": Motor(Bridge(9, 10, active_low=True)),
            "pot": Motor(Bridge(32, 38, pwm=5, dead_time=0.004)),  # the shield's M4
            "gripper": Motor(Bridge(11, 18, pwm=6, dead_time=0.004)),
        },
        switches={"home": Switch(13, active_low=True), "panic": Switch(19, stops=True)},
    )


class DeskPins:
    """Offers `BoardPins`."""

    def __init__(self, pinout):
        self.levels = sum(it.active_low << it.pin for it in pinout.switches.values())
        self.readings = defaultdict(lambda: 500)
        self.motions = defaultdict(lambda: (0, 0))  # that no chip has reported yet
        self.speeds = defaultdict(lambda: (0, 0))  # added at every read
        bridges = [it.bridge for it in pinout.motors.values() if it.bridge.active_low]
        self.outputs = sum(1 << it.forward | 1 << it.reverse for it in bridges)
        self.duties = {}

    def read(self):
        return self.levels

    def write(self, levels):
        self.outputs = levels

    def write_duty(self, pin, duty):
        self.duties[pin] = duty

    def read_analog(self, pin):
        return self.readings[pin]

    def read_motion(self, select):
        (x, y), (speed_x, speed_y) = self.motions.pop(select, (0, 0)), self.speeds[select]
        return x + speed_x, y + speed_y, 60


class Desk:
    """`kind` is "loop" for the bare `TightLoop`, or one of `BOARDS` behind the driver.

    `trace` has every change of what a motor is given: time, name, and duty with its sign.
    """

    def __init__(self, kind, pinout, pins=None, **options):
        self.pinout = pinout
        self.pins = pins or DeskPins(pinout)
        self.now = 0.0
        self.trace = []
        self.changes = []
        self.problem = ""
        self.to_board, self.to_host = Wire(), Wire()
        self.damage_to_board = self.damage_to_host = lambda data: data
        self._supplies = dict.fromkeys(pinout.motors, 0)
        self._read_at = 0.0
        self.firmware = None
        if kind == "loop":
            self.device = TightLoop(pinout, self.pins)
        else:
            self.to_host.byte_time = 10 / pinout.device.baud
            self.firmware = BOARDS[kind](pinout, self.pins, self.to_host, **options)
            self.to_board.byte_time = self.to_host.byte_time

    def open(self, sroms=None):
        if self.firmware:
            self.device = SerialBoard(self.pinout, self, lambda: self.now, sroms)
            self.device.open(wait=lambda: self._advance(self.now + 0.0005))
            for _ in range(300):  # reading so often shows closely where the board's clock began
                self._advance(self.now + 100e-6)
                self.device.counts()
        self.started = self.device.started
        self.changes += self.device.take_changes()
        return self

    @property
    def outputs(self):
        return self.changes[-1]

    def totals(self):
        counts = self.device.counts()
        return dict(zip(counts.names, counts.totals, strict=True))

    def lost(self):
        counts = self.device.counts()
        return {name: lost for name, lost in zip(counts.names, counts.lost, strict=True) if lost}

    def lease(self, motor, drive_id, effort, lasts=0.25, epoch=None, **ending):
        deadline = self.now - self.started + lasts
        epoch = epoch or self.outputs.epoch
        self.device.command([Lease(motor, drive_id, effort, epoch, deadline, **ending)])

    def flip(self, *pins):
        self.pins.levels ^= sum(1 << pin for pin in pins)
        self._poll()

    def turn(self, name, steps, interval=0.0005):
        """The first edge comes at once."""
        source = self.pinout.inputs[name]
        for _ in range(abs(steps)):
            if isinstance(source, Xor):
                self.flip(source.pin)
            else:
                are_equal = (self.pins.levels >> source.a ^ self.pins.levels >> source.b) & 1 == 0
                self.flip(source.b if are_equal == (steps > 0) else source.a)
            self.run(interval)

    def run(self, seconds):
        self.run_until(self.now + seconds)

    def run_until(self, time):
        while self.now < time:
            if self.now >= self._read_at:
                self._read_at = self.now + _READ_PERIOD
                self.changes += self.device.take_changes()
            self._advance(min(time, self._read_at))

    # The driver's `Line`.

    def read(self):
        return self.damage_to_host(self.to_host.take(self.now))

    def write(self, data):
        self.to_board.send(self.damage_to_board(data), self.now)

    def close(self):
        pass

    def _advance(self, time):
        self._watch()
        while self.now < time:
            due = (self.firmware or self.device).next_due()
            self.now = max(self.now, min(time, due, self.to_board.next_arrival))
            self._poll()

    def _poll(self):
        if self.firmware:
            self.firmware.poll(self.now, self.to_board.take(self.now))
        else:
            self.device.sample(self.now)
            self.device.poll(self.now)
        self._watch()

    def _watch(self):
        for name, output in self.pinout.motors.items():
            bridge, levels = output.bridge, self.pins.outputs
            forward = (levels >> bridge.forward & 1) != bridge.active_low
            reverse = (levels >> bridge.reverse & 1) != bridge.active_low
            assert not (forward and reverse), f"both contacts of {name} are closed"
            supply = (forward - reverse) * self.pins.duties.get(bridge.pwm, bridge.pwm is None)
            if supply != self._supplies[name]:
                self._supplies[name] = supply
                self.trace.append((self.now, name, supply))


class SpinningBall(DeskPins):
    """The bundled ball. It turns about z, along every sensor's x, by 10 counts between reads."""

    def __init__(self, pinout):
        super().__init__(pinout)
        self.counts_left = {}

    def read_motion(self, select):
        step = min(self.counts_left.get(select, 0), 10)
        self.counts_left[select] = self.counts_left.get(select, 0) - step
        return step, 0, 60

    @staticmethod
    def turn(counts):
        """In radians, at 2,000 counts an inch on the sensors' circle round the z axis."""
        return counts * 25.4e-3 / 2000 / (0.1 * math.cos(math.radians(54.4)))
