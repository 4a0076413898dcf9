"""Public sequences, read where they lie, and seeded synthetic ones."""

import gzip
import os
import random
from pathlib import Path

DNA, PROTEIN = "ACGT", "ACDEFGHIKLMNPQRSTVWY"
ROOT = Path(__file__).parent.parent
DATA = Path(os.environ.get("ALIGN_DATA", ROOT.parent / "shared" / "data")) / "sequences"

Pair = tuple[str, str]


def scaled(count: int) -> int:
    """A number of pairs, times $ALIGN_SCALE."""
    return max(2, round(count * float(os.environ.get("ALIGN_SCALE", 1))))


def letters(name: str) -> str:
    return "".join((DATA / f"{name}.fa").read_text().splitlines()[1:]).upper()


def records(file_name: str) -> list[str]:
    """Return the letters of each record of a compressed FASTA file."""
    texts = gzip.decompress((DATA / file_name).read_bytes()).decode().removeprefix(">").split("\n>")
    return ["".join(text.splitlines()[1:]) for text in texts]


def pair(a: str, b: str) -> Pair:
    return letters(a), letters(b)


def genomes() -> dict[str, Pair]:
    return {"mitochondria": pair("mt_human", "mt_orang"), "SARS": pair("sars2_wuhan", "sars1_gz02")}


def random_letters(length: int, seed: int, alphabet: str = DNA) -> str:
    return "".join(random.Random(seed).choices(alphabet, k=length))


def edited(text: str, rate: float, seed: int = 1, alphabet: str = DNA) -> str:
    """Each letter is edited with this chance: 80% substitutions, 10% insertions and 10% deletions."""
    rng = random.Random(seed)

    def edit(letter: str) -> str:
        kind = rng.random()
        if kind < 0.8:
            return rng.choice(alphabet.replace(letter, ""))
        return letter + rng.choice(alphabet) if kind < 0.9 else ""

    return "".join(edit(letter) if rng.random() < rate else letter for letter in text)
