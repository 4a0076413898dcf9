"""The one choice of an engine, from the shape of the gap cost, the lengths and the question."""

import enum
from typing import NamedTuple

from aligncli.engines import estimates
from aligncli.errors import OptionError, quoted
from aligncli.scheme.integers import IntegerCosts
from aligncli.scheme.scheme import Scheme

ENGINES = ("auto", "reference", "gotoh", "pruned", "candidates", "wsb")
_WORTH_PRUNING = 2e-3  # seconds for the whole table


class Question(enum.Enum):
    ONE = "a score, or the alignment that the tie rule prefers"
    EVERY = "all optimal alignments"


class Plan(NamedTuple):
    method: str  # reference, gotoh, candidates or wsb
    pruned: bool = False  # bound and prune come first
    forced: bool = False  # then pruning is not dropped for lack of memory
    in_blocks: bool = False  # pairs up to these lengths may go to the core together

    def name(self, simd: str) -> str:
        """As the `engine` field and -v give it. The core adds to that of gotoh."""
        vectors = self.pruned or self.method in ("gotoh", "wsb")
        return "pruned-" * self.pruned + self.method + f"/{simd}" * vectors


def method_for(costs: IntegerCosts) -> str:
    """The fastest that can run this cost."""
    return "gotoh" if costs.pieces else "candidates" if costs.concave else "wsb"


def choose(
    scheme: Scheme, costs: IntegerCosts, rows: int, columns: int, question: Question, engine: str, simd: str
) -> Plan:
    """`engine` is the user's choice, one of ENGINES."""
    if (engine == "gotoh" and not costs.pieces) or (engine == "candidates" and not costs.concave):
        shape = "concave" if engine == "candidates" else "made of a few affine pieces"
        raise OptionError(f"--engine {engine} needs a cost that is {shape}; {quoted(scheme.gap.formula)} is not.")
    if engine in ("reference", "candidates", "wsb"):
        return Plan(engine)
    if method_for(costs) == "gotoh" and question is Question.ONE and engine != "pruned":
        # Pairs may share the costs of the longest only if no rounding makes those differ from their own.
        # Text has codes only pair by pair.
        return Plan("gotoh", in_blocks=costs.exact and not scheme.letter_costs and not scheme.is_text)

    method, cells = "candidates" if costs.concave else "wsb", (rows + 1) * (columns + 1)
    seconds = estimates.lattice_seconds(
        cells, cells * (rows + columns) / 2, costs.concave, 8 if costs.tolerance else 4, simd
    )
    forced = engine == "pruned"
    return Plan(method, bool(rows and columns) and (forced or seconds >= _WORTH_PRUNING), forced)
