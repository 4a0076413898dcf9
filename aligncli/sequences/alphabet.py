"""Letter codes, and telling nucleotides from proteins."""

from collections.abc import Sequence

from aligncli.errors import AlignError, quoted
from aligncli.sequences.record import Record

# A letter's code is its place here. The kernels are fastest on the first codes, so the bases lead.
LETTERS = "ACGTBDEFHIJKLMNOPQRSUVWXYZ*"
SPACE = ord("-")  # encoding leaves it as it is, above every letter's code
IUPAC_NUCLEOTIDES = "ACGTUNRYSWKMBDHV"

_SURE_LENGTH = 30  # a shorter sequence can look like the other kind by chance
_COMPLEMENTS = {
    "dna": str.maketrans("ACGTURYKMBVDHacgturykmbvdh", "TGCAAYRMKVBHDtgcaayrmkvbhd"),
    "rna": str.maketrans("ACGURYKMBVDHacgurykmbvdh", "UGCAYRMKVBHDugcayrmkvbhd"),
}


def _code_table(same: dict[str, str]) -> bytes:
    codes = bytes(LETTERS.index(same.get(letter, letter)) for letter in LETTERS)
    return bytes.maketrans((LETTERS + LETTERS.lower()).encode(), codes * 2)


_CODES = {"protein": _code_table({}), "dna": _code_table({"U": "T"})}

_COMPLEMENT_CODES = bytes.maketrans(
    bytes(range(len(LETTERS))), LETTERS.translate(_COMPLEMENTS["dna"]).encode().translate(_CODES["dna"])
)


def encode(letters: str, alphabet: str) -> bytes:
    return letters.encode().translate(_CODES[alphabet])


def reverse_complement(record: Record) -> Record:
    """RNA stays RNA, and each letter keeps its case."""
    name, letters, description, quality = record
    rna = ("U" in letters or "u" in letters) and "T" not in letters and "t" not in letters
    return Record(name, letters.translate(_COMPLEMENTS["rna" if rna else "dna"])[::-1], description, quality[::-1])


def reverse_complement_codes(codes: bytes) -> bytes:
    return codes.translate(_COMPLEMENT_CODES)[::-1]


def guess(a: Sequence[Record], b: Sequence[Record]) -> str:
    """Nucleotides if at least 90% of all these letters are ACGTUN."""
    (a_other, a_total), (b_other, b_total) = _composition(a), _composition(b)
    a_kind, b_kind = _kind(a_other, a_total), _kind(b_other, b_total)
    if a_kind != b_kind and min(a_total, b_total) >= _SURE_LENGTH:
        names = {"dna": "DNA", "protein": "a protein"}
        raise AlignError(
            f"{quoted(a[0].id)} looks like {names[a_kind]}, but {quoted(b[0].id)} like {names[b_kind]}. "
            "To align them anyway, add --alphabet protein or --alphabet dna."
        )
    return _kind(a_other + b_other, a_total + b_total)


def _composition(records: Sequence[Record]) -> tuple[int, int]:
    others = sum(len(record.letters.encode().translate(None, b"ACGTUNacgtun-")) for record in records)
    return others, sum(len(record.letters) - record.letters.count("-") for record in records)


def _kind(others: int, total: int) -> str:
    return "dna" if 10 * others <= total else "protein"
