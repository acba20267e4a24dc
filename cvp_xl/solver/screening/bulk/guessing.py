"""Rounds nodes off to plans, every blend to its nearer side at once. It proves nothing."""

import numpy as np

from cvp_xl.solver.clock import time_left
from cvp_xl.solver.screening.bulk.nodes import SETTLED, SOLVED, UNSOLVED, Nodes
from cvp_xl.solver.screening.bulk.simplex import improve
from cvp_xl.solver.screening.bulk.splitting import Splitter

_ROUNDS, _STEPS = 12, 20


def rounded_off(splitter: Splitter, nodes: Nodes, cutoff: float, deadline: float) -> Nodes:
    """The first to be settled with a bound above the `cutoff`, if any."""
    for _ in range(_ROUNDS):
        improve(splitter.grid, nodes, cutoff, _STEPS)
        nodes = nodes.at(np.flatnonzero((nodes.bound > cutoff) & (nodes.state != SETTLED)))
        if not (len(nodes.bound) and time_left(deadline)):
            break
        splits = splitter.splits(nodes, splitter.grid.rows)
        splits = splits.at(np.flatnonzero(nodes.state[splits.node] == SOLVED))
        up, down = (splits.at(np.flatnonzero(side)) for side in (splits.share > 0.5, splits.share <= 0.5))
        nodes.low[up.node, up.owner], nodes.high[down.node, down.owner] = up.last_low + 1, down.last_low
        nodes.state[splits.node] = UNSOLVED
        nodes.state[nodes.state == SOLVED] = SETTLED
        if (nodes.state == SETTLED).any():
            break
    return nodes.at(np.flatnonzero(nodes.state == SETTLED))
