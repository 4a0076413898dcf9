"""What a format that places B on A does with its alignments. The scoring defaults follow from that."""

from typing import NamedTuple


class Purpose(NamedTuple):
    """The textbook formats, such as pretty and tsv, have no purpose in this sense."""

    mapping_quality: bool = False  # it says how sure each place is
    differences: bool = False  # it reports or counts differences, so missing data must not pass for one
    distances: bool = False  # it needs one result for every pair
    by_query: bool = False  # it reports on each query in turn, even on one that has no result

    def judges(self, alphabet: str, distance: bool) -> bool:
        """Return whether results are tested against chance. A matrix of distances does that for DNA identities only."""
        return not self.distances or (alphabet == "dna" and not distance)
