"""Has Biopython read Sanger traces, SnapGene, PHYLIP, NEXUS, MSF, and any format that the user names."""

import io
import re
import struct
import warnings
from collections.abc import Iterator
from typing import Any

from Bio import AlignIO, SeqIO

from aligncli.errors import AlignError, choose, printable, quoted
from aligncli.io.features import note_entry
from aligncli.io.objects import quality_of
from aligncli.io.textfile import TextFile
from aligncli.sequences.alphabet import BASES
from aligncli.sequences.record import Origin, Record

_NAMES = {"abi": "a Sanger trace", "snapgene": "SnapGene", "phylip": "PHYLIP", "nexus": "NEXUS", "msf": "MSF"}
BINARY_FORMATS = "abi abi-trim gck nib seqxml sff sff-trim snapgene twobit uniprot-xml xdna".split()  # noqa: SIM905
_ALIASES = {"ab1": "abi"}
_PEAK_TAGS = [(b"PLOC", 1), (b"PLOC", 2), *((b"DATA", number) for number in range(9, 13))]
_ABI_ENTRY = struct.Struct(">4sI2H4I")  # a tag, its number, its type, and the size, count, bytes and place of its items


def checked_format(name: str) -> str:
    # Biopython has no public list of its formats.
    known = sorted({*vars(SeqIO)["_FormatToIterator"], *vars(AlignIO)["_FormatToIterator"]})
    return choose("--input-format", _ALIASES.get(str(name).lower(), name), known)


def read(file: TextFile, form: str, origin: Origin) -> list[Record]:
    """Read a whole file in one of Biopython's formats."""
    if form == "abi":
        traces = (_with_essential_tags(trace, origin) for trace in _traces(file.read_bytes(), origin))
        entries = [each for trace in traces for each in parse(trace, form, origin)]
    else:
        entries = parse(file.read_bytes() if form in BINARY_FORMATS else file.read(), form, origin)
    return list(_records(entries, origin, origin.stem))


def read_alignment(text: str, form: str, origin: Origin) -> Iterator[Record]:
    if form == "msf":  # Biopython wants a first line that many files lack, and one blank line between parts
        text = "PileUp\n" + re.sub(r"\n\s*\n", "\n\n", text.replace("\n", "\n\n", 1))
        text = re.sub(r" oo(?= +Len:)", "", text)  # as Clustal writes it
    return _records(_phylip(text, origin) if form == "phylip" else parse(text, form, origin), origin)


def parse(data: str | bytes, form: str, origin: Origin, failure: str = "") -> list[Any]:
    """Return Biopython's records for the content of a file. Raises AlignError if it is malformed or has none."""
    if form == "nexus":
        data = _with_ambiguity_codes(str(data))
    try:
        with warnings.catch_warnings(record=True) as complaints:
            warnings.simplefilter("always")
            entries = list(SeqIO.parse(io.StringIO(data) if isinstance(data, str) else io.BytesIO(data), form))
        for complaint in complaints:
            if re.search("Premature end|Expected sequence length", str(complaint.message)):
                raise ValueError(complaint.message)
    except Exception as error:  # its parsers raise many kinds, assertions among them
        reason = printable(" ".join(str(error).split())[:200]) if isinstance(error, ValueError) else ""
        if isinstance(error, UnicodeEncodeError):
            reason = f"{quoted(error.object[error.start])} is not a letter"
        failure = failure or f"cannot be read as {_NAMES.get(form, form)}"
        raise AlignError(f"{origin.name} {failure}: {reason.rstrip('.') or 'it is malformed'}.") from None
    if not entries:
        raise AlignError(f"{origin.name} holds no sequence record, if it is read as {_NAMES.get(form, form)}.")
    return entries


def _phylip(text: str, origin: Origin) -> list[Any]:
    """Parse PHYLIP in the dialect that gives the declared size. The dialects differ in names and the order of lines."""
    rows, columns = map(int, text.split()[:2])
    text = re.sub(r"\A\s*(\d+[ \t]+\d+).*\n\s*\n?", r"\1\n", text.replace("\xa0", " "))
    for form in ("phylip-relaxed", "phylip", "phylip-sequential"):
        try:
            entries = parse(text, form, origin)
        except AlignError:
            continue
        if len(entries) >= rows and all(len(entry) == columns for entry in entries[:rows]):
            return entries
    raise AlignError(
        f"{origin.name} starts as PHYLIP does, but does not hold {rows:,} rows of {columns:,} letters. "
        "It may be truncated, or have other text among them."
    )


def _with_ambiguity_codes(nexus: str) -> str:
    """Replace each set of states in a matrix, such as `{AG}` or `(AG)`, by the one letter that stands for it."""
    protein = re.search(r"(?i)datatype\s*=\s*protein", nexus)

    def code(found: re.Match[str]) -> str:
        if found[1] is None:
            return found[0]
        states: set[str] = set(re.findall("[A-Z?-]", found[1].upper()))
        if len(states) == 1:
            return states.pop()
        if protein:
            return {"DN": "B", "EQ": "Z", "IL": "J"}.get("".join(sorted(states)), "X")
        bases = "".join(sorted({base for state in states for base in BASES.get(state, "ACGT")}))
        return next(letter for letter, own in BASES.items() if own == bases)

    unread = r"\[[^\]]*\]|'[^'\n]*'"  # comments and quoted names
    sets = re.compile(rf"{unread}|[{{(]([A-Za-z?-][A-Za-z?,/ -]*)[}})]")
    matrix = rf"(?i){unread}|(\bmatrix\b(?:{unread}|[^;])*)"
    return re.sub(matrix, lambda found: sets.sub(code, found[0]) if found[1] else found[0], nexus)


def _directory(data: bytes, origin: Origin) -> tuple[list[tuple[Any, ...]], int]:
    """Return the entries of the trace that `data` starts with, and the place where their list ends."""
    if data.startswith(b"ABIF") and len(data) >= 6 + _ABI_ENTRY.size:
        *_, count, _, place, _ = _ABI_ENTRY.unpack_from(data, 6)
        if (end := place + count * _ABI_ENTRY.size) <= len(data):
            return list(_ABI_ENTRY.iter_unpack(data[place:end])), end
    raise _damaged(origin)


def _damaged(origin: Origin) -> AlignError:
    return AlignError(f"{origin.name} is not a whole Sanger trace. It may be truncated.")


def _traces(data: bytes, origin: Origin) -> Iterator[bytes]:
    """Yield each trace of a file, which holds several if it was made by `cat`. Raises for other bytes after one."""
    while True:
        entries, end = _directory(data, origin)
        following = data.find(b"ABIF\0", max(end, 1))
        trace = data if following < 0 else data[:following]
        # The header's own entry describes the directory, with any spare room in it.
        ends = (place + size for *_, size, place, _ in [_ABI_ENTRY.unpack_from(data, 6), *entries] if size > 4)
        end = max([end, *(each for each in ends if each <= len(trace))])
        if trace[end:].strip(b"\0\r\n\x1a "):
            raise AlignError(
                f"{origin.name} has {len(trace) - end:,} bytes after the end of a Sanger trace that are no trace. "
                "If files were joined, give them separately."
            )
        yield trace
        if following < 0:
            return
        data = data[following:]


def _with_essential_tags(data: bytes, origin: Origin) -> bytes:
    """Return a trace with only its bases, qualities, peaks and name, since Biopython fails on faults in other tags."""
    found = {entry[:2]: entry for entry in _directory(data, origin)[0]}
    *start, _, size, _, spare = _ABI_ENTRY.unpack_from(data, 6)
    letters, qualities = (found.get((tag, 2)) or found.get((tag, 1)) for tag in (b"PBAS", b"PCON"))
    if not letters or not letters[4]:
        raise AlignError(f"{origin.name} is a trace without base calls. Call its bases first.")
    # As characters, and as the calls that were not edited.
    kept = [(entry[0], 2, 2, *entry[3:]) for entry in (letters, qualities) if entry and entry[4] == letters[4]]
    kept += [found[b"SMPL", 1]] if (b"SMPL", 1) in found else []
    if any(entry[5] > 4 and entry[6] + entry[5] > len(data) for entry in kept):
        raise _damaged(origin)
    shorts = (found.get(tag) for tag in _PEAK_TAGS)
    kept += [each for each in shorts if each and each[2] == 4 and 4 < 2 * each[4] == each[5] <= len(data) - each[6]]
    kept += [(*order[:2], 2, *order[3:]) for order in [found.get((b"FWO_", 1))] if order and order[4:6] == (4, 4)]
    header = _ABI_ENTRY.pack(*start, len(kept), size, len(data), spare)
    return b"".join([data[:6], header, data[6 + len(header) :], *(_ABI_ENTRY.pack(*entry) for entry in kept)])


def _records(entries: list[Any], origin: Origin, stem: str = "") -> Iterator[Record]:
    for number, entry in enumerate(entries, 1):
        name = entry.id.decode(errors="replace") if isinstance(entry.id, bytes) else str(entry.id or "")
        name = stem if name.startswith("<unknown") or not name.strip() else name
        description = "" if entry.description.startswith("<unknown") else entry.description.removeprefix(name)
        if entry.seq is None or not entry.seq.defined:
            raise AlignError(f"{origin.name}, record {number}: this entry holds no sequence.")
        record = origin.record(number, f"{'_'.join(name.split()) or f'unnamed_{number}'} {description}", str(entry.seq))
        if entry.annotations.get("topology") == "circular":
            origin.circular.add(record.id)
        note_entry(origin.annotation, record.id, entry)
        yield record._replace(quality=quality_of(entry, len(record.letters)))
