"""Branches on the resources, best bound first, and hands the solvers what the prices leave open."""

import heapq
import math
import time
from dataclasses import replace
from itertools import count

import numpy as np

from cvp_xl.solver.first_plans import offer_first_plans
from cvp_xl.solver.formulations.default import formulate
from cvp_xl.solver.formulations.structure import Structure
from cvp_xl.solver.incumbent import Incumbent
from cvp_xl.solver.probing import scope
from cvp_xl.solver.probing.tree import probe_for_a_plan
from cvp_xl.solver.screening.arrays import Indices, one_thread
from cvp_xl.solver.screening.chains.cores import with_chains_held
from cvp_xl.solver.screening.chains.filling import filled
from cvp_xl.solver.screening.narrowing import narrowed, option_losses
from cvp_xl.solver.screening.owners import Owners
from cvp_xl.solver.screening.partings import rounded, split
from cvp_xl.solver.screening.relaxation import Relaxation, Relaxed
from cvp_xl.solver.search.branching import search
from cvp_xl.solver.search.claims import Claims
from cvp_xl.solver.search.racing import race

_FIRST_CORE = 12
_CORE_GROWTH = 4
_CORE_NODES = 200
_RACE_SECONDS = 1.5
_DIVE_EVERY = 400
_GUESSING = 0.35
"""With chains, whose nodes are slow, the share of the time that goes to looking for plans."""

Node = tuple[Indices, Relaxed]


def screen(structure: Structure, owners: Owners, best: Incumbent, claims: Claims) -> float:
    """Offer `best` the structure's best plan. Returns a bound for all that is not among the `claims`."""
    with one_thread():
        return _Tree(structure, Relaxation(owners, best), claims).run()


class _Tree:
    def __init__(self, structure: Structure, relaxation: Relaxation, claims: Claims) -> None:
        self.structure, self.relaxation, self.claims = structure, relaxation, claims
        self.points, self.best = relaxation.points, relaxation.best
        self.waiting: list[tuple[float, int, Node]] = []
        self.order = count()
        self.closed = -math.inf
        """The highest bound of anything that has been dropped."""
        self.first_core = max(_FIRST_CORE, 3 * relaxation.markets.count)
        self.last_core: tuple[Relaxed | None, int] = None, 0
        self.has_setups = any(chain.in_lots for chain in relaxation.owners.chains)
        self.started, self.guessed, self.reluctance = time.monotonic(), 0.0, 1.0

    def run(self) -> float:
        best = self.best
        self.keep(self.relaxation.first())
        for number in count():
            own = max(self.closed, -self.waiting[0][0] if self.waiting else -math.inf)
            best.ceiling = max(own, self.claims.unchecked_bound)
            if not self.waiting or -self.waiting[0][0] <= best.cutoff or best.out_of_time:
                break
            best.report()
            node = heapq.heappop(self.waiting)[2]
            if not self.relaxation.pool and (number % _DIVE_EVERY == 0 or not best.statement):
                self.dive(node)
            elif children := self.children(node):
                for child in children:
                    self.keep(child)
                if (
                    children[1:]
                    and self.relaxation.pool
                    and self.guessed <= _GUESSING * (time.monotonic() - self.started)
                ):
                    self.guess(children[0])
            else:
                self.finish(node)
        return own

    def node(self, pieces: Indices, parent: Node) -> Node:
        if not self.best.statement and self.best.is_late:
            offer_first_plans(self.best)
        return pieces, self.relaxation.relax(pieces, parent[1])

    def keep(self, node: Node) -> None:
        if (bound := node[1].bound) > self.best.cutoff:
            heapq.heappush(self.waiting, (-bound, next(self.order), node))
        else:
            self.closed = max(self.closed, bound)

    def children(self, node: Node) -> list[Node]:
        """The better child first. None once every resource's cost is what the bound took it to be."""
        pieces, relaxed = self.survivors(node), node[1]
        if halves := split(self.relaxation, pieces, relaxed):
            return sorted((self.node(half, node) for half in halves), key=lambda child: -child[1].bound)
        if relaxed.is_final or not self.relaxation.has_stages:
            return []
        return [(pieces, self.relaxation.final(pieces, relaxed))]

    def survivors(self, node: Node) -> Indices:
        """The pieces that could still be in a better plan."""
        pieces, relaxed = node
        losses = option_losses(self.points, pieces, relaxed.losses)
        hopeless = losses > max(relaxed.bound - self.best.cutoff, 0.0)
        self.closed = max(self.closed, relaxed.bound - float(losses[hopeless].min(initial=math.inf)))
        return pieces[~hopeless]

    def dive(self, node: Node) -> None:
        """Go straight for a plan: it makes later nodes smaller, and is there if time runs out."""
        while node[1].bound > self.best.cutoff and not self.best.out_of_time:
            if not (children := self.children(node)):
                if not self.waiting or node[1].bound >= -self.waiting[0][0]:
                    self.finish(node)
                    return
                self.try_core(node, self.first_core)
                if not self.best.statement:
                    self.finish(node)
                    return
                break
            node = children[0]
            for other in children[1:]:
                self.keep(other)
        self.keep(node)

    def guess(self, node: Node) -> None:
        """A dive that rounds all the resources at once, and keeps nothing but its plan."""
        started, best, before = time.monotonic(), self.best, self.best.score
        while node[1].bound > best.cutoff and not best.out_of_time:
            if len(pieces := rounded(self.relaxation, *node)) == len(node[0]):
                self.try_core(node, self.first_core)
                break
            node = self.node(pieces, node)
        # Guesses that find nothing come less and less often.
        is_better = math.isinf(before) or best.score > before + 0.01 * (best.ceiling - before)
        self.reluctance = 1.0 if is_better else 2 * self.reluctance
        self.guessed += (time.monotonic() - started) * self.reluctance

    def try_core(self, node: Node, size: int) -> bool:
        """Look for a good plan among the `size` closest calls, if they are few of what is open."""
        (pieces, relaxed), pool = node, self.relaxation.pool
        owners, room = len(self.points.market), relaxed.bound - self.best.cutoff
        others = np.count_nonzero(relaxed.losses <= room) - owners
        fills = self.has_setups and size == self.first_core
        is_few = (
            (pool.count if self.has_setups else len(pool.owner)) < 2 * size if pool else others < 2 * size
        )
        if room <= 0 or (is_few and not fills):
            return False
        if self.last_core[0] is relaxed and self.last_core[1] == size:
            return True
        self.last_core = relaxed, size
        losses = relaxed.losses[self.points.of(pieces)]
        rank = min(owners + len(self.points.scale) + self.relaxation.markets.count + size, len(losses) - 1)
        room = min(room, float(np.partition(losses, rank)[rank]) if len(losses) else 0.0)
        relaxed = self.relaxation.within(relaxed, room)
        core = narrowed(
            self.structure, self.relaxation.owners, self.points, pieces, relaxed.losses, room, True
        )
        for chosen in filled(core, self.relaxation, pieces, relaxed) if fills else ():
            self.try_chosen(chosen)
            if relaxed.bound <= self.best.cutoff or self.best.out_of_time:
                return False
        if is_few:
            return False
        if pool:
            core = with_chains_held(core, self.relaxation, pool, relaxed, size)
        if self.has_setups:
            race(formulate(core), self.best, _RACE_SECONDS * size / _FIRST_CORE)
        else:
            search(formulate(core), self.best, nodes=_CORE_NODES)
        return True

    def try_chosen(self, core: Structure) -> None:
        """Lots that keep their limits may use far from what the blend did, so every tier is open."""
        pairs = zip(core.quantities, self.structure.quantities, strict=True)
        core = replace(core, quantities=[whole if whole.kind == "used" else own for own, whole in pairs])
        if scope.suits(core):
            probe_for_a_plan(core, self.best)
        else:
            search(formulate(core), self.best, nodes=_CORE_NODES)

    def finish(self, node: Node) -> None:
        """The better the known plan, the less is left open; so small cores go first."""
        (pieces, relaxed), best, size, relaxation = node, self.best, self.first_core, self.relaxation
        while not best.out_of_time and self.try_core(node, size):
            size *= _CORE_GROWTH
        bound = relaxed.bound
        if bound > (cutoff := best.cutoff) and not best.out_of_time:
            losses = relaxation.within(relaxed, bound - cutoff).losses
            rest = narrowed(
                self.structure, relaxation.owners, self.points, pieces, losses, bound - cutoff, False
            )
            self.claims.settle(formulate(rest), bound)
            bound = cutoff
        self.closed = max(self.closed, bound)
