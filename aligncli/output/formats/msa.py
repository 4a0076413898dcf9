"""A multiple alignment in aligned FASTA: the one record of A, and under it a row for each record of B."""

import struct
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from tempfile import SpooledTemporaryFile

from aligncli.errors import AlignError, counted, quoted, warn
from aligncli.explain.projection import GAP, Row, Slot, fill_in, parts_of, row_of
from aligncli.output.formats.names import NOT_IN_NEWICK, distinct, escaped
from aligncli.output.page import Page
from aligncli.output.view import View
from aligncli.result.report import Report, Sample
from aligncli.sequences.record import Record

_LINE = 60
_IN_MEMORY = 64 << 20  # bytes of rows, past which they wait in a temporary file


class _Columns:
    """The columns of all rows: a range of A's positions, and between them room for the longest insertion at each."""

    def __init__(self, start: int, end: int, insertions: Iterable[Mapping[Slot, bytes]]) -> None:
        self._widths: dict[Slot, int] = {}
        for own in insertions:
            for slot, letters in own.items():
                self._widths[slot] = max(self._widths.get(slot, 0), len(letters))
        self._starts: dict[Slot, int] = {}
        self._pieces: list[slice] = []  # of A, before and after each slot
        self._gaps: list[bytes] = []
        column = 0
        for slot, width in sorted(self._widths.items()):
            self._pieces.append(slice(start, slot[0]))
            self._gaps.append(b"-" * width)
            self._starts[slot] = column + slot[0] - start
            start, column = slot[0], self._starts[slot] + width
        self._pieces.append(slice(start, end))
        full, rest = divmod(column + end - start, _LINE)
        self._lines = struct.Struct(f"{_LINE}s" * full + f"{rest}s" * bool(rest))

    def text(self, letters: bytes, insertions: Mapping[Slot, bytes]) -> str:
        """Return the lines of a row. An overhang before the row's first pair ends at that pair."""
        pieces = [b""] * (len(self._pieces) + len(self._gaps))
        pieces[::2], pieces[1::2] = map(letters.__getitem__, self._pieces), self._gaps
        row = bytearray().join(pieces)
        for slot, inserted in insertions.items():
            start = self._starts[slot] + slot[1] * (self._widths[slot] - len(inserted))
            row[start : start + len(inserted)] = inserted
        return b"\n".join((*self._lines.unpack(row), b"")).decode()


def write(report: Report, page: Page) -> None:
    references, samples = report._replace(clone=None).by_sample()
    if report.clone:  # each of its reads gets a row, and a warning has named those that failed
        samples = (each for each in samples if each.results)
    if not (a := _only(references)):
        return
    start, end = (report.scheme and report.scheme.a_region) or (0, len(a.letters))
    kept: dict[str, Mapping[Slot, bytes]] = {escaped(a.id, NOT_IN_NEWICK, "a tree"): {}}
    dropped: list[int] = []
    # No row can be written before the last insertion is known.
    with SpooledTemporaryFile(_IN_MEMORY) as waiting:
        waiting.write(a.letters.encode())
        for name, row in _rows(report, samples, a, page.view):
            name = distinct(escaped(name, NOT_IN_NEWICK, "a tree"), kept, "a tree")
            kept[name] = {} if page.view.drop_insertions else row.insertions
            waiting.write(row.letters)
            if (
                page.view.drop_insertions
                and (count := row.size - (end - start - row.letters.count(GAP, start, end))) > 0
            ):
                dropped.append(count)
        columns = _Columns(start, end, kept.values())
        waiting.seek(0)
        for name, insertions in kept.items():
            page.write(f">{name}\n{columns.text(waiting.read(len(a.letters)), insertions)}")
    if dropped:
        warn(f"--drop-insertions left out {counted(sum(dropped), 'letter')} of {counted(len(dropped), 'sample')}.")


def _only(references: Iterable[Record]) -> Record | None:
    first, second = (*islice(references, 2), None, None)[:2]
    if first and second:
        raise AlignError(
            f"--format msa needs one record as A, but has both {quoted(first.id)} and {quoted(second.id)}."
        )
    return first


def _rows(report: Report, samples: Iterable[Sample], a: Record, view: View) -> Iterator[tuple[str, Row]]:
    """Yield the id and the row of each sample, and then warn of those whose letters could not simply stay in place."""
    rotated, rearranged, quality = list[str](), list[str](), view.least_quality()
    for name, _, results in samples:
        if not (parts := parts_of(results)):
            raise AlignError(
                f"{quoted(name)} has no place on {quoted(a.id)}, so it can have no row: it aligns no better than "
                "unrelated sequences would, or fails a filter. Leave it out."
            )
        if report.genomes and len(report.genomes.b.contigs) > 1:
            if not view.drop_insertions:
                raise AlignError(
                    f"the contigs of {quoted(name)} have no order, so their unaligned letters have no place in a row. "
                    "Add --drop-insertions."
                )
            row = Row(bytearray(b"-") * len(a.letters), {}, report.genomes.b.length, strays=parts)
        else:
            row = row_of(parts, quality)
        if view.drop_insertions:
            fill_in(row.letters, row.strays, quality)
        elif row.strays:
            rearranged.append(name)
        if row.rotated and not parts[0].scheme.circular:
            rotated.append(name)
        yield name, row
    if rotated:
        warn(f"a row starts at A's origin where the sample is a circle with another origin: {_some(rotated)}.")
    if rearranged:
        warn(
            f"parts that are inverted or out of order count as insertions in {_some(rearranged)}. "
            "--drop-insertions puts them under their places in A."
        )


def _some(names: list[str]) -> str:
    return quoted(names[0]) + f" and {counted(len(names) - 1, 'other sample')}" * (len(names) > 1)
