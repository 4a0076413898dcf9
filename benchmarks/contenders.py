"""align and its peers, as calls that return a score. Each imports its library in its own process."""

import os
import shutil
import sys
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

from benchmarks.inputs import Pair
from benchmarks.measure import Call

ALIGN = shutil.which("align", path=os.path.dirname(sys.executable)) or "align"
DNA_PAIRS: dict[str, Any] = {"match": 5, "mismatch": -4}
DNA_AFFINE = {**DNA_PAIRS, "open": 12, "extend": 4}

Work = Callable[[], float]


def ours(pair: Pair, *, trace: bool = True, name: str = "align", threads: int = 1, **options: Any) -> Call:
    return Call(name, partial(_ours, pair, trace, {"threads": threads, **options}))


def ours_from_scratch(pair: Pair, name: str, **options: Any) -> Call:
    """Preparing the scheme is timed too."""
    return Call(name, partial(_ours_from_scratch, pair, {"threads": 1, **options}))


def parasail(pair: Pair, mode: str = "nw", *, trace: bool = True, protein: bool = False) -> list[Call]:
    """All of its fast routines: 12 + 4k for DNA, and 11 + k with BLOSUM62. Those that overflow get a wrong score."""
    names = [f"{mode}{'_trace' * trace}_{layout}_{bits}" for layout in ("scan", "striped") for bits in (16, 32)]
    return [Call(f"parasail {name}", partial(_parasail, pair, name, protein)) for name in names]


def biwfa(pair: Pair) -> Call:
    return Call("BiWFA", partial(_biwfa, pair))


def edlib(pair: Pair) -> Call:
    return Call("edlib", partial(_edlib, pair))


def biopython(pair: Pair, gap: Callable[[int], float]) -> Call:
    return Call("Biopython", partial(_biopython, pair, gap))


def _ours(pair: Pair, trace: bool, options: dict[str, Any]) -> Work:
    import aligncli

    aligner = aligncli.Aligner(**options)
    return (lambda: aligner.align(*pair).score) if trace else (lambda: aligner.score(*pair))


def _ours_from_scratch(pair: Pair, options: dict[str, Any]) -> Work:
    import aligncli

    warnings.simplefilter("ignore", aligncli.AlignWarning)
    return lambda: aligncli.align(*pair, **options).score


def _parasail(pair: Pair, name: str, protein: bool) -> Work:
    import parasail

    letters = "".join(sorted(set("".join(pair))))
    costs = (12, 1, parasail.blosum62) if protein else (16, 4, parasail.matrix_create(letters, 5, -4))

    def work() -> float:
        result = getattr(parasail, name)(*pair, *costs)
        if result.saturated:
            return float("nan")
        if "trace" in name:
            _ = result.cigar.decode
        return float(result.score)

    return work


def _biwfa(pair: Pair) -> Work:
    """WFA2 minimises a penalty P with matches at 0. For +5/-4 and 12 + 4k, the score is (5(n + m) - P) / 2."""
    from pywfa import WavefrontAligner

    a, b = pair
    costs = {"mismatch": 18, "gap_opening": 24, "gap_extension": 13}
    aligner = WavefrontAligner(a, span="end-to-end", memory_mode="biwfa", **costs)

    def work() -> float:
        aligner.wavefront_align(b)
        runs = aligner.cigartuples
        penalty = sum(18 * size if kind == 8 else 24 + 13 * size if kind in (1, 2) else 0 for kind, size in runs)
        return float(5 * (len(a) + len(b)) - penalty) / 2

    return work


def _edlib(pair: Pair) -> Work:
    import edlib

    return lambda: edlib.align(*pair, task="path")["editDistance"]


def _biopython(pair: Pair, gap: Callable[[int], float]) -> Work:
    from Bio.Align import PairwiseAligner

    aligner = PairwiseAligner(match_score=5, mismatch_score=-4, gap_score=lambda _, k: -gap(k))

    def work() -> float:
        return float(aligner.align(*pair)[0].score)

    return work
