"""Results of --codon as alignments of two nucleotide sequences, for the formats that know nothing of codons."""

from collections.abc import Iterator
from itertools import combinations

from aligncli.result.aligned import Aligned, NoHit
from aligncli.result.path import DELETION, DIFFERENT, INSERTION, SAME, Path
from aligncli.result.report import Report, ResultBatch
from aligncli.result.steps import PAIRS
from aligncli.result.translated import Translated
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import encode, reverse_complement


def report_in_bases(report: Report) -> Report:
    """Return the report with each result in bases."""
    assert report.scheme
    scheme = report.scheme.varied(alphabet="dna", translation=None, positional=None)

    def converted(batch: ResultBatch) -> Iterator[Aligned | NoHit]:
        return (_in_bases(each, scheme) if isinstance(each, Translated) else each for each in batch)

    return report._replace(batches=map(converted, report.batches), scheme=scheme)


def _in_bases(result: Translated, scheme: Scheme) -> Aligned:
    """Return the same pairs of bases, with the score of the codons. An intron of B becomes an insertion."""
    b = reverse_complement(result.b) if result.strand == "-" else result.b
    of_a, of_b = encode(result.a.letters, "dna"), encode(b.letters, "dna")
    kinds: list[str] = []
    for step in result.dna_path.steps():
        top, bottom = of_a[3 * step.j : 3 * step.end[1]], of_b[step.i : step.end[0]]
        if step.kind in PAIRS:
            pairs = [SAME if x == of_b[i] else DIFFERENT for x, i in zip(top, step.codon, strict=True)]
            kinds += [*pairs[: step.phase], INSERTION * (step.bases - 3), *pairs[step.phase :]]
        elif top and bottom:
            kinds += _broken_codon(top, bottom)
        else:
            kinds.append(DELETION * len(top) + INSERTION * len(bottom))
    path = Path.of_columns(result.path.score, (result.path.a_start, result.path.b_start), kinds)
    window = result.window and result.extent
    return Aligned(*result)._replace(b=b, path=path, scheme=scheme, window=window)


def _broken_codon(codon: bytes, bases: bytes) -> list[str]:
    """Return the columns of a codon over one or two bases, which stand where most of them are equal."""

    def columns(places: tuple[int, ...]) -> list[str]:
        own = dict(zip(places, bases, strict=True))
        return [DELETION if k not in own else SAME if own[k] == codon[k] else DIFFERENT for k in range(3)]

    return max(map(columns, combinations(range(3), len(bases))), key=lambda kinds: kinds.count(SAME))
