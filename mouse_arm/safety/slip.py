"""Checks the counts against the homing switches, whenever a joint runs onto one."""

from collections.abc import Iterator
from typing import NamedTuple

from mouse_arm.messages.counts import Counts
from mouse_arm.rig.drivetrain import Axis, Drivetrain, HomingRule

SLIPPED = "has slipped"  # in every report of slip

_CAUSES = "Check its sensor's surface, height and fastening"


def slip_report(axis: Axis, miscount: float, lost: int) -> str:
    """Describes a count that is this much too high, or "" if `lost` and scatter explain that."""
    if abs(miscount) <= lost + axis.overtravel:
        return ""
    distance = axis.joint.dimension.show(abs(miscount) * axis.sensor.scale, 2)
    way = "high" if miscount > 0 else "low"
    return f"{SLIPPED}: it read {distance} too {way} at its homing point. {_CAUSES}"


class _Approach(NamedTuple):
    """One joint, as a switch that it may have pressed closes."""

    axis: Axis
    is_approaching: bool
    report: str  # of its slip, if it is the joint that pressed the switch


def slipped_joints(
    drivetrain: Drivetrain, before: Counts, now: Counts
) -> Iterator[tuple[str, str]]:
    """Yield each joint that closed a switch at the wrong count, with its symptom.

    Of the two successive samples, `now` must carry the joints' references. A shared switch proves
    nothing while one of its joints is unreferenced, or is where it should press it.
    """
    for switch in set(now.pressed) - set(before.pressed):
        rules = [rule for rule in drivetrain.homing if rule.switch == switch]
        if not all(now.referenced[now.names.index(rule.joint)] for rule in rules):
            continue
        joints = [_approach(drivetrain, rule, before, now) for rule in rules]
        if not all(joint.report for joint in joints):
            continue
        suspects = [joint for joint in joints if joint.is_approaching]
        for joint in suspects:
            others = " or ".join(f'"{it.axis.name}"' for it in suspects if it is not joint)
            unless = f', unless {others} pressed the shared switch "{switch}"' if others else ""
            yield joint.axis.name, f"{joint.report}{unless}. Then home it"


def _approach(drivetrain: Drivetrain, rule: HomingRule, before: Counts, now: Counts) -> _Approach:
    index = now.names.index(rule.joint)
    axis, first, last = drivetrain.axes[index], before.totals[index], now.totals[index]
    # The switch closed between the samples. A sensor on another device may be one more behind.
    lowest, highest = sorted((first, 2 * last - first))
    expected = now.zeros[index] + axis.total(rule.at)
    miscount = min(max(expected, lowest), highest) - expected
    is_approaching = (last - first) * rule.direction > 0
    return _Approach(axis, is_approaching, slip_report(axis, miscount, now.lost[index]))
