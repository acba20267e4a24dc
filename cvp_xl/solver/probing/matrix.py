"""A structure's programme as arrays, in which each curve is one column with no profit of its own."""

import math
from dataclasses import replace
from itertools import chain

import numpy as np

from cvp_xl.solver.engines.scaling import Scaled
from cvp_xl.solver.formulations.default import formulate, is_one_run
from cvp_xl.solver.formulations.pieces import Piece
from cvp_xl.solver.formulations.structure import Structure
from cvp_xl.solver.probing.boxes import Box, Ceiling
from cvp_xl.solver.probing.curves import Curves
from cvp_xl.solver.probing.scope import curves_of
from cvp_xl.solver.screening.arrays import Floats, sums

_ROUNDING = 1e-14


class Matrix:
    """Columns are scaled and start at 0. Profits, and the curves' amounts, are in the user's units."""

    def __init__(self, structure: Structure) -> None:
        quantities, indices = list(structure.quantities), curves_of(structure)
        indices = [index for index in indices if quantities[index].most]
        self.curves = Curves([quantities[index].pieces for index in indices])
        for index in indices:
            quantities[index] = quantities[index].among([Piece(0.0, quantities[index].most)])
        gated = _gated(structure)
        for index in gated:
            quantities[index] = quantities[index]._replace(gates=())
        self.formulation = formulation = formulate(replace(structure, quantities=quantities))
        program = formulation.program
        self.scaled = scaled = Scaled(replace(program, constraints=[*program.constraints, *program.hints]))
        _, self.spans, costs, is_whole = np.array(scaled.columns, dtype=float).reshape(-1, 4).T
        self.profits, self.integers = -costs * scaled.objective_unit, np.flatnonzero(is_whole)
        self.curved = [column for index in indices for column in formulation.sizes[index].weights]
        """In the programme."""
        self.amounts = np.array([scaled.position[column] for column in self.curved], dtype=np.intp)
        self.units = np.array([scaled.units[column] for column in self.curved])
        self.box = Box(
            self.curves.lows, self.curves.highs, np.zeros(len(self.integers)), self.spans[self.integers]
        )
        pairs = [
            (scaled.position[column], scaled.position[binary])
            for index, gate in gated.items()
            for binary in formulation.sizes[gate].weights
            for column in formulation.sizes[index].weights
        ]
        self.gated, gates = np.array(pairs, dtype=np.intp).reshape(-1, 2).T
        self.gate = np.searchsorted(self.integers, gates)
        """Of each `gated` column, the integer without which it is 0. No row says so."""
        ladders = {
            scaled.position.get(column): quantity.name
            for quantity, size in zip(quantities, formulation.sizes, strict=True)
            if quantity.kind == "step" and quantity.period is None
            for column in size.weights
        }
        self.ladder = np.array([ladders.get(column, "") for column in self.integers.tolist()], dtype=str)
        """By integer: the resource, if it is a step in a level that holds for all the periods. These rise."""
        self.is_level = self.ladder != ""


class Rows:
    """The matrix's rows, and unless `lightly` those of its gates: binaries that only switch columns on.

    Gates have most of the rows, and cost the simplex method most of its steps.
    """

    def __init__(self, matrix: Matrix, lightly: bool) -> None:
        self.matrix, self.kept = matrix, list(matrix.scaled.rows)
        self.gated, self.gate = (part if lightly else part[:0] for part in (matrix.gated, matrix.gate))
        if not lightly:
            ties = (matrix.gated, matrix.integers[matrix.gate], matrix.spans[matrix.gated])
            self.kept += [
                ([column, binary], [1.0, -span], -math.inf, 0.0)
                for column, binary, span in zip(*(part.tolist() for part in ties), strict=True)
            ]
        self.is_gate = np.bincount(self.gate, minlength=len(matrix.integers)) > 0
        self.row = np.repeat(np.arange(len(self.kept)), np.array([len(row[0]) for row in self.kept], np.intp))
        self.column = np.fromiter(chain.from_iterable(row[0] for row in self.kept), np.intp)
        self.weight = np.fromiter(chain.from_iterable(row[1] for row in self.kept), float)
        limits = np.array([row[2:] for row in self.kept], dtype=float).reshape(-1, 2).T
        self.signs = np.where(np.isinf(limits), 0.0, [[-np.inf], [np.inf]])
        self.limits = np.where(np.isinf(limits), 0.0, limits)
        self.sizes = sums(self.row, np.abs(self.weight) * matrix.spans[self.column], len(self.kept))
        self.sizes += np.abs(self.limits).max(axis=0)
        self.free = matrix.spans.copy()
        self.free[np.r_[matrix.integers, matrix.amounts, self.gated]] = 0.0

    def ceiling(self, prices: Floats, counted: float = 1.0) -> Ceiling:
        """True at any prices for the rows (Lagrangian duality). The score is `counted` so many times."""
        matrix = self.matrix
        prices = np.minimum(np.maximum(prices, self.signs[0]), self.signs[1])
        net = counted * matrix.profits - sums(self.column, self.weight * prices[self.row], len(self.free))
        paid, earned = prices @ np.where(prices > 0, self.limits[1], self.limits[0]), np.maximum(net, 0.0)
        rest = counted * matrix.scaled.constant + paid + earned @ self.free
        # High prices cancel in the sum, and leave their rounding.
        rest += _ROUNDING * (np.abs(prices) @ self.sizes)
        gains = net[matrix.integers] + sums(self.gate, (earned * matrix.spans)[self.gated], len(self.is_gate))
        rates = counted * matrix.curves.rates + (net[matrix.amounts] / matrix.units)[:, None]
        return Ceiling(float(rest), gains, counted * matrix.curves.bases, rates)


def _gated(structure: Structure) -> dict[int, int]:
    """By quantity, its gate, if that is a fixed cost and does nothing but let quantities rise from 0."""
    quantities, found, unfit = structure.quantities, {}, set[int]()
    for index, quantity in enumerate(quantities):
        if quantity.gates:
            found[index] = quantity.gates[0]
            if (
                quantity.gates[1:]
                or quantity.integer
                or quantity.pieces[0].low
                or not is_one_run(quantity, structure.goal)
            ):
                unfit.update(quantity.gates)
    fit = {
        index
        for index, gate in enumerate(quantities)
        if gate.kind == "kept" and len(gate.pieces) == 2 and not gate.terms and index not in unfit
    }
    return {index: gate for index, gate in found.items() if gate in fit}
