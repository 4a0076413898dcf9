"""Quoting of text in TSV cells, so that a spreadsheet does not run it as a formula."""

import re

SPECIAL_STARTS = frozenset('=+-@"')
_NUMBER = re.compile(r"[-+](\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


def as_cell(text: str) -> str:
    """Return the text, with a leading apostrophe if a spreadsheet would otherwise not take it as it stands."""
    return f"'{text}" if text[:1] in SPECIAL_STARTS and not _NUMBER.fullmatch(text) else text
