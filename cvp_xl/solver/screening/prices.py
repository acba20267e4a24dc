"""Finds the prices for the shared rows that give the lowest bound on the score (Lagrangian duality).

It is a dual simplex that moves past many bend points in one step, and starts from a neighbouring node's
prices. A general LP solver takes longer to load one such problem than this takes to solve it.
"""

import heapq
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cvp_xl.solver.clock import time_left
from cvp_xl.solver.screening.arrays import Floats, Indices, leaders_of, renumbered, starts_of

_NONE = -1
_FEASIBLE = 1e-10
_PIVOT = 1e-9
_AFRESH_EVERY = 25
_ONE_IN, _LARGE_USE = 37, 0.01


class Basis(NamedTuple):
    """Prices, and for each row a pair of one owner's points that they make equally good.

    Line `i` of `differences` is the uses of `rivals[i]` less those of `leaders[i]`. A line whose pair
    is gone stays as a placeholder until it is replaced.
    """

    prices: Floats
    leaders: Indices
    rivals: Indices
    differences: Floats

    @classmethod
    def empty(cls, rows: int) -> "Basis":
        return cls(np.zeros(rows), np.full(rows, _NONE), np.full(rows, _NONE), np.eye(rows))


class Candidates(NamedTuple):
    """The points that are open, sorted by owner. `ids` are their numbers among all the points."""

    ids: Indices
    owner: Indices
    score: Floats
    uses: Floats


class Priced(NamedTuple):
    """`losses` are by candidate: how far a plan that uses it falls below the bound."""

    bound: float
    basis: Basis
    losses: Floats
    leaders: Indices
    """The id of each owner's best point. Some blend it with the basis's rivals, by these `shares`."""
    shares: list[float]


def best_prices(candidates: Candidates, start: Basis, cutoff: float, deadline: float) -> Priced:
    """The search stops once the bound is down to `cutoff`."""
    return _Simplex(candidates, start).run(cutoff, deadline)


def rough_prices(candidates: Candidates, start: Basis, deadline: float) -> Basis:
    """A few of the small owners stand for them all, and give nearly the same prices to start from."""
    ids, owner, score, uses = candidates
    is_large = np.zeros(owner[-1] + 1, dtype=bool)
    is_large[owner[np.nonzero(np.abs(uses) > _LARGE_USE)[0]]] = True
    kept = np.flatnonzero(is_large[owner] | (owner % _ONE_IN == 0))
    weight = np.where(is_large[owner[kept]], 1.0, _ONE_IN)
    sample = Candidates(
        ids[kept], renumbered(owner[kept]), score[kept] * weight, uses[kept] * weight[:, None]
    )
    return best_prices(sample, start, -math.inf, deadline).basis


class _Simplex:
    def __init__(self, candidates: Candidates, start: Basis) -> None:
        self.ids, self.owner, self.score, self.uses = candidates
        self.starts = starts_of(self.owner)
        self.prices, self.differences = start.prices, start.differences.copy()
        self.values = values = self.score - self.uses @ self.prices
        self.leader = leaders_of(values, self.owner, self.starts)
        local = np.full(
            max(self.ids.max(), start.leaders.max(initial=0), start.rivals.max(initial=0)) + 2, _NONE
        )
        local[self.ids] = np.arange(len(self.ids))
        leaders, rivals = local[start.leaders], local[start.rivals]
        # A pair holds only while it still leads: scores may have changed, and better points come.
        top = values[self.leader[self.owner[leaders]]]
        near = top - 1e-9 * (np.abs(top) + np.abs(self.score[leaders]) + np.abs(self.score[rivals]))
        kept = (leaders != _NONE) & (rivals != _NONE) & (np.minimum(values[leaders], values[rivals]) >= near)
        kept &= self.owner[leaders] == self.owner[rivals]
        self.leader[self.owner[leaders[kept]]] = leaders[kept]
        self.differences[kept] = self.uses[rivals[kept]] - self.uses[leaders[kept]]
        self.rivals = np.where(kept, rivals, _NONE)
        self.shares: Floats = np.zeros(len(self.rivals))

    def run(self, cutoff: float, deadline: float) -> Priced:
        inverse, rows = None, len(self.rivals)
        for number in range(50 + 20 * rows if rows else 0):
            if self.values[self.leader].sum() <= cutoff or not time_left(deadline):
                break
            if inverse is None or not number % _AFRESH_EVERY:
                try:
                    inverse = np.linalg.inv(self.differences)
                except np.linalg.LinAlgError:
                    self.rivals, self.differences, inverse = np.full(rows, _NONE), np.eye(rows), np.eye(rows)
            self.shares = -self.uses[self.leader].sum(axis=0) @ inverse
            line, excess = self.worst(inverse)
            if line == _NONE:
                break
            if not excess:
                self.promote(line)
                inverse = None
                continue
            column = inverse[:, line].copy()
            direction = column * -math.copysign(1.0, self.shares[line])
            if not self.step(line, direction, excess):
                return self.result(impossible=self.refutes(direction))
            # One line of the differences has changed (Sherman and Morrison).
            changed = self.differences[line] @ inverse
            pivot, changed[line] = changed[line], changed[line] - 1.0
            inverse = inverse - column[:, None] * (changed / pivot) if abs(pivot) > _PIVOT else None
        return self.result()

    def worst(self, inverse: Floats) -> tuple[int, float]:
        """The line whose share is furthest out of range, and by how much; by 0 if it is its leader's."""
        shares, is_paired, owners = self.shares, self.rivals != _NONE, self.owner[self.rivals]
        below = np.where(is_paired, -shares, np.abs(shares))
        above = (np.bincount(owners, shares * is_paired)[owners] - 1) * (is_paired & (shares > 0))
        excess = np.maximum(below, above)
        line = int(
            np.argmax((excess > _FEASIBLE) * excess * excess / np.einsum("ij,ij->j", inverse, inverse))
        )
        if excess[line] <= _FEASIBLE:
            return _NONE, 0.0
        return line, float(below[line]) if below[line] >= above[line] else 0.0

    def promote(self, line: int) -> None:
        """Swap a rival with its leader."""
        owner = self.owner[self.rivals[line]]
        self.leader[owner], self.rivals[line] = self.rivals[line], self.leader[owner]
        own = (self.rivals != _NONE) & (self.owner[self.rivals] == owner)
        self.differences[own] = self.uses[self.rivals[own]] - self.uses[self.leader[owner]]

    def step(self, line: int, direction: Floats, slope: float) -> bool:
        """Move the prices while the bound falls. False if it never stops falling."""
        leaders = self.leader[self.owner]
        change = self.uses @ direction
        gains, behind = change[leaders] - change, np.maximum(self.values[leaders] - self.values, 0.0)
        is_paired = self.rivals != _NONE
        gains[self.rivals[is_paired]] = 0.0
        is_paired[line] = False
        tied = set(self.owner[self.rivals[is_paired]].tolist())
        overtaken: dict[int, int] = {}
        for distance, point, owner, gain in _overtakings(gains, behind, self.owner):
            slope -= gain
            if slope <= _FEASIBLE or owner in tied:
                for passed, leader in overtaken.items():
                    self.leader[passed] = leader
                self.rivals[line] = point
                self.differences[line] = self.uses[point] - self.uses[self.leader[owner]]
                self.prices = self.prices + distance * direction
                self.values = self.values - distance * change
                return True
            overtaken[owner] = point
        return False

    def refutes(self, direction: Floats) -> bool:
        """Does the bound fall for ever this way, beyond any doubt from rounding? Then there is no plan."""
        fall = np.minimum.reduceat(self.uses @ direction, self.starts).sum()
        return bool(fall > 1e-9 * np.abs(direction).sum())

    def result(self, impossible: bool = False) -> Priced:
        self.values = self.score - self.uses @ self.prices
        bests, rivals = np.maximum.reduceat(self.values, self.starts), self.rivals
        pairs = (
            np.where(rivals == _NONE, _NONE, self.ids[at]) for at in (self.leader[self.owner[rivals]], rivals)
        )
        basis = Basis(self.prices, next(pairs), next(pairs), self.differences)
        bound = -math.inf if impossible else float(bests.sum())
        return Priced(
            bound, basis, bests[self.owner] - self.values, self.ids[self.leader], self.shares.tolist()
        )


def _overtakings(gains: Floats, behind: Floats, owners: Indices) -> Iterator[tuple[float, int, int, float]]:
    """As prices move, each time that a point takes its owner's lead: distance, point, owner, extra slope."""
    gaining = (gains > _PIVOT).nonzero()[0]
    distances = behind[gaining] / gains[gaining]
    order = distances.argsort()
    leading: dict[int, tuple[float, float]] = {}
    waiting: list[tuple[float, int, int, float, float]] = []
    read, chunk, horizon = 0, 8, -math.inf
    while waiting or read < len(order):
        if read < len(order) and (not waiting or waiting[0][0] > horizon):
            batch = order[read : read + chunk]
            ids = gaining[batch]
            columns = (distances[batch], ids, owners[ids], gains[ids], behind[ids])
            for entry in zip(*(column.tolist() for column in columns), strict=True):
                heapq.heappush(waiting, entry)
            read, chunk, horizon = read + chunk, chunk * 2, distances[batch[-1]]
            continue
        distance, point, owner, gain, lag = heapq.heappop(waiting)
        lead_gain, lead_lag = leading.get(owner, (0.0, 0.0))
        if gain - lead_gain > _PIVOT:
            # Another point may have taken the lead since this distance was worked out.
            if (now := (lag - lead_lag) / (gain - lead_gain)) > distance:
                heapq.heappush(waiting, (now, point, owner, gain, lag))
            else:
                leading[owner] = gain, lag
                yield distance, point, owner, gain - lead_gain
