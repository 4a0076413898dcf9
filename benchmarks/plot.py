"""Draws docs/scaling.png: the time for an alignment against length and against divergence."""

from collections.abc import Callable

from matplotlib import pyplot

from benchmarks import inputs
from benchmarks.contenders import DNA_AFFINE, DNA_PAIRS, biwfa, edlib, ours, parasail
from benchmarks.measure import Call

LENGTHS = (100, 300, 1000, 3000, 10_000, 30_000, 100_000)
RATES = (0.0003, 0.001, 0.003, 0.01, 0.03, 0.1, 0.3)
_LONGEST_FOR_PARASAIL = 30_000  # its table takes 4 bytes a cell

_LINES: dict[str, Callable[[inputs.Pair], list[Call]]] = {
    "align, affine": lambda pair: [ours(pair, **DNA_AFFINE)],
    "align, log": lambda pair: [ours(pair, gap="log", open=12, extend=3, **DNA_PAIRS)],
    "BiWFA, affine": lambda pair: [biwfa(pair)],
    "parasail, affine": lambda pair: parasail(pair) if len(pair[0]) <= _LONGEST_FOR_PARASAIL else [],
    "edlib, edit distance": lambda pair: [edlib(pair)],
}


def _seconds(length: int, rate: float) -> dict[str, float]:
    a = inputs.random_letters(length, seed=1)
    pair = a, inputs.edited(a, rate, seed=2)
    results = {name: [call.measure() for call in calls(pair)] for name, calls in _LINES.items()}
    score = results["align, affine"][0].answer
    return {
        name: min((m.seconds for m in measured if m.answer == score or "affine" not in name), default=float("nan"))
        for name, measured in results.items()
    }


def main() -> None:
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(10, 4), sharey=True, layout="constrained")
    panels = (
        (left, LENGTHS, [_seconds(length, 0.1) for length in LENGTHS], "length, with 10% of letters edited"),
        (right, [100 * rate for rate in RATES], [_seconds(10_000, rate) for rate in RATES], "% edited, at 10 kb"),
    )
    for axes, places, points, label in panels:
        for name in _LINES:
            axes.loglog(places, [point[name] for point in points], "o-" if "align" in name else ".--", label=name)
        axes.set_xlabel(label)
        axes.grid(alpha=0.3)
    left.set_ylabel("seconds, with the alignment")
    left.legend()
    figure.savefig(inputs.ROOT / "docs" / "scaling.png", dpi=90)


if __name__ == "__main__":
    main()
