"""A live plot of the last 30 seconds of some quantities."""

import time
from collections import deque
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import viser

_SPAN = 30.0  # s
_REDRAW = 0.5  # s
_LOOK = {"font": "11px sans-serif", "ticks": {"size": 4}, "gap": 2}
_COLOURS = ["#e03131", "#2f9e44", "#1864ab", "#f2851a", "#7048e8", "#0c8599", "#495057"]


class LivePlot:
    def __init__(self, gui: viser.GuiApi, units: Mapping[str, str]) -> None:
        """`units` maps each curve to its unit. The first unit's axis is left, the next right."""
        self._rows: deque[list[float]] = deque()
        self._drawn_at = 0.0
        series: list[Any] = [
            {"label": name, "stroke": _COLOURS[index % len(_COLOURS)], "scale": unit, "width": 2}
            for index, (name, unit) in enumerate(units.items())
        ]
        axes: list[Any] = [
            {"scale": unit, "label": unit, "labelSize": 14, "size": 34, "side": side}
            | _LOOK
            | {"grid": {"show": side == 3}}
            for unit, side in zip(dict.fromkeys(units.values()), (3, 1), strict=False)
        ]
        seconds: Any = {"size": 24, **_LOOK}
        self._plot = gui.add_uplot(
            (np.array([-1.0, 0.0]), *np.zeros((len(units), 2))),
            ({"label": "s"}, *series),
            scales={"x": {"time": False}},
            axes=(seconds, *axes),
            padding=(10, 6, 0, 2),
            legend={"live": False},
            height=140,
        )

    def add(self, values: Sequence[float]) -> None:
        now = time.monotonic()
        self._rows.append([now, *values])
        while self._rows[0][0] < now - _SPAN:
            self._rows.popleft()
        if now - max(self._drawn_at, self._rows[0][0]) > _REDRAW:
            times, *curves = np.array(self._rows).T
            self._plot.data = (times - now, *map(np.ascontiguousarray, curves))
            self._drawn_at = now
