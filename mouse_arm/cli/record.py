"""`record`: write the counts of a ball or a floor robot to a log, without ROS."""

import argparse
import math
import time
from contextlib import closing, suppress
from pathlib import Path

from mouse_arm import interrupts
from mouse_arm.cli import arguments
from mouse_arm.cli.output import progress
from mouse_arm.devices.device import Device
from mouse_arm.errors import InputError
from mouse_arm.files import check_writable, writing
from mouse_arm.nodes.sources import check_hardware, open_source
from mouse_arm.rig.log_writer import LogWriter
from mouse_arm.rig.reader import load_rig
from mouse_arm.units import TIME

PERIOD = 0.001  # s between looks at the device: the fastest mouse's


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    parser.add_argument("--out", type=Path, required=True, metavar="LOG", help="a new file")
    parser.add_argument(
        "--duration", type=arguments.quantity(TIME), default=math.inf, help="default: until Ctrl-C"
    )
    arguments.add_hardware(parser)
    arguments.add_seed(parser)


def run(args: argparse.Namespace) -> int:
    rig = load_rig(args.rig)
    layout = rig.require_layout()
    if args.duration <= 0:
        raise InputError(f"--duration must be more than 0, not {args.duration:g} s.")
    check_writable(args.out)
    if args.out.exists():
        raise InputError(f"{args.out}: exists, and would be lost. Name another file, or remove it.")
    source = check_hardware(rig, args.hardware)
    with closing(open_source(rig, args.hardware, args.seed)) as device, writing(args.out) as file:
        first = device.counts()
        log = LogWriter(file, layout, first)
        progress.print(f"Recording {rig.name} on {source}. Ctrl-C ends it.")
        problem = _follow(device, first.epoch, log, args.duration)
    progress.print(f"Wrote {log.seconds:.2f} s to {args.out}")
    if problem:
        progress.print(f"{problem} The log ends there.")
    if log.lossy_axes:
        progress.print(f"Counts were lost on {', '.join(log.lossy_axes)}. Record it again, slower.")
    return 1 if problem or log.lossy_axes else 0


def _follow(device: Device, epoch: int, log: LogWriter, duration: float) -> str:
    """Returns why the device's counts could not be followed to the end, or nothing."""
    with suppress(interrupts.Interrupted):
        while log.seconds < duration:
            time.sleep(PERIOD)
            interrupts.check()
            counts = device.counts()
            if device.problem or counts.epoch != epoch:
                return device.problem or "The device restarted."
            log.add(counts)
    return ""
