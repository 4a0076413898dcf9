"""The options and the formats that have no meaning under --self."""

from aligncli.errors import OptionError
from aligncli.scheme.options import Scoring
from aligncli.scheme.presets import preset_named
from aligncli.scheme.purpose import Purpose


def check_self(scoring: Scoring, about_the_table: str, shuffles: int | None) -> None:
    """Raise `OptionError` if an option cannot go with --self. `about_the_table` names one such as --count, if any."""
    if not scoring.itself:
        return
    preset, named = preset_named(scoring.preset), f"--preset {scoring.preset}"
    if scoring.codon or scoring.translate:
        clash, reason = "--codon" if scoring.codon else "--translate", "it compares a record's letters as they are"
    elif scoring.intron is not None or preset.intron:
        clash, reason = named if preset.intron else "--intron", "neither copy of a repeat is the other's transcript"
    elif scoring.minimises:
        clash, reason = named if preset.distance else "--distance", "a repeat is a local alignment, which needs scores"
    elif preset.whole:
        clash, reason = named, f"that sets a {preset.whole} beside its reference"
    elif not scoring.ends().local:
        clash = "--free-ends" if scoring.free_ends else f"--mode {scoring.mode}" if scoring.mode else named
        reason = "a repeat is a part of the record, so it needs --mode local"
    elif clash := about_the_table:
        reason = "the table holds each alignment twice, once as its mirror image"
    elif shuffles:
        clash, reason = "--shuffles", "a shuffled B is no longer the record itself. Use --evalue"
    else:
        return
    raise OptionError(f"--self cannot go with {clash}: {reason}.")


def check_format(name: str, purpose: Purpose | None) -> None:
    """Raise `OptionError` if this format cannot hold the results of --self."""
    if purpose and (purpose.differences or purpose.distances):
        raise OptionError(
            f"--self cannot go with --format {name}: that compares samples, and a repeat is none. Try paf or gff3."
        )
