"""Optimal alignments as paths through a graph of table cells."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Protocol

from aligncli.errors import InternalError
from aligncli.result import pricing
from aligncli.result.path import DELETION, DIFFERENT, INSERTION, SAME, Path
from aligncli.scheme.compiled.integers import IntegerCosts
from aligncli.sequences.text import Codes

# The last column of the alignment so far. DELETE is A's letter over a gap.
PAIR, DELETE, INSERT, START = range(4)

TableNode = tuple[int, int, int]  # letters of A used, letters of B used, state


class Graph(Protocol):
    """The optimal steps of a filled table. Both lists are in the order of the tie rule."""

    @property
    def score(self) -> int: ...
    def ends(self) -> list[TableNode]: ...
    def sources(self, node: TableNode, /) -> list[TableNode]: ...


def walk(graph: Graph, costs: IntegerCosts, a: Codes, b: Codes) -> Iterator[Path]:
    """Yield every optimal alignment once. The one that the tie rule prefers comes first."""
    nodes: list[TableNode] = []
    choices = [iter(graph.ends())]
    proven = 0  # this many of `nodes` are known to lead to a start
    dead: set[TableNode] = set()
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


def count_paths(graph: Graph) -> dict[TableNode, int]:
    """Count the ways from a start to each node that lies on an optimal path."""
    sources: dict[TableNode, list[TableNode]] = {}
    waiting = list(graph.ends())
    while waiting:
        if (node := waiting.pop()) not in sources:
            sources[node] = [] if node[2] == START else graph.sources(node)
            waiting += sources[node]
    ways: dict[TableNode, int] = {}
    for node in sorted(sources):
        ways[node] = 1 if node[2] == START else sum(ways[source] for source in sources[node])
    return ways


def _path(score: int, nodes: Sequence[TableNode], costs: IntegerCosts, a: Codes, b: Codes) -> Path:
    kinds = {DELETE: DELETION, INSERT: INSERTION}
    columns = (
        (SAME if a[i0] == b[j0] else DIFFERENT) if state == PAIR else kinds[state] * (i - i0 + j - j0)
        for (i0, j0, _), (i, j, state) in pairwise(nodes)
    )
    path = Path.of_columns(score, nodes[0][:2], columns)
    if abs(pricing.total(path, costs, a, b) - score) > 2 * len(nodes) * costs.tolerance:
        raise InternalError("a path does not price to its score")
    return pricing.with_introns(path, costs)
