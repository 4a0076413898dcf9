"""Rounds of short pairs for the differential tests: bands, certificates, wavefronts and one-call pruning."""

from oracles import AFFINE, CONCAVE, GENERAL, PIECEWISE, mutate, random_letters

# Lanes are lifted every 8 or 16 rows and transposed in squares of 16, and strips have 32 to 256 rows.
LENGTHS = [1, 2, 7, 8, 9, 15, 16, 17, 31, 32, 33, 47, 63, 64, 65, 100, 127, 128, 129]
SCORES = [(0, -1), (0, -4), (5, -4), (5, -4), (1, -1), (2, -3), (1, -19), (-1, -3), (0.3, -0.1)]


def short_scheme(rng):
    gap = rng.choice(
        ["6 + 2k", "12 + 3 ln(k)", *rng.choices([*AFFINE, *AFFINE, *PIECEWISE, *CONCAVE, *CONCAVE, *GENERAL], k=3)]
    )
    if rng.random() < 0.2:
        name, letters = rng.choice([("NUC.4.4", "ACGT"), ("BLOSUM62", "ARDCQEGHILKMFPSTWYV")])
        return {"gap": gap, "matrix": name, "alphabet": "dna" if letters == "ACGT" else "protein"}, letters
    match, mismatch = rng.choice(SCORES)
    return {"gap": gap, "match": match, "mismatch": mismatch, "alphabet": "dna"}, "ACGT"


def short_pair(rng, letters, lengths):
    letters = letters[: rng.choice([1, 2, 2, 20, 20, 20, 20])] + "N" * (rng.random() < 0.05)
    a, kind = random_letters(rng, rng.choice(lengths), letters), rng.random()
    if rng.random() < 0.15:
        a = (a[: rng.choice([2, 3, 7])] * len(a))[: len(a)]
    b = mutate(rng, a, rng.choice([0.002, 0.02, 0.05, 0.05, 0.15, 0.4]), letters)
    if kind < 0.3:  # two opposite gaps, which take the optimum to the edge of a band or just past it
        size, (early, late) = rng.randint(1, 24), sorted(rng.choice([0, len(b), rng.randint(0, len(b))]) for _ in "ab")
        b = b[:early] + random_letters(rng, size, letters) + b[early : max(late - size, early)] + b[late:]
    elif kind < 0.4:
        cut = rng.choice([0, len(b), rng.randint(0, len(b))])
        b = b[:cut] + random_letters(rng, rng.randint(1, 60), letters) + b[cut:]
    elif kind < 0.47:
        b = random_letters(rng, rng.choice([0, *lengths]), letters)
    return (a, b) if rng.random() < 0.5 else (b, a)


def short_batch(rng, letters):
    """As many as fill a vector's lanes, or nearly; of one length or of many."""
    lengths = rng.choice([LENGTHS, LENGTHS, [rng.choice(LENGTHS)], [150], [*LENGTHS, 257, 400]])
    return [short_pair(rng, letters, lengths) for _ in range(rng.choice([15, 16, 17, 31, 32, 33, 64, 65]))]
