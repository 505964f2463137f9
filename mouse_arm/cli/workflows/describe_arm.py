"""`describe` for an arm: its class, reach, stroke and resolution at the tool."""

import argparse

from mouse_arm.cli.text.output import number_table, print_json, results, save_picture
from mouse_arm.kinematics.workspace import Extent, Resolution, Workspace
from mouse_arm.rig.load import Rig
from mouse_arm.units import LENGTH


def describe(rig: Rig, args: argparse.Namespace) -> int:
    arm = rig.require_arm()
    workspace = Workspace(arm.chain)
    counts = [abs(axis.sensor.scale) for axis in rig.require_drivetrain().axes]
    extents, resolution = workspace.extents(), workspace.resolution(counts)
    if args.plot:
        from mouse_arm.cli.plots.workspace import draw_workspace

        save_picture(draw_workspace(rig.name, arm, workspace), args.plot)
    if args.json:
        print_json(_as_json(rig, extents, resolution))
    else:
        method = "in closed form" if arm.has_closed_form else "numerically"
        results.print(f"{rig.name}: class {arm.family} ({_kinds(rig)}), solved {method}.\n")
        _print_extents(extents)
        _print_resolution(rig, counts, resolution)
    return 0


def _kinds(rig: Rig) -> str:
    return "".join("R" if joint.revolute else "P" for joint in rig.require_arm().joints)


def _as_json(rig: Rig, extents: dict[str, Extent], resolution: Resolution) -> dict[str, object]:
    arm = rig.require_arm()
    directions = {"horizontal": extents["radius"], "vertical": extents["z"]}
    return {
        "ok": True,
        "class": arm.family,
        "kinds": _kinds(rig),
        "joints": arm.names,
        "closed_form": arm.has_closed_form,
        "reach": {name: extent.most for name, extent in directions.items()},
        "stroke": {name: extent.stroke for name, extent in directions.items()},
        "extents": extents,
        "resolution": {
            "joints": dict(zip(arm.names, resolution.by_joint, strict=True)),
            "together": resolution.together,
            "assumed": rig.drivetrain is None,
        },
    }


def _print_extents(extents: dict[str, Extent]) -> None:
    table = number_table("tool position", ["from", "reach", "stroke"])
    labels = {"radius": "horizontal, from the z axis", "z": "vertical, z", "x": "x", "y": "y"}
    for name, label in labels.items():
        extent = extents[name]
        table.add_row(label, *map(LENGTH.show, (*extent, extent.stroke)))
    results.print(table)
    results.print()


def _print_resolution(rig: Rig, counts: list[float], resolution: Resolution) -> None:
    table = number_table("joint", ["from", "to", "one count", "at the tool, at most"])
    joints = rig.require_arm().joints
    for joint, count, step in zip(joints, counts, resolution.by_joint, strict=True):
        limits = map(joint.dimension.show, joint.limits)
        table.add_row(joint.name, *limits, joint.dimension.show(count, 4), LENGTH.show(step, 3))
    results.print(table)
    results.print(
        f"\nResolution at the tool: {LENGTH.show(resolution.together, 3)} at worst, "
        "with every joint one count off."
    )
    if rig.drivetrain is None:
        results.print('The rig has no "wiring" section, so the size of a count is assumed.')
