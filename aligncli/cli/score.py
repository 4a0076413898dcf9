"""align score"""

from typing import Any

import click

from aligncli import output
from aligncli.batch.search import warn_if_vast
from aligncli.cli import options
from aligncli.cli.command import Command
from aligncli.cli.run import open_run
from aligncli.explain.pricing import price_rows

_EXAMPLES = """
align score aligned.fa --preset needle
align score -s MYL--V M-ACVV --matrix VT160 --gap 12+3k
align score --gap linear --gap affine -s -- -AC GAC
"""


@click.command(cls=Command, epilog=_EXAMPLES)
@click.argument("a", type=options.FILE)
@click.argument("b", type=options.FILE, required=False)
@options.inputs()
@options.modes()
@options.pairs()
@options.gaps(repeatable=True)
@options.output(output.FORMATS)
@options.work()
def score(**given: Any) -> None:
    """Price an alignment that is given as two gapped rows, and say how far it is from the optimum.

    The rows come from aligned FASTA, Clustal or Stockholm: two in A, or one in A and one in B.
    """
    with open_run(given, given["gap"], gapped=True) as (pairing, engines, page, _):
        warn_if_vast(pairing.total_pairs())
        results = (price_rows(engines, top, bottom, number) for number, top, bottom in pairing.pairs())
        output.write(given["format"], results, page)
