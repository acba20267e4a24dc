"""The curves' pieces as arrays, with a line for each curve."""

from collections.abc import Sequence

import numpy as np

from cvp_xl.solver.formulations.pieces import Piece
from cvp_xl.solver.probing.boxes import Box
from cvp_xl.solver.screening.arrays import Floats, Indices
from cvp_xl.solver.screening.chains.stock_flows import envelope

_NONE = Piece(0.0, -1.0)
_NEAR = 1e-9


class Curves:
    def __init__(self, curves: Sequence[Sequence[Piece]]) -> None:
        width = max(map(len, curves), default=1)
        table = np.array([[piece[:4] for piece in (*own, *[_NONE] * (width - len(own)))] for own in curves])
        self.lows, self.highs, self.bases, self.rates = table.reshape(-1, width, 4).transpose(2, 0, 1)
        self.corners = 2 * width
        self.near = _NEAR * self.highs.max(axis=1, keepdims=True)
        self.last = np.full_like(self.lows, np.nan), np.full_like(self.lows, np.nan)
        self.envelopes = np.zeros((2, len(curves), self.corners))

    def over(self, box: Box) -> Floats:
        """The amounts and the profits at the corners of the lowest concave curves. The last one repeats."""
        has_changed = ((box.lows != self.last[0]) | (box.highs != self.last[1])).any(axis=1)
        self.last, self.envelopes = (box.lows, box.highs), self.envelopes.copy()
        for at in np.flatnonzero(has_changed).tolist():
            fields = (part[at].tolist() for part in (box.lows, box.highs, self.bases, self.rates))
            corners = envelope([Piece(*piece) for piece in zip(*fields, strict=True) if piece[0] <= piece[1]])
            self.envelopes[:, at] = np.transpose(corners + corners[-1:] * (self.corners - len(corners)))
        return self.envelopes

    def placed(self, box: Box, amounts: Floats) -> tuple[Indices, Floats, Floats]:
        """For each amount: the best of the nearest open pieces, the profit on it, and how far off it is."""
        nearest = np.minimum(np.maximum(amounts[:, None], box.lows), box.highs)
        distances = np.where(box.is_open, np.abs(nearest - amounts[:, None]), np.inf)
        least = distances.min(axis=1, keepdims=True)
        profits = np.where(distances <= least + self.near, self.bases + self.rates * nearest, -np.inf)
        return profits.argmax(axis=1), profits.max(axis=1), (least * (least > self.near))[:, 0]
