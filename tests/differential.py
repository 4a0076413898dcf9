"""Differential tests aimed at the seams: each shortcut against a table that is filled whole.

A round is one scheme and a few pairs, and all of it follows from its number. test_differential.py
runs the first rounds. For a long run, or to repeat a round that failed:

    python tests/differential.py --cases 200000
    python tests/differential.py --first 1234 --cases 1
"""

import argparse
import collections
import contextlib
import multiprocessing
import os
import random
import re
import sys
import warnings
from typing import NamedTuple

from Bio.Align.substitution_matrices import Array
from oracles import AFFINE, CONCAVE, FREE_ENDS, GENERAL, PIECEWISE, SIDES, mutate, random_letters
from placed_costs import TERMS, random_placed, spliced_pair
from short_pairs import short_batch, short_scheme

from aligncli import Aligner, AlignError, _core

PAIRS_PER_ROUND = 20
MEMORY_NEEDED = r"(?:needs at least|the limit of \S+) (\S+)(?:.* up to (\S+)\. )?"  # the least or enough, and the most

# Scans and panels have 8 and 16 cells, lanes up to 64, and strips 8 to 256 rows. A row has blocks of 64 columns,
# a replay saves every 32 steps, a window has 256, and threads meet every 512 or 2,048.
SEAMS = {8: 6, 16: 10, 32: 22, 48: 4, 64: 24, 96: 6, 128: 16, 192: 3, 256: 5, 320: 1, 512: 2, 1024: 0.3, 2048: 0.1}
MOST_CELLS = {"usual": 25_000, "large": 400_000}
REFERENCE_CELLS = 400


class Disagreement(AssertionError):
    pass


class Answer(NamedTuple):
    score: float
    place: tuple
    count: int | None


def near_a_seam(rng, most=10**9):
    sizes = [size for size in SEAMS if size <= max(most, 8)]
    return rng.choices(sizes, [SEAMS[size] for size in sizes])[0] + rng.choice([-2, -1, -1, 0, 0, 0, 1, 1, 2])


def flank(rng, most):
    return rng.choice([0, 0, 0, 1, 1, 2, rng.randint(3, 70), near_a_seam(rng, most)])


def seam_pair(rng, letters):
    """A shared core between flanks, so that the optimum turns, starts and ends at or beside a seam."""
    letters = letters[: rng.choice([1, 2, 2, *[20] * 7])] + "N" * (rng.random() < 0.1)
    budget = MOST_CELLS["large" if rng.random() < 0.04 else "usual"]
    while True:
        # Flanks of one letter each, and not the same, can only be gaps or overhangs.
        fills = rng.choice([(letters, letters), (letters[0], letters[-1]), (letters[-1], letters[0])])
        heads = [random_letters(rng, flank(rng, 2048), fill) for fill in fills]
        tails = [random_letters(rng, flank(rng, 2048), fill) for fill in fills]
        size = max(near_a_seam(rng) - rng.choice([0, len(heads[0]), len(heads[1])]), rng.choice([0, 1, 20]))
        core = random_letters(rng, size, letters)
        if rng.random() < 0.15:
            core = (core[: rng.choice([1, 2, 3, 7])] * size)[:size]
        rate = rng.choice([0, 0, 0.01, 0.05, 0.3, 1])
        copy = core if rate == 0 else mutate(rng, core, rate, letters)
        if rng.random() < 0.3:  # a long gap inside
            cut, gap = max(near_a_seam(rng, size) - rng.choice([0, len(heads[0])]), 0), flank(rng, 512)
            added = random_letters(rng, gap, fills[1])
            copy = rng.choice(
                [
                    copy[:cut] + added + copy[cut:],
                    copy[:cut] + copy[cut + gap :],
                    copy[: max(cut - gap, 0)] + copy[cut:],
                ]
            )
        a, b = heads[0] + core + tails[0], heads[1] + copy + tails[1]
        if rng.random() < 0.2:  # seams of the backward pass lie as far from the end
            a, b = a[::-1], b[::-1]
        if rng.random() < 0.06:
            a, b = a[: rng.randint(0, 20)], b[: rng.randint(0, 20)]
        if (len(a) + 1) * (len(b) + 1) <= budget:
            return (a, b) if rng.random() < 0.7 else (b, a)


def placed_pair(rng):
    return seam_pair(rng, "ACGT") if rng.random() < 0.6 else spliced_pair(rng, rng.randint(1, 4), 40, 70)


def random_matrix(rng, letters):
    """Asymmetric."""
    matrix, scale = Array(letters, dims=2), rng.choice([1, 1, 1, 0.5, 30])
    for x in letters:
        for y in letters:
            matrix[x, y] = scale * (rng.randint(1, 7) if x == y else rng.randint(-8, 2))
    return matrix


def random_options(rng, number):
    """Each set of free ends takes its turn, and so do local, extend, global and fit."""
    ends = [*FREE_ENDS, "local", "local", "local", "extend", (), (), ("a-start", "a-end")][number % 23]
    options = {"mode": ends} if isinstance(ends, str) else {"free_ends": ends}
    options["gap"] = rng.choice(list(rng.choice([AFFINE, AFFINE, PIECEWISE, CONCAVE, CONCAVE, GENERAL])))
    kind = rng.random()
    if kind < 0.25:
        return {**options, "matrix": random_matrix(rng, "ACGTN")}, "ACGT"
    if kind < 0.4:
        name, alphabet, letters = rng.choice(
            [("NUC.4.4", "dna", "ACGT"), ("BLOSUM62", "protein", "ARDCQEGHILKMFPSTWYV")]
        )
        return {**options, "matrix": name, "alphabet": alphabet}, letters
    match, mismatch = rng.choice(
        [(1, -1), (5, -4), (5, -4), (2, -3), (1, -10), (0.3, -0.1), (0, -1), (0, -4), (90, -70)]
    )
    return {**options, "match": match, "mismatch": mismatch, "alphabet": "dna"}, "ACGT"


def sided_options(rng, number):
    """An affine cost for each side and end, cheap or dear. A term in i or j makes them a bound."""
    options, letters = random_options(rng, number)
    scale, placed = rng.choice([1, 1, 1, 1, 0.5, 20, 3000, 10**7]), rng.random() < 0.25

    def cost(opens=(0, 0, 1, 2, 3, 12, 16), extends=(0, 1, 1, 2, 3, 4)):
        term = rng.choice(list(TERMS)[:5]) if placed else ""
        return f"{scale * rng.choice(opens)} + {scale * rng.choice(extends)}*k{term}"

    mode = options.get("mode", "global")
    ends = [end for end in SIDES if end not in options.get("free_ends", ())]
    ends = {"global": ends, "extend": [end for end in ends if "start" in end], "local": []}[mode]
    share = rng.choice([0, 0.5, 1, 1])
    options["end_gap"] = {end: cost((0, 0, 2, 12, 40, 500), (0, 1, 2, 3, 9)) for end in ends if rng.random() < share}
    options["gap"] = options["deletion"] = cost()
    options["insertion"] = cost() if rng.random() < 0.75 else options["gap"]
    return options, letters


def swapped(options):
    """The same scheme with A and B exchanged."""

    def other(end):
        return {"a": "b", "b": "a"}[end[0]] + end[1:]

    changed = {"matrix": options["matrix"].transpose().copy(), "free_ends": [*map(other, options.get("free_ends", ()))]}
    if "end_gap" in options:
        costs = {"deletion": options["insertion"], "insertion": options["deletion"], **options["end_gap"]}
        costs = {name: re.sub(r"\b[ij]\b", lambda found: "ij"[found[0] == "i"], cost) for name, cost in costs.items()}
        changed |= {"end_gap": {other(end): costs.pop(end) for end in options["end_gap"]}, **costs}
    return options | changed


@contextlib.contextmanager
def instruction_set(name):
    before = os.environ.get("ALIGN_SIMD", "")
    os.environ["ALIGN_SIMD"] = name
    try:
        yield
    finally:
        os.environ["ALIGN_SIMD"] = before


def answer_of(result, count=None):
    return Answer(result.score, (result.a_start, result.a_end, result.b_start, result.b_end, result.cigar), count)


def solve(aligner, a, b, counted):
    result = aligner.align(a, b)
    return answer_of(result, aligner.count(a, b) if counted else None), result.engine


def solve_in_least_memory(options, a, b, counted):
    """Raises the limit as each refusal asks: at first to the least that it names, and then to the most."""
    limit = "1"
    for attempt in range(16):
        try:
            return solve(Aligner(max_memory=limit, **options), a, b, counted)
        except AlignError as refusal:
            if not (needed := re.search(MEMORY_NEEDED, str(refusal))):
                raise
            limit = needed[2] if needed[2] and attempt > 4 else needed[1]
    raise AlignError(f"it is still refused at {limit}")


class Round:
    def __init__(self, number, *, sided=False):
        self.number, self.rng = number, random.Random(number)
        self.sided = sided or number % 16 == 9
        self.short = number % 4 == 3 and not sided
        if self.sided:
            self.options, letters = sided_options(self.rng, number)
            self.pairs = [seam_pair(self.rng, letters) for _ in range(PAIRS_PER_ROUND)]
        elif self.short:
            self.options, letters = short_scheme(self.rng)
            self.pairs = short_batch(self.rng, letters)
        elif number % 8 == 5:
            self.options = random_placed(self.rng).options
            self.pairs = [placed_pair(self.rng) for _ in range(PAIRS_PER_ROUND)]
        else:
            self.options, letters = random_options(self.rng, number)
            self.pairs = [seam_pair(self.rng, letters) for _ in range(PAIRS_PER_ROUND)]
        self.engines = collections.Counter()

        self.placed = "end_gap" in self.options
        concave = self.sided or (self.options["gap"] not in GENERAL and not self.placed)
        self.whole = Aligner(engine="candidates" if concave else "wsb", **self.options)
        self.reference = Aligner(engine="reference", **self.options)
        self.shortcuts = {}
        for simd in _core.instruction_sets():
            with instruction_set(simd):
                for name in ("auto", "pruned", "wsb", "split"):
                    self.shortcuts[name, simd] = Aligner(engine=name, threads=self.rng.randint(1, 3), **self.options)

    def run(self):
        if self.short:
            self.check_short_pairs()
            return self.engines
        for a, b in self.pairs:
            self.check_pair(a, b)
        if self.options["gap"] in AFFINE and not self.placed and self.rng.random() < 0.3:
            self.check_batch()
        return self.engines

    def expect(self, expected, way, a, b, solver, *arguments):
        case = f"round {self.number}, {way}: align({a!r}, {b!r}, **{self.options})"
        try:
            found, engine = solver(*arguments)
        except AlignError as error:
            raise Disagreement(f"{case} failed: {error}") from error
        if abs(found.score - expected.score) > 1e-6 or any(
            x is not None and x != y for x, y in zip(found[1:], expected[1:], strict=True)
        ):
            raise Disagreement(f"{case} gave {found}, not {expected}")
        self.engines[engine] += 1

    def check_pair(self, a, b):
        rng, cells = self.rng, len(a) * len(b)
        counted = rng.random() < 0.3 and cells < 100_000
        expected, _ = solve(self.whole, a, b, counted)
        if cells <= REFERENCE_CELLS:
            self.expect(expected, "reference", a, b, solve, self.reference, a, b, counted)

        vector = self.sided or (self.options["gap"] in AFFINE | PIECEWISE and not self.placed)
        for (name, simd), aligner in self.shortcuts.items():
            if (
                rng.random()
                < {"auto": 1 if vector else 0.3, "pruned": 0.3 if vector else 1, "wsb": 0.05, "split": 0.3}[name]
            ):
                self.expect(expected, f"{name} on {simd}", a, b, solve, aligner, a, b, counted and name != "auto")
        if rng.random() < 0.05:
            name, simd = rng.choice([key for key in self.shortcuts if key[0] != "wsb"])
            with instruction_set(simd):
                options = {"engine": name, **self.options}
                self.expect(expected, f"{name} on {simd}, tight", a, b, solve_in_least_memory, options, a, b, counted)
        if isinstance(self.options.get("matrix"), Array) and rng.random() < 0.15:
            self.check_swapped(expected, a, b)

    def check_swapped(self, expected, a, b):
        """Ties may go another way, but the score and the count stay."""

        def solver(engine):
            found, name = solve(Aligner(engine=engine, **swapped(self.options)), b, a, expected.count is not None)
            return found._replace(place=None), name

        engine = "auto" if self.sided or self.options["gap"] in AFFINE | PIECEWISE else "pruned"
        self.expect(expected, f"{engine}, swapped", a, b, solver, engine)

    def check_short_pairs(self):
        """In a batch, and one at a time."""
        expected = [solve(self.whole, a, b, False)[0] for a, b in self.pairs]
        for simd in _core.instruction_sets():
            aligner = self.shortcuts["auto", simd]
            batch = zip(
                self.pairs, expected, aligner.align_many(self.pairs), aligner.score_many(self.pairs), strict=True
            )
            for (a, b), right, result, score in batch:
                self.expect(right, f"in a batch on {simd}", a, b, tuple, (answer_of(result), result.engine))
                self.expect(right, f"scored in a batch on {simd}", a, b, tuple, (Answer(score, None, None), "scores"))
                self.expect(right, f"alone on {simd}", a, b, solve, aligner, a, b, False)

    def check_batch(self):
        """One sequence against as many as fill a vector's lanes, or nearly."""
        rng = self.rng
        one = min(self.pairs, key=lambda pair: abs(len(pair[0]) - 65))[0]
        many = [rng.choice(rng.choice(self.pairs))[:70] for _ in range(rng.choice([15, 16, 17, 31, 32, 33, 64, 65]))]
        many[::3] = [mutate(rng, one[rng.randint(0, 9) :], 0.1, one or "A") for _ in many[::3]]
        references, queries = rng.sample([[one], many], 2)
        pairs = [(a, b) for b in queries for a in references]
        expected = [solve(self.whole, a, b, False)[0] for a, b in pairs]
        for simd in _core.instruction_sets():
            for trace in (False, True):
                results = self.shortcuts["auto", simd].search(references, queries, score_only=not trace)
                for (a, b), right, result in zip(pairs, expected, results, strict=True):
                    found = answer_of(result) if trace else Answer(result.score, None, None)
                    self.expect(right, f"in a batch on {simd}", a, b, tuple, (found, result.engine))


def run_round(number, *, sided=False):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return Round(number, sided=sided).run()


def _attempt(number):
    try:
        return run_round(number)
    except Disagreement as disagreement:
        return str(disagreement)


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--cases", type=int, default=200_000, help="pairs to check, at least")
    parser.add_argument("--first", type=int, default=0, help="the round to start with")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    arguments = parser.parse_args()
    numbers = range(arguments.first, arguments.first - (-arguments.cases // PAIRS_PER_ROUND))
    engines, failures = collections.Counter(), 0
    with multiprocessing.Pool(arguments.jobs) as pool:
        for done, outcome in enumerate(pool.imap(_attempt, numbers), 1):
            if isinstance(outcome, str):
                failures += 1
                print(outcome, flush=True)
            else:
                engines += outcome
            if done % 500 == 0:
                print(f"{done * PAIRS_PER_ROUND:,} cases", file=sys.stderr, flush=True)
    print(*(f"{count:>10,}  {engine}" for engine, count in sorted(engines.items())), sep="\n")
    print(f"{len(numbers) * PAIRS_PER_ROUND:,} cases, {engines.total():,} comparisons, {failures} rounds failed")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
