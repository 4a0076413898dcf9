"""The `align matrix` commands: list, show and build."""

import os

import click

from aligncli.cli import options
from aligncli.cli.command import SETTINGS, Command, group
from aligncli.cli.run import open_output
from aligncli.errors import OptionError, counted
from aligncli.io.reader import read_alignments
from aligncli.numbers import show
from aligncli.output.terminal import matrices
from aligncli.request import View
from aligncli.scheme.matrices.matrix import BUNDLED
from aligncli.scheme.options import MATRIX_ALPHABETS, load_matrix
from aligncli.scheme.presets import PRESETS
from aligncli.sequences.alphabet import guess

_EXAMPLES = """
align matrix build family.sto --cluster 62 -o family.mat
align a.fa b.fa --matrix family.mat
"""
_preset = group("Tables", options.option("--preset", "NAME", "With blastp, a name means BLAST's table.", PRESETS))


@click.group(context_settings=SETTINGS, invoke_without_command=True, no_args_is_help=False)
@click.pass_context
def matrix(context: click.Context) -> None:
    """List, show or build substitution matrices."""
    if context.invoked_subcommand is None:
        click.echo(context.get_help())
        context.exit()


@matrix.command("list", cls=Command)
@_preset
@group("Output", *options.DESTINATION)
def list_matrices(preset: str | None, view: View, output: str | None) -> None:
    """List the bundled matrices."""
    with open_output(output, view) as page:
        matrices.write_list((load_matrix(name, preset) for name in BUNDLED), page)


@matrix.command("show", cls=Command)
@click.argument("name", shell_complete=options.completer(BUNDLED, files=True))
@_preset
@group("Output", *options.DESTINATION)
def show_matrix(name: str, preset: str | None, view: View, output: str | None) -> None:
    """Show a matrix as a heat map, with its expected score and relative entropy.

    NAME is a bundled matrix or a file.
    """
    loaded = load_matrix(name, preset)
    with open_output(output, view, [name]) as page:
        matrices.write_heat_map(loaded, page)


@matrix.command(cls=Command, epilog=_EXAMPLES)
@click.argument("files", nargs=-1, required=True, type=options.FILE)
@group(
    "Options",
    options.option("--cluster", "PERCENT", "Rows this identical count as one, as in BLOSUM62.", type=float),
    options.option("--pseudocount", "X", "Added to the count in each cell. Default: 1.", type=float, default=1.0),
    options.option("--scale", "X", "Units of score to a bit. Default: 2, half bits.", type=float, default=2.0),
    options.option("--decimals", "N", "Round scores to this many. Default: 0.", type=click.IntRange(0, 6), default=0),
    options.choice("--alphabet", MATRIX_ALPHABETS, "Default: guessed from the letters."),
    options.DESTINATION[0],
)
def build(
    files: tuple[str, ...],
    cluster: float | None,
    pseudocount: float,
    scale: float,
    decimals: int,
    alphabet: str | None,
    output: str | None,
) -> None:
    """Build a log-odds matrix from trusted alignments.

    FILES are aligned FASTA, Clustal or Stockholm. --matrix and Biopython read the result.
    """
    from aligncli.scheme.matrices import log_odds

    if cluster is not None and not 1 < cluster <= 100:
        raise OptionError("--cluster is in per cent: above 1, and at most 100.")
    if not (0 <= pseudocount <= 1e6 and 0 < scale <= 1e6):
        raise OptionError("--pseudocount must be 0 or more and --scale above 0, and neither above a million.")
    with open_output(output, View(), files) as page:
        alignments = [rows for path in files for rows in read_alignments(path)]
        rows = [row for each in alignments for row in each]
        alphabet = (alphabet or guess(rows, [])).replace("rna", "dna")
        built = log_odds.build(alignments, alphabet, pseudocount, cluster)
        clusters = f" in {counted(built.clusters, 'cluster')} at {show(cluster)}% identity" if cluster else ""
        comments = [
            f"Log-odds matrix from {', '.join(map(os.path.basename, files))}",
            f"{counted(len(rows), 'row')}{clusters}; {built.pairs:,.0f} pairs; pseudocount {show(pseudocount)}",
            f"Scores are {show(scale)} * log2(observed / expected)",
            f"Before rounding: relative entropy {built.entropy:.4f} bits, expected score {built.expected:.4f} bits",
        ]
        scores = [[round(scale * bits, decimals) for bits in row] for row in built.bits]
        matrices.write_file(dict(zip(built.letters, scores, strict=True)), comments, page)
