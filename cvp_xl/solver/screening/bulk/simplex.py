"""The dual simplex of `prices`, taking a step in many nodes at once.

It only looks for good prices. Each node's bound is then worked out from them afresh.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cvp_xl.solver.screening.arrays import Floats, Indices, starts_of
from cvp_xl.solver.screening.bulk.grid import Grid
from cvp_xl.solver.screening.bulk.nodes import SETTLED, SOLVED, UNSOLVED, Nodes

_FEASIBLE = 1e-10
_PIVOT = 1e-9
_TIE = 1e-12
_MANY_OWNERS = 80
"""With fewer, a long step saves less than it costs."""


def improve(grid: Grid, nodes: Nodes, cutoff: float, steps: int) -> None:
    """Lower the nodes' bounds, each until it is at its lowest or at the `cutoff`, or the `steps` run out."""
    with np.errstate(all="ignore"):
        _Simplex(grid, nodes).run(max(cutoff, grid.floor), steps)
        np.fmin(nodes.bound, grid.bounds(nodes.prices, nodes.low, nodes.high), out=nodes.bound)


class _Simplex:
    """Its arrays have a line for each node that is still at work."""

    _BY_NODE = ("lines", "prices", "leaders", "bases", "rivals", "is_paired", "moves", "behind", "totals")

    def __init__(self, grid: Grid, nodes: Nodes) -> None:
        self.grid, self.nodes, self.lines = grid, nodes, np.arange(len(nodes.bound))
        self.columns, self.tie = np.arange(grid.owners), _TIE * grid.size
        self.bases, self.rivals = nodes.bases.astype(np.intp), nodes.rivals.astype(np.intp)
        self.is_paired = nodes.is_paired.copy()
        differences = grid.figures.take(self.rivals, axis=0) - grid.figures.take(self.bases, axis=0)
        self.moves = self._inverted(differences)
        """By line of the basis, the move in prices that parts that pair by 1 and keeps the others level."""
        apart = differences[..., -1] - (differences[..., :-1] @ nodes.prices[..., None])[..., 0]
        self.prices = nodes.prices + ((apart * self.is_paired)[:, None] @ self.moves)[:, 0]
        values = grid.values(self.prices, nodes.low, nodes.high)
        self.behind = values.max(axis=1, keepdims=True) - values
        self.leaders = nodes.leaders.astype(np.intp)
        self._keep_what_still_leads()
        is_leader = self.leaders[:, None] == np.arange(grid.width)[:, None]
        self.totals = is_leader.reshape(len(self.lines), -1).astype(float) @ grid.figures[: grid.cells]
        """Of the leaders' figures."""

    def _inverted(self, differences: Floats) -> Floats:
        matrices, grid = differences[..., :-1].transpose(0, 2, 1), self.grid
        try:
            return np.linalg.inv(matrices)
        except np.linalg.LinAlgError:
            is_lost = np.linalg.slogdet(matrices)[0] == 0
            self.bases[is_lost] = grid.cells + grid.rows
            self.rivals[is_lost] = grid.cells + np.arange(grid.rows)
            self.is_paired[is_lost], matrices[is_lost] = False, np.eye(grid.rows)
            return np.linalg.inv(matrices)

    def _keep_what_still_leads(self) -> None:
        owners, behind = self.grid.owners, self.behind
        starts = self.lines[:, None] * self.grid.cells
        near = (self.tie + _TIE * np.abs(self.prices).sum(axis=1))[:, None]
        node, owner = np.nonzero(behind.take(starts + self.leaders * owners + self.columns) > near)
        self.leaders[node, owner] = behind[node, :, owner].argmin(axis=1)
        rank, owner = np.divmod(self.bases, owners)
        self.is_paired &= self.leaders[self.lines[:, None], owner] == rank
        self.is_paired &= behind.take(starts + self.rivals * self.is_paired) <= near

    def run(self, cutoff: float, steps: int) -> None:
        for steps_left in range(steps, -1, -1):
            uses, every = self.totals[:, :-1], np.arange(len(self.lines))
            shares = -(self.moves @ uses[..., None])[..., 0]
            owner = np.where(self.is_paired, self.rivals % self.grid.owners, self.grid.owners)
            keys = owner + (self.grid.owners + 1) * every[:, None]
            above = (np.bincount(keys.ravel(), (shares * self.is_paired).ravel())[keys] - 1) * (shares > 0)
            below = np.where(self.is_paired, -shares, np.abs(shares))
            excess = np.maximum(below, above)
            lengths = np.einsum("nij,nij->ni", self.moves, self.moves)
            line = ((excess > _FEASIBLE) * excess * excess / lengths).argmax(axis=1)
            slope, bound = excess[every, line], self.totals[:, -1] - np.einsum("ni,ni->n", uses, self.prices)
            is_solved = slope <= _FEASIBLE
            goes_on = (slope > _FEASIBLE) & (bound > cutoff) & (steps_left > 0)
            if (over := np.flatnonzero(goes_on & (slope > below[every, line]))).size:
                self._promote(over, line[over], owner[over])
                shares[over, line[over]] = -1.0
            direction = self.moves[every, line] * -np.sign(shares[every, line])[:, None]
            if not goes_on.all():
                self._retire(goes_on, np.where(is_solved, SOLVED, UNSOLVED), shares)
                if not len(self.lines):
                    return
                line, slope, direction = line[goes_on], slope[goes_on], direction[goes_on]
            length = np.sqrt(np.einsum("ni,ni->n", direction, direction))
            self._step(line, direction / length[:, None], slope / length)
            if not len(self.lines):
                return

    def _retire(self, goes_on: NDArray[np.bool_], state: NDArray[Any], shares: Floats) -> None:
        nodes, ended = self.nodes, np.flatnonzero(~goes_on)
        lines, kept = self.lines[ended], np.flatnonzero(goes_on)
        for name in ("prices", "leaders", "bases", "rivals", "is_paired"):
            getattr(nodes, name)[lines] = getattr(self, name).take(ended, axis=0)
        nodes.state[lines], nodes.shares[lines] = state[ended], shares[ended]
        for name in self._BY_NODE:
            setattr(self, name, getattr(self, name).take(kept, axis=0))

    def _promote(self, node: Indices, line: Indices, owner: Indices) -> None:
        """Where the rivals leave their leader a share below 0, it swaps with one of them."""
        grid, old, new = self.grid, self.bases[node, line], self.rivals[node, line]
        rank, own = np.divmod(new, grid.owners)
        is_own = owner == own[:, None]
        self.moves[node, line] = -(is_own[:, None].astype(float) @ self.moves[node])[:, 0]
        self.bases[node] = np.where(is_own, new[:, None], self.bases[node])
        self.rivals[node, line], self.leaders[node, own] = old, rank
        self.totals[node] += grid.figures[new] - grid.figures[old]

    def _step(self, line: Indices, direction: Floats, slope: Floats) -> None:
        """Move the prices while the bound falls, to where a point comes level with its leader."""
        grid, every = self.grid, np.arange(len(line))
        starts = every[:, None] * grid.cells
        change = (direction @ grid.uses).reshape(self.behind.shape)
        gains = change.take(starts + self.leaders * grid.owners + self.columns)[:, None] - change
        self.is_paired[every, line] = False
        gains.put((starts + self.rivals)[self.is_paired], 0.0)
        haste = (gains - _PIVOT) / (self.behind + 0.1 * self.tie)
        if grid.owners < _MANY_OWNERS:
            rival, passed = haste.reshape(len(line), -1).argmax(axis=1), None
        else:
            rival, passed = self._far_along(gains, haste, slope)
        gain = gains.take(starts[:, 0] + rival)
        far = self.behind.take(starts[:, 0] + rival) / gain
        is_open = (gain > _PIVOT) & np.isfinite(far)
        far[~is_open] = 0.0
        self.prices += far[:, None] * direction
        gains *= far[:, None, None]
        self.behind -= gains
        if passed:
            self._pass(*passed)
        np.maximum(self.behind, 0.0, out=self.behind)
        owner = rival % grid.owners
        self._pair(line, self.leaders[every, owner] * grid.owners + owner, rival, is_open)
        if not is_open.all():
            self._follow_rays(is_open, direction, slope)

    def _far_along(
        self, gains: Floats, haste: Floats, slope: Floats
    ) -> tuple[Indices, tuple[Indices, Indices, Indices] | None]:
        """Go past owners whose lead changes, each at most once.

        Returns the cell to stop at, and the node, rank and owner of each new leader on the way.
        """
        owners, every = self.grid.owners, np.arange(len(slope))
        each, near = every[:, None], _highest(haste.max(axis=1), 3 + owners // 20)
        rank = haste[each, :, near].argmax(axis=2)
        gain, lag = gains[each, rank, near], self.behind[each, rank, near]
        distance = np.where(gain > _PIVOT, lag / gain, np.inf)
        more, further = gains[each, :, near] - gain[..., None], self.behind[each, :, near] - lag[..., None]
        again = np.where(more > _PIVOT, further / more, np.inf).min(axis=2)
        is_tied = np.zeros((len(slope), owners + 1), dtype=bool)
        is_tied[each, np.where(self.is_paired, self.rivals % owners, owners)] = True
        stops = is_tied[each, near] | (gain.cumsum(axis=1) >= slope[:, None] - _FEASIBLE)
        stops[:, :-1] |= distance[:, 1:] >= np.minimum.accumulate(again, axis=1)[:, :-1]
        stops[:, -1] = True
        stop = stops.argmax(axis=1)
        node, place = np.nonzero(np.arange(near.shape[1]) < stop[:, None])
        passed = (node, rank[node, place], near[node, place]) if node.size else None
        return rank[every, stop] * owners + near[every, stop], passed

    def _pass(self, node: Indices, rank: Indices, owner: Indices) -> None:
        grid, starts = self.grid, starts_of(node)
        old, new = self.leaders[node, owner] * grid.owners + owner, rank * grid.owners + owner
        self.totals[node[starts]] += np.add.reduceat(grid.figures[new] - grid.figures[old], starts)
        self.leaders[node, owner] = rank
        self.behind[node, :, owner] -= self.behind[node, rank, owner][:, None]

    def _pair(self, line: Indices, base: Indices, rival: Indices, is_open: NDArray[np.bool_]) -> None:
        """One line of each basis changes, and its inverse with it (Sherman and Morrison)."""
        every, figures = np.arange(len(line)), self.grid.figures
        changed = (self.moves @ (figures[rival, :-1] - figures[base, :-1])[..., None])[..., 0]
        move = self.moves[every, line] / changed[every, line, None]
        self.moves -= np.einsum("ni,nj->nij", changed, move)
        self.moves[every, line] = move
        at = every[is_open], line[is_open]
        self.bases[at], self.rivals[at], self.is_paired[at] = base[is_open], rival[is_open], True

    def _follow_rays(self, is_open: NDArray[np.bool_], direction: Floats, slope: Floats) -> None:
        """Where the bound falls for ever there is no plan, and prices far along say so.

        A fall that may be mere rounding is left for the solvers to judge.
        """
        bound = self.totals[:, -1] - np.einsum("ni,ni->n", self.totals[:, :-1], self.prices)
        is_clear = ~is_open & (slope > _PIVOT * np.abs(direction).sum(axis=1))
        far = np.maximum(bound - self.grid.floor, 0.0) + self.grid.size
        self.prices[is_clear] += (direction * (far / slope)[:, None])[is_clear]
        self._retire(is_open, np.full(len(slope), SETTLED), np.zeros_like(direction))


def _highest(values: Floats, count: int) -> Indices:
    """By line, the places of the highest, in falling order."""
    places = (-values).argpartition(count, axis=1)[:, :count]
    return np.take_along_axis(places, (-np.take_along_axis(values, places, 1)).argsort(axis=1), 1)
