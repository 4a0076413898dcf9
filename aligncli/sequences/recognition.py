"""Tells a sequence from other text: prose, accessions and headers."""

import re

_NUMBERS = re.compile(r"(?<!\S)\d+(?!\S)")
_LONG = 20  # few words have as many letters
_CODES = b"ACGTUNRYSWKMBDHVXIacgtunryswkmbdhvxi?-"
_ACCESSION = (
    r"(?![ACGT]{3})[A-Z]{1,7}(?:_[A-Z]{0,6})?\d{5,}(?:[.-]\d+)?"  # INSDC, RefSeq and Ensembl
    r"|[OPQ]\d[A-Z\d]{3}\d(?:[.-]\d+)?|[A-NR-Z]\d(?:[A-Z][A-Z\d]{2}\d){1,2}(?:[.-]\d+)?"  # UniProt
)
_WORDS = (
    "chain|chromosome|clone|coding|complete|domain|family|fragment|found|genome|human|isoform|isolate|length|partial"
    "|plasmid|precursor|predicted|protein|putative|region|sapiens|sequences?|strain|subunit|transcript|variant"
)
_SHORT_WORDS = "and|cds|for|from|gene|not|of|the|this|with"
_RESIDUES = "Ala|Arg|Asn|Asp|Cys|Gln|Glu|Gly|His|Ile|Leu|Lys|Met|Phe|Pro|Ser|Thr|Trp|Tyr|Val|Xaa|Ter"


def words_of(line: str) -> list[str]:
    """Split a line into words, and leave out the numbers that count positions."""
    return _NUMBERS.sub("", line).split()


def evenly_grouped(words: list[str]) -> bool:
    """Check that all words are equally long, but for a shorter last one, as the groups of a sequence are."""
    return len({len(word) for word in words[:-1]}) <= 1 and all(len(word) <= len(words[0]) for word in words)


def only_bases(line: str) -> bool:
    return bool(re.fullmatch(r"[ACGTUN.~?-]+", "".join(words_of(line)).upper()))


def only_codes(letters: str) -> bool:
    """Check that each letter is a nucleotide: an IUPAC code, X for a masked base, or I for inosine."""
    return not letters.encode().translate(None, _CODES)


def is_oligo(text: str, shortest: int = 10) -> bool:
    """Check that `text` is nucleotide codes of which most are plain bases, as in a degenerate primer."""
    letters = "".join(text.split())
    if len(letters) < shortest or not only_codes(letters) or letters.istitle():
        return False
    return 10 * sum(map(letters.upper().count, "ACGTUN")) >= 6 * len(letters)


def is_sequence(text: str) -> bool:
    """Check that all of `text` is a sequence, and too long to be a word by chance."""
    return passes_as_sequence(text, 8 if only_bases(text) else _LONG) or is_oligo(text)


def passes_as_sequence(text: str, shortest: int = _LONG) -> bool:
    """Check that `text` is at least `shortest` bases, or as many residues whose case and spacing are unlike prose."""
    words = words_of(text)
    joined = "".join(words)
    letters = re.sub(r"[*.~?-]", "", joined)
    if len(letters) < shortest or not (letters.isascii() and letters.isalpha()):
        return False
    if only_bases(joined):
        return True
    regular = evenly_grouped(words) and (len(words) == 1 or len(words[0]) == 10 or len(words) > 4)
    one_case = letters.isupper() or (letters.islower() and len(letters) >= _LONG)
    return regular and (one_case or len(letters) >= 2 * _LONG) and not _full_of_o(letters)


def sequence_within(text: str) -> str:
    """Return the longest part of `text` that is plainly a sequence, or nothing. A barcode is too short to count."""
    runs = re.findall(r"[A-Za-z]{15,}(?: [A-Za-z]{10})*|\b[A-Za-z]{10}(?: [A-Za-z]{10})+\b", text)
    return max(filter(is_sequence, runs), key=len, default="")


def accession_in_list(text: str) -> str | None:
    """Return the first accession or gene name if `text` is mostly a list of them, and otherwise None."""
    words = re.findall(r"[^\s,;\"]+", text[:2000])
    found = [word for word in words if re.fullmatch(_ACCESSION, word.upper())]
    if len(words) > 1 and all(is_label(word) for word in words):  # names of genes or of structures
        return str(words[0])
    return found[0] if found and 2 * len(found) >= len(words) else None


def is_label(word: str) -> bool:
    """Check for a short word of letters and digits, such as `seq2`."""
    letters = re.sub(r"[\d_.]", "", word)
    return 0 < len(letters) < 10 and letters.isalpha() and bool(re.search(r"\d", word)) and not only_bases(letters)


def first_prose(lines: list[str]) -> int | None:
    """Return the index of the first of a record's lines that is prose, or None if all are sequence."""
    counts = _composition("".join(lines))
    for index, line in enumerate(lines if counts[2] else ()):
        own = _composition(line)
        if not own[2]:
            continue
        total, bases, foreign, lower = (whole - part for whole, part in zip(counts, own, strict=True))
        words = re.findall(r"[A-Za-z][A-Za-z*.~?-]*", line)
        among_bases = total >= _LONG and 10 * bases >= 9 * total and 2 * foreign <= total // 10
        if among_bases and own[2] >= 2 and 10 * own[1] < 7 * own[0] and (len(words) > 1 or own[0] < _LONG):
            return index
        if _is_prose(words, among_capitals=total >= _LONG and not lower):
            return index
    return None


def in_three_letter_code(text: str) -> bool:
    return bool(re.fullmatch(rf"(?:[\s\d-]*(?:{_RESIDUES})){{3,}}[\s\d*]*", text))


def _is_prose(words: list[str], *, among_capitals: bool) -> bool:
    plain = [word.rstrip(".?") for word in words]
    if among_capitals and any(re.fullmatch(_WORDS, word[0].lower() + word[1:]) for word in plain):
        return True
    if len(words) < 2 or (evenly_grouped(words) and (len(words) > 4 or len(words[0]) == 10)):
        return False
    if any(re.fullmatch(_WORDS, word.lower()) for word in plain) or _full_of_o("".join(words)):
        return True
    if sum(bool(re.fullmatch(_SHORT_WORDS, word)) for word in plain) > 1:
        return True
    return among_capitals and all(word.islower() or word.istitle() for word in words) and max(map(len, words)) < _LONG


def _full_of_o(letters: str) -> bool:
    """Check for frequent O, which is common in words and all but absent from proteins."""
    return letters.upper().count("O") > max(1, len(letters) / 20)


def _composition(text: str) -> tuple[int, int, int, int]:
    """Count the letters, the bases, the letters that are no nucleotide code, and the letters in lower case."""
    data = text.encode("ascii", "ignore")
    small = bytes(range(ord("a"), ord("z") + 1))
    total, bases, foreign, lower = (
        len(data) - len(data.translate(None, kind))
        for kind in (small + small.upper(), b"ACGTUNacgtun", b"EFIJLOPQZefijlopqz", small)
    )
    return total, bases, foreign, lower
