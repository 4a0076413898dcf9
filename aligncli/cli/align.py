"""The main command."""

import dataclasses
from typing import Any

import click

import aligncli
from aligncli import output
from aligncli.batch.blocks import Shard
from aligncli.batch.ranking import GROUPS
from aligncli.batch.search import Search, Wanted
from aligncli.cli import options
from aligncli.cli.command import Root, complete_first, group
from aligncli.cli.run import open_run
from aligncli.errors import OptionError, counted
from aligncli.scheme.options import read_number

_EXAMPLES = """
align a.fa b.fa --gap affine --open 12 --extend 3
align gene.fa mrna.fa --mode fit --gap log
align proteins.fa queries.fa --preset blastp --top 5 --format tsv
align reference.fa reads.fq --mode fit --strand both --format sam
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
    "Many pairs",
    options.number("--top", "Keep the N best of each group, the best first."),
    options.choice("--top-per", GROUPS, "The group: a record of B (default), a record of A, or the whole run."),
    options.option("--min-score", "X", "Drop results that score less."),
    options.option("--max-score", "X", "With --distance, drop results that cost more."),
    options.option("--shard", "I/N", "Do the I-th of N parts of the work."),
)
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
    wanted = _wanted(given)
    with open_run(given, given["gap"]) as run:

        def report(share: float | None, pairs: int) -> None:
            run.bar.update(share, counted(pairs, "pair") + " done" if pairs else "")

        search = Search(run.engines[0], run.pairing, wanted, report)
        results = iter(search)
        if given["count"] or given["all"] or given["table"]:
            from aligncli.explain.questions import Questions, answer

            questions = Questions(
                given["count"], given["all"] * (given["limit"] or _LISTED), given["format"] * given["table"]
            )
            results = answer(results, run.engines[0], questions)
        output.write(given["format"], results, dataclasses.replace(run.page, grouped=search.by_query))
        if given["verbose"]:
            run.say(_effort(search, run.engines[0].resources.simd))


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
    if given["top_per"] and not given["top"]:
        raise OptionError("--top-per goes with --top.")


def _wanted(given: dict[str, Any]) -> Wanted:
    distance = options.scoring(given).minimises
    right, wrong = ("max", "min") if distance else ("min", "max")
    if given[f"{wrong}_score"] is not None:
        raise OptionError(
            f"--{wrong}-score is not for {'a distance' if distance else 'a similarity'}. Use --{right}-score."
        )
    worst = given[f"{right}_score"]
    return Wanted(
        trace=not given["score_only"],
        worst_score=None if worst is None else read_number(f"--{right}-score", worst),
        top=given["top"],
        top_per=given["top_per"] or "b",
        shard=Shard.parse(given["shard"]),
        every_query=given["format"] == "sam",
    )


def _effort(search: Search, simd: str) -> str:
    share = f"{100 * search.visited / search.cells:.3g}%" if search.visited < search.cells else "all"
    engines = ", ".join(search.engines) or "none kept a result"
    work = f"{counted(search.pairs, 'pair')}; visited {share} of {search.cells:,.0f} cells"
    return f"engine {engines}; instruction set {simd}; {work}"
