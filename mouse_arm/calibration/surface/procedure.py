"""Calibrates a surface rig: finds the mountings, fits the placement, and cross-validates."""

from dataclasses import dataclass, replace

import numpy as np

from mouse_arm.calibration.surface.coverage import missing_motions
from mouse_arm.calibration.surface.evidence import Evidence, Log, gather
from mouse_arm.calibration.surface.fit import Fit, closure, fit_geometry
from mouse_arm.calibration.surface.mounting import AS_GIVEN, Mountings, likely_mountings, remount
from mouse_arm.errors import MouseArmError
from mouse_arm.surface.fusion import Fusion
from mouse_arm.surface.placement import Array, SensorPlacement

ROUGH_TOLERANCE = 0.25  # for telling faults from the errors of a rig that is not yet calibrated
MOST_MOUNTINGS = 8
MOST_FOLDS = 6
WORST_CLOSURE = 8  # σ
WORST_CHANGE = 8  # σ of the prior


@dataclass(frozen=True)
class LoopCheck:
    """A loop's closure error before and after calibration, as offsets from its start."""

    name: str
    turns: float  # as the fit counts them
    before: Array  # with the given geometry
    after: Array | None  # with a fit to the other logs; None if it is the only loop


@dataclass(frozen=True)
class Calibration:
    placement: SensorPlacement
    remounted: dict[str, str]  # by sensor: how it is mounted, if not as given
    left_out: dict[str, list[str]]  # by log: the sensors that failed during part of it
    checks: list[LoopCheck]
    missing: list[str]  # motions without which the fit is not determined


def calibrate(given: SensorPlacement, logs: list[Log]) -> Calibration:
    """Fit a placement to the logs. Raises `MouseArmError` if none near `given` explains them."""
    mountings, rough = _fit_best_mounting(given, logs)
    _refuse_open_loops(rough)
    evidence = [gather(rough.placement, log) for log in logs]
    _refuse_absent_sensors(given, evidence)
    fit = fit_geometry(rough.given, evidence, rough.values)
    _refuse_far_fit(fit)
    mounted = zip(given.names, mountings, strict=True)
    return Calibration(
        placement=fit.placement,
        remounted={name: mounting.words for name, mounting in mounted if mounting != AS_GIVEN},
        left_out={
            log.log.name: np.array(given.names)[~log.used.all(axis=0)].tolist()
            for log in evidence
            if not log.used.all()
        },
        checks=_cross_validate(given, fit),
        missing=missing_motions(fit),
    )


def _fit_best_mounting(given: SensorPlacement, logs: list[Log]) -> tuple[Mountings, Fit]:
    """Choose among equally consistent mountings by loop closure; a tie goes to fewer changes."""
    best: tuple[Mountings, Fit] | None = None
    refusals = []
    for mountings in likely_mountings(given, logs)[:MOST_MOUNTINGS]:
        placement = remount(given, mountings)
        lenient = replace(placement, tolerance=max(placement.tolerance, ROUGH_TOLERANCE))
        try:
            fit = fit_geometry(placement, [gather(lenient, log) for log in logs])
        except MouseArmError as refusal:
            refusals.append(refusal)
            continue
        if best is None or fit.cost < best[1].cost / 2 - 10:
            best = mountings, fit
        if best[1].within_noise:
            break
    if best is None:
        raise refusals[0]
    return best


def _cross_validate(given: SensorPlacement, fit: Fit) -> list[LoopCheck]:
    loops = [log for log in fit.evidence if log.log.distance is None]
    distances = [log for log in fit.evidence if log.log.distance is not None]
    folds = min(len(loops), MOST_FOLDS)
    without_fold = []
    for fold in range(folds if folds > 1 else 0):
        others = [loop for index, loop in enumerate(loops) if index % folds != fold]
        refit = fit_geometry(fit.given, others + distances, fit.values)
        without_fold.append(Fusion(refit.placement))
    return [
        LoopCheck(
            loop.log.name,
            turns=loop.turns(Fusion(fit.placement)),
            before=loop.end(Fusion(given)),
            after=loop.end(without_fold[index % folds]) if without_fold else None,
        )
        for index, loop in enumerate(loops)
    ]


def _refuse_open_loops(fit: Fit) -> None:
    fusion, evidence = Fusion(fit.placement), fit.evidence
    if all(np.linalg.norm(closure(fit.given, fusion, log)) < WORST_CLOSURE for log in evidence):
        return
    # A fit spreads one log's error over all of them, so find the outlier by leaving each out.
    costs = [
        fit_geometry(fit.given, [log for log in evidence if log is not left_out], fit.values).cost
        for left_out in evidence
    ]
    raise MouseArmError(
        f"{evidence[int(np.argmin(costs))].log.name}: does not end where it should, even with "
        "the geometry that fits best. Record it again, or leave it out; "
        "if no log passes, check the rig's size and cpi."
    )


def _refuse_absent_sensors(given: SensorPlacement, evidence: list[Evidence]) -> None:
    travel = np.concatenate([np.linalg.norm(log.counts, axis=1) for log in evidence])
    shares = travel @ np.vstack([log.used for log in evidence]) / travel.sum()
    if shares.min() < 0.5:
        raise MouseArmError(
            f'Sensor "{given.names[shares.argmin()]}" is blind or disagrees with the others for '
            f"{1 - shares.min():.0%} of the motion. Check its height, its place and its cpi."
        )


def _refuse_far_fit(fit: Fit) -> None:
    changes = abs(fit.values).reshape(len(fit.given.sensors), -1).max(axis=1)
    if changes.max() > WORST_CHANGE:
        raise MouseArmError(
            f'The logs put sensor "{fit.given.names[changes.argmax()]}" far from where the rig '
            "has it, or at another scale. Check that each loop ends on its mark, then the "
            "sensor's place and cpi, and any distance given."
        )
