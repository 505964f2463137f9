"""Plans a PWM joint's trapezoidal move to a target, in counts."""

import math

from mouse_arm.control.profile import JointProfile
from mouse_arm.control.servos.reading import Reading
from mouse_arm.rig.drivetrain import Axis

CRUISE = 0.7  # of the nominal speed; the rest is for load and for catching up

_SHORTEST_MOVE = 0.025  # s


def plan_move(
    axis: Axis, reading: Reading, target: float, lag: float, speed: float, duration: float
) -> JointProfile:
    """A profile to a total that lasts at least `duration`, at the share `speed` of the cruise.

    `lag` is the joint's time constant. The joint arrives from its `approach` side, if it has one.
    """
    motor, start = axis.require_motor(), reading.position
    side = motor.approach
    cruise = speed * CRUISE * motor.speed / axis.sensor.scale
    ramp = max(4 * motor.spin_up, 4 * motor.coast, 2.5 * lag)

    def travel_time(distance: float) -> float:
        cruising = abs(distance) / cruise
        seconds = cruising + ramp if cruising > ramp else 2 * math.sqrt(cruising * ramp)
        return max(seconds, _SHORTEST_MOVE)

    if (target - start) * side >= 0:
        duration = max(duration, travel_time(target - start))
        return JointProfile.trapezoid(start, target, duration, ramp)
    beyond = target - side * (motor.backlash / axis.sensor.scale + axis.overtravel)
    beyond = min(max(beyond, reading.limits[0]), reading.limits[1])
    back = travel_time(target - beyond)
    out = max(duration - back, travel_time(beyond - start))
    return JointProfile.trapezoid(start, beyond, out, ramp).then(
        JointProfile.trapezoid(beyond, target, back, ramp)
    )
