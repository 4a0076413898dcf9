"""SAM 1.6, with one primary line for each query."""

import re
from collections.abc import Iterable
from operator import length_hint

from aligncli import _core
from aligncli.errors import AlignError, printable, quoted
from aligncli.io.store import batches_of
from aligncli.output.formats.names import NOT_IN_REFERENCE_NAME, escaped, reference_names
from aligncli.output.formats.tags import columns, definite_matches, tag_slots, tags
from aligncli.output.page import Page
from aligncli.result.aligned import PRIMARY, SECONDARY, SUPPLEMENTARY, SURE, Aligned, NoHit
from aligncli.result.report import Report
from aligncli.result.template import ASCII, Placeholder, Template, separated
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.record import Record
from aligncli.version import __version__

_UNMAPPED, _REVERSE = 4, 16
_FLAGS = {PRIMARY: 0, SECONDARY: 256, SUPPLEMENTARY: 2048}
_LONGEST_QUERY_NAME = 254
_IDS_AT_ONCE = 1 << 22
_NOT_IN_QUERY_NAME = re.compile(r"[^!-?A-~]|^\*$")
_BASES = bytes.maketrans(b"UuXxIi*?", b"TtNnNnNN")


def write(report: Report, page: Page) -> None:
    if report.scheme and report.scheme.alphabet != "dna":
        raise AlignError(
            "SAM holds nucleotides, and these are proteins. Choose --format paf or tsv, or --alphabet dna."
        )
    references, groups = report.by_query(_layout(report.scheme) if report.scheme else None)
    names = {} if _plain_and_distinct(references) else reference_names(references, "SAM")
    page.write("@HD\tVN:1.6\tSO:unsorted\n")
    circular, circles = (report.scheme.circular, report.scheme.circles) if report.scheme else (False, frozenset())
    ends = "\n", "\tTP:circular\n"
    header = Template(["@SQ\tSN:", _reference_slot("b_id"), "\tLN:", Placeholder("b_length"), ends[circular]])
    for records in batches_of(references):
        lines = (
            f"@SQ\tSN:{names.get(id, id)}\tLN:{len(letters)}{ends[circular or id in circles]}"
            for id, letters, *_ in records
            if letters
        )
        page.write((not circles and header.print_records(records)) or "".join(lines))
    page.write(f"@PG\tID:align\tPN:align\tVN:{__version__}\tCL:{printable(page.command)}\n")

    for group in groups:
        if isinstance(group, str):
            page.write(group)
        else:
            page.write(_unmapped(group.b) if isinstance(group, NoHit) else _mapped(group, names))


def _layout(scheme: Scheme) -> Template | None:
    if scheme.introns:
        return None
    name = Placeholder("b_id", longest=_LONGEST_QUERY_NAME).avoiding(_NOT_IN_QUERY_NAME)
    tail = (
        "*\t0\t0",
        Placeholder("b_letters", ("*", ASCII.encode().translate(_BASES).decode())),
        Placeholder("b_quality", ("*",)),
    )
    flag, place = (
        Placeholder("strand", ("0", str(_REVERSE))),
        (_reference_slot("a_id"), Placeholder("a_start"), str(SURE)),
    )
    return Template(separated([name, flag, *place, Placeholder("clipped_cigar"), *tail, tag_slots(scheme)]))


def _reference_slot(field: str) -> Placeholder:
    return Placeholder(field).avoiding(NOT_IN_REFERENCE_NAME)


def _plain_and_distinct(references: Iterable[Record]) -> bool:
    """Whether their ids surely need no change and no complaint. It takes bounded memory to tell."""
    slot = _reference_slot("a_id").native()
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


def _mapped(results: list[Aligned], names: dict[str, str]) -> str:
    """Return the lines of one query. The part of an alignment beyond a circle's origin is supplementary."""
    parts = [
        (part, _FLAGS[each.placement.role] | _FLAGS[SUPPLEMENTARY] * k | _REVERSE * (each.strand == "-"))
        for each in results
        for k, part in enumerate(each.unrolled())
    ]
    places = [(names.get(part.a.id, part.a.id), part.path.a_start + 1) for part, _ in parts]
    chimeric = sorted(
        (k for k, (_, flag) in enumerate(parts) if not flag & _FLAGS[SECONDARY]), key=lambda k: parts[k][1]
    )
    lines = []
    for k, ((part, flag), (reference, position)) in enumerate(zip(parts, places, strict=True)):
        optional = tags(part, definite_matches(part))
        if splice_strand := part.splice_strand:
            optional += f"\tXS:A:{splice_strand}"
        if len(chimeric) > 1 and k in chimeric:
            optional += "\tSA:Z:" + "".join(_other_part(parts[n][0], *places[n]) for n in chimeric if n != k)
        lines.append(
            f"{_query_name(part.b.id)}\t{flag}\t{reference}\t{position}\t{part.placement.quality}\t"
            f"{part.path.clipped_cigar(part.b_length)}\t{_tail(part.b)}\t{optional}\n"
        )
    return "".join(lines)


def _other_part(part: Aligned, reference: str, position: int) -> str:
    """Return an entry of the SA tag, which leads from each part of a query to the others."""
    cigar, edits = part.path.clipped_cigar(part.b_length), columns(part) - definite_matches(part)
    return f"{reference},{position},{part.strand},{cigar},{part.placement.quality},{edits};"


def _unmapped(read: Record) -> str:
    return f"{_query_name(read.id)}\t{_UNMAPPED}\t*\t0\t0\t*\t{_tail(read)}\n"


def _tail(read: Record) -> str:
    return f"*\t0\t0\t{read.letters.encode().translate(_BASES).decode() or '*'}\t{read.quality or '*'}"


def _query_name(name: str) -> str:
    name = escaped(name, _NOT_IN_QUERY_NAME, "SAM")
    if len(name) > _LONGEST_QUERY_NAME:
        raise AlignError(f"the id {quoted(name)} is past SAM's limit of {_LONGEST_QUERY_NAME} characters.")
    return name
