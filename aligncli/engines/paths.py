"""Optimal alignments as paths through a graph of table cells."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple, Protocol

from aligncli.errors import InternalError
from aligncli.scheme.integers import IntegerCosts

# The last column of the alignment so far. DELETE is A's letter over a gap.
PAIR, DELETE, INSERT, START = range(4)

Node = tuple[int, int, int]  # letters of A used, letters of B used, state


class Path(NamedTuple):
    """An alignment of a[a_start:a_end] and b[b_start:b_end], with its score in the engine's units."""

    score: int
    a_start: int = 0
    a_end: int = 0
    b_start: int = 0
    b_end: int = 0
    cigar: str = ""


class Graph(Protocol):
    """The optimal steps of a filled table. Both lists are in the order of the tie rule."""

    @property
    def score(self) -> int: ...
    def ends(self) -> list[Node]: ...
    def sources(self, node: Node, /) -> list[Node]: ...


def walk(graph: Graph, costs: IntegerCosts, a: bytes, b: bytes) -> Iterator[Path]:
    """Every optimal alignment once, lazily, the one that the tie rule prefers first."""
    nodes: list[Node] = []
    choices = [iter(graph.ends())]
    proven = 0  # this many of `nodes` are known to lead to a start
    dead: set[Node] = set()
    found = False
    while choices:
        node = next(choices[-1], None)
        if node is None:
            choices.pop()
            if len(nodes) > proven:
                dead.add(nodes[-1])
            del nodes[-1:]
            proven = min(proven, len(nodes))
        elif node[2] == START:
            proven, found = len(nodes), True
            yield _path(graph.score, [node, *reversed(nodes)], costs, a, b)
        elif node not in dead:
            nodes.append(node)
            choices.append(iter(graph.sources(node)))
    if not found:
        raise InternalError("no path leads to the optimal score")


def count_paths(graph: Graph) -> dict[Node, int]:
    """For each node behind an optimal end, the number of ways to it from a start."""
    sources: dict[Node, list[Node]] = {}
    waiting = list(graph.ends())
    while waiting:
        if (node := waiting.pop()) not in sources:
            sources[node] = [] if node[2] == START else graph.sources(node)
            waiting += sources[node]
    ways: dict[Node, int] = {}
    for node in sorted(sources):
        ways[node] = 1 if node[2] == START else sum(ways[source] for source in sources[node])
    return ways


def cigar_of(columns: str) -> str:
    """From one operation for each column."""
    return "".join(f"{sum(1 for _ in run)}{operation}" for operation, run in groupby(columns))


def _path(score: int, nodes: Sequence[Node], costs: IntegerCosts, a: bytes, b: bytes) -> Path:
    price = sum(
        costs.matrix[a[i0]][b[j0]] if state == PAIR else -costs.gaps[i - i0 + j - j0]
        for (i0, j0, _), (i, j, state) in pairwise(nodes)
    )
    if abs(price - score) > 2 * len(nodes) * costs.tolerance:
        raise InternalError("a path does not price to its score")
    columns = [
        "D" * (i - i0) if state == DELETE else "I" * (j - j0) if state == INSERT else "=" if a[i0] == b[j0] else "X"
        for (i0, j0, _), (i, j, state) in pairwise(nodes)
    ]
    return Path(score, nodes[0][0], nodes[-1][0], nodes[0][1], nodes[-1][1], cigar_of("".join(columns)))
