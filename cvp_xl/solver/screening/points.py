"""A structure as arrays: the ends of pieces and the corners of blocks, with what each scores and uses."""

import math
from dataclasses import dataclass
from itertools import chain
from typing import NamedTuple

import numpy as np

from cvp_xl.solver.formulations.structure import Row
from cvp_xl.solver.screening.arrays import Floats, Indices, starts_of
from cvp_xl.solver.screening.owners import Owners


class Spots(NamedTuple):
    """Where each quantity is at each point, in the order of the points."""

    point: Indices
    quantity: Indices
    amount: Floats
    made: Floats
    profit: Floats
    sales: Floats


@dataclass(frozen=True)
class Points:
    """A plan takes one option of each owner, and makes every shared row's `uses` add up to zero.

    The owners are the single quantities, the blocks, and then a slack for each row that allows a range.
    A single's piece is an option. A block's pieces are corners, and those on the same runs are one option.
    """

    owner: Indices
    quantity: Floats
    score: Floats
    worth: Floats
    """What the point adds to profit."""
    uses: Floats
    """A line per point and a column per shared row, divided by the row's `scale`."""
    scale: Floats
    market: Indices
    """Of each owner: the number of its market, or -1."""
    market_use: Floats
    piece_owner: Indices
    option: Indices
    low_end: Indices
    high_end: Indices
    first_piece: Indices
    """Of each owner, and last the number of pieces."""
    spots: Spots
    has_blocks: bool

    def of(self, pieces: Indices) -> Indices:
        """The points at the ends of some pieces, in order."""
        wanted = np.zeros(len(self.owner), dtype=bool)
        wanted[self.low_end[pieces]] = wanted[self.high_end[pieces]] = True
        return np.flatnonzero(wanted)


def points_of(owners: Owners, reach: tuple[Floats, Floats]) -> Points:
    """`reach` is the least and the most that the chains can add to each shared row."""
    structure, goal = owners.structure, owners.structure.goal
    spots, owner, ends, piece_owner = _of_singles(owners)
    option = np.arange(len(piece_owner))
    if owners.blocks:
        spots, corner_owner, corner_option = _with_blocks(owners, spots)
        corners = len(owner) + np.arange(len(corner_owner))
        ends, option = np.r_[ends, np.repeat(corners, 2)], np.r_[option, len(option) + corner_option]
        owner, piece_owner = np.r_[owner, corner_owner], np.r_[piece_owner, corner_owner]
    starts = starts_of(spots.point)

    def by_point(amounts: Floats) -> Floats:
        return np.add.reduceat(amounts, starts) if owners.blocks else amounts

    per_unit, if_made, markets = _weights(owners)
    uses = by_point(
        spots.amount[:, None] * per_unit[spots.quantity] + spots.made[:, None] * if_made[spots.quantity]
    )
    profit, revenue, rows = (
        by_point(spots.profit),
        by_point(spots.sales),
        [structure.rows[at] for at in owners.shared],
    )
    uses, market_use = uses[:, :-1], uses[:, -1]
    if goal.aim == "least-sales":
        uses, rows = np.c_[uses, profit], [*rows, Row("target", goal.target, math.inf)]
    if math.isfinite(goal.most_sales):
        uses, rows = np.c_[uses, revenue], [*rows, Row("most sales", -math.inf, goal.most_sales)]

    slack_rows, slack_ends = _slacks(rows, uses, owner, reach)
    slack_uses, nothing = np.zeros((len(slack_ends), len(rows))), np.zeros(len(slack_ends))
    slack_uses[np.arange(len(slack_ends)), np.repeat(slack_rows, 2)] = -slack_ends
    slack_owner = len(owners.singles) + len(owners.blocks) + np.arange(len(slack_rows))
    slack_point = len(owner) + 2 * np.arange(len(slack_rows))
    market = np.full(len(owners.singles) + len(owners.blocks) + len(slack_rows), -1)
    np.maximum.at(market, owner[spots.point], markets[spots.quantity])
    uses, piece_owner = np.concatenate([uses, slack_uses]), np.r_[piece_owner, slack_owner]
    largest = np.abs(uses).max(axis=0, initial=0.0)
    scale = np.where(largest > 0, largest, 1.0)
    return Points(
        owner=np.r_[owner, np.repeat(slack_owner, 2)],
        quantity=np.r_[spots.amount[starts], slack_ends],
        score=np.r_[profit if goal.aim == "profit" else -revenue, nothing],
        worth=np.r_[profit, nothing],
        uses=uses / scale,
        scale=scale,
        market=market,
        market_use=np.r_[market_use, nothing],
        piece_owner=piece_owner,
        option=np.r_[option, len(option) + np.arange(len(slack_rows))],
        low_end=np.r_[ends[0::2], slack_point],
        high_end=np.r_[ends[1::2], slack_point + 1],
        first_piece=np.r_[starts_of(piece_owner), len(piece_owner)],
        spots=spots,
        has_blocks=bool(owners.blocks),
    )


def _of_singles(owners: Owners) -> tuple[Spots, Indices, Indices, Indices]:
    """With each point's owner, the points at each piece's two ends, and each piece's owner."""
    quantities = [owners.structure.quantities[index] for index in owners.singles]
    fields = chain.from_iterable(piece[:7] for quantity in quantities for piece in quantity.pieces)
    low, high, base, rate, sales_base, sales_rate, made = np.fromiter(fields, float).reshape(-1, 7).T
    piece_owner = np.repeat(
        np.arange(len(quantities)), np.array([len(q.pieces) for q in quantities], dtype=np.intp)
    )
    amounts = np.stack([low, high], axis=1)
    profits = base[:, None] + rate[:, None] * amounts
    sales = sales_base[:, None] + sales_rate[:, None] * amounts
    end_owner = np.repeat(piece_owner, 2)
    ends = (np.repeat(made, 2), amounts.ravel(), profits.ravel(), sales.ravel())
    # Where one piece ends the next usually starts: one point serves both.
    distinct = np.diff(end_owner, prepend=-1) > 0
    for figures in ends:
        distinct[1:] |= np.abs(np.diff(figures)) > 1e-14 * np.abs(figures[1:])
    owner = end_owner[distinct]
    is_made, amount, profit, revenue = (figures[distinct] for figures in ends)
    quantity = np.array(owners.singles, dtype=np.intp)[owner]
    return (
        Spots(np.arange(len(owner)), quantity, amount, is_made, profit, revenue),
        owner,
        np.cumsum(distinct) - 1,
        piece_owner,
    )


def _with_blocks(owners: Owners, spots: Spots) -> tuple[Spots, Indices, Indices]:
    """With each corner's owner and option."""
    blocks = owners.blocks
    fields = chain.from_iterable(spot for block in blocks for corner in block.corners for spot in corner)
    run, amount, profit, sales, made = np.fromiter(fields, float).reshape(-1, 5).T
    quantity = np.fromiter(chain.from_iterable(b.members * len(b.corners) for b in blocks), np.intp)
    counts = [len(block.corners) for block in blocks]
    widths = np.repeat([len(block.members) for block in blocks], counts)
    corner, owner = np.repeat(np.arange(len(widths)), widths), np.repeat(np.arange(len(blocks)), counts)
    moved = run != run[np.maximum(np.arange(len(run)) - widths[corner], 0)]
    is_new = np.bincount(corner, moved) > 0
    is_new[starts_of(owner)] = True
    more = (len(spots.point) + corner, quantity, amount, made, profit, sales)
    joined = Spots._make(np.concatenate(pair) for pair in zip(spots, more, strict=True))
    return joined, len(owners.singles) + owner, np.cumsum(is_new) - 1


def _weights(owners: Owners) -> tuple[Floats, Floats, Indices]:
    """By quantity: its terms and made terms in the shared rows and last in its market, and that market."""
    quantities = owners.structure.quantities
    columns = dict.fromkeys(owners.markets, len(owners.shared)) | {
        row: at for at, row in enumerate(owners.shared)
    }
    numbers = {row: number for number, row in enumerate(owners.markets)}
    weights, markets = np.zeros((2, len(quantities), len(owners.shared) + 1)), np.full(len(quantities), -1)
    indices = [*owners.singles, *(index for block in owners.blocks for index in block.members)]
    for side, name in enumerate(("terms", "made_terms")):
        found = [(i, row, w) for i in indices for row, w in getattr(quantities[i], name) if row in columns]
        if found:
            index, row, weight = zip(*found, strict=True)
            np.add.at(weights[side], (list(index), [columns[at] for at in row]), weight)
            if numbers:
                np.maximum.at(markets, list(index), [numbers.get(at, -1) for at in row])
    return weights[0], weights[1], markets


def _slacks(
    rows: list[Row], uses: Floats, owner: Indices, reach: tuple[Floats, Floats]
) -> tuple[Indices, Floats]:
    """The rows that need a slack, and its two ends: an open side ends where no plan could pass it."""
    starts = starts_of(owner)
    least, most = np.minimum.reduceat(uses, starts).sum(axis=0), np.maximum.reduceat(uses, starts).sum(axis=0)
    least[: len(reach[0])] += reach[0]
    most[: len(reach[1])] += reach[1]
    ranged = [index for index, row in enumerate(rows) if row.low or row.high]
    ends = [np.clip((least[index], most[index]), rows[index].low, rows[index].high) for index in ranged]
    return np.array(ranged, dtype=np.intp), np.array(ends, dtype=float).ravel()
