"""Rigs and tasks as people save them, as they damage them, and past every limit."""

import re

import pytest
import yaml
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from mouse_arm import InputError, load_rig
from mouse_arm.parsing.document import bundled_files
from mouse_arm.parsing.yaml_file import Loader
from mouse_arm.rig.editing.edit import RigText
from mouse_arm.rig.editing.write_surface import other_sections
from mouse_arm.tasks.load import load_task

RIGS = [file.read_text() for file in bundled_files("config").values()]
DUMPER = getattr(yaml, "CSafeDumper", yaml.SafeDumper)  # quicker, where it is built
ARM = load_rig("ksr10").arm
TASKS = [bundled_files("config/tasks")[name].read_text() for name in ("sort", "l_path")]
TASKS += ["steps: [{home: [waist]}, {repeat: 2, steps: [{move_by: {wrist: 1 deg}}, {wait: 1}]}]"]

HABITS = {
    "capital units": lambda text: re.sub(r"\b(mm|deg|ms)\b", lambda it: it[0].upper(), text),
    "capital keys": lambda text: re.sub(
        r"\b(arm|ball|type|limits|cpi|steps|xyz|move_to):", lambda it: it[0].title(), text
    ),
    "degree signs": lambda text: text.replace(" deg", "°"),
    "no spaces": lambda text: re.sub(r"(\d) (mm|deg)", r"\1\2", text),
    "odd spaces": lambda text: text.replace(" mm", "\N{NARROW NO-BREAK SPACE}mm"),
    "pi": lambda text: re.sub(r"\b90 deg\b(?!/)", "pi/2", text),
    "exponents": lambda text: re.sub(r" (\d+) mm\b(?!/)", r" \1e-3", text),
    "minus signs": lambda text: re.sub(r"(?<=[ \[{])-(?=\d)", "−", text),
    "trailing tabs": lambda text: text.replace("\n", " \t\n"),
    "a document mark": lambda text: f"---\n{text}",
}
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"]
ODD_VALUES = [
    *(None, True, [], {}, [[]], [0, 0], [0, 0, 0], {"a": 1}, {"<<": 1}, "", "²", "x" * 300),
    *(0, -1, 1e-320, 1e-11, 9e11, 10**30, float("nan"), "1e11 m", "1e-11 m", "1e11 deg", "pi/0"),
    *("D2", "A0", "board", "waist", "stand", "switch", "relays", "xor", "usb_mouse", "capture"),
]

fuzzing = settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])


def read(path):
    """All that a rig or a task says."""
    if path.stem == "task":
        return [(step.action, step.label) for step in load_task(path, ARM)]
    rig = load_rig(path)
    return (
        rig.arm and rig.arm.joints,
        rig.ball,
        rig.plane,
        rig.drivetrain and rig.drivetrain.channels,
    )


def rounded(meaning):
    return re.sub(r"\d+\.\d+(e-\d+)?", lambda number: f"{float(number[0]):.12f}", repr(meaning))


def read_or_refuse(path, text):
    path.write_text(text)
    try:
        assert read(path)
    except InputError as error:
        assert str(error).startswith(f"{path}:")


def slots(tree):
    """Each list or mapping, with each of its indices or keys."""
    if isinstance(tree, dict | list):
        for key in list(tree) if isinstance(tree, dict) else range(len(tree)):
            yield tree, key
            yield from slots(tree[key])


files = st.sampled_from([("rig.yaml", it) for it in RIGS] + [("task.yaml", it) for it in TASKS * 2])


@settings(fuzzing, max_examples=100)
@given(
    files,
    st.lists(st.sampled_from(list(HABITS)), unique=True),
    st.sampled_from(ENCODINGS),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_a_file_means_the_same_however_it_is_saved(tmp_path, file, habits, encoding, line_end):
    path, text = tmp_path / file[0], file[1]
    path.write_text(text)
    expected = read(path)
    for habit in habits:
        text = HABITS[habit](text)
    if encoding == "cp1252":
        text = text.replace("−", "–").replace("\N{NARROW NO-BREAK SPACE}", "\N{NO-BREAK SPACE}")
    path.write_bytes(text.replace("\n", line_end).encode(encoding))
    assert rounded(read(path)) == rounded(expected)


@fuzzing
@given(files, st.randoms(use_true_random=True), st.text(" \t\n:,-[]{}&*!?#%|'\"\\0.9e", max_size=3))
def test_damaged_text_is_read_or_refused_by_name(tmp_path, file, random, patch):
    name, text = file
    start = random.randrange(len(text))
    read_or_refuse(tmp_path / name, text[:start] + patch + text[start + random.randint(0, 12) :])


@fuzzing
@given(files, st.randoms(use_true_random=True))
def test_any_value_in_any_place_is_read_or_refused_by_name(tmp_path, file, random):
    name, tree = file[0], yaml.load(file[1], Loader)
    (inner, key), (other, other_key) = random.sample(list(slots(tree)), 2)
    inner[key] = random.choice([other[other_key], *random.sample(ODD_VALUES, 4)])
    if random.random() < 0.1:
        del inner[key]
    read_or_refuse(tmp_path / name, yaml.dump(tree, Dumper=DUMPER, sort_keys=False))


def test_defaults_can_be_merged_from_an_anchor(tmp_path):
    path = tmp_path / "rig.yaml"
    path.write_text(
        "Plane:\n  sensors:  # 90° apart\n"
        "    - &first {name: a, x: 1 cm, y: 0, cpi: 800}\n    - {<<: *first, name: b, y: 2 cm}\n"
    )
    sensors = load_rig(path).plane.sensors
    assert [(it.name, it.x, it.y) for it in sensors] == [("a", 0.01, 0), ("b", 0.01, 0.02)]
    assert other_sections(path) == ""
    path.write_text(RigText.read(path).with_value(["plane", "sensors", 1], "cpi", "400").text)
    assert [sensor.cpi[0] for sensor in load_rig(path).plane.sensors] == [800, 400]


def aliases(levels, each):
    lines = [f"k{n}: &k{n} [{', '.join([f'*k{n - 1}'] * each)}]" for n in range(1, levels)]
    return "\n".join(["k0: &k0 [0]", *lines])


def arm_of(count):
    return "arm:\n joints:\n" + "".join(
        f" - {{name: j{n}, type: revolute}}\n" for n in range(count)
    )


def plane_of(count):
    rows = (f" - {{name: s{n}, x: {n} cm, y: 0, cpi: 800}}\n" for n in range(count))
    return "plane:\n sensors:\n" + "".join(rows)


PAST_A_LIMIT = {
    "larger than 1,000,000 bytes": "#" * 1_000_001,
    "nested over 32 deep": "arm: " + "[" * 900_000,
    ":32: nested over 32 deep": aliases(40, 1),
    ":6: over 200,000 values": aliases(12, 10),
    "1 to 32 joints, not 33": arm_of(33),
    "2 to 16 sensors, not 17": plane_of(17),
    "cannot read": arm_of(1).replace("}", f", d: '{'1' * 900_000}?x'}}"),
}


@pytest.mark.parametrize("message", PAST_A_LIMIT)
def test_a_file_past_a_limit_is_refused(tmp_path, message):
    (tmp_path / "rig.yaml").write_text(PAST_A_LIMIT[message])
    with pytest.raises(InputError, match=message):
        load_rig(tmp_path / "rig.yaml")


def test_a_file_at_a_limit_is_read(tmp_path):
    path = tmp_path / "file.yaml"
    path.write_text(arm_of(32).ljust(1_000_000, "#"))
    assert len(load_rig(path).arm.joints) == 32
    path.write_text(plane_of(16))
    assert len(load_rig(path).plane.sensors) == 16
    path.write_text("steps: [" + "{repeat: 1, steps: [" * 8 + "{wait: 1}" + "]}" * 8 + "]")
    assert len(load_task(path, ARM)) == 1
