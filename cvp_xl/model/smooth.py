"""Tiers from a smooth curve or from observed points, to a stated tolerance."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from cvp_xl.errors import InputError
from cvp_xl.model import curves
from cvp_xl.model.checks import is_number
from cvp_xl.model.curves import Tier
from cvp_xl.wording import figure

Point = tuple[float, float]

_SAMPLES = 4096
_CHECKS_PER_SEGMENT = 64
_NARROWEST = 1e-8
"""A segment narrower than this share of the range stands for a jump."""

MOST_SEGMENTS = 1000


@dataclass(frozen=True)
class FittedCurve:
    """Incremental `tiers` for a product's revenue or a resource's cost, and how far off they are.

    Tiers start from nothing at zero. `at_zero` is what the curve has there, such as a cost curve's fixed
    part: the curve is `at_zero` plus the tiers.
    """

    tiers: tuple[Tier, ...]
    largest_error: float
    largest_error_at: float
    at_zero: float = 0.0

    def total(self, quantity: float) -> float:
        return self.at_zero + curves.total(self.tiers, "incremental", quantity)


def curve_from_function(total: Callable[[float], float], up_to: float, *, tolerance: float) -> FittedCurve:
    """Cut `total(quantity)`, from 0 to `up_to`, into segments that are within `tolerance` of it in money.

    The function is sampled, so a feature narrower than about a four-thousandth of the range can be missed.
    """
    if not is_number(up_to) or up_to <= 0:
        raise InputError(f"The curve's end is {up_to!r}. Give a quantity above 0.")
    seen: dict[float, float] = {}

    def sample(start: float, end: float, count: int) -> list[Point]:
        quantities = [start + (end - start) * step / count for step in range(count)] + [end]
        seen.update((quantity, _value(total, quantity)) for quantity in quantities if quantity not in seen)
        return [(quantity, seen[quantity]) for quantity in quantities]

    def worst_between(first: Point, last: Point) -> tuple[float, float]:
        start, end = first[0], last[0]
        for _ in range(4):
            error, at = _worst(first, last, sample(start, end, _CHECKS_PER_SEGMENT))
            step = (end - start) / _CHECKS_PER_SEGMENT
            start, end = max(at - step, first[0]), min(at + step, last[0])
        return error, at

    sample(0.0, float(up_to), _SAMPLES)
    for _ in range(12):
        # Aiming a little inside leaves room for what lies between the samples.
        bends = _bends(sorted(seen.items()), _checked(tolerance) * 0.995)
        errors = [worst_between(first, last) for first, last in pairwise(bends)]
        if cliffs := [b for (a, _), (b, _) in pairwise(bends) if a and b - a < _NARROWEST * up_to]:
            errors = [(math.inf, cliffs[0])]
            break
        if max(errors)[0] <= tolerance:
            return _fitted(bends, sorted(seen.items()))
    raise InputError(
        f"The curve jumps near {figure(max(errors)[1])}, so no segments follow it. "
        "Use all-units pricing or capacity steps for a jump."
    )


def curve_from_points(points: Iterable[Sequence[float]], *, tolerance: float = 0.0) -> FittedCurve:
    """Segments within `tolerance` of every observed (quantity, total). It starts at (0, 0) unless told."""
    observed: dict[float, float] = {}
    for point in points:
        pair = tuple(point) if isinstance(point, Iterable) else ()
        if len(pair) != 2 or not all(map(is_number, pair)) or pair[0] < 0:
            raise InputError(f"The point {point!r} is not a quantity of 0 or more and a total.")
        if observed.setdefault(float(pair[0]), float(pair[1])) != pair[1]:
            raise InputError(f"There are two totals at {figure(pair[0])}. Give one, such as their average.")
    ordered = sorted(({0.0: 0.0} | observed).items())
    if len(ordered) < 2:
        raise InputError("A curve needs at least one point above a quantity of 0.")
    return _fitted(_bends(ordered, _checked(tolerance)), ordered)


def _checked(tolerance: float) -> float:
    if not is_number(tolerance) or tolerance < 0:
        raise InputError(f"The tolerance is {tolerance!r}. Give an amount of money, 0 or more.")
    return tolerance


def _value(total: Callable[[float], float], quantity: float) -> float:
    try:
        value = total(quantity)
    except (ArithmeticError, ValueError) as error:
        raise InputError(f"The curve has no value at {figure(quantity)}: {error}.") from error
    if not is_number(value):
        raise InputError(f"The curve is {value!r} at {figure(quantity)}. It must be a number throughout.")
    return float(value)


def _bends(points: Sequence[Point], tolerance: float) -> list[Point]:
    """From each bend point, the furthest point whose chord keeps all between within the tolerance."""
    tolerance += 1e-13 * max(abs(value) for _, value in points)
    bends, start = [points[0]], 0
    while start < len(points) - 1:
        (origin, height), flattest, steepest = points[start], -math.inf, math.inf
        for index in range(start + 1, len(points)):
            run, rise = points[index][0] - origin, points[index][1] - height
            if flattest <= rise / run <= steepest:
                start = index
            flattest, steepest = (
                max(flattest, (rise - tolerance) / run),
                min(steepest, (rise + tolerance) / run),
            )
            if flattest > steepest:
                break
        bends.append(points[start])
        if len(bends) > MOST_SEGMENTS + 1:
            raise InputError(f"That tolerance takes more than {MOST_SEGMENTS:,} segments. Give a larger one.")
    return bends


def _worst(first: Point, last: Point, points: Iterable[Point]) -> tuple[float, float]:
    rate = _rate(first, last)
    return max((abs(first[1] + rate * (at - first[0]) - value), at) for at, value in points)


def _rate(first: Point, last: Point) -> float:
    return (last[1] - first[1]) / (last[0] - first[0])


def _fitted(bends: Sequence[Point], points: Sequence[Point]) -> FittedCurve:
    position = {at: index for index, (at, _) in enumerate(points)}
    error, at = max(_worst(a, b, points[position[a[0]] : position[b[0]] + 1]) for a, b in pairwise(bends))
    return FittedCurve(tuple((b[0], _rate(a, b)) for a, b in pairwise(bends)), error, at, bends[0][1])
