"""Numbers, lists and names as messages and sentences show them."""

import difflib
import math
import unicodedata
from collections.abc import Iterable, Sequence

HALVES_UP = 1 + 4e-16
"""Times this, a half rounds away from zero, as it does on a sheet."""


def figure(value: float) -> str:
    """1234.5 as "1,234.50" and 1200 as "1,200"; small values keep four significant digits."""
    if not math.isfinite(value):
        return str(value)
    if not value % 1:
        return f"{value + 0.0:,.0f}"
    value *= HALVES_UP
    if 0 < abs(value) < 1:
        text = f"{value:.{3 - math.floor(math.log10(abs(value)))}f}".rstrip("0")
        whole, _, decimals = text.partition(".")
        return f"{whole}.{decimals:0<2}" if decimals else whole
    if is_just_off(value):
        return f"{value:,.3f}"
    return f"{value + 0.0:,.2f}".removesuffix(".00")


def is_just_off(value: float) -> bool:
    """Is it 0.001 from a round figure? Rounded, 99.999 would read as the bound that it keeps clear of."""
    is_near = 0.48 < abs(value * 10 % 1 - 0.5) < 0.498  # Far quicker than rounding.
    return is_near and abs(abs(value - round(value, 1)) - 0.001) < 1e-6


def listing(items: Sequence[str], conjunction: str = "and", most: int = 6) -> str:
    """Names as in "A, B and C". A long list ends in "and 12 more"."""
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1:,} more"]
    if len(items) < 2:
        return "".join(items)
    return f"{', '.join(items[:-1])} {conjunction} {items[-1]}"


def fold(name: str) -> str:
    """The key under which two spellings are the same name: case and spacing do not count."""
    if name.isascii() and name.isalnum():
        return name.lower()
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A closing question, with its leading space, if a known name is close; otherwise nothing."""
    by_key = {fold(candidate): candidate for candidate in known}
    close = difflib.get_close_matches(fold(name), by_key, n=1)
    return f' Did you mean "{by_key[close[0]]}"?' if close else ""


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
