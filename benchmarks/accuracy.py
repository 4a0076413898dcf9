"""How many pairs are right, and how well their confidence says so. `python -m benchmarks.accuracy` prints the tables.

The references are alignments of proteins that were made from their structures, and simulated DNA. The argument `fit`
fits the preset on some families and measures it on the others. `matrix` prints the preset's matrix, and `time` sets
its time beside that of ProbCons.
"""

import gzip
import json
import math
import random
import resource
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from pathlib import Path
from statistics import fmean, mean
from typing import Any, NamedTuple

from Bio.Align import substitution_matrices

import aligncli
from aligncli.scheme.matrices.statistics import BACKGROUNDS
from benchmarks import inputs

REFERENCES = inputs.DATA.parent / "reference_pairs.jsonl.gz"
SURE = 0.9
FLANK = 50
DIVERGENCES = (0.05, 0.1, 0.2, 0.3)  # the share of bases that are substituted
FOLDS = 4
GAPS = [f"min({opening} + {extend}k, 28 + 0.2k)" for opening, extend in product((14, 16, 18), (1, 1.5))]
RESIDUES = "ARNDCQEGHILKMFPSTWYV"
EITHER = {"B": "ND", "Z": "EQ"}
CORE_WEIGHT = 3.25  # units of score for each nat of a residue's preference for the core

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


def distant_matrix(references: Sequence[Reference]) -> dict[tuple[str, str], float]:
    """Return the mean of BLOSUM45 and Gonnet's matrix, plus a term for how often each residue is in a trusted pair."""
    in_core, anywhere = dict.fromkeys(RESIDUES, 0.0), dict.fromkeys(RESIDUES, 0.0)
    sizes = Counter(each.family for each in references)
    for each in references:
        core = "".join(each.a[i] + each.b[j] for i, j in each.trusted.items())
        for shares, letters in ((in_core, core), (anywhere, each.a + each.b)):
            for x in RESIDUES:  # the root keeps a large family from settling all
                shares[x] += letters.count(x) / len(letters) / math.sqrt(sizes[each.family])
    term = {x: CORE_WEIGHT * math.log(in_core[x] / anywhere[x]) for x in RESIDUES}
    published = [substitution_matrices.load(name) for name in ("BLOSUM45", "GONNET1992")]

    def score(x: str, y: str) -> float:
        if "*" in (x, y) or "X" in (x, y):
            return 1 if x == y == "*" else -5 if "*" in (x, y) else -1
        pairs = product(EITHER.get(x, x), EITHER.get(y, y))
        return round(fmean(each[p, q] + term[p] + term[q] for p, q in pairs for each in published), 1) + 0.0

    return {(x, y): score(*sorted((x, y))) for x, y in product(RESIDUES + "BZX*", repeat=2)}


def distant_matrix_file(references: Sequence[Reference]) -> str:
    scores, letters = distant_matrix(references), RESIDUES + "BZX*"
    lines = [
        "# DISTANT, for the global alignment of distantly related proteins, in units of about 1/3 bit.",
        "# The mean of BLOSUM45 (Henikoff and Henikoff 1992) and the matrix of Gonnet, Cohen and Benner (1992), plus a",
        "# term for each residue: how much more often than elsewhere it lies in a trusted pair of balifam100 (Edgar),",
        "# whose references are BAliBASE 3 (Thompson and others 2005).",
        "# The command `python -m benchmarks.accuracy matrix` prints this file.",
        " " + "".join(f"{y:>5}" for y in letters),
        *(x + "".join(f"{scores[x, y]:5.1f}" for y in letters) for x in letters),
    ]
    return "\n".join(lines) + "\n"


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
    "--preset accurate --matrix BLOSUM62": {"preset": "accurate", "matrix": "BLOSUM62", "temperature": 3.3},
    "--preset accurate": {"preset": "accurate"},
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
    """Measure each group of families under the matrix and the gap cost that the others give. Then try temperatures."""
    references = proteins()
    sets, families = (references, flanked(references)), sorted({each.family for each in references})
    unseen: list[list[float]] = [[], []]
    judged: list[tuple[float, bool]] = []
    for fold in range(FOLDS):
        seen, new = (
            [[each for each in own if (each.family in families[fold::FOLDS]) == left_out] for own in sets]
            for left_out in (False, True)
        )
        options = {"preset": "accurate", "matrix": distant_matrix(seen[0]), "temperature": 3.3}
        merits = [sum(q_score(own, partners(aligned(own, gap=gap, **options))) for own in seen) for gap in GAPS]
        gap = GAPS[merits.index(max(merits))]
        of_new = [aligned(own, gap=gap, **options) for own in new]
        for kept, own, found in zip(unseen, new, of_new, strict=True):
            kept += map(_share_found, own, partners(found))
        judged += calibration(new[0], of_new[0]).judged
        print(f"without group {fold + 1} of the families, the best gap cost is {gap}")
    print(f"on the families left out: Q {mean(unseen[0]):.4f}, with random ends {mean(unseen[1]):.4f}")
    print(_summary(Calibration(judged)))

    for name, pairs, temperatures in (("protein", references, (2.2, 2.5, 2.8)), ("dna", dna(seed=0), (3, 3.4, 4.2))):
        for temperature in temperatures:
            results = aligned(pairs, alphabet=name, confidence=True, temperature=temperature)
            print(f"{name}, T = {temperature}: {_summary(calibration(pairs, results))}")


def print_matrix() -> None:
    print(distant_matrix_file(proteins()), end="")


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
    steps = {
        "fit": [print_fit],
        "time": [print_times],
        "matrix": [print_matrix],
        "": [print_accuracy, print_calibration],
    }
    for step in steps["".join(sys.argv[1:])]:
        step()
