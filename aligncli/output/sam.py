"""SAM 1.6, with one primary line for each query."""

import re
from collections.abc import Sequence

from aligncli.errors import AlignError, printable, quoted, warn
from aligncli.output.page import Page
from aligncli.output.tags import definite_matches, tags
from aligncli.result.aligned import Aligned, NoHit
from aligncli.result.report import Report
from aligncli.sequences.record import Record
from aligncli.version import __version__

_UNMAPPED, _REVERSE, _SECONDARY = 4, 16, 256
_LONGEST_QUERY_NAME = 254
_NOT_IN_QUERY_NAME = re.compile(r"[^!-?A-~]|^\*$")
_NOT_IN_REFERENCE_NAME = re.compile(r"[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]|^[*=]")
_BASES = bytes.maketrans(b"Uu*?", b"TtNN")


def write(report: Report, page: Page) -> None:
    if report.scheme and report.scheme.alphabet != "dna":
        raise AlignError(
            "SAM holds nucleotides, and these are proteins. Choose --format paf or tsv, or --alphabet dna."
        )
    references, groups = report.by_query()
    names = _reference_names(references)
    page.write("@HD\tVN:1.6\tSO:unsorted\n")
    page.write("".join(f"@SQ\tSN:{names[each.id]}\tLN:{len(each.letters)}\n" for each in references if each.letters))
    page.write(f"@PG\tID:align\tPN:align\tVN:{__version__}\tCL:{printable(page.command)}\n")

    for group in groups:
        mapped = [] if isinstance(group, NoHit) else [each for each in group if _is_mapped(each)]
        if not mapped:
            page.write(_unmapped(group.b if isinstance(group, NoHit) else group[0].b_as_given))
            continue
        primary = mapped[0] if len(mapped) == 1 else max(mapped, key=lambda each: each.scheme.sign * each.score)
        for each in mapped:
            page.write(_mapped(each, names[each.a.id], 0 if each is primary else _SECONDARY))


def _is_mapped(alignment: Aligned) -> bool:
    _, a_start, a_end, b_start, b_end, _ = alignment.path
    return a_start < a_end and b_start < b_end


def _mapped(alignment: Aligned, reference: str, flag: int) -> str:
    read, a_start, cigar = alignment.b, alignment.path.a_start, alignment.path.clipped_cigar(alignment.b_length)
    flag |= _REVERSE * (alignment.strand == "-")
    optional = tags(alignment, definite_matches(alignment))
    return f"{_query_name(read.id)}\t{flag}\t{reference}\t{a_start + 1}\t255\t{cigar}\t{_tail(read)}\t{optional}\n"


def _unmapped(read: Record) -> str:
    return f"{_query_name(read.id)}\t{_UNMAPPED}\t*\t0\t0\t*\t{_tail(read)}\n"


def _tail(read: Record) -> str:
    return f"*\t0\t0\t{read.letters.encode().translate(_BASES).decode() or '*'}\t{read.quality or '*'}"


def _query_name(name: str) -> str:
    if _NOT_IN_QUERY_NAME.search(name):
        name = _NOT_IN_QUERY_NAME.sub(_escaped, name)
    if len(name) > _LONGEST_QUERY_NAME:
        raise AlignError(f"the id {quoted(name)} is past SAM's limit of {_LONGEST_QUERY_NAME} characters.")
    return name


def _reference_names(references: Sequence[Record]) -> dict[str, str]:
    names: dict[str, str] = {}
    taken = set()
    for number, record in enumerate(references, 1):
        name = names[record.id] = _NOT_IN_REFERENCE_NAME.sub(_escaped, record.id)
        if name in taken:
            raise AlignError(
                f"SAM needs a distinct id for each reference, but record {number} of A repeats {quoted(name)}."
            )
        taken.add(name)
    return names


def _escaped(found: re.Match[str]) -> str:
    warn("characters that SAM does not allow in a name are written as %XX.")
    return "".join(f"%{byte:02X}" for byte in found[0].encode(errors="replace"))
