"""Faults in virtual time, where the time to the stop can be asserted exactly."""

import math
from dataclasses import replace
from random import Random

import pytest
from arms import driven, referenced, robot_of, seconds_until, with_motors

from mouse_arm import load_rig
from mouse_arm.control.goal import Ending
from mouse_arm.hardware.pinout import Switch
from mouse_arm.messages.command import Command, Reference
from mouse_arm.messages.lease import Lease, MotorOutput
from mouse_arm.robot.local.arm import SimulatedLink
from mouse_arm.safety.servo_watch import SILENT, ServoWatch

JOINT = {"cylindrical": "lift", "gantry": "lift", "articulated": "waist", "ksr10": "waist"}
FAR = {"cylindrical": 0.4, "gantry": 0.4, "articulated": 3.0, "ksr10": 2.0}


def in_mid_move(rig):
    robot = robot_of(rig)
    goal = robot.controller.move([JOINT[rig]], [FAR[rig]])
    robot.wait(0.3 if rig == "articulated" else 0.6)
    holding = ["shoulder"] if rig == "articulated" else []
    assert driven(robot) == [JOINT[rig], *holding]
    return robot, goal


def outputs_off(robot):
    return not any(it.forward or it.reverse for it in robot.outputs.motors)


def assert_stopped(robot, goal, symptom):
    outcome = robot.finish(goal)
    assert outcome.ending in (Ending.STOPPED, Ending.FAILED)
    assert symptom in outcome.message
    again = robot.finish(robot.controller.move_by(robot.arm.plant.drivetrain.arm.names[:1], [0.01]))
    assert (again.ending, again.closures) == (Ending.STOPPED, 0)


@pytest.mark.parametrize("rig", JOINT)
def test_a_jam_at_full_speed_stops_the_arm_within_300_ms(rig):
    robot, goal = in_mid_move(rig)
    robot.arm.plant.motors[JOINT[rig]].end_stops = (-math.inf, robot.true()[JOINT[rig]])
    assert seconds_until(robot, lambda: not driven(robot)) <= 0.3
    assert_stopped(robot, goal, f'"{JOINT[rig]}" is driven but does not count')
    assert (JOINT[rig] in referenced(robot)) == (rig == "ksr10")


@pytest.mark.parametrize("rig", JOINT)
def test_a_blind_sensor_at_full_speed_stops_the_arm_within_300_ms(rig):
    robot, goal = in_mid_move(rig)
    robot.arm.plant.sensors[JOINT[rig]].blind = True
    assert seconds_until(robot, lambda: not driven(robot)) <= 0.3
    assert_stopped(robot, goal, "potentiometer" if rig == "ksr10" else "sensor is blind")


@pytest.mark.parametrize("rig", JOINT)
def test_samples_that_a_busy_machine_holds_up_are_no_fault(rig):
    robot, random = robot_of(rig), Random(0)
    for share in (0.1, 0.02, 0.021, 0.08, 0.0):
        goal = robot.controller.move([JOINT[rig]], [share * FAR[rig]])
        while goal.outcome is None:
            robot.arm.advance(robot.now() + (0.2 if random.random() < 0.05 else 0))
            robot.tick()
        assert not goal.outcome.message


def test_a_coasting_count_after_a_reversal_leaves_time_to_cross_the_backlash():
    axis = load_rig("articulated").drivetrain.axes[0]
    scale = axis.sensor.scale
    motor = replace(axis.motor, speed=20 * scale, backlash=10 * scale)  # crossed in 0.5 s
    watch = ServoWatch(replace(axis, motor=motor))
    reverse = MotorOutput("waist", False, True, 2, 2, True, 0.0, 0.0, 0, duty=1.0)
    symptoms = [watch.inspect(tick / 100, min(tick, 1), reverse, False) for tick in range(400)]
    assert symptoms.index(SILENT) > 60


def test_a_sensor_with_one_dead_line_stops_the_arm_within_300_ms():
    robot, goal = in_mid_move("gantry")
    sensor, line = robot.arm.plant.sensors["lift"], robot.drivetrain.channels["lift"].input.b
    levels = sensor.levels
    sensor.levels = lambda: levels() & ~(1 << line)
    assert seconds_until(robot, lambda: not driven(robot)) <= 0.3
    assert_stopped(robot, goal, "dead line")


def test_short_pulses_cannot_walk_a_blind_joint_away():
    robot = robot_of("cylindrical")
    robot.arm.plant.sensors["lift"].blind = True
    assert "does not count" in robot.move({"lift": 0.0002}).message
    assert robot.true()["lift"] < 0.005


def test_reset_is_refused_until_a_broken_potentiometer_is_mended():
    robot = robot_of("ksr10")
    sensor = robot.arm.plant.sensors["waist"]  # 0 is a reading inside this joint's limits
    sensor.blind = True
    robot.wait(0.5)
    assert "Check its three wires" in robot.supervisor.reset()
    sensor.blind = False
    robot.wait(0.5)
    assert robot.supervisor.reset() == ""
    assert robot.move({"waist": 0.1}).ending is Ending.DONE


def test_a_potentiometers_jump_is_not_taken_for_a_welded_relay():
    robot = robot_of("ksr10")
    robot.wait(0.5)
    robot.arm.plant.sensors["waist"].read = lambda now: 300
    robot.wait(0.5)
    assert "Check its three wires" in robot.supervisor.faults["waist"]


@pytest.mark.parametrize("rig", ["gantry", "articulated", "ksr10"])
def test_swapped_wires_are_named_within_300_ms_of_the_first_wrong_count(rig):
    robot = robot_of(rig)
    robot.arm.plant.swapped.add(JOINT[rig])
    start, scale = robot.true()[JOINT[rig]], robot.arm.plant.drivetrain.axes[0].sensor.scale
    goal = robot.controller.move([JOINT[rig]], [FAR[rig]])
    seconds_until(robot, lambda: robot.true()[JOINT[rig]] < start - 2 * scale)
    assert seconds_until(robot, lambda: not driven(robot)) <= 0.3
    assert_stopped(robot, goal, "counts the wrong way")


@pytest.mark.parametrize("rig", ["cylindrical", "gantry"])
@pytest.mark.parametrize("by_stop", [False, True])
def test_a_welded_relay_says_to_cut_the_power_and_is_never_reversed(rig, by_stop):
    robot = robot_of(rig)
    goal = robot.controller.move(["lift"], [0.02])
    robot.wait(0.3)
    robot.arm.plant.relays["lift"][0].welded = True
    if by_stop:
        robot.supervisor.stop("a hand on the button")
    seconds_until(robot, lambda: outputs_off(robot))
    assert seconds_until(robot, lambda: robot.supervisor.faults) <= 0.3
    assert_stopped(robot, goal, "cut motor power")
    assert robot.arm.plant.shorts == 0


@pytest.mark.parametrize("rig", ["cylindrical", "gantry"])
def test_reset_is_refused_for_as_long_as_a_welded_relay_runs_its_joint(rig):
    robot = SimulatedLink(with_motors(load_rig(rig).drivetrain, speed=lambda it: it / 3), 0)
    plant = robot.arm.plant
    robot.controller.move(["lift"], [FAR[rig]])
    robot.wait(0.5)
    plant.relays["lift"][0].welded = True
    robot.supervisor.stop("a hand on the button")
    robot.wait(2)
    for _ in range(20):
        back = robot.controller.move_by(["lift"], [-0.01])
        obstacle = robot.supervisor.reset()
        robot.wait(0.05)
        assert plant.shorts == 0
        assert "cut motor power" in obstacle
    assert robot.finish(back).ending is Ending.STOPPED

    plant.force("lift", 0)  # the power is cut
    robot.wait(1)
    assert robot.supervisor.reset() == ""
    robot.wait(0.5)
    assert not robot.outputs.stopped


def test_a_relay_that_welds_in_a_jam_says_to_cut_the_power_when_the_joint_comes_free():
    robot, goal = in_mid_move("gantry")
    motor = robot.arm.plant.motors["lift"]
    motor.end_stops = (-math.inf, robot.true()["lift"])
    robot.arm.plant.relays["lift"][0].welded = True
    assert_stopped(robot, goal, "does not count")
    motor.end_stops = (-math.inf, math.inf)
    robot.wait(0.3)
    assert "cut motor power" in robot.supervisor.faults["lift"]


def test_resets_of_an_arm_that_is_not_stopped_do_not_hide_a_jam():
    robot, _ = in_mid_move("gantry")
    robot.arm.plant.motors["lift"].end_stops = (-math.inf, robot.true()["lift"])
    for _ in range(6):
        robot.supervisor.reset()
        robot.wait(0.05)
    assert not driven(robot)


def test_a_board_reset_drops_every_reference_and_is_no_motion():
    robot, goal = in_mid_move("gantry")
    before = robot.sensed()["lift"]
    robot.arm.parts[0].firmware.reset()
    robot.wait(3)
    assert robot.sensed()["lift"] == pytest.approx(before, abs=0.001)
    assert_stopped(robot, goal, "board")
    assert robot.supervisor.reset() == ""
    assert robot.move({"lift": 0.01}).ending is Ending.REFUSED
    assert robot.home(["lift"]).ending is robot.move({"lift": 0.01}).ending is Ending.DONE
    assert robot.true()["lift"] == pytest.approx(0.01, abs=2 * 0.0508e-3)


def test_lost_counts_are_reported_and_beyond_the_overtravel_drop_the_reference():
    robot, goal = in_mid_move("cylindrical")
    counter = robot.arm.device.counters["lift"]
    counter.doubt += 4
    robot.wait(0.1)
    assert (goal.outcome, robot.controller.estimator.joints["lift"].lost) == (None, 4)
    counter.doubt += 2
    assert_stopped(robot, goal, '"lift" may have lost 6 counts')
    robot.supervisor.reset()
    assert robot.home(["lift"]).ending is Ending.DONE
    assert robot.controller.estimator.joints["lift"].lost == 0


def test_counts_that_come_late_from_the_start_move_nothing_and_are_named():
    robot = robot_of("cylindrical")
    fresh, queue = robot.supervisor.counts, [robot.supervisor.counts()] * 40
    robot.supervisor.counts = lambda: (queue.append(fresh()), queue.pop(0))[1]
    robot.wait(0.5)
    assert_stopped(robot, robot.controller.move(["lift"], [0.1]), "counts are stale")
    assert robot.true()["lift"] == 0


def test_a_stop_switch_holds_the_latch():
    drivetrain = load_rig("gantry").drivetrain
    robot = SimulatedLink(replace(drivetrain, switches={"button": Switch(12, stops=True)}), 0)
    goal = robot.controller.move(["lift"], [0.2])
    robot.wait(0.3)
    robot.arm.plant.held.add("button")
    assert_stopped(robot, goal, 'the switch "button" was pressed')
    assert "still pressed" in robot.supervisor.reset()
    robot.arm.plant.held.clear()
    robot.wait(0.05)
    assert robot.supervisor.reset() == ""
    assert robot.move({"lift": 0.0}).ending is Ending.DONE


def test_a_lease_from_anyone_ends_at_the_overtravel():
    robot = robot_of("cylindrical")
    robot.move({"lift": 0.005})
    for _ in range(100):
        counts = robot.supervisor.counts()
        lease = Lease("lift", 100, -1, counts.epoch, counts.time + 0.25)
        robot.supervisor.command(Command((lease,)))
        robot.tick()
    assert robot.outputs.motors[1].opened_total == -5
    assert robot.move({"lift": 0.0}).ending is Ending.DONE


@pytest.mark.parametrize("change", [{"epoch": 1}, {"deadline": 0.0}, {"zero": math.nan}])
def test_an_unsound_reference_is_ignored(change):
    robot = robot_of("cylindrical", start={})
    counts = robot.supervisor.counts()
    sound = Reference("lift", counts.epoch, counts.time + 0.25, 7.0)
    for reference, expected in ((replace(sound, **change), []), (sound, ["lift"])):
        robot.supervisor.command(Command(references=(reference,)))
        robot.tick()
        assert referenced(robot) == expected


def test_relays_that_cycle_above_their_rated_rate_are_warned_of():
    robot = robot_of("cylindrical")
    for move in range(1, 41):
        robot.move({"lift": move * 0.001})
    assert list(robot.supervisor.worn_relays()) == ["lift"]
    robot.wait(60)
    assert robot.supervisor.worn_relays() == {}


def test_the_rate_of_a_relay_is_logged_once_however_often_it_passes_the_rating():
    robot, logged = robot_of("cylindrical"), []
    for burst in range(2):
        for move in range(1, 41):
            robot.move({"lift": (40 * burst + move) * 0.001})
            logged += robot.supervisor.take_wear_warnings()
        assert robot.supervisor.worn_relays()
        robot.wait(60)
        logged += robot.supervisor.take_wear_warnings()
    assert len(logged) == 1
    assert 'A relay of "lift" closed' in logged[0]
