"""SAM 1.6, with one primary line for each query."""

import re
from collections.abc import Iterable, Iterator
from operator import length_hint
from typing import NamedTuple

from aligncli import _core
from aligncli.errors import AlignError, printable, quoted
from aligncli.io.store import batches_of
from aligncli.output.formats.names import NOT_IN_REFERENCE_NAME, escaped, reference_names
from aligncli.output.formats.tags import edits, tags
from aligncli.output.page import Page
from aligncli.result.aligned import PRIMARY, SECONDARY, SUPPLEMENTARY, SURE, Aligned, NoHit
from aligncli.result.report import Report, ResultBatch, in_groups
from aligncli.result.template import ASCII, Parts, Placeholder, Template, field, separated
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.lazy import is_lazy
from aligncli.sequences.record import Record
from aligncli.version import __version__

_UNMAPPED, _REVERSE = 4, 16
_FLAGS = {PRIMARY: 0, SECONDARY: 256, SUPPLEMENTARY: 2048}
_LONGEST_QUERY_NAME = 254
_MOST_LINKED = 1000  # parts of a query that list each other, which takes the square of their number
_IDS_AT_ONCE = 1 << 22
_NOT_IN_QUERY_NAME = re.compile(r"[^!-?A-~]|^\*$")
_BASES = ASCII.translate(str.maketrans("UuXxIi*?", "TtNnNnNN"))


class _Line(NamedTuple):
    aligned: Aligned
    flag: int
    reference: str  # its name, as the header has it
    further_tags: str = ""

    @property
    def is_hard_clipped(self) -> bool:
        """Whether it has only its own letters. Else each block of a genome would repeat its whole contig."""
        return bool(self.aligned.notes.block and self.flag & _FLAGS[SUPPLEMENTARY])

    def cigar(self) -> str:
        return self.aligned.path.clipped_cigar(self.aligned.b_length, "H" if self.is_hard_clipped else "S")

    def shown(self) -> Aligned:
        return self.aligned.without_clips() if self.is_hard_clipped else self.aligned


def write(report: Report, page: Page) -> None:
    if report.scheme and report.scheme.alphabet != "dna":
        raise AlignError(
            "SAM holds nucleotides, and these are proteins. Choose --format paf or tsv, or --alphabet dna."
        )
    report = report.in_query_order()
    references = report.references or ()
    lazy = isinstance(references, list) and any(is_lazy(each.letters) for each in references)
    names = {} if not lazy and _plain_and_distinct(references) else reference_names(references, "SAM")
    page.write("@HD\tVN:1.6\tSO:unsorted\n")
    header = _header_template(names, report.scheme)
    for text in map(header.fill, references) if lazy else map(header.print_records, batches_of(references)):
        page.write(text)
    page.write(f"@PG\tID:align\tPN:align\tVN:{__version__}\tCL:{printable(page.command)}\n")

    mapped, unmapped = _templates()

    def in_python(batch: ResultBatch) -> Iterator[str]:
        for group in in_groups(batch):
            yield unmapped.fill(group) if isinstance(group, NoHit) else "".join(map(mapped.fill, _lines(group, names)))

    for text in report.lines(mapped, in_python):
        page.write(text)


def _header_template(names: dict[str, str], scheme: Scheme | None) -> Template:
    circular, circles = (scheme.circular, scheme.circles) if scheme else (False, frozenset())
    name = Placeholder("b_id", lambda each: names.get(each.id, each.id)).avoiding(NOT_IN_REFERENCE_NAME)
    topology = Placeholder(
        "circle" if circles else "word",  # the core cannot tell which records are circles
        lambda each: "\tTP:circular" * (circular or each.id in circles),
        ("\tTP:circular" * circular,),
    )
    return Template(
        ["@SQ\tSN:", name, "\tLN:", Placeholder("b_length", lambda each: len(each.letters)), topology, "\n"]
    )


def _templates() -> tuple[Template, Template]:
    """Return the line of a mapped read, which takes a `_Line`, and that of an unmapped one, which takes a `NoHit`."""

    def of_result(parts: Parts) -> Parts:
        return [part if isinstance(part, str) else part.through(_Line.shown) for part in parts]

    name = Placeholder("b_id", _query_name, longest=_LONGEST_QUERY_NAME).avoiding(_NOT_IN_QUERY_NAME)
    letters = Placeholder("b_letters", lambda each: each.b.letters.translate(_BASES) or "*", ("*", _BASES))
    read: Parts = ["*\t0\t0\t", letters, "\t", Placeholder("b_quality", lambda each: each.b.quality or "*", ("*",))]
    flag = Placeholder("strand", lambda line: line.flag, ("0", str(_REVERSE)))
    reference = Placeholder("a_id", lambda line: line.reference).avoiding(NOT_IN_REFERENCE_NAME)
    quality = Placeholder("word", lambda each: each.placement.quality, (str(SURE),))
    before, after = (
        of_result(separated(parts, end="")) for parts in ([field("a_start"), quality], [read, tags("dna")])
    )
    rest = separated([before, Placeholder("clipped_cigar", _Line.cigar), after], end="")
    further = Placeholder("word", lambda line: line.further_tags)
    return (
        Template(separated([of_result([name]), flag, reference, [*rest, further]])),
        Template(separated([name, f"{_UNMAPPED}\t*\t0\t0\t*", read])),
    )


def _plain_and_distinct(references: Iterable[Record]) -> bool:
    """Return True if the ids surely need no change and no complaint. It takes bounded memory to tell."""
    slot = Placeholder("a_id").avoiding(NOT_IN_REFERENCE_NAME).native()
    parts = 1 + length_hint(references) // _IDS_AT_ONCE
    for part in range(parts):
        ids = _core.Ids(part, parts)
        for records in batches_of(references):
            if not part and not slot.accepts_ids(records):
                return False
            ids.add(records)
        if not ids.distinct():
            return False
    return True


def _lines(results: list[Aligned], names: dict[str, str]) -> Iterator[_Line]:
    """Yield the lines of one query. The part of an alignment beyond a circle's origin is supplementary."""
    lines = [
        _Line(part, flag | _FLAGS[SUPPLEMENTARY] * k, names.get(part.a.id, part.a.id))
        for each in results
        for flag in [_FLAGS[each.placement.role] | _REVERSE * (each.strand == "-")]
        for k, part in enumerate(each.unrolled())
    ]
    chimeric = sorted((line for line in lines if not line.flag & _FLAGS[SECONDARY]), key=lambda line: line.flag)
    entries = [(line, _entry(line)) for line in chimeric] if 1 < len(chimeric) <= _MOST_LINKED else []
    for line in lines:
        further = f"\tXS:A:{strand}" if (strand := line.aligned.splice_strand) else ""
        if entries and not line.flag & _FLAGS[SECONDARY]:
            further += "\tSA:Z:" + "".join(entry for other, entry in entries if other is not line)
        yield line._replace(further_tags=further)


def _entry(line: _Line) -> str:
    """Return a line's entry in the SA tag, which leads from each part of a query to the others."""
    part = line.aligned
    place, path = f"{line.reference},{part.path.a_start + 1},{part.strand}", part.path
    cigar = (path.outline() if part.notes.block else path).clipped_cigar(part.b_length)
    return f"{place},{cigar},{part.placement.quality},{edits(part)};"


def _query_name(result: Aligned | NoHit) -> str:
    name = escaped(result.b.id, _NOT_IN_QUERY_NAME, "SAM")
    if len(name) > _LONGEST_QUERY_NAME:
        raise AlignError(f"the id {quoted(name)} is past SAM's limit of {_LONGEST_QUERY_NAME} characters.")
    return name
