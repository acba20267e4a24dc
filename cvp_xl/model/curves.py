"""Tiered prices and costs: which tier a quantity falls in, and what it comes to."""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple, get_args

from cvp_xl.model.tuples import quickly

Pricing = Literal["incremental", "all-units", "all-units-from"]
PRICINGS: tuple[Pricing, ...] = get_args(Pricing)
RevenuePricing = Literal[Pricing, "demand-curve"]
"""A demand curve's tiers are points (volume, price), and one price applies to all that is sold."""
Shape = Literal[RevenuePricing, "lump"]
"""A lump's tiers give a total in place of a unit rate."""

Tier = tuple[float | None, float]
"""(up to, unit rate). None as the last bound means no limit."""

EDGE = 0.001
"""How far a plan stays from an all-units bound that it wants the other side of, or from zero."""

ROUNDING = 1e-10
"""A sum that passes a bound by this share of it is on the bound: floating point cannot tell."""


class Segment(NamedTuple):
    """Between `start` and `end`, the total is `base + rate × quantity`, on a demand curve less a square."""

    start: float
    end: float
    base: float
    rate: float
    slope: float = 0.0
    """How the price moves with each unit: the total has `slope × quantity²` too."""

    def total(self, quantity: float) -> float:
        return self.base + (self.rate + self.slope * quantity) * quantity


def noise(size: float) -> float:
    """How far rounding may move a quantity of this size. Less than an edge, while doubles can show one."""
    return max(min(ROUNDING * size, EDGE / 4), 1e-15 * size)


def edge(bound: float) -> float:
    """`EDGE`, unless the bound is so large that doubles cannot tell that from rounding."""
    return max(EDGE, 4 * noise(bound))


def exceeds(quantity: float, bound: float) -> bool:
    return quantity > bound and quantity - bound > noise(bound)


def limit(tiers: Sequence[Tier]) -> float:
    """The most that can be sold or had."""
    last = tiers[-1][0] if tiers else None
    return math.inf if last is None else last


def segments(tiers: Sequence[Tier], pricing: Shape) -> list[Segment]:
    """One for each tier."""
    lines = []
    start = base = previous_rate = 0.0
    for up_to, rate in tiers:
        end = math.inf if up_to is None else up_to
        if pricing == "incremental":
            base += (previous_rate - rate) * start
            lines.append(quickly(Segment, (start, end, base, rate, 0.0)))
        elif pricing == "lump":
            lines.append(Segment(start, end, rate, 0.0))
        elif pricing == "demand-curve" and lines and end > start:
            slope = (rate - previous_rate) / (end - start)
            lines.append(Segment(start, end, 0.0, previous_rate - slope * start, slope))
        else:
            lines.append(Segment(start, end, base, rate))
        start, previous_rate = end, rate
    return lines


def tier_at(tiers: Sequence[Tier], pricing: Shape, quantity: float) -> int:
    """The index of the tier that a quantity falls in. Past the limit, the last."""
    for index, (up_to, _) in enumerate(tiers):
        if up_to is None or quantity < up_to * (1 - ROUNDING) - 1:
            return index
        if quantity > up_to * (1 + ROUNDING) + 1:
            continue  # Both are beyond any rounding, and quicker to see.
        if exceeds(up_to, quantity) if pricing == "all-units-from" else not exceeds(quantity, up_to):
            return index
    return len(tiers) - 1


def total(tiers: Sequence[Tier], pricing: Shape, quantity: float) -> float:
    """The revenue or cost of a quantity. Past the limit, the last rate goes on."""
    if not tiers:
        return 0.0
    index = tier_at(tiers, pricing, quantity) if len(tiers) > 1 and quantity else 0
    if pricing == "lump":
        return float(tiers[index][1])
    if not index or (pricing == "demand-curve" and quantity >= limit(tiers)):
        return tiers[index][1] * quantity + 0.0
    if pricing == "incremental":
        base = 0.0
        for (start, before), (_, rate) in pairwise(tiers[: index + 1]):
            base += (before - rate) * (start or 0.0)
        return base + tiers[index][1] * quantity
    return segments(tiers[: index + 1], pricing)[index].total(quantity)


def with_limit(tiers: Sequence[Tier], pricing: Shape, limit: float) -> list[Tier]:
    """Tiers that end at `limit`: the last is stretched, or those beyond it are cut off."""
    kept = [(up_to, rate) for up_to, rate in tiers[:-1] if up_to is not None and up_to < limit]
    last = tiers[len(kept)]
    if pricing == "all-units-from" and last[0] == limit and len(kept) + 1 < len(tiers):
        # The bound itself has the next tier's rate, so a trace of that tier must stay.
        return [*kept, last, (math.nextafter(limit, math.inf), tiers[len(kept) + 1][1])]
    return [*kept, (limit, last[1])]


def cut_short(tiers: Sequence[Tier], pricing: Shape, most: float) -> list[Tier]:
    """As `with_limit`, but a demand curve that is cut keeps its price at every volume."""
    if pricing != "demand-curve" or most >= limit(tiers):
        return with_limit(tiers, pricing, most)
    line = segments(tiers, pricing)[tier_at(tiers, pricing, most)]
    return [*with_limit(tiers, pricing, most)[:-1], (most, line.rate + line.slope * most)]
