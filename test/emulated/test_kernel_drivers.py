"""Our unmodified drivers on Linux's own ppdev and evdev, in one boot under QEMU.

emulated/guest acts out the scenes. Times are on the guest's clock.
"""

import os

import pytest
from emulated import qemu
from tools import require

from mouse_arm import load_rig
from mouse_arm.hardware.parallel_port.registers import HIGH_AFTER_BOOT

pytestmark = pytest.mark.timeout(qemu.TIMEOUT + 60)

MOTORS = load_rig("cylindrical").drivetrain.motors
IDLE = [1, 14]  # the gripper's relays are active low


@pytest.fixture(scope="module")
def seen(tmp_path_factory):
    require(qemu.kernel(), f"{qemu.PACKAGES}, and a kernel in /boot that you may read")
    results, console = qemu.run_guest("emulated.guest", tmp_path_factory.mktemp("qemu"))

    def look_up(name):
        assert name in results, console
        return results[name]

    return look_up


def test_the_pins_after_boot_are_those_that_we_warn_of(seen):
    assert seen("after_boot") == list(HIGH_AFTER_BOOT)


def test_opening_and_closing_leave_every_relay_open_and_count_nothing(seen):
    assert seen("opened")["pins"] == seen("closed") == IDLE
    assert seen("opened")["totals"] == [0, 0, 0, 0]


def test_each_drive_changes_its_own_pin_alone(seen):
    for name, output in MOTORS.items():
        for effort, pin in ((1, output.bridge.forward), (-1, output.bridge.reverse)):
            assert set(seen("driven")[f"{name} {effort}"]) ^ set(IDLE) == {pin}


def test_a_thousand_edges_are_counted_and_the_drive_ends_at_its_cutoff(seen):
    assert seen("counted") == {"totals": [0, 1000, 0, 0], "lost": [0, 0, 0, 0], "on_for": 990}


def test_ten_edges_in_a_gap_are_inside_the_bound(seen):
    gap = seen("gap")
    assert gap["totals"] == [0, 1000, 0, 0]
    assert 10 <= gap["lost"][1] <= 40
    assert "unpolled for 2" in gap["notes"]["port gaps"]


def test_the_loop_has_real_time_priority_and_a_session_of_its_own(seen):
    assert seen("policy") == [os.SCHED_FIFO, True]
    assert "port priority" not in seen("opened")["notes"]


def test_it_says_when_it_gets_no_priority(seen):
    assert "rtprio" in seen("heartbeat")["notes"]["port priority"]


def test_it_polls_every_millisecond_at_rest_and_faster_in_a_drive(seen):
    assert 800 < seen("resting_wakes") < 1100
    assert seen("moving_wakes") > 4 * seen("resting_wakes")  # how much more is up to the Python


@pytest.mark.parametrize(
    ("scene", "reason"),
    [
        ("loop_SIGKILL", "the tight loop's process died"),
        ("loop_SIGSTOP", "the tight loop's process froze"),
        ("parent_SIGKILL", None),
        ("parent_SIGSTOP", "the hardware process froze"),
        ("job_SIGTSTP", "the hardware process froze"),
        ("job_SIGHUP", None),
    ],
)
def test_a_signal_in_mid_drive_leaves_the_outputs_clear(seen, scene, reason):
    after = seen(scene)
    assert after["pins"] == IDLE
    assert after["seconds"] < 0.16  # a lease would have taken 0.24
    if reason:
        assert (after["reason"], after["then"]) == (reason, IDLE)
        assert bool(after["problem"]) == scene.startswith("loop")


def test_the_heartbeat_pin_toggles_until_the_loop_dies(seen):
    heartbeat = seen("heartbeat")
    assert (heartbeat["running"] > 30, heartbeat["dead"]) == (True, 0)


def test_active_low_relays_are_cleared_to_high(seen):
    assert seen("heartbeat")["pins"] == [2, 3]
    assert "hardware enable on pin 16" in seen("heartbeat")["notes"]["port wiring"]


@pytest.mark.parametrize(
    ("scene", "path", "fix"),
    [
        ("busy_port", "/dev/parport0", "End the other program"),
        ("printer_driver", "/dev/parport0", "sudo rmmod lp"),
        ("forbidden_port", "/dev/parport0", "sudo usermod -aG lp"),
        ("busy_mouse", "/dev/input/by-path/pci", "End the other program"),
        ("forbidden_mouse", "/dev/input/by-path/pci", "sudo usermod -aG input"),
        ("not_a_mouse", "/dev/input/by-path/knob", "-event-mouse"),
    ],
)
def test_a_device_that_cannot_be_had_is_named_with_the_fix(seen, scene, path, fix):
    assert seen(scene).startswith(path)
    assert fix in seen(scene)


def test_two_mice_are_read_apart_grabbed_and_right_handed(seen):
    mice = seen("two_mice")
    assert mice["totals"] == {"left_x": 1500, "left_y": 500, "right_x": -800, "right_y": -2500}
    assert (mice["lost"], mice["pointer_moved"]) == ([0, 0, 0, 0], False)


def test_a_report_has_the_kernels_monotonic_stamp(seen):
    (before, after), stamps = seen("two_mice")["moved"], seen("two_mice")["stamps"]
    assert before - 1e-6 <= stamps[2] <= after
    assert max(stamps[0], stamps[1], stamps[3]) < before


def test_an_unplugged_mouse_is_a_problem_and_carries_on_when_replugged(seen):
    replugged = seen("replugged")
    assert '("right"): is not there' in replugged["problem"]
    at_first, later = replugged["lost"]
    assert at_first == later
    assert [lost > 0 for lost in later] == [False, False, True, True]
    assert (replugged["gained"], replugged["same_epoch"]) == (7, True)


def test_an_overrun_is_noted_and_bounded(seen):
    counts = seen("overrun")["counts"]
    assert 0 < 100 * 50 - counts["totals"][0] <= counts["lost"][0]
    assert "left overrun" in seen("overrun")["notes"]


def test_identify_finds_two_of_three_mice_and_asks_again_when_in_doubt(seen):
    found = seen("identify_mice")
    assert found["code"] == 0
    assert found["paths"] == {
        "left": "/dev/input/by-path/usb-0:7-event-mouse",
        "right": "/dev/input/by-path/usb-0:6-event-mouse",
    }
    assert "Several moved" in found["said"][1]
    assert "found already" in found["said"][3]


def test_doctor_examines_a_mouse_and_a_port(seen):
    assert [finding["status"] for finding in seen("doctor_mouse")] == ["ok"]
    statuses = {finding["subject"]: finding["status"] for finding in seen("doctor_port")}
    assert statuses == {
        "port": "ok",
        "port wiring": "failed",
        "port polling": "ok",
        "home": "warning",
    }
    assert seen("after_doctor") == IDLE
