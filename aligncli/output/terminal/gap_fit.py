"""The output of `align gap fit`: the fitted gap costs, and a plot of them over the counts of gaps."""

import math
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

from aligncli.errors import counted, printable, warn
from aligncli.output.formats.json import write_object
from aligncli.output.page import Line, Page
from aligncli.output.terminal.grid import grid_lines
from aligncli.output.terminal.summary import Fact, fact_lines

if TYPE_CHECKING:
    from aligncli.explain.gap_fit import FittedCost, GapFit, LengthBin

_ROLES = {"affine": "similar", "two-piece": "different", "log": "identical"}
_MEANINGS = {
    "affine": "each further residue makes a gap rarer by the same factor",
    "two-piece": "short gaps fall off at one rate, and long ones more slowly",
    "log": "the lengths follow a power law",
}
_HEIGHT, _MARGIN = 14, 7
_BAR = "░"


def write(form: str, fit: "GapFit", page: Page) -> None:
    if form == "pretty":
        page.show([*fact_lines(_facts(fit), page.width), [], *_cost_table(fit), []])
        page.show([*_plot(fit, page.width), [], *_count_table(fit), []])
        page.show(fact_lines(_verdict(fit), page.width))
        return
    if fit.doubt:
        warn(_too_few(fit))
    if form == "json":
        write_object(_as_object(fit), page)
        return
    page.write("\t".join(["shortest", "longest", "gaps", *(cost.model for cost in fit.costs)]) + "\n")
    for index, each in enumerate(fit.bins):
        page.write("\t".join([*map(str, each), *(f"{cost.expected[index]:.2f}" for cost in fit.costs)]) + "\n")


def _as_object(fit: "GapFit") -> dict[str, Any]:
    def described(cost: "FittedCost") -> dict[str, Any]:
        pieces = [{"open": opening, "extend": extend} for opening, extend in cost.pieces]
        quality = {"log_likelihood": round(cost.log_likelihood, 2), "bic": round(cost.bic, 2)}
        return {"model": cost.model, "gap": cost.formula, "pieces": pieces, **quality}

    return {
        "model": None if fit.doubt else fit.best.model,
        "gap": fit.best.formula,
        "note": _too_few(fit) if fit.doubt else None,
        "alignments": fit.counts.alignments,
        "rows": fit.counts.rows,
        "gaps": fit.counts.gaps,
        "matrix": fit.scores,
        "lambda": float(f"{fit.scale:.4g}"),
        "fits": list(map(described, fit.costs)),
        "counts": [{"length": length, "gaps": gaps} for length, gaps in fit.counts.lengths.items()],
    }


def _too_few(fit: "GapFit") -> str:
    return f"too few gaps to tell the models apart ({fit.counts.gaps:,}): {fit.doubt}."


def _facts(fit: "GapFit") -> Iterator[Fact]:
    counts = fit.counts
    shortest, longest = min(counts.lengths), max(counts.lengths)
    lengths = f"{shortest:,}" + f" to {longest:,}" * (longest > shortest)
    yield "Input", f"{counted(counts.alignments, 'alignment')}, {counted(counts.rows, 'row')}"
    yield "Gaps", f"{counts.gaps:,} distinct, of length {lengths}; end gaps are left out"
    yield "Rate", f"two rows have a gap for every {1 + counts.continued / counts.opened:,.0f} pairs of residues"
    yield "Scores", f"{printable(fit.scores)}, with lambda {fit.scale:.3g}"


def _cost_table(fit: "GapFit") -> Iterator[Line]:
    least = min(cost.bic for cost in fit.costs)
    rows = [
        [(cost.model, _ROLES[cost.model]), (cost.formula, ""), (f"{cost.bic - least:,.1f}", "")] for cost in fit.costs
    ]
    return grid_lines(["model", "g(k)", "BIC over the best"], rows, left=(0, 1))


def _count_table(fit: "GapFit") -> Iterator[Line]:
    rows = [
        [(_span(each), ""), (f"{each.gaps:,}", "strong"), *((f"{cost.expected[k]:,.1f}", "") for cost in fit.costs)]
        for k, each in enumerate(fit.bins)
    ]
    return grid_lines(["length", "gaps", *(cost.model for cost in fit.costs)], rows)


def _span(each: "LengthBin") -> str:
    return f"{each.shortest:,}" + f"-{each.longest:,}" * (each.longest > each.shortest)


def _verdict(fit: "GapFit") -> Iterator[Fact]:
    best = fit.best
    if fit.doubt:
        yield "Model", _too_few(fit)
        yield "Guess", f'--gap "{best.formula}"'
    else:
        yield "Model", f"{best.model}: {_MEANINGS[best.model]}"
        if min(cost.bic for cost in fit.costs) < best.bic:
            yield "", "two pieces fit a little better, but the evidence for them is weak"
        yield "Use", f'--gap "{best.formula}"'


def _plot(fit: "GapFit", width: int) -> Iterator[Line]:
    """Draw a bar for each bin, on a log scale, and over it the initial of each model at the height that it expects."""
    room = max(width - _MARGIN - 2, 4)
    step = min(max(room // len(fit.bins), 4), 6)
    bins = fit.bins[: room // step]
    sizes = [each.longest - each.shortest + 1 for each in bins]
    seen = [each.gaps / size for each, size in zip(bins, sizes, strict=True)]
    expected = [[gaps / size for gaps, size in zip(cost.expected, sizes, strict=False)] for cost in fit.costs]
    top = max(*seen, *(max(each) for each in expected))
    bottom = min([top / 10, *(each / 2 for each in seen if each)])

    def level(gaps: float) -> int:
        return round((_HEIGHT - 1) * math.log(gaps / bottom) / math.log(top / bottom)) if gaps else -1

    powers = range(math.ceil(math.log10(bottom)), math.floor(math.log10(top)) + 1)
    labels = {level(10.0**power): f"{10.0**power:g}" for power in powers}
    legend = f" ({_BAR} counted, A affine, T two-piece, L log)"
    yield [("Gaps of each length, on a log scale", "strong"), (legend, "quiet")]
    for row in reversed(range(_HEIGHT)):
        line: Line = [(f"{labels.get(row, ''):>{_MARGIN}} │", "quiet")]
        for index, gaps in enumerate(seen):
            bar = (_BAR, "quiet") if level(gaps) >= row else (" ", "")
            line.append((" " * (step - 3), ""))
            for cost, heights in zip(fit.costs, expected, strict=True):
                line.append((cost.model[0].upper(), _ROLES[cost.model]) if level(heights[index]) == row else bar)
        yield line
    yield [(f"{'':{_MARGIN}} └{'─' * step * len(bins)}", "quiet")]
    yield [(f"{'length':>{_MARGIN}}  " + "".join(f"{_label(each, step):^3}".rjust(step) for each in bins), "quiet")]


def _label(each: "LengthBin", room: int) -> str:
    """Return the lengths of a bin, or only the shortest if there is no room for both."""
    if len(_span(each)) < room:
        return _span(each)
    length = each.shortest
    return f"{length // 10**6}M" if length >= 10**6 else f"{length // 1000}k" if length >= 1000 else str(length)
