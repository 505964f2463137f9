"""Pictures of a sensor placement, and of the path of a ball or a floor robot."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from mouse_arm.surface.placement import Array, Ball, Plane, SensorPlacement
from mouse_arm.surface.poses import ROTATIONS

_AXIS_COLOURS = {"x": "tab:red", "y": "tab:green", "z": "tab:blue"}
_PATH_COLOURS = ("tab:blue", "tab:orange")
_LAST_KEYS = ("true", "start", "end")


def draw_paths(
    title: str, placement: SensorPlacement, paths: Mapping[str, Array], truth: Array | None = None
) -> Figure:
    """Draw named pose sequences: each on its own sphere, or together on the floor."""
    if isinstance(placement, Ball):
        figure = Figure(figsize=(6 * len(paths), 6.4), layout="constrained")
        for place, (name, poses) in enumerate(paths.items(), start=1):
            axes = figure.add_subplot(1, len(paths), place, projection="3d")
            _draw_unit_vectors(axes, poses, truth)
            axes.set_title(name)
    else:
        figure = Figure(figsize=(7.5, 6.4), layout="constrained")
        _draw_floor_paths(figure.add_subplot(), paths, truth)
    _add_legend(figure)
    figure.suptitle(title)
    return figure


def draw_placement(title: str, placement: SensorPlacement) -> Figure:
    """Draw each sensor, with the directions in which its counts rise."""
    figure = Figure(figsize=(6.4, 6.4), layout="constrained")
    if isinstance(placement, Ball):
        _draw_ball_sensors(figure.add_subplot(projection="3d"), placement)
    else:
        _draw_plane_sensors(figure.add_subplot(), placement)
    _add_legend(figure)
    figure.suptitle(title)
    return figure


def _add_legend(figure: Figure) -> None:
    """Add a legend with each key once, and the traces in its left column."""
    handles, labels = figure.axes[0].get_legend_handles_labels()
    keys = dict(zip(labels, handles, strict=True))
    order = [it for it in keys if it not in _LAST_KEYS] + [it for it in _LAST_KEYS if it in keys]
    handles, columns = [keys[label] for label in order], 2 if len(keys) > 3 else 3
    figure.legend(handles, order, loc="lower center", ncol=columns, frameon=False)
    # A blank label keeps the legend's room. Matplotlib does that by itself only from 3.7 on.
    figure.supxlabel(" \n" * math.ceil(len(keys) / columns), size=12)


def _draw_sphere(axes: Any) -> None:
    around, down = np.meshgrid(np.linspace(0, math.tau, 73), np.linspace(0, math.pi, 37))
    surface = np.cos(around) * np.sin(down), np.sin(around) * np.sin(down), np.cos(down)
    axes.computed_zorder = False  # or the grid is drawn over the traces
    axes.plot_wireframe(*surface, rstride=6, cstride=6, color="0.87", linewidth=0.6)
    for name, direction in zip("xyz", np.eye(3), strict=True):
        axes.plot(*np.outer(direction, [0, 1.25]), color="0.45", linewidth=0.8)
        axes.text(*1.35 * direction, name, color="0.3", ha="center", va="center")
    axes.set(xlim=(-1, 1), ylim=(-1, 1), zlim=(-1, 1))
    axes.set_box_aspect((1, 1, 1), zoom=1.28)
    axes.set_proj_type("ortho")
    axes.view_init(elev=25, azim=35)
    axes.set_axis_off()


def _draw_unit_vectors(axes: Any, poses: Array, truth: Array | None) -> None:
    _draw_sphere(axes)
    for index, (name, colour) in enumerate(_AXIS_COLOURS.items()):
        if truth is not None:
            true_tips = ROTATIONS.to_start(truth)[:, index]
            axes.plot(*true_tips.T, ":", color="0.2", linewidth=0.8, label="true")
        tips = ROTATIONS.to_start(poses)[:, index]
        axes.plot(*tips.T, color=colour, linewidth=1.1, label=f"the ball's {name} axis")
        _mark_ends(axes, tips)


def _draw_floor_paths(axes: Any, paths: Mapping[str, Array], truth: Array | None) -> None:
    for (name, poses), colour in zip(paths.items(), _PATH_COLOURS, strict=False):
        axes.plot(*poses[:, :2].T, color=colour, label=name)
        _mark_ends(axes, poses[:, :2])
    if truth is not None:
        axes.plot(*truth[:, :2].T, ":", color="0.1", label="true")
    axes.set(xlabel="x, m", ylabel="y, m")
    axes.set_aspect("equal", adjustable="datalim")
    axes.grid(color="0.9")


def _mark_ends(axes: Any, points: Array) -> None:
    axes.plot(*points[:1].T, "o", color="black", fillstyle="none", markersize=10, label="start")
    axes.plot(*points[-1:].T, "o", color="black", markersize=4, label="end")


def _draw_ball_sensors(axes: Any, ball: Ball) -> None:
    _draw_sphere(axes)
    for sensor in ball.sensors:
        place = sensor.frame[2]
        axes.plot(*np.outer(place, [0, 1]), ":", color="0.45", linewidth=0.8)
        axes.plot(*place[:, None], "o", color="black")
        axes.text(*place - 0.09 * sensor.axes.sum(axis=0), sensor.name, ha="center", va="center")
        for name, direction in zip("xy", sensor.axes, strict=True):
            axes.quiver(*place, *0.3 * direction, **_count_axis_style(name))


def _draw_plane_sensors(axes: Any, plane: Plane) -> None:
    length = 300 * plane.radius
    for sensor, place in zip(plane.sensors, 1000 * plane.places, strict=True):
        for name, direction in zip("xy", sensor.axes, strict=True):
            axes.arrow(*place, *length * direction, width=length / 30, **_count_axis_style(name))
        axes.plot(*place, "o", color="black")
        label_at = place - length / 4 * sensor.axes.sum(axis=0)
        axes.text(*label_at, sensor.name, ha="center", va="center")
    axes.plot(0, 0, "+", color="black", markersize=14, label="base_link")
    axes.set(xlabel="x, mm", ylabel="y, mm")
    axes.margins(0.12)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set_axisbelow(True)
    axes.grid(color="0.9")


def _count_axis_style(name: str) -> dict[str, str]:
    return {"color": _AXIS_COLOURS[name], "label": f"{name} counts rise"}
