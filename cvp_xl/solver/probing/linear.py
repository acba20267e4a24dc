"""Boxes as linear programmes, two at a time. HiGHS only suggests prices: every bound is worked out here."""

import math
from collections.abc import Sequence
from typing import Any, Literal, NamedTuple

import numpy as np

from cvp_xl.solver.engines.process import Team
from cvp_xl.solver.probing.boxes import Box, Ceiling
from cvp_xl.solver.probing.matrix import Rows
from cvp_xl.solver.screening.arrays import Floats

_TRACE = 1e-4
"""A shut gate that could be open lets this share through, so that the prices tell what it would earn."""

_DOUBT = 1e-10
"""Of a row's size. The ledger allows as much."""

Start = Literal["last", "mark", "marked"]
"""Each child starts from its last answer, which it can mark, or from the marked one."""


class Point(NamedTuple):
    """The best of a linear programme."""

    values: Floats
    integers: Floats
    amounts: Floats
    blended: Floats
    """What it takes each curve to add to profit."""
    score: float


class Relaxed(NamedTuple):
    bound: float
    ceiling: Ceiling | None = None
    point: Point | None = None


class Question(NamedTuple):
    """Once the bound is down to the `cutoff`, no point is needed."""

    box: Box
    gates: Floats
    """By integer. A gate that has no rows is held at this, as far as the box allows."""
    cutoff: float = -math.inf


class Linear:
    """Each curve's amount is the sum of some more columns: its least, and the stretches of its envelope."""

    def __init__(self, rows: Rows, team: Team, deadline: float) -> None:
        self.rows, self.matrix, self.team, self.deadline = rows, rows.matrix, team, deadline
        matrix, count = self.matrix, len(rows.matrix.spans)
        stretches = count + np.arange(len(matrix.amounts) * matrix.curves.corners)
        totals = [
            ([column, *own], [-1.0, *[1.0] * len(own)], 0.0, 0.0)
            for column, own in zip(
                matrix.amounts.tolist(), stretches.reshape(-1, matrix.curves.corners).tolist(), strict=True
            )
        ]
        self.programme = {
            "columns": [(*column[:3], False) for column in matrix.scaled.columns]
            + [(0.0, 0.0, 0.0, False)] * len(stretches),
            "rows": [*rows.kept, *totals],
            "squares": {},
        }
        self.stretches, self.bounded = (
            stretches.astype(np.int32),
            np.r_[stretches, matrix.integers, rows.gated].astype(np.int32),
        )
        self.sent: dict[int, Floats] = {}
        """The bounds that each child has."""

    def relax(self, questions: Sequence[Question], start: Start = "last") -> list[Relaxed]:
        asked = [self._request(child, question) for child, question in enumerate(questions)]
        answers = self.team.ask([(*request, start) for request, _ in asked], self.deadline)
        return [
            self._read(question.box, *own, *answer)
            for question, (_, own), answer in zip(questions, asked, answers, strict=True)
        ]

    def _request(self, child: int, question: Question) -> tuple[tuple[Any, ...], tuple[Floats, Floats]]:
        (box, gates, cutoff), matrix, rows = question, self.matrix, self.rows
        amounts, profits = matrix.curves.over(box)
        lengths, slopes = amounts.copy(), np.zeros_like(amounts)
        lengths[:, 1:] -= amounts[:, :-1]
        np.divide(
            profits[:, 1:] - profits[:, :-1], lengths[:, 1:], out=slopes[:, 1:], where=lengths[:, 1:] > 0
        )
        lengths, slopes = lengths / matrix.units[:, None], slopes * matrix.units[:, None]
        starts = np.zeros_like(lengths)
        starts[:, 0] = lengths[:, 0]
        held = np.minimum(np.maximum(gates, np.maximum(box.least, _TRACE)), box.most)
        least, most = np.where(rows.is_gate, held, box.least), np.where(rows.is_gate, held, box.most)
        bounds = np.array(
            [
                np.concatenate([starts.ravel(), least, np.zeros(len(rows.gated))]),
                np.concatenate([lengths.ravel(), most, matrix.spans[rows.gated] * held[rows.gate]]),
            ]
        )
        is_new, before = child not in self.sent, self.sent.get(child, np.nan)
        self.sent[child], changed = bounds, (bounds != before).any(axis=0)
        request = (
            self.programme if is_new else None,
            (self.bounded[changed].tobytes(), bounds[0, changed].tobytes(), bounds[1, changed].tobytes()),
            (self.stretches.tobytes(), (slopes / -matrix.scaled.objective_unit).tobytes()),
            matrix.scaled.cost(cutoff - float(profits[:, 0].sum())),
        )
        return request, (profits[:, 0], slopes)

    def _read(
        self, box: Box, starts: Floats, slopes: Floats, status: str, found: bytes, duals: bytes
    ) -> Relaxed:
        matrix, prices = self.matrix, -np.frombuffer(duals)[: len(self.rows.kept)]
        if status == "error" or len(prices) < len(self.rows.kept) or not np.isfinite(prices).all():
            return Relaxed(math.inf)
        if status == "infeasible":
            # Where a score of 0 is out of reach, there is no plan.
            is_shown = self.rows.ceiling(prices, 0.0).over(box) < -_DOUBT * (np.abs(prices) @ self.rows.sizes)
            return Relaxed(-math.inf if is_shown else math.inf)
        ceiling = self.rows.ceiling(prices * matrix.scaled.objective_unit)
        if not found:
            return Relaxed(ceiling.over(box), ceiling)
        every = np.frombuffer(found)
        values, stretches = every[: len(matrix.spans)], every[len(matrix.spans) :].reshape(slopes.shape)
        blended = starts + (slopes * stretches).sum(axis=1)
        score = float(matrix.scaled.constant + matrix.profits @ values + blended.sum())
        point = Point(values, values[matrix.integers], values[matrix.amounts] * matrix.units, blended, score)
        return Relaxed(ceiling.over(box), ceiling, point)
