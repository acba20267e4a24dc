"""For a good plan: most chains held at their best at a node's prices, and the closest calls left open."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cvp_xl.solver.formulations.pieces import NOT_MADE, Piece
from cvp_xl.solver.formulations.structure import Quantity, Structure
from cvp_xl.solver.screening.arrays import Floats
from cvp_xl.solver.screening.chains.chain import KEPT, MADE, VOLUME, Chain
from cvp_xl.solver.screening.pool import Pool
from cvp_xl.solver.screening.relaxation import Relaxation, Relaxed

_SUPPLE = 3
"""For each period. Their amounts can fill the capacity exactly, which whole lots seldom do."""


def with_chains_held(
    structure: Structure, relaxation: Relaxation, pool: Pool, relaxed: Relaxed, size: int
) -> Structure:
    """Besides the blends, `size` plans that lose least stay open."""
    values, bests = pool.values(relaxed.basis.prices)
    losses = bests[pool.owner] - values
    losses[pool.among(relaxed.leaders, relaxed.basis)] = -1.0
    plans: list[list[Floats]] = [[] for _ in range(pool.count)]
    for point in np.argsort(losses, kind="stable")[: np.count_nonzero(losses < 0) + size].tolist():
        plans[pool.owner[point]].append(pool.figures[point])
    quantities = list(structure.quantities)
    assert relaxation.chains
    supple = relaxation.chains.supple(relaxed.basis.prices, [own[0] for own in plans], _SUPPLE)
    for at, (chain, own) in enumerate(zip(relaxation.owners.chains, plans, strict=True)):
        held = _held(quantities, chain, own[0]) if len(own) == 1 else None
        if held and at in supple:
            held = _between(quantities, chain, own * 2)
        for index, pieces in (held or _between(quantities, chain, own)).items():
            quantities[index] = quantities[index].among(pieces)
    return replace(structure, quantities=quantities)


def with_choices_made(structure: Structure, chains: Sequence[Chain], plans: Floats) -> Structure:
    """Each chain's fixed cost and set-ups as its plan has them. The implied rows then add nothing."""
    quantities = list(structure.quantities)
    for chain, plan in zip(chains, plans, strict=True):
        for index, pieces in _between(quantities, chain, [plan, plan]).items():
            quantities[index] = quantities[index].among(pieces)
    rows = [
        row._replace(low=-math.inf, high=math.inf) if row.scope == "implied" else row
        for row in structure.rows
    ]
    return replace(structure, quantities=quantities, rows=rows)


def _held(quantities: Sequence[Quantity], chain: Chain, plan: Floats) -> dict[int, list[Piece]] | None:
    """None if the plan lies off the pieces, since the chain left a limit out."""
    held, figures = {}, plan.tolist()
    if chain.kept is not None:
        held[chain.kept] = [quantities[chain.kept].pieces[int(figures[0][KEPT])]]
    for slots, amounts in zip(chain.slots, figures, strict=True):
        noise = 1e-12 * max(amounts)
        for index, amount in zip(slots, amounts, strict=False):
            if index is None:
                continue
            whole = round(amount)
            if quantities[index].integer and abs(amount - whole) > noise:
                return None
            pieces = [p for p in quantities[index].pieces if p.low - noise <= amount <= p.high + noise]
            if not pieces:
                return None
            piece = max(pieces, key=lambda p: p.profit(amount)) if pieces[1:] else pieces[0]
            amount = min(max(float(whole) if abs(amount - whole) <= noise else amount, piece.low), piece.high)
            held[index] = [Piece(amount, amount, *piece[2:])]
    return held


def _between(quantities: Sequence[Quantity], chain: Chain, plans: Sequence[Floats]) -> dict[int, list[Piece]]:
    """The fixed cost and each set-up as all the plans have them, where they agree. Amounts are free."""
    figures, found = np.array(plans), {}
    kept = figures[:, 0, KEPT]
    if chain.kept is not None and kept.min() == kept.max():
        found[chain.kept] = [quantities[chain.kept].pieces[int(kept[0])]]
    for period, slots in enumerate(chain.slots):
        volume = quantities[index := slots[VOLUME] or 0]
        is_made = (figures[:, period, VOLUME] + figures[:, period, MADE]) > 0
        if volume.most and volume.pieces[0] == NOT_MADE and is_made.all():
            found[index] = list(volume.pieces[1:])
        elif volume.pieces[0] == NOT_MADE and plans[1:] and not is_made.any():
            found[index] = [NOT_MADE]
    return found
