"""Rows that take their name from the one above, which sorting or a subtotal can make the wrong one."""

from collections.abc import Sequence

from cvp_xl.tables import catalogue
from cvp_xl.tables.input_table import Table
from cvp_xl.tables.names import name_in
from cvp_xl.tables.shape.sums import Sums, is_close, size_of
from cvp_xl.wording import fold

_BOUNDS = {catalogue.REVENUE: "Up to", catalogue.COSTS: "Up to", catalogue.CAPACITY: "Capacity"}


def point_out_unnamed(table: Table) -> None:
    keys, rows = table.cells(table.layout.key), table.rows
    if not table.layout.long or not rows or keys[rows[0]] is None or None not in table.in_rows(keys):
        return
    unnamed = [at for at, row in enumerate(rows) if keys[row] is None]
    names = [fold(name_in(keys[row]) or "") for row in rows if keys[row] is not None]
    suspects = _subtotals(table, unnamed)
    cause = "it adds up those above"
    if not suspects and len(set(names)) > 1:
        cause = "sorting the table may have parted it from its own"
        is_last = unnamed[0] == len(names)  # Sorting puts blanks at the end, whichever way it goes.
        is_sorted = (is_last and _is_ordered(names)) or _is_sorted_by_figures(table)
        suspects = _out_of_order(table, unnamed) or (unnamed if is_sorted else [])
    for at in suspects[:1]:
        owner = next(name_in(keys[row]) for row in reversed(rows[:at]) if keys[row] is not None)
        word = table.row_word
        found = f'this {word} has no name, so it is read as part of "{owner}"; but {cause}.'
        table.warn(rows[at], None, f"{found} Name every {word}, or clear it.")


def _is_ordered(values: Sequence[str] | Sequence[float]) -> bool:
    return list(values) in (sorted(values), sorted(values, reverse=True))


def _is_sorted_by_figures(table: Table) -> bool:
    if table.layout in (catalogue.RULES, catalogue.SCENARIOS, catalogue.RISK):
        return False
    columns = ([size_of(table.cells(column)[row]) for row in table.rows] for column in table.number_columns)
    return any(len(set(values)) > 2 and 0 not in values and _is_ordered(values) for values in columns)


def _out_of_order(table: Table, unnamed: Sequence[int]) -> list[int]:
    """Tiers and levels are typed in rising order."""
    bounds, rows = table.cells(_BOUNDS.get(table.layout, "")), table.rows
    return [at for at in unnamed if 0 < size_of(bounds[rows[at]]) < size_of(bounds[rows[at - 1]])]


def _subtotals(table: Table, unnamed: Sequence[int]) -> list[int]:
    """Levels of 100, 200 and 300 add up too, so only prices and rates are looked at."""
    if table.layout not in (catalogue.REVENUE, catalogue.COSTS):
        return []
    keys, bounds, rows = table.cells(table.layout.key), table.cells("Up to"), table.rows
    sums = Sums([table.cells(column) for column in table.number_columns], rows)
    found = []
    for at in unnamed:
        named = start = next(n for n in range(at - 1, -1, -1) if keys[rows[n]] is not None)
        while start and keys[rows[start - 1]] == keys[rows[named]]:
            start -= 1
        if at - start > 1 and is_close(
            size_of(bounds[rows[at]]), sum(size_of(bounds[r]) for r in rows[start:at])
        ):
            kinds = sums.kinds(rows[at], rows[start:at])
            found += [at] if len(kinds) > 1 and {*kinds} <= {"sum", "average"} else []
    last = len(rows) - 1
    if not found and unnamed[-1] == last and len({keys[row] for row in rows}) > 2:
        total = sum(size_of(bounds[row]) for row in rows[:last])
        return [last] if total and is_close(size_of(bounds[rows[last]]), total) else []
    return found
