"""An arm's workspace: its extents, its resolution and its singular surface."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from mouse_arm.kinematics.chain import Chain
from mouse_arm.kinematics.singularity import SingularityGauge, natural_gauge
from mouse_arm.kinematics.target import POSITION
from mouse_arm.kinematics.transforms import Array

_ON_LIMITS = 0.1  # of the samples, since the limits make the edges of the envelope
_NUDGE = 1e-7  # rad or m, for a slope by finite differences
_SINGULAR = 1e-5  # a smaller margin is on the singular surface


class Extent(NamedTuple):
    least: float
    most: float

    @property
    def stroke(self) -> float:
        return self.most - self.least


class Resolution(NamedTuple):
    """The farthest that the tool moves for one count, in metres, anywhere inside the limits."""

    by_joint: list[float]
    together: float  # with every joint one count off


class Workspace:
    def __init__(self, chain: Chain) -> None:
        self._chain = chain
        self._samples = chain.spread(2000, _ON_LIMITS)

    def extents(self) -> dict[str, Extent]:
        """The ranges of the tool's x, y, z and radius from the z axis, in metres in `base_link`."""

        def measure(q: Array, index: int, sign: int) -> Array:
            x, y, z = self._positions(q).T
            # The radius has a kink at zero, and its square has none.
            return np.asarray(sign * (x, y, z, x * x + y * y)[index])

        def extent(index: int) -> Extent:
            ends = (s * self._maximum(partial(measure, index=index, sign=s)) for s in (-1, 1))
            return Extent(*ends)

        x, y, z, (inner, outer) = map(extent, range(4))
        return {"x": x, "y": y, "z": z, "radius": Extent(inner**0.5, outer**0.5)}

    def resolution(self, counts: Sequence[float]) -> Resolution:
        """The tool's worst-case resolution, given each joint's count size in rad or m."""
        directions = np.random.default_rng(0).normal(size=(64, 3))

        def alone(q: Array, index: int) -> Array:
            return np.asarray(np.linalg.norm(self._chain.jacobian(q)[:, :3, index], axis=1))

        def together(q: Array) -> Array:
            """The worst case has every joint err toward the same side of some plane."""
            steps = self._chain.jacobian(q)[:, :3] * np.divide(counts, max(counts))
            errors = np.sign(directions @ steps) @ steps.swapaxes(1, 2)
            return np.asarray(np.linalg.norm(errors, axis=2).max(axis=1))

        levers = [self._maximum(partial(alone, index=index)) for index in range(len(counts))]
        by_joint = [lever * count for lever, count in zip(levers, counts, strict=True)]
        return Resolution(by_joint, self._maximum(together) * max(counts))

    def cloud(self) -> Array:
        """Tool positions that fill the work envelope."""
        batches = np.split(self._chain.spread(300_000, _ON_LIMITS), 30)
        return np.vstack([self._positions(q) for q in batches])

    def singular_positions(self) -> Array:
        """Tool positions on the singular surface, by Newton's method on the margin."""
        chain, gauge = self._chain, natural_gauge(self._chain)
        if gauge.freedoms > 4:  # a full wrist can be singular at almost any position
            gauge = SingularityGauge(chain, POSITION)
        q, found = chain.spread(3000, _ON_LIMITS), []
        for _ in range(10):
            margin, slope = _with_gradient(gauge.margin, q)
            there = margin < _SINGULAR
            found.append(q[there])
            step = slope * (margin / (np.sum(slope**2, axis=1) + 1e-12))[:, None]
            moved = np.clip(q - step.clip(-0.5, 0.5), chain.lower, chain.upper)
            q = moved[~there & (np.abs(moved - q).max(axis=1) > _NUDGE)]
        return self._positions(np.vstack(found))

    def _positions(self, q: Array) -> Array:
        return self._chain.pose(q)[:, :3, 3]

    def _maximum(self, measure: Callable[[Array], Array]) -> float:
        """The maximum of `measure` inside the limits, by local search from the best samples."""

        def downhill(q: Array) -> tuple[float, Array]:
            value, slope = _with_gradient(measure, q[None])
            return -float(value[0]), -slope[0]

        limits = [joint.limits for joint in self._chain.joints]
        return -min(
            float(minimize(downhill, q, jac=True, bounds=limits, tol=1e-10).fun)
            for q in self._samples[np.argsort(measure(self._samples))[-3:]]
        )


def _with_gradient(measure: Callable[[Array], Array], q: Array) -> tuple[Array, Array]:
    """A function of a batch of joint vectors, and its gradient at each."""
    count = q.shape[1]
    nudged = q[:, None] + _NUDGE * np.eye(count + 1, count, -1)
    values = measure(nudged.reshape(-1, count)).reshape(-1, count + 1)
    return values[:, 0], (values[:, 1:] - values[:, :1]) / _NUDGE
