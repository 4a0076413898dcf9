"""Batches whose pairs share sequences: tiles for global alignments, and lanes that are refilled for local scores."""

import random

import pytest
from oracles import mutate, random_letters

from aligncli import Aligner

pytestmark = [pytest.mark.core, pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")]

# With the letters to draw from. A group of lanes has 16 or 32 slots, and 38 + 2k is near the limit of 8 bits.
PAIR_SCORES = [
    ({"matrix": "NUC.4.4"}, "ACGT" * 100 + "NRY"),
    ({"matrix": "NUC.4.4"}, "ACGTNRYKMSWBDHV"),
    ({"matrix": "BLOSUM62"}, "ARNDCQEGHILKMFPSTWYV"),
    ({"matrix": "BLOSUM62"}, "ARNDCQEGHILKMFPS"),
    ({"match": 5, "mismatch": -4}, "AC"),
    ({"match": 0, "mismatch": -1}, "ACGT"),
    ({"match": 1, "mismatch": -300}, "ACGT"),
    ({"match": -1, "mismatch": -3}, "ACGT"),
    ({"match": 40, "mismatch": -30}, "ACGT"),
]
GAPS = ["12 + 4k", "12 + 4k", "11 + k", "2 + k", "k", "4", "0", "38 + 2k", "20k"]

with_tiles = pytest.mark.parametrize("simd", ["avx512", "avx2", "neon"], indirect=True)


@pytest.fixture
def batch(tmp_path, objects):
    def run(sides, options, *flags):
        for name, sequences in zip("ab", sides, strict=False):
            (tmp_path / name).write_text("".join(f">{k}\n{letters}\n" for k, letters in enumerate(sequences)))
        files = [tmp_path / name for name in "ab"[: len(sides)]]
        return objects(*files, *(f"--{name}={value}" for name, value in options.items()), *flags)

    return run


def random_scheme(rng):
    scores, letters = rng.choice(PAIR_SCORES)
    return {**scores, "gap": rng.choice(GAPS), "alphabet": "protein" if "Q" in letters else "dna"}, letters


def relatives(rng, count, length, letters):
    """Some have a long gap or two, which a guess may miss, and some are no kin at all."""
    ancestor = random_letters(rng, length, letters)
    ancestor = (ancestor[: rng.choice([3, 40, length, length, length])] * length)[:length]

    def relative():
        text = mutate(rng, ancestor, rng.choice([0.02, 0.15, 0.15, 0.3]), letters)
        for _ in range(rng.choice([0, 0, 1, 2])):
            place, size = rng.choice([0, len(text), rng.randint(0, len(text))]), rng.randint(1, length // 4 + 1)
            extra = random_letters(rng, size, letters)
            text = rng.choice([text[:place] + extra + text[place:], text[:place] + text[place + size :]])
        return (random_letters(rng, length, letters) if rng.random() < strangers else text) or letters[0]

    strangers = rng.choice([0, 0, 0.1, 1])
    return [relative() for _ in range(count)]


def check_tiles(rng, batch, lengths, **engine):
    """Returns how many pairs were traced in lanes."""
    options, letters = random_scheme(rng)
    family = relatives(rng, rng.choice([17, 33, 36]), rng.choice(lengths), letters)
    sides = rng.choice([[family[:13]], [family[:2], family], [family, family[:1]], [family[:7], family[7:16]]])
    aligner, results = Aligner(**options, **engine), batch(sides, options)
    for each in results:
        expected = aligner.align(sides[0][int(each["a_id"])], sides[-1][int(each["b_id"])])
        assert (each["score"], each["cigar"]) == (expected.score, expected.cigar), options
    return sum(each["engine"].endswith("/lanes") for each in results)


@with_tiles
def test_tiles_agree_with_the_reference(batch, simd):
    rng = random.Random(simd)
    tiled = sum(check_tiles(rng, batch, [3, 15, 17], engine="reference") for _ in range(5))
    assert tiled > 20


@with_tiles
def test_tiles_that_are_skipped_hide_no_optimum(batch, simd):
    rng = random.Random(simd)
    tiled = sum(check_tiles(rng, batch, [48, 130, 256, 300, 500, 900]) for _ in range(20))
    assert tiled > 200


def test_a_lane_forgets_the_sequence_before(batch, simd):
    """Among them are high scores, overflows, tiny sequences, and a few so long that they go alone."""
    rng, in_lanes = random.Random(simd), 0
    for _ in range(25):
        options, letters = random_scheme(rng)
        options["mode"] = "local"
        query = random_letters(rng, rng.choice([1, 2, 40, 150]), letters)
        lengths = rng.choice([range(1, 10), range(1, 200), [64], [*range(20, 80), 2000]])
        crowd = [
            random_letters(rng, rng.choice(lengths), letters) + query[: rng.choice([0, 0, 10, 45, 150])]
            for _ in range(rng.choice([33, 65, 300]))
        ]
        aligner, results = Aligner(**options), batch([crowd, [query]], options, "--score-only")
        assert [each["score"] for each in results] == [aligner.score(each, query) for each in crowd], options
        in_lanes += sum(each["engine"].endswith("/lanes") for each in results)
    assert in_lanes > 1000
