"""One declaration gives a key its parsing, its default, its range and its schema."""

import math
from dataclasses import dataclass

import pytest
import yaml
from jsonschema import Draft7Validator

from mouse_arm import InputError
from mouse_arm.parsing.document import document_schema
from mouse_arm.parsing.keys import Key, Section
from mouse_arm.parsing.values import JOINT_POSITION, Quantity
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.units import LENGTH


@dataclass
class Screw:
    lead: float
    play: float


SCREW = Section(
    Key("lead", Quantity(LENGTH, within=(0.001, 0.02)), "The travel in one turn."),
    Key("play", JOINT_POSITION, "The backlash.", default=0.25),
)


def read(text, revolute=True):
    return SCREW.read(Entry("rig.yaml", yaml.compose(text)).of_joint(revolute)).build(Screw)


def test_keys_reach_the_fields_of_their_names_in_si_or_as_defaults():
    assert read("lead: 8 mm") == Screw(0.008, 0.25)


def test_a_joint_position_has_the_dimension_of_its_joint():
    assert read("{lead: 0.008, play: 90 deg}").play == pytest.approx(math.pi / 2)
    assert read("{lead: 0.008, play: 2 mm}", revolute=False).play == 0.002
    with pytest.raises(InputError, match='"mm" is not a unit of angle'):
        read("{lead: 0.008, play: 2 mm}")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("play: 0\nlead: 0.5", "rig.yaml:2: lead: must be from 1.0 mm to 20.0 mm, not 0.5."),
        ("play: 0", 'rig.yaml:1: "lead" is missing. Add it.'),
        ("lead: 8 mm\npaly: 0", 'rig.yaml:2: unknown key "paly". Did you mean "play"?'),
    ],
)
def test_reader_and_schema_refuse_the_same_mistakes(text, message):
    with pytest.raises(InputError) as refusal:
        read(text)
    assert str(refusal.value) == message
    validator = Draft7Validator(document_schema("screw", "A screw.", SCREW))
    assert validator.is_valid({"lead": "8 mm"})
    assert not validator.is_valid(yaml.safe_load(text))
