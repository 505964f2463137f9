"""Lists the public surface as facts, one a line. `released/*.txt` hold those of version 0.1.0.

An addition only adds facts. A removal or a change loses one, and so does a new required argument.
"""

import argparse
import ast
import configparser
import dataclasses
import enum
import inspect
import io
import json
from contextlib import redirect_stdout
from functools import partial
from importlib import import_module
from pathlib import Path
from unittest.mock import patch

import mouse_arm
from mouse_arm import kinematics
from mouse_arm.cli import main as cli
from mouse_arm.tasks.load import load_task
from mouse_arm.tasks.plan import local_solver, plan_task

ROOT = Path(mouse_arm.__file__).parents[1]
RELEASED = Path(__file__).with_name("released")

ARM_MEMBERS = (
    *("joints", "names", "family", "has_closed_form", "fk", "ik", "path", "jacobian", "mobility"),
    *("tool_configuration", "ik_tool_configuration"),
)
TASKS = {"pour": "cylindrical", "l_path": "ksr10", "every_step": "ksr10"}


def python_facts():
    for module in (mouse_arm, kinematics):
        for name in module.__all__:
            yield from _object_facts(f"{module.__name__}.{name}", getattr(module, name))
    rig = mouse_arm.load_rig("ksr10")
    arm, q = rig.arm, [0.0, -0.5, 1.0, -0.3]
    yield from _member_facts("rig", rig, ("name", "path", "arm"))
    yield f"rig.arm of a ball is {mouse_arm.load_rig('ball').arm}"
    yield from _member_facts("arm", arm, ARM_MEMBERS)
    found = arm.ik(arm.fk(q))
    yield from _member_facts("arm.ik()", found, ("solutions", "reason", "message", "nearest"))
    path = arm.path(q, arm.fk(q)[:3, 3] - [0.002, 0, 0], 0.02)
    yield from _member_facts("arm.path()", path, ("times", "positions", "velocities"))
    mobility = arm.mobility(q)
    yield from _member_facts("arm.mobility()", mobility, ("rank", "freedoms", "margin", "singular"))
    try:
        arm.path(q, [9, 0, 0], 1.0)
    except kinematics.PathError as error:
        yield from _member_facts("PathError", error, ("place", "distance"))


def _object_facts(name, value):
    if not inspect.isclass(value):
        yield from _signature_facts(name, value)
    elif issubclass(value, enum.Enum):
        yield from (f"{name}.{member.name} = {member.value}" for member in value)
    elif issubclass(value, Exception):
        bases = (mouse_arm.MouseArmError, ValueError, Exception)
        yield from (f"{name} is a {base.__name__}" for base in bases if issubclass(value, base))
    elif issubclass(value, tuple):  # callers may unpack it, so even a new field breaks them
        yield f"{name} unpacks to {', '.join(value._fields)}"
    elif dataclasses.is_dataclass(value):
        yield from _signature_facts(name, value)


def _member_facts(name, owner, members):
    for member in members:
        if callable(value := getattr(owner, member)):
            yield from _signature_facts(f"{name}.{member}", value)
        else:
            yield f"{name}.{member} is a {type(value).__name__}"


def _signature_facts(name, function):
    parameters = list(inspect.signature(function).parameters.values())
    required = [it.name for it in parameters if it.default is it.empty]
    yield f"{name} requires ({', '.join(required)})"
    for index, it in enumerate(parameters):
        if it.kind <= it.POSITIONAL_OR_KEYWORD:
            yield f"{name} takes {it.name} at {index}"
        if it.kind in (it.POSITIONAL_OR_KEYWORD, it.KEYWORD_ONLY):
            default = "" if it.default is it.empty else repr(it.default)
            yield f"{name} takes {it.name}={default}"


def command_facts():
    setup = configparser.ConfigParser()
    setup.read(ROOT / "setup.cfg")
    for line in setup["options.entry_points"]["console_scripts"].strip().splitlines():
        script, target = line.split(" = ")
        module, function = target.split(":")
        if callable(getattr(import_module(module), function, None)):
            yield f"script {script}"
    for command in cli.COMMANDS:
        actions = _parser_of(command)._actions
        required = [it.option_strings[0] for it in actions if it.option_strings and it.required]
        yield f"{command} requires ({', '.join(required)})"
        positionals = [it for it in actions if not it.option_strings]
        yield f"{command} requires {sum(it.nargs in (None, '+') for it in positionals)} arguments"
        for action in actions:
            for name in action.option_strings or [f"argument {positionals.index(action) + 1}"]:
                yield from _argument_facts(f"{command} {name}", action)


def _parser_of(command):
    with patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse:
        parse.side_effect = StopIteration
        try:
            cli._run([command])
        except StopIteration:
            return parse.call_args.args[0]


def _argument_facts(name, action):
    counts = {None: [1], "?": [0, 1], "+": [1, "many"], "*": [0, 1, "many"]}
    yield from (f"{name} takes {count}" for count in counts.get(action.nargs, [action.nargs]))
    yield from (f"{name} accepts {choice}" for choice in action.choices or ())
    if action.default not in (None, False, argparse.SUPPRESS):
        yield f"{name} defaults to {action.default}"


def launch_facts():
    """Read from the launch file's table of arguments, since pip's ROS has no `launch` to run it."""
    tree = ast.parse((ROOT / "launch/bringup.launch.py").read_text())
    names = {}
    for node in ast.walk(tree):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("mouse_arm"):
            exec(ast.unparse(node), names)
        if isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) in ("SWITCH", "arguments"):
            exec(ast.unparse(node), names)
    for name, default, _, choices in names["arguments"]:
        yield f"{name} defaults to '{default}'"
        yield from (f"{name} accepts {choice}" for choice in choices or ["any text"])


def interface_facts():
    """The fields and constants of the generated classes, which are what a user's node imports."""
    parts = {"msg": [""], "srv": ["Request", "Response"], "action": ["Goal", "Result", "Feedback"]}
    for kind, part_names in parts.items():
        module = import_module(f"mouse_arm_interfaces.{kind}")
        for file in sorted((ROOT / "interfaces" / kind).iterdir()):
            interface = getattr(module, file.stem)
            for part in part_names:
                message = getattr(interface, part) if part else interface
                name = f"{kind}/{file.stem} {part}".strip()
                for field, field_type in message.get_fields_and_field_types().items():
                    default = getattr(message(), field)
                    value = f" = {default!r}" if isinstance(default, int | float | str) else ""
                    yield f"{name}: {field_type} {field}{value}"
                for constant in filter(str.isupper, vars(type(message))):
                    if not constant.startswith("_"):
                        yield f"{name}: {constant} = {getattr(message, constant)}"


def start_nodes(graph, folder):
    """Start every executable, with each kind of rig in a namespace of its own."""
    recording = str(RELEASED.parent / "recording/format_1.mcap")
    graph.start("cylindrical", None, "arm", panel=True, port=0, record=str(folder / "run.mcap"))
    graph.start("ball", None, "ball")
    graph.start("planar", ["ball_fusion"], "floor")
    graph.start("gantry", ["player"], "replay", play=recording)


def graph_facts(node):
    """The nodes that have been discovered so far, with their topics, services and actions."""
    from rclpy.action import get_action_server_names_and_types_by_node

    queries = {
        "publishes": node.get_publisher_names_and_types_by_node,
        "subscribes to": node.get_subscriber_names_and_types_by_node,
        "serves": node.get_service_names_and_types_by_node,
        "serves the action": partial(get_action_server_names_and_types_by_node, node),
    }
    for name, namespace in node.get_node_names_and_namespaces():
        yield f"{namespace}/{name} runs"
        for verb, query in queries.items():
            for endpoint, types in query(name, namespace):
                yield f"{namespace}/{name} {verb} {endpoint}: {' '.join(types)}"
    for topic in ("/arm/joint_states", "/arm/outputs"):
        for qos in (it.qos_profile for it in node.get_publishers_info_by_topic(topic)):
            yield f"{topic} is {qos.reliability.name} and {qos.durability.name}"


def parameter_facts(graph, node_name):
    from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters
    from rclpy.parameter import parameter_value_to_python

    def call(service, name, **fields):
        return graph.call(service, f"{node_name}/{name}", service.Request(**fields))

    names = call(ListParameters, "list_parameters").result.names
    values = call(GetParameters, "get_parameters", names=names).values
    for it, value in zip(
        call(DescribeParameters, "describe_parameters", names=names).descriptors,
        map(parameter_value_to_python, values),
        strict=True,
    ):
        is_path = it.name in ("rig", "record", "play", "tasks")
        yield f"{node_name} has {it.name}" + ("" if is_path else f" = {value!r}")
        for limits in (*it.integer_range, *it.floating_point_range):
            yield f"{node_name} has {it.name} from {limits.from_value} to {limits.to_value}"


def file_facts():
    """What the frozen rigs and tasks mean: geometry, pins, scales, speeds and joint targets."""
    for path in sorted((RELEASED / "rigs").iterdir()):
        rig = mouse_arm.load_rig(path)
        if arm := rig.arm:
            q = [0.3 * low + 0.7 * high for low, high in (joint.limits for joint in arm.joints)]
            yield f"{path.name} tool pose: {_rounded(arm.fk(q)[:3].ravel())}"
            for joint in arm.joints:
                yield f"{path.name} {joint.name} limits: {_rounded(joint.limits)}"
            for axis in rig.require_drivetrain().axes:
                values = [1 / axis.sensor.scale, axis.motor.speed]
                yield f"{path.name} {axis.name} counts a unit, speed: {_rounded(values)}"
        else:
            report = _json_of("describe", path)
            yield f"{path.name} sensors: {' '.join(report['sensors'])}"
            yield f"{path.name} counts a unit: {_rounded(1 / it for it in report['resolution'])}"
        if "\nwiring:" in path.read_text():
            for device in _json_of("wiring", path)["devices"]:
                name = f"{path.name} {device['type']} at {device['path']}"
                for pin in device["pins"]:
                    yield f"{name}: {pin['pin']} {pin['direction']} {pin['part']}, {pin['signal']}"
    for task, rig_name in TASKS.items():
        rig = mouse_arm.load_rig(RELEASED / f"rigs/{rig_name}.yaml")
        steps = load_task(RELEASED / f"tasks/{task}.yaml", rig.arm)
        plan = plan_task(steps, rig.require_drivetrain(), local_solver(rig.arm))
        for number, planned in enumerate(plan, 1):
            target = _rounded(planned.target.values())
            yield f"{task}.yaml step {number} '{planned.step.label}': {target}"


def _json_of(*words):
    with redirect_stdout(io.StringIO()) as output:
        assert cli._run([*map(str, words), "--json"]) == 0
    return json.loads(output.getvalue())


def _rounded(values):
    return " ".join(f"{round(value, 4) + 0.0:g}" for value in values)
