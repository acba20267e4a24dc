"""Shortcuts in measuring and wording figures give what the long way does."""

import random

from cvp_xl.sheets.measure import fits, too_wide
from cvp_xl.wording import figure, is_just_off


def test_texts_measured_together_or_singly():
    rng = random.Random(0)
    texts = [
        "".join(rng.choices("0123456789 iW茶\n", [3] * 14 + [0.3], k=rng.randrange(12))) for _ in range(3000)
    ]
    wide = too_wide(texts, 10)
    assert wide == {text for text in texts if not fits(text, 10)} and 0 < len(wide) < len(set(texts))


def test_a_thousandth_from_a_tenth_is_just_off_at_any_size():
    for whole in (0, 7, -7, 99_999, 10**9):
        for thousandths in range(1000):
            assert is_just_off(whole + thousandths / 1000) == (thousandths % 100 in (1, 99))


def test_whole_figures():
    assert list(map(figure, (-0.0, 3, -1200.0, 1e15))) == ["0", "3", "-1,200", "1,000,000,000,000,000"]
