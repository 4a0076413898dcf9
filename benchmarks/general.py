"""One pair at a time under other costs. The time includes tabulating and classifying the cost."""

import ctypes
import math
import random
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks import inputs
from benchmarks.contenders import DNA_AFFINE, DNA_PAIRS, biopython, biwfa, ours_from_scratch, parasail
from benchmarks.measure import Call, Row

LOG = "12 + 3 ln(k)"
FRAME = "10 + k + (0 if k % 3 == 0 else 20)"
_TABLE_LETTERS = 2000


def rows() -> Iterator[Row]:
    genomes = inputs.genomes()
    starts = genomes["mitochondria"][0][:300], genomes["mitochondria"][1][:300]
    yield Row("300 x 300, log", _ours(starts, LOG), [biopython(starts, _log)])
    yield Row("300 x 300, frame", _ours(starts, FRAME), [biopython(starts, _frame)])

    costs = {"log": LOG, "8 + 4 sqrt(k)": "8 + 4*sqrt(k)", "frame": FRAME, "12 + k + k^2/50": "12 + k + k^2/50"}
    for name, pair in genomes.items():
        wavefronts = biwfa(pair)  # it has no local mode, but its time stands as the bar there too
        peers = {"global": [wavefronts, *parasail(pair)], "local": [wavefronts, *parasail(pair, "sw")]}
        for mode, affine in peers.items():
            for label, gap in costs.items():
                yield Row(f"{name}, {mode}, {label}", _ours(pair, gap, mode=mode), affine, same_answer=False)
            own = ours_from_scratch(pair, "align, affine", mode=mode, **DNA_AFFINE)
            two = _ours(pair, "min(12 + 4*k, 60 + k)", mode=mode)
            yield Row(f"{name}, {mode}, min(12 + 4k, 60 + k)", two, [own], same_answer=False)

    tyms = inputs.pair("tyms_gene", "tyms_cds")
    yield Row("TYMS gene and coding sequence, log", _ours(tyms, LOG), parasail(tyms), same_answer=False)

    short = ours_from_scratch(_unrelated(1000), "align, 1 kb", gap=LOG, **DNA_PAIRS)
    yield Row("unrelated 10 kb, log", _ours(_unrelated(10_000), LOG), [short], same_answer=False)

    rng, pair = random.Random(1), _unrelated(_TABLE_LETTERS)
    reals = [rng.uniform(5, 60) for _ in range(2 * _TABLE_LETTERS)]
    for label, table, lanes in (("whole", [round(cost) for cost in reals], "int32"), ("real", reals, "double")):
        loop = Call(f"bare max-plus loop, {lanes}", partial(_bare_loop, lanes))
        yield Row(f"unrelated 2 kb, random {label} costs", _ours(pair, table.__getitem__), [loop], same_answer=False)


def _ours(pair: inputs.Pair, gap: str | Callable[[int], float], **options: Any) -> Call:
    return ours_from_scratch(pair, "align", gap=gap, **DNA_PAIRS, **options)


def _unrelated(length: int) -> inputs.Pair:
    return inputs.random_letters(length, seed=1), inputs.random_letters(length, seed=2)


def _log(k: int) -> float:
    return 12 + 3 * math.log(k)


def _frame(k: int) -> float:
    return 10 + k + (0 if k % 3 == 0 else 20)


def _bare_loop(lanes: str) -> Callable[[], float]:
    with tempfile.TemporaryDirectory() as folder:
        library, source = f"{folder}/loop.so", Path(__file__).with_name("max_plus.cpp")
        subprocess.run(["c++", "-O3", "-march=native", "-shared", "-fPIC", source, "-o", library], check=True)
        loop = ctypes.CDLL(library)[f"max_plus_{lanes}"]
    loop.restype = ctypes.c_double
    return partial(loop, _TABLE_LETTERS)
