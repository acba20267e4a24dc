"""Each chain with set-ups as paths from one set-up to the next, of which only the close calls are kept.

A path is taken to be the likelier the less it loses, by a factor of e for each `warmth`.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cvp_xl.solver.screening.arrays import Floats, Indices, starts_of
from cvp_xl.solver.screening.chains.chain import MADE, SOLD, STOCK, VOLUME
from cvp_xl.solver.screening.chains.lot_sizes import LotSizes

_REACH = 8.0
"""Times the warmth. A lot that loses more is left out."""


class Fork(NamedTuple):
    """The lots that a chain can make at one stop. Stop 0 is the start, and stop `t + 1` a set-up in `t`."""

    chain: int
    stop: int
    ends: Indices
    then: Indices
    """The stop of the chain's next fork."""
    losses: Floats
    shifts: Floats
    """By lot and row: how it changes the use that is to be expected."""
    spread: Floats
    """The shifts, each times the root of its chance."""


class LotPaths:
    def __init__(self, lots: LotSizes, weights: Floats, prices: Floats, figures: Floats) -> None:
        """`weights` are by chain, period, figure and row. Sales stay as they are in the `figures`."""
        count, periods = lots.rate.shape
        self.weights, costs = weights, weights @ prices
        sold = np.abs(lots.sold - figures[..., SOLD, None]).argmin(axis=2)[..., None]
        needed = np.take_along_axis(lots.needed, sold, axis=2)[..., 0]
        self.due = due = np.c_[np.zeros(count), np.cumsum(needed, axis=1)]
        """Before each period."""
        holding = lots.holding - costs[..., STOCK]
        held = np.cumsum(holding, axis=1) - holding
        carried = np.c_[np.zeros(count), np.cumsum(held * needed, axis=1)]
        sizes, source = due[:, None] - due[:, :-1, None], lots.rate - costs[..., VOLUME] - held
        worth = (lots.setup - costs[..., MADE])[..., None] + source[..., None] * sizes
        worth += carried[:, None] - carried[:, :-1, None]
        is_lot = lots.can_make[..., None] & (np.arange(periods + 1) > np.arange(periods)[:, None])
        fits = (sizes <= lots.most_made[..., None]) & (
            due[:, None] - due[:, 1:, None] <= (lots.most_stored - lots.floor)[..., None]
        )
        is_single = np.eye(periods, periods + 1, 1, dtype=bool)
        # Where a period cannot make its own, some lot must pass its limits for there to be a path.
        is_lot &= fits | is_single | (np.count_nonzero(lots.can_make, axis=1) < periods)[:, None, None]
        # A chain that is best not made at all has no lots.
        is_made = figures[:, :, [VOLUME, MADE]].max(axis=(1, 2)) > 0
        is_lot &= is_made[:, None, None]
        self.worth = np.full((count, periods + 2, periods + 2), -np.inf)
        self.worth[:, 0, 1:] = np.where((due > 0) & is_made[:, None], -np.inf, 0.0)
        self.worth[:, 1:-1, 1:] = np.where(is_lot, worth, -np.inf)
        ahead, behind = np.zeros((2, count, periods + 2))
        for stop in range(1, periods + 2):
            behind[:, stop] = (behind + self.worth[:, :, stop]).max(axis=1)
            ahead[:, -1 - stop] = (self.worth[:, -1 - stop] + ahead).max(axis=1)
        self.is_whole = bool(np.isfinite(ahead[:, 0]).all())
        """Every chain has a path."""
        self.losses = np.maximum(ahead[:, :1, None], -1e300) - (
            behind[..., None] + self.worth + ahead[:, None]
        )
        """Of the best path with each lot."""
        self.next: Indices = (self.worth + ahead[:, None]).argmax(axis=2)
        fixed = figures.copy()
        fixed[..., [VOLUME, MADE]], fixed[is_made, :, STOCK] = 0.0, lots.floor[is_made]
        fixed[is_made, 0, VOLUME] = -lots.credit[is_made]
        self.fixed = np.einsum("ctf,ctfr->r", fixed, weights)

    def detours(self) -> Floats:
        """What each way to leave a best path loses, in order."""
        count, stops = self.next.shape
        is_on = np.c_[np.ones(count, dtype=bool), self.setups({}), np.zeros(count, dtype=bool)]
        losses = self.losses[is_on[..., None] & (np.arange(stops) != self.next[..., None])]
        return np.sort(losses[np.isfinite(losses)])

    def forks(self, warmth: float) -> tuple[list[Fork], Floats]:
        """In the order of time, with the use of each row that is to be expected before any is taken."""
        count, stops, _ = self.worth.shape
        stop, chain, end = np.nonzero(self.losses.transpose(1, 0, 2) <= _REACH * warmth)
        uses, worth = self._uses(chain, stop, end), self.worth[chain, stop, end] / warmth
        firsts = np.searchsorted(stop, np.arange(stops))
        ahead, expected = np.full((count, stops), -np.inf), np.zeros((count, stops, uses.shape[1]))
        ahead[:, -1], odds = 0.0, np.zeros(len(stop))
        for now in reversed(range(stops - 1)):
            own = slice(firsts[now], firsts[now + 1])
            odds[own] = worth[own] + ahead[chain[own], end[own]]
            np.logaddexp.at(ahead[:, now], chain[own], odds[own])
            odds[own] -= ahead[chain[own], now]
            uses[own] += expected[chain[own], end[own]]
            np.add.at(expected[:, now], chain[own], np.exp(odds[own])[:, None] * uses[own])
        reached, chances = np.zeros((count, stops)), np.exp(odds)
        reached[:, 0] = 1.0
        for now in range(stops - 1):
            own = slice(firsts[now], firsts[now + 1])
            chances[own] *= reached[chain[own], now]
            reached[chain[own], end[own]] += chances[own]
        shifts = uses - expected[chain, stop]
        spread, starts = shifts * np.sqrt(chances)[:, None], starts_of(stop * count + chain).tolist()
        then = np.tile(np.arange(stops), (count, 1))
        is_fork = np.bincount(stop * count + chain, minlength=stops * count).reshape(stops, count) > 1
        for now in reversed(range(stops - 1)):
            then[:, now] = np.where(is_fork[now], now, then[np.arange(count), self.next[:, now]])
        forks = [
            Fork(
                int(chain[a]),
                int(stop[a]),
                end[a:b],
                then[chain[a], end[a:b]],
                -warmth * odds[a:b],
                shifts[a:b],
                spread[a:b],
            )
            for a, b in zip(starts, [*starts[1:], len(stop)], strict=True)
            if b > a + 1
        ]
        return forks, self.fixed + expected[:, 0].sum(axis=0)

    def _uses(self, chain: Indices, stop: Indices, end: Indices) -> Floats:
        period, due = np.maximum(stop - 1, 0), self.due[chain, end - 1, None]
        storing = self.weights[:, :, STOCK]
        stored, gone = (
            (total := np.cumsum(part, axis=1))[chain, end - 2] - total[chain, period] + part[chain, period]
            for part in (storing, storing * self.due[:, 1:, None])
        )
        made = (
            self.weights[chain, period, MADE]
            + (due - self.due[chain, period, None]) * self.weights[chain, period, VOLUME]
        )
        uses: Floats = (made + due * stored - gone) * (stop > 0)[:, None]
        return uses

    def setups(self, taken: dict[tuple[int, int], int]) -> NDArray[np.bool_]:
        """By chain and period. `taken` has the lot's end at some (chain, stop); the rest are best."""
        count, stops = self.next.shape
        found = np.zeros((count, stops), dtype=bool)
        for chain, best in enumerate(self.next.tolist()):
            stop = 0
            while stop < stops - 1:
                stop = max(taken.get((chain, stop), best[stop]), stop + 1)
                found[chain, stop] = True
        return found[:, 1:-1]
