"""Parts the nodes with the highest bounds, many at a time, and hands the solvers those that are left."""

import math
import time

import numpy as np

from cvp_xl.solver import memory
from cvp_xl.solver.clock import time_left
from cvp_xl.solver.formulations.default import formulate
from cvp_xl.solver.formulations.structure import Structure
from cvp_xl.solver.incumbent import USABLE, Incumbent
from cvp_xl.solver.program import Formulation
from cvp_xl.solver.screening.arrays import Indices, one_thread, starts_of
from cvp_xl.solver.screening.bulk.carrying import Grown, carried
from cvp_xl.solver.screening.bulk.grid import Grid
from cvp_xl.solver.screening.bulk.guessing import rounded_off
from cvp_xl.solver.screening.bulk.nodes import SETTLED, SOLVED, UNSOLVED, Leaves, Nodes
from cvp_xl.solver.screening.bulk.simplex import improve
from cvp_xl.solver.screening.bulk.splitting import Splitter
from cvp_xl.solver.screening.narrowing import narrowed
from cvp_xl.solver.screening.owners import Owners
from cvp_xl.solver.search.branching import search
from cvp_xl.solver.search.claims import Claims

_CELLS_AT_ONCE = 60_000
_FEWEST_AT_ONCE = 16
_STEPS = 5
"""A node that needs more waits for the next round, so that the others need not wait for it."""

_DIVING = 8
"""One in so many nodes is taken for its depth: a settled node spares the others their last steps."""

_MOST_LEAVES, _MOST_CLAIMS = 30_000, 40
"""Beyond these, as with many products just alike, the solvers' cuts are the better hope."""

_FIRST_GUESS = 1.0
"""Seconds. A search that is over by then is better off without guessing."""

_PLAN_NODES = 200

# Once it has freed a large array, glibc stops handing the memory of each smaller one back to the system.
# Fetching it again would take a third of the search.
np.empty(2**21)


def search_in_bulk(
    structure: Structure, owners: Owners, best: Incumbent, claims: Claims
) -> tuple[float, bool]:
    """Returns a bound for all that is not among the `claims`, and whether it gave up on so large a tree."""
    with one_thread():
        return _Search(structure, owners, best, claims).run()


class _Search:
    def __init__(self, structure: Structure, owners: Owners, best: Incumbent, claims: Claims) -> None:
        self.structure, self.owners, self.best, self.claims = structure, owners, best, claims
        self.grid = grid = Grid(owners)
        self.at_once = max(_CELLS_AT_ONCE // (grid.cells + grid.rows**2), _FEWEST_AT_ONCE)
        self.splitter = Splitter(grid)
        self.memory = None if structure.goal.watches_sales else memory.current()
        self.leaves = Leaves(self.first_leaves())
        self.started, self.claimed = time.monotonic(), 0
        self.guess_after = min(_FIRST_GUESS, time_left(best.deadline) / 5)

    def first_leaves(self) -> Nodes:
        """Of the trees that are remembered, the one that leaves least open."""
        trees = self.memory.trees if self.memory else []
        starts = [carried(tree, self.grid, self.splitter, self.at_once) for tree in trees]
        cutoff = max(self.best.cutoff, self.grid.floor)
        return min(starts, key=lambda nodes: (nodes.bound > cutoff).sum(), default=Nodes.whole(self.grid))

    def run(self) -> tuple[float, bool]:
        best = self.best
        while not (best.out_of_time or self.is_too_large):
            nodes, cutoff = self.leaves.nodes, max(best.cutoff, self.grid.floor)
            lines = np.flatnonzero(nodes.bound > cutoff)
            if not lines.size:
                break
            best.ceiling = max(float(nodes.bound[lines].max()), self.claims.unchecked_bound)
            best.report()
            if (settled := lines[nodes.state[lines] == SETTLED]).size:
                # Its plan is all but sure to earn its bound, so only what could beat that is searched first.
                line = int(settled[nodes.bound[settled].argmax()])
                cutoff = nodes.bound[line] + USABLE**2 * best.gap * abs(nodes.bound[line])
                lines = lines[nodes.bound[lines] > cutoff]
                if not lines.size:
                    self.finish(line)
                    continue
            if time.monotonic() - self.started > self.guess_after:
                self.guess(lines, cutoff)
            self.advance(self.chosen(lines), cutoff)
        if self.memory:
            self.memory.trees[1:] = [Grown(self.grid, self.leaves.nodes, self.splitter)]
        bound = float(self.leaves.nodes.bound.max(initial=-math.inf))
        return bound if bound > self.grid.floor else -math.inf, self.is_too_large

    @property
    def is_too_large(self) -> bool:
        return len(self.leaves) > _MOST_LEAVES or self.claimed > _MOST_CLAIMS

    def chosen(self, lines: Indices) -> Indices:
        nodes = self.leaves.nodes
        lines = lines[np.argsort(-nodes.bound[lines], kind="stable")]
        count = np.searchsorted(np.cumsum(1 + (nodes.state[lines] == SOLVED)), self.at_once)
        deepest = np.argsort(-nodes.depth[lines[count:]], kind="stable")[: count // _DIVING]
        return np.concatenate([lines[:count], lines[count:][deepest]])

    def advance(self, lines: Indices, cutoff: float) -> None:
        """Part the solved nodes, and solve the rest. While they are few, each tries several splits."""
        nodes = self.leaves.nodes
        unsolved, solved = (lines[nodes.state[lines] == state] for state in (UNSOLVED, SOLVED))
        parents = nodes.at(solved)
        splits = self.splitter.splits(parents, max(self.at_once // 4 // len(lines), 1))
        nodes.state[solved], count = SETTLED, len(splits.node)
        if not count + len(unsolved):
            return
        batch = Nodes.joined([splits.children(parents), nodes.at(unsolved)])
        improve(self.grid, batch, cutoff, _STEPS)
        nodes.put(unsolved, batch.at(2 * count + np.arange(len(unsolved))))
        if count:
            before = parents.bound[splits.node]
            # A child with no plan falls without limit, which says nothing of the next split.
            most = np.minimum(2 * (before - cutoff), 0.05 * np.abs(before))
            falls = np.minimum(before - batch.bound[: 2 * count].reshape(2, count), most)
            self.splitter.learn(splits, falls)
            worth = (falls + 1e-3 * falls.mean()).prod(axis=0)
            taken = np.lexsort((-worth, splits.node))[starts_of(splits.node)]
            nodes.put(solved[splits.node[taken]], batch.at(taken))
            self.leaves.add(batch.at(count + taken))

    def guess(self, lines: Indices, cutoff: float) -> None:
        """Get a good plan, in case time runs out."""
        leaves = self.leaves.nodes
        highest = lines[np.argsort(-leaves.bound[lines], kind="stable")[: self.at_once // 8]]
        settled = np.flatnonzero((leaves.state == SETTLED) & (leaves.bound > self.best.cutoff))
        guessed = rounded_off(self.splitter, leaves.at(highest), cutoff, self.best.deadline)
        if len((nodes := Nodes.joined([guessed, leaves.at(settled)])).bound):
            self.plan(nodes.at(np.array([nodes.bound.argmax()])))
        self.guess_after = 2 * (time.monotonic() - self.started)

    def plan(self, node: Nodes) -> None:
        """Have a solver work out a settled node's plan."""
        search(self.within(node, 1e-10 * self.grid.size, core=True), self.best, nodes=_PLAN_NODES)

    def finish(self, line: int) -> None:
        """Where the plan falls short of the bound, as it may in whole units, the solvers get the node."""
        self.plan(node := self.leaves.nodes.at(np.array([line])))
        bounds, cutoff = self.leaves.nodes.bound, self.best.cutoff
        if (bound := float(bounds[line])) > cutoff:
            self.claims.settle(self.within(node, bound - cutoff, core=False), bound)
            bounds[line], self.claimed = cutoff, self.claimed + 1

    def within(self, node: Nodes, room: float, *, core: bool) -> Formulation:
        grid = self.grid
        values = grid.values(node.prices, node.low, node.high)[0]
        losses = (values.max(axis=0) - values).ravel()[grid.cell_of]
        pieces = grid.pieces(node.low[0], node.high[0])
        return formulate(narrowed(self.structure, self.owners, grid.points, pieces, losses, room, core))
