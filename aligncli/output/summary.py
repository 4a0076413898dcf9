"""The facts above an alignment, in words."""

from aligncli.alignment import Alignment
from aligncli.errors import counted, printable
from aligncli.numbers import in_full, show
from aligncli.results import Result
from aligncli.scheme.scheme import Scheme

Fact = tuple[str, str]


def pair_facts(alignment: Alignment) -> list[Fact]:
    strand = ", minus strand" if alignment.strand == "-" else ""
    return [
        ("A", f"{alignment.a_id}, {counted(alignment.a_length, 'letter')}"),
        ("B", f"{alignment.b_id}, {counted(alignment.b_length, 'letter')}{strand}"),
    ]


def describe_pairs(scheme: Scheme) -> str:
    """The scheme but for its gap cost."""
    ends = scheme.ends
    mode = f"global with free {', '.join(ends.free)}" if ends.mode == "global" and ends.free else ends.mode
    return f"{mode} {scheme.objective}; {printable(scheme.matrix.name)}"


def describe_gap(scheme: Scheme) -> str:
    letters = ", ".join(f"{letter} {show(cost)}" for letter, cost in scheme.letter_costs.items())
    text = f"g(k) = {printable(scheme.gap.formula)}"
    if scheme.b_letter_costs is not None:
        return f"{text}, plus its - entries"
    return text + f", plus for each letter {letters}" * bool(letters) + ", gaps may be split" * scheme.split_gaps


def score_word(alignment: Alignment) -> str:
    return "Distance" if alignment.objective == "distance" else "Score"


def facts(result: Result, *, score_only: bool = False) -> list[Fact]:
    alignment = result.alignment
    scheme = alignment._scheme
    several = len(result.prices) > 1
    found = [*pair_facts(alignment), ("Scheme", describe_pairs(scheme) + f"; {describe_gap(scheme)}" * (not several))]
    if not result.prices:
        found.append((score_word(alignment), show(alignment.score)))
    for number, (price, optimum) in enumerate(zip(result.prices, result.optima, strict=True), 1):
        distance = show(abs(optimum - price.score))
        verdict = "which is optimal" if distance == "0" else f"{distance} from the optimum of {show(optimum)}"
        label, model = score_word(alignment), ""
        if several:  # named as its row is
            label, model = f"{'Cost' if scheme.distance else 'Score'} {number}", f" under {describe_gap(price._scheme)}"
        found.append((label, f"{show(price.score)}{model}, {verdict}"))
    if not score_only:
        found += shape_facts(alignment)
    if result.total is not None or result.ordinal:
        total = "" if result.total is None else in_full(result.total)
        place = f"number {result.ordinal}" + f" of {total}" * bool(total)
        found.append(("Optimal", place if result.ordinal else f"{total} alignment{'s' * (total != '1')}"))
    return found


def shape_facts(alignment: Alignment) -> list[Fact]:
    if not alignment.length:
        reason = ": nothing scores above 0" if alignment.a_length and alignment.b_length else ""
        return [("Columns", f"none{reason}")]
    identity = f"{alignment.identities}/{alignment.length} ({alignment.identity:.2f}%)"
    if alignment.objective == "similarity" and alignment._scheme.alphabet == "protein":
        identity += f", {alignment.similarities} similar" * (not alignment._scheme.matrix.uniform)
    pairs = [counted(alignment.identities, "match", "matches"), counted(alignment.mismatches, "mismatch", "mismatches")]
    gaps = [counted(alignment.gap_opens, "gap"), counted(alignment.gap_columns, "space")]
    found = [("Identity", identity), ("Columns", ", ".join(pairs + gaps))]
    if alignment.mode == "local":
        return [*found, ("Range", f"A {alignment.a_start}-{alignment.a_end}, B {alignment.b_start}-{alignment.b_end}")]
    path = alignment._path
    overhangs = {
        "start of A": path.a_start,
        "start of B": path.b_start,
        "end of A": alignment.a_length - path.a_end,
        "end of B": alignment.b_length - path.b_end,
    }
    free = ", ".join(f"{counted(size, 'letter')} at the {place}" for place, size in overhangs.items() if size)
    return [*found, ("Overhang", free)] if free else found
