"""The scheme: the matrix, gap costs, mode and strands that together decide which alignment is best."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

from aligncli.errors import AlignError, quoted, warn
from aligncli.numbers import Number, plain, show
from aligncli.scheme.compiled.integers import IntegerCosts, size_class, split, to_integers
from aligncli.scheme.ends import Ends
from aligncli.scheme.gaps.costs import GapCost
from aligncli.scheme.gaps.positional import Gap, GapSpelling, Introns, PositionalCosts
from aligncli.scheme.matrices.matrix import Matrix
from aligncli.scheme.regions import Offsets, Region
from aligncli.scheme.translation import Translation
from aligncli.sequences.alphabet import LETTERS, SHARED_BASES, encode
from aligncli.sequences.genetic_code import STOP
from aligncli.sequences.lazy import converted
from aligncli.sequences.record import Record
from aligncli.sequences.text import Codes, number_pair

STRAND_SIGNS = {"plus": "+", "minus": "-", "both": "+-"}
MASKED_RUN = 10  # so many N in a row are missing data
_UNSEQUENCED, _MASK = re.compile(f"[NnXx?]{{{MASKED_RUN},}}"), "E"  # the mask is a letter that stands for no base

# The changes with which a scheme aligns the letters that it is given, whole and on the plus strand.
WHOLE_AS_GIVEN: Mapping[str, Any] = {
    "strand": "plus",
    "circular": False,
    "circles": frozenset(),
    "a_region": None,
    "b_region": None,
    "itself": False,
}
_NOT_IN_COSTS = {*WHOLE_AS_GIVEN, "ends", "splice_strand", "origin"}


@dataclass(frozen=True, eq=False)
class Scheme:
    matrix: Matrix
    gap: GapCost  # the cost in effect, wherever `positional` has no other
    spelling: GapSpelling  # the gap costs as they were typed, for printing
    ends: Ends
    alphabet: str
    strand: str
    distance: bool
    letter_costs: Mapping[str, Fraction]  # what each gapped residue costs besides g(k)
    split_gaps: bool  # a run of gap columns may be priced as several gaps
    b_letter_costs: Mapping[str, Fraction] | None = None  # if the matrix prices gaps; `letter_costs` are then A's
    lacking_score_zero: bool = False  # residues that the matrix lacks score 0, rather than as its N or X
    positional: PositionalCosts | None = None  # None if only a gap's length decides its cost
    splice_strand: str = "+"  # the strand of A on which splice signals are read
    circular: bool = False
    a_region: Region | None = None
    b_region: Region | None = None
    iupac: bool = False
    wildcards: str = ""  # the letters that score 0 against every residue
    origin: Offsets | None = None  # where the aligned parts lie, if they are not the whole sequences
    filler: tuple[str, Fraction] | None = None  # a letter that masks residues, and its score against any other
    circles: frozenset[str] = frozenset()  # the ids of the references that are circles, where not all are
    masks_runs: bool = False  # a long run of N in A is missing data, where --iupac would let it equal anything
    translation: Translation | None = None  # if one side is DNA and the other a protein, whose scores then apply
    genetic_code: int | None = None  # as typed. It overrules that of A's features when their changes are named
    itself: bool = False  # A and B are one record, and no position may be paired with itself
    _integers: dict[int, IntegerCosts] = field(default_factory=dict, init=False, repr=False)
    _placings: dict[tuple[str, ...], PositionalCosts] = field(default_factory=dict, init=False, repr=False)
    _warned: list[str] = field(default_factory=list, init=False, repr=False)

    def varied(self, **changes: Any) -> "Scheme":
        """Return a copy with these fields changed. It shares the compiled integers if the costs stay the same."""
        other = replace(self, **changes)
        vars(other)["_warned"] = self._warned
        if all(getattr(other, name) is getattr(self, name) for name in changes.keys() - _NOT_IN_COSTS):
            vars(other)["_integers"] = self._integers
        return other

    def at(self, origin: Offsets) -> "Scheme":
        """Return the scheme for parts of the sequences that lie at `origin`."""
        return self.varied(origin=origin) if self.has_places else self

    @cached_property
    def has_places(self) -> bool:
        return self.positional is not None and any(cost.has_places for cost in self.positional.costs(self.gap).values())

    @property
    def has_circles(self) -> bool:
        """Whether all references, or some of them, are circles."""
        return self.circular or bool(self.circles)

    @property
    def has_windows(self) -> bool:
        """Whether regions or rotations of the sequences are aligned, rather than the two as they are."""
        return bool(self.has_circles or self.a_region or self.b_region)

    @cached_property
    def is_plain(self) -> bool:
        """Whether one matrix and one cost of a gap's length score any whole pair. Text is encoded pair by pair."""
        has_letter_costs = any(self._exact_letters) or any(self._exact_b_letters)
        return not (has_letter_costs or self.is_text or self.positional or self.has_windows or self.translation)

    @property
    def renames_pairs(self) -> bool:
        """Whether --iupac or --wildcard decides which columns count as matches, besides equality."""
        return self.iupac or bool(self.wildcards)

    def positional_with_ends(self, *names: str) -> PositionalCosts | None:
        """Return the costs by place with only the named end gap costs. At other ends, gaps cost as inner ones do."""
        kept = tuple(name for name in names if self.positional and name in self.positional.ends)
        if not self.positional or len(kept) == len(self.positional.ends):
            return self.positional
        return self._placings.setdefault(
            kept, replace(self.positional, ends={name: self.positional.ends[name] for name in kept})
        )

    def longest(self, a_length: int, b_length: int) -> int:
        """Return the length up to which a pair needs its costs. Terms in i and j need the whole sequences' lengths."""
        return max(a_length, b_length, *(self.origin[2:4] if self.origin else ()))

    def place_of(self, gap: Gap) -> tuple[int, int]:
        """Return the i and j of a gap, counted in the whole sequences."""
        return (self.origin.i(gap.i, gap.deletion), self.origin.b_start + gap.j) if self.origin else (gap.i, gap.j)

    def with_gap_table(self, longest: int) -> "Scheme":
        """Return the scheme with each gap cost that is a Python function replaced by its values up to `longest`."""

        def tabled(cost: GapCost, shortest: int) -> GapCost:
            return cost if cost.function is None else cost.as_table(shortest, longest)

        gap, positional = self.spelling
        spelling = GapSpelling(tabled(gap, 1), positional and positional.changed(tabled))
        gap, positional = tabled(self.gap, 1), self.positional and self.positional.changed(tabled)
        return replace(self, gap=gap, positional=positional, spelling=spelling)

    @property
    def can_align(self) -> bool:
        """False for a saved result's scheme that kept only some values of a Python gap function."""
        return not any(cost.table for cost in self.spelling.costs)

    @property
    def introns(self) -> Introns | None:
        return self.positional.introns if self.positional else None

    @property
    def is_affine(self) -> bool:
        """Whether every gap costs the least of a few affine pieces, so that no table of costs is needed."""
        return bool(self.gap.pieces) and not self.positional

    @cached_property
    def by_splice_strand(self) -> list["Scheme"]:
        """This scheme for each strand on which introns may lie, with the one that wins a tie first."""
        return [self.varied(splice_strand=strand) for strand in self.introns.strands] if self.introns else [self]

    @property
    def sign(self) -> int:
        """The factor that turns a score into what the engines maximise: -1 for a distance, and otherwise 1."""
        return -1 if self.distance else 1

    @property
    def objective(self) -> str:
        return "distance" if self.distance else "similarity"

    @property
    def strands(self) -> str:
        """The strands on which B, or a translated side, is aligned, with the one that wins a tie first."""
        return STRAND_SIGNS[self.strand]

    def beats(self, score: Number, other: Number) -> bool:
        """Return whether `score` is better than `other` by more than the rounding of gap costs."""
        return self.sign * (score - other) > 1e-9

    @property
    def is_text(self) -> bool:
        return self.alphabet == "text"

    def as_reference(self, a: Record) -> Record:
        """Return A as it is scored. A long run of N may be masked with a letter that equals no other."""
        if not self.masks_runs or (letters := converted(a.letters, _masked, MASKED_RUN)) == a.letters:
            return a
        return a._replace(letters=letters)

    def encode_pair(self, a: str, b: str) -> tuple[Codes, Codes]:
        """Encode the two sequences of a problem. With a translated side, the DNA comes first."""
        if self.translation:
            return encode(a, "dna"), self.encode(b)
        return number_pair(a, b) if self.is_text else (self.encode(a), self.encode(b))

    def encode(self, letters: str) -> bytes:
        """Turn residues into letter codes, and warn once if the matrix lacks any. Text needs `encode_pair`."""
        codes = encode(letters, self.alphabet)
        if self._lacking and not self._warned and (lacking := codes.translate(None, self._known)):
            self._warned.append(letter := LETTERS[lacking[0]])
            stand_in = self._wildcard
            fate = f"are scored as {stand_in}" if stand_in in self.matrix.scores else "score 0 against everything"
            warn(f"letters that the matrix {self.matrix.name} lacks, such as {letter}, {fate}.")
        return codes

    @cached_property
    def lacking_codes(self) -> int:
        """A bit for the code of each letter that the matrix lacks."""
        return sum(1 << LETTERS.index(letter) for letter in self._lacking)

    @property
    def unwarned_codes(self) -> int:
        return 0 if self._warned else self.lacking_codes

    @cached_property
    def pair_scores(self) -> list[list[Number]]:
        """The score of each pair of residues, by their letter codes."""
        return [[plain(score) for score in row] for row in self._exact_pairs]

    @cached_property
    def letter_scores(self) -> list[Number]:
        """What a gapped residue of A costs besides g(k), by its letter code."""
        return list(map(plain, self._exact_letters))

    @cached_property
    def b_letter_scores(self) -> list[Number]:
        return list(map(plain, self._exact_b_letters))

    @cached_property
    def _exact_letters(self) -> list[Fraction]:
        typed = self.b_letter_costs is None
        rows = [self._row(letter, self.letter_costs) for letter in LETTERS] if typed else self._matrix_rows
        return [self.letter_costs.get(row, Fraction(0)) for row in rows]

    @cached_property
    def _exact_b_letters(self) -> list[Fraction]:
        if self.b_letter_costs is None:
            return self._exact_letters
        return [self.b_letter_costs.get(row, Fraction(0)) for row in self._matrix_rows]

    def integers(self, longest: int) -> IntegerCosts:
        """Compile the costs to integers, for pairs whose longer sequence has this length."""
        size = size_class(longest)
        if (costs := self._integers.get(size)) is None:
            costs = to_integers(
                self._exact_pairs,
                self.sign,
                self._exact_letters,
                self.gap,
                size,
                split=self.split_gaps,
                b_letters=self._exact_b_letters,
                positional=self.positional,
                others=[self.translation.frameshift] if self.translation else [],
                in_codons=bool(self.translation),
            )
            for gap, parts in costs.not_subadditive if not self.split_gaps else ():
                _warn_not_subadditive(gap, *parts)
            self._integers[size] = costs
        if costs.fault and longest >= len(costs.table):
            raise AlignError(self.gap.complaint(costs.fault, len(costs.table)))
        return costs

    def costs_for(self, a: Codes, b: Codes) -> IntegerCosts:
        """Compile the costs for one pair, with the price of each gap if its place matters."""
        costs = self.integers(self.longest(len(a), len(b)))
        if not costs.placed:
            return costs
        return replace(costs, prices=costs.placed.for_pair(a, len(b), self.ends, self.splice_strand, self.origin))

    def parts(self, gap: Gap) -> list[int]:
        """Return the lengths of the gaps that a run of gap columns is priced as."""
        if not self.split_gaps:
            return [gap.size]
        costs = self.integers(gap.size)
        last = costs.placed.kinds[costs.placed.positional.key(gap)].last_parts if costs.placed else costs.last_parts
        return split(gap.size, last)

    def forget_integers(self) -> None:
        self._integers.clear()

    def _row(self, letter: str, rows: Mapping[str, object]) -> str:
        return "U" if letter == "T" and self.alphabet == "dna" and "T" not in rows else letter

    @property
    def _wildcard(self) -> str:
        return "" if self.lacking_score_zero else "N" if self.alphabet == "dna" else "X"

    @cached_property
    def _lacking(self) -> set[str]:
        lacking = {letter for letter in LETTERS if self._row(letter, self.matrix.scores) not in self.matrix.scores}
        return lacking - {*self.wildcards, *(self.filler or ()), *_MASK * self.masks_runs}

    @cached_property
    def _known(self) -> bytes:
        return bytes(code for code, letter in enumerate(LETTERS) if letter not in self._lacking)

    @property
    def _matrix_rows(self) -> list[str]:
        """For each letter code, the row of the matrix that scores it."""
        return [self._wildcard if x in self._lacking else self._row(x, self.matrix.scores) for x in LETTERS]

    @cached_property
    def _exact_pairs(self) -> list[list[Fraction]]:
        scores, rows, zero = self.matrix.scores, self._matrix_rows, Fraction(0)
        pairs = [[scores[x].get(y, zero) for y in rows] if x in scores else [zero] * len(rows) for x in rows]
        if self.masks_runs:
            unknown, mask = LETTERS.index("N"), LETTERS.index(_MASK)
            pairs[mask] = [pairs[unknown][0 if code == unknown else code] for code in range(len(LETTERS))]
        if self.iupac:
            of_base = {base: pairs[code][code] for code, base in enumerate(LETTERS[:4])}
            for (x, y), bases in SHARED_BASES.items():
                pairs[x][y] = (min if self.distance else max)(map(of_base.__getitem__, bases))
        for letter, score in [*((letter, zero) for letter in self.wildcards), *filter(None, [self.filler])]:
            for other in range(len(LETTERS)):
                pairs[LETTERS.index(letter)][other] = pairs[other][LETTERS.index(letter)] = score
        for other in range(len(LETTERS)) if self.translation else ():
            assert self.translation
            x, y = self.translation.dna_first(LETTERS.index(STOP), other)
            pairs[x][y] = -self.sign * self.translation.stop
        return pairs


@lru_cache(maxsize=4)
def _masked(letters: str) -> str:
    return _UNSEQUENCED.sub(lambda run: _MASK * len(run[0]), letters)


def _warn_not_subadditive(gap: GapCost, first: int, second: int) -> None:
    cost = gap.at
    warn(
        f"the gap cost {quoted(gap.formula)} is not subadditive: gaps of {first} and {second} cost "
        f"{show(cost(first) + cost(second))} together, one of {first + second} costs {show(cost(first + second))}. "
        + "A gap of one letter is free: the formula lacks an opening cost. " * (cost(1) == 0)
        + "Each run of gap columns is priced as one gap; --split-gaps lets it be priced as several."
    )
