"""Second opinions that share no code with the engines, and the random inputs to try them on."""

import itertools
import math
import re
from typing import NamedTuple

from Bio.Align import PairwiseAligner, substitution_matrices

SIDES = ("a-start", "a-end", "b-start", "b-end")
FREE_ENDS = [ends for count in range(5) for ends in itertools.combinations(SIDES, count)]

# Formulas as users type them, each with the same cost in Python.
AFFINE = {
    "2 + k": lambda k: 2 + k,
    "12 + 4k": lambda k: 12 + 4 * k,
    "k": lambda k: k,
    "3k": lambda k: 3 * k,
    "4": lambda k: 4,
    "0": lambda k: 0,
    "9.5 + 0.5k": lambda k: 9.5 + 0.5 * k,
    "40 + 2k": lambda k: 40 + 2 * k,
    "200 + 9k": lambda k: 200 + 9 * k,
    "0.001 + 20.0003k": lambda k: 0.001 + 20.0003 * k,
    "4k - 3": lambda k: 4 * k - 3,
    "2k - 2": lambda k: 2 * k - 2,
}
PIECEWISE = {
    "min(4 + 2k, 12 + k)": lambda k: min(4 + 2 * k, 12 + k),
    "min(12 + 4k, 60 + k)": lambda k: min(12 + 4 * k, 60 + k),
    "min(2k, 5)": lambda k: min(2 * k, 5),
    "min(1 + 3k, 4 + 2k, 8 + k, 20)": lambda k: min(1 + 3 * k, 4 + 2 * k, 8 + k, 20),
    "min(0.5 + 3.0001k, 9 + k)": lambda k: min(0.5 + 3.0001 * k, 9 + k),
}
CONCAVE = {
    "12 + 3 ln(k)": lambda k: 12 + 3 * math.log(k),
    "2 + ln(k)": lambda k: 2 + math.log(k),
    "ln(k)": math.log,
    "8 + 4 sqrt(k)": lambda k: 8 + 4 * math.sqrt(k),
    "6 - 5/k": lambda k: 6 - 5 / k,
    "9 + ln(k) - k/500": lambda k: 9 + math.log(k) - k / 500,
}
GENERAL = {
    "1 + k^2": lambda k: 1 + k * k,
    "12 + k + k^2/50": lambda k: 12 + k + k * k / 50,
    "10 + k + (0 if k % 3 == 0 else 20)": lambda k: 10 + k + (0 if k % 3 == 0 else 20),
    "3 * (k % 2)": lambda k: 3 * (k % 2),
    "1 + 7/k": lambda k: 1 + 7 / k,
    "2 + ln(k) + (k * 7) % 5": lambda k: 2 + math.log(k) + (k * 7) % 5,
    "abs(k - 4)": lambda k: abs(k - 4),
    "k^1.5": lambda k: k**1.5,
}
COSTS = AFFINE | PIECEWISE | CONCAVE | GENERAL


class Setup(NamedTuple):
    """A scheme, as options for the aligner and as plain functions for the oracles."""

    gap: str
    local: bool = False
    free: tuple = ()
    matrix: str | None = None
    match: float = 1
    mismatch: float = -1

    @property
    def options(self):
        pairs = {"matrix": self.matrix} if self.matrix else {"match": self.match, "mismatch": self.mismatch}
        return {"gap": self.gap, "mode": "local" if self.local else "global", "free_ends": self.free, **pairs}

    @property
    def arguments(self):
        options = self.options | {"free_ends": ",".join(self.free) or None}
        return [f"--{name.replace('_', '-')}={value}" for name, value in options.items() if value is not None]

    @property
    def letters(self):
        return "ARNDCQEGHILKMFPSTWYV" if self.matrix == "BLOSUM62" else "ACGT"

    def pair(self, x, y):
        return _MATRICES[self.matrix][x + y] if self.matrix else self.match if x == y else self.mismatch

    def price(self, top, bottom):
        pairs = sum(self.pair(x, y) for x, y in zip(top, bottom, strict=True) if "-" not in (x, y))
        return pairs - sum(COSTS[self.gap](len(run)) for run in re.findall("-+", f"{top} {bottom}"))


_MATRICES = {
    name: {x + y: score for (x, y), score in substitution_matrices.load(name).items()}
    for name in ("BLOSUM62", "NUC.4.4")
}


def random_setup(rng, costs):
    match, mismatch = rng.choice([(1, -1), (5, -4), (2, -3), (1, -10), (0.3, -0.1), (1, 0), (0, -1), (90, -70)])
    kind = rng.random()
    free = rng.choice(FREE_ENDS) if kind > 0.6 else ()
    matrix = rng.choice([None, None, None, "BLOSUM62", "NUC.4.4"])
    return Setup(rng.choice(list(costs)), kind < 0.25, free, matrix, match, mismatch)


def random_letters(rng, length, letters="ACGT"):
    return "".join(rng.choices(letters, k=length))


def mutate(rng, text, rate, letters="ACGT"):
    """Substitutions, with a gap of a few letters for every four of them."""
    pieces, position = [], 0
    while position < len(text):
        kept = int(rng.expovariate(rate))
        pieces.append(text[position : position + kept])
        size, kind = 1 + int(rng.expovariate(0.5)), rng.random()
        pieces.append(random_letters(rng, 1 if kind < 0.8 else size if kind < 0.9 else 0, letters))
        position += kept + (1 if kind < 0.8 else 0 if kind < 0.9 else size)
    return "".join(pieces)


def random_pair(rng, setup, lengths):
    """Unrelated, related or repetitive, so that there are ties."""
    letters = setup.letters[: rng.choice([1, 2, 20, 20])]
    if setup.matrix == "NUC.4.4" and rng.random() < 0.5:
        letters = letters * 30 + "NRY"
    a, length = random_letters(rng, rng.choice(lengths), letters), rng.choice(lengths)
    if rng.random() < 0.4:
        return a, random_letters(rng, length, letters)
    b = mutate(rng, a, rng.choice([0.02, 0.1, 0.3]), letters)
    cut = rng.randint(0, len(b))
    return a, b[:cut] + random_letters(rng, max(length - len(b), 0), letters) + b[cut + max(len(b) - length, 0) :]


def check_rows(result, a, b, setup):
    """The rows spell the stated ranges, lie where the mode allows, and are worth the score."""
    top, bottom = result.a_aligned, result.b_aligned
    assert top.replace("-", "") == a[result.a_start - 1 : result.a_end]
    assert bottom.replace("-", "") == b[result.b_start - 1 : result.b_end]
    assert ("-", "-") not in zip(top, bottom, strict=True)
    assert math.isclose(setup.price(top, bottom), result.score, rel_tol=1e-12, abs_tol=1e-6)
    assert math.isclose(sum(result.column_scores), result.score, rel_tol=1e-12, abs_tol=1e-6)
    if top and not setup.local:
        overhangs = (result.a_start > 1, result.a_end < len(a), result.b_start > 1, result.b_end < len(b))
        assert {side for side, hangs in zip(SIDES, overhangs, strict=True) if hangs} <= set(setup.free)
        assert not (overhangs[0] and overhangs[2]) and not (overhangs[1] and overhangs[3])


# Biopython 1.86 renamed its gap scores.
if hasattr(PairwiseAligner, "deletion_score"):
    _DELETION, _END_DELETION = "deletion_score", "{}_deletion_score"
    _INSERTION, _END_INSERTION = "insertion_score", "{}_insertion_score"
else:
    _DELETION, _END_DELETION = "query_gap_score", "query_{}_gap_score"
    _INSERTION, _END_INSERTION = "target_gap_score", "target_{}_gap_score"


def biopython_score(a, b, setup):
    aligner = PairwiseAligner(mode="local" if setup.local else "global")
    if setup.matrix:
        aligner.substitution_matrix = substitution_matrices.load(setup.matrix)
    else:
        aligner.match_score, aligner.mismatch_score = setup.match, setup.mismatch
    cost = COSTS[setup.gap]
    if setup.gap in AFFINE:
        aligner.open_gap_score, aligner.extend_gap_score = -cost(1), cost(1) - cost(2)
        names = [pattern.format(end) for pattern in (_END_DELETION, _END_INSERTION) for end in ("left", "right")]
        for side in setup.free:
            setattr(aligner, names[SIDES.index(side)], 0)
        return aligner.align(a, b).score

    def gap_score(side, other_length):
        free = {0} if f"{side}-start" in setup.free else set()
        free |= {other_length} if f"{side}-end" in setup.free else set()
        return lambda position, k: 0 if position in free else -cost(k)

    setattr(aligner, _DELETION, gap_score("a", len(b)))
    setattr(aligner, _INSERTION, gap_score("b", len(a)))
    # In Biopython 1.83, align() gives a gap function the wrong position along the first row, and score() does not.
    return aligner.score(a, b) if setup.free else aligner.align(a, b).score


def all_columns(n, m):
    if n == m == 0:
        yield ""
    for kind, rows, columns in (("P", n - 1, m - 1), ("D", n - 1, m), ("I", n, m - 1)):
        if rows >= 0 and columns >= 0:
            yield from (rest + kind for rest in all_columns(rows, columns))


def _rows(columns, a, b):
    a, b = iter(a), iter(b)
    return "".join("-" if c == "I" else next(a) for c in columns), "".join(
        "-" if c == "D" else next(b) for c in columns
    )


def _placements(a, b, setup):
    """Every alignment, as the letters of A and B before it and its columns."""
    if setup.local:
        for i, i_end in itertools.combinations(range(len(a) + 1), 2):
            for j, j_end in itertools.combinations(range(len(b) + 1), 2):
                yield from ((i, j, c) for c in all_columns(i_end - i, j_end - j) if c[0] == c[-1] == "P")
        return
    start = "|".join(f"{kind}+" for side, kind in (("a-start", "D"), ("b-start", "I")) if side in setup.free)
    end = "|".join(f"{kind}+" for side, kind in (("a-end", "D"), ("b-end", "I")) if side in setup.free)
    for columns in all_columns(len(a), len(b)):
        before, inside, _ = re.fullmatch(f"({start}|)(.*?)({end}|)", columns).groups()
        yield before.count("D"), before.count("I"), inside


def brute_force(a, b, setup):
    """The optimum, and (a_start, b_start, rows) of each optimal alignment, in the order of the tie rule."""
    scored = [(setup.price(*_rows(c, a[i:], b[j:])), i, j, c) for i, j, c in _placements(a, b, setup)]
    best = max([score for score, *_ in scored] + [0] * setup.local)
    if setup.local and best < 1e-9:
        return 0, [(1, 1, "", "")]

    def minimal(i, j, columns):
        cuts = [k for k in range(1, len(columns)) if columns[k] == "P" or columns[k] != columns[k - 1]]
        return all(1e-9 < setup.price(*_rows(columns[:k], a[i:], b[j:])) < best - 1e-9 for k in cuts)

    def order(found):
        i, j, columns = found
        end = (i + len(columns) - columns.count("I"), j + len(columns) - columns.count("D"))
        if not columns:  # it may lie at either corner, and takes the earlier
            empty = [(0, len(b))] * ({"b-start", "a-end"} <= set(setup.free) or not a) + [(len(a), 0)]
            end = (0, 0) if (not a and "b-end" in setup.free) or (not b and "a-end" in setup.free) else empty[0]
        return end, ["PDI".index(c) for c in reversed(columns)]

    optimal = [(i, j, c) for score, i, j, c in scored if score > best - 1e-9 and (not setup.local or minimal(i, j, c))]
    found = [(i + 1, j + 1, *_rows(c, a[i:], b[j:])) if c else (1, 1, "", "") for i, j, c in sorted(optimal, key=order)]
    return best, list(dict.fromkeys(found))
