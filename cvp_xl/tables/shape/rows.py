"""Which rows of a table are data, and which are totals, notes or the start of something else."""

import re
from bisect import bisect_left
from collections.abc import Callable, Sequence
from itertools import compress

from cvp_xl.tables.catalogue import COSTS, PRODUCTS, RESOURCES, REVENUE, RULES, SCENARIOS, SETTINGS, TARGETS
from cvp_xl.tables.cells import CellValue
from cvp_xl.tables.input_table import Table
from cvp_xl.tables.names import is_totals_label, labels_of_totals, mentions_total, name_in, tidy
from cvp_xl.tables.numerals import is_dash, is_figure, means_no_limit
from cvp_xl.tables.shape.meanings import is_note
from cvp_xl.tables.shape.sums import Sums
from cvp_xl.tables.shape.unnamed_rows import point_out_unnamed

_SENTENCE = re.compile(r"(?:notes?|sources?|nb)\b|[*†(]|(?:\S+ ){5}|(?:\S+ ){2,}\S*[.:]$", re.IGNORECASE)
_SUMMARY = re.compile(
    r"(?:weighted )?(?:average|avg|mean|durchschnitt|moyenne|promedio)\W*|notes?\s*(?:[:–(-].*|\d*)"
    r"|(?:(?:total|net|max|maximum) )?(?:profit|contribution|objective|revenue)\W*",
    re.IGNORECASE,
)


def find_rows(table: Table, is_known: Callable[[str], bool]) -> None:
    """Fill in the table's rows. `is_known` says whether another table has a name, so that it is no label."""
    if table.layout.key in table.columns:
        _Sifter(table, is_known).run()
        point_out_unnamed(table)


def _summaries(texts: set[str]) -> set[str]:
    """Of the texts that end in a digit, as most codes do, only a note can be one."""
    return {
        text for text in texts if (not text[-1:].isdecimal() or text[0] in "nN") and _SUMMARY.fullmatch(text)
    }


def _is_summing(kinds: list[str]) -> bool:
    return all(kinds) and ("sum" in kinds or kinds.count("average") > 1)


class _Sifter:
    def __init__(self, table: Table, is_known: Callable[[str], bool]) -> None:
        self.table = table
        self.is_known = is_known
        self.keys = table.cells(table.layout.key)
        self.columns = [table.cells(column) for column in table.read_columns]
        self.figures = [table.cells(column) for column in table.number_columns]
        self.end = len(table.block.rows) - table.block.rows_below
        self.kept = table.rows
        self.names: set[str] = set()
        """Labels that turned out to be names."""
        self.sums = Sums(self.figures, self.kept)
        self.word = table.row_word
        own = ("Unit price", "Margin") if table.layout is PRODUCTS else ()
        self.prices = [table.cells(header) for header in own if header in table.columns]

    def run(self) -> None:
        table, keys = self.table, self.keys
        labels = {keys[table.header_row], 0.0}
        texts = {key for key in set(keys) if isinstance(key, str)}
        labels |= labels_of_totals(texts)
        labels |= set() if table.layout in (RULES, SCENARIOS, SETTINGS) else _summaries(texts)
        self.labels = labels
        start = table.header_row + 1
        for row in self.doubtful(start):
            self.kept += range(start, row)
            start = row + 1
            if row not in table.set_aside and self.filled(row) and self.is_data(row):
                self.kept.append(row)
        self.kept += range(start, self.end)
        self.read_below()
        self.drop_unlabelled_totals()
        self.point_out_named_totals()
        self.point_out_rows_above()
        self.point_out_rows_below()

    def doubtful(self, start: int) -> list[int]:
        """All but the ordinary rows, which have a number and a name that is no label."""
        rows = range(start, self.end)
        unfigured: Sequence[int] = rows
        for column in self.figures:
            unfigured = [row for row in unfigured if type(column[row]) is not float]
        unnamed = compress(rows, map({None, *self.labels}.__contains__, self.keys[start : self.end]))
        return sorted({*unfigured, *unnamed, *(row for row in self.table.set_aside if row in rows)})

    def filled(self, row: int) -> list[CellValue]:
        return [column[row] for column in self.columns if column[row] is not None]

    def is_data(self, row: int) -> bool:
        filled, header = self.filled(row), self.table.header_row
        is_header = len(filled) > 1 and all(column[row] == column[header] for column in self.columns)
        if is_header and self.figures:
            return False  # Repeated for a new page.
        if (
            self.keys[row] is None
            and not self.kept
            and not any(is_figure(v) and not is_dash(v) for v in filled)
        ):
            return not all(isinstance(value, str) for value in filled)  # Units, on a line under the headers.
        if self.is_spare(row) or self.is_note(row) or self.is_totals(row):
            return False
        is_summary = self.keys[row] in self.labels and self.is_summary(row)
        return not (is_summary or (row < self.end and self.is_heading(row)))

    def is_spare(self, row: int) -> bool:
        """Formulas filled down past the data give zeros, even where a name would be."""
        table, key = self.table, self.keys[row]
        if table.layout is TARGETS or not all(value == 0 or is_dash(value) for value in self.filled(row)):
            return False
        if key is not None:
            return key == 0 and (table.layout.long or not self.is_known("0"))
        if table.layout in (REVENUE, COSTS):  # A price of 0 with no limit is a tier.
            return (
                table.cells("Up to")[row] is not None
                or table.cells(table.layout.columns[2].header)[row] is None
            )
        return not table.layout.long

    def is_all_words(self, row: int) -> bool:
        return all(
            isinstance(v, str) and not is_figure(v) and not means_no_limit(v) for v in self.filled(row)
        )

    def is_note(self, row: int) -> bool:
        filled = self.filled(row)
        if len(filled) > 1 or not self.is_all_words(row) or not _SENTENCE.match(tidy(str(filled[0]))):
            return False
        if self.keys[row] is None:
            return True
        following = row + 1 < len(self.keys) and self.keys[row + 1] is None and self.filled(row + 1)
        stands_alone = self.table.layout in (RESOURCES, SCENARIOS) and row < self.end
        heads_rows = self.table.layout.long and bool(following)
        return not (self.is_known(name_in(filled[0]) or "") or heads_rows or stands_alone)

    def is_totals(self, row: int) -> bool:
        table, key = self.table, self.keys[row]
        cells = table.block.rows[row] if key is None else [key]
        label = next((tidy(v) for v in cells if isinstance(v, str) and mentions_total(tidy(v))), None)
        words = [c.header for c in table.layout.columns[1:] if c.required and c.kind != "number"]
        if label is None or any(table.cells(header)[row] not in (None, label) for header in words):
            return False
        sums = self.sums.of(row, len(self.kept))
        if key is not None and self.is_known(label) and self.is_name(row, label, sums):
            self.names.add(label)
            return False
        if not (is_totals_label(label) or (any(sums) and (key is not None or all(sums)))):
            return False
        is_priced = any(prices[row] is not None for prices in self.prices) and len(sums) > 1
        if is_priced and key is not None and not is_totals_label(label) and not (all(sums) and self.kept[1:]):
            return False  # "Total Care" may cost what the one product before it does.
        if sums and not any(sums):
            message = f"this {self.word} is taken for totals, and is not read."
            table.warn(row, None, f'{message} If "{label}" is a name, put it in quotes.')
        self.sums.subtotal_from = len(self.kept)
        table.totals.append(row)
        return True

    def is_name(self, row: int, label: str, sums: list[bool]) -> bool:
        """For a label that another table has too, be it as a name or over totals of its own."""
        table, exact = self.table, is_totals_label(label)
        # Usage and routes are read after the products are settled.
        if not any(sums) or table.layout.by_resource or label in self.names:
            return True
        if exact and all(sums):
            return False
        if exact and len(self.kept) > 1:
            message = f'"{label}" could be a name or a totals row, since some of its figures are sums.'
            table.refuse(row, None, f"{message} Put the name in quotes, or clear the row.")
        elif all(sums) and len(self.kept) > 1:
            table.warn(row, None, f'"{label}" is read as a name. If this is a totals row, clear it.')
        return True

    def is_summary(self, row: int) -> bool:
        """Such as "Average", or "Total profit" with one figure, where nothing else says what is a product."""
        table, label = self.table, name_in(self.keys[row]) or ""
        if not _SUMMARY.fullmatch(label) or self.is_known(label) or self.keys[row] != label:
            return False
        if not label.casefold().startswith("note") and {*self.sums.kinds(row, self.kept or [row])} - {
            "average"
        }:
            message = f'the {self.word} "{label}" is taken for a result, and is not read.'
            table.warn(row, None, f'{message} If that is right, start it with "Note".')
        return True

    def is_heading(self, row: int) -> bool:
        """A name with no figures is a product only if it has a price somewhere, or looks as if it should."""
        table, name = self.table, name_in(self.keys[row])
        if table.layout is not PRODUCTS or not name or len(self.filled(row)) > 1 or self.is_known(name):
            return False
        words = len(name.split()) + (not self.filled(row - 1))
        if is_heading := words > 2 or bool(self.prices):
            message = f'"{name}" has no price or other figure, so it is taken for a note, and is not read.'
            table.warn(row, None, f'{message} If it is one, start it with "Note".')
        return is_heading

    def drop_unlabelled_totals(self) -> None:
        """Levels of 100, 200 and 300 add up too, so a long table's last row must sum several names."""
        table, kept = self.table, self.kept
        unnamed = next((n for n, row in enumerate(reversed(kept[-4:])) if self.keys[row] is not None), 0)
        several = unnamed and len({self.keys[row] for row in kept} - {None}) > 1
        for at in range(len(kept) - unnamed, len(kept)):
            kinds = [self.sums.kinds(row, kept[:at]) for row in kept[at:]]
            are_full = all(
                len(one) == len(self.filled(row)) for one, row in zip(kinds, kept[at:], strict=True)
            )
            if not (are_full and all(map(_is_summing, kinds))) or (table.layout.long and not several):
                continue
            for row in kept[at:] if table.layout.long else ():
                message = f"this {self.word} adds up those before it, so it is not read."
                table.warn(row, None, f'{message} If it is input, give its name; if not, call it "Total".')
            table.totals += kept[at:]
            del kept[at:]
            return

    def point_out_named_totals(self) -> None:
        """A bundle's figures are sums too, so a label that we do not know is still a product."""
        if self.prices and len(self.kept) > 2 and self.keys[last := self.kept[-1]] is not None:
            kinds = (
                self.sums.kinds(last, self.kept[:-1]) if any(self.sums.of(last, len(self.kept) - 1)) else []
            )
            if len(kinds) > 1 and all(kinds) and "extreme" not in kinds and self.keys[last] not in self.names:
                found = f'"{name_in(self.keys[last])}" is read as a product, though it adds up the others.'
                self.table.warn(last, None, f'{found} If it is a total, call it "Total".')

    def point_out_rows_above(self) -> None:
        """A title may have a year in it."""
        table = self.table
        for row in set(range(table.header_row)) - table.set_aside:
            cells = table.block.rows[row][: table.width - table.block.columns_beside]
            figures = [v for v in cells if isinstance(v, float) and not (v % 1 == 0 and 1990 <= v <= 2100)]
            label = next((tidy(v) for v in cells if isinstance(v, str) and tidy(v)), "")
            if figures and not is_note(label) and not mentions_total(label):
                what = f'the {self.word} "{label}"' if label else f"this {self.word}"
                message = f"{what} comes before the headers, so its figures are not read."
                table.warn(row, cells.index(figures[0]), f'{message} If that is right, label it "Note".')

    def read_below(self) -> None:
        table, name = self.table, self.table.layout.name
        for row in range(self.end, len(self.keys)):
            if row in table.set_aside:
                continue
            if not self.filled(row):
                break
            if not self.is_data(row):
                continue
            if not self.continues_table(row):
                message = f"this {self.word} is next to {name} but is not like it, so it is not read."
                table.warn(row, None, f"{message} If it is input, extend the name to cover it.")
                if len(self.filled(row)) > 1:
                    break
                continue
            self.kept.append(row)

    def point_out_rows_below(self) -> None:
        table, name = self.table, self.table.layout.name
        if below := self.kept[bisect_left(self.kept, self.end) :]:
            rows = (
                f"this {self.word} lies" if len(below) == 1 else f"{len(below):,} {self.word}s from here lie"
            )
            where = "beside" if table.is_turned else "under"
            message = f"{rows} {where} {name}, and {'was' if len(below) == 1 else 'were'} read with it."
            table.warn(below[0], None, f"{message} Extend the name in Formulas > Name Manager.")

    def continues_table(self, row: int) -> bool:
        if not self.is_all_words(row) or self.is_known(name_in(self.keys[row]) or ""):
            return True
        if self.table.layout is SETTINGS:
            return len(self.filled(row)) > 1
        no_headers = all(column[row] is None for column in self.figures)
        return no_headers and self.table.layout.long and len(self.filled(row)) + (self.keys[row] is None) > 1
