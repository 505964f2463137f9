"""Finds the motions that the calibration logs leave poorly determined."""

import numpy as np

from mouse_arm.calibration.surface.fit import Fit, adjust
from mouse_arm.surface.placement import Array, Ball, Plane, SensorPlacement, name_axis

LARGEST_SIGMA = 0.005  # σ, as a share of the motion
CLEARLY_MISSING_SIGMA = 0.02  # more than another missing motion would cause

_PLANE_ADVICE = ("travel forward", "travel sideways", "whole turns on the spot")
# A circle closes whatever the ratio of the two scales is. This path does not.
_CORNER = "travel forward, a quarter turn on the spot, and travel back sideways"


def missing_motions(fit: Fit) -> list[str]:
    """The motions to add to the logs, in words, for the fit to be well determined."""
    variances, directions = np.linalg.eigh(_error_covariance(fit))
    # A missing motion also inflates the others' variances, until it is added.
    limit = max(LARGEST_SIGMA**2, min(variances[-1] / 3, CLEARLY_MISSING_SIGMA**2))
    missing = directions.T[variances > limit][::-1]
    if isinstance(fit.given, Ball):
        return [f"whole turns about {name_axis(axis)}" for axis in _simplest(missing)]
    kinds = sorted({int(np.argmax(abs(motion))) for motion in _simplest(missing)})
    if kinds[:2] == [0, 1]:
        return [_CORNER, *(_PLANE_ADVICE[kind] for kind in kinds[2:])]
    return [_PLANE_ADVICE[kind] for kind in kinds]


def _simplest(directions: Array) -> Array:
    """The frame's own axes if they span nearly the same motions as `directions`; else those."""
    spanned = (directions**2).sum(axis=0) > 0.8
    return np.eye(3)[spanned] if spanned.sum() == len(directions) else directions


def _error_covariance(fit: Fit) -> Array:
    """The matrix D for which uᵀ D u is the expected squared error on the unit motion u."""
    placement = fit.placement
    weights, directions = np.linalg.eigh(fit.information)
    small = 1e-4
    errors = [
        _error(placement, adjust(fit.given, fit.values + small * one_sigma)) / small
        for one_sigma in (directions / np.sqrt(weights)).T
    ]
    return np.asarray(sum(error.T @ error for error in errors))


def _error(true: SensorPlacement, assumed: SensorPlacement) -> Array:
    """The estimate's error and the sensors' residuals, in a column for each unit motion."""
    basis = _unit_motions(true)
    readings = true.matrix @ basis * (assumed.count_sizes / true.count_sizes)[:, None]
    motions = np.linalg.pinv(assumed.matrix @ basis) @ readings
    disagreement = (readings - assumed.matrix @ basis @ motions) / np.linalg.norm(readings, axis=0)
    return np.vstack([_without_frame(true, motions - np.eye(3)), disagreement])


def _unit_motions(placement: SensorPlacement) -> Array:
    """As columns, three motions that move the sensors about equally far."""
    if isinstance(placement, Ball):
        return np.eye(3)
    x, y = placement.places.mean(axis=0)
    return np.column_stack([[1, 0, 0], [0, 1, 0], np.array([y, -x, 1]) / placement.radius])


def _without_frame(placement: SensorPlacement, error: Array) -> Array:
    """Remove the gauge freedoms: the frame's rotation and, on a plane, its origin and scale."""
    symmetric = (error + error.T) / 2
    if isinstance(placement, Plane):
        stretch = symmetric[:2, :2] - np.eye(2) * np.trace(error[:2, :2]) / 2
        return np.vstack([np.column_stack([stretch, [0, 0]]), error[2]])
    return symmetric
