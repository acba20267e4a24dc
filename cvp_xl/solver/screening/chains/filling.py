"""Cores in which every set-up is chosen, so that the lots fill the capacity."""

from collections.abc import Iterator

import numpy as np

from cvp_xl.solver.formulations.structure import Structure
from cvp_xl.solver.screening.arrays import Floats, Indices, leaders_of, starts_of
from cvp_xl.solver.screening.chains.beam import best_lots
from cvp_xl.solver.screening.chains.chain import MADE, VOLUME
from cvp_xl.solver.screening.chains.cores import with_choices_made
from cvp_xl.solver.screening.chains.lot_paths import LotPaths
from cvp_xl.solver.screening.chains.lot_sizes import LotSizes
from cvp_xl.solver.screening.chains.row_losses import RowLosses
from cvp_xl.solver.screening.relaxation import Relaxation, Relaxed

_MOST_ENTRIES = 1e7
_CLOSE_CALLS = 3
"""For each period. So many detours lose less than the warmth."""

_CAUTIONS = (1.5, 3.0, 100.0)
"""An overload can be made earlier. Each search takes that to cost so many times the cheapest way."""

_NO_SHIFT = 1e4


def filled(
    structure: Structure, relaxation: Relaxation, pieces: Indices, relaxed: Relaxed
) -> Iterator[Structure]:
    """One from each search."""
    chains, pool, prices = relaxation.chains, relaxation.pool, relaxed.basis.prices
    assert chains and pool
    lots, count = chains.finders[0]
    _, periods, kinds = chains.shape
    is_large = count * periods * max(periods, kinds * chains.rows) > _MOST_ENTRIES
    if not (isinstance(lots, LotSizes) and chains.rows) or is_large:
        return
    order = np.argsort(pool.owner, kind="stable")
    leaders = order[
        leaders_of(pool.values(prices)[0][order], pool.owner[order], starts_of(pool.owner[order]))
    ]
    figures, own = np.array([pool.figures[at] for at in leaders.tolist()]), chains.ways[:count]
    weights, others = chains.weights(count), pool.uses[np.delete(leaders, own)].sum(axis=0)
    paths = LotPaths(lots, weights, prices, figures[own])
    if not paths.is_whole:
        return
    detours = paths.detours()
    if not len(detours := detours[detours > 1e-9 * abs(relaxed.bound) + 1e-12]):
        return
    warmth = float(detours[min(_CLOSE_CALLS * periods, len(detours) // 4)])
    forks, expected = paths.forks(warmth)
    cheapest = _cheapest_shift(lots.shifting(weights @ prices, figures[own, :, MADE]), weights, warmth)
    found: list[Floats] = []
    for caution in _CAUTIONS:
        rows = RowLosses(relaxation.points, relaxation.points.of(pieces), relaxed.losses, caution * cheapest)
        taken = best_lots(forks, expected + others, rows, warmth, relaxation.best.deadline)
        if relaxation.best.out_of_time:
            return
        plans = figures.copy()
        plans[own, :, VOLUME] = plans[own, :, MADE] = paths.setups(taken)
        if not any(np.array_equal(plans, other) for other in found):
            found.append(plans)
            yield with_choices_made(structure, relaxation.owners.chains, plans)


def _cheapest_shift(losses: Floats, weights: Floats, warmth: float) -> Floats:
    """By row: what it loses, in a usual period, to take a unit of it earlier."""
    least, uses = losses.min(axis=0), np.abs(weights[:, :, VOLUME]).sum(axis=1).mean(axis=0)
    usual = float(np.median(least[np.isfinite(least)])) if np.isfinite(least).any() else 0.0
    cheapest = np.full(len(uses), _NO_SHIFT * warmth)
    np.divide(usual, uses, out=cheapest, where=uses * usual > 0)
    return cheapest
