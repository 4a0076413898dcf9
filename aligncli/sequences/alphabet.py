"""Letter codes, and telling nucleotides from proteins."""

from collections.abc import Iterable
from functools import cache

from aligncli import _core
from aligncli.errors import AlignError, quoted, warn
from aligncli.sequences.record import Record
from aligncli.sequences.store import Side

# A letter's code is its place here. The kernels are fastest on the first codes, so the bases lead.
LETTERS = "ACGTBDEFHIJKLMNOPQRSUVWXYZ*"
SPACE = ord("-")  # encoding leaves it as it is, above every letter's code
IUPAC_NUCLEOTIDES = "ACGTUNRYSWKMBDHV"
ONLY_IN_PROTEINS = "EFJLOPQXZefjlopqxz"  # with one of these on each side, proteins are taken without a warning
BASES = {  # that each code stands for
    **{"A": "A", "C": "C", "G": "G", "T": "T", "U": "T"},
    **{"R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC"},
    **{"B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT"},
}
# For two letter codes whose sets of bases overlap, those that both have.
SHARED_BASES = {
    (LETTERS.index(x), LETTERS.index(y)): shared for x in BASES for y in BASES if (shared := {*BASES[x]} & {*BASES[y]})
}

_SURE_LENGTH = 30  # a shorter sequence can look like the other kind by chance
_COMPLEMENTS = {
    "dna": str.maketrans("ACGTURYKMBVDHacgturykmbvdh", "TGCAAYRMKVBHDtgcaayrmkvbhd"),
    "rna": str.maketrans("ACGURYKMBVDHacgurykmbvdh", "UGCAYRMKVBHDugcayrmkvbhd"),
}


def _code_table(same: dict[str, str]) -> bytes:
    typed = LETTERS + "?"
    codes = bytes(LETTERS.index(same.get(letter, letter)) for letter in typed)
    return bytes.maketrans((typed + typed.lower()).encode(), codes * 2)


CODES = {"protein": _code_table({"?": "X"}), "dna": _code_table({"U": "T", "?": "N"})}

COMPLEMENT_CODES = bytes.maketrans(
    bytes(range(len(LETTERS))), LETTERS.translate(_COMPLEMENTS["dna"]).encode().translate(CODES["dna"])
)


def encode(letters: str, alphabet: str) -> bytes:
    if alphabet == "dna" and _core.only_letters(letters):
        return _core.encode(letters, CODES[alphabet])
    return letters.encode().translate(CODES[alphabet])


def reverse_complement(record: Record) -> Record:
    """RNA stays RNA, and each letter keeps its case."""
    name, letters, description, quality = record
    rna = ("U" in letters or "u" in letters) and "T" not in letters and "t" not in letters
    return Record(name, letters.translate(_COMPLEMENTS["rna" if rna else "dna"])[::-1], description, quality[::-1])


@cache
def complements(kind: str) -> bytes:
    """For each byte, in `dna` or in `rna`."""
    return bytes(_COMPLEMENTS[kind].get(byte, byte) for byte in range(256))


def guess(a: Iterable[Record], b: Iterable[Record]) -> str:
    """Nucleotides if at least 90% of all these letters are ACGTUN, or of `a`'s alone and `b` has only IUPAC codes."""
    (a_other, a_total), (b_other, b_total) = _composition(a), _composition(b)
    a_kind, b_kind = _kind(a_other, a_total), _kind(b_other, b_total)
    clash = a_kind != b_kind and min(a_total, b_total) >= _SURE_LENGTH
    if not clash and _kind(a_other + b_other, a_total + b_total) == "dna":
        return "dna"
    if a_total and a_kind == "dna" and _only(IUPAC_NUCLEOTIDES, b):
        warn(
            "B is taken as nucleotides with many ambiguity codes, since A is nucleotides. "
            "For proteins, add --alphabet protein."
        )
        return "dna"
    if clash:
        raise AlignError(_clash(*((a, b) if a_kind == "protein" else (b, a))))
    if _only(IUPAC_NUCLEOTIDES + "I", a) and _only(IUPAC_NUCLEOTIDES + "I", b):
        warn(
            "the letters are taken as proteins, but each could be a nucleotide code. "
            "For nucleotides, add --alphabet dna."
        )
    return "protein"


def _clash(proteins: Iterable[Record], nucleotides: Iterable[Record]) -> str:
    protein, dna = (
        quoted(next(record.id for record in records if record.letters and _kind(*_composition([record])) == kind))
        for records, kind in ((proteins, "protein"), (nucleotides, "dna"))
    )
    if _only(IUPAC_NUCLEOTIDES + "I", proteins):
        return (
            f"{dna} looks like DNA, but {protein} has too many ambiguity codes to be told from a protein. "
            "If it is nucleotides, add --alphabet dna."
        )
    return (
        f"{protein} looks like a protein, but {dna} like DNA, and amino acids cannot be aligned with bases. "
        "Check that these are the right sequences, or translate the DNA first."
    )


def _only(letters: str, records: Iterable[Record]) -> bool:
    allowed = f"{letters}{letters.lower()}?-".encode()
    return not any(record.letters.encode().translate(None, allowed) for record in records)


def _composition(records: Iterable[Record]) -> tuple[int, int]:
    """Gaps and `?` say nothing about the kind."""
    return (records if isinstance(records, Side) else _core.Records(records)).composition()


def _kind(others: int, total: int) -> str:
    return "dna" if 10 * others <= total else "protein"
