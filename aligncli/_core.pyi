"""The C++ core. Scores are integers and maximised; sequences are bytes of letter codes.

The two sequences of a pair may instead be arrays of type "I". These wide symbols score
matrix[0][0] if they are equal, and matrix[0][1] if not; the matrix must be of that form throughout.
"""

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import ClassVar, Final, Generic, TypeVar, overload

from aligncli.result.aligned import Aligned
from aligncli.sequences.record import Record

_Face = TypeVar("_Face")
_Model = TypeVar("_Model", AffineModel, GeneralModel)
_Window = tuple[int, int, int, int]  # half-open ranges of A and B
_Codes = bytes | array[int]
_Matrix = Sequence[Sequence[int]]  # 32 x 32
_Ends = tuple[bool, bool, bool, bool, bool, bool]  # local, a_start, a_end, b_start, b_end, extend
_Terms = array[int] | None
_Kind = tuple[array[int], _Terms, _Terms, _Terms, int, bool]  # as GapCost in native/core/costs.hpp
_Side = tuple[_Kind, _Kind | None, _Kind | None, _Kind | None]
_Path = tuple[int, int, int, int, int, str]  # score, half-open ranges of A and B, CIGAR
_Effort = tuple[int, float]  # the method, as in native/engines/batch/block.hpp, and the cells visited
_Node = tuple[int, int, int]  # row, column, state

UNREACHABLE: int
BLANK: int

class MemoryLimit(Exception):
    """Its arguments are the bytes that a job needs at least, and those that it may come to need."""

class Fault(Exception):
    """A check of the core's own work failed."""

def instruction_sets() -> list[str]:
    """Return the instruction sets that this processor runs, the widest first."""

def plain_letters(text: str, /) -> bool:
    """Return whether the text is only letters, and is no oligo with a sugar before each base, as rArCrG is."""

def only_letters(text: str, /) -> bool:
    """Return whether the text has nothing but A to Z, in either case."""

def encode(letters: str, table: bytes, /) -> bytes:
    """Translate letters by a table that codes ACGT as 0 to 3. It is fastest on those four."""

def tally(cigar: str, /) -> tuple[int, int, int, int]:
    """Count the identities, mismatches, gaps and gap columns."""

def cheapest_splits(costs: Sequence[int], tolerance: int, job: Job, /) -> list[int]:
    """Return for each length the last gap of the cheapest way to split it."""

# Loops over a table of gap costs: see native/engines/lattice/gap_table.hpp.
def settle_costs(costs: array[float], noise: float, /) -> tuple[int, float]: ...
def lower_costs(costs: array[int], others: memoryview, shortest: int, extra: int, or_longer: bool, /) -> None: ...
def all_whole(costs: array[float], unit: float, range: float, /) -> bool: ...
def scale_costs(costs: array[float], unit: float, cap: float, table: array[int], /) -> None: ...
def cancel(table: array[int], number: int, /) -> int: ...
def tabulate_pieces(pieces: Sequence[tuple[int, int]], table: array[int], /) -> None: ...
def greatest_rise(table: array[int] | memoryview, /) -> int: ...
def pieces_of(table: array[int] | memoryview, most: int, /) -> list[tuple[int, int]]: ...
def periodic_terms(table: array[int], /) -> int: ...
def lower_hull(table: array[int], first: int, last: int, /) -> bytes: ...
def highest_open(table: array[int], up: int, down: int, extend: int, first: int, last: int, /) -> int: ...
def last_within(table: array[int], up: int, down: int, open: int, extend: int, /) -> int: ...
def lattice_bytes(rows: int, columns: int, cells: int, lane_bytes: int, /) -> int: ...

class Job:
    """`report` is called every 50 ms with the share of a pass that is done, and may raise."""

    def __init__(self, memory: int, threads: int, report: Callable[[float], None], /) -> None: ...
    threads: Final[int]
    memory: Final[int]
    def without(self, bytes: int, /) -> Job: ...
    def on_one_thread(self) -> Job: ...

class Traceback:
    def completed(self, ends: _Ends, rows: int, columns: int, /) -> Traceback:
        """Return the path with gaps added up to each corner that these ends make it reach."""

    def gap_lengths(self) -> list[int]: ...
    def describe(self, a: _Codes, b: _Codes, /) -> _Path: ...

class Band:
    """A part of the table: see native/core/band.hpp."""

    longest_gap: int
    def reach(self, ends: _Ends, /) -> None:
        """Widen the band to each corner that these ends may make an alignment reach."""

    @staticmethod
    def whole(rows: int, columns: int, /) -> Band: ...
    @staticmethod
    def around(path: Traceback, rows: int, columns: int, margin: int, /) -> Band: ...
    cells: Final[float]
    gaps: Final[float]

# Records, their codes and their pairing: see native/bindings/records.cpp.
class Records:
    """Many records. Each becomes a Record only when it is asked for. A slice shares their memory."""

    def __init__(self, records: Iterable[Record], /) -> None: ...
    @staticmethod
    def parse(text: bytes, fastq: bool, last: bool, blank: Record, /) -> tuple[Records, int, int, bool]:
        """Return the records, their bytes, their lines, and whether an unusual one follows. See io/parser.hpp."""

    @staticmethod
    def join(parts: Sequence[Records], /) -> Records: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[Record]: ...
    @overload
    def __getitem__(self, index: int, /) -> Record: ...
    @overload
    def __getitem__(self, part: slice, /) -> Records: ...
    letters: Final[int]
    def composition(self) -> tuple[int, int]:
        """Count the letters other than ACGTU, and all. Gaps and the letters that mask (N, X and `?`) do not count."""
    def count_of_kind(self, proteins: bool, /) -> int:
        """Count the records before the first that is plainly of the other alphabet."""

class Ids:
    """Tells whether ids are distinct. It keeps one of several parts of their hashes, so that memory is bounded."""

    def __init__(self, part: int, parts: int, /) -> None: ...
    def add(self, records: Records, /) -> None: ...
    def distinct(self) -> bool: ...

class Sequences:
    def __init__(self, records: Records, codes: bytes, /) -> None: ...
    @property
    def codes(self) -> int:
        """A bit for each that occurs."""

    def has_run(self, code: int, length: int, /) -> bool: ...
    def other_strand(self, complements: bytes, /) -> Sequences: ...

class Rows:
    """For each query its number, and the start, stop and step of its partners."""

    def __init__(self, rows: Sequence[tuple[int, int, int, int]], /) -> None: ...
    @staticmethod
    def in_turn(first: int, step: int, count: int, /) -> Rows: ...
    def __getitem__(self, place: int, /) -> tuple[int, int, int, int]: ...
    def measure(self, a: Records, b: Records, /) -> tuple[int, int, int, float]:
        """Return the lengths of the longest A and the longest B, the pairs, and their cells."""

def cut_in_turn(
    a: Records, b: Records, cells: float, budget: float, most_pairs: float, most_letters: float, /
) -> tuple[list[int], float]:
    """Return where blocks end, and the cells of the block that is left open. `cells` are those of the last such."""

class Listing:
    """Gathers pairs into a block. Strings get the ids of the blank records `a` and `b`."""

    def __init__(self, a: Record, b: Record, cells: float, pairs: int, rows: int, longest: int, /) -> None: ...
    pairs: Final[int]
    full: Final[bool]
    def add(self, a: Record, b: Record, /) -> None: ...
    def take(self, pairs: Iterator[object], alphabet: str, /) -> list[object]:
        """Add pairs until the block is full. Stops at one that is not two clean strings, and returns that one."""

    def block(self) -> tuple[Records, Records, Rows]: ...

class ResultMaker:
    """Makes results like `model`. `turn` gives a reverse complement."""

    def __init__(self, model: Aligned, turn: Callable[[Record], Record], unit: int, sign: int, /) -> None: ...

class Wrapper(Generic[_Face]):
    """Makes objects whose slots hold a result, its score and its CIGAR, without calling their `__init__`."""

    def __init__(self, kind: type[_Face], attribute: str, /) -> None: ...
    def wrap(self, inner: Aligned, /) -> _Face: ...

class PairKinds:
    """The CIGAR operation of each pair of letter codes."""

    def __init__(self, rows: Sequence[str], /) -> None: ...
    renamed_codes: Final[int]
    def rename(self, cigar: str, a: bytes, b: bytes, /) -> str: ...

class Hits:
    cells: Final[float]
    def engines(self) -> list[str]: ...
    def take(self, places: Sequence[int], /) -> Hits: ...
    longest_gap: Final[int]
    def results(self, maker: ResultMaker, numbered: bool, /) -> Iterator[Aligned]: ...
    def scores(self, maker: ResultMaker, /) -> list[int | float]: ...
    def places(self) -> list[tuple[int, int, int]]:
        """Return the row, the query's number and the reference of each hit."""

def align_block(
    model: AffineModel,
    general: BoundedModel | None,
    segments: Sequence[BoundedModel],
    a: Records,
    b: Records,
    references: Sequences,
    strands: Sequence[Sequences],
    signs: str,
    rows: Rows,
    a_region: tuple[int, int] | None,
    b_region: tuple[int, int] | None,
    kinds: PairKinds | None,
    unit: int,
    floor: int,
    filter: TopKFilter | None,
    trace: bool,
    engines: Sequence[str],
    job: Job,
    /,
) -> Hits:
    """See native/engines/batch/block.hpp. `engines` names the methods. A bad region is an IndexError."""

class Evidence:
    """Models of related sequences: see native/stats/support.hpp. Each is its pairs, a match and a gap."""

    def __init__(
        self,
        models: Sequence[tuple[Sequence[Sequence[float]], float, float]],
        information: Sequence[float],
        nucleotides: bool,
        toy_length: int,
        /,
    ) -> None: ...
    def weigh(
        self,
        cigar: str,
        a: bytes,
        b: bytes,
        starts_b: bool,
        a_length: int,
        b_length: int,
        places: float,
        tolerance: float,
        /,
    ) -> tuple[float, int, int, int]:
        """Return the logarithm of the chance, the half-open range of supported columns, and the number of columns."""

class KmerIndex:
    """See native/stats/copies.hpp."""

    def __init__(self, records: Sequences, nucleotides: bool, /) -> None: ...
    def copies(
        self, record: int, a_start: int, a_end: int, b: bytes, start: int, stop: int, both_strands: bool, /
    ) -> list[tuple[int, bool, int, int]] | None:
        """Return the record, whether the strand is the other one, and the range of each likely copy of a place."""

def sort_hits(
    hits: Hits,
    evidence: Evidence,
    index: KmerIndex | None,
    places: float,
    most_chance: float,
    clear_chance: float,
    tolerance: float,
    longest_clip: int,
    each_pair_counts: bool,
    unique: bool,
    clear_lead: int,
    /,
) -> tuple[list[int], list[int], list[int]]:
    """List the hits that plainly place their queries, the hits of all other rows, and those rows."""

class Shortcut:
    """See native/bindings/shortcut.cpp."""

    LONGEST: ClassVar[int]
    LONGEST_SPLIT: ClassVar[int]
    def __init__(self, a: Record, b: Record, only_in_proteins: str, /) -> None: ...
    def learn(
        self,
        protein: bool,
        shortest: int,
        longest: int,
        model: AffineModel,
        maker: ResultMaker,
        codes: bytes,
        complements: bytes,
        lacking: int,
        signs: str,
        engines: Sequence[str],
        job: Job,
        /,
    ) -> None: ...
    def align(self, a: object, b: object, /) -> Aligned | None: ...
    def score(self, a: object, b: object, /) -> int | float | None: ...

# Lines of output: see result/template.py.
class Slot:
    def __init__(
        self,
        before: str,
        field: str,
        words: Sequence[str],
        refused: str,
        refused_first: str,
        longest: int,
        padded: bool,
        /,
    ) -> None: ...
    @staticmethod
    def names() -> list[str]: ...
    def accepts_ids(self, records: Records, /) -> bool: ...

class Pricing:
    def __init__(
        self,
        unit: int,
        sign: int,
        local: bool,
        renames_pairs: bool,
        pair_scores: Sequence[Sequence[float]],
        gap_steps: Sequence[float],
        dna_complements: bytes,
        rna_complements: bytes,
        /,
    ) -> None: ...

class Printer:
    def __init__(self, line: Sequence[Slot], /) -> None: ...
    def print_hits(self, hits: Hits, pricing: Pricing, /) -> str | None: ...
    def print_records(self, records: Records, /) -> str | None: ...

def find_ceilings(
    model: AffineModel,
    exact: bool,
    references: Sequences,
    strands: Sequence[Sequences],
    signs: str,
    rows: Rows,
    chosen: Sequence[tuple[int, int]] | None,
    a_region: tuple[int, int] | None,
    b_region: tuple[int, int] | None,
    floors: tuple[Sequence[int], Sequence[int], Sequence[Sequence[int]]],
    job: Job,
    /,
) -> tuple[list[tuple[int, int, int]], float]:
    """Return the row, reference and ceiling of each pair that may reach its floor, and the cells that were visited.

    `chosen` has the rows and references of the pairs, if not all are meant. A bad region is an IndexError. See
    native/engines/batch/ceilings.hpp.
    """

class TopKFilter:
    """`group` is 0 for each reference, 1 for each query, 2 for the run and 3 for both records of a pair."""

    def __init__(self, top: int, group: int, /) -> None: ...

class AffineModel:
    """A gap cost that is the least of some (open, extend) pieces: see native/engines/strips/gotoh.hpp."""

    def __init__(self, matrix: _Matrix, pieces: Sequence[tuple[int, int]], ends: _Ends, simd: str, /) -> None: ...
    @staticmethod
    def by_side(matrix: _Matrix, pieces: Sequence[tuple[int, int]], ends: _Ends, simd: str, /) -> AffineModel:
        """A piece for deletions inside, at the start and at the end, and three for insertions. Not for blocks."""

    def align(self, a: _Codes, b: _Codes, trace: bool, job: Job, /) -> tuple[_Path, _Effort]: ...
    def table(self, a: _Codes, b: _Codes, job: Job, /) -> AffineTable: ...
    def reaches(self, a: _Codes, b: _Codes, threshold: int, job: Job, /) -> bool:
        """Return whether some alignment scores at least `threshold`. Neither sequence is empty."""

def bound_rotations(
    model: AffineModel, ends: _Ends, a: bytes, b: bytes, count: int, tilt: float, least: int, job: Job, /
) -> list[tuple[int, int]] | None:
    """Return the rotations whose bounds reach `least`, with those bounds: see engines/circles/rotations.hpp."""

def bound_prefixes(model: AffineModel, b_may_hang: bool, a: bytes, b: bytes, job: Job, /) -> list[int]:
    """Return a bound for each prefix of A, or an empty list: see engines/circles/rotations.hpp."""

class CircleCosts:
    """See engines/circles/cut_points.hpp. A gap costs the least of `pieces` or, without any, what `table` says."""

    def __init__(
        self,
        matrix: _Matrix,
        pieces: Sequence[tuple[int, int]],
        table: array[int],
        margin: int,
        a_may_hang: bool,
        b_may_hang: bool,
        /,
    ) -> None: ...

class CircleKmers:
    """Where a circle has the k-mers of B: see engines/circles/cut_points.hpp."""

    def __init__(self, a: bytes, b: bytes, job: Job, /) -> None: ...
    @property
    def share(self) -> float: ...
    def likely(self) -> tuple[tuple[int, int], tuple[int, int]] | None: ...
    def forced(
        self, costs: CircleCosts, start: tuple[int, int], cigar: str, inset: int, /
    ) -> tuple[tuple[int, int], tuple[int, int]] | None: ...

class GenomeIndex:
    """A sample of the k-mers of a genome's contigs: see genomes/stretches.hpp."""

    def __init__(self, contigs: Sequence[str], job: Job, /) -> None: ...
    def stretches(
        self, contigs: Sequence[str], plus: bool, minus: bool, job: Job, /
    ) -> list[tuple[int, int, int, int, int, int, str, int, int, int]]:
        """Return the fields of each `Stretch` that another genome shares on these strands, in their order along A."""

class KmerModel:
    """See engines/seeds/kmer_bound.hpp. A gap costs the least of `pieces` or, without any, what `table` says."""

    def __init__(
        self, matrix: _Matrix, pieces: Sequence[tuple[int, int]], table: array[int], b_may_hang: bool, /
    ) -> None: ...
    def ceilings(self, a: bytes, reads: Sequence[bytes], job: Job, /) -> list[tuple[int, int]]:
        """Return for each read a score that no alignment exceeds, and how many of its disjoint k-mers A lacks."""

class Reference:
    """A long sequence in which reads are fitted. An index makes that faster, and changes no result."""

    def __init__(self, codes: bytes, /) -> None: ...
    index_bytes: Final[int]
    def index(self) -> None: ...

class FitModel:
    """See native/engines/seeds/fit.hpp."""

    def __init__(
        self,
        matrix: _Matrix,
        pieces: Sequence[tuple[int, int]],
        table: array[int],
        longest: int,
        tolerance: int,
        concave: bool,
        /,
    ) -> None: ...
    def fit(
        self, reference: Reference, read: bytes, local: bool, seeded: bool, floor: int, work: float, job: Job, /
    ) -> tuple[bool, _Path | None, float]:
        """Return whether the pair is settled, its optimum unless that is below `floor`, and the cells visited."""

class AffineTable:
    bytes: Final[int]
    sparse: Final[bool]
    def confine(self, band: Band, /) -> None: ...
    def estimate(self, job: Job, /) -> int: ...
    def run(self, threshold: int, job: Job, /) -> int: ...
    def path(self, job: Job, /) -> Traceback: ...
    def near(self, threshold: int, most_cells: float, job: Job, /) -> Band | None:
        """Return the narrowest band of the global alignments that reach `threshold`, or None if that is too dear."""
    def narrow(self, threshold: int, job: Job, /) -> Band: ...

class SpliceBound:
    """A bound on alignments with introns, and the cells that it leaves: see native/engines/splice/bound.hpp."""

    def __init__(self, models: Sequence[GeneralModel], a: bytes, b: bytes, job: Job, band: Band | None, /) -> None: ...
    upper: Final[int]
    bytes: Final[int]
    def mark(self, lowest: int, job: Job, /) -> list[tuple[int, int]]: ...
    def band(self, first: int, last: int, /) -> Band: ...

class SeedChains:
    """A bound on alignments with introns, from exact seeds: see native/engines/splice/chains.hpp."""

    def __init__(self, model: GeneralModel, a: bytes, b: bytes, job: Job, /) -> None: ...
    upper: Final[int]
    def band(self, lowest: int, job: Job, /) -> Band: ...

def align_live_cells(
    model: GeneralModel, bound: SpliceBound, lowest: int, most_cells: float, job: Job, /
) -> tuple[bool, int, Traceback | None, float]:
    """Return the fields of `LiveResult`: see native/engines/splice/live_cells.hpp."""

class LengthCost:
    """The cost of a gap or an intron by its length, from `shortest` on."""

    def __init__(self, table: array[int], shortest: int, concave: bool, /) -> None: ...

class CodonModel:
    """The costs of DNA against a protein: see native/engines/codons/model.hpp.

    `code` has the amino acids of the 64 codons, the set of bases of each letter, and the codes of the stop and of X.
    """

    def __init__(
        self,
        matrix: Sequence[Sequence[int]],
        code: tuple[Sequence[int], Sequence[int], int, int],
        frameshift: int,
        gaps: Sequence[LengthCost],
        intron: LengthCost | None,
        signals: Sequence[Sequence[tuple[list[int], int]]],
        ends: Sequence[bool],
        tolerance: int,
        simd: str,
        /,
    ) -> None: ...

class CodonBound:
    """A bound on the alignments of DNA with a protein: see native/engines/codons/bound.hpp."""

    def __init__(
        self, model: CodonModel, dna: bytes, protein: bytes, bans: Bans | None, trace: bool, job: Job, /
    ) -> None: ...
    upper: Final[int]
    exact: Final[bool]
    bytes: Final[int]
    def align(
        self, cutoff: int, trace: bool, job: Job, margin: int = 0, /
    ) -> tuple[tuple[int, int, int, int, int, str] | None, float]:
        """Return the fields of the optimal path, or None if it is below `cutoff`, and the cells that were visited.

        The first threshold lies at least `margin` below `upper`, so that with a vast one next to nothing is pruned.
        """

def count_shared_kmers(a: bytes, b: bytes, /) -> int: ...
def price_signals(codes: bytes, signals: list[tuple[list[int], int]], closing: bool, costs: array[int], /) -> None:
    """See native/engines/splice/signals.hpp."""

class GeneralModel:
    """A gap cost given as a table: see native/engines/lattice/lattice.hpp."""

    def __init__(
        self,
        matrix: _Matrix,
        costs: array[int],
        ends: _Ends,
        tolerance: int,
        concave: bool,
        affine: bool,
        simd: str,
        quick: bool,
        /,
    ) -> None:
        """With `quick`, an affine or a periodic kind of gap needs no list or scan."""

    def place(self, deletions: _Side, insertions: _Side, /) -> None:
        """Give the model the costs by side and place of one pair."""

    def price(self, path: Traceback, a: _Codes, b: _Codes, /) -> int: ...
    def needs(self, a: _Codes, b: _Codes, band: Band, /) -> tuple[int, int]:
        """Return the bytes that `fill` needs in all, and those for each number in its table."""

    def fill(self, a: _Codes, b: _Codes, band: Band, job: Job, /) -> Lattice: ...

class BoundedModel:
    """A general cost with a bound that is scaled by up / down: see native/engines/lattice/bounded.hpp."""

    def __init__(
        self,
        exact: GeneralModel,
        bound: AffineModel,
        up: int,
        down: int,
        otherwise: Callable[[bytes, bytes, Job], Traceback],
        /,
    ) -> None: ...
    def settle_by_stops(
        self, table: AffineTable, swept: int, least: int, upper: int, a: _Codes, b: _Codes, job: Job, /
    ) -> Traceback | None: ...
    def settle(self, table: AffineTable, swept: int, upper: int, a: _Codes, b: _Codes, job: Job, /) -> Lattice | None:
        """Return the exact table of a narrow band that holds all optimal alignments, if one is found."""

def evaluate(tree: tuple[str, tuple[object, ...], float], start: int, stop: int, /) -> bytes | None:
    """Return a formula's values as doubles, or None if they are left to Python."""

def align_split(
    model: AffineModel, general: list[BoundedModel], a: bytes, b: bytes, eagerly: bool, job: Job, /
) -> tuple[_Path, float, bool] | None:
    """Return the path, the cells visited, and whether wavefronts found it: see native/engines/batch/split.hpp."""

class Bans:
    """Pairs of letters, from 0, that no local alignment may hold."""

    def add(self, diagonals: Sequence[tuple[int, int, int]], /) -> None:
        """Ban runs of pairs, each given by its first pair and its length. No model may be using the bans."""

    def has(self, i: int, j: int, /) -> bool: ...
    def within(self, a_start: int, a_end: int, b_start: int, b_end: int, /) -> Bans: ...
    def __len__(self) -> int: ...

def banning(model: _Model, bans: Bans, /) -> _Model: ...

class Peak:
    score: Final[int]
    tile: Final[_Window]

class PeakTable:
    """See native/engines/hits/peaks.hpp."""

    @staticmethod
    def of(model: AffineModel, a: bytes, b: bytes, exact: bool, side: int, ample: int, job: Job, /) -> PeakTable: ...
    def ban(self, more: Bans, job: Job, /) -> None: ...
    def peaks(self, least: int, /) -> list[Peak]: ...
    def window(self, peak: Peak, least: int, job: Job, /) -> _Window: ...
    highest: Final[int]
    bytes: Final[int]
    cells: Final[float]

def ungapped_scale(scores: list[float], a: list[float], b: list[float], most: float, /) -> float:
    """Return lambda without gaps for two compositions, or 0 if there is none. A `most` other than 0 caps it."""

class RepeatModel:
    def __init__(self, usual: list[float], /) -> None:
        """`usual` has the frequency of each letter code, and 0 for ambiguous ones."""
    def predictability(self, codes: bytes, /) -> bytes:
        """Return for each letter the log of how much likelier a repeat makes it, in 32nds of a nat."""

class StretchScorer:
    def __init__(self, scores: list[list[float]], per_nat: float, /) -> None:
        """Where a repeat explains a pair, a positive score loses `per_nat` for each nat of predictability."""
    def best(self, cigar: str, a: bytes, a_units: bytes, b: bytes, b_units: bytes, gaps: list[float], /) -> float:
        """Return the highest sum over consecutive columns. The units are predictabilities, and `gaps` are scores."""

class Lattice:
    score: Final[int]
    band: Final[Band]
    def ends(self) -> list[_Node]: ...
    def sources(self, node: _Node, /) -> list[_Node]: ...
    def path(self, job: Job, /) -> Traceback: ...
    def count(self, job: Job, /) -> list[int]:
        """Return the number of optimal alignments as digits in base 2**64, the lowest first."""

class GapWeights:
    """The weight of each gap length: a list for the short ones, and a sum of exponential terms for the rest."""

    listed: Final[int]
    terms: Final[int]
    def __init__(self, costs: array[int], shortest: int, nats: float, longest: int, listed: int, /) -> None:
        """One unit of a cost is worth `nats`. It holds up to `longest`, and lists at least `listed` lengths."""

class Corridor:
    """The cells over which alignments are summed: the whole table, or those within a radius of a path."""

    cells: Final[int]
    @overload
    def __init__(self, rows: int, columns: int, /) -> None: ...
    @overload
    def __init__(self, rows: int, columns: int, a_start: int, b_start: int, cigar: str, radius: int, /) -> None: ...
    def longest_gaps(self) -> tuple[int, int]:
        """Return the longest deletion and the longest insertion that fit."""
    def include(self, band: Band, top: int, left: int, /) -> None:
        """Take in a band of a table in which this one starts at row `top` and column `left`."""
    def widen(self, rows: list[int], /) -> None: ...

def extent_of(band: Band, /) -> tuple[int, int, int, int]:
    """Return the first and the last row in which a band has cells, and the first and the last column."""

class PairProbabilities:
    extended: Final[bool]  # doubles lacked the range
    strained_rows: Final[list[int]]  # those in which the corridor's margin holds weight
    def __init__(
        self,
        matrix: _Matrix,
        ends: _Ends,
        nats: float,
        sides: tuple[object, object],
        weights: tuple[GapWeights, ...],
        bans: Bans | None,
        a: _Codes,
        b: _Codes,
        corridor: Corridor,
        simd: str,
        job: Job,
        /,
    ) -> None:
        """`sides` are the SideCosts of deletions and insertions. `weights` are theirs, and then those of introns."""
    def of_columns(self, a_start: int, b_start: int, cigar: str, /) -> list[float]: ...
    def at_least(self, least: float, /) -> list[tuple[int, int, float]]: ...
    def best_chain(self, job: Job, /) -> list[tuple[int, int, int]]:
        """Return the pairs with the greatest sum of probabilities, as the first pair and the length of each run."""
