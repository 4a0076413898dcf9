"""The `align compare` command, which aligns each pair under several gap models."""

import click

from aligncli.api.pipeline import Pipeline
from aligncli.cli import options
from aligncli.cli.command import Command
from aligncli.cli.run import open_run, settled
from aligncli.errors import warn
from aligncli.explain.comparison import Comparison
from aligncli.output import comparison
from aligncli.request import Inputs, Limits, Questions, Scoring, Selection, View, options_asked

_MODELS = ("linear", "constant", "affine", "log")
_EXAMPLES = """
align compare gene.fa mrna.fa
align compare a.fa b.fa --gap affine --gap "8 + 4*sqrt(k)" --open 12 --extend 3
"""


@click.command(cls=Command, epilog=_EXAMPLES)
@click.argument("a", type=options.FILE)
@click.argument("b", type=options.FILE, required=False)
@options.inputs()
@options.modes
@options.pairs
@options.gaps(repeatable=True)
@options.places
@options.output(("pretty", "tsv", "json", "fasta", "html"))
@options.work(options.flag("-v --verbose", "Report the engine of each model."))
def compare(
    inputs: Inputs,
    scoring: Scoring,
    gaps: tuple[str, ...],
    limits: Limits,
    view: View,
    output: str | None,
    verbose: bool,
) -> None:
    """Align a pair under several gap models: by default linear, constant, affine and log.

    It shows each optimum, where they differ, and each priced under the other models.
    """
    view, pipeline = settled(view, output), Pipeline(scoring.for_gaps(gaps or _MODELS), limits)
    view.check_fields(options_asked(scoring, Selection(), Questions()))
    if scoring.deletion is not None and scoring.insertion is not None:
        warn("--deletion and --insertion leave no gap for --gap to price, so the models cannot differ.")
    with open_run(inputs, scoring, output, view) as run:

        def report_engines(found: Comparison) -> Comparison:
            if verbose:
                run.say(
                    "; ".join(f"engine {each.engine} for {each.scheme.spelling.gap.formula}" for each in found.optima)
                )
            return found

        comparisons = map(report_engines, pipeline.compare(run.pairing, run.bar.update))
        comparison.write(comparisons, run.page, several_models=len(gaps) != 1)
