"""How much room text takes on a sheet. Excel fits no row to a merged cell, so heights are worked out here."""

import unicodedata
from collections.abc import Iterable
from functools import cache

LINE = 1.32
"""A line's height over its font size."""

ROW = 15.0
TALLEST_ROW = 409.0
POINTS_PER_CHARACTER = 5.25
"""The unit of column widths."""

_NARROW = frozenset(" .,:;'!|()[]-fijlrtI")
_AS_ZEROS = bytes.maketrans(b"123456789", b"000000000")


def text_width(text: str, size: float = 10, bold: bool = False) -> float:
    """In the unit of column widths, erring on the wide side."""
    return sum(map(_character_width, text)) * size / 10 * (1.05 if bold else 1.0)


@cache
def _character_width(character: str) -> float:
    if character in _NARROW:
        return 0.55
    if character in "mwMW%@" or not character.isascii():
        return 2.0 if unicodedata.east_asian_width(character) in "WF" else 1.5
    return 1.15 if character.isupper() else 0.92 if character.islower() else 1.0


def fits(text: str, width: float) -> bool:
    room = width - 1.5
    return "\n" not in text and (2 * len(text) <= room or text_width(text) <= room)


def too_wide(texts: Iterable[str], width: float) -> set[str]:
    """Those that do not fit. Digits are all as wide, so texts that differ only in those are measured once."""
    found, room = set(), width - 1.5
    shapes: dict[bytes, bool] = {}
    for text in texts:
        if 2 * len(text) > room or "\n" in text:
            shape = text.encode("utf-8", "surrogatepass").translate(_AS_ZEROS)
            if shape not in shapes:
                shapes[shape] = fits(text, width)
            if not shapes[shape]:
                found.add(text)
    return found


def text_height(text: str, width: float, size: float = 10, bold: bool = False) -> float:
    """The height of a row that shows all of the text, wrapped between words."""
    room, lines = width - 1.5, 0
    for paragraph in text.split("\n"):
        lines, used = lines + 1, 0.0
        for word in paragraph.split(" "):
            needed = text_width(word + " ", size, bold)
            if used and used + needed > room + 0.6:
                lines, used = lines + 1, 0.0
            more, used = divmod(used + needed, room + 0.6)
            lines += int(more)
    return min(max(ROW, round(lines * size * LINE + 2)), TALLEST_ROW)
