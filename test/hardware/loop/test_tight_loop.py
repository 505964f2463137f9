"""The tight loop, judged by what the simulated relays and joints behind its pins do."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from mouse_arm import load_rig
from mouse_arm.hardware.loop.tight_loop import TightLoop
from mouse_arm.messages.lease import Lease
from mouse_arm.sim.arm.assembly import SimulatedArm

WIRING = load_rig("cylindrical").drivetrain
STEP = 0.0508e-3


class Bench(SimulatedArm):
    def __init__(self, seed=0):
        super().__init__(WIRING, seed)

    def lease(self, drive_id, effort, motor="lift", lasts=0.25, epoch=None, **end):
        deadline = self.plant.now + lasts
        epoch = epoch or self.counts().epoch
        self.device.command([Lease(motor, drive_id, effort, epoch, deadline, **end)])

    def run(self, seconds):
        self.advance(self.plant.now + seconds)

    @property
    def lift(self):
        return self.device.outputs().motors[1]

    @property
    def total(self):
        return self.counts().totals[1]


@pytest.fixture
def bench():
    return Bench()


def test_a_drive_ends_at_its_cutoff_count_with_no_further_message(bench):
    bench.lease(1, 1, cutoff=50)
    bench.run(1)
    assert (bench.lift.opened_total, bench.lift.active) == (50, False)
    assert not bench.device.outputs().stopped


def test_a_pulse_lasts_as_long_as_asked(bench):
    bench.lease(1, -1, pulse=0.0123)
    bench.run(1)
    assert bench.lift.opened_at - bench.lift.closed_at == pytest.approx(0.0123, abs=1e-9)
    assert [change.motors[1].reverse for change in bench.device.take_changes()] == [
        False,
        True,
        False,
    ]


@pytest.mark.parametrize("lasts", [0.25, 60, math.inf])
def test_a_lease_that_runs_out_stops_every_motor_and_latches(bench, lasts):
    bench.lease(1, 1, lasts=lasts)
    bench.run(0.1)
    bench.lease(1, 1, motor="waist")
    bench.run(1)
    outputs = bench.device.outputs()
    assert [motor.opened_at for motor in outputs.motors[:2]] == pytest.approx([0.25, 0.25])
    assert outputs.stopped
    assert '"lift" ran out' in outputs.stop_reason


def test_a_renewed_lease_keeps_one_closure_going(bench):
    for _ in range(10):
        bench.lease(1, 1)
        bench.run(0.2)
    assert (bench.lift.forward, bench.lift.closures) == (True, 1)


def test_a_renewal_that_arrives_out_of_order_does_not_shorten_the_lease(bench):
    bench.lease(1, 1)
    bench.lease(1, 1, lasts=0.01)
    bench.run(0.2)
    assert bench.lift.forward


@pytest.mark.parametrize(
    "fault",
    [
        {"epoch": 12345},
        {"lasts": -0.001},
        {"lasts": math.nan},
        {"effort": math.nan},
        {"effort": 2},
        {"pulse": math.nan},
        {"pulse": -1},
        {"motor": "elbow"},
        {"drive_id": 0},
    ],
)
def test_an_unsound_lease_moves_nothing(bench, fault):
    bench.lease(**{"drive_id": 1, "effort": 1, **fault})
    bench.run(0.2)
    assert sum(motor.closures for motor in bench.device.outputs().motors) == 0


def test_a_cutoff_is_ignored_with_its_lease_on_a_motor_that_has_no_sensor(bench):
    bench.lease(1, 1, motor="gripper", cutoff=10)
    assert bench.device.outputs().motors[4].closures == 0


def test_a_finished_drive_cannot_be_started_again(bench):
    bench.lease(5, 1, pulse=0.01)
    bench.run(0.1)
    bench.lease(5, 1)
    bench.lease(4, 1)
    assert bench.lift.closures == 1


def test_nothing_moves_while_stopped_and_a_reset_resumes_nothing(bench):
    bench.lease(1, 1)
    bench.device.stop("test")
    assert not bench.lift.forward
    bench.lease(2, 1)
    bench.device.reset()
    bench.lease(1, 1)
    bench.lease(2, 1)
    assert bench.lift.closures == 1
    bench.lease(3, 1)
    assert bench.lift.forward


def test_a_reversal_waits_for_the_dead_time(bench):
    bench.lease(1, 1, motor="gripper")
    bench.run(0.1)
    bench.lease(2, -1, motor="gripper")
    bench.run(0.1)
    gripper = bench.device.outputs().motors[4]
    assert gripper.reverse
    assert gripper.closed_at - gripper.opened_at == pytest.approx(0.05)


def test_an_xor_joint_is_reversed_only_at_rest_so_its_coast_keeps_its_sign(bench):
    bench.lease(1, 1)
    bench.run(0.2)
    bench.lease(2, -1, pulse=0.05)
    bench.run(0.09)
    last_edge = bench.counts().edge_times[1]
    bench.run(1)
    assert bench.lift.closed_at >= last_edge + 0.06 > 0.2 + 0.03 + 0.06
    assert abs(bench.total - bench.plant.positions()["lift"] / STEP) < 1


def test_an_xor_edge_at_rest_is_reported_as_lost():
    class Pins:
        levels = 0

        def read(self):
            return self.levels

        def write(self, levels):
            pass

    pins = Pins()
    loop = TightLoop(WIRING.pinouts()[0], pins)
    pins.levels = 1 << 13
    loop.poll(1.0)
    assert (loop.counts().totals, loop.counts().lost) == ((0, 0, 0, 0), (0, 1, 0, 0))


COMMANDS = st.lists(
    st.tuples(
        st.sampled_from(["waist", "lift", "reach", "wrist", "gripper", "stop", "reset"]),
        st.sampled_from([1, -1, 0]),
        st.sampled_from([0.0, 0.002, 0.01, 0.05]),
        st.sampled_from([0.0, 0.001, 0.02, 0.1, 0.3]),
    ),
    max_size=40,
)


@settings(max_examples=60)
@given(COMMANDS, st.integers(0, 100))
def test_no_commands_short_a_motor_or_make_the_count_drift(commands, seed):
    bench = Bench(seed)
    for drive_id, (motor, effort, pulse, pause) in enumerate(commands, 1):
        if motor == "stop":
            bench.device.stop("test")
        elif motor == "reset":
            bench.device.reset()
        else:
            bench.lease(drive_id, effort, motor, pulse=pulse)
        bench.run(pause)
    bench.run(1)
    assert bench.plant.shorts == 0
    assert not any(relay.closed for pair in bench.plant.relays.values() for relay in pair)
    for axis, total in zip(WIRING.axes, bench.counts().totals, strict=True):
        assert abs(total - axis.total(bench.plant.positions()[axis.name])) < 1
