"""Reads the formats with annotation: GenBank, EMBL, IMGT, UniProt, PIR and GCG.

Ids, descriptions and sequences are read, and features are put aside. Biopython's parsers refuse a record for faults in
the rest.
"""

import re
from collections.abc import Iterable, Iterator

from aligncli.errors import AlignError, quoted
from aligncli.io.features import note_table
from aligncli.io.formats.fasta import checked_body
from aligncli.io.textfile import numbered_lines
from aligncli.sequences.recognition import passes_as_sequence
from aligncli.sequences.record import Origin, Record, check_length

_FIRST_LINE = re.compile(r"LOCUS\s|ID {2}")
_FIELD = re.compile(r"XX$|[A-Z]{2} {3}\S")
_DECLARED_LENGTH = re.compile(r"(?<!\d)(\d+) ?(?:bp|aa)\b(?!.*\d ?(?:bp|aa)\b)", re.IGNORECASE)


def read_entries(chunks: Iterable[str], origin: Origin, line: int) -> Iterator[Record]:
    """Yield a record for each entry of a GenBank, EMBL, IMGT or UniProt file."""
    for number, lines in enumerate(_entries(chunks, origin, line), 1):
        place = f"{origin.name}, record {number}"
        start = next((k for k, text in enumerate(lines) if text.startswith(("ORIGIN", "SQ  "))), None)
        if start is None:
            raise AlignError(f"{place}: this entry holds no sequence. Download the full entry.")
        if field := next((text for text in lines[start + 1 :] if _FIELD.match(text)), None):
            raise AlignError(f"{place}: {quoted(field)} stands among its letters.")
        letters = origin.record(number, _name(lines[0]), "\n".join(lines[start + 1 :])).letters
        first = lines[0]
        if re.fullmatch(rf"LOCUS\s+\S+{len(letters)} bp\b.*", first):  # a long name runs into the length
            first = " ".join(first.rpartition(f"{len(letters)} bp")[:2])
        declared = _DECLARED_LENGTH.search(first)
        if declared and not origin.gapped and declared[1].lstrip("0") != str(len(letters)).lstrip("0"):
            raise AlignError(f"{place}: it should have {declared[1]} letters, but has {len(letters)}.")
        record = origin.clean_record(number, _header([first, *lines[1:start]]), letters)
        if re.search(r"\scircular\b", first):
            origin.circular.add(record.id)
        note_table(origin.annotation, record.id, lines[:start], len(letters), origin.name)
        yield record


def read_pir(chunks: Iterable[str], origin: Origin, line: int) -> Iterator[Record]:
    """Yield the records of a PIR file. Each has a header, a title, a sequence that ends in `*`, and perhaps remarks."""
    for number, text in enumerate(re.split(r"\n[ \t\ufeff]*>", "\n" + "".join(chunks))[1:], 1):
        header, title, *lines = f"{text}\n".split("\n")
        place = f"{origin.name}, record {number} ({quoted(header[3:].strip())})"
        if header[2:3] != ";":
            raise AlignError(f"{origin.name}, line {line}: a PIR header starts with a type code, such as '>P1;'.")
        if passes_as_sequence(title):
            raise AlignError(
                f"{origin.name}, line {line + 1}: PIR has a title here, but {quoted(title.strip())} is a sequence. "
                "Put a title or an empty line above it."
            )
        remarks = {k for k, each in enumerate(lines) if each[1:2] == ";" and each[0].isupper()}
        remarks |= {k + 1 for k in remarks if lines[k][0] == "R"}  # the journal, under a reference's authors
        body = "\n".join("" if k in remarks else each for k, each in enumerate(lines))
        letters, star, rest = checked_body(body, origin, line + 2).rpartition("*")
        if not star or rest.strip("\x1a \t\n"):
            raise AlignError(f"{place}: in PIR, the letters end with '*'. The file may be truncated.")
        yield origin.record(number, header[3:], letters)
        line += text.count("\n") + 1


def read_gcg(chunks: Iterable[str], origin: Origin, line: int) -> Iterator[Record]:
    """Yield the one record of a GCG file. `chunks` start at the line that ends in two dots."""
    header, _, letters = "".join(chunks).partition("\n")
    yield origin.record(1, header.partition("Length:")[0], checked_body(letters, origin, line + 1))


def _name(first: str) -> str:
    """Return the entry's name from its LOCUS or ID line."""
    if first.startswith("LOCUS") and (declared := _DECLARED_LENGTH.search(first)):
        return "_".join(first[: declared.start()].split()[1:])
    return [*first.replace(";", " ").split(), ""][1]


def _header(lines: list[str]) -> str:
    """Make a FASTA header for an entry: the accession with its version, or else the name, and the description."""
    fields: dict[str, list[str]] = {}
    key = ""
    for line in lines[1:]:
        words = line.split()
        if not line[0].isspace():
            key = words.pop(0)
        if key in ("ACCESSION", "VERSION", "DEFINITION", "AC", "SV", "DE"):
            fields.setdefault(key, []).extend(words)

    def first_word(*keys: str) -> str:
        word = next((word for key in keys for word in fields.get(key, ())), "").partition(";")[0]
        return "" if word == "." or word.startswith("<unknown") else word

    name, accession, version = _name(lines[0]), first_word("ACCESSION", "AC"), first_word("VERSION", "SV")
    if lines[0].count(";") >= 5:  # today's ID line holds both
        accession = name
        if found := re.search(r"; SV (\d+);", lines[0]):
            version = f"{name}.{found[1]}"
    if accession and (found := re.fullmatch(r"[^.]*(\.\d+)", version)):
        version = accession if "." in accession else accession + found[1]
    description = " ".join(fields.get("DEFINITION", ())).removesuffix(".") or " ".join(fields.get("DE", ()))
    name = version or accession or name
    return f"{name} {description}" if name else ""


def _entries(chunks: Iterable[str], origin: Origin, start: int) -> Iterator[list[str]]:
    lines: list[str] = []
    number, size = 1, 0
    for at, line in numbered_lines(chunks, start):
        if line[0] in "#;":
            origin.skip(at, line)
            continue
        if bool(_FIRST_LINE.match(line)) == bool(lines):
            problem = "does not end with '//'" if lines else "does not start with a LOCUS or ID line"
            raise AlignError(f"{origin.name}, record {number}: it {problem}.")
        if line == "//":
            yield lines
            lines, number, size = [], number + 1, 0
        else:
            if line.startswith("ORIGIN"):
                origin.skip(at, line[6:])
            lines.append(line)
            size += len(line)
            check_length(size // 4, origin.name)
    if lines:
        raise AlignError(f"{origin.name}, record {number}: it does not end with '//'. The file may be truncated.")
