"""Makes features from a GenBank or EMBL feature table, and from Biopython's records, which SnapGene files come as."""

import re
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from aligncli.errors import printable, quoted, warn
from aligncli.sequences.features import CDS, Annotation, Feature, Features, Span

NAMING = ("gene", "locus_tag", "product", "label")  # the qualifiers that name a feature, the best first
Qualifiers = Mapping[str, Sequence[Any]]

_TABLE_NUMBER = r"/transl_table *= *\"?(\d{1,3})\b"
_FEATURE = r"(?m)^(?: {1,12}|\t)([\w'*-]+)[ \t]+(?=\S)"  # its key is indented less than its qualifiers
_QUALIFIER = r'(?m)^\s*/(\w+)(?: *= *(?:"((?:[^"]|"")*)"|(.*(?:\n(?!\s*/).*)*)))?'
_EXCEPTION = r"pos:\D*(\d+).*?aa:(\w+)"


def note_table(annotation: Annotation, record_id: str, lines: Iterable[str], length: int, file: str) -> None:
    """Note the features among the lines that stand above an entry's sequence, without parsing them yet."""
    text = "\n".join(lines)
    if "\nFEATURES" in text or "\nFT" in text:
        code = re.search(_TABLE_NUMBER, text) if "/transl_table" in text else None
        read = partial(_from_table, text, length, f"{file}, record {quoted(record_id)}")
        annotation.add(record_id, Features(read), int(code[1]) if code else None)


def note_entry(annotation: Annotation, record_id: str, entry: Any) -> None:
    """Note the features of a Biopython record. Any other object has none."""
    if features := features_of(entry):
        codes = (_number(each.qualifiers, "transl_table") for each in entry.features)
        annotation.add(record_id, features, next(filter(None, codes), None))


def features_of(entry: Any) -> Features | None:
    """Return the features that a Biopython record has now, or None."""
    if not (given := getattr(entry, "features", None)) or not hasattr(entry, "seq"):
        return None
    listed = [(each.type, each.location, each.qualifiers) for each in given]
    return Features(partial(_from_locations, listed, len(entry), f"record {quoted(str(entry.id))}"))


def exceptions_in(texts: Iterable[str]) -> tuple[tuple[int, str], ...]:
    """Read /transl_except, as in `(pos:213..215,aa:Sec)`."""
    if not (found := re.findall(_EXCEPTION, "".join("".join(texts).split()))):
        return ()
    from Bio.Data.IUPACData import protein_letters_3to1_extended as letters

    return tuple((int(at) - 1, "*" if name == "TERM" else letters.get(name.title(), "X")) for at, name in found)


def _from_table(text: str, length: int, place: str) -> Iterator[Feature]:
    if found := re.search(r"(?ms)^FEATURES.*?$(.*?)(?:^\S|\Z)", text):
        table = found[1]
    else:
        table = "\n".join(f"  {line}" for line in re.findall(r"(?m)^FT(.*)", text))
    _, *pieces = re.split(_FEATURE, table)
    listed = []
    for kind, body in zip(pieces[::2], pieces[1::2], strict=True):
        spelled = re.split(r"(?m)^\s*/", body, maxsplit=1)[0]
        qualifiers: dict[str, list[str]] = {}
        for key, in_quotes, bare in re.findall(_QUALIFIER, body[len(spelled) :]):
            qualifiers.setdefault(key, []).append(in_quotes.replace('""', '"') or bare.strip())
        listed.append((kind, _location("".join(spelled.split()), length), qualifiers))
    return _from_locations(listed, length, place)


def _location(spelled: str, length: int) -> Any:
    """Return Biopython's reading of a location, or None. One that ends before it starts crosses the origin."""
    from Bio.SeqFeature import Location

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return Location.fromstring(spelled, length, circular=True)
    except Exception:  # its parser raises many kinds, assertions among them
        return None


def _from_locations(listed: Iterable[tuple[str, Any, Qualifiers]], length: int, place: str) -> Iterator[Feature]:
    for kind, location, qualifiers in listed:
        names = (" ".join(_first(qualifiers, key).split()) for key in NAMING)
        name = printable(next(filter(None, names), ""))
        own = [part for part in location.parts if not part.ref] if location is not None else []
        placed = all(isinstance(part.start, int) and isinstance(part.end, int) for part in own)
        if not (own and placed and all(0 <= part.start <= part.end <= length for part in own)):
            if kind == CDS:
                which = f"the CDS {quoted(name)}" if name else "a CDS"
                warn(f"{place}: {which} is left out, since its location is malformed or lies outside the sequence.")
            continue
        spans = tuple(Span(int(part.start), int(part.end), part.strand == -1) for part in own)
        if kind != CDS:
            yield Feature(kind, name, spans)
        elif "pseudo" in qualifiers or "pseudogene" in qualifiers:
            yield Feature("pseudogene", name, spans)
        else:
            five_prime = own[0].end if spans[0].minus else own[0].start
            yield Feature(
                kind,
                name,
                spans,
                phase=((_number(qualifiers, "codon_start") or 1) - 1) % 3,
                genetic_code=_number(qualifiers, "transl_table"),
                open_start=str(five_prime)[0] in "<>",
                elsewhere=len(own) < len(location.parts),
                exceptions=exceptions_in(qualifiers.get("transl_except", ())),
            )


def _first(qualifiers: Qualifiers, key: str) -> str:
    """Return a qualifier's first value. A program may have set the value itself, in place of a list."""
    values = qualifiers.get(key) or [""]
    return str(values[0] if isinstance(values, list | tuple) else values)


def _number(qualifiers: Qualifiers, key: str) -> int | None:
    word = _first(qualifiers, key).strip()
    return int(word) if word.isdecimal() and len(word) < 4 else None
