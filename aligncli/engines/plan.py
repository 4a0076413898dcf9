"""The one choice of an engine, from the shape of the gap cost, the lengths and the question."""

import enum
from typing import NamedTuple

from aligncli.engines import estimates
from aligncli.engines.sides import affine_sides
from aligncli.errors import OptionError, quoted
from aligncli.scheme.compiled.integers import IntegerCosts
from aligncli.scheme.ends import Ends
from aligncli.scheme.scheme import Scheme

ENGINES = ("auto", "reference", "gotoh", "pruned", "candidates", "wsb", "split")
# As in native/engines/batch/block.hpp.
_KERNELS = ("wavefront", "8-bit", "16-bit", "32-bit", "64-bit", "lanes", "band", "1-bit")
_WORTH_PRUNING = 3e-4  # seconds for the whole table
_SHORT = 4096  # letters
_WIDEST_BAND = 64  # letters by which two lengths differ
SEEDED = "seeded"  # the name of the engine that fits a read by its pieces
_LONG_REFERENCE, _LONG_REFERENCE_UNLESS_AFFINE = 1 << 17, 1 << 14  # letters
_WORTH_SPLITTING, _WORTH_SPLITTING_UNLESS_AFFINE = 8192, 90  # letters
_LEAST_RATIO = 16  # of a reference's length to a read's
_SEEDING_SHARE = 0.08  # of the time that the other engine would take
BEYOND_LANES = 1 << 21  # letters of a reference in which reads gain nothing by going together


class Question(enum.Enum):
    ONE = "a score, or the alignment that the tie rule prefers"
    EVERY = "all optimal alignments"


class Plan(NamedTuple):
    method: str  # reference, gotoh, candidates or wsb
    pruned: bool = False  # bound and prune come first
    forced: bool = False  # then pruning is not dropped for lack of memory
    plain: bool = False  # the method takes no shortcut that the cost would allow
    in_blocks: bool = False  # pairs up to these lengths may go to the core together

    def name(self, simd: str) -> str:
        """As the `engine` field and -v give it. The core adds to that of gotoh."""
        vectors = self.pruned or self.method in ("gotoh", "wsb")
        return "pruned-" * self.pruned + self.method + f"/{simd}" * vectors


def method_for(costs: IntegerCosts) -> str:
    """The fastest that can run this cost."""
    if costs.pieces or ((sides := affine_sides(costs)) and sides.exact):
        return "gotoh"
    return "candidates" if costs.all_concave else "wsb"


def choose(
    scheme: Scheme, costs: IntegerCosts, rows: int, columns: int, question: Question, engine: str, simd: str
) -> Plan:
    """`engine` is the user's choice, one of ENGINES."""
    if (engine == "gotoh" and not _all_affine(scheme, costs)) or (engine == "candidates" and not costs.all_concave):
        shape = "concave" if engine == "candidates" else "made of a few affine pieces"
        raise OptionError(f"--engine {engine} needs a cost that is {shape}; {_named(scheme)} is not.")
    if engine in ("reference", "candidates", "wsb"):
        return Plan(engine, plain=True)

    # Pairs may share the costs of the longest only if no rounding makes those differ from their own.
    shareable = scheme.is_plain
    if method_for(costs) == "gotoh" and question is Question.ONE and engine != "pruned":
        # Blocks for both strands are large enough to hold long pairs, which are faster if split one by one.
        long = scheme.strand == "both" and tries_split(scheme, costs, rows, columns, engine)
        return Plan("gotoh", in_blocks=costs.exact and shareable and not scheme.ends.extend and not long)

    method = "candidates" if costs.all_concave else "wsb"
    if engine == "pruned":
        return Plan(method, pruned=bool(rows and columns), forced=True)
    # With free ends only bands gain from a block, and they need sequences of about one length.
    banded = scheme.ends == Ends() or (not scheme.ends.stop_anywhere and abs(rows - columns) <= _WIDEST_BAND)
    in_blocks = shareable and question is Question.ONE and banded and max(rows, columns) <= _SHORT
    if in_blocks:
        shortest = scheme.integers(0)
        in_blocks = (costs.unit, costs.tolerance) == (shortest.unit, shortest.tolerance) and costs.uncapped
    return Plan(method, pruned=worth_pruning(costs, rows, columns, simd), in_blocks=in_blocks)


def _all_affine(scheme: Scheme, costs: IntegerCosts) -> bool:
    """Where a gap's place matters, the vector kernels only bound such a cost."""
    return (
        all(cost.pieces or cost.has_places for cost in scheme.placing.costs(scheme.gap).values())
        if scheme.placing
        else bool(costs.pieces)
    )


def _named(scheme: Scheme) -> str:
    return "one of these" if scheme.placing else quoted(scheme.gap.formula)


def worth_pruning(costs: IntegerCosts, rows: int, columns: int, simd: str) -> bool:
    cells, lane_bytes = (rows + 1) * (columns + 1), 8 if costs.tolerance else 4
    gaps = cells * (rows + columns) / 2
    seconds = estimates.lattice_seconds(cells, gaps, costs.all_concave, costs.periodic_terms, lane_bytes, simd)
    return bool(rows and columns) and seconds >= _WORTH_PRUNING


def tries_split(scheme: Scheme, costs: IntegerCosts, rows: int, columns: int, engine: str) -> bool:
    """Whether a pair is first cut at letters that every optimum must pair. If none is proved, the plan follows."""
    if engine not in ("auto", "split") or scheme.placing or scheme.is_text or scheme.ends.extend:
        return False
    if not costs.pieces and not costs.uncapped:
        return False
    return engine == "split" or min(rows, columns) >= (
        _WORTH_SPLITTING if costs.pieces else _WORTH_SPLITTING_UNLESS_AFFINE
    )


def seeding_work(scheme: Scheme, rows: int, columns: int, engine: str, simd: str) -> float:
    """The nanoseconds for which a read's pieces are tried before the chosen plan, if they are."""
    pieces = len(scheme.gap.pieces)
    shortest = max(_LONG_REFERENCE if pieces else _LONG_REFERENCE_UNLESS_AFFINE, _LEAST_RATIO * columns)
    if rows < shortest or engine != "auto" or scheme.ends.mode not in ("fit", "semiglobal") or not scheme.is_plain:
        return 0
    return 1e9 * _SEEDING_SHARE * estimates.read_seconds(rows * columns, pieces, simd)


def name_of(method: int, costs: IntegerCosts, simd: str) -> str:
    """Of what the core says that it used."""
    if method == len(_KERNELS):
        return Plan(method_for(costs), pruned=True).name(simd)
    return f"gotoh/{simd}/{_KERNELS[method]}"


def names_of_methods(costs: IntegerCosts, simd: str) -> list[str]:
    return [name_of(method, costs, simd) for method in range(len(_KERNELS) + 1)]
