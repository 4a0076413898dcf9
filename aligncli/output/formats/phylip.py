"""The square matrix of distances between the records of one file, in relaxed PHYLIP."""

from itertools import combinations

from aligncli.errors import AlignError, OptionError, quoted
from aligncli.explain.missing import differing_sites
from aligncli.output.formats.names import NOT_IN_NEWICK, escaped
from aligncli.output.page import Page
from aligncli.result.aligned import Aligned
from aligncli.result.report import Report

_NEEDS = "--format phylip needs each pair of one file's records, once"


def write(report: Report, page: Page) -> None:
    names: dict[str, None] = {}
    distances: dict[frozenset[str], float] = {}
    for alignment in report.results():
        pair = frozenset((alignment.a.id, alignment.b.id))
        if len(pair) < 2 or pair in distances:
            raise AlignError(f"{_NEEDS}, and distinct ids. But {quoted(alignment.b.id)} comes twice.")
        names |= dict.fromkeys((alignment.a.id, alignment.b.id))
        distances[pair] = _distance(alignment, page.view.least_quality())
    if missing := next((pair for pair in combinations(names, 2) if frozenset(pair) not in distances), None):
        raise AlignError(f"{_NEEDS}. But {quoted(missing[0])} did not meet {quoted(missing[1])}.")

    labels = [escaped(name, NOT_IN_NEWICK, "PHYLIP") for name in names]
    width = max([10, *map(len, labels)])
    page.write(f"{len(names):5}\n")
    for name, label in zip(names, labels, strict=True):
        row = " ".join(f"{distances.get(frozenset((name, other)), 0):.6f}" for other in names)
        page.write(f"{label:<{width}} {row}\n")


def _distance(alignment: Aligned, least_quality: int) -> float:
    if alignment.scheme.distance:
        return alignment.score
    if alignment.notes.score_only:
        raise OptionError("--format phylip counts identities, so it goes with --score-only only under --distance.")
    different, sites = differing_sites(alignment, least_quality)
    if not sites:
        pair = f"{quoted(alignment.a.id)} and {quoted(alignment.b.id)}"
        raise AlignError(f"{pair} have no site at which both letters are known, so they have no distance.")
    return different / sites
