"""Link inertias against the textbook's rods and point masses."""

from dataclasses import replace

import numpy as np
import pytest

from mouse_arm.errors import InputError
from mouse_arm.kinematics import Arm, Joint
from mouse_arm.kinematics.inertia import link_inertias
from mouse_arm.rig.load import load_rig
from mouse_arm.units import FORCE, MASS, TORQUE, parse_quantity

ROD = Arm((Joint("hinge", True, (-1, 1), a=0.2, mass=0.1),))


def test_a_straight_link_is_a_uniform_rod():
    (link,) = link_inertias(ROD)
    assert link.centre == pytest.approx([0.1, 0, 0])
    assert link.tensor[2, 2] == pytest.approx(0.1 * 0.2**2 / 12, rel=0.002)
    assert np.linalg.eigvalsh(link.tensor).min() > 0


def test_the_payload_is_a_point_mass_at_the_tool():
    (link,) = link_inertias(replace(ROD, payload=0.3))
    about_the_hinge = link.tensor[2, 2] + link.mass * link.centre[0] ** 2
    assert link.mass == pytest.approx(0.4)
    assert link.centre == pytest.approx([0.175, 0, 0])
    assert about_the_hinge == pytest.approx((0.1 / 3 + 0.3) * 0.2**2, rel=0.002)


def test_a_link_with_an_offset_is_two_rods_that_share_its_mass_by_length():
    (link,) = link_inertias(Arm((Joint("hinge", True, (-1, 1), a=0.3, d=0.1, mass=1.0),)))
    assert link.centre == pytest.approx([0.75 * 0.15, 0, 0.25 * 0.05 + 0.75 * 0.1])


def test_a_mass_below_zero_is_refused():
    with pytest.raises(InputError, match="mass"):
        Joint("hinge", True, (-1, 1), mass=-1)
    with pytest.raises(InputError, match="payload"):
        replace(ROD, payload=float("nan"))


def test_a_rig_gives_masses_and_stall_torques():
    rig = load_rig("articulated")
    assert [link.mass for link in link_inertias(rig.arm)] == pytest.approx([0.1] * 3)
    assert rig.drivetrain.motors["elbow"].stall_torque == 0.88


@pytest.mark.parametrize(
    ("text", "dimension", "si"),
    [
        ("100 g", MASS, 0.1),
        ("1 lb", MASS, 0.45359),
        ("40 N", FORCE, 40),
        ("2 kgf", FORCE, 19.613),
        *((f"0.88 {unit}", TORQUE, 0.88) for unit in ("N·m", "Nm", "N m", "N*m", "N-m", "N.m")),
        ("880 mNm", TORQUE, 0.88),
        ("9 kg·cm", TORQUE, 0.8826),
        ("125 oz-in", TORQUE, 0.8827),
    ],
)
def test_units_are_read_as_data_sheets_write_them(text, dimension, si):
    assert parse_quantity(text, dimension) == pytest.approx(si, rel=1e-4)
