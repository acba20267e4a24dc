"""A quantity's allowed values as straight pieces, with the edges exactly where the ledger has them."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from cvp_xl.model import curves
from cvp_xl.model.curves import EDGE, Segment, Shape, Tier
from cvp_xl.model.data import Product, Resource
from cvp_xl.model.tuples import quickly
from cvp_xl.solver.goal import Goal


class Piece(NamedTuple):
    """From `low` to `high`, a quantity adds `base + rate × quantity` to profit, and likewise to sales."""

    low: float
    high: float
    base: float = 0.0
    rate: float = 0.0
    sales_base: float = 0.0
    sales_rate: float = 0.0
    made: bool = False
    level: int | None = None
    slope: float = 0.0
    sales_slope: float = 0.0
    """On a demand curve, profit and sales each have `slope × quantity²` as well, which is never above 0."""
    bulge: float = 0.0
    kept: float = 1.0
    """On a chord of a curve, sales may be higher by `bulge` for each unit from its nearer end. Profit has
    the share `kept` of that."""

    def profit(self, quantity: float) -> float:
        return self.base + self.rate * quantity

    def sales(self, quantity: float) -> float:
        return self.sales_base + self.sales_rate * quantity

    @property
    def most_profit(self) -> float:
        if not self.slope:
            return self.profit(self.high if self.rate > 0 else self.low)
        peak = min(max(-self.rate / (2 * self.slope), self.low), self.high)
        return self.profit(peak) + self.slope * peak * peak

    def joins(self, above: "Piece") -> bool:
        """Does the next piece start where this one ends, with no jump in between?"""
        if self.high != above.low or self.made != above.made or self.bulge or above.bulge:
            return False
        here, there = self.profit(self.high), above.profit(above.low)
        return abs(here - there) <= 1e-14 * (abs(self.base) + abs(above.base) + abs(self.rate * self.high))


NOT_MADE = Piece(0.0, 0.0)

_NOT_SOLD = [Segment(0.0, math.inf, 0.0, 0.0)]


class Span(NamedTuple):
    """What a volume may be: at least the `commitment`, and 0 or else at least the `lot`."""

    commitment: float
    lot: float
    most: float
    integer: bool


def price_lines(product: Product, goal: Goal) -> list[Segment]:
    return _closed(product.revenue, product.revenue_pricing, product.integer, 0 if goal.watches_sales else 1)


def volume_pieces(
    lines: Sequence[Segment] | None,
    span: Span,
    fixed: float = 0.0,
    variable: float = 0.0,
    commission: float = 0.0,
    *,
    counted: bool = False,
    needed: bool = False,
) -> list[Piece]:
    """`lines` are its sales. `counted`: a row asks whether it is made. `needed`: being made can pay."""
    least, kept = max(span.commitment, span.lot) or EDGE * needed, 1.0 - commission
    optional = not span.commitment and bool(fixed or least or counted)
    pieces = [NOT_MADE] if optional else []
    for low, high, base, rate, slope in _within(lines or _NOT_SOLD, least, span.most, span.integer):
        if high or not optional:
            earned = base * kept - fixed, rate * kept - variable
            bend = slope and slope * kept
            pieces.append(quickly(Piece, (low, high, *earned, base, rate, True, None, bend, slope, 0.0, 1.0)))
    return pieces


def straight(low: float, high: float, rate: float, base: float = 0.0) -> list[Piece]:
    """One piece, or none where `low` is above `high`."""
    return [Piece(start, end, base, rate) for start, end, *_ in _within(_NOT_SOLD, low, high, False)]


def clipped(pieces: Sequence[Piece], most: float) -> list[Piece]:
    kept = (piece for piece in pieces if not curves.exceeds(piece.low, most))
    return [piece if piece.high <= most else piece._replace(high=max(piece.low, most)) for piece in kept]


def cost_pieces(resource: Resource, most: float, goal: Goal) -> list[Piece]:
    lines = _closed(resource.cost, resource.pricing, False, 0 if goal.aim == "closest" else -1)
    return [Piece(low, high, -base, -rate) for low, high, base, rate, _ in _within(lines, 0.0, most, False)]


def level_pieces(resource: Resource, most: float, goal: Goal) -> list[Piece]:
    """Each level as the capacity that it gives, up to the `most` that could be used."""
    sizes = [min(size, most) for size in resource.sizes]
    levels = [
        Piece(size if math.isfinite(size) else below, size, -cost, level=index)
        for index, (below, size, (_, cost)) in enumerate(
            zip([0.0, *sizes], sizes, resource.steps, strict=False)
        )
    ]
    if goal.needless_capacity:
        return levels
    worthwhile: list[Piece] = []
    for level in sorted(levels, key=lambda piece: -piece.base):
        if not worthwhile or level.high > worthwhile[-1].high:
            worthwhile.append(level)
    return worthwhile


def cheapest_level_pieces(levels: Sequence[Piece]) -> list[Piece]:
    """Each level as the use for which it is the cheapest that fits."""
    starts = [0.0, *(level.high + curves.edge(level.high) for level in levels)]
    return [level._replace(low=min(start, level.high)) for start, level in zip(starts, levels, strict=False)]


def _closed(tiers: Sequence[Tier], pricing: Shape, integer: bool, wanted: int) -> list[Segment]:
    """Tiers that include both their ends: an all-units tier stops short of a bound that is not its own.

    `wanted` is 1 where a higher total is always better, -1 where a lower is, and otherwise 0. A tier
    that is worse at the bound than its neighbour may touch it, since no plan would choose it there.
    """
    lines = curves.segments(tiers, pricing)
    if not pricing.startswith("all-units"):
        return lines
    for index in range(1, len(lines)):
        below, above = lines[index - 1], lines[index]
        bound, rise = above.start, above.rate - below.rate
        if pricing == "all-units" and rise and rise * wanted >= 0:
            start = floor(bound) + 1 if integer else min(bound + curves.edge(bound), above.end)
            lines[index] = above._replace(start=start)
        elif pricing == "all-units-from" and rise and rise * wanted <= 0:
            end = ceiling(bound) - 1 if integer else max(bound - curves.edge(bound), below.start)
            lines[index - 1] = below._replace(end=end)
    return lines


def _within(
    lines: Sequence[Segment], least: float, most: float, integer: bool
) -> Iterator[tuple[float, ...]]:
    for start, end, base, rate, slope in lines:
        low, high = least if least > start else start, most if most < end else end
        if integer:
            low, high = ceiling(low), floor(high)
        if low <= high:
            yield low, high, base, rate, slope
        elif low <= end and not curves.exceeds(low, high):
            yield low, low, base, rate, slope


def floor(value: float) -> float:
    return value if math.isinf(value) else float(math.floor(value + curves.noise(value)))


def ceiling(value: float) -> float:
    return float(math.ceil(value - curves.noise(value)))
