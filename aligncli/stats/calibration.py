"""Finds a scheme's law of chance scores: from a table for the common schemes, and otherwise from random pairs."""

import math
import random
import statistics
from collections.abc import Iterable, Iterator, Sequence
from itertools import product

from aligncli.batches.aligning import align_rows
from aligncli.batches.blocks import Block, References
from aligncli.batches.ceilings import pinned_scores
from aligncli.batches.results import BlockResults
from aligncli.engines.problem import Goal
from aligncli.engines.workspace import Workspace
from aligncli.errors import AlignError
from aligncli.io.pairing import QueryPairs
from aligncli.numbers import Number
from aligncli.result.aligned import Aligned
from aligncli.scheme.builder import SchemeBuilder
from aligncli.scheme.gaps.costs import from_formula
from aligncli.scheme.matrices import matrix as matrices
from aligncli.scheme.matrices.statistics import BACKGROUNDS
from aligncli.scheme.options import Scoring
from aligncli.scheme.scheme import WHOLE_AS_GIVEN, Scheme
from aligncli.scheme.translation import FRAMESHIFT_COST, STOP_COST
from aligncli.sequences.alphabet import TRANSLATED
from aligncli.sequences.record import Record
from aligncli.stats import gumbel
from aligncli.stats.gumbel import Gumbel
from aligncli.strategies.strands import align_pair

# As NCBI BLAST prints them, for BLOSUM62 with 11 + k, and for +2/-3 with 5 + 2k.
_BLASTP, _BLASTN = Gumbel(0.267, 0.041, 1.9, -30), Gumbel(0.625, 0.41, 0.8, -2)
# As `estimate` fits them to 16,384 pairs, for a translated side: with the defaults, and under protein2genome.
_TRANSLATED, _SPLICED = Gumbel(0.330, 0.311, 0.93, -9), Gumbel(0.329, 0.300, 0.97, -10)
_TEST_LENGTH, _TEST_PAIRS = 3200, 6
_RECORDS, _TRACED_QUERIES = 64, 4
_LENGTH, _LENGTH_UNLESS_AFFINE = 500, 300
_TRANSLATED_TEST_LENGTH, _TRANSLATED_RECORDS = 1200, 40  # such pairs go to the core one by one
_SEED = 1990


def law_of(work: Workspace) -> Gumbel:
    """Return the law of chance scores under a local scheme. The same scheme always gives the same figures."""
    return _known(work.scheme) or estimate(work)


def estimate(work: Workspace, records: int = 0) -> Gumbel:
    """Fit the law to all pairs of so many random `records` on each side. A translated side has a codon for a letter."""
    translation = work.scheme.translation and work.scheme.translation._replace(of_both=False, guessed=False)
    plain = work.scheme.varied(**WHOLE_AS_GIVEN, translation=translation)
    work = Workspace(plain, work.resources)  # --engine applies to the pairs themselves, not to these
    scheme, rng = work.scheme, random.Random(_SEED)

    def some(count: int, length: int, side: str) -> list[Record]:
        alphabet, size = ("dna", 3 * length) if translation and translation.side == side else (scheme.alphabet, length)
        letters = [x for x, share in BACKGROUNDS[alphabet].items() for _ in range(round(share * size / 1000))]
        return [Record("random", "".join(sorted(letters, key=lambda _: rng.random()))) for _ in range(count)]

    def in_residues(a_length: int, b_length: int) -> tuple[int, int]:
        return translation.in_residues(a_length, b_length) if translation else (a_length, b_length)

    def span(found: Aligned) -> float:
        """An intron can be almost anywhere, so it takes no room."""
        path = found.path
        return path.tally().length if translation else (path.a_end - path.a_start + path.b_end - path.b_start) / 2

    columns, length = 0, _TRANSLATED_TEST_LENGTH if translation else _TEST_LENGTH
    for _ in range(_TEST_PAIRS):
        found = align_pair(work, *some(1, length, "a"), *some(1, length, "b"))
        columns += found.path.tally().length if translation else found.path.size()
        if columns > _TEST_PAIRS * length / 4:
            raise AlignError(_no_law(scheme, "chance scores grow in proportion to length"))

    length = _LENGTH if scheme.is_affine and not translation else _LENGTH_UNLESS_AFFINE
    count = records or (_TRANSLATED_RECORDS if translation else _RECORDS)
    references, queries = some(count, length, "a"), some(count, length, "b")
    first = all_pairs(work, references, queries[:_TRACED_QUERIES], trace=True)
    traced = [each for done in first for each in done.aligned()]
    scores = [each.score for each in traced] + _all_scores(work, references, queries[_TRACED_QUERIES:])
    if len({each.score for each in traced}) < 2:
        raise AlignError(_no_law(scheme, "random pairs all have the same score"))
    slope, intercept = statistics.linear_regression([each.score for each in traced], list(map(span, traced)))
    length = in_residues(len(references[0].letters), len(queries[0].letters))[0]
    return gumbel.fit(scores, _step(scores), length, max(slope, 0), intercept)


def all_pairs(work: Workspace, a: list[Record], b: Iterable[Record], *, trace: bool) -> Iterator[BlockResults]:
    rows = (QueryPairs(k, query, range(len(a))) for k, query in enumerate(b))
    return align_rows(work, References.shared(a, work.scheme), rows, Goal(trace))


def _all_scores(work: Workspace, a: list[Record], b: list[Record]) -> list[Number]:
    """Return the local score of each pair. Only those that the lanes cannot pin down are aligned."""
    references, rows = (
        References.shared(a, work.scheme),
        [QueryPairs(k, each, range(len(a))) for k, each in enumerate(b)],
    )
    pairs, pinned = list(product(range(len(b)), range(len(a)))), pinned_scores(work, Block.of(references, rows))
    if pinned:
        rows = [QueryPairs(k, b[k], range(i, i + 1)) for k, i in pairs if (k, i) not in pinned]
    aligned = (score for done in align_rows(work, references, rows, Goal(trace=False)) for score in done.scores())
    return [pinned[pair] if pair in pinned else next(aligned) for pair in pairs]


def _step(scores: Sequence[float]) -> float:
    """Return the spacing of the scores, or of most, or else a small part of their spread."""
    fine = statistics.pstdev(scores) / 4
    for scale in (1, 2, 4, 10, 100):
        whole = [round(scale * score) for score in scores if abs(scale * score - round(scale * score)) < 1e-9]
        if 4 * len(whole) > len(scores) and (step := math.gcd(*whole) / scale):
            return step * max(math.floor(fine / step), 1)
    return fine


def _known(scheme: Scheme) -> Gumbel | None:
    if scheme.wildcards or (scheme.positional and not _has_preset_introns(scheme)):
        return None
    letters = "".join(BACKGROUNDS[scheme.alphabet])
    codes = scheme.encode(letters)
    scores = [scheme.pair_scores[x][y] for x in codes for y in codes]
    if scheme.alphabet == "dna":
        same = scores == [2 if x == y else -3 for x in letters for y in letters]
        return _BLASTN if same and scheme.gap.same_as(from_formula("5 + 2k")) else None
    table = matrices.load("BLOSUM62").scores
    same = scores == [table[x][y] for x in letters for y in letters]
    if not (same and scheme.gap.same_as(from_formula("11 + k"))):
        return None
    if not (translation := scheme.translation):
        return _BLASTP
    usual = translation.stop == STOP_COST and translation.frameshift == FRAMESHIFT_COST
    return (_SPLICED if scheme.introns else _TRANSLATED) if usual else None


def _has_preset_introns(scheme: Scheme) -> bool:
    """Return whether the only costs by place are the introns of protein2genome."""
    positional, introns = scheme.positional, scheme.introns
    if not (scheme.translation and positional and introns) or positional.deletion or positional.insertion:
        return False
    preset = SchemeBuilder(Scoring(preset="protein2genome")).scheme(TRANSLATED["a"]).introns
    return bool(preset and introns.cost.same_as(preset.cost) and introns[1:] == preset[1:])


def _no_law(scheme: Scheme, reason: str) -> str:
    example = (
        "--preset blastn" if scheme.alphabet == "dna" else "the defaults" if scheme.translation else "--preset blastp"
    )
    return (
        f"no E-value exists under this scheme, since {reason}. "
        f"Use --shuffles 200 instead, or dearer gaps and mismatches, as in {example}."
    )
