"""A line of output as a template. The core fills it in for a whole block of results, and Python for a single one.

The core knows the fields of fields.py that differ from pair to pair, and these:

    a_offset, b_offset  a_start and b_start, counted from 0
    a_span              the letters of A in the alignment; it refuses one that lacks letters of A or of B
    clipped_cigar       as SAM has it
    columns             the length, with the pairs that have a wildcard
    matches, edits      the identities but for those of refused letters, and the other columns
    per_mille           the identity as a whole number from 0 to 1000
    whole_score         the nearest 32-bit integer
    other_score         words[0] and the score, if that is not the whole score
    b_letters           as aligned, each translated by words[1]; words[0] if there is none
    b_quality           as aligned; words[0] if there is none
    word                words[0]

`strand` prints one of its two words, `column_scores` has words[0] between its numbers, and an id refuses its words.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from aligncli import _core
from aligncli.result.fields import FIELDS
from aligncli.result.in_core import CoreResults

ASCII = "".join(map(chr, range(128)))


class Placeholder(NamedTuple):
    """A place in a line. The core leaves a block to Python if a text is refused here, or is not printable ASCII."""

    field: str  # as the core names it
    spell: Callable[[Any], object] = str  # gives the value for one line, in Python
    words: tuple[str, ...] = ()
    refused: str = ""  # characters
    refused_first: str = ""
    longest: int = 2**31
    padded: bool = False  # a per cent keeps both its decimals

    def avoiding(self, pattern: re.Pattern[str]) -> "Placeholder":
        """Return the placeholder that refuses each character which the pattern finds."""
        anywhere, first = ("".join(c for c in ASCII if pattern.search(before + c)) for before in ("a", ""))
        return self._replace(refused=anywhere, refused_first=first)

    def through(self, part_of: Callable[[Any], Any]) -> "Placeholder":
        """Return the placeholder for a subject of which `part_of` gives what this one spells."""
        return self._replace(spell=lambda subject: self.spell(part_of(subject)))

    def native(self, before: str = "") -> _core.Slot:
        return _core.Slot(before, self.field, *self[2:])


STRAND = Placeholder("strand", lambda each: each.strand, ("+", "-"))
Parts = Sequence[str | Placeholder]


def field(name: str) -> Placeholder:
    """Return the placeholder for one of the fields of fields.py, or for an offset, which prints as it is."""
    read = FIELDS[name.replace("offset", "start")].read
    return Placeholder(name, (lambda each: read(each) - 1) if name.endswith("offset") else read)


class Template:
    def __init__(self, line: Parts) -> None:
        places = [part for part in line if isinstance(part, Placeholder)]
        self._spellings = [place.spell for place in places]
        self._format = "".join(part.replace("%", "%%") if isinstance(part, str) else "%s" for part in line)
        self._fields = {place.field for place in places}
        texts = [self._format, *(word for place in places for word in place.words)]
        known = all(text.isascii() for text in texts) and self._fields <= set(_core.Slot.names())
        self._printer = _core.Printer(_slots(line)) if known else None

    def fill(self, subject: Any) -> str:
        """Return the line for one result, or for whatever else the placeholders spell."""
        return self._format % tuple([spell(subject) for spell in self._spellings])

    def print_results(self, results: CoreResults) -> str | None:
        """Return a line for each result, or None if the core refuses one."""
        columns = not self._fields.isdisjoint(("column_scores", "similarities"))
        return results.printed(self._printer, columns=columns) if self._printer else None

    def print_records(self, records: _core.Records) -> str:
        """Return a line for each record that has letters. The template may hold only fields of B's record."""
        text = self._printer.print_records(records) if self._printer else None
        return "".join(self.fill(record) for record in records if record.letters) if text is None else text


def separated(cells: Iterable[str | Placeholder | Parts], separator: str = "\t", end: str = "\n") -> Parts:
    parts: list[str | Placeholder] = []
    for cell in cells:
        parts += [cell, separator] if isinstance(cell, str | Placeholder) else [*cell, separator]
    return [*parts[:-1], end]


def _slots(line: Parts) -> list[_core.Slot]:
    slots, before = [], ""
    for part in line:
        if isinstance(part, str):
            before += part
        else:
            slots.append(part.native(before))
            before = ""
    return [*slots, Placeholder("word").native(before)] if before else slots
