"""The JSON data from which the page's script lists and draws results. A value that repeats is stored once."""

from collections.abc import Hashable
from typing import Any

from aligncli.output.differences import Difference, first_differences, has_genes
from aligncli.output.terminal.listing import columns_for
from aligncli.output.terminal.summary import described_facts
from aligncli.output.view import View
from aligncli.result.aligned import Aligned
from aligncli.result.window import cut
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import LETTERS, encode

_KEPT_WHOLE = 5000  # a sequence up to this length is stored whole, so that several results can share it
_MOST_DIFFERENCES = 500  # of one result


class PageData:
    def __init__(self, first: list[Aligned], *, listed: bool) -> None:
        """Start with no results. If they are `listed` in a table, the `first` ones decide its columns."""
        self._columns = columns_for(first) if listed else []
        self._shared: dict[Hashable, int] = {}
        self._schemes: dict[Scheme, dict[str, Any]] = {}
        self._alignments: dict[int, dict[str, Any]] = {}
        self._facts: dict[int, list[int]] = {}
        self._differences: dict[int, tuple[list[Difference], int]] = {}
        self._rows: list[list[int | str]] = []

    def add(self, number: int, aligned: Aligned, *, drawn: bool) -> None:
        """Add a result. If it is `drawn`, it has a section already, and only needs its row in the table."""
        if self._columns:
            cells = ((column.read(aligned), column.kind) for column in self._columns)
            self._rows.append([text if kind == "number" else self._intern(text) for text, kind in cells])
        if has_genes(aligned):
            self._differences[number] = first_differences(aligned, _MOST_DIFFERENCES, View().least_quality())
        if not drawn:
            self._facts[number] = [self._intern(fact) for fact in described_facts(aligned)]
            self.add_columns(number, aligned)

    def add_columns(self, number: int, aligned: Aligned) -> None:
        path, scheme = aligned.path, aligned.scheme
        if scheme not in self._schemes:
            self._schemes[scheme] = _scores(scheme, len(self._schemes))
        self._alignments[number] = {
            "scheme": self._schemes[scheme]["number"],
            "names": [self._intern(aligned.a.id), self._intern(aligned.b.id)],
            "a": self._letters(aligned.a.letters, path.a_start, path.a_end, scheme),
            "b": self._letters(aligned.b.letters, path.b_start, path.b_end, scheme),
            "before": [path.a_start, path.b_start],
            "lengths": [aligned.a_length, aligned.b_length],
            "minus": aligned.strand == "-",
            "cigar": path.cigar,
            "gaps": [round(total, 6) for total in aligned.gap_scores()],
        }

    def as_json(self) -> dict[str, Any]:
        return {
            "shared": list(self._shared),
            "schemes": list(self._schemes.values()),
            "alignments": self._alignments,
            "facts": self._facts,
            "differences": self._differences,
            "heads": [[column.head, column.kind] for column in self._columns],
            "rows": self._rows,
        }

    def _intern(self, value: Hashable) -> int:
        return self._shared.setdefault(value, len(self._shared))

    def _letters(self, letters: str, start: int, end: int, scheme: Scheme) -> tuple[int, int] | None:
        """Store the aligned part of a sequence. Returns the index of a shared text, and where the part starts in it."""
        if scheme.is_text:
            return None
        if end <= len(letters) <= _KEPT_WHOLE:
            return self._intern(letters), start
        return self._intern(cut(letters, start, end)), 0


def _scores(scheme: Scheme, number: int) -> dict[str, Any]:
    typed = f"{LETTERS}?"
    codes = {} if scheme.is_text else dict(zip(typed + typed.lower(), encode(typed, scheme.alphabet) * 2, strict=True))
    return {
        "number": number,
        "codes": codes,
        "pairs": scheme.pair_scores,
        "distance": scheme.distance,
        "circular": scheme.circular,
    }
