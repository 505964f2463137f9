"""The `wiring` section: what it is read as, and what is refused. Mistakes go into bundled rigs."""

import math
import re
from itertools import combinations
from pathlib import Path

import pytest

from mouse_arm import load_rig
from mouse_arm.errors import InputError
from mouse_arm.files import share_folder
from mouse_arm.hardware.pinout import Bridge, MouseAxis, Potentiometer, Quadrature, Switch, Xor
from mouse_arm.rig.drivetrain import HomingRule

PORT, BOARD = "cylindrical", "cylindrical_arduino"
PWM, SHIELD, SPI, MICE = "articulated", "ksr10", "ball", "two_mice"
MOUSE = "    mouse: {type: usb_mouse, path: mouse}\n  joints:\n    waist"
WITH_MOUSE = ("  joints:\n    waist", MOUSE)
WITH_BOARD = (
    "  joints:\n    waist",
    MOUSE.replace("mouse: {type: usb_mouse", "two: {type: arduino"),
)
CHIP = "c: {type: adns6010, select: D8, cpi: 2000"


@pytest.fixture
def edited(tmp_path):
    def load(rig, *changes):
        text = load_rig(rig).path.read_text()
        for old, new in changes:
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / "rig.yaml").write_text(text)
        return load_rig(tmp_path / "rig.yaml").drivetrain

    return load


def test_every_bundled_rig_has_wiring():
    files = [*(share_folder() / "config").glob("*.yaml")]
    files += (share_folder() / "config/examples").glob("*.yaml")
    assert len(files) >= 9
    assert all(load_rig(file).drivetrain for file in files)


def test_a_port_is_read_by_db25_pin_with_polarity():
    drivetrain = load_rig(PORT).drivetrain
    assert [it.input for it in drivetrain.channels.values()] == [Xor(15), Xor(13), Xor(12), Xor(10)]
    assert drivetrain.motors["waist"].bridge == Bridge(2, 3)
    assert drivetrain.motors["gripper"].bridge == Bridge(1, 14, active_low=True)
    assert drivetrain.pinouts()[0].count_rate("lift") == pytest.approx(30 / 0.0508)
    assert drivetrain.switches == {"home": Switch(11, active_low=True)}
    assert drivetrain.homing[0] == HomingRule("reach", "switch", pytest.approx(-0.003), -1, "home")


def test_an_arduinos_pins_may_be_written_three_ways(edited):
    waist = edited(PWM, ("a: A0, b: A1", "a: a0, b: 15"), ("forward: D2", "forward: 2")).axes[0]
    assert waist == load_rig(PWM).drivetrain.axes[0]
    assert waist.sensor.channel.input == Quadrature(14, 15)
    assert waist.sensor.scale == pytest.approx(math.tau / 1680)
    assert (waist.motor.speed, waist.motor.dead_band) == pytest.approx((75 * math.tau / 60, 0.15))


def test_a_shields_channel_gives_its_register_bits_and_its_pwm_pin(edited):
    motors = edited(SHIELD, ("channel: 4", "channel: 4, reversed: true")).motors
    bridges = [it.bridge for it in motors.values()][:4]
    pins = [(it.forward - 32, it.reverse - 32, it.pwm) for it in bridges]
    assert pins == [(2, 3, 11), (1, 4, 3), (5, 7, 6), (6, 0, 5)]


@pytest.mark.parametrize(("low", "high"), [(200, 800), (800, 200)])
def test_a_potentiometers_readings_are_where_they_are_said_to_be(edited, low, high):
    readings = f"pin: A3, readings: {{60 deg: {high}, -30 deg: {low}}}"
    wrist = edited(
        SHIELD,
        ("pin: A3, readings: {-135 deg: 0, 135 deg: 1023}", readings),
        ("[-50 deg, 50 deg]", "[10 deg, 50 deg]"),
    ).axes[3]
    assert wrist.sensor.channel.input == Potentiometer(17, reversed=low > high)
    totals = [wrist.sensor.zero + wrist.total(math.radians(it)) for it in (-30, 60)]
    assert totals == pytest.approx([low, high] if low < high else [1023 - low, 1023 - high])


def test_a_mixed_rig_has_the_motors_device_first_and_paths_beside_the_file(edited, tmp_path):
    drivetrain = edited(
        PORT,
        ("  devices:\n", "  devices:\n    mouse: {type: usb_mouse, path: mouse}\n"),
        ("xor, pin: 13, step: 0.0508 mm", "usb_mouse, axis: -y, cpi: 800"),
    )
    port, mouse = drivetrain.pinouts()
    assert (list(port.inputs), len(port.motors)) == (["waist", "reach", "wrist"], 5)
    assert (mouse.inputs, mouse.device.path) == ({"lift": MouseAxis("y", True)}, tmp_path / "mouse")
    assert drivetrain.axes[1].sensor.scale == pytest.approx(0.0254 / 800)


@pytest.mark.parametrize("rig", [PORT, BOARD, PWM, SPI])
def test_no_two_wires_can_share_a_pin(tmp_path, rig):
    text, path = load_rig(rig).path.read_text(), tmp_path / "rig.yaml"
    key = r"(?:pin|a|b|forward|reverse|pwm|close|open|select)"
    pins = list(re.finditer(rf"\b{key}: ([AD]?\d+)(?=[,}}])", text))
    assert len(pins) >= 3
    for one, other in [*combinations(pins, 2)][:: 1 + len(pins) // 5]:
        path.write_text(text[: other.start(1)] + one[1] + text[other.end(1) :])
        with pytest.raises(InputError, match=rf"pin {one[1]} is (taken by|no )"):
            load_rig(path)


CLASHES = [
    (PORT, "forward: 17", "forward: 3", 'pin 3 is taken by the motor of "waist"'),
    (PORT, "reverse: 3", "reverse: 2", 'pin 2 is taken by the motor of "waist"'),
    (PORT, "pin: 11", "pin: 15", 'pin 15 is taken by the sensor of "waist"'),
    (PORT, "parport0}", "parport0, heartbeat: 2}", "pin 2 is taken by the heartbeat"),
    (BOARD, "forward: D4", "forward: 14", 'pin A0 is taken by the sensor of "waist"'),
    (SHIELD, "channel: 2", "channel: 1", 'needs pin D11, which is taken by the motor of "waist"'),
    (SHIELD, "close: D10", "close: D7", "pin D7 is taken by the motor shield"),
    (SHIELD, "pwm: D9", "pwm: D3", 'pin D3 is taken by the motor of "shoulder"'),
    (SPI, "select: D8", "select: D11", "pin D11 is taken by the SPI bus"),
    (SPI, "select: D8", "select: D2", "pin D2 is taken by the ADNS-6010's reset line"),
    (
        SPI,
        f"{CHIP}, srom: adns6010.bin",
        "c: {type: quadrature, xa: 3, xb: 4, ya: 5, yb: 12",
        "SPI",
    ),
    (MICE, "device: right}", "device: left}", 'the x of "left" is taken by "left_x"'),
    (MICE, "usb-0:2:", "usb-0:1:", 'has the path of "left"'),
]
WRONG_PINS = [
    (PORT, "pin: 15", "pin: 16", "pin 16 is no input of a parallel port. Choose from: 10, 11,"),
    (PORT, "forward: 2", "forward: 11", "pin 11 is no output"),
    (PORT, "forward: 2", "forward: 18", "pin 18 is no output"),
    (PORT, "forward: 2", "forward: D0", "pin D0 is no output"),
    (BOARD, "forward: D2", "forward: D1", "pin D1 is no output of an Arduino"),
    (BOARD, "forward: D2", "forward: D13", "pin D13 is no output"),
    (BOARD, "pin: A0", "pin: A6", "pin A6 is no input"),
    (PWM, "pwm: D3", "pwm: D13", "no PWM output of an Arduino. Choose from: D3, D5, D6, D9,"),
    (SHIELD, "pin: A0", "pin: D2", "pin D2 is no analog input"),
    (SHIELD, "channel: 1", "channel: 5", "must be from 1 to 4"),
]
DEVICES = [
    (PORT, "parallel_port", "paralel_port", 'Did you mean "parallel_port"?'),
    (PORT, ", path: /dev/parport0", "", '"path" is missing'),
    (PORT, "parport0}", "parport0, baud: 115200}", 'unknown key "baud"'),
    (PORT, *WITH_MOUSE, "nothing is wired to it"),
    (PORT, *WITH_BOARD, '"device" is missing. Choose from: port, two'),
    (PORT, WITH_MOUSE[0], MOUSE.replace("usb_mouse", "capture"), "a capture is played alone"),
    (PORT, "type: relays, forward: 2", "type: h_bridge, pwm: 16, forward: 2", "no device of this"),
    (BOARD, "ttyACM0}", "ttyACM0, baud: 9600}", '"9600" is not known'),
    (BOARD, "ttyACM0}", "ttyACM0, rate: 2000}", "must be from 50 to 1000"),
    (MICE, "device: right}", "device: rigth}", 'Did you mean "right"?'),
]
SENSORS = [
    (PORT, ", radius: 80.5 mm", "", '"radius" is missing'),
    (PORT, "pin: 13,", "pin: 13, radius: 5 mm,", 'unknown key "radius"'),
    (PORT, "pin: 13, step: 0.0508 mm", "pin: 13, step: 0.0508", "over a tenth of the joint's"),
    (PORT, "step: 0.0508 mm", "step: -0.0508 mm", "must be more than 0"),
    (PORT, "    wrist:", "    wirst:", 'Did you mean "wrist"?'),
    (PWM, "quadrature, a: A0, b: A1", "xor, pin: A0", "the direction that XOR loses"),
    (SHIELD, "-135 deg: 0, 135 deg: 1023", "0 deg: 500", "give two positions"),
    (SHIELD, "-135 deg: 0, 135 deg: 1023", "0 deg: 5, 9 deg: 5", "with different readings"),
    (SHIELD, "135 deg: 1023", "0 deg: 900, 135 deg: 800", "both rise and fall"),
    (PORT, "    lift:\n", "    lift:\n      tolerance: 0.02 mm\n", "more than 0.025 mm"),
    (PORT, "    lift:\n", "    lift:\n      tolerance: 0.15\n", "Check its unit"),
    (SHIELD, "135 deg: 1023", "135 deg: 1024", "must be from 0 to 1023"),
    (SHIELD, "135 deg: 1023", "120 deg: 1023", "135.0° is past the potentiometer's end"),
    (SPI, CHIP, CHIP.replace("2000", "1900"), "cannot be set to 1900. The nearest is 2000"),
    (SPI, CHIP, CHIP.replace("2000", "800"), "is set to 800 cpi, but its layout says 2000"),
]
MOTORS = [
    (PORT, ", speed: 15 deg/s", "", '"speed" is missing'),
    (PORT, "speed: 30 mm/s", "speed: 30 deg/s", "not a unit of speed"),
    (PORT, "speed: 30 mm/s", "speed: 3 m/s", "we can follow 1 to 6,000"),
    (PORT, "15 deg/s", "15 deg/s, coast: 60", 'Did you mean "60 ms"?'),
    (PORT, "15 deg/s", "15 deg/s, dead_time: 7 ms", "both relays could be closed at once"),
    (PORT, "15 deg/s", "15 deg/s, open_delay: 30 ms", "dead_time to at least 60.0 ms"),
    (PORT, "15 deg/s", "15 deg/s, dead_band: 5 %", 'unknown key "dead_band"'),
    (PORT, "active_low: true", "active_low: low", '"low" is not known'),
    (PWM, "dead_band: 15 %", "dead_band: 15", "must be from 0 to 80 %"),
    (SHIELD, "backlash: 2 deg", "backlash: 2", "a tenth of the joint's range"),
    (SHIELD, "backlash: 2 deg", "approach: up", '"up" is not known'),
]
SWITCHES = [
    (PORT, "pin: 11,", "pin: 11, stops: true,", 'there is no switch "home" for this'),
    (PORT, "switch: home", "switch: hom", 'Did you mean "home"?'),
    (PORT, "joint: wrist", "joint: reach", '"reach" is no joint that still needs homing'),
    (PORT, "at: -3 mm", "at: 0 mm", "a little outside the limits"),
    (PORT, "at: -3 mm", "at: -3", "far outside the joint's limits"),
    (SHIELD, "switch: jaws", "switch: jaw", 'Did you mean "jaws"?'),
    (SHIELD, "  switches:", "  homing: [{joint: waist, to: here, at: 0}]\n  switches:", "Remove"),
]


@pytest.mark.parametrize(
    ("rig", "right", "wrong", "message"),
    [*CLASHES, *WRONG_PINS, *DEVICES, *SENSORS, *MOTORS, *SWITCHES],
)
def test_a_mistake_is_refused_with_file_line_and_cause(edited, rig, right, wrong, message):
    with pytest.raises(InputError, match=rf"rig\.yaml:\d+: .*{re.escape(message)}"):
        edited(rig, (right, wrong))


def test_a_clash_names_the_line_of_the_second_wire(edited):
    lines = load_rig(PORT).path.read_text().splitlines()
    line = next(number for number, text in enumerate(lines, 1) if "forward: 8" in text)
    with pytest.raises(InputError, match=f':{line}: the motor of "wrist": forward: pin 2 '):
        edited(PORT, ("forward: 8", "forward: 2"))


def slides(count, devices, wires, more=""):
    joints = (f"{{name: j{n}, type: prismatic, limits: [0, 1]}}" for n in range(count))
    rows = (f"j{n}: {{{wires(n)}}}" for n in range(count))
    return (
        f"arm: {{joints: [{', '.join(joints)}]}}\n"
        f"wiring: {{devices: {{{devices}}}, joints: {{{', '.join(rows)}}}{more}}}"
    )


ONE, TWO = "a: {type: arduino, path: a}", "a: {type: arduino, path: a}, b: {type: arduino, path: b}"
RELAYS = "motor: {type: relays, forward: 2, reverse: 3, speed: 0.03"
A_AND_B = "sensor: {type: quadrature, a: A0, b: A1"
NINE_SWITCHES = ", ".join(f"s{pin}: {{pin: {pin}}}" for pin in range(2, 11))


def chip(n):
    return f"sensor: {{type: pmw3360, select: {n + 3}, axis: x, cpi: 800}}"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            slides(
                1, TWO, lambda _: f"sensor: {{type: xor, pin: 4, device: b}}, {RELAYS}, device: a}}"
            ),
            "XOR edges take their direction from the joint's motor, on the same device",
        ),
        (slides(1, ONE, lambda _: "sensor: {type: xor, pin: 4}"), "XOR edges take their direction"),
        (
            slides(
                2, TWO, lambda n: f"{A_AND_B}, device: {'ab'[n]}}}, {RELAYS}, device: {'ab'[n]}}}"
            ),
            'all motors and switches share a device. Wire it to "a"',
        ),
        (
            slides(2, ONE, lambda n: chip(n + 1) + f", {RELAYS}}}" * n),
            "has no motor. Give every joint one",
        ),
        (
            slides(
                1,
                ONE,
                lambda _: (
                    "sensor: {type: potentiometer, pin: A0, readings: {0: 0, 1: 1023}}"
                    f", {RELAYS}}}"
                ),
            ),
            "relays cannot trim by a potentiometer",
        ),
        (slides(5, ONE, chip), "a board reads 4 SPI sensors at most"),
        (slides(1, ONE, chip, ", switches: {s: {pin: D10}}"), "D10 cannot be an input"),
        (
            slides(1, ONE, lambda _: A_AND_B + "}", f", switches: {{{NINE_SWITCHES}}}"),
            "a rig has 8 at most",
        ),
        (slides(1, "", chip), "there are none"),
    ],
    ids=lambda value: "" if "\n" in value else value,
)
def test_parts_that_cannot_work_together_are_refused(tmp_path, text, message):
    (tmp_path / "rig.yaml").write_text(text)
    with pytest.raises(InputError, match=re.escape(message)):
        load_rig(tmp_path / "rig.yaml")


@pytest.mark.parametrize("page", ["wiring", "hardware", "commissioning"])
def test_the_whole_rigs_in_the_docs_load(tmp_path, page):
    text = (Path(__file__).parents[2] / f"docs/{page}.md").read_text(encoding="utf-8")
    rigs = re.findall(r"```yaml\n((?:arm|ball|plane):.*?)```", text, re.DOTALL)
    assert rigs
    for rig in rigs:
        (tmp_path / "rig.yaml").write_text(rig, encoding="utf-8")
        assert load_rig(tmp_path / "rig.yaml").drivetrain
