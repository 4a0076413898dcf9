"""What a block of reads gains from the engine that fits them by their pieces."""

import heapq
from collections.abc import Sequence
from fractions import Fraction

from aligncli.engines.engine import Engine
from aligncli.engines.plan import BEYOND_LANES
from aligncli.io.pairing import Row
from aligncli.pipeline.blocks import Block

_SAMPLE = 8  # pairs

Floors = Sequence[Fraction | None]  # for each row of a block, a merit below which its pairs do not matter


def floors(engine: Engine, block: Block, least: Fraction | None, top: int) -> Floors:
    """If only each read's `top` best count, its place in one reference dismisses the others."""

    def floor(row: Row) -> Fraction | None:
        best: list[Fraction] = []
        for i in row.partners if 0 < top < len(row.partners) else ():
            merit = engine.probe(block.references.records[i], row.query, least).merit
            if merit is not None:
                (heapq.heappush if len(best) < top else heapq.heappushpop)(best, merit)
        return best[0] if 0 < top == len(best) and (least is None or best[0] > least) else least

    return list(map(floor, block.rows()))


def pays(engine: Engine, block: Block, merits: Floors) -> bool:
    """Whether so many pairs are settled by their pieces that the rest may go without lanes."""
    pairs = [(i, row.query, merit) for row, merit in zip(block.rows(), merits, strict=True) for i in row.partners]
    references = {i: block.references.records[i] for i in {i for i, _, _ in pairs}}
    if all(len(reference.letters) > BEYOND_LANES for reference in references.values()):
        return True
    misses, sample = 0, pairs[:: -(-len(pairs) // _SAMPLE)]
    for i, query, merit in sample:
        misses += not engine.probe(references[i], query, merit).settled
        if 4 * misses >= len(sample):
            return False
    return True
