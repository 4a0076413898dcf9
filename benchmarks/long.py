"""Long pairs: DNA and a copy with edits."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from benchmarks import contenders, inputs
from benchmarks.contenders import DNA_AFFINE, DNA_PAIRS, Work, ours, ours_from_scratch
from benchmarks.inputs import Pair
from benchmarks.measure import Call, Row

_AFFINE: dict[str, Any] = {"distance": True, "mismatch": 4, "open": 6, "extend": 2}
_TWO_PIECES: dict[str, Any] = {"distance": True, "mismatch": 4, "gap": "min(6 + 2*k, 24 + k)"}
_REAL = 0  # in place of a length: the H. pylori slice


def rows() -> Iterator[Row]:
    for length, rate in ((10**4, 0.01), (10**5, 0.01), (10**6, 0.001), (_REAL, 0.01)):
        pair, name = _pair(length, rate)
        yield Row(f"{name}, affine", ours(pair, **_AFFINE), _pywfa(pair))
        two = {"distance": "affine2p", "gap_opening2": 24, "gap_extension2": 1}
        yield Row(f"{name}, two pieces", ours(pair, **_TWO_PIECES), _pywfa(pair, **two))
        free = {"span": "ends-free", "pattern_begin_free": len(pair[0]), "pattern_end_free": len(pair[0])}
        if length == 10**4:  # on longer ones, free ends take pywfa minutes
            yield Row(f"{name}, fit", ours(pair, mode="fit", **_AFFINE), _pywfa(pair, **free)[:1])
    for length in (10**5, 10**6, _REAL):
        pair, name = _pair(length, 0.05)
        yield Row(
            f"{name}, affine", ours(pair, **_AFFINE), [ours(pair, name="align, strips", engine="gotoh", **_AFFINE)]
        )
    for length, rate in ((10**4, 0.05), (10**5, 0.1), (10**6, 0.05), (_REAL, 0.05)):
        pair, name = _pair(length, rate)
        yield Row(f"{name}, edit distance", ours(pair, preset="edit"), [contenders.edlib(pair)])
    for length, rate in ((10**5, 0.05), (10**6, 0.001), (10**6, 0.01), (_REAL, 0.05)):
        pair, name = _pair(length, rate)
        log = ours_from_scratch(pair, "align", gap="12 + 3*ln(k)", **DNA_PAIRS)
        yield Row(f"{name}, log", log, [ours(pair, name="align, affine", **DNA_AFFINE)], same_answer=False)


def _pair(length: int, rate: float) -> tuple[Pair, str]:
    a = inputs.random_letters(length, 1) if length else inputs.letters("hpylori_26695_E")
    size = "H. pylori" if not length else f"{length // 10**6} Mb" if length >= 10**6 else f"{length // 1000} kb"
    return (a, inputs.edited(a, rate, 2)), f"{size}, {100 * rate:g}% edits"


def _pywfa(pair: Pair, **options: Any) -> list[Call]:
    return [
        Call(f"pywfa, {mode}", partial(_wavefronts, pair, {"memory_mode": mode, **options}))
        for mode in ("high", "biwfa")
    ]


def _wavefronts(pair: Pair, options: dict[str, Any]) -> Work:
    from pywfa import WavefrontAligner

    costs = {"span": "end-to-end", "mismatch": 4, "gap_opening": 6, "gap_extension": 2}
    aligner = WavefrontAligner(pair[0], **{**costs, **options})

    def work() -> float:
        score = aligner.wavefront_align(pair[1])
        _ = aligner.cigarstring
        return -float(score)

    return work
