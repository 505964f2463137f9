"""The geometric steps that all the closed forms share, with points of a plane as complex numbers.

A step that has two answers always gives two. They are equal where its curves only touch, and are
the nearest miss where the curves do not meet.
"""

from cmath import phase
from math import atan2, sqrt

ZERO = 1e-12  # a shorter vector has no direction

# Rounding leaves such a gap between curves that touch, and a square root would make it 1e-7 rad.
_TOUCHING = 4e-15


def half_chord(radius: float, offset: float) -> float:
    """Half the chord that a circle cuts from a line which passes its centre at `offset`."""
    gap = radius - abs(offset)
    return sqrt(gap * (radius + abs(offset))) if gap > _TOUCHING else 0.0


def slides_to_radius(point: complex, direction: complex, radius: float) -> tuple[float, float]:
    """How far to slide a point along a unit direction so that it is `radius` from the origin."""
    local = point / direction
    half = half_chord(radius, local.imag)
    return half - local.real, -half - local.real


def turns_to_offset(point: complex, offset: float) -> tuple[float, float]:
    """How far to turn a point about the origin so that its real part is `offset`."""
    opening, start = atan2(half_chord(abs(point), offset), offset), phase(point)
    return opening - start, -opening - start


def bend_to_span(first: float, second: float, span: float) -> float:
    """How far to bend two links from straight, either way, so that their ends are `span` apart."""
    longest, shortest = first + second, first - second
    return 2.0 * atan2(half_chord(longest, span), half_chord(span, shortest))
