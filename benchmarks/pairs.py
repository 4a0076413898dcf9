"""Seeded batches of pairs, as two FASTA files that are written when they are first needed."""

import math
import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.inputs import DNA, Pair


class Pairs(NamedTuple):
    """Random letters and a copy with this share of edits, eight in ten of them substitutions."""

    folder: str
    size: int
    length: int
    edits: float
    alphabet: str = DNA

    def files(self) -> tuple[Path, Path]:
        a, b = (Path(self.folder, "-".join(map(str, self[1:])) + f".{side}.fa") for side in "ab")
        if not a.exists():
            with open(a, "w") as a_file, open(b, "w") as b_file:
                for number, pair in enumerate(self._generate()):
                    a_file.write(f">a{number}\n{pair[0]}\n")
                    b_file.write(f">b{number}\n{pair[1]}\n")
        return a, b

    def strings(self) -> list[Pair]:
        a, b = (path.read_text().splitlines()[1::2] for path in self.files())
        return list(zip(a, b, strict=True))

    def _generate(self) -> Iterator[Pair]:
        rng = random.Random(1)
        for _ in range(self.size):
            yield self._pair(rng)

    def _pair(self, rng: random.Random) -> Pair:
        length, edits = self.length, self.edits
        a = "".join(rng.choices(self.alphabet, k=length))
        b, place = list(a), -1
        while edits and (place := place + 1 + int(rng.expovariate(-math.log1p(-edits)))) < length:
            kind = rng.random()
            if kind < 0.8:
                b[place] = rng.choice(self.alphabet.replace(a[place], ""))
            else:
                b[place] = a[place] + rng.choice(self.alphabet) if kind < 0.9 else ""
        return a, "".join(b)


class Side(NamedTuple):
    """One of the two files, as an argument of a command."""

    pairs: Pairs
    side: int

    def __str__(self) -> str:
        return str(self.pairs.files()[self.side])
