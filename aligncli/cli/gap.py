"""The `align gap` command, which describes gap costs without aligning anything."""

import click

from aligncli import limits
from aligncli.cli import options
from aligncli.cli.command import Command, group
from aligncli.cli.run import open_output, settled
from aligncli.errors import OptionError
from aligncli.explain.gap_shape import shape_of
from aligncli.output.terminal import gap_shape
from aligncli.request import Scoring, View
from aligncli.scheme.gaps.costs import MODELS
from aligncli.scheme.options import SchemeBuilder

_EXAMPLES = """
align gap log --open 12 --extend 3
align gap "1 + k^2" --length 8
align gap affine log "8 + 4*sqrt(k)"
"""


@click.command(cls=Command, epilog=_EXAMPLES)
@click.argument("models", nargs=-1, metavar="[MODEL]...", shell_complete=options.completer(MODELS))
@group("Gaps", *options.GAP_VALUES)
@group(
    "Whose defaults apply (if none is given, a protein matrix's)",
    options.PRESET,
    options.DISTANCE,
    *options.PAIR_VALUES,
)
@group(
    "Output",
    options.number("--length", "Show g(k) up to this length. Default: 20.", default="20"),
    options.format_choice(("pretty", "tsv", "json")),
    *options.DESTINATION,
)
def gap(models: tuple[str, ...], length: int, scoring: Scoring, view: View, output: str | None) -> None:
    """Tabulate, classify and plot a gap cost, or several in one table and one plot.

    MODEL is linear, constant, affine (the default), log, or a formula in the gap's length k.
    """
    if length > limits.GAP_TABLE_LENGTH:
        raise OptionError(f"--length is past the limit of {limits.GAP_TABLE_LENGTH:,}.")
    view = settled(view, output)
    builders = map(SchemeBuilder, scoring.for_gaps(models))
    shapes = [shape_of(builder.scheme(builder.alphabet or "protein").gap, length) for builder in builders]
    with open_output(output, view, [scoring.matrix]) as page:
        gap_shape.write(view.format, shapes, page)
