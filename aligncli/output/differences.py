"""An alignment's differences as the pretty and HTML views list them: in words, and with their genes if A has any."""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from aligncli.errors import counted
from aligncli.output.rows import place
from aligncli.result.aligned import Aligned
from aligncli.result.path import DIFFERENT, INTRON, SAME, Run

_MOST_LETTERS, _MOST_CHANGES = 12, 3


class Difference(NamedTuple):
    column: int  # the first, from 0
    in_a: str
    in_b: str
    change: str
    role: str  # the style of `change`
    in_genes: str = ""


def has_genes(alignment: Aligned) -> bool:
    features, scheme = alignment.notes.features, alignment.scheme
    return bool(features and scheme.alphabet == "dna" and not scheme.translation and features.coding)


def first_differences(alignment: Aligned, most: int, least_quality: int) -> tuple[list[Difference], int]:
    """Return up to `most` differences, each a run of mismatches or a gap, and the number of all."""
    runs, column = [], 0
    for run in alignment.path.runs():
        if run.kind not in (SAME, INTRON):
            runs.append((column, run))
        column += run.size
    listed = [_difference(alignment, *each) for each in runs[:most]]
    if listed and has_genes(alignment):
        notes = _in_genes(alignment, [run for _, run in runs[:most]], least_quality)
        listed = [each._replace(in_genes=note) for each, note in zip(listed, notes, strict=True)]
    return listed, len(runs)


def _difference(alignment: Aligned, column: int, run: Run) -> Difference:
    def abridged(letters: str) -> str:
        if alignment.scheme.is_text:
            return counted(len(letters), "letter")
        return letters if len(letters) <= _MOST_LETTERS else f"{letters[: _MOST_LETTERS - 3]}... ({len(letters):,})"

    a, b = alignment.a_letters[run.in_a], alignment.b.letters[run.in_b]
    change = (
        f"{abridged(a)} deleted" if not b else f"{abridged(b)} inserted" if not a else f"{abridged(a)} > {abridged(b)}"
    )
    role = "gap" if run.is_gap else "different" if run.kind == DIFFERENT else "quiet"
    return Difference(column, place(alignment, "a", run.i, len(a)), place(alignment, "b", run.j, len(b)), change, role)


def _in_genes(alignment: Aligned, runs: list[Run], least_quality: int) -> Iterator[str]:
    """Yield for each run the genes and the protein changes of the variants that it became."""
    from aligncli.explain.effects import Consequence, SampleEffects, prepared
    from aligncli.explain.hgvs import MISSING, NON_CODING
    from aligncli.explain.variants import differences

    reference = prepared(alignment.a, "dna", alignment.notes.features, alignment.scheme.genetic_code)
    found = differences(alignment, reference.called, least_quality)
    effects, starts = SampleEffects(reference, found), [each.start for each in found.variants]
    edited = {(each.start, each.growth != 0) for each in found.edits}
    for run in runs:
        start, size = run.i % alignment.a_length, run.in_a.stop - run.i
        places = (i % alignment.a_length for i in range(start, start + (1 if run.is_gap else size)))
        # A variant never lies to the right of its edit, and a gap's has an anchor base before it.
        indexes = (bisect_right(starts, max(i - run.is_gap, 0)) - 1 for i in places if (i, run.is_gap) in edited)
        consequences = [each for index in dict.fromkeys(indexes) if index >= 0 for each in effects.of(index)]
        if not consequences and (run.is_gap or effects.missing_in(start, start + size)):
            consequences = [Consequence(gene, MISSING) for gene in reference.names_in(start, start + size)]
        words = {
            f"{gene} {change or effect.replace('_', ' ')}".strip(): None
            for gene, effect, change in consequences
            if effect != NON_CODING
        }
        yield ", ".join([*words][:_MOST_CHANGES] + ["..."] * (len(words) > _MOST_CHANGES))
