"""The default formulation: a variable per piece, and a binary only where a curve bends the wrong way."""

import math
from collections.abc import Sequence
from itertools import pairwise

from cvp_xl.solver.formulations.pieces import NOT_MADE, Piece
from cvp_xl.solver.formulations.structure import Quantity, Structure
from cvp_xl.solver.goal import Goal
from cvp_xl.solver.program import Choice, Constraint, Entry, Formulation, Level, Linear, Program

_IN_PLAN = ("volume", "sold", "scrapped", "stock")


def formulate(structure: Structure) -> Formulation:
    return _Formulator(structure).build()


def runs_of(pieces: Sequence[Piece], goal: Goal) -> list[list[Piece]]:
    """Group the pieces that a best plan fills in order by itself, as under a falling price."""
    runs = [[piece] for piece in pieces[:1]]
    for below, above in pairwise(pieces):
        if (
            below.joins(above)
            and above.rate <= below.rate
            and goal.aim != "closest"
            and not (goal.watches_sales and below.sales_rate != above.sales_rate)
        ):
            runs[-1].append(above)
        else:
            runs.append([above])
    return runs


def is_one_run(quantity: Quantity, goal: Goal) -> bool:
    """Then it needs no binary."""
    return len(quantity.pieces) == 1 or len(runs_of(quantity.pieces, goal)) == 1


class _Formulator:
    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self.program = Program()
        self.profit, self.sales = Linear(), Linear()
        self.rows = [Linear() for _ in structure.rows]
        self.amounts: dict[Entry, Linear] = {}
        self.levels: list[Level] = []
        self.sizes: list[Linear] = []
        self.choices: list[Choice] = []
        self.batches: list[tuple[int, str]] = []
        self.made = {gate: Linear() for quantity in structure.quantities for gate in quantity.gates}
        """For each gate, what is 1 if it is made."""
        self.gated: list[tuple[Quantity, Linear, float]] = []
        """What must be 0 unless the quantity's gates are made, and its most."""
        self.endless: list[tuple[Quantity, int]] = []
        """Likewise, but columns with no bound."""

    def build(self) -> Formulation:
        for quantity in self.structure.quantities:
            pieces = quantity.pieces
            if len(pieces) == 1 and pieces[0].low == pieces[0].high:
                self.settle(quantity, pieces[0])
            else:
                self.choose(quantity)
        for row, terms in zip(self.structure.rows, self.rows, strict=True):
            if row.scope == "implied":
                self.program.hints += (
                    [Constraint(row.name, terms, row.low, row.high)] if terms.weights else []
                )
            elif terms.weights or not row.low <= terms.constant <= row.high:
                self.program.require(row.name, terms, row.low, row.high)
        self.close_gates()
        self.program.pursue(self.structure.goal, self.profit, self.sales)
        return Formulation(
            self.program,
            self.amounts,
            self.levels,
            len(self.structure.periods),
            self.sizes,
            self.structure.exact,
            self.choices,
            self.batches,
        )

    def close_gates(self) -> None:
        program = self.program
        for quantity, share, most in self.gated:
            for made in (self.made[gate] for gate in quantity.gates):
                if not made.constant:
                    program.require(
                        f"{quantity.name} only if made", Linear().add(share).add(made, -most), high=0.0
                    )
        for quantity, column in self.endless:
            for made in (self.made[gate] for gate in quantity.gates):
                if len(made.weights) == 1:
                    program.switches.append((column, next(iter(made.weights))))
                    program.open_ended.append(quantity.name)
                elif not (made.constant or made.weights):
                    program.columns[column] = program.columns[column]._replace(high=0.0)

    def start(self, quantity: Quantity, piece: Piece, chosen: int | None) -> None:
        """Book the start of a piece, always or when the binary `chosen` is 1."""
        self.profit.put(chosen, piece.profit(piece.low))
        self.sales.put(chosen, piece.sales(piece.low))
        if piece.made:
            if self.made and (made := self.made.get(len(self.sizes))):
                made.put(chosen, 1.0)
            for row, weight in quantity.made_terms:
                self.rows[row].put(chosen, weight)
        goal = self.structure.goal
        if piece.level is not None and (
            goal.needless_capacity or (goal.aim, quantity.kind) == ("closest", "step")
        ):
            self.levels.append(Level(quantity.name, piece.level, chosen, quantity.period))

    def note(self, quantity: Quantity, amount: Linear) -> None:
        self.sizes.append(amount)
        if quantity.kind in _IN_PLAN:
            self.amounts[quantity.kind, quantity.name, quantity.period or 0] = amount

    def settle(self, quantity: Quantity, piece: Piece) -> None:
        if piece != NOT_MADE:
            self.start(quantity, piece, None)
            for row, weight in quantity.terms:
                self.rows[row].constant += weight * piece.low
            if piece.low and quantity.gates:
                self.gated.append((quantity, Linear(constant=1.0), 1.0))
        self.note(quantity, Linear(constant=piece.low))

    def choose(self, quantity: Quantity) -> None:
        program, name = self.program, f"{quantity.name} {quantity.kind}"
        if self.structure.periods and quantity.period is not None:
            name += f" in {self.structure.periods[quantity.period]}"
        runs = runs_of(quantity.pieces, self.structure.goal)
        optional = len(runs) > 1 and runs[0] == [NOT_MADE]
        amount, choices, above_zero = Linear(), Linear(), Linear()
        options: list[tuple[float, float, int | None]] = [(0.0, 0.0, None)] * optional
        for number, run in enumerate(runs[optional:], 1):
            chosen = program.binary(f"{name} choice {number}") if len(runs) > 1 else None
            choices.put(chosen, 1.0)
            options.append((run[0].low, run[-1].high, chosen))
            self.start(quantity, run[0], chosen)
            amount.put(chosen, run[0].low)
            fills = [
                self.fill(f"{name} {number} tier {part}", piece, chosen, quantity.name)
                for part, piece in enumerate(run, 1)
                if piece.high > piece.low
            ]
            amount.weights.update(dict.fromkeys(fills, 1.0))
            if quantity.gates and (optional or run[0].low):
                above_zero.put(chosen, 1.0)
            elif quantity.gates:
                self.gate_fills(quantity, fills)
        if above_zero.weights or above_zero.constant:
            self.gated.append((quantity, above_zero, 1.0))
        if len(runs) - optional != 1:
            program.require(f"{name} one choice", choices, -math.inf if optional else 1.0, 1.0)
        if quantity.integer and any(not program.columns[column].integer for column in amount.weights):
            amount = self.whole(name, quantity, amount)
        if len(runs) > 1:
            self.choices.append(Choice(amount, options, quantity.name, quantity.kind == "kept"))
        elif quantity.kind == "batches":
            self.batches += [(column, quantity.name) for column in amount.weights]
        for row, weight in quantity.terms:
            self.rows[row].add(amount, weight)
        self.note(quantity, amount)

    def gate_fills(self, quantity: Quantity, fills: Sequence[int]) -> None:
        for column in fills:
            if math.isinf(length := self.program.columns[column].high):
                self.endless.append((quantity, column))
            else:
                self.gated.append((quantity, Linear({column: 1.0}), length))

    def fill(self, name: str, piece: Piece, chosen: int | None, owner: str) -> int:
        length = piece.high - piece.low
        column = self.program.column(name, length)
        self.profit.put(column, piece.rate)
        self.sales.put(column, piece.sales_rate)
        if piece.bulge:
            self.bulge(name, piece, column, chosen)
        if chosen is not None and math.isinf(length):
            self.program.switches.append((column, chosen))
            self.program.open_ended.append(owner)
        elif chosen is not None:
            self.program.require(f"{name} if chosen", Linear({column: 1.0, chosen: -length}), high=0.0)
        return column

    def bulge(self, name: str, piece: Piece, fill: int, chosen: int | None) -> None:
        """Sales lie between a chord and the tangents at its two ends."""
        most = piece.bulge * (piece.high - piece.low)
        more = self.program.column(f"{name} above its chord", most / 2)
        self.profit.put(more, piece.kept)
        self.sales.put(more, 1.0)
        falling = Linear({more: 1.0, fill: piece.bulge})
        falling.put(chosen, -most)
        for terms in (Linear({more: 1.0, fill: -piece.bulge}), falling):
            self.program.require(f"{name} under its tangent", terms, high=0.0)

    def whole(self, name: str, quantity: Quantity, amount: Linear) -> Linear:
        """The same amount, held to whole units."""
        program = self.program
        fills = [column for column in amount.weights if not program.columns[column].integer]
        if len(fills) == 1:
            program.columns[fills[0]] = program.columns[fills[0]]._replace(integer=True)
            return amount
        # Counted from the least volume, so that a narrow range of large volumes stays exact.
        least = quantity.pieces[0].low
        units = program.column(name, quantity.pieces[-1].high - least, integer=True)
        program.require(f"{name} whole", Linear({units: -1.0}, -least).add(amount), 0.0, 0.0)
        return Linear({units: 1.0}, least)
