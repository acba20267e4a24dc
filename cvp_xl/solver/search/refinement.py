"""Mends a solution that is feasible only within a solver's tolerance, or finds what stops that.

All solve for a small correction to it, which scaling then shows to the solver much enlarged.
"""

import math
from collections.abc import Iterator, Sequence

from cvp_xl.solver.engines.running import Limits, run
from cvp_xl.solver.engines.scaling import column_sizes
from cvp_xl.solver.program import Linear, Program

_ROUNDING = 1e-15
_FEWEST_UNITS = 1000
_WHOLE_STEPS = 40.0
_WHOLE_NODES = 500


def refine(
    program: Program, values: Sequence[float], deadline: float, rounding: float = _ROUNDING
) -> list[float] | None:
    """The best solution close by with the same integers, if there is one."""
    for correction in _corrections(program, values, integers_move=False, rounding=rounding):
        correction.objective = Linear(program.objective.weights)
        if steps := run(correction, Limits(deadline)).values:
            return _after(values, steps)
    return None


def made_whole(program: Program, values: Sequence[float], deadline: float) -> list[float] | None:
    """The best solution a few units away in which every integer is whole. Binaries stay as they are."""
    columns = program.columns
    start = [float(round(v)) if column.integer else v for column, v in zip(columns, values, strict=True)]
    rooms = [_WHOLE_STEPS * (column.integer and column.high - column.low > 1) for column in columns]
    switched_off = {column for column, binary in program.switches if not start[binary]}
    for _ in range(2):
        before = list(rooms)
        for _, terms, _, _ in program.constraints:
            swing = sum(abs(weight) * before[index] for index, weight in terms.weights.items())
            for index, weight in terms.weights.items() if swing else ():
                if weight and not columns[index].integer:
                    rooms[index] = min(max(rooms[index], swing / abs(weight)), columns[index].high)
    correction = _within(program, start, [room * (i not in switched_off) for i, room in enumerate(rooms)])
    correction.objective = Linear(program.objective.weights)
    steps = run(correction, Limits(deadline, nodes=_WHOLE_NODES)).values
    return steps and _after(start, steps)


def beyond_repair(program: Program, values: Sequence[float], deadline: float) -> bool:
    """Is there no solution even in fractions? If there were, a longer step towards it would mend more."""
    left = []
    for correction in _corrections(program, values, integers_move=True):
        unmended = correction.column("unmended", 1.0)
        for _, terms, low, high in correction.constraints:
            terms.put(unmended, max(low, 0.0) + min(high, 0.0))
        correction.objective.put(unmended, -1.0)
        steps = run(correction, Limits(deadline)).values
        left.append(steps[unmended] if steps else 0.0)
    return left[-1] > max(left[0] - 1e-8, 1e-3)


def strained_integer(program: Program, values: Sequence[float], deadline: float) -> int | None:
    """The integer column that would have to give most to mend the solution. None if all are fixed."""
    free = [i for i, column in enumerate(program.columns) if column.integer and column.low < column.high]
    sizes = column_sizes(program)
    for correction in _corrections(program, values, integers_move=True) if free else ():
        for index in free:
            distance = correction.column("", 2 * max(map(abs, correction.columns[index][1:3])))
            correction.objective.put(distance, -1 / sizes[index])
            for sign in (1.0, -1.0):
                correction.require("", Linear({distance: 1.0, index: sign}), low=0.0)
        if steps := run(correction, Limits(deadline)).values:
            moved = {index: abs(steps[index]) / sizes[index] for index in free}
            return max(moved, key=moved.__getitem__)
    return free[0] if free else None


def dwarfing_column(program: Program, values: Sequence[float], ratio: float) -> int | None:
    """Of the columns in broken rows, the one whose range is most times its row, if more than `ratio`."""
    worst, found = 0.0, -1
    for _, terms, low, high in program.constraints:
        level, spans = (
            terms.at(values),
            {i: program.columns[i].high - program.columns[i].low for i in terms.weights},
        )
        reaches = {
            index: abs(terms.weights[index]) * span
            for index, span in spans.items()
            if program.columns[index].integer * _FEWEST_UNITS < span < math.inf
        }
        size = terms.size_at(values) + min(abs(low), abs(high))
        if reaches and max(low - level, level - high) > _ROUNDING * 1e3 * size:
            worst, found = max((worst, found), *((reach / size, index) for index, reach in reaches.items()))
    return found if worst > ratio else None


def _corrections(
    program: Program, values: Sequence[float], integers_move: bool, rounding: float = _ROUNDING
) -> Iterator[Program]:
    """Programmes in the steps from `values`: first short steps, which are the most exact, then longer."""
    sizes = column_sizes(program)
    worst = 1e-15
    for _, terms, low, high in program.constraints:
        if largest := max((abs(weight) * sizes[index] for index, weight in terms.weights.items()), default=0):
            level = terms.at(values)
            worst = max(worst, (low - level) / largest, (level - high) / largest)
    held = {column for column, binary in program.switches if not values[binary]}
    held.update(index for index, column in enumerate(program.columns) if column.integer)
    for reach in (worst * 1e2, worst * 1e5):
        rooms = [size * reach * (integers_move or index not in held) for index, size in enumerate(sizes)]
        correction = _within(program, values, rooms, rounding)
        correction.columns = [column._replace(integer=False) for column in correction.columns]
        yield correction


def _within(
    program: Program, values: Sequence[float], rooms: Sequence[float], rounding: float = _ROUNDING
) -> Program:
    """The programme in the steps from `values`, each no longer than its room."""
    steps = Program()
    for (name, low, high, integer), value, room in zip(program.columns, values, rooms, strict=True):
        steps.column(name, min(high - value, room), low=max(low - value, -room), integer=integer)
    for name, terms, low, high in program.constraints:
        level, noise = terms.at(values), rounding * terms.size_at(values)
        steps.require(name, Linear(dict(terms.weights)), low - level - noise, high - level + noise)
    return steps


def _after(values: Sequence[float], steps: Sequence[float]) -> list[float]:
    pairs = ((old, old + step) for old, step in zip(values, steps, strict=True))
    return [0.0 if abs(new) <= 1e-9 * abs(old) else new for old, new in pairs]
