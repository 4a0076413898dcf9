"""Reads the features of a GFF3 file, for --annotation."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple
from unicodedata import normalize
from urllib.parse import unquote

from aligncli.errors import AlignError, printable, quoted, warn
from aligncli.io.features import exceptions_in
from aligncli.io.textfile import display_name, numbered_lines, open_text
from aligncli.sequences.features import CDS, Feature, Features, Span
from aligncli.sequences.record import Record

_CDS_TYPES = ("cds", "so:0000316")
_FIRST_OF_ENTRY = r"LOCUS\s|ID {3}"


class _Gff3Line(NamedTuple):
    number: int
    kind: str
    span: Span
    phase: int | None
    attributes: dict[str, str]  # still escaped

    def values(self, key: str) -> list[str]:
        return [unquote(each).strip() for each in self.attributes.get(key, "").split(",") if each.strip()]

    def text(self, key: str) -> str:
        return " ".join(unquote(self.attributes.get(key, "")).split())


class Gff3File:
    """The lines of a GFF3 file, by seqid. Raises `AlignError` if one is malformed, or if none is a CDS."""

    def __init__(self, path: str) -> None:
        self.name = display_name(path)
        self._lines: dict[str, list[_Gff3Line]] = defaultdict(list)
        with open_text(path) as file:
            for number, text in numbered_lines([file.read()], 1):
                if text.startswith(("##FASTA", ">")):
                    break
                if not text.lstrip().startswith("#"):
                    seqid, line = self._parse(number, text)
                    self._lines[seqid].append(line)
        if not any(line.kind == CDS for lines in self._lines.values() for line in lines):
            raise AlignError(f"{self.name} has no CDS line, and --annotation reads genes from those.")

    def features(self, references: Iterable[Record]) -> dict[str, Features]:
        """Return the features of these records, by id. Raises `AlignError` if the file is about none of them."""
        lengths = {record.id: len(record.letters) for record in references}
        bare, unused = [*filter(lambda name: name not in self._lines, lengths)], self._lines.keys() - lengths.keys()
        if bare and unused:
            seqids = _listed([seqid for seqid in self._lines if seqid in unused])
            if len(bare) == len(lengths):
                raise AlignError(
                    f"no seqid of {self.name} matches a record of A: it has {seqids}, and A has {_listed(bare)}. "
                    "Make its first column equal to A's ids."
                )
            warn(f"{self.name} has no line for {_listed(bare)} of A, and A has no record for its {seqids}.")
        known = ((name, length) for name, length in lengths.items() if name in self._lines)
        return {name: Features(partial(self._features, name, length)) for name, length in known}

    def _parse(self, number: int, text: str) -> tuple[str, _Gff3Line]:
        place, cells = f"{self.name}, line {number}", [cell.strip().strip('"') for cell in text.strip().split("\t")]
        if len(cells) < 8:  # an editor may have turned the tabs into spaces
            cells = text.split(None, 8)
        if re.match(_FIRST_OF_ENTRY, text):
            raise AlignError(f"{self.name} is a GenBank or EMBL file, not GFF3. Give it as A, without --annotation.")
        if len(cells) < 8:
            raise AlignError(f"{place}: {quoted(text)} is not GFF3, which has nine columns with tabs between them.")
        seqid, _, kind, start, end, _, strand, phase, column, *_ = *cells, ""
        if not (re.fullmatch("[0-9]{1,18}", start) and re.fullmatch("[0-9]{1,18}", end) and 0 < int(start) <= int(end)):
            raise AlignError(f"{place}: {quoted(start)} to {quoted(end)} is no range of positions, counted from 1.")
        if re.match(r'\w+ +"', column):
            raise AlignError(f"{self.name} is GTF, not GFF3. Convert it with gffread --keep-genes.")
        kind = CDS if normalize("NFKC", kind).lower().rstrip(".") in _CDS_TYPES else kind
        if kind == CDS and (strand not in ("+", "-") or phase not in ("0", "1", "2", ".")):
            given = f"{quoted(strand)} and {quoted(phase)}"
            raise AlignError(f"{place}: a CDS needs the strand + or -, and the phase 0, 1 or 2, not {given}.")
        attributes = {key.strip(): value for key, _, value in (each.partition("=") for each in column.split(";"))}
        span = Span(int(start) - 1, int(end), strand == "-")
        return unquote(seqid), _Gff3Line(
            number, kind, span, int(phase) if phase in ("0", "1", "2") else None, attributes
        )

    def _features(self, seqid: str, length: int) -> Iterator[Feature]:
        lines = list({line[1:3] + tuple(line.attributes.items()): line for line in self._lines[seqid]}.values())
        by_id = {line.text("ID"): line for line in reversed(lines) if line.text("ID")}
        circular = any(line.text("Is_circular") == "true" for line in lines)
        for line in lines:
            start, end, _ = line.span
            if end > length * (1 + circular) or end - start > length:
                raise AlignError(
                    f"{self.name}, line {line.number}: this {printable(line.kind)} ends at {end:,}, but "
                    f"{quoted(seqid)} has {length:,} bases. Is it the annotation of another sequence? "
                    "A circle needs a region with Is_circular=true."
                )
            if line.kind != CDS:
                yield Feature(line.kind, _name([line]), _wrapped([line], length))
        for parent, group in _coding_groups(lines):
            group = _in_reading_order(group, length if circular else None)
            lineage = _lineage(group[0], parent, by_id)
            yield self._coding(group, lineage, _name(lineage, parent), length)

    def _coding(self, group: list[_Gff3Line], lineage: list[_Gff3Line], name: str, length: int) -> Feature:
        first, spans = group[0], _wrapped(group, length)
        if any(line.text("pseudo") == "true" or line.kind.startswith("pseudogen") for line in lineage):
            return Feature("pseudogene", name, spans)
        phase = expected = first.phase or 0
        for line in group:
            if line.phase not in (None, expected):
                warn(
                    f"{self.name}, line {line.number}: the phase is {line.phase}, but the CDS lines before it give "
                    f"{expected}. They are joined and read in one frame."
                )
                break
            expected = (expected - line.span.end + line.span.start) % 3
        code = first.text("transl_table")
        return Feature(
            CDS,
            name,
            spans,
            phase,
            int(code) if code.isdecimal() and len(code) < 4 else None,
            open_start=("end_range" if first.span.minus else "start_range") in first.attributes,
            exceptions=exceptions_in(first.values("transl_except")),
        )


def _coding_groups(lines: list[_Gff3Line]) -> Iterator[tuple[str, list[_Gff3Line]]]:
    """Yield the lines of each CDS, after its parent's id.

    Lines that share an ID are one CDS. Some programs give each line an ID of its own, or none, so the other lines of
    a parent are one CDS too, unless they overlap or name different proteins.
    """
    coding = [line for line in lines if line.kind == CDS]
    uses = Counter((parent, line.text("ID")) for line in coding for parent in line.values("Parent") or [""])
    groups: dict[tuple[str, ...], list[_Gff3Line]] = defaultdict(list)
    for line in coding:
        own = line.text("ID")
        for parent in line.values("Parent") or [""]:
            if own and uses[parent, own] > 1:
                groups[parent, own].append(line)
            else:
                groups[parent, "", line.text("protein_id") if parent else str(line.number)].append(line)
    for (parent, shared_id, *_), group in groups.items():
        ranges = sorted(line.span for line in group)
        # A ribosome that slips reads a base or two twice.
        if not shared_id and any(before.end - after.start > 2 for before, after in pairwise(ranges)):
            yield from ((parent, [line]) for line in group)
        else:
            yield parent, group


def _in_reading_order(group: list[_Gff3Line], circle: int | None) -> list[_Gff3Line]:
    """Order the lines of a CDS. On a `circle` of that length, lines that meet at its origin are neighbours."""
    if all(line.text("part").isdecimal() for line in group):
        return sorted(group, key=lambda line: int(line.text("part")[:9]))
    if len({line.span.minus for line in group}) > 1:
        return group
    group = sorted(group, key=lambda line: line.span)
    if len(group) > 1 and (group[0].span.start, group[-1].span.end) == (0, circle):
        first = max(range(1, len(group)), key=lambda k: group[k].span.start - group[k - 1].span.end)
        group = group[first:] + group[:first]
    return group[::-1] if group[0].span.minus else group


def _wrapped(group: list[_Gff3Line], length: int) -> tuple[Span, ...]:
    """Return the spans of these lines. GFF3 counts on past a circle's origin, where a span must end."""
    spans: list[Span] = []
    for start, end, minus in (line.span for line in group):
        ranges = (start, min(end, length)), (max(start - length, 0), end - length)
        own = [Span(first, stop, minus) for first, stop in ranges if first < stop]
        spans += reversed(own) if minus else own
    return tuple(spans)


def _lineage(line: _Gff3Line, parent: str, by_id: dict[str, _Gff3Line]) -> list[_Gff3Line]:
    """Return a line, its parent, that line's parent, and so on."""
    lineage = [line]
    while parent in by_id and by_id[parent] not in lineage:
        lineage.append(by_id[parent])
        parent = next(iter(lineage[-1].values("Parent")), "")
    return lineage


def _name(lineage: list[_Gff3Line], parent: str = "") -> str:
    """Return the gene's name, or else the best other name that a line or its ancestors have."""
    names = [line.text(key) for key in ("gene", "gene_name") for line in lineage]
    names += [line.text("Name") for line in lineage if line.kind.endswith("gene")]
    names += [line.text(key) for key in ("locus_tag", "product", "label", "Name") for line in lineage]
    names += [lineage[-1].text("ID") * (len(lineage) > 1), parent, lineage[0].text("ID")]
    return printable(next(filter(None, names), ""))


def _listed(names: list[str]) -> str:
    return ", ".join(map(quoted, names[:3])) + f" and {len(names) - 3:,} more" * (len(names) > 3)
