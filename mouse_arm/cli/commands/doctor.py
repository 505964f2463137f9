"""`doctor`: check a rig's devices and the ROS set-up. It moves nothing."""

import argparse
from collections.abc import Iterator
from dataclasses import asdict
from itertools import chain

from rich.text import Text

from mouse_arm import interrupts
from mouse_arm.cli.options import arguments
from mouse_arm.cli.text.output import print_json, results
from mouse_arm.cli.workflows.doctor_ros import check_ros
from mouse_arm.hardware.doctor import check_device
from mouse_arm.hardware.entry import Finding
from mouse_arm.rig.load import Rig, load_rig

_STYLES = {"ok": "green", "warning": "yellow", "failed": "bold red"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    arguments.add_json(parser)


def run(args: argparse.Namespace) -> int:
    rig = load_rig(args.rig)
    findings = []
    for finding in chain(_check_devices(rig), check_ros()):
        findings.append(finding)
        if not args.json:
            status = (f"{finding.status:<9}", _STYLES[finding.status])
            results.print(Text.assemble(status, f"{finding.subject}: {finding.message}"))
    failures = sum(finding.status == "failed" for finding in findings)
    if args.json:
        print_json({"ok": not failures, "checks": [asdict(finding) for finding in findings]})
    elif failures:
        results.print(f"\n{failures} of {len(findings)} checks failed. Nothing was moved.")
    else:
        results.print(f"\n{rig.name} is ready for --hardware real. Nothing was moved.")
    return 1 if failures else 0


def _check_devices(rig: Rig) -> Iterator[Finding]:
    if not rig.drivetrain:
        message = f'{rig.path} has no "wiring" section, so it runs only on the simulator. Add one.'
        yield Finding("rig", "failed", message)
        return
    yield Finding("rig", "ok", f"{rig.path} is valid.")
    for pinout in rig.drivetrain.pinouts():
        with interrupts.deferred():
            findings = check_device(pinout)
        yield from findings
