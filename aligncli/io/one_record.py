"""Finds the record that --a-region or --b-region names: through an index if there is one, and else by reading on."""

from collections.abc import Iterable
from typing import NamedTuple

from aligncli.errors import AlignError, counted, did_you_mean, quoted, warn
from aligncli.io.indexed import IndexedFasta, UnusableIndex, has_index
from aligncli.io.reader import SequenceFile
from aligncli.sequences.lazy import Excerpt, in_full
from aligncli.sequences.record import Record

LONGEST_WHOLE = 1 << 20  # a record of up to so many letters costs little to keep whole, and the core prints its results
MARGIN = 1000  # letters on each side of a region, which tell whether a run of N at its edge is a long one
_MOST_COMPARED = 20_000  # ids among which a close one is sought


class Wanted(NamedTuple):
    """A record, and the range of it that will be aligned, unless that is all of it."""

    option: str
    id: str
    region: tuple[int, int] | None = None

    def among(self, sources: Iterable[Iterable[Record]], name: str) -> Record | Excerpt:
        """Return the first record with this id or, if it is long, the stretch around the region."""
        others = _Ids(self.id)
        for source in sources:
            if found := self._in(source, others):
                return found
        form = f" A region is written {self.option} ID:START-END." * (":" in self.id or self.id[0].isdigit())
        raise AlignError(f"{self.option}: {name} has no record {quoted(self.id)}.{others.suggestion() or form}")

    def _in(self, source: Iterable[Record], others: "_Ids") -> Record | Excerpt | None:
        if isinstance(source, SequenceFile) and source.may_be_fasta and has_index(source.path):
            try:
                file = IndexedFasta(source.path)
                if record := file.record(self.id):
                    return self._needed_of(record)
                others.note(file.ids())
                return None
            except UnusableIndex as fault:
                warn(f"{fault} So the file is read from its start. 'samtools faidx' makes a new index.")
        for record in source:
            if record.id == self.id:
                return self._needed_of(record)
            others.note([record.id])
            del record  # before the next chromosome is read
        return None

    def _needed_of(self, record: Record) -> Record | Excerpt:
        length = len(record.letters)
        if not self.region or length <= LONGEST_WHOLE or self.region == (0, length):
            return in_full(record)
        check_range(self.option, self.region, record)
        return Excerpt.of(record, max(self.region[0] - MARGIN, 0), self.region[1] + MARGIN)


def check_range(option: str, region: tuple[int, int], record: Record) -> None:
    if region[1] > (length := len(record.letters)):
        raise AlignError(f"{option} ends at {region[1]:,}, but {quoted(record.id)} has {counted(length, 'letter')}.")


class _Ids:
    """Keeps enough of a file's ids to suggest one in the place of a missing id."""

    def __init__(self, missing: str) -> None:
        self._missing, self._bare = missing, _bare(missing)
        self._first: list[str] = []
        self._alike: list[str] = []

    def note(self, ids: list[str]) -> None:
        self._first += ids[: _MOST_COMPARED - len(self._first)]
        if not self._alike:
            self._alike = [each for each in ids if _bare(each) == self._bare]

    def suggestion(self) -> str:
        return f" Did you mean {quoted(self._alike[0])}?" if self._alike else did_you_mean(self._missing, self._first)


def _bare(record_id: str) -> str:
    """Drop what differs between the sources of one genome: the case, a leading `chr` and a version."""
    return record_id.lower().removeprefix("chr").partition(".")[0]
