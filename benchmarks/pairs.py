"""Seeded batches of pairs, as two FASTA files that are written when they are first needed."""

import math
import random
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from benchmarks.inputs import DNA, Pair

UNRELATED, MIXED = "unrelated", "mixed"


class Pairs(NamedTuple):
    """Random letters and a copy with this share of edits, eight in ten of them substitutions.

    MIXED has all lengths up to `length` and several shares, with unrelated pairs, Ns and empty records among them.
    """

    folder: str
    size: int
    length: int
    edits: float | str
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
            yield self._mixed(rng) if self.edits == MIXED else self._pair(rng, self.length, self.edits)

    def _mixed(self, rng: random.Random) -> Pair:
        shares: list[float | str] = [0, 0.01, 0.05, 0.15, 0.3, UNRELATED]
        a, b = self._pair(rng, rng.randint(1, self.length), rng.choice(shares))
        kind, place = rng.random(), rng.randint(0, len(b))
        if kind < 0.01:
            return a, ""
        if kind < 0.1:
            return a, b[:place] + "N" * rng.randint(1, 10) + b[place:]
        return a, b[:place] if kind < 0.2 else b

    def _pair(self, rng: random.Random, length: int, edits: float | str) -> Pair:
        a = "".join(rng.choices(self.alphabet, k=length))
        if isinstance(edits, str):
            return a, "".join(rng.choices(self.alphabet, k=length))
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
