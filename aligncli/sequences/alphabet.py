"""Encodes bases and residues as small numbers, and tells nucleotides from proteins."""

from collections.abc import Iterable
from functools import cache

from aligncli import _core
from aligncli.errors import AlignError, quoted, warn
from aligncli.sequences.recognition import only_codes
from aligncli.sequences.record import Record

# A letter's code is its place here. The kernels are fastest on the first codes, so the bases lead.
LETTERS = "ACGTBDEFHIJKLMNOPQRSUVWXYZ*"
GAP_CODE = ord("-")  # the code of a gap column, which is above that of every letter
IUPAC_NUCLEOTIDES = "ACGTUNRYSWKMBDHV"
ONLY_IN_PROTEINS = "EFJLOPQZefjlopqz"  # with one of these on each side, proteins are taken without a warning
BASES = {  # the bases that each IUPAC code stands for
    **{"A": "A", "C": "C", "G": "G", "T": "T", "U": "T"},
    **{"R": "AG", "Y": "CT", "S": "CG", "W": "AT", "K": "GT", "M": "AC"},
    **{"B": "CGT", "D": "AGT", "H": "ACT", "V": "ACG", "N": "ACGT"},
}
# For each pair of encoded IUPAC codes that overlap, the bases that both stand for.
SHARED_BASES = {
    (LETTERS.index(x), LETTERS.index(y)): shared for x in BASES for y in BASES if (shared := {*BASES[x]} & {*BASES[y]})
}

TRANSLATED = {"a": "translated a", "b": "translated b"}  # in place of an alphabet, by the side that is DNA

_ENOUGH_TO_TELL = 10  # a shorter peptide can pass for nucleotides
_AMINO_ACIDS = "EFLPQ"  # any of these makes a record a protein, as in the core
_COMPLEMENTS = {
    "dna": str.maketrans("ACGTURYKMBVDHacgturykmbvdh", "TGCAAYRMKVBHDtgcaayrmkvbhd"),
    "rna": str.maketrans("ACGURYKMBVDHacgurykmbvdh", "UGCAYRMKVBHDugcayrmkvbhd"),
}


def _code_table(same: dict[str, str]) -> bytes:
    typed = LETTERS + "?"
    codes = bytes(LETTERS.index(same.get(letter, letter)) for letter in typed)
    return bytes.maketrans((typed + typed.lower()).encode(), codes * 2)


CODES = {"protein": _code_table({"?": "X"}), "dna": _code_table({"U": "T", "?": "N", "X": "N", "I": "N"})}
AMINO_ACID_CODES = sum(1 << LETTERS.index(letter) for letter in _AMINO_ACIDS)  # a bit for each

COMPLEMENT_CODES = bytes.maketrans(
    bytes(range(len(LETTERS))), LETTERS.translate(_COMPLEMENTS["dna"]).encode().translate(CODES["dna"])
)


def encode(letters: str, alphabet: str) -> bytes:
    if alphabet == "dna" and _core.only_letters(letters):
        return _core.encode(letters, CODES[alphabet])
    return letters.encode().translate(CODES[alphabet])


def reverse_complement(record: Record) -> Record:
    """Return the record's other strand. RNA stays RNA, and each base keeps its case."""
    name, letters, description, quality = record
    rna = ("U" in letters or "u" in letters) and "T" not in letters and "t" not in letters
    return Record(name, letters.translate(_COMPLEMENTS["rna" if rna else "dna"])[::-1], description, quality[::-1])


@cache
def complements(kind: str) -> bytes:
    """Return a table that translates each byte to its complement. `kind` is `dna` or `rna`."""
    return bytes(_COMPLEMENTS[kind].get(byte, byte) for byte in range(256))


def guess(a: Iterable[Record], b: Iterable[Record]) -> str:
    """Return `dna`, `protein` or one of TRANSLATED, judged by the first records. Raises if a side has both kinds."""
    sides = first_records(a), first_records(b)
    records = [*sides[0], *sides[1]]
    others, total = _core.Records(records).composition()
    if not others or all(only_codes(record.letters) for record in records):
        # A degenerate primer has many ambiguity codes, but most of its letters are bases, or its partner's are.
        if 10 * others <= 4 * total or any(map(looks_like_bases, sides)):
            return "dna"
        warn(
            "the letters are taken as proteins, but each could be a nucleotide code. "
            "For nucleotides, add --alphabet dna."
        )
        return "protein"
    for kind, (bases, residues) in zip(TRANSLATED.values(), (sides, sides[::-1]), strict=True):
        is_dna = first_of_other_kind(bases, "protein") and not first_of_other_kind(bases, "dna")
        if is_dna and first_of_other_kind(residues, "dna") and not first_of_other_kind(residues, "protein"):
            return kind
    protein, dna = first_of_other_kind(records, "dna"), first_of_other_kind(records, "protein")
    if protein and dna and protein is not dna:
        raise AlignError(
            f"{quoted(protein.id)} looks like a protein, but {quoted(dna.id)} like DNA, and the records of one side "
            "must be of one kind. Check that these are the right sequences."
        )
    alphabet = "dna" if 10 * others <= total else "protein"
    if other := protein if alphabet == "dna" else dna:
        raise other_kind_error(other, alphabet)
    return alphabet


def first_records(records: Iterable[Record]) -> list[Record]:
    """Return the first record, and those after it until together they have enough letters to tell the alphabet."""
    first, letters = [], 0
    for record in records:
        first.append(record)
        letters += _core.Records([record]).composition()[1]
        if letters >= _ENOUGH_TO_TELL:
            break
    return first


def looks_like_bases(records: Iterable[Record]) -> bool:
    """Check that 90% of the letters other than N and X are A, C, G, T or U, and that there are enough to tell."""
    others, total = _core.Records(records).composition()
    return total >= _ENOUGH_TO_TELL and 10 * others <= total


def first_of_other_kind(records: Iterable[Record] | _core.Records, alphabet: str) -> Record | None:
    """Return the first record that is plainly not of `alphabet`, if there is one."""
    batch = records if isinstance(records, _core.Records) else _core.Records(records)
    count = batch.count_of_kind(alphabet == "protein")
    return batch[count] if count < len(batch) else None


def other_kind_error(record: Record, alphabet: str, place: str = "") -> AlignError:
    """Make the error for a record that is plainly not of `alphabet`. `place` names its file or its pair."""
    name = f"{place}: " * bool(place) + quoted(record.id)
    if alphabet == "protein":
        return AlignError(
            f"{name} looks like nucleotides, but the sequences are being aligned as proteins. "
            "Remove it or, if it is a protein, add --alphabet protein."
        )
    letters = record.letters.upper()
    index = min(letters.index(letter) for letter in _AMINO_ACIDS if letter in letters)
    return AlignError(
        f"{name} has the amino acid {letters[index]} at position {index + 1:,}, but the sequences are being aligned as "
        "nucleotides. Remove or correct it, or say what all of them are with --alphabet dna or --alphabet protein."
    )
