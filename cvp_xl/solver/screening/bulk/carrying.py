"""Carries a finished tree over to a neighbouring model, where its prices close most nodes at once.

Whatever has changed, each new option goes with one old option, so the leaves still allow every plan. Each
bound is worked out again from the new model, so a poor match costs only time.
"""

from typing import NamedTuple

import numpy as np

from cvp_xl.solver.screening.arrays import Indices
from cvp_xl.solver.screening.bulk.grid import Grid
from cvp_xl.solver.screening.bulk.nodes import UNSOLVED, Nodes
from cvp_xl.solver.screening.bulk.splitting import Splitter


class Grown(NamedTuple):
    grid: Grid
    leaves: Nodes
    splitter: Splitter


def carried(tree: Grown, grid: Grid, splitter: Splitter, at_once: int) -> Nodes:
    """The first leaves for `grid`, which may have more rows. The `splitter` learns what the old one knew."""
    old, leaves = tree.grid, tree.leaves
    if grid.row_names[: old.rows] != old.row_names:
        return Nodes.whole(grid)
    places = {name: at for at, name in enumerate(old.names)}
    was = np.array([places.pop(name, -1) for name in grid.names])
    is_alike = (was >= 0) & (grid.options == old.options[was]) & (grid.ranks == old.ranks[was])
    alike = np.flatnonzero(is_alike)
    splitter.take_over(tree.splitter, was[alike], alike)

    nodes = Nodes.whole(grid).at(np.zeros(len(leaves.bound), dtype=np.intp))
    for new, known in zip(nodes[:2], leaves[:2], strict=True):
        new[:, alike] = known[:, was[alike]]
    for owner in np.flatnonzero((was >= 0) & ~is_alike).tolist():
        matches = _matches(old, was[owner], grid, owner)
        nodes.low[:, owner] = np.searchsorted(matches, leaves.low[:, was[owner]])
        nodes.high[:, owner] = np.searchsorted(matches, leaves.high[:, was[owner]], "right") - 1

    scale = grid.points.scale[: old.rows] / old.points.scale
    cells = _cells(old, grid, was[alike], alike)
    nodes.prices[:, : old.rows] = leaves.prices * scale
    nodes.leaders[:, alike] = leaves.leaders[:, was[alike]]
    nodes.bases[:, : old.rows], nodes.rivals[:, : old.rows] = cells[leaves.bases], cells[leaves.rivals]
    nodes.is_paired[:, : old.rows] = leaves.is_paired & (cells[leaves.rivals] < grid.cells)
    nodes.state[:], nodes.depth[:] = UNSOLVED, leaves.depth
    nodes = nodes.at(np.flatnonzero((nodes.low <= nodes.high).all(axis=1)))
    for start in range(0, len(nodes.bound), at_once):
        some = slice(start, start + at_once)
        nodes.bound[some] = grid.bounds(nodes.prices[some], nodes.low[some], nodes.high[some])
    return nodes


def _matches(old: Grid, was: int, grid: Grid, owner: int) -> Indices:
    """For each of an owner's options, the old one that ended nearest. They never fall."""
    ends = grid.end[owner, : grid.options[owner], None]
    matches: Indices = np.maximum.accumulate(np.abs(ends - old.end[was, : old.options[was]]).argmin(axis=1))
    return matches


def _cells(old: Grid, grid: Grid, was: Indices, alike: Indices) -> Indices:
    """Each old cell's new one. One that has none gets spare figures, to hold its place in a basis."""
    spare = np.zeros((len(old.figures), grid.rows + 1))
    spare[:, : old.rows] = old.figures[:, :-1] * old.points.scale / grid.points.scale[: old.rows]
    cells = len(grid.figures) + np.arange(len(spare))
    grid.figures = np.concatenate([grid.figures, spare])
    ranks = np.arange(min(old.width, grid.width))[:, None]
    cells[ranks * old.owners + was] = ranks * grid.owners + alike
    return cells
