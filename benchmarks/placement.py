"""Prints how well the test against chance and the mapping qualities are calibrated, on simulated reads."""

import io
import random
import warnings

from Bio.Seq import reverse_complement

import aligncli
from benchmarks import inputs

_READS, _LENGTH = 10_000, 100
_DIVERGENCES = (0, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1)  # of a repeat's copies from their ancestor


def _primary_lines(reference: str, reads: list[str]) -> list[list[str]]:
    file = io.StringIO()
    aligncli.write(aligncli.Aligner().search([reference], reads), file, "sam")
    lines = (line.split("\t") for line in file.getvalue().splitlines() if not line.startswith("@"))
    return [line for line in lines if not int(line[1]) & 0x900]


def _with_repeats(rng: random.Random) -> str:
    """Return a reference in which families of two to eight copies of 600 bases lie on either strand."""
    parts = []
    for divergence in _DIVERGENCES:
        ancestor = inputs.random_letters(600, rng.getrandbits(32))
        for _ in range(rng.randint(2, 8)):
            copy = inputs.edited(ancestor, divergence, rng.getrandbits(32)) if divergence else ancestor
            parts.append(rng.choice([copy, reverse_complement(copy)]) + inputs.random_letters(200, rng.getrandbits(32)))
    return "".join(rng.sample(parts, len(parts)))


def main() -> None:
    warnings.simplefilter("ignore", aligncli.AlignWarning)
    rng = random.Random(1)
    reference = _with_repeats(rng)
    workload = f"{_READS:,} reads, in {len(reference) // 1000} kb with repeats"
    print(f"| {workload} | mapped | misplaced at quality 10 or more | 20 | 30 |")
    print("|---|--:|--:|--:|--:|")
    strays = _primary_lines(reference, [inputs.random_letters(_LENGTH, rng.getrandbits(32)) for _ in range(_READS)])
    print(f"| random | {sum(line[1] != '4' for line in strays) / _READS:.2%} | | | |")
    for rate in (0.01, 0.05, 0.1):
        starts = [rng.randrange(len(reference) - _LENGTH) for _ in range(_READS)]
        reads = [inputs.edited(reference[start : start + _LENGTH], rate, rng.getrandbits(32)) for start in starts]
        placed = [
            (int(line[4]), line[1] != "0" or abs(int(line[3]) - start) > _LENGTH // 2)
            for line, start in zip(_primary_lines(reference, reads), starts, strict=True)
            if line[1] != "4"
        ]
        judged = ([wrong for quality, wrong in placed if quality >= least] for least in (10, 20, 30))
        cells = " | ".join(f"{sum(own):,} of {len(own):,}" for own in judged)
        print(f"| {rate:.0%} edits | {len(placed) / _READS:.2%} | {cells} |")


if __name__ == "__main__":
    main()
