"""The count-log options that `track` and `calibrate` share."""

import argparse


def add_log_kind(parser: argparse.ArgumentParser) -> None:
    """Add `--deltas` and `--totals`, which set `deltas` to True or False from None."""
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument(
        "--deltas", action="store_const", const=True, help="rows hold changes, not running totals"
    )
    kind.add_argument(
        "--totals",
        action="store_const",
        const=False,
        dest="deltas",
        help="rows hold running totals, even if they look like changes",
    )
