"""`demo --panel`: a bundled rig on the simulator, in a browser, until Ctrl-C."""

import argparse
import time
from collections.abc import Mapping
from contextlib import suppress

from mouse_arm import interrupts
from mouse_arm.cli.text.output import progress
from mouse_arm.errors import InputError
from mouse_arm.rig.load import Rig
from mouse_arm.ros.build_interfaces import enter_ros_environment
from mouse_arm.ros.sources import source_words
from mouse_arm.ros.startup.domain import private_domain
from mouse_arm.ros.startup.processes import running_nodes


def demo(rig: Rig, args: argparse.Namespace, panel: Mapping[str, str | int | bool]) -> int:
    for option in ("direct", "json", "plot"):
        if getattr(args, option):
            raise InputError(f"--{option} does not go with --panel. Leave one out.")
    enter_ros_environment()
    interrupts.exit_quietly(0)  # Ctrl-C is how it is meant to end
    parameters = {**panel, "demo": True, "seed": args.seed, "record": args.record}
    parameters["physics"] = args.physics
    with (
        suppress(interrupts.Interrupted),
        private_domain() as domain,
        running_nodes(rig, parameters) as nodes,
    ):
        source = source_words(rig, "sim", args.physics)
        progress.print(f"{rig.name} on {source}, in ROS domain {domain}. Ctrl-C ends it.")
        if rig.arm:
            progress.print("It pours a drink as soon as you open the panel.")
        while True:
            nodes.check()
            time.sleep(0.1)
    return 0
