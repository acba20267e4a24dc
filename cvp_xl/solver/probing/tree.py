"""Takes the box with the best bound, trims its curves' ranges, and parts it where that stops paying."""

import heapq
import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from cvp_xl.errors import SolverError
from cvp_xl.solver.engines.process import KilledError, Team
from cvp_xl.solver.first_plans import offer_first_plans
from cvp_xl.solver.formulations.default import formulate
from cvp_xl.solver.formulations.structure import Structure
from cvp_xl.solver.incumbent import Incumbent
from cvp_xl.solver.probing import gates
from cvp_xl.solver.probing.boxes import Box
from cvp_xl.solver.probing.ends import trimmed
from cvp_xl.solver.probing.linear import Linear, Point, Relaxed
from cvp_xl.solver.probing.matrix import Matrix, Rows
from cvp_xl.solver.probing.partings import Halves, Partings, errors_of, level_halves
from cvp_xl.solver.probing.plans import Plans, fractions
from cvp_xl.solver.screening.arrays import one_thread
from cvp_xl.solver.search.claims import Claims

_FEW_GATES = 15
"""Up to so many have their rows from the start."""

_COARSE = 0.4
"""More get them once holding each open or shut accounts for this share of the bound's lead over the plan."""

_TRIM_AGAIN = 0.7
"""Of the room at the last time."""

_ANY_PLAN = 1e6
"""A gap that the first plan meets."""


class _Node(NamedTuple):
    box: Box
    relaxed: Relaxed
    trimmed_at: float = math.inf
    """The room above the cutoff when it, or a node above it, was last trimmed."""
    is_light: bool = False
    """Its gates had no rows."""


def probe(structure: Structure, best: Incumbent, claims: Claims) -> float:
    """Offer `best` the structure's best plan. Returns a bound for all that is not among the `claims`."""
    bound = _bound(structure, best)
    if (best.statement and best.meets(bound)) or best.out_of_time:
        return bound
    # There is no plan, or the prices were too inexact to settle some box.
    claims.settle(formulate(structure), structure.ceiling if bound == -math.inf else bound)
    return -math.inf


def probe_for_a_plan(structure: Structure, best: Incumbent) -> None:
    runner = replace(best.apart(), gap=_ANY_PLAN, statement=None, score=-math.inf, has_first_plans=True)
    _bound(structure, runner)
    best.adopt(runner)


def _bound(structure: Structure, best: Incumbent) -> float:
    with one_thread(), Team("highs", 2) as team:
        matrix = Matrix(structure)
        if len(matrix.spans) and not (matrix.scaled.impossible or best.out_of_time):
            return _Tree(matrix, team, best).run(structure.ceiling)
    return structure.ceiling


class _Tree:
    def __init__(self, matrix: Matrix, team: Team, best: Incumbent) -> None:
        self.matrix, self.team, self.best = matrix, team, best
        self.is_light = len(np.unique(matrix.gate)) > _FEW_GATES
        self.linear = Linear(Rows(matrix, self.is_light), team, best.deadline)
        self.plans, self.partings = Plans(best), Partings(matrix)
        self.waiting: list[tuple[float, int, _Node]] = []
        self.order = count()
        self.closed = -math.inf
        """The highest bound of anything that has been dropped."""

    def run(self, bound: float) -> float:
        best, box = self.best, self.matrix.box
        try:
            self.keep(self.relax([box], _Node(box, Relaxed(bound))), math.inf)
            while True:
                best.ceiling = bound = max(self.closed, -self.waiting[0][0] if self.waiting else -math.inf)
                if not (self.waiting and best.meets(self.closed)) or best.meets(bound) or best.out_of_time:
                    return bound
                best.report()
                self.visit(heapq.heappop(self.waiting)[2])
        except KilledError:
            raise
        except (TimeoutError, SolverError):
            return bound

    def relax(self, boxes: Sequence[Box], parent: _Node) -> Halves:
        bound, _, point = parent.relaxed
        start = point.integers if point else self.matrix.box.most
        found = gates.relax(self.linear, boxes, start, self.best.cutoff)
        return [
            (box, own._replace(bound=min(own.bound, bound))) for box, own in zip(boxes, found, strict=True)
        ]

    def keep(self, halves: Halves, trimmed_at: float) -> None:
        for box, relaxed in halves:
            bound, _, point = relaxed
            if bound > self.best.cutoff and point and not len(fractions(self.linear, box, point)):
                self.plans.take(self.linear, point)
            if bound > self.best.cutoff:
                node = _Node(box, relaxed, trimmed_at, self.is_light)
                heapq.heappush(self.waiting, (-bound, next(self.order), node))
            else:
                self.closed = max(self.closed, bound)

    def visit(self, node: _Node) -> None:
        best, (bound, ceiling, point) = self.best, node.relaxed
        if not best.statement and best.is_late:
            offer_first_plans(best)
        is_coarse = not point or bound - point.score > _COARSE * (bound - best.score)
        if node.is_light and (is_coarse or not self.is_light):
            self.give_gates_rows(node)
        elif not (point and ceiling):
            self.closed = max(self.closed, bound)
        else:
            self.closed = max(self.closed, best.cutoff)
            if box := ceiling.narrowed(node.box, best.cutoff):
                self.divide(node, box, point)

    def give_gates_rows(self, node: _Node) -> None:
        if self.is_light:
            self.is_light = False
            self.linear = Linear(Rows(self.matrix, False), self.team, self.best.deadline)
        self.keep(self.relax([node.box], node), node.trimmed_at)

    def divide(self, node: _Node, box: Box, point: Point) -> None:
        """The `box` is what the node's own prices leave of it."""
        best, bound = self.best, node.relaxed.bound
        if levels := level_halves(self.matrix, box, point):
            self.keep(self.relax(levels, node), node.trimmed_at)
            return
        integers, errors = fractions(self.linear, box, point), errors_of(self.matrix, box, point)
        is_due = np.count_nonzero(errors) > 1 and bound - best.cutoff <= _TRIM_AGAIN * node.trimmed_at
        if is_due or not best.statement:
            self.plans.dive(self.linear, box, point)
        if is_due and best.statement:
            self.closed = max(self.closed, best.cutoff)
            if bound > best.cutoff and (rest := trimmed(self.linear, box, point, errors, best)):
                self.keep(self.relax([rest], node), bound - best.cutoff)
            return
        if halves := self.partings.part(
            box, point, integers, bound - best.cutoff, lambda own: self.relax(own, node)
        ):
            self.keep(halves, node.trimmed_at)
        elif box.choices < node.box.choices:
            self.keep(self.relax([box], node), node.trimmed_at)
        elif node.is_light:
            self.give_gates_rows(node)
        else:
            self.closed = max(self.closed, bound)
