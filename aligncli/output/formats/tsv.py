"""A line of tab-separated fields for each alignment."""

from collections.abc import Callable, Iterator

from aligncli.errors import OptionError, printable
from aligncli.numbers import in_full, show
from aligncli.output.formats.spreadsheet import SPECIAL_STARTS, as_cell
from aligncli.output.page import Page
from aligncli.output.view import PRICED
from aligncli.result.aligned import blank
from aligncli.result.fields import ASKED_BY, EVERY, OF_THE_SCHEME, by_model
from aligncli.result.report import Report, ResultBatch, aligned_in
from aligncli.result.template import STRAND, Placeholder, Template, separated
from aligncli.scheme.scheme import Scheme

COLUMNS = (
    *("a_id", "b_id", "score", "length", "identities", "mismatches", "gap_opens", "gap_columns", "identity"),
    *("a_start", "a_end", "a_length", "b_start", "b_end", "b_length", "strand", "cigar"),
)

# By the kind of a field. A row of residues may start with a gap, so only a row of text is guarded from spreadsheets.
_SPELLINGS: dict[str, Callable[..., str]] = {
    "number": lambda value: in_full(value) if isinstance(value, int) else "" if value is None else show(value),
    "per cent": "{:.2f}".format,
    "tenths": lambda value: "" if value is None else f"{value:.1f}",
    "figures": lambda value: "" if value is None else str(value),
    "word": lambda word: word or "",
    "text": lambda own: "" if own is None else as_cell(printable(own)),
    "row": str,
    "row of text": lambda row: as_cell(printable(_flat(row))),
}


def write(report: Report, page: Page) -> None:
    asked = [name for name, option in ASKED_BY.items() if option in report.options]
    asked = [name for name in asked if not (report.score_only and EVERY[name].traced)]
    usual = *(COLUMNS[:3] if report.score_only else COLUMNS), *["gap"] * report.several_models, *asked
    names = tuple(page.view.fields or usual)
    if report.scheme:
        page.view.check_costs(report.scheme)
        page.view.check_fields([*report.options, *[PRICED] * report.priced])
    line = Template(separated(_cell(name, report.scheme) for name in names))

    def in_python(batch: ResultBatch) -> Iterator[str]:
        for result in aligned_in(batch):
            yield from map(line.fill, by_model(result) if report.several_models else (result,))

    # The header waits for the first result, so that a run which fails at once prints nothing.
    lines = report.lines(line, in_python)
    first = next(lines, "")
    page.write(("" if page.view.no_header else "\t".join(names) + "\n") + first)
    for text in lines:
        page.write(text)


def _cell(name: str, scheme: Scheme | None) -> Placeholder:
    read, kind, _ = EVERY[name]
    spell = _SPELLINGS["row of text" if kind == "row" and scheme and scheme.is_text else kind]
    if name in OF_THE_SCHEME and scheme:
        return Placeholder("word", lambda each: spell(read(each)), (spell(read(blank(scheme))),))
    if name == STRAND.field:
        return STRAND
    refused_first = "".join(SPECIAL_STARTS) * (kind == "text")
    return Placeholder(name, lambda each: spell(read(each)), refused_first=refused_first, padded=True)


def _flat(text: object) -> str:
    if not isinstance(text, str):
        raise OptionError("--fields: the aligned row of a list is a list, which only --format json holds.")
    return text
