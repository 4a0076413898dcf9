"""Text whose columns must line up, though a browser takes rarer characters from fonts of other widths."""

import unicodedata
from collections.abc import Iterable
from html import escape

from aligncli.output.page import Line, merged, text_width


def preformatted(lines: Iterable[Line], attributes: str = "") -> str:
    spans = (
        "".join(f'<span class="{role}">{in_columns(text)}</span>' for text, role in merged(line)) for line in lines
    )
    return f"<pre{attributes}>" + "\n".join(spans) + "</pre>\n"


def in_columns(text: str) -> str:
    """Escaped, and with each character beyond ASCII in a box as wide as a terminal makes it."""
    if text.isascii():
        return escape(text)
    clusters: list[str] = []
    for character in text:
        if clusters and unicodedata.category(character).startswith("M"):
            clusters[-1] += character
        else:
            clusters.append(character)
    return "".join(
        escape(each)
        if each.isascii()
        else f'<span style="display:inline-block;width:{text_width(each)}ch">{escape(each)}</span>'
        for each in clusters
    )
