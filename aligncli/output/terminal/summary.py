"""The labelled lines, called facts, that stand above an alignment: its records, scheme, score and counts."""

import textwrap
from collections.abc import Iterable, Iterator, Sequence

from aligncli.errors import counted, printable
from aligncli.explain.comparison import Comparison, differences
from aligncli.numbers import in_full, show
from aligncli.output.page import Line
from aligncli.output.terminal.confidence import confidence_facts
from aligncli.output.terminal.reading import describe_translation, reading_facts
from aligncli.output.terminal.splicing import exon_facts, intron_cost_facts
from aligncli.result.aligned import Aligned, Chance, Shuffled
from aligncli.result.fields import per_cent
from aligncli.result.translated import Translated
from aligncli.scheme.scheme import Scheme

Fact = tuple[str, str]  # a label and its text
_LABEL = 10


def fact_lines(found: Iterable[Fact], width: int) -> Iterator[Line]:
    for label, text in found:
        role = "strong" if label in ("Score", "Distance") else ""
        parts = [text]
        if len(text) > width - _LABEL:
            parts = textwrap.wrap(text, max(width - _LABEL, 10), break_long_words=False, break_on_hyphens=False)
        for index, part in enumerate(parts):
            yield [(("" if index else label).ljust(_LABEL - 1) + " ", "quiet"), (part, role)]


def _pair_facts(alignment: Aligned) -> list[Fact]:
    strand = ", minus strand" if alignment.strand == "-" else ""
    scheme = alignment.scheme
    a, b = (f", of which {part[0] + 1}-{part[1]}" if part else "" for part in (scheme.a_region, scheme.b_region))
    translation, (a_unit, b_unit) = scheme.translation, _units(scheme)
    a_strand, b_strand = translation.dna_first(strand, "") if translation else ("", strand)
    return [
        ("A", f"{alignment.a.id}, {counted(alignment.a_length, a_unit)}{a}{', circular' * scheme.circular}{a_strand}"),
        ("B", f"{alignment.b.id}, {counted(alignment.b_length, b_unit)}{b}{b_strand}"),
    ]


def _units(scheme: Scheme) -> tuple[str, str]:
    """Return the nouns for a letter of A and of B."""
    if not (translation := scheme.translation):
        return "letter", "letter"
    return translation.dna_first("base", "base" if translation.of_both else "residue")


def describe_pairs(scheme: Scheme) -> str:
    """Describe the mode and the scores of letter pairs, but not the gap cost."""
    ends = scheme.ends
    mode = f"global with free {', '.join(ends.free)}" if ends.mode == "global" and ends.free else ends.mode
    letters = ", codes equal their bases" * scheme.iupac + f", {scheme.wildcards} scores 0" * bool(scheme.wildcards)
    return f"{mode} {scheme.objective}; {printable(scheme.matrix.name)}{letters}"


def describe_gap(scheme: Scheme) -> str:
    letters = ", ".join(f"{letter} {show(cost)}" for letter, cost in scheme.letter_costs.items())
    gap, positional = scheme.spelling
    by_side = positional and positional.deletion and positional.insertion
    text = "gap costs by side" if by_side else f"g(k) = {printable(gap.formula)}"
    if scheme.b_letter_costs is not None:
        return f"{text}, plus its - entries"
    return text + f", plus for each letter {letters}" * bool(letters) + ", gaps may be split" * scheme.split_gaps


def positional_facts(scheme: Scheme) -> list[Fact]:
    """Describe the costs of deletions, insertions, end gaps and introns that apply in place of g(k)."""
    if not (positional := scheme.spelling.positional):
        return []
    sides = {"Deletion": positional.deletion, "Insertion": positional.insertion}
    found = [(label, printable(cost.formula)) for label, cost in sides.items() if cost]
    ends: dict[str, list[str]] = {}
    for end, cost in positional.ends.items():
        ends.setdefault(printable(cost.formula), []).append(end)
    if ends:
        found.append(("End gap", "; ".join(f"{formula} at {', '.join(names)}" for formula, names in ends.items())))
    introns = positional.introns
    return [*found, *(intron_cost_facts(introns, translated=bool(scheme.translation)) if introns else ())]


def scoring_facts(scheme: Scheme) -> list[Fact]:
    return [("Scheme", f"{describe_pairs(scheme)}; {describe_gap(scheme)}"), *positional_facts(scheme)]


def facts(alignment: Aligned) -> list[Fact]:
    scheme, notes = alignment.scheme, alignment.notes
    several, score_label = len(notes.prices) > 1, "Distance" if scheme.objective == "distance" else "Score"
    found = [*_pair_facts(alignment), ("Scheme", describe_pairs(scheme) + f"; {describe_gap(scheme)}" * (not several))]
    found += [("Code", describe_translation(scheme.translation))] if scheme.translation else []
    found += positional_facts(scheme)
    if not notes.prices:
        chance = f", E-value {evalue_text(notes.chance)}, {notes.chance.bits:.1f} bits" if notes.chance else ""
        found += [("Hit", str(notes.hit))] * bool(notes.hit)
        found.append((score_label, show(alignment.score) + chance))
        found += [("Shuffles", _shuffles_text(notes.shuffled))] if notes.shuffled else []
    for number, price in enumerate(notes.prices, 1):
        distance = show(price.shortfall)
        verdict = "which is optimal" if distance == "0" else f"{distance} from the optimum of {show(price.optimum)}"
        label, model = score_label, ""
        if several:  # the label matches that of the row of scores under the alignment
            label = f"{'Cost' if scheme.distance else 'Score'} {number}"
            model = f" under {describe_gap(price.rows.scheme)}"
        found.append((label, f"{show(price.rows.score)}{model}, {verdict}"))
    if not notes.score_only:
        found += _column_facts(alignment) + confidence_facts(alignment)
    if notes.total is not None or notes.ordinal:
        total = "" if notes.total is None else in_full(notes.total)
        place = f"number {notes.ordinal}" + f" of {total}" * bool(total)
        found.append(("Optimal", place if notes.ordinal else f"{total} alignment{'s' * (total != '1')}"))
    if notes.score_only:
        return found
    return [*found, *(reading_facts(alignment) if isinstance(alignment, Translated) else exon_facts(alignment))]


def described_facts(alignment: Aligned) -> list[Fact]:
    """Return the facts of an alignment, with the records' descriptions after their ids."""
    notes = {"A": alignment.a.description, "B": alignment.b.description}
    return [(label, f"{text}: {notes[label]}" if notes.get(label) else text) for label, text in facts(alignment)]


def evalue_text(chance: Chance) -> str:
    return f"{chance.evalue:.3g}" if chance.evalue >= 1e-300 else "<1e-300"


def _shuffles_text(shuffled: Shuffled) -> str:
    count, as_good, mean, z = shuffled
    some = f"{as_good:,}" if as_good else "none"
    text = f"{some} of {counted(count, 'shuffle')} of B did as well (p = {shuffled.p:.2g})"
    if z is not None:
        side = "better" if z >= 0 else "worse"
        text += f"; this is {abs(z):.1f} standard deviations {side} than their mean, {mean:.1f}"
    verdict = "chance is an unlikely cause" if shuffled.p <= 0.05 else "this could be chance"
    return f"{text}. So {verdict}." if as_good or shuffled.p <= 0.05 else f"{text}. More shuffles would tell more."


def departure_facts(alignment: Aligned, first: Aligned) -> list[Fact]:
    places = [region.in_words() for region in differences([first, alignment])]
    return [("Departs", f"from number 1 at {'; '.join(places[:6])}{'; and more' * (len(places) > 6)} (marked ^)")]


def model_facts(optima: Sequence[Aligned]) -> list[Fact]:
    """Return the facts of one pair that is aligned under several gap models."""
    models = [(f"Model {n}", describe_gap(optimum.scheme)) for n, optimum in enumerate(optima, 1)]
    scheme = optima[0].scheme
    return [*_pair_facts(optima[0]), ("Scheme", describe_pairs(scheme)), *models, *positional_facts(scheme)]


def optimum_title(optima: Sequence[Aligned], indexes: Sequence[int]) -> str:
    title = f"Optimum of model{'s' * (len(indexes) > 1)} {', '.join(str(index + 1) for index in indexes)}"
    return title + " (minus strand)" * (optima[indexes[0]].strand == "-")


def price_table(comparison: Comparison) -> tuple[list[str], list[Line]]:
    """Return the heads and rows of a table of each optimum's score under each model. A star marks the optimal."""
    optima, rows = comparison.optima, []
    for number, (optimum, prices) in enumerate(zip(optima, comparison.prices, strict=True), 1):
        texts = [
            (show(round(price.score, 2)), price.merit == best.merit) for price, best in zip(prices, optima, strict=True)
        ]
        tally = optimum.path.tally()
        shape = [number, tally.gap_opens, tally.gap_columns, f"{per_cent(tally.identities, tally.length):.2f}%"]
        rows.append([(str(x), "") for x in shape] + [(t + "*", "path") if best else (t + " ", "") for t, best in texts])
    models = [f"under {k} " for k in range(1, len(optima) + 1)]
    return ["optimum of", "gaps", "gap columns", "identity", *models], rows


def _gaps_text(gaps: int, columns: int, unit: str) -> str:
    return counted(gaps, "gap") + f" of {counted(columns, unit)}" * bool(gaps) + " in all" * (gaps > 1)


def _column_facts(alignment: Aligned) -> list[Fact]:
    tally = alignment.path.tally()
    if not alignment.path.cigar:
        reason = ": nothing scores above 0" if alignment.a_length and alignment.b_length else ""
        return [("Columns", f"none{reason}")]
    identity = f"{tally.identities}/{tally.length} ({per_cent(tally.identities, tally.length):.2f}%)"
    if alignment.scheme.objective == "similarity" and alignment.scheme.alphabet == "protein":
        identity += f", {alignment.similarities()} similar" * (not alignment.scheme.matrix.uniform)
    pairs = [counted(tally.identities, "match", "matches"), counted(tally.mismatches, "mismatch", "mismatches")]
    gaps = [_gaps_text(tally.gap_opens, tally.gap_columns, "codon" if alignment.scheme.translation else "letter")]
    gaps += [counted(alignment.path.wildcards(), "wildcard")] * bool(alignment.scheme.wildcards)
    found = [("Identity", identity), ("Columns", ", ".join(pairs + gaps))]
    scheme, path, bounds = alignment.scheme, alignment.path, alignment.bounds
    bounds = alignment.extent if isinstance(alignment, Translated) else bounds
    if (
        scheme.ends.stop_anywhere
        or scheme.has_windows
        or alignment.notes.hit
        or alignment.notes.block
        or scheme.translation
    ):
        found.append(("Range", alignment.describe(alignment.ranges)))
    if scheme.ends.stop_anywhere:
        return found
    a_lead, a_trail = path.a_start - bounds.a_start, bounds.a_end - path.a_end
    overhangs = {
        "of the circle A": (a_lead + a_trail) * scheme.circular,  # which has no start and no end
        "at the start of A": a_lead * (not scheme.circular),
        "at the start of B": path.b_start - bounds.b_start,
        "at the end of A": a_trail * (not scheme.circular),
        "at the end of B": bounds.b_end - path.b_end,
    }
    units = dict(zip("AB", _units(scheme), strict=True))
    free = ", ".join(f"{counted(size, units[place[-1]])} {place}" for place, size in overhangs.items() if size)
    return [*found, ("Overhang", free)] if free else found
