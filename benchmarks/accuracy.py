"""How many pairs are right, and how well their confidence says so. `python -m benchmarks.accuracy` prints the tables.

The references are alignments of proteins that were made from their structures, and simulated DNA. The argument `fit`
tries settings, and measures each family under the one that is best on all the others. The argument `time`
sets the preset's time beside that of ProbCons.
"""

import gzip
import json
import random
import resource
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from statistics import fmean, mean
from typing import Any, NamedTuple

import aligncli
from aligncli.scheme.matrices.statistics import BACKGROUNDS
from benchmarks import inputs

REFERENCES = inputs.DATA.parent / "reference_pairs.jsonl.gz"
SURE = 0.9
FLANK = 50
DIVERGENCES = (0.05, 0.1, 0.2, 0.3)  # the share of bases that are substituted
SETTINGS = (  # gap costs for the preset, each with the temperature at which it aligns
    ("18 + 1.5k", 5),
    ("20 + 6*ln(k)", 5),
    ("18 + 5*ln(k)", 4.6),
    ("min(17 + 1.5k, 28 + 0.1k)", 5),
    ("min(17 + 1.5k, 28 + 0.1k)", 4.5),
    ("min(16 + 1.5k, 30)", 4.4),
    ("min(17 + 1.5k, 30)", 4.6),
    ("min(17 + 1.5k, 32)", 4.6),
    ("min(17 + 1.5k, 30 + 0.05k)", 4.5),
)

Partners = dict[int, int]  # for a position of A, the one of B that it is paired with


class Reference(NamedTuple):
    a: str
    b: str
    trusted: Partners
    family: str = ""

    @property
    def identity(self) -> float:
        return mean(self.a[i] == self.b[j] for i, j in self.trusted.items())

    def flanked(self, rng: random.Random) -> "Reference":
        """Add up to FLANK random residues at each of the four ends."""
        residues, weights = zip(*BACKGROUNDS["protein"].items(), strict=True)
        a_start, a_end, b_start, b_end = (
            "".join(rng.choices(residues, weights, k=rng.randint(0, FLANK))) for _ in "abab"
        )
        trusted = {i + len(a_start): j + len(b_start) for i, j in self.trusted.items()}
        return Reference(a_start + self.a + a_end, b_start + self.b + b_end, trusted, self.family)


class Calibration(NamedTuple):
    """The confidence of each printed pair that the reference can judge, and whether the pair is right."""

    judged: list[tuple[float, bool]]

    def sure(self) -> tuple[float, float]:
        """Return the share of the sure pairs that are right, and their share of all."""
        right = [right for confidence, right in self.judged if confidence >= SURE]
        return sum(right) / len(right), len(right) / len(self.judged)

    def tenths(self) -> dict[int, tuple[int, float, float]]:
        """Return for each tenth of the scale its number of pairs, their mean confidence and the share that is right."""
        bins: dict[int, list[tuple[float, bool]]] = {}
        for pair in self.judged:
            bins.setdefault(min(int(10 * pair[0]), 9), []).append(pair)
        return {
            tenth: (len(own), sum(each[0] for each in own) / len(own), sum(each[1] for each in own) / len(own))
            for tenth, own in sorted(bins.items())
        }

    def worst_error(self, fewest: int = 100) -> float:
        """Return the most by which confidence is off, in the tenths that have enough pairs to tell."""
        return max((right - said for count, said, right in self.tenths().values() if count >= fewest), key=abs)


def pairs_in(a_row: str, b_row: str, i: int = 0, j: int = 0) -> Iterator[tuple[int, int, int]]:
    """Yield the column, and the positions in A and B, of each pair of two gapped rows that start at `i` and `j`."""
    for column, (x, y) in enumerate(zip(a_row, b_row, strict=True)):
        if x != "-" and y != "-":
            yield column, i, j
        i, j = i + (x != "-"), j + (y != "-")


def reference_of(a_row: str, b_row: str) -> Reference:
    """Read two gapped rows, in which only the pairs in upper case are trusted."""
    trusted = {i: j for column, i, j in pairs_in(a_row, b_row) if (a_row[column] + b_row[column]).isupper()}
    return Reference(a_row.replace("-", "").upper(), b_row.replace("-", "").upper(), trusted)


def proteins() -> list[Reference]:
    rows = map(json.loads, gzip.decompress(REFERENCES.read_bytes()).splitlines())
    return [reference_of(row["a"], row["b"])._replace(family=row["family"]) for row in rows]


def flanked(references: list[Reference]) -> list[Reference]:
    """Return each reference twice, with other random ends, since chance in those moves Q by about 0.01."""
    rng = random.Random(1)
    return [each.flanked(rng) for each in references * 2]


def simulated_dna(divergence: float, rng: random.Random, length: int = 400) -> Reference:
    """Evolve a sequence with short tandem repeats, which gain or lose whole units at any place along them.

    Elsewhere there is an indel for each eight substitutions, of a geometric length with the mean 2.5.
    """
    columns: list[tuple[str, str]] = []

    def copy(bases: Iterable[str]) -> None:
        for x in bases:
            columns.append((x, rng.choice(inputs.DNA.replace(x, "")) if rng.random() < divergence else x))

    def indel(bases: Sequence[str]) -> None:
        deleted = rng.random() < 0.5
        columns.extend((x, "-") if deleted else ("-", x) for x in bases)

    while len(columns) < length:
        if rng.random() < 0.02:
            unit, copies = rng.choices(inputs.DNA, k=rng.randint(1, 4)), rng.randint(3, 8)
            before = rng.randint(0, copies)
            copy(unit * before)
            if rng.random() < 0.2 + divergence:
                indel(unit * rng.choice((1, 1, 2)))
            copy(unit * (copies - before))
        elif rng.random() < divergence / 8:
            size = 1
            while rng.random() < 0.6:
                size += 1
            indel(rng.choices(inputs.DNA, k=size))
        copy(rng.choice(inputs.DNA))
    return reference_of(*map("".join, zip(*columns, strict=True)))


def dna(*, seed: int, divergences: Sequence[float] = DIVERGENCES, count: int = 200) -> list[Reference]:
    rng = random.Random(seed)
    return [simulated_dna(divergences[k % len(divergences)], rng) for k in range(count)]


def aligned(references: Sequence[Reference], **options: Any) -> list[aligncli.Alignment]:
    return list(aligncli.Aligner(threads=1, **options).align_many([each[:2] for each in references]))


def _pairs_of(result: aligncli.Alignment) -> Iterator[tuple[int, int, int]]:
    return pairs_in(result.a_aligned, result.b_aligned, result.a_start - 1, result.b_start - 1)


def partners(results: Iterable[aligncli.Alignment]) -> list[Partners]:
    return [{i: j for _, i, j in _pairs_of(result)} for result in results]


def q_score(references: Iterable[Reference], found: Iterable[Partners]) -> float:
    """Return Q: the share of a reference's trusted pairs that were found, as a mean over the references."""
    return mean(_share_found(*both) for both in zip(references, found, strict=True))


def _share_found(reference: Reference, found: Partners) -> float:
    return len(reference.trusted.items() & found.items()) / len(reference.trusted)


def calibration(references: Iterable[Reference], results: Iterable[aligncli.Alignment]) -> Calibration:
    """Judge each printed pair whose residue of A has a trusted partner."""
    return Calibration(
        [
            (result.column_confidence[column], each.trusted[i] == j)
            for each, result in zip(references, results, strict=True)
            for column, i, j in _pairs_of(result)
            if i in each.trusted
        ]
    )


def probcons(references: Iterable[Reference]) -> list[Partners]:
    found = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "pair.fa")
        for each in references:
            path.write_text(f">a\n{each.a}\n>b\n{each.b}\n")
            text = subprocess.run(["probcons", path], capture_output=True, text=True, check=True).stdout
            a_row, b_row = ("".join(record.split()[1:]) for record in sorted(text.split(">")[1:]))
            found.append({i: j for _, i, j in pairs_in(a_row, b_row)})
    return found


METHODS: dict[str, dict[str, Any]] = {
    "the default, 11 + k": {},
    "--gap log, 12 + 3 ln k": {"gap": "log"},
    "--gap linear, 4k": {"gap": "linear"},
    "--mode semiglobal": {"mode": "semiglobal"},
    "--mea": {"mea": True},
    "--mea, 18 + 1.5k, T = 5": {"mea": True, "gap": "18 + 1.5k", "temperature": 5},
    "--mea, 20 + 6 ln k, T = 5": {"mea": True, "gap": "20 + 6*ln(k)", "temperature": 5},
    "--preset accurate --temperature 3.5": {"preset": "accurate", "temperature": 3.5},
    "--preset accurate": {"preset": "accurate"},
    "--preset accurate --end-gap '20 + 0.1k'": {"preset": "accurate", "end_gap": "20 + 0.1k"},
}


def print_accuracy() -> None:
    references = proteins()
    longer, distant = flanked(references), [k for k, each in enumerate(references) if each.identity < 0.2]

    def row(name: str, plain: list[Partners], with_flanks: list[Partners]) -> None:
        of_distant = q_score((references[k] for k in distant), (plain[k] for k in distant))
        print(f"| {name} | {q_score(references, plain):.3f} | {of_distant:.3f} | {q_score(longer, with_flanks):.3f} |")

    print(f"| method | Q, {len(references)} pairs | the {len(distant)} under 20% identity | with random ends |")
    for name, options in METHODS.items():
        row(name, *(partners(aligned(each, alphabet="protein", **options)) for each in (references, longer)))
    if shutil.which("probcons"):
        row("ProbCons", probcons(references), probcons(longer))


def _summary(found: Calibration) -> str:
    right, share = found.sure()
    return f"{share:.1%} are sure, of which {right:.1%} are right; a tenth is off by {found.worst_error():+.3f} at most"


def print_calibration() -> None:
    references = proteins()
    sets: list[tuple[str, list[Reference], dict[str, Any]]] = [
        ("proteins", references, {"alphabet": "protein"}),
        ("--preset accurate", references, {"preset": "accurate"}),
        ("--preset accurate --temperature 3.5", references, {"preset": "accurate", "temperature": 3.5}),
        ("DNA", dna(seed=1), {}),
    ]
    for name, own, options in sets:
        found = calibration(own, aligned(own, confidence=True, **options))
        print(f"\n{name}: {_summary(found)}\n| confidence | pairs | mean confidence | right |")
        for tenth, (count, said, right) in found.tenths().items():
            print(f"| {tenth / 10:.1f} to {(tenth + 1) / 10:.1f} | {count:,} | {said:.2f} | {right:.2f} |")
    for divergence in DIVERGENCES:
        own = dna(seed=1, divergences=[divergence], count=100)
        print(f"DNA, {divergence:.0%} substituted: {_summary(calibration(own, aligned(own, confidence=True)))}")


def print_fit() -> None:
    """Try settings for the preset, and estimate the best one's Q on new families. Then try temperatures."""
    references = proteins()
    sets = references, flanked(references)
    scores: list[list[list[float]]] = []  # by setting, by set and by reference
    for gap, temperature in SETTINGS:
        found = (partners(aligned(each, preset="accurate", gap=gap, temperature=temperature)) for each in sets)
        scores.append([list(map(_share_found, *both)) for both in zip(sets, found, strict=True)])
        print(f"{gap}, T = {temperature}: Q {mean(scores[-1][0]):.4f}, with random ends {mean(scores[-1][1]):.4f}")

    def of_family(setting: list[list[float]], family: str, *, inside: bool) -> list[list[float]]:
        return [
            [q for q, each in zip(own, pairs, strict=True) if (each.family == family) == inside]
            for own, pairs in zip(setting, sets, strict=True)
        ]

    unseen: list[list[float]] = [[], []]
    for family in sorted({each.family for each in references}):
        merits = [sum(map(fmean, of_family(setting, family, inside=False))) for setting in scores]
        for kept, own in zip(unseen, of_family(scores[merits.index(max(merits))], family, inside=True), strict=True):
            kept += own
    print(f"each family under the others' best: Q {mean(unseen[0]):.4f}, with random ends {mean(unseen[1]):.4f}")

    for name, pairs, temperatures in (("protein", references, (2.2, 2.5, 2.8)), ("dna", dna(seed=0), (3, 3.4, 4.2))):
        for temperature in temperatures:
            results = aligned(pairs, alphabet=name, confidence=True, temperature=temperature)
            print(f"{name}, T = {temperature}: {_summary(calibration(pairs, results))}")


def print_times() -> None:
    """Print the processor time that each command takes on all references. ProbCons is started once for each pair."""
    references = proteins()

    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    with tempfile.TemporaryDirectory() as folder:
        for side in "ab":
            Path(folder, side).write_text("".join(f">{k}\n{getattr(r, side)}\n" for k, r in enumerate(references)))
        call = [sys.executable, "-m", "aligncli", *(f"{folder}/{side}" for side in "ab"), "--pairs=zip", "--threads=1"]
        start = used()
        subprocess.run([*call, "--preset=accurate", "--format=tsv"], stdout=subprocess.DEVNULL, check=True)
    middle = used()
    probcons(references)
    print(f"{len(references)} pairs: align {middle - start:.2f} s, ProbCons {used() - middle:.2f} s")


if __name__ == "__main__":
    steps = {"fit": [print_fit], "time": [print_times], "": [print_accuracy, print_calibration]}
    for step in steps["".join(sys.argv[1:])]:
        step()
