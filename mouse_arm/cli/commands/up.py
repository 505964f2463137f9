"""`up`: start a rig's nodes and leave them running."""

import argparse
import os
import time
from contextlib import suppress

from mouse_arm.cli.options import arguments
from mouse_arm.cli.options.panel import add_panel, panel_parameters
from mouse_arm.cli.options.recording import add_play, add_record, rig_to_start
from mouse_arm.cli.text.output import progress
from mouse_arm.interrupts import Interrupted
from mouse_arm.ros.build_interfaces import enter_ros_environment
from mouse_arm.ros.sources import check_hardware
from mouse_arm.ros.startup.claims import claim_namespace
from mouse_arm.ros.startup.domain import loopback_settings, stays_on_this_machine
from mouse_arm.ros.startup.processes import running_nodes

# Ubuntu's setup.bash chooses the whole subnet, which we cannot tell from a user's own choice.
_OPEN_TO_THE_NETWORK = (
    "Your ROS settings may let other machines reach this rig. {}={} keeps it on this one."
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    arguments.add_rig(parser)
    add_panel(parser)
    arguments.add_hardware(parser)
    arguments.add_physics(parser)
    arguments.add_seed(parser)
    add_record(parser)
    add_play(parser)


def run(args: argparse.Namespace) -> int:
    rig = rig_to_start(args)
    source = check_hardware(rig, args.hardware, args.play, args.physics)
    panel = panel_parameters(args)
    with suppress(Interrupted):
        enter_ros_environment()
        for variable, value in loopback_settings().items():
            os.environ.setdefault(variable, value)
        parameters = {"hardware": args.hardware, "physics": args.physics, "seed": args.seed}
        parameters |= {"record": args.record, "play": args.play, **panel}
        with claim_namespace(""), running_nodes(rig, parameters, log_level="info") as nodes:
            domain = os.environ.get("ROS_DOMAIN_ID") or 0
            progress.print(f"{rig.name} on {source}, in ROS domain {domain}. Ctrl-C ends it.")
            if not stays_on_this_machine():
                progress.print(_OPEN_TO_THE_NETWORK.format(*loopback_settings().popitem()))
            while True:
                nodes.check()
                time.sleep(0.1)
    return 0
