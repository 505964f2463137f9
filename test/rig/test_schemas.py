"""The JSON Schemas say what the readers do."""

import json
from collections import defaultdict

import pytest
import yaml
from jsonschema import Draft7Validator

from mouse_arm import InputError, load_rig, units
from mouse_arm.files import share_folder
from mouse_arm.parsing.document import bundled_files
from mouse_arm.parsing.yaml_entry import Entry
from mouse_arm.schemas import generated_schemas
from mouse_arm.tasks.load import load_task

# What no bundled file has.
MORE_RIGS = [
    """
arm:
  convention: modified
  joints:
    - {name: one, type: revolute}
    - {name: two, type: revolute}
    - {name: three, type: revolute}
    - {name: four, type: revolute}
wiring:
  devices:
    board: {type: arduino, path: board, baud: 500000}
    mouse: {type: usb_mouse, path: mouse}
  joints:
    one:
      sensor: {type: usb_mouse, axis: -x, cpi: 1000, radius: 50 mm}
      motor: {type: h_bridge, pwm: D3, forward: D2, reverse: D4, speed: 0.2, approach: forward}
    two:
      sensor: {type: pmw3360, select: A0, axis: y, cpi: 1000, radius: 50 mm}
      motor: {type: relays, forward: A1, reverse: A2, speed: 10 deg/s}
    three:
      sensor: {type: xor, pin: A3, counts_per_turn: 2000}
      motor: {type: relays, forward: A4, reverse: A5, speed: 10 deg/s}
    four:
      sensor: {type: potentiometer, pin: A6, readings: {-180 deg: 0, 180 deg: 1023}}
      motor: {type: h_bridge, pwm: D5, forward: D6, reverse: D9, speed: 10 deg/s}
""",
    """
arm: {joints: [{name: lift, type: prismatic, limits: [0, 0.4]}]}
wiring:
  devices: {board: {type: arduino, path: board}}
  joints:
    lift:
      sensor: {type: quadrature, a: 14, b: 15}
      motor: {type: motor_shield, channel: 1, speed: 30 mm/s}
  gripper: {motor: {type: motor_shield, channel: 2}, travel: 1}
simulation: {supply: 90 %, joints: {lift: {ringing: 20 Hz, end_stops: [-2 mm, 410 mm]}}}
""",
    """
plane:
  noise: 2 %
  tolerance: 0.05
  sensors: [{name: a, x: 0.1, y: 0, cpi: [400, 410]}, {name: b, x: 0, y: 0, cpi: 400}]
wiring:
  devices: {file: {type: capture, path: both.sr}}
  sensors:
    a: {type: quadrature, xa: D0, xb: D1, ya: D2, yb: D3}
    b: {type: quadrature, xa: D4, xb: D5, ya: D6, yb: D7}
""",
]
MORE_TASK = "steps: [{home: all}, {home: [waist]}, {repeat: 2, steps: [{move_by: {waist: pi/8}}]}]"
TASK_ARMS = {"pour": "cylindrical", "l_path": "ksr10", "sort": "ksr10"}

SAMPLES = {
    "rig": [(file.read_text(), None) for file in bundled_files("config").values()]
    + [(text, None) for text in MORE_RIGS],
    "task": [
        (file.read_text(), TASK_ARMS[it]) for it, file in bundled_files("config/tasks").items()
    ]
    + [(MORE_TASK, "ksr10")],
}


def schema_of(kind):
    return json.loads((share_folder() / f"config/schema/{kind}.schema.json").read_text())


def read(path, text, arm):
    path.write_text(text)
    return load_task(path, load_rig(arm).arm) if arm else load_rig(path)


def fits(root, schema, value):
    return Draft7Validator({"definitions": root["definitions"], **schema}).is_valid(value)


def applying(root, schema, node, value):
    """Each node of a file, with each part of the schema that holds for it."""
    if "$ref" in schema:
        schema = root["definitions"][schema["$ref"].rpartition("/")[2]]
    yield node, schema
    parts = schema.get("allOf", []) + [
        it for it in schema.get("anyOf", []) if fits(root, it, value)
    ]
    if "if" in schema and fits(root, schema["if"], value):
        parts.append(schema["then"])
    for part in parts:
        yield from applying(root, part, node, value)
    if isinstance(value, dict):
        for (key, child), item in zip(node.value, value.values(), strict=True):
            if part := schema.get("properties", {}).get(key.value) or schema.get(
                "additionalProperties"
            ):
                yield from applying(root, part, child, item)
    elif isinstance(value, list) and "items" in schema:
        for child, item in zip(node.value, value, strict=True):
            yield from applying(root, schema["items"], child, item)


def closed_objects(schema):
    """The parts of a schema that list all their keys."""
    if isinstance(schema, dict) and schema.get("additionalProperties") is False:
        yield schema
    if isinstance(schema, dict | list):
        for part in schema.values() if isinstance(schema, dict) else schema:
            yield from closed_objects(part)


def place(node):
    return node.start_mark.line, node.start_mark.column, type(node)


@pytest.fixture
def asked(monkeypatch):
    """The keys, the required keys and the words that the readers allow, by place in the file."""
    asked = {}
    mapping, choice = Entry.mapping, Entry.choice

    def noting_keys(entry, required, optional=(), also_suggest=()):
        asked[entry.path.name, place(entry.node)] = {*required, *optional}, set(required)
        return mapping(entry, required, optional, also_suggest)

    def noting_words(entry, choices, **more):
        asked[entry.path.name, place(entry.node)] = set(choices), set()
        return choice(entry, choices, **more)

    monkeypatch.setattr(Entry, "mapping", noting_keys)
    monkeypatch.setattr(Entry, "choice", noting_words)
    return asked


def test_the_committed_schemas_are_the_generated_ones():
    for path, text in generated_schemas().items():
        assert path.read_text() == text, f"{path.name} is stale. Run ./run schemas"


@pytest.mark.parametrize("kind", SAMPLES)
def test_every_key_has_a_description(kind):
    for schema in closed_objects(schema_of(kind)):
        assert all(key["description"].endswith(".") for key in schema["properties"].values())


@pytest.mark.parametrize("kind", SAMPLES)
def test_writing_out_every_default_changes_nothing(tmp_path, kind):
    root, filled = schema_of(kind), 0
    for text, arm in SAMPLES[kind]:
        tree = yaml.compose(text)
        for node, schema in list(applying(root, root, tree, yaml.safe_load(text))):
            for name, key in schema.get("properties", {}).items():
                if "default" in key and name not in (it.value for it, _ in node.value):
                    node.value += yaml.compose(json.dumps({name: key["default"]})).value
                    filled += 1
        plain = read(tmp_path / "file.yaml", text, arm)
        full = read(tmp_path / "file.yaml", yaml.serialize(tree), arm)
        if arm:
            plain, full = ([step.action for step in steps] for steps in (plain, full))
        assert full == plain
    assert filled


@pytest.mark.parametrize("kind", SAMPLES)
def test_every_bundled_file_is_valid(kind):
    Draft7Validator.check_schema(schema_of(kind))
    for text, _ in SAMPLES[kind]:
        Draft7Validator(schema_of(kind)).validate(yaml.safe_load(text))


@pytest.mark.parametrize("kind", SAMPLES)
def test_schema_and_reader_know_the_same_keys_and_words(tmp_path, asked, kind):
    root, known = schema_of(kind), defaultdict(set)
    for number, (text, arm) in enumerate(SAMPLES[kind]):
        read(tmp_path / f"{number}.yaml", text, arm)
        words = defaultdict(set)
        for node, schema in applying(root, root, yaml.compose(text), yaml.safe_load(text)):
            where = f"{number}.yaml", place(node)
            if schema.get("additionalProperties") is False:
                keys, required = asked[where]
                assert set(schema.get("required", [])) <= required
                known[id(schema)] |= keys
            words[where] |= set(map(str, schema.get("enum", [])))
        assert all(asked[where][0] == words[where] for where in words if words[where])

    for schema in closed_objects(root):
        assert set(schema["properties"]) == known[id(schema)]


@pytest.mark.parametrize(
    ("name", "dimension"),
    [
        ("length", units.LENGTH),
        ("angle", units.ANGLE),
        ("time", units.TIME),
        ("speed", units.SPEED),
        ("angular_speed", units.ANGULAR_SPEED),
        ("share", units.SHARE),
    ],
)
def test_schema_and_reader_take_the_same_quantities(name, dimension):
    rig, task = schema_of("rig"), schema_of("task")
    assert task["definitions"].get(name) in (None, rig["definitions"][name])
    dimensions = [it for it in vars(units).values() if isinstance(it, units.Dimension)]
    values = [f"2.5 {unit}" for it in dimensions for unit in it.units]
    for value in [*values, "-pi/2", "1e-3", "1,5", 4, 6, -12, 14, 19, 21, 190]:
        try:
            is_read = units.parse_quantity(str(value), dimension) != 0
        except InputError:
            is_read = False
        assert fits(rig, rig["definitions"][name], value) == is_read, value


@pytest.mark.parametrize(("rig", "section"), [("ball", "ball"), ("planar", "plane")])
def test_a_share_may_be_a_percentage_in_both(tmp_path, rig, section):
    content = yaml.safe_load(load_rig(rig).path.read_text())
    content[section] |= {"noise": "0.5%", "tolerance": "5 %"}
    Draft7Validator(schema_of("rig")).validate(content)
    placement = read(tmp_path / "rig.yaml", yaml.safe_dump(content), None).require_placement()
    assert (placement.noise, placement.tolerance) == pytest.approx((0.005, 0.05))


@pytest.mark.parametrize(
    ("keys", "value"),
    [
        (["arm", "joints", 0, "alfa"], 0),
        (["arm", "joints", 0, "limits"], [0, 190]),
        (["arm", "joints", 1, "limits"], None),
        (["wiring", "joints", "lift", "motor", "pwm"], 3),
        (["wiring", "homing", 0, "switch"], None),
        (["arm"], None),
    ],
)
def test_a_mistake_is_refused_by_both(tmp_path, keys, value):
    rig = inner = yaml.safe_load(load_rig("cylindrical").path.read_text())
    for key in keys[:-1]:
        inner = inner[key]
    inner[keys[-1]] = value
    if value is None:
        del inner[keys[-1]]
    assert not Draft7Validator(schema_of("rig")).is_valid(rig)
    with pytest.raises(InputError):
        read(tmp_path / "rig.yaml", yaml.safe_dump(rig), None)
