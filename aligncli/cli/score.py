"""The `align score` command, which scores an alignment that the user gives."""

import click

from aligncli import output as formats
from aligncli.api.pipeline import Pipeline
from aligncli.api.writing import write_report
from aligncli.cli import options
from aligncli.cli.command import Command
from aligncli.cli.run import open_run, settled
from aligncli.output.view import PRICED
from aligncli.request import Inputs, Limits, Questions, Scoring, Selection, View, options_asked

_EXAMPLES = """
align score aligned.fa --preset needle
align score -s MYL--V M-ACVV --matrix VT160 --gap 12+3k
align score --gap linear --gap affine -s -- -AC GAC
"""


@click.command(cls=Command, epilog=_EXAMPLES)
@click.argument("a", type=options.FILE)
@click.argument("b", type=options.FILE, required=False)
@options.inputs(whole=True)
@options.modes
@options.pairs
@options.gaps(repeatable=True)
@options.places
@options.output([name for name in formats.FORMATS if name not in ("blast6", "msa")])
@options.work()
def score(
    inputs: Inputs, scoring: Scoring, gaps: tuple[str, ...], limits: Limits, view: View, output: str | None
) -> None:
    """Price an alignment that is given as two gapped rows, and say how far it is from the optimum.

    The rows come from aligned FASTA, Clustal or Stockholm: two in A, or one in A and one in B.
    """
    view, pipeline = settled(view, output), Pipeline(scoring.for_gaps(gaps), limits)
    view.check_fields([PRICED, *options_asked(scoring, Selection(), Questions())])
    with open_run(inputs, scoring, output, view, gapped=True) as run:
        write_report(pipeline.price(run.pairing, run.bar.update), run.page)
