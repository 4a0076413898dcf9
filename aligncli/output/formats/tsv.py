"""A line of tab-separated fields for each alignment."""

from collections.abc import Callable, Sequence
from functools import partial

from aligncli.errors import OptionError, printable
from aligncli.numbers import in_full, show
from aligncli.output.formats.spreadsheet import SPECIAL_STARTS, as_cell
from aligncli.output.page import Page
from aligncli.output.view import PRICED
from aligncli.result.aligned import Aligned, blank
from aligncli.result.fields import ASKED_BY, EVERY, FIELDS, OF_THE_SCHEME, by_model, per_cent
from aligncli.result.report import Report
from aligncli.result.template import STRAND, Placeholder, Template, separated
from aligncli.scheme.scheme import Scheme

COLUMNS = (
    *("a_id", "b_id", "score", "length", "identities", "mismatches", "gap_opens", "gap_columns", "identity"),
    *("a_start", "a_end", "a_length", "b_start", "b_end", "b_length", "strand", "cigar"),
)


def write(report: Report, page: Page) -> None:
    chosen = tuple(page.view.fields or ())
    asked = [name for name, option in ASKED_BY.items() if option in report.options]
    asked = [name for name in asked if not (report.score_only and EVERY[name].traced)]
    names = chosen or (*(COLUMNS[:3] if report.score_only else COLUMNS), *["gap"] * report.several_models, *asked)
    started = False
    if report.scheme:
        page.view.check_costs(report.scheme)
    for result in report.lines(partial(_layout, names)):
        if not started:
            page.view.check_fields(
                [*report.options, *[PRICED] * bool(not isinstance(result, str) and result.notes.prices)]
            )
            line, started = _line_of(names, text=bool(report.scheme and report.scheme.is_text)), True
            _write_header(names, page)
        if isinstance(result, str):
            page.write(result)
            continue
        for aligned in by_model(result) if report.several_models else (result,):
            page.write(line(aligned))
    if not started:
        _write_header(names, page)


def _layout(names: Sequence[str], scheme: Scheme) -> Template | None:
    cells: list[str | Placeholder] = []
    for name in names:
        if name not in OF_THE_SCHEME:
            slot = Placeholder(name, refused_first="".join(SPECIAL_STARTS) * (EVERY[name].kind == "text"), padded=True)
            cells.append(STRAND if name == STRAND.field else slot)
        elif (text := printable(FIELDS[name].read(blank(scheme))))[:1] in SPECIAL_STARTS:
            return None
        else:
            cells.append(text)
    return Template.if_possible(separated(cells))


def _write_header(names: Sequence[str], page: Page) -> None:
    if not page.view.no_header:
        page.write("\t".join(names) + "\n")


def _flat(text: object) -> str:
    if not isinstance(text, str):
        raise OptionError("--fields: the aligned row of a list is a list, which only --format json holds.")
    return text


def _line_of(names: Sequence[str], *, text: bool) -> Callable[[Aligned], str]:
    """Return a function that prints a result. A row is quoted only as `text`: one of residues may start with a gap."""
    spellings: dict[str, Callable[..., str]] = {
        "number": lambda value: in_full(value) if isinstance(value, int) else "" if value is None else show(value),
        "per cent": "{:.2f}".format,
        "tenths": lambda value: "" if value is None else f"{value:.1f}",
        "figures": lambda value: "" if value is None else str(value),
        "word": lambda word: word or "",
        "text": lambda own: "" if own is None else as_cell(printable(own)),
        "row": lambda row: as_cell(printable(_flat(row))) if text else row,
    }
    columns = [(field.read, spellings[field.kind]) for field in map(EVERY.__getitem__, names)]

    def any_columns(aligned: Aligned) -> str:
        return "\t".join([spell(read(aligned)) for read, spell in columns]) + "\n"

    def usual_columns(aligned: Aligned) -> str:
        """The same, several times faster."""
        a_id, b_id = aligned.a.id, aligned.b.id
        if a_id[:1] in SPECIAL_STARTS or b_id[:1] in SPECIAL_STARTS or not (a_id + b_id).isprintable():
            return any_columns(aligned)
        identities, mismatches, gaps, spaces = aligned.path.tally()
        a_start, a_end, b_start, b_end = aligned.ranges
        length = identities + mismatches + spaces
        return (
            f"{a_id}\t{b_id}\t{show(aligned.score)}\t{length}\t{identities}\t{mismatches}\t{gaps}\t{spaces}"
            f"\t{per_cent(identities, length):.2f}\t{a_start + 1}\t{a_end}\t{aligned.a_length}"
            f"\t{b_start + 1}\t{b_end}\t{aligned.b_length}\t{aligned.strand}\t{aligned.path.printed_cigar}\n"
        )

    return usual_columns if tuple(names) == COLUMNS else any_columns
