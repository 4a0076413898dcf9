"""The `align gap` command, which describes gap costs, and `align gap fit`, which learns one from alignments."""

from typing import Any

import click

from aligncli import limits
from aligncli.cli import options
from aligncli.cli.command import Command, group
from aligncli.cli.run import open_output, settled
from aligncli.errors import OptionError, quoted, warn
from aligncli.explain.gap_shape import shape_of
from aligncli.io.reader import read_alignments
from aligncli.output.terminal import gap_fit, gap_shape
from aligncli.request import Scoring, View
from aligncli.scheme.builder import SchemeBuilder
from aligncli.scheme.gaps.costs import MODELS
from aligncli.scheme.options import MATRIX_ALPHABETS
from aligncli.sequences.alphabet import first_of_other_kind, guess

_EXAMPLES = """
align gap log --open 12 --extend 3
align gap "1 + k^2" --length 8
align gap affine log "8 + 4*sqrt(k)"
align gap fit family.sto
"""
_FIT_EXAMPLES = """
align gap fit family.sto
align gap fit family.sto --matrix family.mat --format json
align gap fit pair1.fa pair2.fa --match 2 --mismatch -3
"""


@click.command(cls=Command, epilog=_FIT_EXAMPLES)
@click.argument("files", nargs=-1, required=True, type=options.FILE)
@group(
    "The scores that the cost is to go with",
    options.PRESET,
    *options.PAIR_VALUES[:3],
    options.choice("--alphabet", MATRIX_ALPHABETS, "Default: guessed from the letters."),
)
@group("Output", options.format_choice(("pretty", "tsv", "json")), *options.DESTINATION)
def fit(files: tuple[str, ...], scoring: Scoring, view: View, output: str | None) -> None:
    """Learn a gap cost from trusted alignments.

    FILES are aligned FASTA, Clustal or Stockholm, with two rows or more. Affine, two-piece and log costs are fitted to
    their gaps, and the one that the data support is printed as a formula for --gap.
    """
    from aligncli.explain.gap_counts import count_gaps
    from aligncli.explain.gap_fit import fit_gaps, scale_of

    view, builder = settled(view, output), SchemeBuilder(scoring)
    with open_output(output, view, [*files, scoring.matrix]) as page:
        alignments = [rows for path in files for rows in read_alignments(path)]
        rows = [row for each in alignments for row in each]
        builder.check_records(rows, [])
        scheme = builder.scheme(builder.alphabet_of(lambda: guess(rows, [])))
        if not scoring.alphabet and (odd := first_of_other_kind(rows, scheme.alphabet)):
            kinds = ("nucleotides", "a protein") if scheme.alphabet == "dna" else ("proteins", "DNA")
            warn(f"the scores are for {kinds[0]}, but {quoted(odd.id)} looks like {kinds[1]}.")
        scale = scale_of(scheme)
        gap_fit.write(view.format, fit_gaps(count_gaps(alignments), scheme.matrix.name, scale), page)


class _GapCommand(Command):
    """A command that runs `fit` instead if that is its first argument. A group could not take the models."""

    subcommands = (fit,)

    def make_context(
        self, info_name: str | None, args: list[str], parent: click.Context | None = None, **extra: Any
    ) -> click.Context:
        if args[:1] == [fit.name]:
            return fit.make_context(f"{info_name} {fit.name}", args[1:], parent, **extra)
        return super().make_context(info_name, args, parent, **extra)


@click.command(cls=_GapCommand, epilog=_EXAMPLES)
@click.argument("models", nargs=-1, metavar="[MODEL]...", shell_complete=options.completer((*MODELS, "fit")))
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
    To learn a cost from trusted alignments, see 'align gap fit --help'.
    """
    if fit.name in models:
        raise OptionError("fit must come first, before any option: align gap fit FILE.")
    if length > limits.GAP_TABLE_LENGTH:
        raise OptionError(f"--length is past the limit of {limits.GAP_TABLE_LENGTH:,}.")
    view = settled(view, output)
    builders = map(SchemeBuilder, scoring.for_gaps(models))
    shapes = [shape_of(builder.scheme(builder.alphabet or "protein").gap, length) for builder in builders]
    with open_output(output, view, [scoring.matrix]) as page:
        gap_shape.write(view.format, shapes, page)
