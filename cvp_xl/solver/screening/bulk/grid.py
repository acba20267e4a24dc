"""The points as a table with a column for each owner, so that one operation serves many nodes."""

import numpy as np

from cvp_xl.solver.screening.arrays import Floats, Indices, starts_of
from cvp_xl.solver.screening.owners import Owners
from cvp_xl.solver.screening.points import points_of

_CLOSED = np.iinfo(np.int16).max


class Grid:
    """A point's cell is `rank × owners + owner`. An owner's options are counted from 0, in rising order.

    After the cells, `figures` has a unit of each row and then nothing, for the lines of an empty basis.
    """

    def __init__(self, owners: Owners) -> None:
        self.points = points = points_of(owners, (np.zeros(0), np.zeros(0)))
        self.row_names = [owners.structure.rows[row].name for row in owners.shared]
        quantities = owners.structure.quantities
        firsts = (*owners.singles, *(block.members[0] for block in owners.blocks))
        self.names: list[object] = [quantities[index][:2] for index in firsts]
        """Of each owner; a slack's is its row's number."""
        starts = starts_of(points.owner)
        self.names += (
            np.abs(points.uses[starts[len(firsts) :] + np.c_[0:2]]).sum(axis=0).argmax(axis=1).tolist()
        )
        self.ranks = np.diff(starts, append=len(points.owner))
        """How many points each owner has."""
        rank = np.arange(len(points.owner)) - starts[points.owner]
        self.owners, self.width, self.rows = len(starts), int(self.ranks.max()), len(points.scale)
        self.cells = self.width * self.owners
        self.cell_of = rank * self.owners + points.owner
        self.figures = np.zeros((self.cells + self.rows + 1, self.rows + 1))
        """By cell: its uses, and last its score."""
        self.figures[self.cell_of] = np.c_[points.uses, points.score]
        self.figures[self.cells : -1, :-1] = np.eye(self.rows)
        self.uses = np.ascontiguousarray(self.figures[: self.cells, :-1].T)
        self.score = self.figures[: self.cells, -1].copy()
        self.size = float(np.abs(points.score).max()) or 1.0
        least, most = (each.reduceat(points.score, starts).sum() for each in (np.minimum, np.maximum))
        self.floor = float(least - (most - least) - self.size)
        """Far below any plan's score."""

        self.option_of = points.option - points.option[points.first_piece[points.piece_owner]]
        """By piece."""
        self.options = self.option_of[points.first_piece[1:] - 1] + 1
        self.first_option = np.full(self.cells, _CLOSED, dtype=np.int16)
        self.last_option = np.full(self.cells, -1, dtype=np.int16)
        """By cell: a point where two pieces meet is in both."""
        for ends in (points.high_end, points.low_end):
            np.minimum.at(self.first_option, self.cell_of[ends], self.option_of.astype(np.int16))
            np.maximum.at(self.last_option, self.cell_of[ends], self.option_of.astype(np.int16))
        self.end = np.zeros((self.owners, self.options.max()))
        """By owner and option, the amount at which it ends."""
        self.end[points.piece_owner, self.option_of] = points.quantity[points.high_end]

    def values(self, prices: Floats, low: Indices, high: Indices) -> Floats:
        """By node, rank and owner: what a point is worth, if its option is from `low` to `high`."""
        shape = (self.width, self.owners)
        is_closed = self.first_option.reshape(shape) > high[:, None, :]
        is_closed |= self.last_option.reshape(shape) < low[:, None, :]
        values = (self.score - prices @ self.uses).reshape(len(prices), *shape)
        np.putmask(values, is_closed, -np.inf)
        return values

    def bounds(self, prices: Floats, low: Indices, high: Indices) -> Floats:
        """By node. They are true whatever the prices, and are all that a proof rests on."""
        # High prices cancel in the sum, and leave their rounding.
        rounding = 1e-13 * np.abs(prices).sum(axis=1)
        bounds: Floats = self.values(prices, low, high).max(axis=1).sum(axis=1) + rounding
        return bounds

    def pieces(self, low: Indices, high: Indices) -> Indices:
        """Those that one node allows."""
        owner = self.points.piece_owner
        return np.flatnonzero((low[owner] <= self.option_of) & (self.option_of <= high[owner]))
