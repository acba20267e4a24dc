"""Numbers stored as text, in the ways that people and other programs write them."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from cvp_xl.tables.cells import Percent
from cvp_xl.tables.names import tidy

_DASHES = str.maketrans({**dict.fromkeys("−–—‒‐‑", "-"), "’": "'", "٫": ".", "٬": "'"})
_CURRENCY = (
    r"(?:us|ca?|au?|nz|hk|s|r|mx|nt)?\$|[¢-¥֏৳฿\u20a0-\u20c0]|rs\.?|kr\.?|fr\.?|zł|kč|元|円"
    r"|usd|eur|gbp|chf|jpy|cny|rmb|inr|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|brl|mxn|zar|sgd|hkd|twd|krw"
)
_NUMERAL = re.compile(
    r"(?P<before>[-+( ]*)(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)"
    r"(?P<exponent>e[-+]?\d{1,3})?(?P<after>[-%) ]*)"
)
_SIGNS = {("", ""): "", ("+", ""): "", ("-", ""): "-", ("", "-"): "-", ("(", ")"): "-"}
# Thousands, or the lakhs and crores of India.
_GROUPED = re.compile(r"\d*|(?!0)\d{1,3}(?:_\d{3})+|(?!0)\d{1,2}(?:_\d{2})+_\d{3}")

_NO_LIMIT = re.compile(
    r"no (?:upper )?(?:limit|max|maximum)|unlimited|unbounded|none|open|any|rest|thereafter|inf|infinity|∞"
    r"|(?:and |or )?(?:above|over|more|beyond)"
)
_OPEN_BAND = re.compile(
    r"(?:over|above|from|more than|>=?|≥) ?(.+)|(.+?) ?(?:\+|-|(?:and|or|&) (?:above|over|more|up))"
)
_FIRST_BAND = re.compile(r"(?:up to|to|first|<=|≤) ?(.+)")
_BAND = re.compile(r"([^-]*\d[^-]*?) ?(?:-|~|to|\.\.\.?) ?(.+)")


class Numeral(NamedTuple):
    """What text means if the decimal mark is a point, and if it is a comma; None where it cannot be."""

    point: float | None
    comma: float | None

    @property
    def ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma

    def under(self, mark: str) -> float:
        """The value with this decimal mark or, if it has none so, with the other."""
        value = self.comma if self.point is None or (mark == "," and self.comma is not None) else self.point
        assert value is not None
        return value


class Band(NamedTuple):
    """The two ends of "601-1000" as text. "601+" has no end, and "up to 600" no start."""

    start: str | None
    end: str | None


def _plain(text: str) -> str:
    # NFKC would turn 10³ into 103 and ½ into two digits.
    letters = (c if unicodedata.category(c) == "No" else unicodedata.normalize("NFKC", c) for c in text)
    return tidy(text if text.isascii() else "".join(letters).translate(_DASHES)).casefold().removeprefix("'")


def _bare(text: str) -> str:
    return re.sub(_CURRENCY, "", _plain(text), count=1).strip()


def is_dash(value: object) -> bool:
    """Whether a cell holds the accountant's dash for zero."""
    return isinstance(value, str) and _bare(value) in ("-", "--")


def _digits(text: str, mark: str) -> str | None:
    whole, _, decimals = text.partition(mark)
    separators = set(re.findall(r"\D", whole))
    if len(separators) > 1 or re.search(r"\D", decimals) or not _GROUPED.fullmatch(re.sub(r"\D", "_", whole)):
        return None
    return re.sub(r"\D", "", whole) + "." + decimals


@lru_cache(maxsize=4096)
def numeral(text: str) -> Numeral | None:
    """What text means as a number, if it is one."""
    if len(text) > 60:
        return None
    if is_dash(text):
        return Numeral(0.0, 0.0)
    if not (match := _NUMERAL.fullmatch(re.sub(r"(?<=\d)[.,]--?$", "", _bare(text)))):
        return None
    percent = "%" in match["after"]
    sign = _SIGNS.get((match["before"].replace(" ", ""), match["after"].replace(" ", "").replace("%", "", 1)))
    if sign is None:
        return None
    exponent = int((match["exponent"] or "e0")[1:]) - 2 * percent
    point, comma = (
        None if digits is None else (Percent if percent else float)(f"{sign}{digits}e{exponent}")
        for digits in (_digits(match["digits"], mark) for mark in ".,")
    )
    return None if point is None and comma is None else Numeral(point, comma)


def means_no_limit(value: object) -> bool:
    return isinstance(value, str) and bool(_NO_LIMIT.fullmatch(_plain(value)))


def band(text: str) -> Band | None:
    """The quantities that text such as "601-1000" or "over 600" spans."""
    if len(text) > 80:
        return None
    plain = _plain(text).removesuffix(" units")
    if match := _FIRST_BAND.fullmatch(plain):
        found = Band(None, match[1])
    elif match := _BAND.fullmatch(plain):
        found = Band(match[1].removeprefix("from "), None if means_no_limit(match[2]) else match[2])
    elif match := _OPEN_BAND.fullmatch(plain):
        found = Band(match[1] or match[2], None)
    else:
        return None
    return found if all(end is None or numeral(end) for end in found) else None


def is_figure(value: object) -> bool:
    """Whether a cell holds a number, as such or as text."""
    if isinstance(value, str):
        return bool(numeral(value) or band(value))
    return isinstance(value, float | int) and not isinstance(value, bool)
