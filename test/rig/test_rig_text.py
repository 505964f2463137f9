from pathlib import Path

import pytest
import yaml

from mouse_arm.rig.editing.edit import RigText

STYLES = {
    "flow": "top: {a: 1, list: [2, 3], map: {k: 4}, z: 5}  # kept\n",
    "block": "top:\n  a: 1\n  list:\n    - 2\n    - 3\n  map:\n    k: 4\n  # kept\n  z: 5\n",
    "flush list": "top:\n  z: 5\n  map: {k: 4}\n  a: >-\n    1\n  list:\n  - 2\n  - 3  # kept",
    "windows": "top:\r\n  a: '1'\t\r\n  list: [2,\r\n    3]\r\n  map: {k: 4}\r\n  z: 5 # kept\r\n",
}
VALUES = {"a": "1", "list": ["2", "3"], "map": {"k": "4"}, "z": "5"}


def values(rig):
    return yaml.load(rig.text.replace("\t", " "), yaml.BaseLoader)["top"]


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("key", [*VALUES, "new"])
def test_one_value_changes_and_all_else_stays(style, key):
    rig = RigText(Path(), STYLES[style]).with_value(["top"], key, "[-9 mm, 8 mm]")
    assert values(rig) == VALUES | {key: ["-9 mm", "8 mm"]}
    assert "# kept" in rig.text


def test_two_values_are_swapped():
    rig = RigText(Path(), STYLES["block"]).with_swapped(["top"], "a", "z")
    assert values(rig) == VALUES | {"a": "5", "z": "1"}


@pytest.mark.parametrize(("key", "other"), ["ab", "ba"])
def test_a_value_that_an_alias_shares_changes_in_one_place(key, other):
    rig = RigText(Path(), "top: {a: &same 1, b: *same}").with_value(["top"], key, "2")
    assert values(rig) == {key: "2", other: "1"}
