"""Close pairs with what could lead a proof by k-mers astray."""

from oracles import mutate, random_letters

COMPLEMENT = str.maketrans("ACGT", "TGCA")


def feature(rng, size, letters, elsewhere):
    """A stretch as A has it, and as B has it before edits."""
    own, other = random_letters(rng, size, letters), random_letters(rng, size, letters)
    unit = random_letters(rng, rng.choice([1, 2, 3, 7, 23]), letters)
    repeat, cut = (unit * size)[:size], rng.randint(0, size)
    start = rng.randint(0, len(elsewhere))
    copy = elsewhere[start : start + size]
    return rng.choice(
        [
            (repeat, repeat[:cut]),  # tandem
            (mutate(rng, repeat, 0.05, letters), mutate(rng, repeat, 0.05, letters)),
            (copy, copy),  # dispersed
            (copy + own, own),
            (own + own, own),  # duplicated
            (own + mutate(rng, own, 0.03, letters), mutate(rng, own, 0.03, letters)),
            (own, own.translate(COMPLEMENT)[::-1]),
            (own + other, other + own),
            (own, ""),
            (own, other),
            ("N" * size, own[:cut]),
            ("N" * size, "N" * cut),
            (random_letters(rng, size, letters[:2]),) * 2,
        ]
    )


def close_pair(rng, length, letters="ACGT", longest_feature=60):
    a = b = ""
    while len(a) < length:
        shared = random_letters(rng, rng.choice([0, 1, *[rng.randint(5, max(length // 2, 5))] * 4]), letters)
        x, y = (
            rng.sample(feature(rng, rng.randint(1, longest_feature), letters, a), 2) if rng.random() < 0.7 else ("", "")
        )
        a, b = a + shared + x, b + shared + y
    b = mutate(rng, b, rng.choice([0.0001, 0.005, 0.02, 0.05, 0.08]), letters)
    return (a, b) if rng.random() < 0.5 else (b, a)
