"""Hints about likely mistakes in the choice of options, from cheap checks of one result."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise

from aligncli import _core
from aligncli.result.aligned import Aligned
from aligncli.result.path import DELETION, Run
from aligncli.result.steps import PAIRS
from aligncli.result.translated import Translated
from aligncli.scheme.ends import Ends
from aligncli.sequences.alphabet import encode, reverse_complement
from aligncli.sequences.genetic_code import genetic_code

_LONGEST = 1 << 23  # in a longer A, counting k-mers is no longer cheap
_FEWEST_KMERS, _GENOME = 5, 10_000
_LONG_GAP, _SLIDE = 40, 8  # the shortest deletion that may be an intron, and how far off its signals may lie
_SIGNALS = [(encode(first, "dna"), encode(last, "dna")) for first, last in (("GT", "AG"), ("CT", "AC"))]
_KMER, _END_LENGTH = 14, 1200  # k-mers of this size are looked up from so many bases at each end of B
_OPEN_FRAME = re.compile("ATG(?:(?!TAA|TAG|TGA)...){30,}(?:TAA|TAG|TGA)?", re.IGNORECASE)
_COMMON_CODES = (1, 4, 2, 5, 6, 3, 9)  # of those that fit equally well, the first is suggested
_CLEAR_SCORE = 50  # under BLOSUM62, chance seldom reaches it in a gene's region


def hints(aligned: Aligned) -> Iterator[str]:
    """Yield a sentence for each option that would probably suit this pair better."""
    if aligned.notes.block or aligned.notes.clone:
        return
    if aligned.scheme.itself:
        tally = aligned.path.tally()
        if aligned.scheme.matrix.name == "NUC.4.4" and 4 * tally.identities < 3 * tally.length:
            yield "these scores let a repeat run on through unrelated bases. Try --preset blastn."
        return
    if isinstance(aligned, Translated):
        yield from _translated_hints(aligned) if not aligned.notes.score_only else ()
        return
    scheme, (a_length, b_length) = aligned.scheme, aligned.bounds.lengths
    if scheme.a_region:  # the rest of the record has no bearing, and may not have been read
        aligned = aligned.inside()
        aligned = aligned._replace(scheme=scheme.varied(a_region=None, b_region=None))
    spliced = False
    if scheme.alphabet == "dna" and not aligned.notes.score_only and aligned.a_length <= _LONGEST:
        a, b = encode(aligned.a.letters, "dna"), encode(aligned.b.letters, "dna")
        if scheme.strand != "both":
            other = _core.count_shared_kmers(a, encode(reverse_complement(aligned.b).letters, "dna"))
            if other >= _FEWEST_KMERS + 4 * _core.count_shared_kmers(a, b):
                yield "the other strand of B matches far better. Try --strand both."
        if min(a_length, b_length) >= _GENOME and not (scheme.introns or scheme.circular) and _is_rearranged(aligned):
            yield "B is rearranged against A, or has long unrelated stretches. For two genomes, try --preset assembly."
        about_the_table = aligned.notes.total or aligned.notes.ordinal or aligned.notes.tables
        if not (scheme.circular or scheme.a_region or about_the_table) and _looks_rotated(a, b):
            yield "B seems to run across the origin of A. If A is a circle, add --circular."
        if spliced := not (scheme.introns or scheme.distance or scheme.letter_costs) and _looks_spliced(aligned, a):
            yield "the long gaps have splice signals. For a transcript, try --preset cdna."
        elif not about_the_table and _breaks_codons(aligned):
            yield "these look like coding sequences, and a gap breaks their frame. To keep codons whole, try --codon."
    prices_ends = scheme.letter_costs or (scheme.spelling.positional and scheme.spelling.positional.ends)
    if scheme.ends == Ends() and not (spliced or prices_ends or scheme.is_text):
        if a_length > 2 * b_length + 20 and b_length:
            yield "B is much shorter than A. To find it inside A, try --mode fit."
        elif b_length > 2 * a_length + 20 and a_length:
            yield "A is much shorter than B. Name the longer first, and try --mode fit."


def _translated_hints(result: Translated) -> Iterator[str]:
    scheme, translation, path = result.scheme, result.translation, result.dna_path
    if code := _better_code(result):
        yield f"the stop codons stand for the protein's residues in another code. Try --genetic-code {code}."
    bases, residues = translation.dna_first(*result.bounds.lengths)
    residues //= 3 if translation.of_both else 1
    if scheme.ends == Ends() and bases > 6 * residues + 60 and residues:
        yield "the DNA is much longer than the protein needs. To find the gene inside it, try --mode local."
    elif not (scheme.introns or translation.of_both) and result.merit >= _CLEAR_SCORE:
        left_out, flanks = residues - (path.b_end - path.b_start), bases - (path.a_end - path.a_start)
        long_gap = any(step.kind == DELETION and step.bases >= _LONG_GAP for step in path.steps())
        if long_gap or (4 * left_out > residues and flanks > 3 * left_out + _LONG_GAP):
            found = (
                "the DNA has a long stretch that the protein lacks" if long_gap else "much of the protein is left out"
            )
            yield f"{found}. If the gene has introns, try --preset protein2genome."


def _better_code(result: Translated) -> int | None:
    """Return a genetic code under which most stop codons, and at least two, equal their residues."""
    if len(result.stops()) < 2:
        return None
    columns = [each for each in result.columns() if each.kind in PAIRS]
    pairs = Counter((each.bases, each.residue.upper()) for each in columns)
    stops = [(each.bases, each.residue.upper()) for each in columns if result.is_inner_stop(each)]

    def equal(code: int, among: Counter[tuple[str, str]]) -> int:
        return sum(count for (codon, residue), count in among.items() if genetic_code(code).translate(codon) == residue)

    best = max(_COMMON_CODES, key=lambda code: equal(code, pairs))
    return best if best != result.translation.code and equal(best, Counter(stops)) > max(len(stops) // 2, 1) else None


def _is_rearranged(aligned: Aligned) -> bool:
    from aligncli.engines.workspace import Workspace
    from aligncli.placement.rearranged import is_rearranged
    from aligncli.runtime.resources import Limits, Resources
    from aligncli.strategies.chains import BlockFinder

    work, b = Workspace(aligned.scheme.varied(strand="both"), Resources.settle(Limits())), aligned.b_as_given
    return is_rearranged(BlockFinder(work, [aligned.a]).blocks(work, [b]), [aligned.a], b)


def _breaks_codons(aligned: Aligned) -> bool:
    """Return whether both sequences are open reading frames, and yet a gap's length is no multiple of three."""
    out_of_frame = any(size % 3 for size in aligned.path.gap_sizes())
    return out_of_frame and all(_OPEN_FRAME.fullmatch(record.letters) for record in (aligned.a, aligned.b))


def _looks_rotated(a: bytes, b: bytes) -> bool:
    """Return whether the end of B matches A before its start does, as if B crossed a circle's origin."""
    starts = range(0, min(len(b) - _KMER + 1, _END_LENGTH), 3 + len(a) // 50_000)
    first, last = _diagonal(a, b, starts), _diagonal(a, b, (len(b) - _KMER - start for start in starts))
    return first is not None and last is not None and abs(first - last - len(a)) < 0.1 * min(len(a), 2 * len(b))


def _diagonal(a: bytes, b: bytes, starts: Iterable[int]) -> int | None:
    """Return the first diagonal on which two successive k-mers of B are found in A, or None."""
    found = (i - j for j in starts if (i := a.find(b[j : j + _KMER])) >= 0)
    return next((one for one, other in pairwise(found) if one == other), None)


def _looks_spliced(aligned: Aligned, a: bytes) -> bool:
    """Return whether most long deletions have splice signals nearby. One in eight has them by chance."""
    path = aligned.path
    inner = (run for run in path.runs() if path.b_start < run.j < path.b_end)
    gaps = [run for run in inner if run.kind == DELETION and run.size >= _LONG_GAP]

    def has_signals(gap: Run) -> bool:
        starts = range(max(gap.i - _SLIDE, 0), gap.i + _SLIDE)
        return any((a[i : i + 2], a[i + gap.size - 2 : i + gap.size]) in _SIGNALS for i in starts)

    signalled, tally = sum(map(has_signals, gaps)), path.tally()
    if len(gaps) == 1:  # one gap is weak evidence, so the exons must be nearly identical too
        return signalled == 1 and 20 * tally.mismatches < tally.identities
    return signalled > 1 and 2 * signalled >= len(gaps)
