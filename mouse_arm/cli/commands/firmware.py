"""`firmware`: build the Arduino firmware for a rig, and say how to upload it."""

import argparse
import shlex
import shutil
from pathlib import Path

from mouse_arm.cli.options import arguments
from mouse_arm.cli.text.output import print_json, results
from mouse_arm.errors import InputError
from mouse_arm.files import writing
from mouse_arm.hardware.arduino.capacity import check_fits
from mouse_arm.hardware.arduino.entry import Arduino
from mouse_arm.hardware.arduino.toolchain import FLASH, RAM, Firmware, build_firmware
from mouse_arm.rig.load import Rig, load_rig

_AVRDUDE = ("avrdude", "-p", "atmega328p", "-c", "arduino", "-b", "115200", "-D")  # as the IDE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    parser.add_argument(
        "--out", required=True, type=Path, metavar="DIR", help="the folder for the .hex file"
    )
    arguments.add_json(parser)


def run(args: argparse.Namespace) -> int:
    boards = _boards(load_rig(args.rig))
    builds = {baud: build_firmware(baud) for baud in {board.baud for board in boards}}
    try:
        args.out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{args.out}: cannot be made a folder: {error.strerror}.") from None
    paths = {baud: args.out / f"mouse_arm_{baud}.hex" for baud in builds}
    for baud, path in paths.items():
        with writing(path) as file:
            file.write(builds[baud].hex)

    if args.json:
        described = [_describe(it, builds[it.baud], paths[it.baud]) for it in boards]
        print_json({"ok": True, "boards": described})
        return 0
    for board in boards:
        _tell(board, builds[board.baud], paths[board.baud])
    if not shutil.which("avrdude"):
        results.print("avrdude is not installed: sudo apt install avrdude")
    return 0


def _boards(rig: Rig) -> list[Arduino]:
    boards = []
    for pinout in rig.drivetrain.pinouts() if rig.drivetrain else []:
        if isinstance(pinout.device, Arduino):
            check_fits(pinout, pinout.device)
            boards.append(pinout.device)
    if not boards:
        raise InputError(
            f'{rig.path}: has no Arduino. Add one to the "devices" of its "wiring", as the '
            'bundled rig "gantry" has.'
        )
    return boards


def _upload_command(board: Arduino, path: Path) -> str:
    port, memory = str(board.path), f"flash:w:{path}:i"
    return shlex.join([*_AVRDUDE, "-P", port, "-U", memory])


def _describe(board: Arduino, firmware: Firmware, path: Path) -> dict[str, object]:
    return {
        "name": board.name,
        "hex": str(path),
        "baud": board.baud,
        "flash": firmware.flash,
        "ram": firmware.ram,
        "upload": _upload_command(board, path),
    }


def _tell(board: Arduino, firmware: Firmware, path: Path) -> None:
    results.print(
        f"Wrote {path}, for {board.baud} baud: {firmware.flash:,} of {FLASH:,} bytes of flash, "
        f"{firmware.ram:,} of {RAM:,} of RAM."
    )
    results.print(f'Switch the motors\' power off, and upload it to "{board.name}":\n')
    results.print(f"  {_upload_command(board, path)}\n")
    results.print("A Nano with the old bootloader needs -b 57600.")
