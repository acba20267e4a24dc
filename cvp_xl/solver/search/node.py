"""A programme within some ranges of its columns, and what the ledger makes of a solver's values for it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

from cvp_xl.errors import SolverError
from cvp_xl.solver.engines import choice
from cvp_xl.solver.engines.running import GRACE
from cvp_xl.solver.incumbent import ARITHMETIC, Incumbent
from cvp_xl.solver.program import Formulation, Program
from cvp_xl.solver.search.close_ups import close_ups
from cvp_xl.solver.search.refinement import made_whole, refine

Ranges = dict[int, tuple[float, float]]

_MENDING = 1e-7
"""The share of turnover that a solver's tolerances can add to a score."""

_MENDINGS = (1e-15, 1e-15, 1e-16)
"""The share of a row that each may leave to rounding. At 10¹¹ units, the ledger allows only the last."""

_DUST, _DUSTY_SIZE = 1e-11, 1e4


class Node:
    """`loose` is what a solver gets: integers with a range above `widest` are fractions in it."""

    def __init__(self, formulation: Formulation, ranges: Ranges, best: Incumbent, widest: float) -> None:
        self.formulation, self.best, self.is_whole = formulation, best, not ranges
        self.tied, columns = formulation.program.tied(), list(formulation.program.columns)
        for index, (low, high) in ranges.items():
            columns[index] = columns[index]._replace(low=low, high=high)
        for column, binary in (*formulation.program.switches, *self.tied.items()):
            if not columns[binary].high:
                columns[column] = columns[column]._replace(high=0.0)
        self.program = replace(formulation.program, columns=columns)
        self.wide = [i for i, c in enumerate(columns) if c.integer and c.high - c.low > widest]
        self.loose = in_fractions(self.program, self.wide)
        self.loose.constraints = [*self.program.constraints, *close_ups(self.loose, self.tied)]
        self.loose.constraints += self.program.hints if choice.current() == "cbc" else []
        self.open_switches = [(c, b) for c, b in self.program.switches if columns[b].low < columns[b].high]
        self.reached = -math.inf
        """The programme's highest score that the ledger has confirmed."""

    def refutes(self, bound: float) -> bool:
        """Has making a solver's plan whole, or mending it, passed that solver's own bound?"""
        return self.reached > bound + _MENDING * self.best.turnover

    def judge(self, values: list[float] | None) -> bool:
        """Offer the plan, made whole and mended if need be. Is it then worth what the solver said?"""
        if values is None or self.leaks(values):
            return False
        if self.best.out_of_time and self.program.objective.at(values) < self.best.score:
            return False  # Pricing and mending a large plan would pass the time limit for nothing.
        if not self.fractions(values):
            return self._mended(self.rounded(values))
        whole, objective = (
            made_whole(self.program, values, self.best.deadline + GRACE),
            self.program.objective,
        )
        if not (whole and self._mended(self.rounded(whole))) or self.formulation.exact:
            return False
        return objective.at(values) - objective.at(whole) <= self.best.tolerance / 20

    def rounded(self, values: Sequence[float]) -> list[float]:
        """A trace of something that is switched off would count in the ledger as made."""
        columns = self.program.columns
        whole = [float(round(v)) if column.integer else v for column, v in zip(columns, values, strict=True)]
        for column, binary in self.tied.items():
            whole[column] *= whole[binary]
        return whole

    def leaks(self, values: Sequence[float]) -> list[int]:
        return [binary for column, binary in self.open_switches if values[column] and values[binary] < 0.5]

    def fractions(self, values: Sequence[float]) -> list[int]:
        return [i for i in self.wide if abs(values[i] - round(values[i])) > 1e-9 + 1e-14 * values[i]]

    def _mended(self, values: list[float]) -> bool:
        if self._confirm_swept(values):
            return True
        objective, refined = self.program.objective, values
        for rounding in _MENDINGS:
            if not (refined := refine(self.program, refined, self.best.deadline + GRACE, rounding) or []):
                return False
            if self._confirm_swept(refined):
                # The least sales may be a small part of the turnover.
                most = self.best.tolerance if self.best.goal.aim == "least-sales" else math.inf
                return objective.at(values) - objective.at(refined) <= min(
                    _MENDING * self.best.turnover, most
                )
        if self.program.holds_at(refined, 1e-14):
            raise SolverError("The ledger does not confirm the solver's plan. Please report this.")
        return False

    def _confirm_swept(self, values: list[float]) -> bool:
        """Without its dust if that will do, since a millionth of a millionth would show as made."""
        largest, objective = max(values, default=0.0), self.program.objective
        swept = [
            0.0 if 0 < value < _DUST * min(column.high, largest, _DUSTY_SIZE) else value
            for column, value in zip(self.program.columns, values, strict=True)
        ]
        is_free = swept != values and objective.at(values) - objective.at(swept) <= 1e-13 * objective.size_at(
            values
        )
        return (is_free and self._confirm(swept)) or self._confirm(values)

    def _confirm(self, values: Sequence[float]) -> bool:
        """Does the ledger find the plan within every limit, and worth what the programme says?"""
        best, promised = self.best, self.program.objective.at(values)
        statement = best.price(self.formulation.plan_at(values))
        is_admitted = best.consider(statement)
        if not self.formulation.exact:
            if promised > best.attempt[0]:
                best.attempt = promised, [size.at(values) for size in self.formulation.sizes]
            return not statement.breaches
        noise = ARITHMETIC * (best.size_of(statement) + self.program.profit.size_at(values))
        if is_admitted is None or best.goal.score(statement) < promised - noise:
            return False
        self.reached = max(self.reached, promised)
        return True


def in_fractions(program: Program, indices: Iterable[int]) -> Program:
    columns = list(program.columns)
    for index in indices:
        columns[index] = columns[index]._replace(integer=False)
    return replace(program, columns=columns)
