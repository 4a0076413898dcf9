"""Pairs that a program lists one by one, as blocks. Those that share a sequence are found out, and share lanes."""

from collections.abc import Iterator
from typing import Any

from aligncli import _core, limits
from aligncli.engines.engine import Engine
from aligncli.io.objects import BLANKS, PairReader
from aligncli.pipeline.aligning import BlockAligner
from aligncli.pipeline.blocks import Block, References
from aligncli.pipeline.found import Outcome
from aligncli.pipeline.workers import in_order
from aligncli.sequences.record import Record

_MOST_PAIRS, _MOST_ROWS = 32_768, 2048


def align_listed(
    engine: Engine, first: tuple[Record, Record], rest: Iterator[Any], reader: PairReader, *, trace: bool
) -> Iterator[Outcome]:
    """`rest` are as the program gave them. The reader gets those that are not two clean strings, and counts all."""
    aligner = BlockAligner(trace, numbered=False)
    blocks = _cut(first, rest, reader, engine, aligner.budget(engine))
    return (outcome for _, outcome in in_order(aligner, blocks, engine))


def _cut(
    first: tuple[Record, Record], rest: Iterator[Any], reader: PairReader, engine: Engine, budget: float
) -> Iterator[Block]:
    """If the input fails, the pairs before the fault still make a block."""

    def empty() -> _core.Listing:
        return _core.Listing(*BLANKS, budget, _MOST_PAIRS, _MOST_ROWS, limits.SEQUENCE_LETTERS)

    def block() -> Block:
        references, queries, rows = listing.block()
        return Block(References(references, engine.scheme), queries, rows)

    listing, before = empty(), reader.count - 1
    listing.add(*first)
    try:
        while True:
            odd = listing.take(rest, reader.alphabet_check.alphabet)
            reader.count = before + listing.pairs
            if odd:
                listing.add(*reader.records(*reader.sequences(odd[0])))
            elif listing.full:
                full, listing, before = block(), empty(), reader.count
                yield full
            else:
                break
    except Exception:
        if listing.pairs:
            yield block()
        raise
    if listing.pairs:
        yield block()
