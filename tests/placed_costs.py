"""Random schemes with costs by side, end and place and with introns, and a pricing that shares no code with ours."""

import math
import re
from typing import NamedTuple

from oracles import COSTS, FREE_ENDS, SIDES, mutate, random_letters

# As users type them, each with the same in Python.
TERMS = {
    "": lambda i, j: 0,
    " + (7 if 3 <= i < 9 else 0)": lambda i, j: 7 * (3 <= i < 9),
    " + (j % 3)": lambda i, j: j % 3,
    " + 2 - (2 if i % 4 == 1 or i > 20 else 0) + j/8": lambda i, j: 2 - 2 * (i % 4 == 1 or i > 20) + j / 8,
    " - 3 + (3 if j > 1 and j != 5 else 9)": lambda i, j: -3 + (3 if j > 1 and j != 5 else 9),
    " + ln(1 + i)": lambda i, j: math.log(1 + i),
}
USUAL = ["2 + k", "k", "12 + 4k", "3k", "4", "0", "2 + ln(k)", "min(4 + 2k, 12 + k)"]
INTRONS = ["4", "2 + ln(k)", "ln(k)", "0", "3 * (k % 2)", "k"]
SIGNALS = [
    ({"GT": 0, "N": 5}, {"AG": 0, "N": 5}),
    ({"GT": 0, "GC": 1.5}, {"AG": 0, "YC": 2}),
    ({"R": 1, "GN": 0}, {"N": 0}),
]
BASES = {"A": "A", "C": "C", "G": "G", "T": "T", "R": "AG", "Y": "CT", "N": "ACGT"}
COMPLEMENT = str.maketrans("ACGTN", "TGCAN")


class Cost(NamedTuple):
    length: str
    terms: str = ""

    def __str__(self):
        return self.length + self.terms

    def of(self, k, i, j):
        return COSTS[self.length](k) + TERMS[self.terms](i, j)


class Placed(NamedTuple):
    gap: Cost
    mode: str = "global"
    free: tuple = ()
    deletion: Cost | None = None
    insertion: Cost | None = None
    ends: dict = {}  # noqa: RUF012
    intron: Cost | None = None
    shortest: int = 2
    signals: tuple = SIGNALS[0]
    splice_strand: str = "both"
    match: float = 2
    mismatch: float = -3

    @property
    def options(self):
        costs = {
            name: str(cost) for name in ("gap", "deletion", "insertion", "intron") if (cost := getattr(self, name))
        }
        options = {"mode": self.mode, "free_ends": self.free, "match": self.match, "mismatch": self.mismatch}
        if self.intron:
            donor, acceptor = self.signals
            options |= {"min_intron": self.shortest, "donor": donor, "acceptor": acceptor}
            options["splice_strand"] = self.splice_strand
        return {**costs, **options, "alphabet": "dna", "end_gap": {end: str(cost) for end, cost in self.ends.items()}}

    @property
    def splice_strands(self):
        return {"plus": "+", "minus": "-", "both": "+-"}[self.splice_strand if self.intron else "plus"]

    def plain_cost(self, deletion, k, i, j, n, m):
        side, before, letters = ("a", j, m) if deletion else ("b", i, n)
        end = f"{side}-start" if before == 0 else f"{side}-end" if before == letters else None
        return (self.ends.get(end) or (self.deletion if deletion else self.insertion) or self.gap).of(k, i, j)

    def intron_cost(self, letters, i, j, m, strand):
        if not self.intron or len(letters) < self.shortest or j in (0, m):
            return math.inf
        read = letters if strand == "+" else letters.translate(COMPLEMENT)[::-1]

        def least(signals, cut):
            def fits(pattern):
                return all(set(BASES[x]) <= set(BASES[p]) for x, p in zip(cut(len(pattern)), pattern, strict=True))

            return min((cost for pattern, cost in signals.items() if fits(pattern)), default=math.inf)

        ends = least(self.signals[0], lambda size: read[:size]) + least(self.signals[1], lambda size: read[-size:])
        return self.intron.of(len(letters), i, j) + ends

    def price(self, a, b, i, j, columns, strand):
        """Of columns P, D and I after i letters of A and j of B: their score, and their CIGAR."""
        score, kinds = 0, ""
        for run in re.findall("P|D+|I+", columns):
            k = len(run)
            if run == "P":
                score, kinds = score + (self.match if a[i] == b[j] else self.mismatch), kinds + "X="[a[i] == b[j]]
            else:
                plain = self.plain_cost(run[0] == "D", k, i, j, len(a), len(b))
                intron = self.intron_cost(a[i : i + k], i, j, len(b), strand) if run[0] == "D" else math.inf
                score, kinds = score - min(plain, intron), kinds + ("N" * k if intron < plain - 1e-9 else run)
            i, j = i + k * (run[0] != "I"), j + k * (run[0] != "D")
        return score, "".join(f"{len(run[0])}{run[1]}" for run in re.finditer(r"(.)\1*", kinds)) or "*"


def random_placed(rng, *, introns=True, modes=("global", "global", "global", "local", "extend")):
    def cost(lengths=None):
        lengths = lengths or (
            USUAL if rng.random() < 0.75 else [each for each in COSTS if " if " not in each or "(" in each]
        )
        return Cost(rng.choice(lengths), rng.choice(list(TERMS)) if rng.random() < 0.25 else "")

    def maybe(chance, lengths=None):
        return cost(lengths) if rng.random() < chance else None

    mode = rng.choice(modes)
    free = rng.choice(FREE_ENDS) if mode == "global" and rng.random() < 0.5 else ()
    priced = [end for end in SIDES if end not in free and mode != "local" and (mode == "global" or "start" in end)]
    ends = {end: cost() for end in priced if rng.random() < 0.6} if rng.random() < 0.5 else {}
    intron = maybe(0.45 * introns, INTRONS)
    splicing = rng.choice([2, 2, 3, 5, 9]), rng.choice(SIGNALS), rng.choice(["both", "both", "plus", "minus"])
    scores = rng.choice([(2, -3), (5, -4), (1, -1), (0.5, -0.3)])
    return Placed(cost(), mode, free, maybe(0.4), maybe(0.4), ends, intron, *splicing, *scores)


def spliced_pair(rng, exons, exon, intron):
    """A gene with flanks and an edited transcript, on any strands. The sizes are the most."""
    parts = [random_letters(rng, rng.randint(1, exon)) for _ in range(exons)]
    between = [
        rng.choice(["GT", "GT", "GC", ""]) + random_letters(rng, rng.randint(0, intron), "ACGT" * 9 + "N") + "AG"
        for _ in parts
    ]
    gene = "".join(x + y for x, y in zip(between, parts, strict=True)) + random_letters(rng, rng.randint(0, intron))
    pair = gene[rng.choice([0, len(between[0])]) :], mutate(rng, "".join(parts), rng.choice([0.001, 0.05, 0.2]))
    return tuple(each.translate(COMPLEMENT)[::-1] for each in pair) if rng.random() < 0.4 else pair
