"""The stack of plots, one for each joint, that the pictures of a run and a recording share."""

import re
from collections.abc import Sequence
from itertools import pairwise

from matplotlib.axes import Axes

SENSED = "#1f6bbf"
DRIVEN_KEY = "driven forward (green) or in reverse (red)"

_DRIVEN = {1: "#cfe8d0", -1: "#f7d6d2"}
_LABEL_LINE = re.compile(r".{1,16}$|.{1,15}_|.{16}")  # breaks after an underscore, if it can


def label_plot(plot: Axes, name: str, unit: str = "") -> None:
    """Label a plot in horizontal, wrapped text, since a name may be longer than it is high."""
    lines = _LABEL_LINE.findall(name) + ([f"({unit})"] if unit else [])
    plot.set_ylabel("\n".join(lines), rotation=0, ha="right", va="center")


def shade_drives(plot: Axes, changes: Sequence[tuple[float, int]]) -> None:
    """Shade where a motor is driven. Each change is a time and a direction: 1, 0 or -1."""
    limits = plot.get_ylim()
    for direction, colour in _DRIVEN.items():
        spans = [
            (start, end - start) for (start, it), (end, _) in pairwise(changes) if it == direction
        ]
        across = plot.get_xaxis_transform()
        plot.broken_barh(spans, (0, 1), transform=across, color=colour, linewidth=0.3)
    plot.set_ylim(limits)
