"""Holds all records of a run to the alphabet that its first records have settled."""

from collections.abc import Iterable, Iterator

from aligncli.io.batches import Batch
from aligncli.io.store import StoredRecords
from aligncli.sequences.alphabet import first_of_other_kind, first_records, other_kind_error
from aligncli.sequences.record import Record


class AlphabetCheck:
    """Refuses records that are plainly of the other kind. It lets all pass until `start` is called."""

    def __init__(self) -> None:
        self.alphabet = ""

    def start(self, alphabet: str, a: Iterable[Record], b: Iterable[Record]) -> None:
        """Check records from now on, unless the first ones show that the user's matrix overrules their letters."""
        if not first_of_other_kind([*first_records(a), *first_records(b)], alphabet):
            self.alphabet = alphabet

    def check(self, records: Iterable[Record], place: str) -> None:
        """Raise if one of these records is of the other kind. `place` names their file or their pair."""
        if not self.alphabet:
            return
        if isinstance(records, StoredRecords):
            other = records.first_of_other_kind(self.alphabet)
        else:
            other = first_of_other_kind(records, self.alphabet)
        if other:
            raise other_kind_error(other, self.alphabet, place)

    def checked(self, pieces: Iterable[Batch | Record], place: str) -> Iterator[Batch | Record]:
        """Pass a stream on up to its first record of the other kind, and then raise."""
        for piece in pieces:
            if isinstance(piece, Record):
                self.check([piece], place)
            elif self.alphabet:
                count = piece.records.count_of_kind(self.alphabet == "protein")
                if count < len(piece.records):
                    if count:
                        yield Batch(piece.records[:count])
                    raise other_kind_error(piece.records[count], self.alphabet, place)
            yield piece
