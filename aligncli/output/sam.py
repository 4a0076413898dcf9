"""SAM 1.6, with one primary line for each query."""

import re
from collections.abc import Iterable
from operator import length_hint

from aligncli import _core
from aligncli.errors import AlignError, printable, quoted
from aligncli.output.names import NOT_IN_REFERENCE_NAME, escaped, reference_names
from aligncli.output.page import Page
from aligncli.output.tags import definite_matches, tag_slots, tags
from aligncli.result.aligned import Aligned, NoHit
from aligncli.result.layout import ASCII, Layout, Needs, Slot, separated
from aligncli.result.report import Report
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.record import Record
from aligncli.sequences.store import batches_of
from aligncli.version import __version__

_UNMAPPED, _REVERSE, _SECONDARY = 4, 16, 256
_LONGEST_QUERY_NAME = 254
_IDS_AT_ONCE = 1 << 22
_NOT_IN_QUERY_NAME = re.compile(r"[^!-?A-~]|^\*$")
_BASES = bytes.maketrans(b"Uu*?", b"TtNN")


def write(report: Report, page: Page) -> None:
    if report.scheme and report.scheme.alphabet != "dna":
        raise AlignError(
            "SAM holds nucleotides, and these are proteins. Choose --format paf or tsv, or --alphabet dna."
        )
    references, groups = report.by_query(_layout(report.scheme) if report.scheme else None)
    names = {} if _plain_and_distinct(references) else reference_names(references, "SAM")
    page.write("@HD\tVN:1.6\tSO:unsorted\n")
    end = "\tTP:circular\n" if report.scheme and report.scheme.circular else "\n"
    header = Layout([], otherwise=["@SQ\tSN:", _reference_slot("b_id"), "\tLN:", Slot("b_length"), end])
    for records in batches_of(references):
        lines = (f"@SQ\tSN:{names.get(id, id)}\tLN:{len(letters)}{end}" for id, letters, *_ in records if letters)
        page.write(header.print_records(records) or "".join(lines))
    page.write(f"@PG\tID:align\tPN:align\tVN:{__version__}\tCL:{printable(page.command)}\n")

    for group in groups:
        if isinstance(group, str):
            page.write(group)
            continue
        mapped = [] if isinstance(group, NoHit) else [each for each in group if _is_mapped(each)]
        if not mapped:
            page.write(_unmapped(group.b if isinstance(group, NoHit) else group[0].b_as_given))
            continue
        primary = mapped[0] if len(mapped) == 1 else max(mapped, key=lambda each: each.merit)
        for each in mapped:
            page.write(_mapped(each, names.get(each.a.id, each.a.id), 0 if each is primary else _SECONDARY))


def _layout(scheme: Scheme) -> Layout | None:
    if scheme.introns:
        return None
    name = Slot("b_id", longest=_LONGEST_QUERY_NAME).avoiding(_NOT_IN_QUERY_NAME)
    tail = "*\t0\t0", Slot("b_letters", ("*", ASCII.encode().translate(_BASES).decode())), Slot("b_quality", ("*",))
    flag, place = Slot("strand", ("0", str(_REVERSE))), (_reference_slot("a_id"), Slot("a_start"), "255")
    mapped = separated([name, flag, *place, Slot("clipped_cigar"), *tail, tag_slots(scheme)])
    return Layout(mapped, Needs.BOTH_SIDES, separated([name, f"{_UNMAPPED}\t*\t0\t0\t*", *tail]))


def _reference_slot(field: str) -> Slot:
    return Slot(field).avoiding(NOT_IN_REFERENCE_NAME)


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


def _is_mapped(alignment: Aligned) -> bool:
    _, a_start, a_end, b_start, b_end, _ = alignment.path
    return a_start < a_end and b_start < b_end


def _mapped(alignment: Aligned, reference: str, flag: int) -> str:
    read, a_start, cigar = alignment.b, alignment.path.a_start, alignment.path.clipped_cigar(alignment.b_length)
    flag |= _REVERSE * (alignment.strand == "-")
    optional = tags(alignment, definite_matches(alignment))
    if splice_strand := alignment.splice_strand:
        optional += f"\tXS:A:{splice_strand}"
    return f"{_query_name(read.id)}\t{flag}\t{reference}\t{a_start + 1}\t255\t{cigar}\t{_tail(read)}\t{optional}\n"


def _unmapped(read: Record) -> str:
    return f"{_query_name(read.id)}\t{_UNMAPPED}\t*\t0\t0\t*\t{_tail(read)}\n"


def _tail(read: Record) -> str:
    return f"*\t0\t0\t{read.letters.encode().translate(_BASES).decode() or '*'}\t{read.quality or '*'}"


def _query_name(name: str) -> str:
    name = escaped(name, _NOT_IN_QUERY_NAME, "SAM")
    if len(name) > _LONGEST_QUERY_NAME:
        raise AlignError(f"the id {quoted(name)} is past SAM's limit of {_LONGEST_QUERY_NAME} characters.")
    return name
