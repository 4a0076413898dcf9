"""The verdict on a clone, which --preset sanger prints in place of the alignments. It is made to fit one screen."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from aligncli.errors import counted, printable
from aligncli.explain import hgvs
from aligncli.explain.reads import CROWD, ReadEvidence, crowds
from aligncli.explain.verdict import DIFFERS, MATCHES, UNSURE, CloneDifference, Verdict, floor_percent
from aligncli.output.page import Line, pad_left, pad_right, shortened_inside, text_width, wrapped
from aligncli.output.terminal.summary import Fact, fact_lines

_STYLES = {MATCHES: "bold color(34)", DIFFERS: "broken", UNSURE: "different"}
_MOST_READS, _MOST_ROWS, _MOST_RANGES, _MOST_LETTERS = 8, 10, 6, 10
_NAME_WIDTH = 16


class ListedDifference(NamedTuple):
    """One difference in words, or a crowd of them."""

    differences: Sequence[CloneDifference]
    position: str
    change: str
    reads: str
    effect: str

    @property
    def is_settled(self) -> bool:
        return any(each.is_settled for each in self.differences)


def percent(share: float) -> str:
    return f"{floor_percent(share):g}%"


def headline(verdict: Verdict) -> str:
    """Return the rest of the sentence that the verdict's word begins."""
    length = len(verdict.reference)
    covered, settled = verdict.covered_in(0, length), sum(each.is_settled for each in verdict.differences)
    if not covered:
        return ": nothing could be aligned"
    extent = f"all {length:,} bases" if covered == length else f"the {covered:,} bases that good reads cover"
    if verdict.word == MATCHES:
        return f" in {extent}" + f". The other {length - covered:,} are not checked" * (covered < length)
    if settled:
        return f": {counted(settled, 'difference')} in {extent}"
    causes = {
        "reads disagree": any(each.reads_for for each in verdict.differences),
        "peaks are mixed": any(each.reads_mixed for each in verdict.differences),
        "a read has bases that do not fit": bool(verdict.doubts),
    }
    return ": " + ", and ".join(cause for cause, holds in causes.items() if holds)


def verdict_facts(verdict: Verdict) -> Iterator[Fact]:
    reference, ranges = verdict.clone.reference, [_range(*each) for each in verdict.covered]
    length = len(reference.letters)
    yield "A", f"{printable(reference.id)}, {counted(length, 'base')}" + ", circular" * verdict.clone.circular
    more = f" and {len(ranges) - _MOST_RANGES} more" * (len(ranges) > _MOST_RANGES)
    share = percent(verdict.covered_in(0, length) / max(length, 1))
    yield "Covered", f"{share}: {', '.join(ranges[:_MOST_RANGES])}{more}" if ranges else "nothing"


def rows_of(verdict: Verdict) -> list[ListedDifference]:
    by_variant = {each.variant: each for each in verdict.differences}
    groups = (group for crowd in crowds(by_variant) for group in ([crowd] if len(crowd) >= CROWD else zip(crowd)))
    return [_row(verdict, [by_variant[each] for each in group]) for group in groups]


def _row(verdict: Verdict, group: Sequence[CloneDifference]) -> ListedDifference:
    kinds = zip(("for", "against", "mixed in"), zip(*(each[1:4] for each in group), strict=True), strict=True)
    names = ((word, dict.fromkeys(printable(read.name) for reads in lists for read in reads)) for word, lists in kinds)
    reads = "; ".join(f"{word} {', '.join(own)}" for word, own in names if own)
    start, end = group[0].variant.start, group[-1].variant.end
    if len(group) > 1:
        what = "mixed peaks" if all(each.reads_mixed for each in group) else "differences"
        genes = dict.fromkeys(effect.gene for each in group for effect in each.effects if effect.gene)
        return ListedDifference(group, _range(start, end), f"{len(group)} {what}", reads, ", ".join(genes))
    effects = (
        " ".join(filter(None, (gene, change, effect.replace("_", " ") * (effect != hgvs.UNKNOWN_EFFECT))))
        for gene, effect, change in group[0].effects
    )
    return ListedDifference(group, *_change(verdict, group[0]), reads, "; ".join(filter(None, effects)))


def _range(start: int, end: int) -> str:
    return f"{start + 1:,}" + f"-{end:,}" * (end - start > 1)


def _change(verdict: Verdict, difference: CloneDifference) -> tuple[str, str]:
    """Return where a difference is, and what it is."""

    def abridged(letters: str) -> str:
        return letters if len(letters) <= _MOST_LETTERS else counted(len(letters), "base")

    start, end, new = variant = difference.variant
    old = verdict.reference[start:end]
    if variant.is_breakend:
        there, turned = int(re.findall(r":(\d+)", new)[-1]), ("]" in new) == new.endswith(("[", "]"))
        return _range(start, end), f"joined to {there:,}" + ", inverted" * turned
    if len(new) == 1 < len(old) and new in (old[0], old[-1]):
        first, stop = variant.deleted(verdict.reference)
        return _range(first, stop), f"{abridged(verdict.reference[first:stop])} deleted"
    if len(old) == 1 < len(new) and old == new[0]:
        return f"after {end:,}", f"{abridged(new[1:])} inserted"
    return _range(start, end), f"{abridged(old)} > {abridged(new)}"


def verdict_lines(verdict: Verdict, width: int) -> Iterator[Line]:
    word = verdict.word.upper()
    (label, (text, _)), *rest = fact_lines([("Verdict", word + headline(verdict)), *verdict_facts(verdict)], width)
    yield from ([label, (word, _STYLES[verdict.word]), (text.removeprefix(word), "strong")], *rest)
    shares = dict.fromkeys(f"{printable(label)} {percent(share)}" for _, label, share in verdict.features)
    unbroken = ", ".join(each.replace(" ", "\xa0") for each in shares)
    yield from (_with_spaces(line) for line in fact_lines([("Features", unbroken)] * bool(shares), width))
    yield from ([], *_map(verdict, width)) if verdict.covered else ()
    if rows := rows_of(verdict):
        yield from ([], *_table(rows, width))
    notes = [
        ("Doubt", f"{printable(each.read.name)}: {each.text}") for each in verdict.doubts if each.position is not None
    ]
    by_reason: dict[str, list[str]] = {}
    for name, reason in verdict.unused.items():
        by_reason.setdefault(reason, []).append(printable(name))
    notes += [("Unused", f"{', '.join(names)}: {reason}") for reason, names in by_reason.items()]
    yield from ([], *fact_lines(notes, width)) if notes else ()


def _with_spaces(line: Line) -> Line:
    return [(text.replace("\xa0", " "), role) for text, role in line]


def _map(verdict: Verdict, width: int) -> Iterator[Line]:
    """Draw A from left to right, and under it each read."""
    length, reads = len(verdict.reference), sorted((x for x in verdict.reads if x.covered), key=lambda x: x.covered)
    reads = reads if len(reads) <= _MOST_READS else []
    indent = min(max([9, *(text_width(printable(read.name)) for read in reads)]), _NAME_WIDTH) + 1
    columns = max(min(width - indent, length), 1)
    edges = [k * length // columns for k in range(columns + 1)]

    def row(label: str, signs: Iterator[tuple[str, str]], read: ReadEvidence | None = None) -> Line:
        cells = list(signs)
        for each in sorted(verdict.differences, key=lambda each: each.is_settled):
            if not read or read in each.reads_for + each.reads_mixed:
                sign = ("X", "broken") if each.is_settled else ("?", "different")
                cells[((each.variant.start + 1) * columns - 1) // length] = sign
        return [(pad_right(shortened_inside(printable(label), indent - 1), indent), "quiet"), *cells]

    def of_a(start: int, end: int) -> tuple[str, str]:
        covered = verdict.covered_in(start, end)
        return ("█", "identical") if covered == end - start else ("▒", "identical") if covered else ("·", "quiet")

    def of_read(read: ReadEvidence, start: int, end: int) -> tuple[str, str]:
        shown = next((max(start, first) for first, stop in read.covered if first < end and start < stop), None)
        call = None if shown is None else read.call_at(shown)
        return (" " if shown is None else "<" if call and call[1] == "-" else ">"), "similar"

    yield [(" " * indent + "1" + pad_left(f"{length:,}", columns - 1), "quiet")]
    yield row("A", map(of_a, edges, edges[1:]))
    for read in reads:
        yield row(read.name, (of_read(read, *cell) for cell in pairwise(edges)), read)
    key = "█ covered  ▒ in part  · not covered  X differs  ? unsure"
    yield from ([(" " * indent + line[0][0], "quiet")] for line in wrapped(key, max(width - indent, 10)))


def _table(rows: Sequence[ListedDifference], width: int) -> Iterator[Line]:
    kept = {id(row) for row in sorted(rows, key=lambda row: not row.is_settled)[:_MOST_ROWS]}
    shown = [row for row in rows if id(row) in kept]
    heads = "position", "change", "effect", "reads"
    texts = [heads, *((row.position, row.change, row.effect, row.reads) for row in shown)]
    sizes = [max(text_width(cells[k]) for cells in texts) for k in range(3)]
    sizes[2] = min(sizes[2], max(width - sum(sizes[:2]) - 28, 12)) * any(row.effect for row in shown)
    room = max(width - sum(sizes) - 8, 12)
    for row, (position, change, effect, reads) in zip([None, *shown], texts, strict=True):
        sign = ("  ", "") if not row else ("X ", "different") if row.is_settled else ("? ", "quiet")
        effects, names = textwrap.wrap(effect, sizes[2]) if sizes[2] else [], textwrap.wrap(reads, room)
        for k in range(max(len(effects), len(names))):
            first = f"{pad_left(position, sizes[0])}  {pad_right(change, sizes[1])}  "
            middle = pad_right("".join(effects[k : k + 1]), sizes[2]) + "  " * bool(sizes[2])
            lead = [sign, (first, "" if row else "quiet")] if not k else [(" " * (2 + len(first)), "")]
            yield [*lead, (middle, "" if row else "quiet"), ("".join(names[k : k + 1]), "quiet")]
    if len(rows) > len(shown):
        yield from wrapped(f"and {len(rows) - len(shown):,} more, which --format html or mutations lists.", width)
