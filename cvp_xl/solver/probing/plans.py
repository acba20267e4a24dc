"""Plans from the linear programmes, for the ledger to price."""

from dataclasses import replace

import numpy as np

from cvp_xl.solver.incumbent import Incumbent
from cvp_xl.solver.probing import gates
from cvp_xl.solver.probing.boxes import Box
from cvp_xl.solver.probing.linear import Linear, Point, Question
from cvp_xl.solver.program import Linear as Terms
from cvp_xl.solver.screening.arrays import Indices
from cvp_xl.solver.search.node import Node

_WHOLE = 1e-9
_MOST_ROUNDINGS = 40


def fractions(linear: Linear, box: Box, point: Point) -> Indices:
    """The integers that still have a choice, and that the point has not made."""
    is_part = np.abs(point.integers - point.integers.round()) > _WHOLE
    return np.flatnonzero(is_part & (box.least < box.most) & ~linear.rows.is_gate)


class Plans:
    def __init__(self, best: Incumbent) -> None:
        self.best, self.tried = best, set[bytes]()

    def dive(self, linear: Linear, box: Box, point: Point) -> None:
        """Put each curve on one piece, and then round the integers one by one."""
        boxes = [box.on(linear.matrix.curves.placed(box, point.amounts)[0])]
        for _ in range(_MOST_ROUNDINGS):
            tried = zip(boxes, gates.relax(linear, boxes, point.integers, self.best.score), strict=True)
            if not (found := [(own, relaxed.point) for own, relaxed in tried if relaxed.point]):
                return
            box, point = max(found, key=lambda pair: pair[1].score)
            if not len(open_ := fractions(linear, box, point)):
                self.take(linear, point)
                return
            at = int(open_[np.argmax(point.integers[open_] % 1)])
            boxes = box.around(at, point.integers[at])

    def take(self, linear: Linear, point: Point) -> None:
        """The best plan with the point's integers and pieces, if the point itself beats the known plan."""
        matrix, best = linear.matrix, self.best
        pieces, profits, _ = matrix.curves.placed(matrix.box, point.amounts)
        integers = point.integers.round() + 0.0
        if point.score + (profits - point.blended).sum() <= best.score + best.noise:
            return
        if (key := pieces.tobytes() + integers.tobytes()) in self.tried:
            return
        self.tried.add(key)
        box = matrix.box.on(pieces)._replace(least=integers, most=integers)
        found = linear.relax([Question(box, integers)])[0].point
        if found and found.score > best.score + best.noise:
            self._offer(linear, pieces, found)

    def _offer(self, linear: Linear, pieces: Indices, point: Point) -> None:
        matrix, best, formulation = linear.matrix, self.best, linear.matrix.formulation
        scaled = point.values.copy()
        scaled[matrix.integers] = point.integers.round()
        shut = matrix.gated[point.integers.round()[matrix.gate] == 0]
        scaled[shut] = 0.0
        values = matrix.scaled.values(scaled.tolist())
        statement = best.offer(formulation.plan_at(values))
        if statement and best.score >= point.score - best.noise:
            return
        # It holds only within the solver's tolerances, and must be mended on these pieces.
        curves, program = matrix.curves, formulation.program
        columns, profit = list(program.columns), Terms().add(program.profit)
        for at, (column, piece) in enumerate(zip(matrix.curved, pieces.tolist(), strict=True)):
            low, high, base, rate = (
                float(part[at, piece]) for part in (curves.lows, curves.highs, curves.bases, curves.rates)
            )
            columns[column] = columns[column]._replace(low=low, high=high)
            values[column] = min(max(values[column], low), high)
            profit.add(Terms({column: rate}, base))
        for column in (matrix.scaled.free[at] for at in np.r_[shut, matrix.integers].tolist()):
            columns[column] = columns[column]._replace(low=values[column], high=values[column])
        program = replace(program, columns=columns, profit=profit, objective=profit)
        Node(formulation._replace(program=program), {}, best, np.inf).judge(values)
