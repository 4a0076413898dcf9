"""Pairs that a program lists one by one, as blocks. Those that share a sequence are found out, and share lanes."""

from collections.abc import Iterable, Iterator

from aligncli.engines.engine import Engine
from aligncli.result.aligned import Aligned
from aligncli.search.aligning import BlockAligner
from aligncli.search.blocks import Block, References
from aligncli.search.workers import in_order
from aligncli.sequences.pairing import Row
from aligncli.sequences.record import Record

_MOST_PAIRS, _MOST_SEQUENCES = 32_768, 4096


def align_listed(engine: Engine, pairs: Iterable[tuple[Record, Record]], *, trace: bool) -> Iterator[Aligned]:
    aligner = BlockAligner(trace, numbered=False)
    for _, outcome in in_order(aligner, _cut(pairs, engine, aligner.budget(engine)), engine):
        for hit in outcome.hits:
            yield hit.aligned


def _cut(pairs: Iterable[tuple[Record, Record]], engine: Engine, budget: float) -> Iterator[Block]:
    """If the input fails, the pairs before the fault still make a block."""
    places: dict[Record, int] = {}
    spans: list[tuple[Record, list[int]]] = []  # a query, and the first and the last of its partners
    cells = count = 0

    def block() -> Block:
        rows = [Row(number, query, range(first, last + 1)) for number, (query, (first, last)) in enumerate(spans)]
        return Block(References(list(places), engine.scheme), rows, count)

    try:
        for a, b in pairs:
            place = places.setdefault(a, len(places))
            if spans and spans[-1][0] is b and spans[-1][1][1] == place - 1:
                spans[-1][1][1] = place
            else:
                spans.append((b, [place, place]))
            cells, count = cells + (len(a.letters) + 1) * (len(b.letters) + 1), count + 1
            if cells >= budget or count == _MOST_PAIRS or len(spans) == _MOST_SEQUENCES:
                full, places, spans, cells, count = block(), {}, [], 0, 0
                yield full
    except Exception:
        if spans:
            yield block()
        raise
    if spans:
        yield block()
