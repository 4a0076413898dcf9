"""The main command."""

import dataclasses
import sys
from typing import Any

import click

import aligncli
from aligncli import output
from aligncli.cli import options
from aligncli.cli.command import Root, complete_first, group
from aligncli.cli.destination import open_page
from aligncli.cli.progress import ProgressBar
from aligncli.engines.engine import Engine
from aligncli.engines.resources import Resources
from aligncli.errors import OptionError
from aligncli.pairwise import align_records
from aligncli.results import Result
from aligncli.scheme.options import Recipe
from aligncli.sequences.pairing import PAIRS, pair_up

_EXAMPLES = """
align a.fa b.fa --gap affine --open 12 --extend 3
align gene.fa mrna.fa --mode fit --gap log
align -s VINTNER WRITERS --preset edit
"""


@click.command(cls=Root, epilog=_EXAMPLES)
@click.argument("a", type=options.FILE, shell_complete=complete_first)
@click.argument("b", type=options.FILE, required=False)
@group(
    "Input",
    options.strings(),
    options.choice("--pairs", PAIRS, "Every pair (default), or the n-th with the n-th.", default="all"),
)
@options.modes()
@options.pairs()
@options.gaps()
@options.output(output.FORMATS)
@options.work(options.flag("--score-only", "Skip the traceback."))
@click.version_option(aligncli.__version__, message="align %(version)s")
def align(a: str, b: str | None, **given: Any) -> None:
    """Find the optimal alignment of the reference A with the query B, under any gap cost.

    A and B are sequence files, and - is standard input. With one file, its records are aligned with each other.
    """
    if len(given["gap"]) > 1:
        raise OptionError("--gap is given more than once. To set models side by side, use 'align compare'.")
    recipe = Recipe(dataclasses.replace(options.scoring(given), gap=next(iter(given["gap"]), None)))
    resources = Resources.settle(given["max_memory"], given["threads"])
    inputs = [given["matrix"]] if given["strings"] else [given["matrix"], a, b]
    with open_page(given, inputs) as page, ProgressBar() as bar:
        pairing = pair_up(a, b, strings=given["strings"], zipped=given["pairs"] == "zip")
        scheme = recipe.scheme(recipe.alphabet or pairing.guess_alphabet())
        engine = Engine(scheme, dataclasses.replace(resources, report=bar.update), given["engine"])

        def results() -> Any:
            for row in pairing.rows:
                for i in row.partners:
                    alignment, visited = align_records(
                        engine, pairing.references[i], row.query, trace=not page.score_only
                    )
                    if given["verbose"]:
                        print(alignment.engine, visited, file=sys.stderr)
                    yield Result(alignment, row.number)

        output.write(given["format"], results(), dataclasses.replace(page, write=bar.yielding_to(page.write)))
