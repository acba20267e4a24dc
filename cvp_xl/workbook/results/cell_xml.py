"""Values as the XML that follows a cell's attributes, a column at a time."""

import contextlib
import math
from collections.abc import Collection, Sequence
from typing import Any

from cvp_xl.sheets.page import Formula, PageValue, cut
from cvp_xl.tables.cells import CellValue, Duration, ErrorValue, Percent
from cvp_xl.workbook.package import quotas
from cvp_xl.workbook.package.markup import escaped

_ALIKE_IF_EQUAL = frozenset({float, int, Percent, Duration, str, type(None)})
"""Not bool, since True equals 1."""

_SPECIAL = ("  ", "&", "<", ">", '"', "_x")
_MOST_REMEMBERED = 60_000


def stored_form(value: CellValue) -> tuple[str, str]:
    """The `t` attribute and the text of `v` for a formula's value."""
    if isinstance(value, bool):
        return ' t="b"', str(int(value))
    if isinstance(value, str):
        return ' t="str"', escaped(cut(value, quotas.CELL_TEXT))
    if isinstance(value, ErrorValue):
        return ' t="e"', escaped(value.code)
    number = float(value)  # type: ignore[arg-type]
    return ("", repr(number + 0.0).removesuffix(".0")) if math.isfinite(number) else (' t="e"', "#NUM!")


class Endings:
    """`ending` for a column at a time. Tables repeat their values, so recent ones are remembered."""

    def __init__(self) -> None:
        self._known: dict[PageValue, str] = {}

    def of(self, values: Sequence[PageValue]) -> list[str]:
        kinds, known = set(map(type, values)), self._known
        if not kinds <= _ALIKE_IF_EQUAL:
            return list(map(ending, values))
        with contextlib.suppress(KeyError):
            return list(map(known.__getitem__, values))
        if len(known) > _MOST_REMEMBERED:
            known.clear()
        known[None] = ending(None)
        new: set[Any] = set(values).difference(known)
        texts = new if kinds == {str} else {v for v in new if type(v) is str} if str in kinds else set()
        numbers = new - texts
        known.update(zip(texts, _of_texts(texts), strict=True))
        known.update(zip(numbers, _of_numbers(numbers), strict=True))
        return list(map(known.__getitem__, values))


def ending(value: PageValue) -> str:
    if value is None:
        return "/>"
    if isinstance(value, str):  # Inline, so that the workbook's shared strings stay as they are.
        space = "" if value == " ".join(value.split()) else ' xml:space="preserve"'
        return f' t="inlineStr"><is><t{space}>{escaped(cut(value, quotas.CELL_TEXT))}</t></is></c>'
    kind, stored = stored_form(value.value if isinstance(value, Formula) else value)
    formula = f"<f>{escaped(value.text)}</f>" if isinstance(value, Formula) else ""
    return f"{kind}>{formula}<v>{stored}</v></c>"


def _of_numbers(numbers: Collection[float]) -> list[str]:
    if not math.isfinite(sum(numbers)):
        return list(map(ending, numbers))
    return [f"><v>{repr(number + 0.0).removesuffix('.0')}</v></c>" for number in numbers]


def _of_texts(texts: Collection[str]) -> list[str]:
    joined = f" {' '.join(texts)} "
    is_short = 2 * max(map(len, texts), default=0) <= quotas.CELL_TEXT
    if not (is_short and joined.isprintable()) or any(special in joined for special in _SPECIAL):
        return list(map(ending, texts))
    return [f' t="inlineStr"><is><t>{text}</t></is></c>' for text in texts]
