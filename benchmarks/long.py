"""Long pairs: DNA and a copy with edits."""

from collections.abc import Iterator
from functools import partial
from typing import Any

from benchmarks import contenders, inputs
from benchmarks.contenders import DNA_AFFINE, DNA_PAIRS, Work, ours
from benchmarks.general import FRAME, LOG
from benchmarks.inputs import Pair
from benchmarks.measure import Call, Row

_AFFINE: dict[str, Any] = {"distance": True, "mismatch": 4, "open": 6, "extend": 2}
_TWO_PIECES: dict[str, Any] = {"distance": True, "mismatch": 4, "gap": "min(6 + 2*k, 24 + k)"}
_REAL = 0  # in place of a length: the H. pylori slice


def rows() -> Iterator[Row]:
    for part in (_affine, _edit_distance, _other_costs, _hard_stretches, _in_vain, _threads):
        yield from part()


def _affine() -> Iterator[Row]:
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
        yield Row(f"{name}, affine", ours(pair, **_AFFINE))


def _edit_distance() -> Iterator[Row]:
    for length, rate in ((10**4, 0.05), (10**5, 0.1), (10**6, 0.05), (_REAL, 0.05)):
        pair, name = _pair(length, rate)
        yield Row(f"{name}, edit distance", ours(pair, preset="edit"), [contenders.edlib(pair)])


def _other_costs() -> Iterator[Row]:
    edited = [_pair(*each) for each in ((10**5, 0.05), (10**6, 0.001), (10**6, 0.01), (_REAL, 0.01), (_REAL, 0.05))]
    for pair, name in [*((pair, name) for name, pair in inputs.genomes().items()), *edited]:
        log = ours(pair, gap=LOG, **DNA_PAIRS)
        yield Row(f"{name}, log", log, [ours(pair, name="align, affine", **DNA_AFFINE)], same_answer=False)
    gene = inputs.random_letters(20_000, 1)
    transcript = inputs.edited("".join(gene[start : start + 250] for start in range(1000, 20_000, 2400)), 0.01)
    genes = {"TYMS": inputs.pair("tyms_gene", "tyms_cds"), "20 kb gene, 2 kb transcript": (gene, transcript)}
    for name, pair in genes.items():
        log = ours(pair, name="align, log", gap=LOG, **DNA_PAIRS)
        yield Row(f"{name}, frame", ours(pair, gap=FRAME, **DNA_PAIRS), [log], same_answer=False)


def _hard_stretches() -> Iterator[Row]:
    """Pairs with one hard stretch, or with more edits, beside the same job without."""
    for length, size, gap in ((200_000, 10_000, "log"), (10**6, 100_000, "affine")):
        (a, b), name = _pair(length, 0.01)
        tidy, middle = ours((a, b), name="align, without it", gap=gap), length // 2
        repeat = (inputs.random_letters(171, 3) * size)[: 2 * size]
        stretches = {"a deletion": (a[middle:][:size], "")}
        if gap == "log":
            stretches["a run of N"] = a[middle:][:size], "N" * size
            stretches["a tandem repeat"] = repeat, inputs.edited(repeat[11 * 171 :], 0.01, 4)
        left, right = a[:middle], a[middle + size :]
        for what, (in_a, in_b) in stretches.items():
            pair = left + in_a + right, inputs.edited(left, 0.01, 2) + in_b + inputs.edited(right, 0.01, 3)
            yield Row(f"{name}, {gap}, {what}", ours(pair, gap=gap), [tidy], same_answer=False)
    pair, name = _pair(10**6, 0.1)
    closer = ours(_pair(10**6, 0.05)[0], name="align, 5% edits", **DNA_AFFINE)
    yield Row(f"{name}, affine", ours(pair, **DNA_AFFINE), [closer], same_answer=False)


def _in_vain() -> Iterator[Row]:
    """Pairs that cannot be split, beside the engine that does not try."""
    unrelated = inputs.random_letters(10**4, 1), inputs.random_letters(10**4, 2)
    for pair, name in ((unrelated, "10 kb, unrelated"), _pair(10**4, 0.15), _pair(10**5, 0.15)):
        strips = ours(pair, name="align, strips", engine="gotoh", **_AFFINE)
        yield Row(f"{name}, affine", ours(pair, **_AFFINE), [strips])


def _threads() -> Iterator[Row]:
    strains = inputs.pair("hpylori_26695_E", "hpylori_J99_E"), "two H. pylori strains"
    for (pair, name), label, options in (
        (strains, "affine", DNA_AFFINE),
        (_pair(10**6, 0.1), "edit distance", {"preset": "edit"}),
        (_pair(10**5, 0.2), "log", {"gap": LOG, **DNA_PAIRS}),
    ):
        one = ours(pair, name="align, one thread", **options)
        yield Row(f"{name}, {label}, two threads", ours(pair, threads=2, **options), [one])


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
