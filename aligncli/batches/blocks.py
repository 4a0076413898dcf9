"""Cuts a stream of pairs into blocks of work. The cuts never change a result."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from aligncli import _core
from aligncli.batches.results import BlockResults
from aligncli.engines.workspace import Workspace
from aligncli.errors import OptionError, quoted
from aligncli.io.pairing import QueryPairs, ZippedBatches
from aligncli.scheme.scheme import MASKED_RUN, Scheme
from aligncli.sequences.alphabet import CODES, COMPLEMENT_CODES, LETTERS
from aligncli.sequences.record import Record

# Cells in a block, for some tens of milliseconds of work.
LANE_CELLS, STRIP_CELLS, BOUNDED_CELLS, GENERAL_CELLS = 2e9, 5e8, 4e7, 4e6
_MOST_ROWS, _MOST_PARTNERS, _MOST_PAIRS, _MOST_LETTERS = 1024, 4096, 32_768, 1 << 22
_MOST_IN_TURN, _KEPT_BYTES = 4096, 1 << 22
_FULL_LANES = 256  # partners with which one row is work enough


class Shard(NamedTuple):
    """One of several parts of a run. Pairs are dealt out in turn, so the parts are even whatever the input is."""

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

    def select(self, rows: Iterable[QueryPairs], *, whole_rows: bool = False) -> Iterator[QueryPairs]:
        """Yield this shard's pairs or, with `whole_rows`, its queries with all their pairs."""
        for number, query, partners in rows:
            turn = (self.part - number) % self.parts
            if own := (range(0) if turn else partners) if whole_rows else partners[turn :: self.parts]:
                yield QueryPairs(number, query, own)


def encode(records: _core.Records, scheme: Scheme) -> _core.Sequences:
    codes = _core.Sequences(records, CODES[scheme.alphabet])
    if codes.codes & scheme.unwarned_codes:
        for record in records:
            scheme.encode(record.letters)  # which warns
    return codes


class References:
    """The records of A for a block. They are encoded when that is first needed, which may be on a worker's thread."""

    def __init__(self, records: _core.Records, scheme: Scheme) -> None:
        self.records, self._scheme = records, scheme
        self._codes: _core.Sequences | None = None

    @classmethod
    def shared(cls, records: Iterable[Record], scheme: Scheme) -> "References":
        """Return references that many blocks will share. They are encoded now, so that no two threads do it."""
        references = cls(_core.Records(records), scheme)
        if not (scheme.is_text or scheme.translation):
            references.codes()
        return references

    @cached_property
    def listed(self) -> list[Record]:
        return list(self.records)

    def codes(self) -> _core.Sequences:
        if not self._codes:
            scheme, codes = self._scheme, encode(self.records, self._scheme)
            masked = scheme.masks_runs and codes.has_run(LETTERS.index("N"), MASKED_RUN)
            self._codes = encode(_core.Records(map(scheme.as_reference, self.records)), scheme) if masked else codes
        return self._codes


class Block:
    """Some queries, each with the references that it meets."""

    def __init__(
        self, references: References, queries: _core.Records, spans: _core.Rows, *, numbered: bool = True
    ) -> None:
        """`spans` has each query's number and its range of references. With `numbered`, results carry that number."""
        self.references, self.queries, self.spans, self.numbered = references, queries, spans, numbered
        longest_a, longest_b, self.pairs, self.cells = spans.measure(references.records, queries)
        self.longest = longest_a, longest_b

    @classmethod
    def of(cls, references: References, rows: Sequence[QueryPairs], *, numbered: bool = True) -> "Block":
        spans = _core.Rows([(number, partners.start, partners.stop, partners.step) for number, _, partners in rows])
        return cls(references, _core.Records([row.query for row in rows]), spans, numbered=numbered)

    def rows(self, places: Sequence[int] | None = None) -> Iterator[QueryPairs]:
        """Yield all rows, or those at these places."""
        for place in range(len(self.queries)) if places is None else places:
            number, *partners = self.spans[place]
            yield QueryPairs(number, self.queries[place], range(*partners))

    def lengths(self, scheme: Scheme) -> tuple[int, int]:
        """Return the most letters of A and of B that are aligned in any pair."""
        return aligned_lengths(scheme, *self.longest)

    def strands(self, scheme: Scheme) -> list[_core.Sequences]:
        plus = encode(self.queries, scheme)
        return [plus if sign == "+" else plus.other_strand(COMPLEMENT_CODES) for sign in scheme.strands]


Stage = Callable[[Workspace, Block], BlockResults]


def aligned_lengths(scheme: Scheme, a_length: int, b_length: int) -> tuple[int, int]:
    """Return how many letters are aligned of two records with these lengths, given the scheme's regions."""
    (a_start, a_end), (b_start, b_end) = scheme.a_region or (0, a_length), scheme.b_region or (0, b_length)
    return a_end - a_start, b_end - b_start


def cut_in_turn(pairs: Iterable[ZippedBatches], shard: Shard, scheme: Scheme, budget: float) -> Iterator[Block]:
    """Cut zipped pairs into blocks, wherever the reader's batches end. The pairs before a fault still make a block."""
    # Once glibc has freed so large an allocation, it stops returning each block's memory and faulting it in again.
    bytes(_KEPT_BYTES)
    parts: list[ZippedBatches] = []
    seen, number, cells = 0, shard.part, 0.0

    def block() -> Block:
        nonlocal number
        a, b = (_core.Records.join(side) for side in zip(*parts, strict=True))
        spans = _core.Rows.in_turn(number, shard.parts, len(b))
        number += shard.parts * len(b)
        parts.clear()
        return Block(References(a, scheme), b, spans)

    try:
        for a, b in pairs:
            own = slice((shard.part - seen) % shard.parts, None, shard.parts)
            seen += len(b)
            a, b = (a[own], b[own]) if shard.parts > 1 else (a, b)
            ends, cells = _core.cut_in_turn(a, b, cells, budget, _MOST_IN_TURN, _MOST_LETTERS)
            for start, end in pairwise([0, *ends, None]):
                if part := b[start:end]:
                    parts.append((a[start:end], part))
                if end is not None:
                    yield block()
    except Exception:
        if parts:
            yield block()
        raise
    if parts:
        yield block()


def cut(
    rows: Iterable[QueryPairs], references: References, budget: float, *, whole_rows: bool = False
) -> Iterator[Block]:
    """Cut rows into blocks of about `budget` cells. With `whole_rows`, a query's pairs stay in one block.

    If the input fails, the rows before the fault still make a block.
    """
    reference_length = references.records.letters / max(len(references.records), 1)
    block: list[QueryPairs] = []
    cells, pairs, letters = 0.0, 0, 0
    try:
        for row in rows:
            pair_cells = (len(row.query.letters) + 1) * (reference_length + 1)
            for piece in (row,) if whole_rows or len(row.partners) < 2 else _pieces(row, int(budget / pair_cells)):
                count = len(piece.partners)
                work = count * pair_cells
                full = len(block) == _MOST_ROWS or pairs >= _MOST_PAIRS or letters >= _MOST_LETTERS
                if block and (full or cells + work > (budget / 10 if count >= _FULL_LANES else budget)):
                    yield Block.of(references, block)
                    block, cells, pairs, letters = [], 0.0, 0, 0
                block.append(piece)
                cells, pairs, letters = cells + work, pairs + count, letters + len(row.query.letters)
    except Exception:
        if block:
            yield Block.of(references, block)
        raise
    if block:
        yield Block.of(references, block)


def _pieces(row: QueryPairs, size: int) -> Iterator[QueryPairs]:
    size = min(max(size, 1), _MOST_PARTNERS)
    return (QueryPairs(row.number, row.query, row.partners[k : k + size]) for k in range(0, len(row.partners), size))
