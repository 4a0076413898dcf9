"""How a letter of the alphabet `text` looks in a view: visible, inert, and unlike a gap."""

import unicodedata
from collections.abc import Hashable

from aligncli.errors import printable
from aligncli.output.page import text_width
from aligncli.sequences.text import symbols

_SPELLED = {" ": "␣", "␣": r"\u2423", "-": r"\-", "\\": r"\\", "": "''"}
_BASE = "◌"  # carries an accent that stands alone
# Variation selectors, flags and skin tones change their neighbours, and so the width of a line.
_JOINING = ((0xFE00, 0xFE0F), (0x1F1E6, 0x1F1FF), (0x1F3FB, 0x1F3FF), (0xE0100, 0xE01EF))


def labels(letters: str) -> list[str]:
    return list(map(shown, symbols(letters)))


def shown(symbol: Hashable) -> str:
    text = symbol if isinstance(symbol, str) else repr(symbol)
    if text in _SPELLED:
        return _SPELLED[text]
    text = printable(text)
    if text.isascii():
        return text if text.strip() else _SPELLED[" "] * len(text)
    first = text[0]
    if not any(low <= ord(first) <= high for low, high in _JOINING):
        if unicodedata.category(first).startswith("M"):
            return _BASE + text
        if text_width(first):
            return text
    return first.encode("unicode_escape").decode() + text[1:]
