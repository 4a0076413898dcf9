"""The `align presets` command."""

import click

from aligncli.cli.command import Command, group
from aligncli.scheme.presets import PRESETS, Preset

_PURPOSES = {
    "needle": "Global alignment (Needleman-Wunsch) with free ends, as EMBOSS needle scores it.",
    "water": "Local alignment (Smith-Waterman), as EMBOSS water scores it.",
    "blastp": "Local alignment of proteins, as blastp scores it, with BLAST's copy of BLOSUM62.",
    "blastn": "Local alignment of nucleotides, as blastn -task blastn scores it.",
    "edit": "The edit (Levenshtein) distance.",
    "cdna": "A transcript B in its gene A, with introns.",
    "protein2genome": "A protein in its gene, with introns, on either strand.",
    "assembly": "Two genomes, each of any number of contigs, in blocks that end at inversions and translocations.",
    "sanger": "The reads of one clone, which should equal A. They are trimmed, and give a verdict together.",
    "accurate": "Two related proteins, with as many pairs right as can be, and the confidence of each.",
}


@click.command(cls=Command)
@group("Help")
def presets() -> None:
    """Show what each preset is for, and the options that it sets.

    An option that you type yourself overrides the preset's value.
    """
    for name, preset in PRESETS.items():
        click.echo(f"{name}: {_PURPOSES[name]}\n  {' '.join(_options_of(preset))}")


def _options_of(preset: Preset) -> list[str]:
    unset = Preset()._asdict()
    typed = {name.replace("_", "-"): value for name, value in preset._asdict().items() if value != unset[name]}
    typed.pop("whole", None)  # no option does that
    return [
        f"--{name}" if value is True else f'--{name} "{value}"' if " " in str(value) else f"--{name} {value}"
        for name, value in typed.items()
    ]
