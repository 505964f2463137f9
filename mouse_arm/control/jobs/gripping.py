"""Drives the gripper for its travel time, or until its switch detects an object."""

from mouse_arm.control.goal import Goal
from mouse_arm.control.servo_bank import Procedure, ServoBank
from mouse_arm.control.servos.push import Push
from mouse_arm.errors import InputError
from mouse_arm.rig.drivetrain import GRIPPER, Gripper

_BOUNCE = 0.03  # s for the switch to settle, and for the counts to show it


def grip(close: bool, bank: ServoBank, goal: Goal) -> Procedure:
    if not bank.drivetrain.gripper:
        raise InputError("This rig's wiring has no gripper.")
    return _run(close, bank.drivetrain.gripper, bank, goal)


def _run(close: bool, gripper: Gripper, bank: ServoBank, goal: Goal) -> Procedure:
    switch = gripper.switch if close else ""
    began = bank.time
    bank.pushers[GRIPPER].push(Push(1 if close else -1, None, gripper.travel, switch))
    while bank.busy([GRIPPER]):
        goal.progress = min(1.0, (bank.time - began) / gripper.travel)
        yield
    if gripper.switch:
        ended = bank.time
        while bank.time < ended + _BOUNCE:
            yield
        goal.holding = gripper.switch in bank.counts.pressed
