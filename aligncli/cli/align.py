"""The main command."""

from collections.abc import Iterator
from typing import Any

import click

import aligncli
from aligncli import output
from aligncli.cli import options
from aligncli.cli.command import Root, complete_first, group
from aligncli.cli.session import Session, open_session
from aligncli.errors import OptionError
from aligncli.pairwise import align_records
from aligncli.results import Result

_EXAMPLES = """
align a.fa b.fa --gap affine --open 12 --extend 3
align gene.fa mrna.fa --mode fit --gap log
align -s VINTNER WRITERS --preset edit --table --all
"""
_LISTED = 100

# The formats that can hold what an option asks for.
_FORMATS = {
    "score_only": ("pretty", "tsv", "json"),
    "count": ("pretty", "tsv", "json", "html"),
    "table": ("pretty", "json", "html"),
}


@click.command(cls=Root, epilog=_EXAMPLES)
@click.argument("a", type=options.FILE, shell_complete=complete_first)
@click.argument("b", type=options.FILE, required=False)
@options.inputs()
@options.modes()
@options.pairs()
@options.gaps()
@options.output(output.FORMATS)
@group(
    "Explaining a result",
    options.flag("--count", "Count the co-optimal alignments."),
    options.flag("--all", "List them, the default one first."),
    options.number("--limit", f"The most that --all lists. Default: {_LISTED}."),
    options.flag("--table", "Show the dynamic-programming tables, with the optimal paths."),
)
@options.work(
    options.flag("--score-only", "Skip the traceback."),
    options.flag("-v --verbose", "Report the engine, and the share of cells that it visited."),
)
@click.version_option(aligncli.__version__, message="align %(version)s")
def align(**given: Any) -> None:
    """Find the optimal alignment of the reference A with the query B, under any gap cost.

    A and B are sequence files, and - is standard input. With one file, its records are aligned with each other.
    """
    _check(given)
    with open_session(given, given["gap"]) as session:
        results = _search(session, given)
        if given["count"] or given["all"] or given["table"]:
            from aligncli.explain.questions import Questions, answer

            questions = Questions(
                given["count"], given["all"] * (given["limit"] or _LISTED), given["format"] * given["table"]
            )
            results = answer(results, session.engines[0], questions)
        output.write(given["format"], results, session.page)


def _check(given: dict[str, Any]) -> None:
    if len(given["gap"]) > 1:
        raise OptionError("--gap is given more than once. To set models side by side, use 'align compare'.")
    for name, formats in _FORMATS.items():
        if given[name] and given["format"] not in formats:
            raise OptionError(
                f"--{name.replace('_', '-')} goes with --format {', '.join(formats)}, not {given['format']}."
            )
    if given["limit"] and not given["all"]:
        raise OptionError("--limit goes with --all. To keep the best of many pairs, use --top.")
    if given["score_only"] and given["all"]:
        raise OptionError("--all lists alignments, so it cannot go with --score-only.")


def _search(session: Session, given: dict[str, Any]) -> Iterator[Result]:
    for row in session.pairing.rows:
        for i in row.partners:
            outcome = align_records(
                session.engines[0], session.pairing.references[i], row.query, trace=not given["score_only"]
            )
            yield Result(outcome.alignment, row.number)
