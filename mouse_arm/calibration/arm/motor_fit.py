"""Fits a DC motor's equation to a joint's strokes, each from rest at a constant duty.

With v the speed in the direction of the stroke, V the free speed and c the share of the time that
the motor's circuit is closed:

    spin_up × dv/dt + c × v = V × (duty − dead band) − direction × load(position)

The right side, in units of speed, is the stroke's "push". Friction opposes both directions and the
load only one, so strokes both ways tell them apart.

A joint that stops with its motor trails it by the play after a reversal. A heavy one overruns to
the other flank, and then trails when it goes on the same way. The two always add up to the play.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mouse_arm.hardware.pinout import Motor
from mouse_arm.kinematics.transforms import Array

SHORTEST_TIME = 0.002  # s, of a spin-up or a coast

_CROSSINGS = ((True,), (False,), (True, False))  # the values of `reverses` at which a joint trails
_SECOND_PLAY = 1.2  # the factor by which one more unknown must lower the misfit
_SAMPLES_A_LOAD = 5  # over which the load is taken as constant


@dataclass(frozen=True)
class Stroke:
    """One drive from rest to rest, in rad or m. Times are from when the motor got power."""

    duty: float
    direction: int  # 1 or -1
    reverses: bool  # the drive before it went the other way
    start: float
    times: Array  # of the samples at which the joint was under way and had power
    travels: Array  # from `start` at those times, in the stroke's direction
    powered: float  # s
    travel: float  # from `start` to rest


@dataclass(frozen=True)
class MotorFit:
    """A joint's dynamics, in SI. `spin_up` and `coast` include the inertia of what it moves."""

    speed: float
    spin_up: float
    coast: float
    dead_band: float | None  # None if all strokes had one duty
    backlash: float
    load: float  # the speed that it takes from a stroke toward +, and adds to one toward −
    load_swing: float  # the most by which that differs from its value in the middle


def fit_motor(strokes: Sequence[Stroke], motor: Motor, revolute: bool) -> MotorFit:
    """`motor` gives the kind of bridge, and the dead band if the strokes cannot."""
    models = [_StrokeModel(strokes, motor.bridge.freewheels, revolute, it) for it in _CROSSINGS]
    model = min(models, key=lambda it: it.score)
    pushes = model.values[: len(strokes)]

    duties, directions = np.array([(it.duty, it.direction) for it in strokes]).T
    has_two_duties = np.ptp(duties) > 0
    terms = [duties, np.ones(len(strokes))] if has_two_duties else [duties - motor.dead_band]
    free_speed, *offset, load = _least_squares(np.column_stack([*terms, -directions]), pushes)
    dead_band = max(0.0, -offset[0] / free_speed) if offset else motor.dead_band
    speed = float(free_speed * (1 - dead_band))

    coasts, speeds = model.releases()
    friction = math.inf if motor.on_relays or motor.bridge.freewheels else dead_band * free_speed
    ratio = _relative_coast(speed, friction) / sum(_relative_coast(it, friction) for it in speeds)
    return MotorFit(
        speed,
        model.spin_up,
        coast=max(2 * sum(coasts) * ratio / speed, SHORTEST_TIME),
        dead_band=float(dead_band) if has_two_duties else None,
        backlash=max(float(model.plays.sum()), 0.0),
        load=float(load),
        load_swing=model.load_swing(),
    )


class _StrokeModel:
    """For a given spin-up, travel is linear in each stroke's push, the play and the load's terms.

    On a revolute joint gravity is a sine of the position. Two terms give its change about the
    middle of the strokes, and its value there is part of each push.
    """

    def __init__(
        self, strokes: Sequence[Stroke], freewheels: bool, revolute: bool, crossing: Sequence[bool]
    ) -> None:
        from scipy.optimize import minimize_scalar  # here, since it is slow to load

        self._strokes, self._freewheels, self._crossing = strokes, freewheels, crossing
        middle = np.mean([it.start + it.direction * it.travel / 2 for it in strokes])
        self._loads = [_load_steps(it, float(middle), revolute) for it in strokes]
        bounds = (math.log(SHORTEST_TIME), math.log(max(it.powered for it in strokes)))
        best = minimize_scalar(self._misfit, bounds=bounds, method="bounded")
        self.spin_up = math.exp(best.x)
        self.values, self._residuals = self._solve(self.spin_up)
        self.plays = self.values[len(strokes) : -2]
        # The models of one play differ little but for its sign, and the negative one is wrong.
        is_wrong = len(crossing) == 1 and self.plays[0] < 0
        self.score = best.fun * (_SECOND_PLAY if is_wrong or len(crossing) > 1 else 1.0)

    def load_swing(self) -> float:
        terms = np.vstack([steps.cumsum(axis=0) for _, steps in self._loads])
        return float(abs(terms @ self.values[-2:]).max())

    def releases(self) -> tuple[list[float], list[float]]:
        """How far each stroke's motor went after it lost power, and its speed at that moment."""
        coasts, speeds, instant = [], [], 1e-4
        overrun = 0.0 if self._crossing[-1] else max(self.plays[-1], 0.0)  # inside the play
        for index, (stroke, misses) in enumerate(zip(self._strokes, self._residuals, strict=True)):
            times = np.array([stroke.powered - instant, stroke.powered])
            before, released = self._terms(index, self.spin_up, times) @ self.values
            late_miss = misses[len(misses) * 2 // 3 :].mean()
            coasts.append(stroke.travel - released - late_miss - overrun)
            speeds.append(abs(released - before) / instant)
        return coasts, speeds

    def _misfit(self, log_spin_up: float) -> float:
        return float(sum(it @ it for it in self._solve(math.exp(log_spin_up))[1]))

    def _solve(self, spin_up: float) -> tuple[Array, list[Array]]:
        """The pushes, the plays and the load's terms, and then each stroke's residuals."""
        blocks = [self._terms(index, spin_up, it.times) for index, it in enumerate(self._strokes)]
        travels = [it.travels for it in self._strokes]
        values = _least_squares(np.vstack(blocks), np.concatenate(travels))
        return values, [it - block @ values for it, block in zip(travels, blocks, strict=True)]

    def _terms(self, index: int, spin_up: float, times: Array) -> Array:
        stroke, (starts, loads) = self._strokes[index], self._loads[index]
        conducting = stroke.duty if self._freewheels else 1.0
        lag, since = spin_up / conducting, (times[:, None] - starts).clip(0)
        steps = (since + lag * np.expm1(-since / lag)) / conducting  # responses to a unit push
        pushes = np.zeros((len(times), len(self._strokes)))
        pushes[:, index] = steps[:, 0]
        plays = [np.full(len(times), -1.0 * (stroke.reverses == it)) for it in self._crossing]
        return np.column_stack([pushes, *plays, steps @ loads])


def _load_steps(stroke: Stroke, middle: float, revolute: bool) -> tuple[Array, Array]:
    """The load's two terms as staircases: the time of each step, and a row of its heights."""
    times = np.append(0.0, stroke.times[::_SAMPLES_A_LOAD])
    travels = np.append(0.0, stroke.travels[::_SAMPLES_A_LOAD])
    angles = stroke.start + stroke.direction * (travels[1:] + travels[:-1]) / 2 - middle
    terms = stroke.direction * revolute * np.column_stack([np.sin(angles), 1 - np.cos(angles)])
    return times[:-1], np.diff(terms, axis=0, prepend=0.0)


def _relative_coast(speed: float, friction: float) -> float:
    """The coast from a speed, up to a constant factor.

    `friction` is the speed at which a braking bridge and friction retard the joint equally. It is
    infinite where friction acts alone.
    """
    if friction == math.inf:
        return speed**2
    return speed - friction * math.log1p(speed / friction) if friction else speed


def _least_squares(terms: Array, observed: Array) -> Array:
    return np.asarray(np.linalg.lstsq(terms, observed, rcond=None)[0], dtype=float)
