"""`demo ball` and `demo planar`: calibrate a simulated rig, and then track it."""

import argparse
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from mouse_arm.calibration.surface.procedure import calibrate
from mouse_arm.cli.plots.surface import draw_paths
from mouse_arm.cli.text.output import number_table, print_json, progress, results, save_picture
from mouse_arm.cli.text.progress_bar import progress_bar
from mouse_arm.cli.text.surface import error_json, error_words, pose_json
from mouse_arm.rig.editing.write_surface import rig_text
from mouse_arm.rig.load import Rig, load_rig
from mouse_arm.robot.api import Robot
from mouse_arm.robot.local.surface import SimulatedSurfaceLink
from mouse_arm.robot.motion import Motion, SurfaceLink
from mouse_arm.sim.surface.device import SimulatedSurface
from mouse_arm.sim.surface.loops import calibration_logs
from mouse_arm.surface.placement import Array, SensorPlacement
from mouse_arm.surface.poses import pose_group
from mouse_arm.surface.samples import Samples
from mouse_arm.surface.tracker import all_poses


def demo(rig: Rig, args: argparse.Namespace) -> int:
    drawn = rig.require_placement()
    surface = SimulatedSurface(rig, args.seed)
    progress.print(f"{rig.name} on simulated hardware, built about 1° and 1.5 % off its drawing")
    progress.print("Calibrating it from six simulated loops by hand")
    logs = calibration_logs(surface.true_placement, np.random.default_rng([args.seed, 1]))
    times, poses = _track(rig, calibrate(drawn, logs).placement, args, surface.lap_time)

    group = pose_group(drawn)
    true_poses = surface.true_poses(times)
    truth = group.between(true_poses[0], true_poses)
    paths = {
        "calibrated": group.between(poses[0], poses),
        "as drawn": all_poses(drawn, _counts_at(surface, times)),
    }
    errors = {name: _errors(drawn, truth, poses) for name, poses in paths.items()}
    named = {
        f"{name}: ends {error_words(errors[name]['end'])} off": poses
        for name, poses in paths.items()
    }
    save_picture(draw_paths(f"{rig.name} on simulated hardware", drawn, named, truth), args.plot)
    if args.json:
        end = pose_json(drawn, paths["calibrated"][-1])
        both = {"calibrated": errors["calibrated"], "as_drawn": errors["as drawn"]}
        print_json({"ok": True, "message": "", "hardware": "sim", **end, "errors": both})
    else:
        table = number_table("geometry", ["at the end", "largest on the way"], edge=True)
        for name, error in errors.items():
            table.add_row(name, error_words(error["end"]), error_words(error["largest"]))
        results.print(table)
        results.print(
            f"Errors against the simulator's truth, over {surface.lap_time:.0f} s.\n"
            '"calibrated" was tracked live; "as drawn" is the same counts, uncalibrated.'
        )
    return 0


def _track(
    rig: Rig, calibrated: SensorPlacement, args: argparse.Namespace, seconds: float
) -> tuple[Array, Array]:
    """The times and the poses of one lap."""
    with progress_bar("Tracking") as advance, _open_link(rig, calibrated, args) as link:
        motions: list[Motion] = []
        for motion in Robot(rig, link).stream():
            motions.append(motion)
            advance(share := (motion.time - motions[0].time) / seconds)
            if share >= 1:
                break
    poses = pose_group(calibrated).from_matrices(np.array([it.pose for it in motions]))
    return np.array([it.time for it in motions]), poses


@contextmanager
def _open_link(
    rig: Rig, calibrated: SensorPlacement, args: argparse.Namespace
) -> Iterator[SurfaceLink]:
    """The sensors are simulated from the rig as drawn, and fused with the calibrated placement."""
    if args.direct:
        yield SimulatedSurfaceLink(calibrated, SimulatedSurface(rig, args.seed))
        return
    from mouse_arm.robot.remote.own_nodes import link_to_own_surface_nodes

    progress.print("Starting sensor_driver and ball_fusion")
    with TemporaryDirectory() as folder:
        file = Path(folder) / rig.path.name
        file.write_text(rig_text(calibrated, "The demo's calibration."), encoding="utf-8")
        with link_to_own_surface_nodes(rig, load_rig(file), args.seed, args.record) as link:
            yield link


def _counts_at(surface: SimulatedSurface, times: Array) -> Samples:
    """The counts that were tracked, which the same seed gives again."""
    totals = []
    for time in times:
        surface.advance(time)
        totals.append(surface.counts().totals)
    return Samples.in_step(times, np.array(totals, float))


def _errors(placement: SensorPlacement, truth: Array, poses: Array) -> dict[str, dict[str, float]]:
    group = pose_group(placement)
    errors = [error_json(placement, offset) for offset in group.offset(group.between(truth, poses))]
    largest = {kind: max(error[kind] for error in errors) for kind in errors[0]}
    return {"end": errors[-1], "largest": largest}
