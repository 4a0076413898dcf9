"""The facts above an alignment, in words."""

from aligncli.errors import counted, printable
from aligncli.numbers import in_full, show
from aligncli.output.splicing import exon_facts, intron_cost_facts
from aligncli.result.aligned import Aligned
from aligncli.result.fields import per_cent
from aligncli.scheme.scheme import Scheme

Fact = tuple[str, str]


def pair_facts(alignment: Aligned) -> list[Fact]:
    strand = ", minus strand" if alignment.strand == "-" else ""
    return [
        ("A", f"{alignment.a.id}, {counted(alignment.a_length, 'letter')}"),
        ("B", f"{alignment.b.id}, {counted(alignment.b_length, 'letter')}{strand}"),
    ]


def describe_pairs(scheme: Scheme) -> str:
    """The scheme but for its gap cost."""
    ends = scheme.ends
    mode = f"global with free {', '.join(ends.free)}" if ends.mode == "global" and ends.free else ends.mode
    return f"{mode} {scheme.objective}; {printable(scheme.matrix.name)}"


def uses_gap(scheme: Scheme) -> bool:
    """Whether any gap is left for --gap to price."""
    return not (scheme.placing and scheme.placing.deletion and scheme.placing.insertion)


def describe_gap(scheme: Scheme) -> str:
    letters = ", ".join(f"{letter} {show(cost)}" for letter, cost in scheme.letter_costs.items())
    text = f"g(k) = {printable(scheme.gap.formula)}" if uses_gap(scheme) else "gap costs by side"
    if scheme.b_letter_costs is not None:
        return f"{text}, plus its - entries"
    return text + f", plus for each letter {letters}" * bool(letters) + ", gaps may be split" * scheme.split_gaps


def placing_facts(scheme: Scheme) -> list[Fact]:
    """The costs that apply in place of g(k)."""
    if not (placing := scheme.placing):
        return []
    sides = {"Deletion": placing.deletion, "Insertion": placing.insertion}
    found = [(label, printable(cost.formula)) for label, cost in sides.items() if cost]
    ends: dict[str, list[str]] = {}
    for end, cost in placing.ends.items():
        ends.setdefault(printable(cost.formula), []).append(end)
    if ends:
        found.append(("End gap", "; ".join(f"{formula} at {', '.join(names)}" for formula, names in ends.items())))
    return [*found, *(intron_cost_facts(placing.introns) if placing.introns else ())]


def score_word(alignment: Aligned) -> str:
    return "Distance" if alignment.scheme.objective == "distance" else "Score"


def facts(alignment: Aligned) -> list[Fact]:
    scheme, notes = alignment.scheme, alignment.notes
    several = len(notes.prices) > 1
    found = [*pair_facts(alignment), ("Scheme", describe_pairs(scheme) + f"; {describe_gap(scheme)}" * (not several))]
    found += placing_facts(scheme)
    if not notes.prices:
        found.append((score_word(alignment), show(alignment.score)))
    for number, price in enumerate(notes.prices, 1):
        distance = show(price.shortfall)
        verdict = "which is optimal" if distance == "0" else f"{distance} from the optimum of {show(price.optimum)}"
        label, model = score_word(alignment), ""
        if several:  # named as its row is
            label = f"{'Cost' if scheme.distance else 'Score'} {number}"
            model = f" under {describe_gap(price.rows.scheme)}"
        found.append((label, f"{show(price.rows.score)}{model}, {verdict}"))
    if not notes.score_only:
        found += shape_facts(alignment)
    if notes.total is not None or notes.ordinal:
        total = "" if notes.total is None else in_full(notes.total)
        place = f"number {notes.ordinal}" + f" of {total}" * bool(total)
        found.append(("Optimal", place if notes.ordinal else f"{total} alignment{'s' * (total != '1')}"))
    return found if notes.score_only else found + exon_facts(alignment)


def shape_facts(alignment: Aligned) -> list[Fact]:
    tally = alignment.path.tally()
    if not alignment.path.cigar:
        reason = ": nothing scores above 0" if alignment.a_length and alignment.b_length else ""
        return [("Columns", f"none{reason}")]
    identity = f"{tally.identities}/{tally.length} ({per_cent(tally.identities, tally.length):.2f}%)"
    if alignment.scheme.objective == "similarity" and alignment.scheme.alphabet == "protein":
        identity += f", {alignment.similarities()} similar" * (not alignment.scheme.matrix.uniform)
    pairs = [counted(tally.identities, "match", "matches"), counted(tally.mismatches, "mismatch", "mismatches")]
    gaps = [counted(tally.gap_opens, "gap"), counted(tally.gap_columns, "space")]
    found = [("Identity", identity), ("Columns", ", ".join(pairs + gaps))]
    if alignment.scheme.ends.stop_anywhere:
        a_start, a_end, b_start, b_end = alignment.ranges
        return [*found, ("Range", f"A {a_start + 1}-{a_end}, B {b_start + 1}-{b_end}")]
    path = alignment.path
    overhangs = {
        "start of A": path.a_start,
        "start of B": path.b_start,
        "end of A": alignment.a_length - path.a_end,
        "end of B": alignment.b_length - path.b_end,
    }
    free = ", ".join(f"{counted(size, 'letter')} at the {place}" for place, size in overhangs.items() if size)
    return [*found, ("Overhang", free)] if free else found
