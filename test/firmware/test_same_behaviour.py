"""One table of cases for the Python tight loop, the simulated board and the compiled firmware."""

import math
from dataclasses import dataclass, field
from operator import methodcaller

import pytest
from firmware.desk import Desk, DeskPins, one_of_each
from firmware.emulator import EmulatedFirmware

A, B, XOR, POT, HOME, PANIC = 14, 15, 16, 17, 13, 19  # pins


@dataclass
class Case:
    """Times are in ms."""

    steps: list  # when, and what is done to the desk
    trace: list  # when, which motor, and what it is then given
    stopped: str = ""  # the reason, if it ends stopped
    stops: int = 0
    totals: dict = field(default_factory=dict)
    lost: dict = field(default_factory=dict)
    opened_totals: dict = field(default_factory=dict)
    high_at_start: tuple = ()


def lease(*arguments, **options):
    return methodcaller("lease", *arguments, **options)


def turn(*arguments):
    return methodcaller("turn", *arguments)


def flip(*pins):
    return methodcaller("flip", *pins)


def set_reading(reading):
    def step(desk):
        desk.pins.readings[POT] = reading
        desk.flip()

    return step


def stop(desk):
    desk.device.stop("a test")


def reset(desk):
    desk.device.reset()


def ran_out(motor):
    return {"stopped": f'the lease of "{motor}" ran out in mid-drive', "stops": 1}


CASES = {
    "a drive ends at its cut-off": Case(
        [(0, lease("ab", 1, 1, cutoff=5)), (10, turn("ab", 8, 0.002))],
        [(0, "ab", 1), (18, "ab", 0)],
        totals={"ab": 8},
        opened_totals={"ab": 5},
    ),
    "a cut-off below zero": Case(
        [(0, lease("xor", 1, -1, cutoff=-3)), (10, turn("xor", 5, 0.002))],
        [(0, "xor", -1), (14, "xor", 0)],
        totals={"xor": -5},
        opened_totals={"xor": -3},
    ),
    "a cut-off already passed closes nothing": Case([(0, lease("ab", 1, 1, cutoff=0))], []),
    "a cut-off a whole wrap away is not reached": Case(
        [(0, lease("ab", 1, 1, cutoff=65536 + 2, pulse=0.03)), (10, turn("ab", 4))],
        [(0, "ab", 1), (30, "ab", 0)],
        totals={"ab": 4},
    ),
    "a renewal moves the cut-off": Case(
        [
            (0, lease("ab", 1, 1, cutoff=2)),
            (5, lease("ab", 1, 1, cutoff=4)),
            (10, turn("ab", 4, 0.005)),
        ],
        [(0, "ab", 1), (25, "ab", 0)],
        totals={"ab": 4},
    ),
    "a potentiometer's cut-off": Case(
        [(0, lease("pot", 1, 0.6, cutoff=600)), (10, set_reading(599)), (19, set_reading(601))],
        [(0, "pot", 0.6), (19, "pot", 0)],
        totals={"pot": 601},
        opened_totals={"pot": 601},
    ),
    "a pulse, which a renewal does not lengthen": Case(
        [(0, lease("ab", 1, -1, pulse=0.0123)), (8, lease("ab", 1, -1, pulse=0.0123))],
        [(0, "ab", -1), (12.3, "ab", 0)],
    ),
    "a drive ends at its switch": Case(
        [(0, lease("gripper", 1, 1, until_switch="home")), (20, flip(HOME))],
        [(0, "gripper", 1), (20, "gripper", 0)],
    ),
    "a pressed switch holds back only the drives that name it": Case(
        [
            (0, flip(HOME)),
            (5, lease("ab", 1, 1, until_switch="home")),
            (10, lease("ab", 2, -1, pulse=0.01)),
        ],
        [(10, "ab", -1), (20, "ab", 0)],
    ),
    "a lease that runs out stops every motor": Case(
        [(0, lease("xor", 1, 1, lasts=0.05)), (20, lease("gripper", 1, -0.4))],
        [(0, "xor", 1), (20, "gripper", -0.4), (50, "xor", 0), (50, "gripper", 0)],
        **ran_out("xor"),
    ),
    "no lease lasts over 250 ms": Case(
        [(0, lease("ab", 1, 1, lasts=math.inf))], [(0, "ab", 1), (250, "ab", 0)], **ran_out("ab")
    ),
    "renewals keep one closure going, through the wrap of the clock": Case(
        [(at, lease("ab", 1, 1)) for at in (0, 200, 400)],
        [(0, "ab", 1), (650, "ab", 0)],
        **ran_out("ab"),
    ),
    "an overtaken renewal is ignored": Case(
        [(0, lease("pot", 1, 1, lasts=0.06)), (10, lease("pot", 1, 0.2, lasts=0.02))],
        [(0, "pot", 1), (60, "pot", 0)],
        **ran_out("pot"),
    ),
    "a renewal changes the duty, and no effort ends the drive": Case(
        [(0, lease("pot", 1, -0.2)), (10, lease("pot", 1, -0.8)), (20, lease("pot", 1, 0))],
        [(0, "pot", -0.2), (10, "pot", -0.8), (20, "pot", 0)],
    ),
    "a renewal the other way ends the drive": Case(
        [(0, lease("pot", 1, 1)), (10, lease("pot", 1, -1)), (20, lease("pot", 1, -1))],
        [(0, "pot", 1), (10, "pot", 0)],
    ),
    "a finished or older id starts nothing": Case(
        [(0, lease("ab", 5, 1, pulse=0.01)), (20, lease("ab", 5, 1)), (25, lease("ab", 4, 1))],
        [(0, "ab", 1), (10, "ab", 0)],
    ),
    "the largest id": Case(
        [(0, lease("ab", 2**32 - 1, 1, pulse=0.01))], [(0, "ab", 1), (10, "ab", 0)]
    ),
    "unsound leases move nothing": Case(
        [
            (0, lease("ab", 1, 1, epoch=12345)),
            (2, lease("ab", 1, 1, lasts=-0.001)),
            (4, lease("ab", 1, 1, lasts=math.nan)),
            (6, lease("ab", 1, math.nan)),
            (8, lease("ab", 1, 2)),
            (10, lease("ab", 1, 1, pulse=-1)),
            (12, lease("ab", 1, 1, pulse=math.nan)),
            (14, lease("ab", 0, 1)),
            (16, lease("ab", 1, 1, until_switch="none")),
            (18, lease("elbow", 1, 1)),
            (20, lease("gripper", 1, 1, cutoff=10)),
        ],
        [],
    ),
    "a reversal waits for the dead time, and its pulse begins after that": Case(
        [(0, lease("ab", 1, 1)), (10, lease("ab", 2, -1, pulse=0.01))],
        [(0, "ab", 1), (10, "ab", 0), (60, "ab", -1), (70, "ab", 0)],
    ),
    "an H-bridge has its dead time too": Case(
        [(0, lease("gripper", 1, 0.6)), (10, lease("gripper", 2, -0.6, pulse=0.01))],
        [(0, "gripper", 0.6), (10, "gripper", 0), (14, "gripper", -0.6), (24, "gripper", 0)],
    ),
    "the same direction has no dead time": Case(
        [(0, lease("ab", 1, 1, pulse=0.01)), (15, lease("ab", 2, 1, pulse=0.01))],
        [(0, "ab", 1), (10, "ab", 0), (15, "ab", 1), (25, "ab", 0)],
    ),
    "an XOR joint is reversed only at rest, and its coast keeps its sign": Case(
        [
            (0, lease("xor", 1, 1)),
            (10, lease("xor", 2, -1, pulse=0.01)),
            (20, turn("xor", 3, 0.03)),
            (150, turn("xor", 1)),
        ],
        [(0, "xor", 1), (10, "xor", 0), (144, "xor", -1), (154, "xor", 0)],
        totals={"xor": 2},
    ),
    "an XOR edge at rest is lost": Case(
        [(0, flip(XOR)), (5, lease("xor", 1, 1, pulse=0.01)), (85, flip(XOR))],
        [(5, "xor", 1), (15, "xor", 0)],
        lost={"xor": 2},
    ),
    "nothing moves while stopped, and a reset resumes nothing": Case(
        [
            (0, lease("ab", 1, 1)),
            (10, stop),
            (10, lease("ab", 2, 1)),
            (10, reset),
            (20, lease("ab", 1, 1)),
            (22, lease("ab", 2, 1)),
            (30, lease("ab", 3, 1, pulse=0.01)),
        ],
        [(0, "ab", 1), (10, "ab", 0), (30, "ab", 1), (40, "ab", 0)],
        stops=1,
    ),
    "a second stop keeps the first reason": Case(
        [(0, lease("ab", 1, 1, lasts=0.01)), (20, stop)],
        [(0, "ab", 1), (10, "ab", 0)],
        **ran_out("ab"),
    ),
    "a stop": Case([(0, stop), (5, lease("pot", 1, 1))], [], stopped="a test", stops=1),
    "a stop switch holds the latch": Case(
        [(0, lease("pot", 1, 1)), (10, flip(PANIC)), (20, reset), (30, lease("pot", 2, 1))],
        [(0, "pot", 1), (10, "pot", 0)],
        stopped='the switch "panic" was pressed',
        stops=1,
    ),
    "a stop switch that is let go still needs a reset": Case(
        [
            (5, flip(PANIC)),
            (10, lease("ab", 1, 1)),
            (20, reset),
            (30, lease("ab", 2, 1, pulse=0.01)),
        ],
        [(30, "ab", 1), (40, "ab", 0)],
        stops=1,
        high_at_start=(PANIC,),
    ),
    "a shaft rocking across one edge 1,000 times": Case(
        [(at / 10, flip(B)) for at in range(1001)], [], totals={"ab": 1}
    ),
    "lines at 11 at the start are no count": Case([], [], high_at_start=(A, B, XOR)),
    "both lines at once are lost, never motion backwards": Case(
        [(0, turn("ab", 3)), (5, flip(A, B)), (10, turn("ab", 3))],
        [],
        totals={"ab": 6},
        lost={"ab": 2},
    ),
}


@pytest.mark.parametrize("kind", ["loop", "simulated", "emulated"])
@pytest.mark.parametrize("name", CASES)
def test_case(name, kind, monkeypatch):
    monkeypatch.setattr(EmulatedFirmware, "step", 50e-6)
    case = CASES[name]
    pinout = one_of_each(baud=1_000_000)  # so that a lease is there within the 1 ms allowed
    pins = DeskPins(pinout)
    pins.levels |= sum(1 << pin for pin in case.high_at_start)
    desk = Desk(kind, pinout, pins).open()
    began = desk.now
    for at, step in case.steps:
        desk.run_until(began + at / 1000)
        step(desk)
    desk.run_until(max(desk.now, began + max((at for at, *_ in case.trace), default=0) / 1000))
    desk.run(0.06)

    trace = [((time - began) * 1000, motor, supply) for time, motor, supply in desk.trace]
    assert trace == [
        (pytest.approx(at, abs=1), motor, pytest.approx(supply, abs=0.005))
        for at, motor, supply in case.trace
    ]
    outputs = desk.outputs
    assert (outputs.stop_reason if outputs.stopped else "") == case.stopped
    assert outputs.stops == case.stops
    assert desk.totals() == {"ab": 0, "xor": 0, "pot": 500} | case.totals
    assert desk.lost() == case.lost
    for motor in outputs.motors:
        check_report(motor, case, began - desk.started)


def check_report(motor, case, began):
    """What the loop says of a motor is what its pins did."""
    switched = [(at, supply) for at, name, supply in case.trace if name == motor.motor]
    befores = [0, *(supply for _, supply in switched)]
    closings = [at for (at, _), before in zip(switched, befores, strict=False) if not before]
    assert (motor.closures, motor.active, motor.duty) == (len(closings), False, 0)
    if switched:
        assert (motor.closed_at - began) * 1000 == pytest.approx(closings[-1], abs=1)
        assert (motor.opened_at - began) * 1000 == pytest.approx(switched[-1][0], abs=1)
    assert motor.opened_total == case.opened_totals.get(motor.motor, motor.opened_total)
