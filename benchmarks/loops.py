"""Bare loops over pairs in memory. Each reuses one aligner, reads every CIGAR, and returns the sum of the scores."""

from functools import partial
from typing import Any

from benchmarks.contenders import Work
from benchmarks.measure import Call
from benchmarks.pairs import Pairs


def align_many(pairs: Pairs, name: str = "align", **options: Any) -> Call:
    return Call(name, partial(_align_many, pairs, {"threads": 1, **options}))


def align_each(pairs: Pairs, **options: Any) -> Call:
    return Call("align", partial(_align_each, pairs, {"threads": 1, **options}))


def pywfa(pairs: Pairs) -> Call:
    """A mismatch costs 4, and a gap 6 + 2k."""
    return Call("pywfa", partial(_pywfa, pairs))


def edlib(pairs: Pairs) -> Call:
    return Call("edlib", partial(_edlib, pairs))


def _align_many(pairs: Pairs, options: dict[str, Any]) -> Work:
    import aligncli

    aligner, strings = aligncli.Aligner(**options), pairs.strings()

    def work() -> float:
        total = 0.0
        for result in aligner.align_many(strings):
            total += result.score
            _ = result.cigar
        return total

    return work


def _align_each(pairs: Pairs, options: dict[str, Any]) -> Work:
    import aligncli

    aligner, strings = aligncli.Aligner(**options), pairs.strings()

    def work() -> float:
        total = 0.0
        for a, b in strings:
            result = aligner.align(a, b)
            total += result.score
            _ = result.cigar
        return total

    return work


def _pywfa(pairs: Pairs) -> Work:
    from pywfa import WavefrontAligner

    aligner = WavefrontAligner(span="end-to-end", heuristic=None, mismatch=4, gap_opening=6, gap_extension=2)
    strings = pairs.strings()

    def work() -> float:
        total = 0.0
        for a, b in strings:
            total -= aligner.wavefront_align(b, a)
            _ = aligner.cigarstring
        return total

    return work


def _edlib(pairs: Pairs) -> Work:
    import edlib

    strings = pairs.strings()

    def work() -> float:
        total = 0.0
        for a, b in strings:
            result = edlib.align(b, a, task="path")
            total += result["editDistance"]
            _ = result["cigar"]
        return total

    return work
