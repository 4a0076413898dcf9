"""The C++ core. Scores are integers and maximised; sequences are bytes of letter codes.

The two sequences of a pair may instead be arrays of type "I". These wide symbols score
matrix[0][0] if they are equal, and matrix[0][1] if not; the matrix must be of that form throughout.
"""

from array import array
from collections.abc import Callable, Sequence

_Codes = bytes | array[int]
_Matrix = Sequence[Sequence[int]]  # 32 x 32
_Ends = tuple[bool, bool, bool, bool, bool]  # local, a_start, a_end, b_start, b_end
_Path = tuple[int, int, int, int, int, str]  # score, half-open ranges of A and B, CIGAR
_Effort = tuple[int, float]  # the method, as in native/batch/block.hpp, and the cells visited
_Node = tuple[int, int, int]  # row, column, state

UNREACHABLE: int

class MemoryLimit(Exception):
    """Its arguments are the bytes that a job needs at least, and those that it may come to need."""

class Fault(Exception):
    """A check of the core's own work failed."""

def instruction_sets() -> list[str]:
    """Those that this processor runs, the widest first."""

def tally(cigar: str, /) -> tuple[int, int, int, int]:
    """Identities, mismatches, gaps and gap columns."""

def cheapest_splits(costs: Sequence[int], tolerance: int, job: Job, /) -> list[int]:
    """For each length, the last gap of the cheapest way to split it."""

# Loops over a table of gap costs: see native/lattice/gap_table.hpp.
def settle_costs(costs: array[float], noise: float, /) -> tuple[int, float]: ...
def all_whole(costs: array[float], unit: float, range: float, /) -> bool: ...
def scale_costs(costs: array[float], unit: float, cap: float, table: array[int], /) -> None: ...
def cancel(table: array[int], number: int, /) -> int: ...
def tabulate_pieces(pieces: Sequence[tuple[int, int]], table: array[int], /) -> None: ...
def greatest_rise(table: array[int], /) -> int: ...
def pieces_of(table: array[int], most: int, /) -> list[tuple[int, int]]: ...
def lower_hull(table: array[int], first: int, last: int, /) -> bytes: ...
def highest_open(table: array[int], up: int, down: int, extend: int, first: int, last: int, /) -> int: ...
def last_within(table: array[int], up: int, down: int, open: int, extend: int, /) -> int: ...
def lattice_bytes(rows: int, columns: int, cells: int, lane_bytes: int, /) -> int: ...

class Job:
    """`report` is called every 50 ms with the share of a pass that is done, and may raise."""

    def __init__(self, memory: int, threads: int, report: Callable[[float], None], /) -> None: ...
    @property
    def threads(self) -> int: ...
    @property
    def memory(self) -> int: ...
    def without(self, bytes: int, /) -> Job: ...

class Path:
    def describe(self, a: _Codes, b: _Codes, /) -> _Path: ...

class Corridor:
    """A part of the table: see native/corridor.hpp."""

    longest_gap: int
    @staticmethod
    def whole(rows: int, columns: int, /) -> Corridor: ...
    @staticmethod
    def around(path: Path, rows: int, columns: int, margin: int, /) -> Corridor: ...
    @property
    def cells(self) -> float: ...
    @property
    def gaps(self) -> float: ...

class Sequences:
    def __init__(self, codes: Sequence[bytes], /) -> None: ...

class Sieve:
    """`group` is 0 for each reference, 1 for each query, 2 for the run and 3 for both records of a pair."""

    def __init__(self, top: int, group: int, /) -> None: ...

class AffineModel:
    """A gap cost that is the least of some (open, extend) pieces: see native/strips/gotoh.hpp."""

    def __init__(self, matrix: _Matrix, pieces: Sequence[tuple[int, int]], ends: _Ends, simd: str, /) -> None: ...
    def align(self, a: _Codes, b: _Codes, trace: bool, job: Job, /) -> tuple[_Path, _Effort]: ...
    def align_block(
        self,
        general: BoundedModel | None,
        references: Sequences,
        strands: Sequence[Sequences],
        rows: Sequence[tuple[int, int, int, int]],
        unit: int,
        floor: int,
        sieve: Sieve | None,
        trace: bool,
        job: Job,
        /,
    ) -> tuple[list[tuple[int, int, int, _Path, int]], float]:
        """See native/batch/block.hpp. A hit has row, reference, strand, path, and method."""

    def table(self, a: _Codes, b: _Codes, job: Job, /) -> AffineTable: ...

class Reference:
    """A long sequence in which reads are fitted. An index makes that faster, and changes no result."""

    def __init__(self, codes: bytes, /) -> None: ...
    @property
    def index_bytes(self) -> int: ...
    def index(self) -> None: ...

class FitModel:
    """See native/seeds/fit.hpp."""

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
        self, reference: Reference, read: bytes, floor: int, work: float, job: Job, /
    ) -> tuple[bool, _Path | None, float]:
        """Whether the pair is settled, its optimum unless that is below `floor`, and the cells visited."""

class AffineTable:
    @property
    def bytes(self) -> int: ...
    @property
    def sparse(self) -> bool: ...
    def confine(self, corridor: Corridor, /) -> None: ...
    def estimate(self, job: Job, /) -> int: ...
    def run(self, threshold: int, job: Job, /) -> int: ...
    def path(self, job: Job, /) -> Path: ...
    def narrow(self, threshold: int, job: Job, /) -> Corridor: ...

class GeneralModel:
    """A gap cost given as a table: see native/lattice/lattice.hpp."""

    def __init__(
        self,
        matrix: _Matrix,
        costs: array[int],
        ends: _Ends,
        tolerance: int,
        concave: bool,
        affine: bool,
        simd: str,
        /,
    ) -> None: ...
    def price(self, path: Path, a: _Codes, b: _Codes, /) -> int: ...
    def needs(self, a: _Codes, b: _Codes, corridor: Corridor, /) -> tuple[int, int]:
        """The bytes that fill() takes in all, and for each number."""

    def fill(self, a: _Codes, b: _Codes, corridor: Corridor, job: Job, /) -> Lattice: ...

class BoundedModel:
    """A general cost with a bound that is scaled by up / down: see native/lattice/bounded.hpp."""

    def __init__(
        self,
        exact: GeneralModel,
        bound: AffineModel,
        up: int,
        down: int,
        otherwise: Callable[[bytes, bytes, Job], Path],
        /,
    ) -> None: ...
    def settle(
        self, table: AffineTable, swept: int, upper: int, a: _Codes, b: _Codes, job: Job, /
    ) -> tuple[Corridor, int] | None:
        """With the exact optimum."""

class Lattice:
    @property
    def score(self) -> int: ...
    def ends(self) -> list[_Node]: ...
    def sources(self, node: _Node, /) -> list[_Node]: ...
    def path(self, job: Job, /) -> Path: ...
    def count(self, job: Job, /) -> list[int]:
        """Digits in base 2**64, the lowest first."""
