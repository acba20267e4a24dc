"""Where to part a node's pieces: at the resources whose cost the bound understates."""

from collections.abc import Iterator

import numpy as np

from cvp_xl.solver.formulations.default import is_one_run
from cvp_xl.solver.screening.arrays import Floats, Indices
from cvp_xl.solver.screening.points import Points
from cvp_xl.solver.screening.relaxation import Relaxation, Relaxed

_STEP_WEIGHT = 0.2
"""A blend of two levels pays for part of a step; about this share of that part is lost by choosing."""


def split(relaxation: Relaxation, pieces: Indices, relaxed: Relaxed) -> list[Indices]:
    """The pieces in two halves, parted at the worst resource, if any."""
    worst = max(_partings(relaxation, pieces, relaxed), default=None)
    if worst is None:
        return []
    _, start, middle, end, _ = worst
    return [np.delete(pieces, slice(*part)) for part in ((middle, end), (start, middle))]


def rounded(relaxation: Relaxation, pieces: Indices, relaxed: Relaxed) -> Indices:
    """The pieces with every such resource on its nearer side. It is a guess, and proves nothing."""
    kept = np.ones(len(pieces), dtype=bool)
    for _, start, middle, end, is_below in _partings(relaxation, pieces, relaxed):
        kept[slice(middle, end) if is_below else slice(start, middle)] = False
    return pieces[kept]


def _partings(
    relaxation: Relaxation, pieces: Indices, relaxed: Relaxed
) -> Iterator[tuple[float, int, int, int, bool]]:
    """The error, the positions where the owner's pieces start, part and end, and whether it lies below."""
    points, singles, quantities = (
        relaxation.points,
        relaxation.owners.singles,
        relaxation.owners.structure.quantities,
    )
    for owner, amount in relaxed.amounts.items():
        if owner >= len(singles) or not quantities[singles[owner]].of_resource:
            continue
        # A pool's bound and its blend are at different prices, which is no reason to part a concave curve.
        if relaxation.pool and is_one_run(quantities[singles[owner]], relaxation.owners.structure.goal):
            continue
        start, end = np.searchsorted(pieces, points.first_piece[owner : owner + 2]).tolist()
        own = pieces[start:end]
        lows, highs = points.quantity[points.low_end[own]], points.quantity[points.high_end[own]]
        if len(own) > 1 and (error := _understated(points, own, lows, highs, amount, relaxed)):
            at = int(np.argmin(np.maximum(highs[:-1] - amount, amount - lows[1:])))
            yield error, start, start + 1 + at, end, bool(2 * amount < highs[at] + lows[at + 1])


def _understated(
    points: Points, own: Indices, lows: Floats, highs: Floats, amount: float, relaxed: Relaxed
) -> float:
    """Roughly how much less the owner scores at `amount` than its blend of points does."""
    distances = np.maximum(lows - amount, amount - highs)
    nearest = int(np.argmin(distances))
    low, high = points.low_end[own[nearest]], points.high_end[own[nearest]]
    loss = float(np.interp(amount, points.quantity[[low, high]], relaxed.losses[[low, high]]))
    span = highs[-1] - lows[0]
    if distances[nearest] > 1e-9 * span:
        rise = abs(points.worth[points.high_end[own[-1]]] - points.worth[points.low_end[own[0]]])
        loss += _STEP_WEIGHT * rise * distances[nearest] / span
    return loss if loss > 1e-10 * abs(relaxed.bound) else 0.0
