"""Each way in which threads share the core's data. CI runs these under ThreadSanitizer too."""

import random
from concurrent.futures import ThreadPoolExecutor

import pytest
from oracles import mutate, random_letters

from aligncli import Aligner, align
from aligncli.batches import blocks

pytestmark = [pytest.mark.threaded, pytest.mark.filterwarnings("ignore::aligncli.AlignWarning")]


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"mode": "local"},
        {"mode": "fit"},
        {"gap": "min(12 + 4k, 60 + k)"},
        {"gap": "200 + 9k", "mode": "semiglobal"},
    ],
    ids=str,
)
def test_threads_share_one_long_pair(options, every_simd):
    rng = random.Random(1)
    a, b = random_letters(rng, 1600), random_letters(rng, 26_000)
    expected = align(a, b, threads=1, **options)
    for simd in every_simd():
        assert align(a, b, threads=3, **options) == expected, simd


@pytest.mark.parametrize("gap", ["affine", "log"])
@pytest.mark.parametrize("ranking", [(), *(("--top=2", f"--top-per={group}") for group in ("a", "b", "run"))], ids=str)
def test_blocks_on_threads_share_the_references_and_the_sieve(gap, ranking, output, monkeypatch, tmp_path):
    for name in ("LANE_CELLS", "STRIP_CELLS", "GENERAL_CELLS"):
        monkeypatch.setattr(blocks, name, 100_000)
    rng = random.Random(1)
    ancestor = random_letters(rng, 60)
    for name, count in (("a", 20), ("b", 100 if gap == "affine" else 10)):
        (tmp_path / name).write_text("".join(f">{name}{k}\n{mutate(rng, ancestor, 0.2)}\n" for k in range(count)))
    arguments = (tmp_path / "a", tmp_path / "b", "--gap", gap, *ranking, "--format=tsv", "--threads")
    assert output(*arguments, 4) == output(*arguments, 1)


@pytest.mark.parametrize("gap", ["affine", "log", "5 + k % 3"])
def test_threads_share_one_aligner(gap):
    rng = random.Random(1)
    pairs = [(a := random_letters(rng, rng.randint(20, 300)), mutate(rng, a, 0.2)) for _ in range(24)]
    aligner = Aligner(gap=gap)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda pair: aligner.align(*pair), pairs))
    assert results == [align(*pair, gap=gap) for pair in pairs]
