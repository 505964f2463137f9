"""`record`: write a rig's counts to a recording or a count log, without ROS."""

import argparse
import math
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from mouse_arm import interrupts
from mouse_arm.cli.options import arguments
from mouse_arm.cli.text.output import progress
from mouse_arm.errors import InputError
from mouse_arm.files import check_ending, check_new, writing
from mouse_arm.hardware.device import Device
from mouse_arm.messages.counts import Counts
from mouse_arm.recording.csv.writer import LogWriter
from mouse_arm.recording.mcap.open import check_new_recording, create_recording, is_recording
from mouse_arm.rig.load import Rig, load_rig
from mouse_arm.ros.sources import check_hardware, open_source
from mouse_arm.units import TIME

PERIOD = 0.001  # s between looks at the device: the fastest mouse's

Sink = Callable[[Counts], None]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    add = parser.add_argument
    out = "a new file: a recording if it ends in .mcap, and else a CSV count log"
    add("--out", type=Path, required=True, metavar="FILE", help=out)
    add("--duration", type=arguments.quantity(TIME), default=math.inf, help="default: until Ctrl-C")
    arguments.add_hardware(parser)
    arguments.add_seed(parser)


def run(args: argparse.Namespace) -> int:
    rig = load_rig(args.rig)
    if args.duration <= 0:
        raise InputError(f"--duration must be more than 0, not {args.duration:g} s.")
    check_new(args.out)
    if is_recording(args.out):
        check_new_recording(args.out)
    elif rig.arm:
        raise InputError(f"{args.out}: a count log is of a ball or a plane. Name an .mcap file.")
    else:
        check_ending(args.out, "CSV", otherwise="For a recording, let it end in .mcap.")
    source = check_hardware(rig, args.hardware)
    with interrupts.deferred(), closing(open_source(rig, args.hardware, args.seed)) as device:
        with _open_sink(args.out, rig, source, device) as (sink, first):
            progress.print(f"Recording {rig.name} on {source}. Ctrl-C ends it.")
            last, problem = _follow(device, first, sink, args.duration)
        progress.print(f"Wrote {last.time - first.time:.2f} s to {args.out}")
    if problem:
        progress.print(f"{problem} The file ends there.")
    losses = zip(first.names, first.lost, last.lost, strict=True)
    if lossy := [name for name, before, after in losses if before != after]:
        progress.print(f"Counts were lost on {', '.join(lossy)}. Record it again, slower.")
    return 1 if problem or lossy else 0


@contextmanager
def _open_sink(path: Path, rig: Rig, source: str, device: Device) -> Iterator[tuple[Sink, Counts]]:
    """With the first counts, which it has taken once it was ready: opening takes a while."""
    if not is_recording(path):
        with writing(path) as file:
            first = device.counts()
            yield LogWriter(file, rig.require_placement(), first).add, first
        return
    with closing(create_recording(path, rig, source)) as recording:
        first, began = device.counts(), time.time_ns()

        def add(counts: Counts) -> None:
            recording.add_counts(counts, began + round((counts.time - first.time) * 1e9))

        add(first)
        yield add, first


def _follow(device: Device, first: Counts, sink: Sink, duration: float) -> tuple[Counts, str]:
    """Returns the last counts, and why the device could not be followed to the end, or nothing."""
    last = first
    with suppress(interrupts.Interrupted):
        while last.time - first.time < duration:
            time.sleep(PERIOD)
            interrupts.check()
            counts = device.counts()
            if device.problem or counts.epoch != first.epoch:
                return last, device.problem or "The device restarted."
            if counts.time > last.time:
                sink(last := counts)
    return last, ""
