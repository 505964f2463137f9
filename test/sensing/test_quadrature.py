import pytest

from mouse_arm.sensing.quadrature import QuadratureCounter, XorCounter

FORWARD = [(0, 0), (0, 1), (1, 1), (1, 0)]  # from the ADNS-2051's data sheet


def count(states):
    counter = QuadratureCounter(*states[0])
    for time, state in enumerate(states):
        counter.update(*state, time)
    return counter


@pytest.mark.parametrize("start", range(4))
def test_every_state_counts_once_from_any_start(start):
    states = [FORWARD[(start + step) % 4] for step in range(11)]
    assert count(states).total == 10
    assert count(states[::-1]).total == -10


def test_lines_that_are_high_at_the_start_make_no_count():
    counter = count([(1, 1), (1, 1)])
    assert (counter.total, counter.edges, counter.lost) == (0, 0, 0)


def test_rocking_across_one_edge_goes_nowhere():
    counter = count([(0, 0), (0, 1)] * 1000)
    assert (counter.total, counter.edges) == (1, 1999)


def test_both_lines_changing_at_once_is_lost_and_not_motion():
    counter = count([(0, 0), (1, 1), (1, 0)])
    assert (counter.total, counter.lost) == (1, 1)


def test_xor_edges_take_the_given_direction_or_are_lost():
    counter = XorCounter(1)
    for time, (level, direction) in enumerate([(1, 1), (0, 1), (1, 1), (0, -1), (1, 0)]):
        counter.update(level, direction, time)
    assert (counter.total, counter.lost, counter.edge_time) == (1, 1, 3)
