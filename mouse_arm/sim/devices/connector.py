"""The wires between the plant and one device."""

from mouse_arm.hardware.pinout import Pinout, Potentiometer
from mouse_arm.sim.arm.quadrature_sensor import SimulatedSensor
from mouse_arm.sim.arm.sampled_sensors import (
    GOOD_SURFACE,
    SimulatedMouseAxis,
    SimulatedPotentiometer,
)
from mouse_arm.sim.arm.world import World


class Connector:
    """Presents the plant to one device as `BoardPins`."""

    def __init__(self, plant: World, pinout: Pinout) -> None:
        self._plant = plant
        self._pinout = pinout
        sensors = [plant.sensors[name] for name in pinout.inputs]
        self._lines = [sensor for sensor in sensors if isinstance(sensor, SimulatedSensor)]
        self._mice = [sensor for sensor in sensors if isinstance(sensor, SimulatedMouseAxis)]
        self._potentiometers = {
            wire.pin: sensor
            for wire, sensor in zip(pinout.inputs.values(), sensors, strict=True)
            if isinstance(wire, Potentiometer) and isinstance(sensor, SimulatedPotentiometer)
        }
        self._by_pwm_pin = {motor.bridge.pwm: name for name, motor in pinout.motors.items()}

    def read(self) -> int:
        levels = 0
        for sensor in self._lines:
            levels |= sensor.levels()
        if self._pinout.switches:
            pressed = self._plant.pressed()
            for name, switch in self._pinout.switches.items():
                levels |= ((name in pressed) != switch.active_low) << switch.pin
        return levels

    def write(self, levels: int) -> None:
        if self._pinout.motors:
            self._plant.set_levels(levels)

    def write_duty(self, pin: int, duty: float) -> None:
        self._plant.set_duty(self._by_pwm_pin[pin], duty)

    def read_analog(self, pin: int) -> int:
        return self._potentiometers[pin].read(self._plant.now)

    def read_motion(self, select: int | None) -> tuple[int, int, int]:
        """The motion of the SPI chip at `select`, or of the USB mouse if that is None."""
        motion, quality = {"x": 0, "y": 0}, GOOD_SURFACE
        for sensor in self._mice:
            chip = sensor.wire.chip
            if (chip.select if chip else None) == select:
                motion[sensor.wire.axis] = sensor.read(self._plant.now)
                quality = 0 if sensor.blind else quality
        return motion["x"], motion["y"], quality
