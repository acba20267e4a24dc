"""Shares a fixed cost out among the quantities that would incur it, in the way that gives the lowest bound.

A share is a price on "above 0 only if its gate is made". The user is charged it, and the gate paid it.
"""

import numpy as np
from numpy.typing import NDArray

from cvp_xl.solver.screening.arrays import Floats, Indices, starts_of, sums
from cvp_xl.solver.screening.owners import Owners
from cvp_xl.solver.screening.points import Points

_STEP = 0.5
"""A product may use several gates, which all move at once."""

_KEPT = 0.3
"""An open gate keeps this part of what its users earn beyond its cost, so that it is no close call."""


class Gates:
    def __init__(self, owners: Owners, points: Points) -> None:
        quantities, spots = owners.structure.quantities, points.spots
        has_any = any(quantity.gates for quantity in quantities)
        present = set(np.unique(spots.quantity).tolist() if has_any else ())
        pairs = [(gate, user) for user in present for gate in quantities[user].gates if gate in present]
        self.count, self.total = len(pairs), len(points.owner)
        if pairs:
            gates, users = np.array(sorted(pairs), dtype=np.intp).T
            distinct, self.gate = np.unique(gates, return_inverse=True)
            self.users = _Sides(points, users, spots.amount > 0)
            self.gates = _Sides(points, distinct, spots.made > 0)
            self.sizes = np.bincount(self.gate)

    def charges(self, shares: Floats) -> Floats:
        """By point."""
        paid = self.gates.charged(sums(self.gate, shares), self.total)
        return np.subtract(self.users.charged(shares, self.total), paid)

    def better_shares(self, ids: Indices, values: Floats, shares: Floats, rounds: int) -> Floats:
        """Given what the open points are worth but for the shares."""
        worth, vast = np.full(self.total, -np.inf), 10 * (np.abs(values).max() + 1.0)
        worth[ids] = values
        for _ in range(rounds):
            net = worth - self.charges(shares)
            spare = np.clip(self.users.gain(net) + shares, 0.0, vast)
            cost = np.clip(sums(self.gate, shares) - self.gates.gain(net), -vast, vast * self.sizes)
            earned = sums(self.gate, spare)
            part = _KEPT + (1 - _KEPT) * np.clip(cost, 0.0, earned) / np.maximum(earned, 1e-300)
            wanted = np.where(
                (earned > cost)[self.gate],
                spare * (part * (cost > 0))[self.gate],
                spare + ((cost - earned) / (self.sizes + 1))[self.gate],
            )
            shares = shares + _STEP * (wanted - shares)
        return shares


class _Sides:
    """For each of some quantities, its owner's points, and whether the quantity is on at each."""

    def __init__(self, points: Points, quantities: Indices, is_on: NDArray[np.bool_]) -> None:
        spots = points.spots
        order = np.argsort(spots.quantity, kind="stable")
        firsts, lasts = (np.searchsorted(spots.quantity[order], quantities + more) for more in (0, 1))
        self.item = np.repeat(np.arange(len(quantities)), lasts - firsts)
        self.starts = starts_of(self.item)
        own = order[firsts[self.item] + np.arange(len(self.item)) - self.starts[self.item]]
        self.point, self.is_on = spots.point[own], is_on[own]

    def charged(self, amounts: Floats, total: int) -> Floats:
        return sums(self.point, amounts[self.item] * self.is_on, total)

    def gain(self, values: Floats) -> Floats:
        """How much more the owner is worth with the quantity on than off."""
        own = values[self.point]
        on, off = (
            np.maximum.reduceat(np.where(side, own, -np.inf), self.starts)
            for side in (self.is_on, ~self.is_on)
        )
        return on - off
