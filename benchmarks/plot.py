"""Draws docs/scaling.png: the time of the chosen engine, and of each forced one, against divergence and length."""

import math
from typing import Any

from matplotlib import pyplot

from benchmarks import inputs
from benchmarks.contenders import DNA_AFFINE, DNA_PAIRS, ours
from benchmarks.general import LOG

LENGTHS = (100, 300, 1000, 3000, 10_000, 30_000, 100_000)
RATES = (0.0003, 0.003, 0.01, 0.03, 0.06, 0.08, 0.1, 0.15, 0.3)
_LENGTH, _RATE = 30_000, 0.02
_ROUNDS = 3  # in turn, since a machine's speed drifts
_COSTS: dict[str, tuple[dict[str, Any], tuple[str, ...]]] = {
    "affine": (DNA_AFFINE, ("auto", "gotoh", "split")),
    "log": ({"gap": LOG, **DNA_PAIRS}, ("auto", "pruned", "split")),
}


def _seconds(length: int, rate: float, cost: str) -> list[float]:
    a = inputs.random_letters(length, seed=1)
    (options, engines), pair = _COSTS[cost], (a, inputs.edited(a, rate, seed=2))
    measured = [ours(pair, engine=engine, **options).measure() for _ in range(_ROUNDS) for engine in engines]
    if len({each.answer for each in measured}) > 1:
        raise SystemExit(f"the engines disagree: {measured}")
    return [min(each.seconds for each in measured[k :: len(engines)]) for k in range(len(engines))]


def main() -> None:
    figure, panels = pyplot.subplots(2, 2, figsize=(10, 7), sharey=True, layout="constrained")
    for cost, (left, right) in zip(_COSTS, panels, strict=True):
        for axes, places, cases, label in (
            (left, [100 * rate for rate in RATES], [(_LENGTH, rate) for rate in RATES], "% edited, at 30 kb"),
            (right, LENGTHS, [(length, _RATE) for length in LENGTHS], "length, with 2% edited"),
        ):
            points = [_seconds(*case, cost) for case in cases]
            for engine, times in zip(_COSTS[cost][1], zip(*points, strict=True), strict=True):
                axes.loglog(places, times, "ko-" if engine == "auto" else ".--", label=f"--engine {engine}")
            worst, place = max(
                (auto / min(forced), place) for (auto, *forced), place in zip(points, places, strict=True)
            )
            title = f"{cost}: auto takes at most {math.ceil(100 * worst) / 100} times the best"
            print(f"{title}, at {place:g} ({label})")
            axes.set(xlabel=label, title=title)
            axes.grid(alpha=0.3)
        left.set_ylabel("seconds, with the alignment")
        left.legend()
    figure.savefig(inputs.ROOT / "docs" / "scaling.png", dpi=80)


if __name__ == "__main__":
    main()
