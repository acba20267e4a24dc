"""Where to part nodes: at an owner that blends points which no one option has."""

from typing import NamedTuple

import numpy as np

from cvp_xl.solver.screening.arrays import Floats, Indices, sums
from cvp_xl.solver.screening.bulk.grid import Grid
from cvp_xl.solver.screening.bulk.nodes import UNSOLVED, Nodes

_TRACE = 1e-9


class Splits(NamedTuple):
    """Each parts a node's options for one owner after the option `last_low`."""

    node: Indices
    owner: Indices
    last_low: Indices
    share: Floats
    """Of the blend that lies above."""

    def at(self, lines: Indices) -> "Splits":
        return Splits._make(field[lines] for field in self)

    def children(self, nodes: Nodes) -> Nodes:
        """All the lower ones, and then the upper."""
        children, count = nodes.at(np.tile(self.node, 2)), len(self.node)
        children.high[np.arange(count), self.owner] = self.last_low
        children.low[count + np.arange(count), self.owner] = self.last_low + 1
        children.state[:] = UNSOLVED
        children.depth[:] += 1
        return children


class Splitter:
    """Learns what each split takes off the bound, and proposes the likeliest (pseudocosts)."""

    def __init__(self, grid: Grid) -> None:
        self.grid, points = grid, grid.points
        shape = grid.end.shape
        self.falls, self.tries = np.zeros((2, *shape)), np.zeros((2, *shape))
        """By side, owner and option: for each whole share moved."""
        self.amount = np.zeros(grid.cells)
        self.amount[grid.cell_of] = points.quantity
        self.is_smooth = np.zeros(shape, dtype=bool)
        """Does a best plan go on from the option's end by itself, as under a falling price?"""
        low, high, at = points.low_end, points.high_end, (points.piece_owner, grid.option_of)
        run, rise = points.quantity[high] - points.quantity[low], points.worth[high] - points.worth[low]
        is_smooth = (high[:-1] == low[1:]) & (rise[1:] * run[:-1] <= rise[:-1] * run[1:])
        self.is_smooth[at] = np.r_[is_smooth, False]

    def splits(self, nodes: Nodes, each: int) -> Splits:
        """The likeliest few for `each` node that has such a blend, sorted by node."""
        grid = self.grid
        node, line = np.nonzero(nodes.is_paired & (nodes.shares > _TRACE))
        rivals, shares = nodes.rivals[node, line], nodes.shares[node, line]
        keys, first, blend = np.unique(node * grid.owners + rivals % grid.owners, True, True)
        cells = np.r_[rivals, nodes.bases[node[first], line[first]]]
        shares = np.r_[shares, 1 - np.bincount(blend, shares)]
        blend = np.r_[blend, np.arange(len(keys))]
        cells, shares, blend = (each[shares > _TRACE] for each in (cells, shares, blend))
        lowest, highest = np.full(len(keys), grid.options.max(), np.int16), np.zeros(len(keys), np.int16)
        np.minimum.at(lowest, blend, grid.last_option[cells])
        np.maximum.at(highest, blend, grid.first_option[cells])
        node, owner = np.divmod(keys, grid.owners)
        options = np.arange(grid.end.shape[1])
        away = np.abs(grid.end[owner] - np.bincount(blend, shares * self.amount[cells])[:, None])
        away += self.is_smooth[owner] * 2 * away.max(axis=1, keepdims=True)
        away[(options < lowest[:, None]) | (options >= highest[:, None])] = np.inf
        last_low = away.argmin(axis=1)
        above = sums(blend, shares * (grid.first_option[cells] > last_low[blend]))
        found = Splits(node, owner, last_low, above).at(np.flatnonzero(lowest < highest))
        place = np.arange(len(found.node)) - np.searchsorted(found.node, found.node)
        return found.at(np.lexsort((-self._promise(found), found.node))[place < each])

    def learn(self, splits: Splits, falls: Floats) -> None:
        """`falls` are by side and split."""
        at = (np.arange(2)[:, None], splits.owner, splits.last_low)
        np.add.at(self.falls, at, falls)
        np.add.at(self.tries, at, np.stack([splits.share, 1 - splits.share]))

    def take_over(self, other: "Splitter", theirs: Indices, own: Indices) -> None:
        """What another has learnt of the same owners."""
        options = min(self.falls.shape[2], other.falls.shape[2])
        self.falls[:, own, :options] = other.falls[:, theirs, :options]
        self.tries[:, own, :options] = other.tries[:, theirs, :options]

    def _promise(self, splits: Splits) -> Floats:
        at = (slice(None), splits.owner, splits.last_low)
        usual = (self.falls.sum() + 1e-300) / (self.tries.sum() + 1.0)
        each = (self.falls[at] + 0.05 * usual) / (self.tries[at] + 0.05)
        promise: Floats = each[0] * splits.share * each[1] * (1 - splits.share)
        return promise
