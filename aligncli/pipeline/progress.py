"""How far a search has come, and what it took."""

from collections.abc import Callable, Iterable, Iterator

from aligncli.batches.blocks import Block
from aligncli.batches.results import BlockResults
from aligncli.errors import counted, warn
from aligncli.io.pairing import Pairing, QueryPairs, ZippedBatches
from aligncli.runtime.resources import Resources

VAST = 10**9  # pairs

Watcher = Callable[[float | None, str], None]  # gets the share of the work that is done, if that is known, and a note


def warn_if_vast(pairs: float | None) -> bool:
    """Warn of a run that may take days, and return whether it was one."""
    if not pairs or pairs < VAST:
        return False
    warn(
        f"this run has about {float(f'{pairs:.2g}'):,.0f} pairs, and may take hours or days. "
        "--pairs zip aligns only the n-th record with the n-th, and --shard divides a search among machines."
    )
    return True


class Progress:
    def __init__(self, pairing: Pairing, shards: int, strands: int, watcher: Watcher) -> None:
        self._pairing, self._shards, self._strands, self._watcher = pairing, shards, strands, watcher
        self._pairs = self._under_way = 0
        self._cells = 0.0
        self._engines: dict[str, None] = {}  # in the order of their first result
        self._warned = False
        self.queries = 0  # that have been read

    def rows(self) -> Iterator[QueryPairs]:
        rows: Iterable[QueryPairs] = self._pairing.rows
        for self.queries, row in enumerate(rows, 1):
            yield row

    def in_turn(self) -> Iterator[ZippedBatches]:
        for a, b in self._pairing.in_turn:
            self.queries += len(b)
            yield a, b

    def begin(self, block: Block) -> None:
        self._under_way = block.pairs

    def finish(self, results: BlockResults, block: Block | None = None) -> None:
        """Note a block's results. The block itself is left out if its pairs were counted in an earlier pass."""
        self._engines.update(dict.fromkeys(results.engines()))
        if block:
            self._pairs, self._under_way = self._pairs + block.pairs, 0
            self._cells += block.cells * self._strands
        self.report(0)

    def report(self, share_of_block: float) -> None:
        total = self._pairing.total_pairs()
        known = total or self.queries * len(self._pairing.references)  # all that is known of a pipe
        self._warned = self._warned or warn_if_vast(known / self._shards)
        done = (self._pairs + share_of_block * self._under_way) * self._shards
        self._watcher(total and done / total, counted(self._pairs, "pair") + " done" if self._pairs else "")

    def summary(self, resources: Resources) -> str:
        return effort_summary(resources, self._engines, counted(self._pairs, "pair"), self._cells)


def effort_summary(resources: Resources, engines: Iterable[str], pairs: str, cells: float) -> str:
    """Say in words what a search took, as -v prints it. `cells` are those of the whole tables of its `pairs`."""
    visited, plans = resources.effort.cells, " or ".join(f"[{plan}]" for plan in resources.effort.plans) or "none"
    share = f"{100 * visited / cells:.3g}%" if visited < cells else "all"
    names, work = ", ".join(engines) or "none kept a result", f"{pairs}; visited {share} of {cells:,.0f} cells"
    return f"engine {names}; instruction set {resources.simd}; {work}; plan {plans}"
