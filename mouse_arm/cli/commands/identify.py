"""`identify`: find which sensor is which, while the user moves each by hand."""

import argparse
import json
import time
from collections.abc import Callable, Collection, Mapping
from contextlib import ExitStack, closing

from mouse_arm import interrupts
from mouse_arm.cli.options import arguments
from mouse_arm.cli.text.output import print_json, progress, results
from mouse_arm.errors import InputError, MouseArmError
from mouse_arm.files import writing
from mouse_arm.hardware.opening import open_device
from mouse_arm.hardware.pinout import Pinout
from mouse_arm.hardware.usb_mouse import identification
from mouse_arm.hardware.usb_mouse.driver import BY_PATH
from mouse_arm.hardware.usb_mouse.entry import UsbMouse
from mouse_arm.hardware.usb_mouse.identification import Positions
from mouse_arm.rig.editing.edit import RigText
from mouse_arm.rig.load import load_rig

PATIENCE = 60.0  # s for each sensor


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    add = parser.add_argument
    rig_file = arguments.new_file("YAML")
    add("--out", type=rig_file, metavar="FILE", help="write the rig, with its USB mice's paths")
    arguments.add_json(parser)


def run(args: argparse.Namespace) -> int:
    rig = load_rig(args.rig)
    pinouts = rig.drivetrain.pinouts() if rig.drivetrain else []
    mice = [it.device.name for it in pinouts if isinstance(it.device, UsbMouse)]
    others = [it for it in pinouts if not isinstance(it.device, UsbMouse)]
    wired = [it for it in others if it.inputs and not it.device.RECORDED]
    if not mice and not wired:
        raise InputError(f'{rig.path}: has no real sensors under "wiring". Name a rig that has.')
    if args.out and not mice:
        raise InputError(f"{rig.path}: has no USB mice, whose paths --out writes. Leave it out.")
    with interrupts.deferred():
        paths = _find_mice(mice) if mice else {}
        found = _find_wired(wired, by_sensor=rig.arm is None) if wired else {}
    if args.out:
        text = with_paths(RigText.read(rig.path), paths)
        with writing(args.out) as file:
            file.write(text.encode())
        progress.print(f"Wrote {args.out}")
    as_in_rig = all(name == place for name, place in found.items())
    if args.json:
        print_json({"ok": as_in_rig, "paths": paths, "wired_as": found})
    else:
        _print(paths, found, written=bool(args.out))
    return 0 if as_in_rig else 1


def with_paths(rig: RigText, paths: Mapping[str, str]) -> str:
    """The rig's text, with other paths for these devices."""
    for name, path in paths.items():
        rig = rig.with_value(["wiring", "devices", name], "path", json.dumps(path))
    return rig.text


def _find_mice(names: list[str]) -> dict[str, str]:
    paths = identification.plugged_mice()
    if len(paths) < len(names):
        raise MouseArmError(
            f"{BY_PATH}: has {len(paths)} of the {len(names)} mice that the rig needs. "
            "Plug each into the socket where it will stay."
        )
    found: dict[str, str] = {}
    with identification.watching_mice(paths) as read:
        for name in names:
            found[name] = _ask(f'the mouse "{name}"', read, found.values())
    return found


def _find_wired(pinouts: list[Pinout], by_sensor: bool) -> dict[str, str]:
    inputs = [name for pinout in pinouts for name in pinout.inputs]
    sensors = {name: name.rpartition("_")[0] if by_sensor else name for name in inputs}
    found: dict[str, str] = {}
    with ExitStack() as stack:
        devices = [stack.enter_context(closing(open_device(it))) for it in pinouts]

        def read() -> Positions:
            parts = (identification.sensor_positions(device, sensors) for device in devices)
            return {name: position for part in parts for name, position in part.items()}

        for name in dict.fromkeys(sensors.values()):
            found[name] = _ask(f'the surface under the sensor "{name}"', read, found.values())
    return found


def _ask(what: str, read: Callable[[], Positions], taken: Collection[str]) -> str:
    progress.print(f"Move {what} a few centimetres, and nothing else. Then let go.")
    deadline = time.monotonic() + PATIENCE
    while moved := identification.wait_for_move(read, deadline - time.monotonic()):
        if len(moved) > 1:
            progress.print("  Several moved. Again, and keep the others still.")
        elif moved[0] in taken:
            progress.print("  That one has been found already. Try another.")
        else:
            return moved[0]
    raise MouseArmError(
        f"No move of {what} was seen in {PATIENCE:.0f} s. Check its cable and its surface, "
        "and end any program that has grabbed it."
    )


def _print(paths: Mapping[str, str], found: Mapping[str, str], written: bool) -> None:
    if paths and not written:
        results.print('Put these under "devices" in the rig, or run this again with --out FILE:')
    for name, path in paths.items():
        results.print(f"    {name}: {{type: usb_mouse, path: {json.dumps(path)}}}")
    for name, place in found.items():
        results.print(
            f'"{name}" is wired as the rig says.'
            if name == place
            else f'"{name}" is on the pins that the rig gives "{place}". Give it those in the rig.'
        )
