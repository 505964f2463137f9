"""Fits five parameters to each sensor by least squares: position (2), roll and scale (2)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import least_squares

from mouse_arm.calibration.surface.evidence import Evidence, turn_angle
from mouse_arm.surface.fusion import Fusion
from mouse_arm.surface.placement import Array, Plane, SensorPlacement

# The prior: how far a hand-built rig is from its drawing (σ). The logs far outweigh it for any
# parameter that they determine, and it keeps the others nearest to the given placement.
PRIOR = np.array([math.radians(3)] * 3 + [0.05] * 2)


@dataclass(frozen=True)
class Fit:
    given: SensorPlacement
    evidence: list[Evidence]
    values: Array  # the changes to `given`, in units of PRIOR
    information: Array  # the inverse of their covariance
    cost: float  # half the sum of the squared residuals, each in its σ
    within_noise: bool  # so that no other geometry could do much better

    @property
    def placement(self) -> SensorPlacement:
        return adjust(self.given, self.values)


def adjust(given: SensorPlacement, values: Array) -> SensorPlacement:
    return given.adjusted(values.reshape(-1, len(PRIOR)) * PRIOR)


def fit_geometry(
    given: SensorPlacement, evidence: list[Evidence], start: Array | None = None
) -> Fit:
    """Fit the placement to the loop-closure errors and the sensors' residuals together."""

    def residuals(values: Array, loops: list[Evidence]) -> Array:
        fusion = Fusion(adjust(given, values))
        closures = [closure(given, fusion, loop) for loop in loops]
        misfits = _disagreements(given, fusion.placement, evidence)
        return np.concatenate([values, *misfits, *closures])

    if start is None:
        # The sensors' residuals alone have no false minimum; closure has one a whole turn away.
        start = least_squares(residuals, np.zeros(len(given.sensors) * len(PRIOR)), args=([],)).x
        start = _rescaled(given, evidence, start)
    found = least_squares(residuals, start, args=(evidence,), ftol=1e-4, max_nfev=40, method="lm")
    cost, information = float(found.cost), found.jac.T @ found.jac
    return Fit(given, evidence, found.x, information, cost, within_noise=cost < len(found.fun))


def closure(given: SensorPlacement, fusion: Fusion, evidence: Evidence) -> Array:
    """A log's loop-closure error, in units of σ."""
    end = evidence.end(fusion)
    if evidence.log.distance is not None:
        length = math.hypot(*end[:2])
        along = end[:2] / max(length, 1e-9)
        sigma = math.sqrt(along @ evidence.end_covariance[:2, :2] @ along + 1e-12)
        return np.array([(length - evidence.log.distance) / sigma])
    if isinstance(given, Plane):
        # In the given scale, or shrinking the whole plane would close every loop.
        end[:2] *= np.exp(np.log(given.count_sizes / fusion.placement.count_sizes).mean())
    return np.linalg.solve(np.linalg.cholesky(evidence.end_covariance), end)


def _rescaled(given: SensorPlacement, evidence: list[Evidence], values: Array) -> Array:
    """The parameters, rescaled as a whole so that the loops come nearest to whole turns.

    A scale that is 10 % off adds half a turn to five, and the fit would then close the loop at six.
    Loops with other numbers of turns reveal that; without them, the nearer scale wins.
    """
    loops = [log for log in evidence if log.log.distance is None]
    all_scales = np.tile([0, 0, 0, 1, 1] / PRIOR, len(given.sensors))

    def closure_cost(change: float) -> float:
        fusion = Fusion(adjust(given, values + change * all_scales))
        gaps = sum(turn_angle(given, loop.end(fusion)) ** 2 for loop in loops)
        return (gaps + 0.3) * math.exp(7 * abs(change))  # a change of 20 % must do 4 times better

    return np.asarray(values + min(np.linspace(-0.3, 0.3, 21), key=closure_cost) * all_scales)


def _disagreements(
    given: SensorPlacement, placement: SensorPlacement, evidence: list[Evidence]
) -> list[Array]:
    # In the given scales, or the fit would gain by shrinking the noise along with the readings.
    matrix = placement.matrix * (given.count_sizes / placement.count_sizes)[:, None]
    misfits = []
    for used, patterns in (pair for log in evidence for pair in log.patterns):
        axes = np.repeat(used, 2)
        readings = (patterns * given.count_sizes)[:, axes]
        possible, _ = np.linalg.qr(matrix[axes])
        misfits.append((readings - readings @ possible @ possible.T).ravel())
    return misfits
