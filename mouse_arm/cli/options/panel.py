"""`--panel` and the options that go with it."""

import argparse
from pathlib import Path

from mouse_arm.errors import InputError
from mouse_arm.panel.access import Access
from mouse_arm.panel.options import DEFAULT_PORT, LOOPBACK, PanelOptions


def add_panel(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("browser panel").add_argument
    add("--panel", action="store_true", help="see and drive the rig in a browser")
    add("--port", type=int, metavar="N", help=f"0 for any that is free; default: {DEFAULT_PORT}")
    listen = f"0.0.0.0 serves the network, behind a token; default: {LOOPBACK}"
    add("--listen", metavar="ADDRESS", help=listen)
    add("--tasks", type=Path, metavar="FOLDER", help="of taught tasks; default: the current one")


def panel_parameters(args: argparse.Namespace) -> dict[str, str | int | bool]:
    """The panel's ROS parameters from the checked options; empty without `--panel`."""
    names = [name for name in ("port", "listen", "tasks") if getattr(args, name) is not None]
    if not args.panel:
        if names:
            raise InputError(f"--{names[0]} is for the panel. Add --panel.")
        return {}
    options = PanelOptions(**{name: getattr(args, name) for name in names})
    options.check()
    Access(options.listen)  # refuses a bad token before any node starts
    return {"panel": True, **options.parameters()}
