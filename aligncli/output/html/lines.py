"""Styled lines as HTML whose columns line up, even where a browser takes a character from a font of another width."""

import unicodedata
from collections.abc import Iterable
from html import escape

from aligncli.output.page import Line, merge_spans, text_width


def preformatted(lines: Iterable[Line], attributes: str = "") -> str:
    spans = (
        "".join(f'<span class="{role}">{in_columns(text)}</span>' for text, role in merge_spans(line)) for line in lines
    )
    return f"<pre{attributes}>" + "\n".join(spans) + "</pre>\n"


def in_columns(text: str) -> str:
    """Escape the text, and put each character beyond ASCII in a box as wide as a terminal would make it."""
    if text.isascii():
        return escape(text)
    clusters: list[str] = []
    for character in text:
        if clusters and unicodedata.category(character).startswith("M"):
            clusters[-1] += character
        else:
            clusters.append(character)
    box = '<span style="display:inline-block;width:{}ch">{}</span>'
    return "".join(escape(each) if each.isascii() else box.format(text_width(each), escape(each)) for each in clusters)
