"""Checks that all records of a run are of the alphabet that its first records have settled."""

from collections.abc import Iterable, Iterator

from aligncli.io.batches import Batch
from aligncli.io.store import StoredRecords
from aligncli.sequences.alphabet import first_of_other_kind, first_records, other_kind_error
from aligncli.sequences.record import Record


class AlphabetCheck:
    """Refuses a protein among nucleotides, and nucleotides among proteins, once `start` has been called."""

    alphabet = ""

    def start(self, alphabet: str, a: Iterable[Record], b: Iterable[Record]) -> None:
        """Check records from now on, unless the first ones fail, which means that the user's matrix overrules them."""
        if not first_of_other_kind([*first_records(a), *first_records(b)], alphabet):
            self.alphabet = alphabet

    def check(self, records: Iterable[Record], place: str) -> None:
        """Raise if one of these records is of the other alphabet. `place` names their file or their pair."""
        if not self.alphabet:
            return
        if isinstance(records, StoredRecords):
            other = records.store.other_kind.get(self.alphabet)
        else:
            other = first_of_other_kind(records, self.alphabet)
        if other:
            raise other_kind_error(other, self.alphabet, place)

    def checked(self, pieces: Iterable[tuple[str, Batch | Record]]) -> Iterator[Batch | Record]:
        """Yield records up to the first that is of the other alphabet, and then raise. Each comes with its file."""
        for place, piece in pieces:
            if isinstance(piece, Record):
                self.check([piece], place)
            elif self.alphabet:
                count = piece.records.count_of_kind(self.alphabet == "protein")
                if count < len(piece.records):
                    if count:
                        yield Batch(piece.records[:count])
                    raise other_kind_error(piece.records[count], self.alphabet, place)
            yield piece
