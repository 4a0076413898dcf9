"""Labels for the symbols of the alphabet `text`, which must be visible, safe for a terminal, and unlike a gap."""

import unicodedata
from collections.abc import Hashable

from aligncli.errors import printable
from aligncli.output.page import text_width
from aligncli.sequences.text import symbols

_ESCAPES = {" ": "␣", "␣": r"\u2423", "-": r"\-", "\\": r"\\", "": "''"}
_ACCENT_CARRIER = "◌"
# Variation selectors, flags and skin tones change their neighbours, and so the width of a line.
_JOINING = ((0xFE00, 0xFE0F), (0x1F1E6, 0x1F1FF), (0x1F3FB, 0x1F3FF), (0xE0100, 0xE01EF))


def symbol_labels(letters: str) -> list[str]:
    return list(map(symbol_label, symbols(letters)))


def symbol_label(symbol: Hashable) -> str:
    text = symbol if isinstance(symbol, str) else repr(symbol)
    if text in _ESCAPES:
        return _ESCAPES[text]
    text = printable(text)
    if text.isascii():
        return text if text.strip() else _ESCAPES[" "] * len(text)
    first = text[0]
    if not any(low <= ord(first) <= high for low, high in _JOINING):
        if unicodedata.category(first).startswith("M"):
            return _ACCENT_CARRIER + text
        if text_width(first):
            return text
    return first.encode("unicode_escape").decode() + text[1:]
