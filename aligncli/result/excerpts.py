"""Turns the results of a search on an excerpt of A into results on the whole record."""

from collections.abc import Iterator
from functools import cache

from aligncli.result.aligned import Aligned, NoHit
from aligncli.result.genomes import Genome
from aligncli.result.report import ResultBatch
from aligncli.result.window import on_strand
from aligncli.scheme.regions import Region
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.lazy import Excerpt


class ExcerptSearch:
    """`region` counts in the whole record, and `inner_region` is the same stretch in the excerpt."""

    def __init__(self, excerpt: Excerpt, region: Region) -> None:
        self._excerpt, self.inner_region = excerpt, (region[0] - excerpt.start, region[1] - excerpt.start)
        self._in_whole = cache(lambda scheme: scheme.varied(a_region=region))

    @staticmethod
    def suits(scheme: Scheme) -> bool:
        """A formula's `i`, and the codons of an A that is read as a protein, count from the start of the record."""
        return not (scheme.has_places or (scheme.translation and scheme.translation.side == "b"))

    def in_whole(self, batch: ResultBatch) -> Iterator[Aligned | NoHit]:
        return (self._moved(each) if isinstance(each, Aligned) else each for each in batch)

    def _moved(self, found: Aligned) -> Aligned:
        (whole, start, letters), bounds, notes = self._excerpt, found.bounds, found.notes
        if found.scheme.translation:  # its path runs along the strand that is translated
            start = on_strand(start, start + len(letters), len(whole.letters), found.strand)[0]
        if block := notes.block:  # of a rearranged query
            genomes = block.genomes._replace(a=Genome.of(block.genomes.a.name, [whole]))
            notes = notes._replace(block=block._replace(genomes=genomes))
        return found._replace(
            a=whole,
            path=found.path._replace(a_start=found.path.a_start + start, a_end=found.path.a_end + start),
            scheme=self._in_whole(found.scheme),
            notes=notes,
            window=bounds.along_a(bounds.a_start + start, bounds.a_end + start),
        )
