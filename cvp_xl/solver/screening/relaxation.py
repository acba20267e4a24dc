"""The lowest bound that prices give when only some pieces are allowed."""

import math
from typing import NamedTuple

import numpy as np

from cvp_xl.solver.incumbent import Incumbent
from cvp_xl.solver.screening.arrays import Floats, Indices, renumbered
from cvp_xl.solver.screening.chains.finder import ChainFinder
from cvp_xl.solver.screening.gates import Gates
from cvp_xl.solver.screening.markets import Markets
from cvp_xl.solver.screening.owners import Owners
from cvp_xl.solver.screening.points import points_of
from cvp_xl.solver.screening.pool import Pool
from cvp_xl.solver.screening.prices import Basis, Candidates, Priced, best_prices, rough_prices
from cvp_xl.solver.screening.trials import Trials

_MOST_ROUNDS = 80
_SHARING_ROUNDS = 6
_VAST = 150_000
"""Points. Above this, most of a search for prices would go on passing them one by one."""


class Relaxed(NamedTuple):
    bound: float
    basis: Basis
    losses: Floats
    """By point: how far a plan that uses it falls below the bound."""
    amounts: dict[int, float]
    """Of each owner that takes a blend of points."""
    leaders: Indices
    market_prices: Floats
    shares: Floats
    """Of the gates' fixed costs."""
    trials: Trials | None = None
    """Where the markets are settled."""
    is_final: bool = False


class Relaxation:
    def __init__(self, owners: Owners, best: Incumbent) -> None:
        self.owners, self.best = owners, best
        self.chains = chains = ChainFinder(owners) if owners.chains else None
        self.points = points = points_of(owners, chains.reach if chains else (np.zeros(0), np.zeros(0)))
        self.markets, self.gates = Markets(owners, points), Gates(owners, points)
        self.pool: Pool | None = None
        if chains:
            self.pool = Pool(len(owners.chains), len(points.scale), len(points.owner), chains.find)
            chains.scale = points.scale
            self.pool.add(chains.idle)
            self.pool.grow(np.zeros(len(points.scale)))

    def first(self) -> tuple[Indices, Relaxed]:
        pieces, nothing = np.arange(len(self.points.piece_owner)), np.zeros(0)
        prices = np.zeros(self.markets.count), np.zeros(self.gates.count)
        start = Relaxed(math.inf, Basis.empty(len(self.points.scale)), nothing, {}, pieces[:0], *prices)
        return pieces, self.relax(pieces, start)

    def relax(self, pieces: Indices, start: Relaxed, *, exactly: bool = False) -> Relaxed:
        """The search stops at the cutoff, or unless `exactly`, once the bound hardly falls."""
        ids = self.points.of(pieces)
        open_points = Candidates(ids, self.points.owner[ids], self.points.score[ids], self.points.uses[ids])
        if self.pool:
            priced = self.pool.best_prices(
                open_points, start.basis, self.best, lambda bound: self._slight(bound, exactly)
            )
            return self._relaxed(priced, priced.bound, ids, priced.losses, start)
        if len(ids) > _VAST and not self.has_stages:
            start = start._replace(basis=rough_prices(open_points, start.basis, self.best.deadline))
        relaxed = self._at_local_prices(open_points, start)
        for _ in range(_MOST_ROUNDS if self.markets.count or self.gates.count else 0):
            if relaxed.bound <= self.best.cutoff or self.best.out_of_time:
                break
            before, relaxed = (
                relaxed,
                self._at_local_prices(open_points, self._repriced(open_points, relaxed)),
            )
            if 0 <= before.bound - relaxed.bound <= self._slight(relaxed.bound, exactly) / 4:
                break
        return relaxed

    @property
    def has_stages(self) -> bool:
        return bool(self.pool or self.markets.count or self.gates.count)

    def final(self, pieces: Indices, start: Relaxed) -> Relaxed:
        """The lowest bound that can be had, for a node with no resource left to part."""
        relaxed = self.relax(pieces, start, exactly=True) if self.pool or self.gates.count else start
        relaxed = relaxed if relaxed.bound <= start.bound else start
        if relaxed.market_prices.any() and relaxed.bound > self.best.cutoff:
            relaxed = self._with_markets_settled(pieces, relaxed)
        return relaxed._replace(is_final=True)

    def _with_markets_settled(self, pieces: Indices, start: Relaxed) -> Relaxed:
        """Each market takes one plan that keeps its row."""
        points, ids = self.points, self.points.of(pieces)
        score = points.score[ids] - self._charges(ids, start)[1]
        inside = points.market[points.owner[ids]] >= 0
        others = Candidates(
            ids[~inside], renumbered(points.owner[ids[~inside]]), score[~inside], points.uses[ids[~inside]]
        )
        trials = Trials(self.markets, pieces, ids[inside], score[inside])
        pool = Pool(self.markets.count, len(points.scale), len(points.owner), trials.find)
        pool.add(trials.find(start.basis.prices, wide=True))
        priced = pool.best_prices(others, start.basis, self.best, lambda bound: self._slight(bound, True))
        if priced.bound >= start.bound:
            return start
        relaxed = self._relaxed(priced, priced.bound, others.ids, priced.losses, start)
        return self.within(relaxed._replace(trials=trials), None)

    def within(self, relaxed: Relaxed, room: float | None) -> Relaxed:
        """Settled markets know their losses only so far. Those up to `room` are made exact."""
        if relaxed.trials is None:
            return relaxed
        losses = relaxed.losses.copy()
        losses[relaxed.trials.ids] = relaxed.trials.losses(relaxed.basis.prices, room)
        return relaxed._replace(losses=losses)

    def _slight(self, bound: float, exactly: bool) -> float:
        """A fall in the bound that is not worth waiting for."""
        room, size = bound - self.best.cutoff, abs(bound)
        return max(
            min(0.03 * room, (1e-6 if exactly else 2e-4) * size), 1e-9 * size, 0.2 * self.best.gap * size
        )

    def _charges(self, ids: Indices, relaxed: Relaxed) -> tuple[Floats | float, Floats | float, float]:
        """By point, of the markets and of the gates; and what the former add to the bound."""
        of_markets, paid = (
            self.markets.charges(relaxed.market_prices, ids) if self.markets.count else (0.0, 0.0)
        )
        return of_markets, self.gates.charges(relaxed.shares)[ids] if self.gates.count else 0.0, paid

    def _at_local_prices(self, points: Candidates, start: Relaxed) -> Relaxed:
        of_markets, of_gates, paid = self._charges(points.ids, start)
        charged = points._replace(score=points.score - of_markets - of_gates)
        priced = best_prices(charged, start.basis, self.best.cutoff - paid, self.best.deadline)
        return self._relaxed(priced, priced.bound + paid, points.ids, priced.losses, start)

    def _repriced(self, points: Candidates, relaxed: Relaxed) -> Relaxed:
        """Better prices for the markets and gates, at the same prices for the shared rows."""
        ids, values = points.ids, points.score - points.uses @ relaxed.basis.prices
        if self.markets.count:
            prices = self.markets.best_prices(ids, values - self._charges(ids, relaxed)[1])
            relaxed = relaxed._replace(market_prices=prices)
        if self.gates.count:
            net = values - self._charges(ids, relaxed)[0]
            relaxed = relaxed._replace(
                shares=self.gates.better_shares(ids, net, relaxed.shares, _SHARING_ROUNDS)
            )
        return relaxed

    def _relaxed(self, priced: Priced, bound: float, ids: Indices, own: Floats, start: Relaxed) -> Relaxed:
        points, basis = self.points, priced.basis
        # High prices cancel in the sum, and leave their rounding.
        bound += 1e-13 * float(
            np.abs(basis.prices).sum() + np.abs(self.markets.paid(start.market_prices)).sum()
        )
        losses = np.full(len(points.owner), np.inf)
        losses[ids] = own
        amounts: dict[int, float] = {}
        for leader, rival, share in zip(
            basis.leaders.tolist(), basis.rivals.tolist(), priced.shares, strict=True
        ):
            if 0 <= rival < len(losses):
                owner, here = int(points.owner[rival]), points.quantity[leader]
                amounts[owner] = amounts.get(owner, here) + share * (points.quantity[rival] - here)
        return Relaxed(bound, basis, losses, amounts, priced.leaders, start.market_prices, start.shares)
