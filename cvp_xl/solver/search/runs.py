"""The runs that a solver makes on one node: a rounding, a quick one, and if need be a thorough one."""

import math
from collections.abc import Mapping
from dataclasses import replace

from cvp_xl.solver.engines import choice
from cvp_xl.solver.engines.running import Limits, Outcome, run
from cvp_xl.solver.incumbent import USABLE
from cvp_xl.solver.search.node import Node, in_fractions
from cvp_xl.solver.search.rounding import roundings

_SMALL = 300
"""Up to this many columns, the very best plan costs little more than one within the gap."""

_FEW = 30
"""With more integers, an early plan is worth a run of its own, and HiGHS needs its cuts for periods."""

_LARGE = 2000
"""Columns. Above this, even the few integers that an LP leaves may take longer than there is."""

_FINE_GAP, _FINER = 1e-5, 0.02
_ROUNDING_NODES = 300
_QUICK_NODES = 5000
_QUICK_WORK = 2_000_000
"""Nodes times columns."""


class Runs:
    def __init__(self, node: Node) -> None:
        self.node, self.best = node, node.best
        self.offered: list[float] | None = None

    def solve(self, nodes: int | None) -> tuple[Outcome, bool]:
        """With whether the ledger finds its plan worth what it says."""
        while True:
            tolerance, reached = self.best.tolerance, self.node.reached
            outcome, is_confirmed = self._once(nodes)
            if self.node.refutes(outcome.bound):
                if self.node.reached > reached:
                    continue
                return Outcome(None, math.inf, finished=False), False
            # The gap suited the plan known before, which may have been far larger than the new one.
            is_final = self.best.tolerance >= USABLE * tolerance or self.best.meets(outcome.bound)
            if is_final or not outcome.finished:
                return outcome, is_confirmed
            if nodes:
                return outcome._replace(finished=False), is_confirmed

    def _once(self, nodes: int | None) -> tuple[Outcome, bool]:
        node, best, columns = self.node, self.best, len(self.node.program.columns)
        has_many = sum(column.integer for column in node.loose.columns) > _FEW
        ceiling = (
            self._round_relaxation(not nodes and columns > _LARGE)
            if node.is_whole and columns > _SMALL and has_many
            else math.inf
        )
        if best.meets(ceiling):
            return Outcome(None, ceiling), False
        outcome, is_confirmed = Outcome(None, math.inf, finished=False), False
        if nodes or not (has_many and node.formulation.periods and choice.current() == "highs"):
            most = nodes or min(_QUICK_NODES, _QUICK_WORK // (columns + 1))
            quick = self._limits(best.noise if columns <= _SMALL else best.tolerance)._replace(nodes=most)
            outcome = run(node.loose, quick, self._watch)
            is_confirmed, ceiling = node.judge(outcome.values), min(ceiling, outcome.bound)
        if not (nodes or outcome.finished or best.meets(ceiling) or best.out_of_time):
            # The first plans of a year are poor, and a gap that suits them would need a second run.
            share = _FINER if node.formulation.periods and best.gap <= _FINE_GAP else 1.0
            limits = self._limits(max(share * best.tolerance, best.noise))
            outcome = run(node.loose, limits._replace(plain=False), self._watch)
            is_confirmed = node.judge(outcome.values)
        return outcome._replace(bound=min(outcome.bound, ceiling)), is_confirmed

    def _round_relaxation(self, all_at_once: bool) -> float:
        """An early plan for a large programme, from the few integers that its LP leaves. Returns a bound."""
        program, deadline = self.node.loose, self.best.deadline
        relaxed = run(in_fractions(program, range(len(program.columns))), Limits(deadline), self._watch)
        if not (values := relaxed.values):
            return relaxed.bound
        for fixed in roundings(self.node.formulation, values) if all_at_once else ():
            self._try_with(fixed, relaxed.bound)
        whole = ((at, round(values[at], 7)) for at, column in enumerate(program.columns) if column.integer)
        self._try_with({at: value for at, value in whole if not value % 1}, relaxed.bound)
        return relaxed.bound

    def _try_with(self, fixed: Mapping[int, float], ceiling: float) -> None:
        if self.best.meets(ceiling) or self.best.out_of_time:
            return
        program = self.node.loose
        held = [
            c._replace(low=fixed[at], high=fixed[at]) if at in fixed else c
            for at, c in enumerate(program.columns)
        ]
        limits = Limits(self.best.deadline, nodes=_ROUNDING_NODES)
        self.node.judge(run(replace(program, columns=held), limits, self._watch_part).values)

    def _limits(self, gap: float) -> Limits:
        return Limits(self.best.deadline, USABLE * gap, self.best.score + USABLE * gap)

    def _watch_part(self, so_far: Outcome) -> None:
        """A part's bound says nothing of the whole, but its plans are wanted even if the solver is killed."""
        self._watch(so_far._replace(bound=math.inf))

    def _watch(self, so_far: Outcome) -> None:
        best, node = self.best, self.node
        if best.progress and so_far.values and so_far.values is not self.offered and best.report_due:
            best.offer(node.formulation.plan_at(node.rounded(so_far.values)))
            self.offered = so_far.values
        best.report(so_far.bound if node.is_whole and math.isinf(best.ceiling) else math.inf)
