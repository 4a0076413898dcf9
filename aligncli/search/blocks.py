"""Cuts a stream of pairs into blocks of work. The cuts never change a result."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from aligncli import _core
from aligncli.errors import OptionError, quoted
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.pairing import Row
from aligncli.sequences.record import Record

# Cells in a block, for some tens of milliseconds of work.
LANE_CELLS, STRIP_CELLS, BOUNDED_CELLS, GENERAL_CELLS = 2e9, 2e8, 4e7, 4e6
_MOST_ROWS, _MOST_PARTNERS, _MOST_PAIRS, _MOST_LETTERS = 1024, 4096, 32_768, 1 << 22
_FULL_LANES = 256  # partners with which one row is work enough


class Shard(NamedTuple):
    """Pairs are dealt out in turn, so that shards are even whatever the shape of the input."""

    part: int = 0
    parts: int = 1

    @classmethod
    def parse(cls, text: str | None) -> "Shard":
        if text is None:
            return cls()
        found = re.fullmatch(r"([0-9]{1,9})/([0-9]{1,9})", str(text).strip())
        if not found or not 1 <= int(found[1]) <= int(found[2]):
            raise OptionError(f"--shard takes I/N with I from 1 to N, such as 2/8, not {quoted(str(text))}.")
        return cls(int(found[1]) - 1, int(found[2]))

    def select(self, rows: Iterable[Row]) -> Iterator[Row]:
        for number, query, partners in rows:
            if own := partners[(self.part - number) % self.parts :: self.parts]:
                yield Row(number, query, own)


class References:
    def __init__(self, records: Sequence[Record], scheme: Scheme) -> None:
        self.records = records
        self.lengths = [len(record.letters) for record in records]
        self.native = _core.Sequences([] if scheme.is_text else [scheme.encode(record.letters) for record in records])


class Block(NamedTuple):
    references: References
    rows: list[Row]
    pairs: int

    def longest(self) -> tuple[int, int]:
        """The lengths of the longest A and the longest B."""
        spans = {row.partners for row in self.rows if row.partners}
        longest_a = max((max(self._lengths(span)) for span in spans), default=0)
        return longest_a, max(len(row.query.letters) for row in self.rows)

    def cells(self) -> float:
        letters = {span: sum(self._lengths(span)) for span in {row.partners for row in self.rows}}
        return sum(len(row.query.letters) * letters[row.partners] for row in self.rows)

    def _lengths(self, span: range) -> list[int]:
        return self.references.lengths[span.start : span.stop : span.step]


def cut(rows: Iterable[Row], references: References, budget: float) -> Iterator[Block]:
    """If the input fails, the rows before the fault still make a block."""
    reference_length = sum(references.lengths) / len(references.lengths)
    block: list[Row] = []
    cells, pairs, letters = 0.0, 0, 0
    try:
        for row in rows:
            pair_cells = (len(row.query.letters) + 1) * (reference_length + 1)
            for piece in (row,) if len(row.partners) < 2 else _pieces(row, int(budget / pair_cells)):
                count = len(piece.partners)
                work = count * pair_cells
                full = len(block) == _MOST_ROWS or pairs >= _MOST_PAIRS or letters >= _MOST_LETTERS
                if block and (full or cells + work > (budget / 10 if count >= _FULL_LANES else budget)):
                    yield Block(references, block, pairs)
                    block, cells, pairs, letters = [], 0.0, 0, 0
                block.append(piece)
                cells, pairs, letters = cells + work, pairs + count, letters + len(row.query.letters)
    except Exception:
        if block:
            yield Block(references, block, pairs)
        raise
    if block:
        yield Block(references, block, pairs)


def _pieces(row: Row, size: int) -> Iterator[Row]:
    size = min(max(size, 1), _MOST_PARTNERS)
    return (Row(row.number, row.query, row.partners[k : k + size]) for k in range(0, len(row.partners), size))
