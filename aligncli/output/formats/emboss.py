"""The srspair format of EMBOSS needle and water."""

from fractions import Fraction

from aligncli.errors import printable, warn
from aligncli.numbers import show
from aligncli.output.formats.emboss_names import matrix_name, sequence_name
from aligncli.output.page import Page
from aligncli.output.rows import derived_side, match_line, positions, source_of_row, with_overhangs
from aligncli.output.terminal.summary import describe_gap, positional_facts
from aligncli.result.aligned import Aligned
from aligncli.result.report import Report

_LINE, _MARGIN = 50, 21
_TOP, _RULE, _END = "#" * 40, "#" + "=" * 39, "#" + "-" * 39


def write(report: Report, page: Page) -> None:
    """Write the report without EMBOSS's date line, so that the same input always gives the same bytes."""
    costs = [("Gap", describe_gap(report.scheme)), *positional_facts(report.scheme)] if report.scheme else []
    gap = "".join(f"# {label.replace(' ', '_')}_cost: {text}\n" for label, text in costs)
    page.write(f"{_TOP}\n# Program: align\n{gap}# Align_format: srspair\n{_TOP}\n\n")
    for alignment in report.results():
        _write_alignment(alignment, page)
    page.write(f"{_END}\n{_END}\n")


def _write_alignment(alignment: Aligned, page: Page) -> None:
    rows = with_overhangs(alignment)
    if not rows.a:
        warn("the emboss format cannot hold an alignment of no columns, so those are left out.")
        return
    marks = match_line(alignment, rows)
    derived = derived_side(alignment)  # parsers count letters, so such a row is numbered as a sequence of its own
    names = [
        sequence_name(record) + (f"_{source_of_row(alignment, side)}" if side == derived else "")
        for side, record in (("a", alignment.a), ("b", alignment.b))
    ]
    page.write("".join(f"{line}\n" for line in _header(alignment, names, marks)))
    before = {"a": rows.a_before, "b": rows.b_before} | ({derived: 0} if derived else {})
    for start in range(0, len(marks), _LINE):
        lines = []
        for side, name, row in zip("ab", names, (rows.a, rows.b), strict=True):
            part = row[start : start + _LINE]
            letters = len(part) - part.count("-")
            own = before[side] + min(letters, 1), before[side] + letters
            first, last = own if side == derived else positions(alignment, side, before[side], letters)
            room = _MARGIN - 2 - max(len(str(first)), 6)
            lines.append(f"{name[:room]:<{room}} {first:>6} {part} {last:>6}\n")
            before[side] += letters
        page.write(f"{lines[0]}{' ' * _MARGIN}{marks[start : start + _LINE]}\n{lines[1]}\n")
    page.write("\n")


def _header(alignment: Aligned, names: list[str], marks: str) -> list[str]:
    """Return an alignment's header. Length includes introns, as parsers rely on it, but the percentages do not."""
    translated = alignment.scheme.translation
    spliced = 0 if translated else sum(run.size for run in alignment.path.introns())
    columns = len(marks) - spliced

    def share(label: str, count: int) -> str:
        return f"# {label + ':':<11} {count:>5}/{columns} ({100 * count / (columns or 1):4.1f}%)"

    penalties, (gap, positional) = [], alignment.scheme.spelling
    uniform = not (positional and (positional.deletion or positional.insertion or gap.has_places))
    if len(pieces := gap.pieces) == 1 and uniform:
        penalties = [f"# Gap_penalty: {_decimal(sum(pieces[0]))}", f"# Extend_penalty: {_decimal(pieces[0].extend)}"]
    similar = identities = marks.count("|") if translated else alignment.path.tally().identities
    if alignment.scheme.objective == "similarity" and not (translated and translated.of_both):
        similar = alignment.similarities()
    return [
        *(_RULE, "#", "# Aligned_sequences: 2", f"# 1: {names[0]}", f"# 2: {names[1]}"),
        *(f"# Matrix: {printable(matrix_name(alignment.scheme.matrix))}", *penalties, "#", f"# Length: {len(marks)}"),
        *(share("Identity", identities), share("Similarity", similar), share("Gaps", marks.count(" ") - spliced)),
        *(f"# Score: {_decimal(alignment.score)}", "# ", "#", _RULE, ""),
    ]


def _decimal(number: float | Fraction) -> str:
    text = show(number)
    return text if "." in text else f"{text}.0"
