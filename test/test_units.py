import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from mouse_arm import InputError
from mouse_arm.units import ANGLE, ANGULAR_SPEED, LENGTH, NUMBER, TIME, parse_answer, parse_quantity


@pytest.mark.parametrize(
    ("text", "dimension", "si"),
    [
        ("72.5 mm", LENGTH, 0.0725),
        ("3 in", LENGTH, 0.0762),
        ("0.25", LENGTH, 0.25),
        ("1e-3", LENGTH, 0.001),
        ("10 MM", LENGTH, 0.01),
        ("431.8 m", LENGTH, 431.8),
        ("-90 deg", ANGLE, -math.pi / 2),
        ("−90°", ANGLE, -math.pi / 2),
        ("90deg", ANGLE, math.pi / 2),
        ("pi/2", ANGLE, math.pi / 2),
        ("-3*pi/4", ANGLE, -0.75 * math.pi),
        ("60 ms", TIME, 0.06),
        ("75 rpm", ANGULAR_SPEED, 2.5 * math.pi),
        ("15 °/s", ANGULAR_SPEED, math.pi / 12),
    ],
)
def test_a_quantity_is_read_in_si(text, dimension, si):
    assert parse_quantity(text, dimension) == pytest.approx(si, rel=1e-15)


@pytest.mark.parametrize(
    ("text", "dimension", "advice"),
    [
        ("190", ANGLE, 'Write "190 deg"'),
        ("431.8", LENGTH, 'Write "431.8 mm"'),
        ("72,5 mm", LENGTH, "with a point"),
        ("90 deg", LENGTH, "not a unit of length"),
        ("90 dge", ANGLE, 'Did you mean "deg"'),
        ("400 dpi", NUMBER, "the number alone"),
        ("nan", LENGTH, "cannot read"),
        ("1e999 mm", LENGTH, "too large"),
        ("pi/0", ANGLE, "too large"),
    ],
)
def test_a_doubtful_quantity_is_refused_with_advice(text, dimension, advice):
    with pytest.raises(InputError, match=advice):
        parse_quantity(text, dimension)


@pytest.mark.parametrize("text", ["-1", "−1", "–1", "- 1", "-1.", "-1e0", "-1 deg", "-pi/180"])
def test_a_bare_answer_has_the_everyday_unit_however_it_is_spelt(text):
    assert parse_answer(text, ANGLE) == pytest.approx(math.radians(-1))


@given(st.text("0123456789.,+-e pi/*°mdg", max_size=12))
def test_any_text_gives_a_finite_number_or_a_refusal(text):
    try:
        value = parse_quantity(text, ANGLE)
    except InputError:
        return
    assert math.isfinite(value)
