"""What a format that places B on A, such as SAM or VCF, does with alignments. It sets the scoring defaults."""

from typing import NamedTuple


class Purpose(NamedTuple):
    """The needs of such a format. Formats that only show an alignment, such as pretty and tsv, have none."""

    mapping_quality: bool = False  # it says how sure each place is
    differences: bool = False  # it reports or counts differences, so missing data must not pass for one
    distances: bool = False  # it needs one result for every pair
    by_query: bool = False  # it reports on each query in turn, even on one that has no result
    trims_at: int | None = None  # the quality by which poor ends are cut off, if B are the reads of a clone
    one_reference: bool = False  # A is one record, which is the first if there is only one file

    @property
    def lists_variants(self) -> bool:
        return self.differences and (self.by_query or self.trims_at is not None)

    def judges(self, alphabet: str, distance: bool) -> bool:
        """Return whether results are tested against chance. A matrix of distances does that for DNA identities only."""
        return not self.distances or (alphabet == "dna" and not distance)
