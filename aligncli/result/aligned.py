"""The package's own record of a result, which the pipeline makes and the writers read."""

import math
from collections import Counter
from collections.abc import Hashable
from itertools import accumulate, takewhile
from operator import eq
from typing import TYPE_CHECKING, NamedTuple

from aligncli.numbers import Number, plain, rounded
from aligncli.result import pricing
from aligncli.result.clone import Clone
from aligncli.result.genomes import BlockOf
from aligncli.result.path import DELETION, DIFFERENT, INSERTION, SAME, Cell, Path, Run
from aligncli.result.renaming import renamed
from aligncli.result.window import Window, cut, on_strand
from aligncli.scheme.gaps.positional import Gap
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import encode, reverse_complement
from aligncli.sequences.features import Features
from aligncli.sequences.record import Record
from aligncli.sequences.text import Items

if TYPE_CHECKING:
    from aligncli.result.tables import Tables


class Chance(NamedTuple):
    bits: float
    log_evalue: float

    @property
    def evalue(self) -> float:
        """The E-value, rounded to three significant digits."""
        return float(f"{math.exp(self.log_evalue):.3g}")


class Shuffled(NamedTuple):
    """The scores of shuffled copies of B: how many there were, how many did as well, their mean and the z-score."""

    shuffles: int
    as_good: int
    mean: float
    z: float | None

    @property
    def p(self) -> float:
        return (1 + self.as_good) / (1 + self.shuffles)


class Confidence(NamedTuple):
    """How probable an alignment's columns are, if each alignment of the pair weighs exp(score / temperature)."""

    temperature: float
    columns: tuple[float, ...]  # of a pair, its probability; of a letter beside a gap, that of being in no pair
    mean: float  # over the pairs
    likely_pairs: tuple[tuple[int, int, float], ...] = ()  # for a heat map: the indexes in A and B, as a path has them
    mea: bool = False  # the alignment is that of maximum expected accuracy, and may score under the optimum


PRIMARY, SUPPLEMENTARY, SECONDARY = "primary", "supplementary", "secondary"
SURE = 60  # the mapping quality of a place that no other comes near


class Placement(NamedTuple):
    """A result's role among those of its query, and its mapping quality, as SAM defines them."""

    role: str = PRIMARY
    quality: int = SURE


class Notes(NamedTuple):
    """What options such as --count, --table and --evalue add to an alignment."""

    score_only: bool = False  # no traceback was made, so the path has no meaning
    total: int | None = None  # the number of co-optimal alignments
    ordinal: int | None = None  # its rank among them, from 1
    tables: "Tables | None" = None
    prices: tuple["Priced", ...] = ()  # the same rows under each of one or more gap models
    hit: int | None = None  # its rank among the hits of its pair, from 1
    chance: Chance | None = None
    shuffled: Shuffled | None = None
    filtered: bool = False  # it passed a filter that the user chose, so it need not be tested against chance
    placement: Placement | None = None  # None if it is the only, and a sure, place of its query
    features: Features | None = None  # those of A
    confidence: Confidence | None = None
    block: BlockOf | None = None
    clone: Clone | None = None  # of which B is a read


TRACED, UNTRACED = Notes(), Notes(score_only=True)


class Ranges(NamedTuple):
    """The aligned ranges of the sequences as given, half-open and counted from 0."""

    a_start: int
    a_end: int
    b_start: int
    b_end: int


class Aligned(NamedTuple):
    """One alignment, with its sequences and its scheme. The core fills the fields up to `query` by their order."""

    score: Number
    strand: str
    engine: str
    a: Record
    b: Record  # as aligned: on the minus strand, the reverse complement
    path: Path
    scheme: Scheme
    query: int | None = None  # tells B's records apart in a search, as their ids may not
    notes: Notes = TRACED
    window: Window | None = None  # the parts that were aligned, unless they are the whole sequences

    def with_notes(self, notes: Notes) -> "Aligned":
        return self._replace(notes=notes)

    def with_features(self, features: Features | None) -> "Aligned":
        return self._replace(notes=self.notes._replace(features=features)) if features else self

    @property
    def merit(self) -> Number:
        """The score, rounded as it is printed and signed so that higher is better."""
        return self.scheme.sign * rounded(self.score)

    @property
    def placement(self) -> Placement:
        return self.notes.placement or Placement()

    @property
    def bounds(self) -> Window:
        return self.window or Window(0, self.a_length, 0, self.b_length)

    @property
    def a_letters(self) -> str:
        """The residues of A. If the path crosses a circle's origin, they go round again as far as it reads."""
        end = self.path.a_end
        return cut(self.a.letters, 0, end) if end > len(self.a.letters) else self.a.letters

    def without_window(self) -> "Aligned":
        """Drop the window, unless the scheme has regions or circles."""
        return self if self.scheme.has_windows else self._replace(window=None)

    def joined(self, later: "Aligned") -> "Aligned":
        """Go on through a later alignment of the same pair. Of the letters between, those that differ are in gaps."""
        path, other = self.path, later.path
        between = cut(self.a.letters, path.a_end, other.a_start), self.b.letters[path.b_end : other.b_start]
        a, b = (letters.upper() for letters in between)
        after = sum(takewhile(bool, map(eq, a[::-1], b[::-1])))
        before = min(sum(takewhile(bool, map(eq, a, b))), len(a) - after, len(b) - after)
        lost, gained = len(a) - before - after, len(b) - before - after
        middle = DIFFERENT if lost == gained == 1 else DELETION * lost + INSERTION * gained
        return self._replace(path=path.joined(SAME * before + middle + SAME * after, other))

    def without_clips(self) -> "Aligned":
        """Cut B down to its aligned letters, which may be a small part of a genome. Its positions then start there."""
        (name, letters, description, quality), kept = self.b, slice(self.path.b_start, self.path.b_end)
        b = Record(name, letters[kept], description, quality[kept])
        return self._replace(b=b, path=self.path.moved(0, -kept.start), window=None)

    def inside(self) -> "Aligned":
        """Return the result as an alignment of only the parts in its window."""
        scored = self.scheme.as_reference(self.a)
        if not (window := self.window):
            return self._replace(a=scored)
        a, b = window.parts(scored, self.b)
        scheme = self.scheme.at(window.origin(self.a, self.b, self.scheme.circular))
        return self._replace(
            a=a, b=b, path=self.path.moved(-window.a_start, -window.b_start), scheme=scheme, window=None
        )

    def with_path(self, path: Path) -> "Aligned":
        """Replace the path by one that an engine found for the parts in the window."""
        return self._replace(path=self.window.to_whole(path) if self.window else path).renamed()

    def renamed(self) -> "Aligned":
        """Relabel the matches and mismatches as --iupac and --wildcard define them."""
        return self._replace(
            path=renamed(self.path, self.scheme, self.scheme.as_reference(self.a).letters, self.b.letters)
        )

    def unrolled(self) -> list["Aligned"]:
        """Return itself or, across a circle's origin, the parts before and after. Each keeps the whole score."""
        path, origin = self.path, (self.a_length, 0)
        if path.a_end <= self.a_length:
            return [self]
        before, after = path.between((0, 0), origin), path.between(origin, (path.a_end, path.b_end))
        return [self._replace(path=part) for part in (before, after.moved(-self.a_length, 0)) if part.has_pairs()]

    @property
    def a_length(self) -> int:
        return len(self.a.letters)

    @property
    def b_length(self) -> int:
        return len(self.b.letters)

    @property
    def b_as_given(self) -> Record:
        return reverse_complement(self.b) if self.strand == "-" else self.b

    @property
    def ranges(self) -> Ranges:
        _, a_start, a_end, b_start, b_end, cigar = self.path
        if not cigar:
            return Ranges(0, 0, 0, 0)
        return tuple.__new__(Ranges, (a_start, a_end, *on_strand(b_start, b_end, len(self.b.letters), self.strand)))

    @property
    def overhang(self) -> int:
        """The number of residues that hang over free ends. The flanks of a local alignment do not count."""
        path = self.path
        inside = path.a_end - path.a_start + path.b_end - path.b_start
        return 0 if self.scheme.ends.stop_anywhere else sum(self.bounds.lengths) - inside

    def rows(self) -> tuple[str, str]:
        return self.path.rows(self.a_letters, self.b.letters)

    def corners(self) -> list[Cell]:
        """Return the points at which the path starts, turns and ends, in the sequences as given."""
        return [(i, self.b_length - j if self.strand == "-" else j) for i, j in self.path.corners()]

    def describe(self, ranges: Ranges) -> str:
        """Return these ranges in words. One that crosses the origin of a circle has two parts."""
        (a_start, a_end, b_start, b_end), size = ranges, self.a_length
        if 0 < size <= a_start < a_end:
            a_start, a_end = a_start - size, a_end - size
        in_a = f"{a_start + 1}-{a_end}" if a_end <= size else f"{a_start + 1}-{size} and 1-{a_end - size}"
        return f"A {in_a}, B {b_start + 1}-{b_end}"

    def a_row(self) -> str:
        return self.rows()[0]

    def b_row(self) -> str:
        return self.rows()[1]

    def a_aligned(self) -> str | list[Hashable]:
        """Return A's row in the form in which A was given: a string, or a list of items with None for a gap."""
        return self._listed(letters, INSERTION) if isinstance(letters := self.a_letters, Items) else self.a_row()

    def b_aligned(self) -> str | list[Hashable]:
        return self._listed(self.b.letters, DELETION) if isinstance(self.b.letters, Items) else self.b_row()

    def _listed(self, letters: Items, gap: str) -> list[Hashable]:
        items = iter(letters.items[self.path.a_start if gap == INSERTION else self.path.b_start :])
        return [None if kind == gap else next(items) for kind in self.path.columns()]

    def column_scores(self) -> list[Number]:
        if self.window and self.scheme.positional:
            return self.inside().column_scores()
        origin = Gap(True, 0, self.path.a_start, self.path.b_start, self.a_length, self.b_length)
        return pricing.column_scores(*self._excerpt(), origin)

    def gap_scores(self) -> list[Number]:
        """Return the score of each gap, which is the sum of its columns' scores."""
        scheme, runs = self.scheme, list(self.path.runs())
        if scheme.positional or scheme.split_gaps or any(scheme.letter_scores) or any(scheme.b_letter_scores):
            scores, starts = self.column_scores(), accumulate((run.size for run in runs), initial=0)
            return [sum(scores[k : k + run.size]) for k, run in zip(starts, runs, strict=False) if run.is_gap]
        costs = {size: plain(-scheme.sign * scheme.gap.at(size)) for size in {run.size for run in runs if run.is_gap}}
        return [costs[run.size] for run in runs if run.is_gap]

    def intron_price(self, run: Run) -> pricing.IntronPrice:
        if self.window:
            return self.inside().intron_price(
                run._replace(i=run.i - self.window.a_start, j=run.j - self.window.b_start)
            )
        gap = Gap(True, run.size, run.i, run.j, self.a_length, self.b_length)
        return pricing.intron_price(self.scheme, gap, encode(self.a.letters[run.in_a], self.scheme.alphabet))

    def exons(self) -> list[Ranges]:
        """Return the ranges of the exons, in their order along A."""
        return [self._replace(path=exon).ranges for exon in self.path.exons()]

    def mapped_exons(self) -> list[Ranges]:
        """Return the exons that have bases of both sequences."""
        return [exon for exon in self.exons() if exon.a_start < exon.a_end and exon.b_start < exon.b_end]

    @property
    def splice_strand(self) -> str | None:
        """The strand of A on which the introns lie, or None if there are none."""
        return self.scheme.splice_strand if self.path.introns() else None

    def similarities(self) -> int:
        return sum(count for score, count in Counter(pricing.pair_scores(*self._excerpt())).items() if score > 0)

    def _excerpt(self) -> tuple[Path, Scheme, bytes, bytes]:
        """Return the path, the scheme and the codes of only the aligned ranges, since A may be a whole genome."""
        _, a_start, a_end, b_start, b_end, _ = self.path
        a, b = cut(self.scheme.as_reference(self.a).letters, a_start, a_end), self.b.letters[b_start:b_end]
        path, alphabet = self.path.moved(-a_start, -b_start), self.scheme.alphabet
        if self.scheme.is_text:  # two codes tell all that matters of a column
            differing = bytes(kind == DIFFERENT for kind in path.columns() if kind != DELETION)
            return path, self.scheme, bytes(len(a)), differing
        return path, self.scheme, encode(a, alphabet), encode(b, alphabet)

    def repriced(self, scheme: Scheme) -> "Aligned":
        """Score the same columns under another scheme, on the splice strand that scores better."""
        best = None
        for variant in scheme.by_splice_strand:
            part = self._replace(scheme=variant).inside()
            a, b = scheme.encode_pair(part.a.letters, part.b.letters)
            costs = part.scheme.costs_for(a, b)
            total = pricing.total(part.path, costs, a, b)
            costs.check(total)
            score, path = scheme.sign * costs.value(total, a, b), pricing.with_introns(part.path, costs)
            if best is None or scheme.beats(score, best.score):
                best = self._replace(score=score, engine="given", scheme=variant, notes=TRACED)
                best = best.with_path(path._replace(score=total))
        assert best
        return best


def blank(scheme: Scheme, *, traced: bool = True) -> Aligned:
    """Return an empty result, from which a writer can read the fields that all results of a run share."""
    nothing = Record("", "")
    return Aligned(0, "+", "", nothing, nothing, Path(0), scheme, None, TRACED if traced else UNTRACED)


class Priced(NamedTuple):
    rows: Aligned
    optimum: Number  # the best score of the same sequences under the same scheme

    @property
    def shortfall(self) -> Number:
        return abs(self.optimum - self.rows.score)


class NoHit(NamedTuple):
    """A query that is left with no result."""

    query: int
    b: Record
