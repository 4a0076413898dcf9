"""align compare"""

from collections.abc import Iterator
from typing import Any

import click

from aligncli import output
from aligncli.batch.search import warn_if_vast
from aligncli.cli import options
from aligncli.cli.command import Command
from aligncli.cli.run import Run, open_run
from aligncli.explain import comparison
from aligncli.output.comparison import write_json, write_pretty
from aligncli.pairwise import align_records
from aligncli.results import Result

_MODELS = ("linear", "constant", "affine", "log")
_EXAMPLES = """
align compare gene.fa mrna.fa
align compare a.fa b.fa --gap affine --gap "8 + 4*sqrt(k)" --open 12 --extend 3
"""


@click.command(cls=Command, epilog=_EXAMPLES)
@click.argument("a", type=options.FILE)
@click.argument("b", type=options.FILE, required=False)
@options.inputs()
@options.modes()
@options.pairs()
@options.gaps(repeatable=True)
@options.output(("pretty", "tsv", "json", "fasta", "html"))
@options.work(options.flag("-v --verbose", "Report the engine of each model."))
def compare(**given: Any) -> None:
    """Align a pair under several gap models: by default linear, constant, affine and log.

    It shows each optimum, where they differ, and each priced under the other models.
    """
    form = given["format"]
    with open_run(given, given["gap"] or _MODELS) as run:
        warn_if_vast(run.pairing.total_pairs())
        comparisons, page = _comparisons(run, given["verbose"]), run.page
        if form in ("pretty", "json"):
            for number, found in enumerate(comparisons):
                page.write("\n" * (number > 0 and form == "pretty"))
                (write_pretty if form == "pretty" else write_json)(found, page)
        else:
            output.write(form, (result for found in comparisons for result in _results(found, form == "html")), page)


def _comparisons(run: Run, verbose: bool) -> Iterator[comparison.Comparison]:
    for _, reference, query in run.pairing.pairs():
        optima = [align_records(engine, reference, query).alignment for engine in run.engines]
        if verbose:
            run.say("; ".join(f"engine {optimum.engine} for {optimum.gap}" for optimum in optima))
        yield comparison.compare(optima)


def _results(found: comparison.Comparison, priced: bool) -> Iterator[Result]:
    optima = tuple(optimum.score for optimum in found.optima)
    for optimum, prices in zip(found.optima, found.prices, strict=True):
        yield Result(optimum, prices=prices, optima=optima) if priced else Result(optimum)
