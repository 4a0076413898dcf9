"""Gathers the pairs of `align_many` into blocks. Pairs that have a sequence in common are found, and share lanes."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from aligncli import _core, limits
from aligncli.batches.aligning import align_block, budget, on_threads
from aligncli.batches.blocks import Block, References
from aligncli.batches.results import BlockResults
from aligncli.engines.problem import Goal
from aligncli.engines.workspace import Workspace
from aligncli.io.objects import EMPTY_RECORDS, PairReader
from aligncli.sequences.record import Record

_MOST_PAIRS, _MOST_ROWS = 32_768, 2048


def align_listed(
    work: Workspace, first: tuple[Record, Record], rest: Iterator[Any], reader: PairReader, *, trace: bool
) -> Iterator[BlockResults]:
    """Align `first` and the `rest`, which are as the program gave them. `reader` cleans those that need it."""
    blocks = _cut(first, rest, reader, work, budget(work, Goal(trace)))
    return (results for _, results in on_threads(work, partial(align_block, goal=Goal(trace)), blocks))


def _cut(
    first: tuple[Record, Record], rest: Iterator[Any], reader: PairReader, work: Workspace, cells: float
) -> Iterator[Block]:
    """Yield the blocks. If the input fails, the pairs before the fault still make a block."""

    def empty() -> _core.Listing:
        return _core.Listing(*EMPTY_RECORDS, cells, _MOST_PAIRS, _MOST_ROWS, limits.SEQUENCE_LETTERS)

    def block() -> Block:
        references, queries, rows = listing.block()
        return Block(References(references, work.scheme), queries, rows, numbered=False)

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
