"""From pairs to results: the stages of a run, in order."""

import dataclasses
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from typing import NamedTuple

from aligncli.batch import blocks, ranking
from aligncli.batch.aligning import Aligned, BlockAligner, Hit, References, runs_natively
from aligncli.batch.workers import in_order
from aligncli.engines.engine import Engine
from aligncli.errors import warn
from aligncli.results import Result
from aligncli.sequences.pairing import Pairing, Row

_WIDER = {"a": "b", "b": "a"}
VAST = 10**9  # pairs


class Wanted(NamedTuple):
    trace: bool = True
    worst_score: Fraction | None = None
    top: int | None = None
    top_per: str = "b"
    shard: blocks.Shard = blocks.Shard()
    every_query: bool = False  # one that is left with no result gets an empty one, if results come by query


def warn_if_vast(pairs: float | None) -> bool:
    """Whether it warned."""
    if not pairs or pairs < VAST:
        return False
    warn(
        f"this run has about {float(f'{pairs:.2g}'):,.0f} pairs, and may take hours or days. "
        "--pairs zip aligns only the n-th record with the n-th, and --shard divides a search among machines."
    )
    return True


class Search:
    """`report` gets the share of the work that is done, if that is known, and the number of pairs."""

    def __init__(
        self, engine: Engine, pairing: Pairing, wanted: Wanted, report: Callable[[float | None, int], None]
    ) -> None:
        self._pairing, self._wanted, self._report = pairing, wanted, report
        self._engine = engine.with_resources(dataclasses.replace(engine.resources, report=self._progress))
        self._references = References(pairing.references, engine.scheme)
        self._group = ranking.EITHER if pairing.mutual and wanted.top_per != "run" else wanted.top_per
        self._queries = self._under_way = 0
        self._warned = False

        self.by_query = not wanted.top or self._group == "b"
        self.pairs = 0
        self.cells = self.visited = 0.0
        self.engines: dict[str, None] = {}  # in the order of their first result

    def __iter__(self) -> Iterator[Result]:
        wanted, scheme = self._wanted, self._engine.scheme
        least = None if wanted.worst_score is None else scheme.sign * wanted.worst_score
        aligner = BlockAligner(self._references, wanted.trace, least, None, wanted.every_query and self.by_query)
        rows = self._counted(self._pairing.rows)
        rows = wanted.shard.select(rows) if wanted.shard.parts > 1 else rows
        hits = self._top(aligner, rows, wanted.top) if wanted.top else self._align(aligner, rows)
        return (Result(hit.alignment, hit.number) for hit in hits)

    def _top(self, aligner: BlockAligner, rows: Iterable[Row], top: int) -> Iterator[Hit]:
        """Scores decide, and only the winners are traced."""
        scores = self._align(aligner._replace(trace=False, sieve=ranking.sieve(top, self._group)), rows)
        winners = ranking.best(scores, top, self._group)
        if aligner.trace:
            again = (Row(j, query, range(0) if i is None else range(i, i + 1)) for _, j, i, query, _ in winners)
            winners = self._align(aligner._replace(least_merit=None), again, first_pass=False)
        yield from winners
        self._warn_if_nothing_competed()

    def _align(self, aligner: BlockAligner, rows: Iterable[Row], *, first_pass: bool = True) -> Iterator[Hit]:
        lengths, scheme = self._references.lengths, self._engine.scheme

        def work(engine: Engine, block: list[Row]) -> tuple[Aligned, int, float]:
            pairs = sum(len(row.partners) for row in block)
            if engine is self._engine and first_pass:
                self._under_way = pairs
            letters = {
                span: sum(lengths[span.start : span.stop : span.step]) for span in {row.partners for row in block}
            }
            return (
                aligner.align(engine, block),
                pairs,
                sum(len(row.query.letters) * letters[row.partners] for row in block),
            )

        sifts = (
            not aligner.trace or aligner.least_merit is not None or scheme.strand == "both" or scheme.ends.mode == "fit"
        )
        budget = blocks.LANE_CELLS if sifts and first_pass else blocks.STRIP_CELLS
        if not runs_natively(self._engine, 1):
            budget = blocks.GENERAL_CELLS
        for (hits, visited), pairs, cells in in_order(
            work, blocks.cut(rows, sum(lengths) / len(lengths), budget), self._engine
        ):
            self.visited += visited
            self.engines.update(dict.fromkeys(hit.alignment.engine for hit in hits if hit.alignment.engine))
            if first_pass:
                self.pairs, self._under_way = self.pairs + pairs, 0
                self.cells += cells * len(scheme.strands)
            self._progress(0)
            yield from hits

    def _counted(self, rows: Iterable[Row]) -> Iterator[Row]:
        for self._queries, row in enumerate(rows, 1):
            yield row

    def _progress(self, share_of_block: float) -> None:
        total = self._pairing.total_pairs()
        done = (self.pairs + share_of_block * self._under_way) * self._wanted.shard.parts
        self._warned = self._warned or warn_if_vast(total / self._wanted.shard.parts if total else self._pairs_read())
        self._report(total and done / total, self.pairs)

    def _pairs_read(self) -> float:
        """All that is known of a pipe."""
        return self._queries * len(self._pairing.references) / self._wanted.shard.parts

    def _warn_if_nothing_competed(self) -> None:
        references, zipped, group = len(self._pairing.references), self._pairing.zipped, self._group
        sizes = {"a": 1 if zipped else self._queries, "b": 1 if zipped else references, ranking.EITHER: references - 1}
        sizes["run"] = max(self._queries, sizes["b"] - self._pairing.mutual)
        if sizes[group] < 2:
            wider = next((other for other in (_WIDER.get(group, "run"), "run") if sizes[other] > 1), None)
            advice = f" To rank them against each other, add --top-per {wider}." if wider else ""
            warn(f"--top dropped nothing, since no group has more than one result.{advice}")
