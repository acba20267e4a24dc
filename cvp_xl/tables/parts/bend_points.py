"""Tiers from rows that give a bound with a unit rate, a running total, or both."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import TypeVar

from cvp_xl.model.curves import RevenuePricing, Tier
from cvp_xl.tables.input_table import REFUSED, Table
from cvp_xl.tables.keywords import Vocabulary
from cvp_xl.tables.numerals import band, is_dash, means_no_limit, numeral
from cvp_xl.wording import figure

T = TypeVar("T")

UP_TO = "Up to"

ROUNDED_TOTAL = 0.01
ROUNDED_RATE = 0.002
"""The most that rounding a total, or a rate, may account for, as a share of the total."""


def _half_last_digit(value: float) -> float:
    exponent = Decimal(f"{value:.12g}").normalize().as_tuple().exponent
    return 0.5000001 * 10.0 ** min(0, exponent) if isinstance(exponent, int) else 0.0


def _is_rounding_of(total: float, exact: float) -> bool:
    slack = max(1e-9 * abs(total), min(_half_last_digit(total), ROUNDED_TOTAL * abs(total)))
    return abs(total - exact) <= slack


class BendPoints:
    """The rows of CVP_Revenue or CVP_Costs. `noun` is "price" or "cost"."""

    def __init__(self, table: Table, noun: str) -> None:
        self.table = table
        self.noun = noun
        self.rate_header, self.total_header = (column.header for column in table.layout.columns[2:4])
        self.starts: dict[int, float] = {}
        self.rates = table.numbers(self.rate_header)
        self.totals = table.numbers(self.total_header)
        cells = table.cells(UP_TO)
        self.bounds = [value if type(value) is float else None for value in cells]
        self.has_totals = self.totals.count(None) < len(self.totals)
        is_plain = not self.has_totals and table.has_only_numbers(UP_TO)
        for row in () if is_plain else table.rows:
            if self.bounds[row] is None and cells[row] is not None:
                self.bounds[row] = self._bound(row)
            if self.totals[row] is not None and self.rates[row] is not None:
                self._drop_filler_dash(row)
        with_totals = enumerate(self.totals if self.has_totals else ())
        self.from_totals = {
            row for row, total in with_totals if total is not None and self.rates[row] is None
        }

    def keep_only_addresses(self) -> None:
        del self.bounds, self.rates, self.totals

    def _bound(self, row: int) -> float | None:
        table, value = self.table, self.table.cells(UP_TO)[row]
        if means_no_limit(value):
            return None
        if isinstance(value, str) and (ends := band(value)) and not (ends.end and numeral(value)):
            if ends.start:
                self.starts[row] = table.number(row, UP_TO, ends.start)
            return table.number(row, UP_TO, ends.end) if ends.end else None
        if is_dash(value):
            table.warn(row, UP_TO, "the dash is read as 0. For no limit, clear the cell.")
        return float(table.number(row, UP_TO))

    def _drop_filler_dash(self, row: int) -> None:
        """Beside a figure for the same thing, a dash says "not given"."""
        if is_dash(self.table.cells(self.total_header)[row]):
            self.totals[row] = None
        elif is_dash(self.table.cells(self.rate_header)[row]):
            self.rates[row] = None

    def pricing(self, owner: str, rows: Sequence[int], choices: Vocabulary[T]) -> tuple[int, T] | None:
        """The pricing that any of the rows gives, with that row."""
        if "Pricing" not in self.table.columns:
            return None
        given = [(row, self.table.keyword(row, "Pricing", choices)) for row in rows]
        return self.table.agreed("Pricing", given, f"{owner}'s pricing")

    def tiers(
        self, owner: str, rows: Sequence[int], pricing: RevenuePricing | None
    ) -> tuple[Sequence[Tier], Sequence[int]]:
        """Tiers by rising bound, and the row of each. Totals go unchecked if the pricing was refused."""
        if self.table.broken:
            return [], []
        if type(rows) is range and (plain := self._as_they_stand(rows)):
            return plain, rows
        bounds, rates, totals = self.bounds, self.rates, self.totals
        rows = [r for r in rows if not (rates[r] is None and totals[r] is None and bounds[r] is None)]
        if len(rows) > 1 and UP_TO not in self.table.columns:
            table = self.table
            found = f'{table.layout.name} has no {table.column_word} "{UP_TO}".'
            table.refuse(
                table.header_row, None, f"{found} Add it, to say where each of several {self.noun}s ends."
            )
            return [(None, 0.0)], rows[:1]
        if len(rows) > 1:
            # The paper's tables start from the origin, which is no tier.
            rows = [r for r in rows if bounds[r] != 0 or rates[r] or totals[r] != 0]
        ends = [math.inf if (bound := bounds[row]) is None else bound for row in rows]
        if math.isnan(sum(ends)):
            return [(REFUSED, 0.0)], [next((r for r in rows if bounds[r] != bounds[r]), rows[0])]
        if ends != (rising := sorted(ends)):
            rows = self._in_order(owner, rows, ends)
        if self.starts:
            self._check_starts(owner, rows, pricing)
        tiers = [
            (bounds[row], rate) for row in rows if (rate := rates[row]) is not None and totals[row] is None
        ]
        if len(tiers) < len(rows):
            sound = pricing is not None and len(set(rising)) == len(rising) and rising[0] >= 0
            tiers = self._with_totals(owner, rows, pricing if sound else None)
        return tiers, list(rows)

    def _as_they_stand(self, rows: range) -> tuple[Tier, ...] | None:
        """None unless the rows are unit rates by rising bounds, with nothing to work out or to warn of."""
        if self.has_totals or self.starts:
            return None
        own = slice(rows.start, rows.stop)
        tiers = tuple(zip(self.bounds[own], self.rates[own], strict=True))
        previous = 0.0
        for bound, rate in tiers:
            end = math.inf if bound is None else bound
            if rate is None or not previous < end:
                return None
            previous = end
        return tiers  # type: ignore[return-value]

    def _in_order(self, owner: str, rows: Sequence[int], ends: Sequence[float]) -> list[int]:
        if ends.count(math.inf) == 1 and ends[-1] != math.inf:
            row = rows[ends.index(math.inf)]
            if self.table.cells(UP_TO)[row] is None:
                message = (
                    f"this blank is read as {owner}'s last tier, with no limit, though other tiers follow."
                )
                self.table.warn(row, UP_TO, f"{message} If it has a bound, give it.")
        return [row for _, row in sorted(zip(ends, rows, strict=True))]

    def _check_starts(self, owner: str, rows: Sequence[int], pricing: RevenuePricing | None) -> None:
        previous: float | None = 0.0
        for row in rows:
            start = self.starts.get(row)
            if start is not None and previous is not None and (start < previous or start > previous + 1):
                before = f"the one before ends at {figure(previous)}" if previous else "none comes before it"
                message = f"this tier of {owner} starts at {figure(start)}, but {before}."
                self.table.refuse(row, UP_TO, f"{message} Tiers run from 0 with no gap or overlap.")
            elif start and previous and start > previous and pricing == "all-units-from":
                message = f"with all-units-from this {self.noun} applies from {figure(previous)}"
                self.table.warn(
                    row, UP_TO, f"{message}, not {figure(start)}. If it should not, use all-units."
                )
            previous = self.bounds[row]

    def _with_totals(self, owner: str, rows: Sequence[int], pricing: RevenuePricing | None) -> list[Tier]:
        """`exact` is what the rates add up to so far. `typed` follows the totals, to tell a slip once."""
        tiers: list[Tier] = []
        start = exact = typed = 0.0
        for row, following in zip(rows, [*rows[1:], None], strict=True):
            bound, rate, total = self.bounds[row], self.rates[row], self.totals[row]
            if pricing != "incremental":
                start = exact = typed = 0.0
            width = (bound or 0.0) - start
            if rate is None and total is None:
                message = f"this tier of {owner} has no {self.noun}. Give the unit {self.noun} or the total."
                self.table.refuse(row, self.rate_header, message)
            elif total is not None and (bound is None or (not bound and (total or rate is None))):
                message = (
                    f'a total needs a quantity in "{UP_TO}". Give one, or give only the unit {self.noun}.'
                )
                self.table.refuse(row, self.total_header, message)
            elif total is not None and pricing and width > 0:
                next_rate = None if following is None else self.rates[following]
                if rate is None:
                    rate = float(f"{(total - typed) / width:.13g}")
                elif not (
                    _is_rounding_of(total, exact + rate * width)
                    or _is_rounding_of(total, typed + rate * width)
                    or (
                        pricing == "all-units-from"
                        and next_rate
                        and _is_rounding_of(total, next_rate * width)
                    )
                ):
                    self._disagree(owner, row, total, exact + rate * width, rate, width)
            rate = REFUSED if rate is None else rate
            exact += rate * width
            typed = typed + rate * width if total is None else total
            start = bound or 0.0
            tiers.append((bound, 0.0 if math.isnan(rate) else rate))
        return tiers

    def _disagree(self, owner: str, row: int, total: float, exact: float, rate: float, width: float) -> None:
        if math.isnan(total - exact):
            return
        shown = (figure(total), figure(exact))
        if shown[0] == shown[1]:
            shown = (f"{total:,.12g}", f"{exact:,.12g}")
        message = (
            f"{owner}'s total at {figure(self.bounds[row] or 0)} units is {shown[0]}, "
            f"but its {self.noun}s add up to {shown[1]}."
        )
        precision = _half_last_digit(rate)
        if precision < 0.01 and abs(total - exact) <= min(precision * width, ROUNDED_RATE * abs(total)):
            advice = (
                f"The unit {self.noun} looks rounded, and is used as it stands. Clear it to use the total."
            )
            self.table.warn(row, self.total_header, f"{message} {advice}")
        else:
            self.table.refuse(row, self.total_header, f"{message} Correct one, or clear it.")

    def cells(self, field: str, rows: Sequence[int]) -> dict[tuple[str | int, ...], str]:
        """Where each tier's bound and rate are, under the model's name for the tiers."""
        address = self.table.address
        found: dict[tuple[str | int, ...], str] = {(field,): address(rows[-1], UP_TO)} if rows else {}
        for tier, row in enumerate(rows):
            found[field, tier] = found[field, tier, 0] = address(row, UP_TO)
            found[field, tier, 1] = address(
                row, self.total_header if row in self.from_totals else self.rate_header
            )
        return found
