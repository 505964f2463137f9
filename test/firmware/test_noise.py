"""Random bytes, cuts and flipped bits on the line, in both directions."""

from random import Random

import pytest
from firmware.desk import BOARDS, Desk, one_of_each


def damaging(random, share):
    """Flips bits in, cuts a piece out of, or puts random bytes into this share of the writes."""

    def damage(data):
        if not data or random.random() >= share:
            return data
        data, at = bytearray(data), random.randrange(len(data))
        inside = random.randrange(1, len(data) - 1) if len(data) > 2 else at  # not a bare END
        match random.randrange(3):
            case 0:
                for bit in random.sample(range(8), random.randint(1, 3)):
                    data[inside] ^= 1 << bit
            case 1:
                del data[inside : inside + random.randint(2, 20)]
            case 2:
                at = random.randrange(2, len(data) - 1) if len(data) > 3 else at
                data[at:at] = random.randbytes(random.randint(1, 8))
        return bytes(data)

    return damage


@pytest.mark.parametrize("kind", BOARDS)
def test_noise_and_damaged_leases_move_nothing(kind):
    desk, random = Desk(kind, one_of_each(baud=500000)).open(), Random(1)
    epoch = desk.outputs.epoch
    desk.damage_to_board = damaging(random, share=1)
    for drive_id in range(1, 1000):
        desk.lease(random.choice(list(desk.pinout.motors)), drive_id, 1)
        desk.to_board.send(random.randbytes(random.choice([0, 0, 0, 5, 150])), desk.now)
        desk.run(0.0015)
    assert desk.trace == []
    desk.damage_to_board = lambda data: data
    desk.run(0.05)
    desk.lease("ab", 1, 1)
    desk.run(0.02)
    assert (desk.outputs.epoch, desk.outputs.motors[0].forward) == (epoch, True)


@pytest.mark.parametrize("kind", BOARDS)
def test_damaged_reports_never_corrupt_a_total(kind):
    desk, random = Desk(kind, one_of_each()).open(), Random(2)
    epoch, total, truths, times = desk.outputs.epoch, 0, [(0.0, 0)], set()
    desk.damage_to_host = damaging(random, share=0.4)
    for _ in range(1500):
        step = random.choice([1, -1, -1, -1])
        total += step
        truths.append((desk.now - desk.started, total))
        desk.turn("ab", step, interval=0.001)
        counts = desk.device.counts()
        near = [truth for time, truth in truths if -0.0013 < time - counts.time < 0.0003]
        assert counts.totals[0] in (near or [0])
        assert (counts.epoch, counts.totals[1:], counts.lost) == (epoch, (0, 500), (0, 0, 0))
        times.add(counts.time)
    assert 20 < len(times) < 300, "of 375 reports, some must arrive and many must not"
    assert desk.trace == []


@pytest.mark.parametrize("kind", BOARDS)
def test_stops_and_resets_get_through_a_line_that_damages_half_of_everything(kind):
    desk, random = Desk(kind, one_of_each()).open(), Random(3)
    desk.damage_to_board = damaging(random, share=0.5)
    desk.damage_to_host = damaging(random, share=0.1)
    for stops in range(1, 6):
        for order, stopped in (
            (lambda: desk.device.stop("test"), True),
            (desk.device.reset, False),
        ):
            order()
            began = desk.now
            while desk.outputs.stopped != stopped:
                assert desk.now < began + 2
                desk.run(0.01)
        assert desk.outputs.stops == stops
