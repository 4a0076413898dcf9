"""A line of output as a template, which the core fills in for a whole block of results.

A slot names one of fields.py's that differ from pair to pair, or one of these:

    a_offset, b_offset  a_start and b_start, from 0
    clipped_cigar       as SAM has it
    matches, edits      the identities but for those of refused letters, and the other columns
    whole_score         the nearest 32-bit integer
    other_score         if that is not the score, words[0] and the score
    b_letters           as aligned, each translated by words[1]; words[0] if there is none
    b_quality           as aligned; words[0] if there is none

`strand` prints one of its two words, and `column_scores` has words[0] between its numbers.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from aligncli import _core
from aligncli.result import pricing
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import complements

ASCII = "".join(map(chr, range(128)))
_LARGEST_STEP = 2**32  # beyond it, a double lacks six decimals


class Placeholder(NamedTuple):
    """A block with a text that is refused here, or is not printable ASCII, is left to the Python writer."""

    field: str
    words: tuple[str, ...] = ()
    refused: str = ""  # characters
    refused_first: str = ""
    longest: int = 2**31
    padded: bool = False  # a per cent keeps both its decimals

    def avoiding(self, pattern: re.Pattern[str]) -> "Placeholder":
        """It refuses what the pattern finds, which is one character."""
        anywhere, first = ("".join(c for c in ASCII if pattern.search(before + c)) for before in ("a", ""))
        return self._replace(refused=anywhere, refused_first=first)

    def native(self, before: str = "") -> _core.Slot:
        return _core.Slot(before, *self)


STRAND = Placeholder("strand", ("+", "-"))
Parts = Sequence[str | Placeholder]


class Template:
    def __init__(self, line: Parts) -> None:
        self._fields = {part.field for part in line if isinstance(part, Placeholder)}
        self._native = _core.Printer(_slots(line))

    @classmethod
    def if_possible(cls, line: Parts) -> "Template | None":
        known = _core.Slot.names()
        return (
            cls(line)
            if all(part.isascii() if isinstance(part, str) else part.field in known for part in line)
            else None
        )

    def print_hits(self, hits: _core.Hits, scheme: Scheme, unit: int) -> str | None:
        """None if they are left to the Python writer."""
        steps = []
        if "column_scores" in self._fields:
            if scheme.placing or scheme.split_gaps or any(scheme.letter_scores) or any(scheme.b_letter_scores):
                return None
            steps = pricing.gap_scores(scheme, hits.longest_gap)
            if any(abs(step) > _LARGEST_STEP for step in steps):
                return None
        pairs = scheme.pair_scores if self._fields & {"column_scores", "similarities"} else []
        flanks = scheme.ends.stop_anywhere
        prices = _core.Pricing(unit, scheme.sign, flanks, pairs, steps, *map(complements, ("dna", "rna")))
        return self._native.print_hits(hits, prices)

    def print_records(self, records: _core.Records) -> str | None:
        """Print a line for each record that has letters. The template may hold only fields of B's record."""
        return self._native.print_records(records)


def separated(cells: Iterable[str | Placeholder | Parts], separator: str = "\t", end: str = "\n") -> Parts:
    parts: list[str | Placeholder] = []
    for cell in cells:
        parts += [cell, separator] if isinstance(cell, str | Placeholder) else [*cell, separator]
    return [*parts[:-1], end]


def _slots(template: Parts) -> list[_core.Slot]:
    slots, before = [], ""
    for part in template:
        if isinstance(part, str):
            before += part
        else:
            slots.append(part.native(before))
            before = ""
    return [*slots, Placeholder("").native(before)] if before else slots
