"""Wiring that a board cannot serve is refused, with the fix."""

from pathlib import Path

import pytest

from mouse_arm import InputError, load_rig
from mouse_arm.hardware.arduino.capacity import check_fits, fastest_rate
from mouse_arm.hardware.arduino.entry import Arduino
from mouse_arm.hardware.pinout import Bridge, Motor, Pinout, Xor

RIG = """
plane:
  sensors:
    - {{name: a, x: 50 mm, y: 0, yaw: 0 deg, cpi: {cpi}}}
    - {{name: b, x: -50 mm, y: 0, yaw: 0 deg, cpi: 400}}
wiring:
  devices:
    board: {{type: arduino, path: /dev/ttyACM0, rate: {rate}}}
  sensors:
    a: {{type: {model}, select: D9, cpi: {cpi}}}
    b: {{type: quadrature, xa: A0, xb: A1, ya: A2, yb: {pin}}}
"""


def check(tmp_path, model="pmw3389", cpi=2000, rate=250, pin="A3"):
    (tmp_path / "rig.yaml").write_text(RIG.format(model=model, cpi=cpi, rate=rate, pin=pin))
    (pinout,) = load_rig(tmp_path / "rig.yaml").drivetrain.pinouts()
    check_fits(pinout, pinout.device)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"pin": "D10"}, r"rig\.yaml:11: .*D10 cannot be an input on a board with SPI"),
        ({"model": "adns6010", "pin": "D2"}, "D2 is taken by the ADNS-6010's reset line"),
        ({"cpi": 16000, "rate": 100}, '"a_x" could wrap between two reports.*"rate: 196"'),
    ],
)
def test_refusals(tmp_path, settings, message):
    with pytest.raises(InputError, match=message):
        check(tmp_path, **settings)


@pytest.mark.parametrize("rig", ["articulated", "ksr10", "gantry", "scara", "ball", "planar"])
def test_the_bundled_rigs_fit_their_line(rig):
    (pinout,) = load_rig(rig).drivetrain.pinouts()
    assert fastest_rate(pinout, pinout.device.baud) >= pinout.device.rate


def test_joints_that_together_make_too_many_edges_are_refused():
    inputs = {str(n): Xor(14 + n) for n in range(6)}
    motors = {str(n): Motor(Bridge(2 * n, 2 * n + 1), speed=5000) for n in range(6)}
    board = Arduino("board", Path("/dev/ttyACM0"), rate=100)
    with pytest.raises(InputError, match="make 30,000 counts a second, and it can follow 20,000"):
        check_fits(Pinout(board, inputs, motors, scales=dict.fromkeys(motors, 1.0)), board)
