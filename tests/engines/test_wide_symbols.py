"""The core on wide symbols, against the same pairs in byte codes, at the seams of every lane width."""

import random
from array import array

import pytest
from differential import seam_pair
from oracles import mutate

from aligncli import _core

pytestmark = pytest.mark.core

LETTERS = "ACGTN"
# Each is near the most that a lane holds, or has symbols that would be equal in a narrower one.
NUMBERINGS = [
    (0, 1, 31, 62, 253),
    (254, 255, 127, 128, 0),
    (1, 257, 513, 255, 511),
    (65533, 32768, 32767, 0, 255),
    (65535, 65534, 0, 65536, 131072),
    (2**32 - 1, 2**31, 0, 65535, 2**32 - 2),
]
SCORES = [(1, -1), (5, -4), (0, -1), (90, -70), (3, 1), (-1, 2), (40_000, -30_000)]
PIECES = [[(0, 1)], [(4, 2)], [(4, 3), (20, 1)], [(2, 5), (8, 3), (30, 1)], [(-1, 3)], [(300, 70)]]


def job(threads=1):
    return _core.Job(1 << 30, threads, lambda share: None)


def uniform(match, mismatch):
    return [[match if x == y else mismatch for y in range(32)] for x in range(32)]


def answers(matrix, pieces, ends, simd, a, b):
    """Of the strips, of the whole lattice, and of the lattice within the strips' band."""
    affine = _core.AffineModel(matrix, pieces, ends, simd)
    costs = array("q", [0]) * (max(len(a), len(b)) + 3)
    _core.tabulate_pieces(pieces, costs)
    general = _core.GeneralModel(matrix, costs, ends, 0, True, len(pieces) == 1, simd, False)
    bands = [_core.Band.whole(len(a), len(b))]
    if a and b:
        table = affine.table(a, b, job())
        bands.append(table.narrow(table.run(table.estimate(job()), job()), job()))
    lattices = [general.fill(a, b, band, job()) for band in bands]
    paths = [lattice.path(job()).describe(a, b) for lattice in lattices]
    return affine.align(a, b, True, job(2))[0], paths, [lattice.count(job()) for lattice in lattices]


@pytest.mark.parametrize("simd", _core.instruction_sets())
@pytest.mark.parametrize("numbering", NUMBERINGS)
def test_symbols_align_as_codes_do(simd, numbering):
    rng = random.Random(f"{simd} {numbering}")
    for _ in range(80):
        local = rng.random() < 0.3
        ends = (local, *(not local and rng.random() < 0.3 for _ in range(4)), False)
        scheme = uniform(*rng.choice(SCORES)), rng.choice(PIECES), ends, simd
        codes = [bytes(map(LETTERS.index, letters)) for letters in seam_pair(rng, "ACGT")]
        symbols = [array("I", [numbering[code] for code in side]) for side in codes]
        assert answers(*scheme, *symbols) == answers(*scheme, *codes)


@pytest.mark.parametrize(("distinct", "bits"), [(200, 8), (3000, 16), (100_000, 32)])
def test_lanes_are_as_narrow_as_the_symbols_allow(distinct, bits):
    rng = random.Random(distinct)
    letters = [chr(0x10000 + number) for number in range(distinct)]
    text = "".join(rng.choices(letters, k=2500))
    a, b = (array("I", [ord(x) - 0x10000 for x in side]) for side in (text, mutate(rng, text, 0.05, letters)))
    scheme = uniform(2, -3), [(3, 1)], (False,) * 6, _core.instruction_sets()[0]
    path, (method, visited) = _core.AffineModel(*scheme).align(a, b, True, job())
    assert 4 << method == bits  # the core numbers its strips from 1, for bytes
    assert visited < len(a) * len(b) / 2
    assert answers(*scheme, a, b)[1] == [path, path]
