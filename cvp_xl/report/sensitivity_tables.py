"""The tornado of inputs, and the sweep of one."""

import math
from collections.abc import Sequence

from cvp_xl.analysis.budget import is_proven
from cvp_xl.analysis.levers import subject, value_text
from cvp_xl.analysis.sweep import FINEST, Sweep, Turn, traits
from cvp_xl.analysis.tornado import MOST_BARS, STEP, Swing
from cvp_xl.model.data import Model
from cvp_xl.report import palette
from cvp_xl.report.headlines import standing
from cvp_xl.report.table import (
    MIX,
    NOT_PROVEN,
    NOTE,
    PROVEN,
    Column,
    Figure,
    Kind,
    Plot,
    Row,
    Table,
    count,
    remarks,
)
from cvp_xl.wording import figure, listing

_LOWER, _HIGHER = f"{STEP:.0%} lower", f"{STEP:.0%} higher"


def _label(model: Model, swing: Swing) -> str:
    words = subject(model, swing.range).removeprefix("the ")
    return words[0].upper() + words[1:]


def tornado_table(model: Model, swings: Sequence[Swing]) -> Table:
    columns = [
        Column("label", "Input"),
        Column("at_low", f"Change in profit if {_LOWER}", "money"),
        Column("at_high", f"Change in profit if {_HIGHER}", "money"),
        Column("swing", "Swing", "money"),
        Column("input", "", "data"),
        Column("of", "", "data"),
        NOTE,
    ]
    rows = [
        (
            *(
                _label(model, swing),
                swing.at_low,
                swing.at_high,
                swing.width,
                swing.range.input,
                swing.range.of,
            ),
            remarks(
                *(
                    f"{side}: {state}"
                    for side, state in (("lower", standing(swing.low)), ("higher", standing(swing.high)))
                    if state
                )
            ),
        )
        for swing in swings
    ]
    top = swings[0]
    effects = [
        f"{side} {'adds' if gain >= 0 else 'costs'} {figure(abs(gain))}"
        for side, gain in ((_LOWER, top.at_low), (_HIGHER, top.at_high))
        if gain is not None
    ]
    lead = f"Profit depends most on {subject(model, top.range)}" + (
        f": {listing(effects)}" if effects else ""
    )
    lead += "." if is_proven(top.low) and is_proven(top.high) else f" ({NOT_PROVEN})."
    notes = [
        f"Each input is changed alone and the plan optimised afresh. Up to {MOST_BARS} inputs are tried: those "
        "with the most money at stake in the best plan."
    ]
    return Table("tornado", "The inputs that matter most", lead, columns, rows, notes=notes)


def tornado_figure(model: Model, swings: Sequence[Swing]) -> Figure:
    labels = [_label(model, swing) for swing in swings]
    plots = [
        Plot(_LOWER, labels, [swing.at_low for swing in swings], palette.AMBER),
        Plot(_HIGHER, labels, [swing.at_high for swing in swings], palette.BLUE),
    ]
    # Where both ends move profit the same way, one bar would hide the other.
    apart = all((swing.at_low or 0) * (swing.at_high or 0) <= 0 for swing in swings)
    return Figure("bar", "Change in the best profit", plots, y_title="Change in profit", overlap=apart)


def _kind(sweep: Sweep) -> Kind:
    return "share" if sweep.range.percent else "rate" if sweep.reprices else "quantity"


def sweep_tables(model: Model, sweep: Sweep) -> list[Table]:
    """The changes of plan; and for programs, every point that was solved."""
    name, kind = subject(model, sweep.range), _kind(sweep)
    columns = [
        Column("", "Change of plan"),
        Column("low", "At", kind),
        Column(
            "high", "Or up to", kind if any(not _is_placed(sweep, turn) for turn in sweep.turns) else "data"
        ),
        PROVEN,
        Column("change", "As the input rises past this, the plan"),
    ]
    rows: list[Row] = [
        (
            f"Change {number}",
            turn.low,
            turn.high,
            proven,
            remarks(_difference(sweep, turn), not proven and NOT_PROVEN),
        )
        for number, turn in enumerate(sweep.turns, start=1)
        for proven in [is_proven(turn.before) and is_proven(turn.after)]
    ]
    ends = [value_text(sweep.range, point.value) for point in (sweep.points[0], sweep.points[-1])]
    notes = [f"The input runs from {ends[0]} to {ends[1]}."]
    if not sweep.reprices:
        notes[0] += (
            " Volumes shift all along; a change is where products, levels or the limits reached differ."
        )
    if any(not _is_placed(sweep, turn) for turn in sweep.turns):
        notes[0] += " Where two values are given, the plan changes once or more between them."
    turns = Table("sweep", f"Sweep of {name}", _sweep_lead(sweep, name, ends), columns, rows, notes=notes)
    data = [Column("value", "", kind), Column("profit", "", "money"), Column("status", "", "data"), MIX]
    points = [(value, at.profit, at.status, at.mix) for value, at in sweep.points]
    return [turns, Table("sweep_points", "", "", data, points)]


def _is_placed(sweep: Sweep, turn: Turn) -> bool:
    return turn.high - turn.low <= FINEST * (sweep.range.high - sweep.range.low)


def _sweep_lead(sweep: Sweep, name: str, ends: Sequence[str]) -> str:
    span, doubt = f"from {ends[0]} to {ends[1]}", "" if sweep.complete else f" ({NOT_PROVEN})"
    if not sweep.turns:
        same = "stays the same" if sweep.reprices else "keeps the same products and capacity levels"
        return f"With {name} anywhere {span}, the best plan {same}{doubt}."
    if sweep.points[0].value <= sweep.today <= sweep.points[-1].value:
        low = max(
            (turn.high for turn in sweep.turns if turn.high <= sweep.today), default=sweep.points[0].value
        )
        high = min(
            (turn.low for turn in sweep.turns if turn.high > sweep.today), default=sweep.points[-1].value
        )
        if low < high:
            holds = "stays the best" if sweep.reprices else "keeps its shape"
            held = f"from {value_text(sweep.range, low)} to {value_text(sweep.range, high)}"
            return f"Today's plan {holds} with {name} anywhere {held}{doubt}."
    return f"As {name} goes {span}, the best plan changes at {count(len(sweep.turns), 'point')}{doubt}."


def _difference(sweep: Sweep, turn: Turn) -> str:
    before, after = turn.before, turn.after
    if after.statement is None:
        return f"ends: {standing(after)}"
    if before.statement is None:
        return f"begins; below this, {standing(before)}"
    was, now = traits(before), traits(after)
    was_set, now_set = set(was), set(now)
    gained = [trait for trait in now if trait not in was_set]
    lost = [f"no longer {trait}" for trait in was if trait not in now_set and not trait.startswith("pays")]
    if not sweep.reprices:
        return listing([*gained, *lost], most=5)
    volumes = (before.statement.plan.volumes, after.statement.plan.volumes)
    pairs = {
        key: (volumes[0].get(key, 0.0), volumes[1].get(key, 0.0)) for key in {**volumes[0], **volumes[1]}
    }
    moves = [
        f"drops {key}"
        if not b
        else f"adds {figure(b)} of {key}"
        if not a
        else f"takes {key} from {figure(a)} to {figure(b)}"
        for key, (a, b) in sorted(pairs.items(), key=lambda item: all(item[1]))
        if not math.isclose(a, b, rel_tol=1e-7)
    ]
    return listing([*(trait for trait in gained if trait.startswith("pays")), *moves], most=5)


def sweep_figure(model: Model, sweep: Sweep) -> list[Figure]:
    profits = {value: at.profit for value, at in sweep.points if at.profit is not None}
    if len(profits) < 2:
        return []
    plots = [Plot("Best profit", list(profits), list(profits.values()), palette.BLUE)]
    turns = [turn.low for turn in sweep.turns if turn.low in profits and _is_placed(sweep, turn)]
    for label, values, colour in (
        ("The plan changes", turns, palette.AMBER),
        ("Today", [sweep.today], palette.GREEN),
    ):
        if values and values[0] in profits:
            plots.append(
                Plot(label, values, [profits[value] for value in values], colour, line=False, markers=True)
            )
    name = subject(model, sweep.range)
    x_title = f"Change in {name}" if sweep.range.percent else name[0].upper() + name[1:]
    return [Figure("scatter", "Best profit across the sweep", plots, x_title, "Profit", x_kind=_kind(sweep))]
