"""Users' text as cells of a TSV, which a spreadsheet must not run."""

import re

from aligncli.errors import quoted, warn

SPECIAL_STARTS = frozenset('=+-@"')
_FORMULA = re.compile(r"=|[-+@].*[(|!]")
_NUMBER = re.compile(r"[-+](\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")


class Cells:
    """One for each table, so that it warns once. Text that starts with none of `SPECIAL_STARTS` need not come here."""

    def __init__(self) -> None:
        self._warned = False

    def text(self, text: str) -> str:
        if text[:1] not in SPECIAL_STARTS:
            return text
        if _FORMULA.match(text):
            return f"'{text}"
        if not self._warned and not _NUMBER.fullmatch(text):
            self._warned = True
            warn(f"a spreadsheet may misread {quoted(text)} in the tsv, for its first character. Import it as text.")
        return text
