"""Many nodes of a search tree, as arrays with a line for each."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cvp_xl.solver.screening.arrays import Floats, Indices
from cvp_xl.solver.screening.bulk.grid import Grid

UNSOLVED, SOLVED, SETTLED = range(3)
"""A solved node has its best prices, and a settled one cannot be parted either."""


class Nodes(NamedTuple):
    """Each allows every owner its options from `low` to `high`, and has a basis as in `prices.Basis`.

    A line of the basis that `is_paired` blends the cells of its base and its rival, the latter by its share.
    """

    low: NDArray[Any]
    high: NDArray[Any]
    prices: Floats
    leaders: NDArray[Any]
    """The rank of each owner's best point."""
    bases: NDArray[Any]
    rivals: NDArray[Any]
    is_paired: NDArray[np.bool_]
    shares: Floats
    bound: Floats
    state: NDArray[Any]
    depth: NDArray[Any]

    @classmethod
    def whole(cls, grid: Grid) -> "Nodes":
        """One node that allows everything."""
        by_owner, by_row = (1, grid.owners), (1, grid.rows)
        return cls(
            low=np.zeros(by_owner, np.int16),
            high=(grid.options[None] - 1).astype(np.int16),
            prices=np.zeros(by_row),
            leaders=np.zeros(by_owner, np.int16),
            bases=np.full(by_row, grid.cells + grid.rows, np.int32),
            rivals=grid.cells + np.arange(grid.rows, dtype=np.int32)[None],
            is_paired=np.zeros(by_row, bool),
            shares=np.zeros(by_row),
            bound=np.full(1, np.inf),
            state=np.full(1, UNSOLVED, np.int8),
            depth=np.zeros(1, np.int32),
        )

    @classmethod
    def joined(cls, parts: Sequence["Nodes"]) -> "Nodes":
        return cls._make(map(np.concatenate, zip(*parts, strict=True)))

    def at(self, lines: Indices) -> "Nodes":
        return Nodes._make(field.take(lines, axis=0) for field in self)

    def put(self, lines: Indices | slice, nodes: "Nodes") -> None:
        for field, new in zip(self, nodes, strict=True):
            field[lines] = new


class Leaves:
    """The nodes that have not been parted. Between them they allow every plan."""

    def __init__(self, nodes: Nodes) -> None:
        self._room, self.nodes = nodes, nodes

    def __len__(self) -> int:
        return len(self.nodes.bound)

    def add(self, nodes: Nodes) -> None:
        start, end = len(self), len(self) + len(nodes.bound)
        if end > len(self._room.bound):
            self._room = Nodes._make(np.resize(field, (2 * end, *field.shape[1:])) for field in self.nodes)
        self._room.put(slice(start, end), nodes)
        self.nodes = Nodes._make(field[:end] for field in self._room)
