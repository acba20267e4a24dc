"""Moves a solution that is feasible only within CBC's tolerance to one that is feasible outright."""

from collections.abc import Sequence

from cvp_xl.solver import cbc
from cvp_xl.solver.program import Linear, Program
from cvp_xl.solver.scaling import column_sizes

_ROUNDING = 4e-16


def violations(program: Program, values: Sequence[float]) -> list[float]:
    """By how much each constraint is broken, as a share of the largest term that it could have."""
    sizes = column_sizes(program)
    shares = []
    for _, terms, low, high in program.constraints:
        value = terms.at(values)
        largest = max((abs(weight) * sizes[column] for column, weight in terms.weights.items()), default=0.0)
        shares.append(max(low - value, value - high, 0.0) / largest if largest else 0.0)
    return shares


def refine(program: Program, values: Sequence[float], deadline: float) -> list[float] | None:
    """With the integers held, solve for a small correction, which CBC then sees much enlarged."""
    sizes, worst = column_sizes(program), max([1e-15, *violations(program, values)])
    switched_off = {column for column, binary in program.switches if not values[binary]}
    for reach in (worst * 1e2, worst * 1e5):
        correction = Program(objective=Linear(program.objective.weights))
        for index, ((name, low, high, integer), value) in enumerate(
            zip(program.columns, values, strict=True)
        ):
            room = 0.0 if integer or index in switched_off else sizes[index] * reach
            correction.column(name, min(high - value, room), low=max(low - value, -room))
        for name, terms, low, high in program.constraints:
            value, noise = terms.at(values), _ROUNDING * terms.size_at(values)
            correction.require(name, Linear(terms.weights), low - value - noise, high - value + noise)
        if steps := cbc.run(correction, cbc.Limits(deadline)).values:
            moved = [value + step for value, step in zip(values, steps, strict=True)]
            return [
                0.0 if abs(new) <= 1e-9 * abs(old) else new for old, new in zip(values, moved, strict=True)
            ]
    return None
