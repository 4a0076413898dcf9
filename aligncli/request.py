"""What was asked, as frozen and typed values. Each is declared beside the step that uses it."""

import dataclasses
from collections.abc import Mapping
from typing import Any, TypeVar

from aligncli.errors import OptionError
from aligncli.explain.questions import Questions
from aligncli.io.inputs import Inputs
from aligncli.output import PURPOSES, View
from aligncli.pipeline.repeats import check_self
from aligncli.pipeline.selection import Selection
from aligncli.runtime.resources import Limits
from aligncli.scheme.options import Scoring
from aligncli.scheme.purpose import Purpose

__all__ = [
    "Inputs",
    "Limits",
    "Questions",
    "Scoring",
    "Selection",
    "View",
    "check_together",
    "for_format",
    "gather",
    "options_asked",
    "purpose_of",
]

Part = TypeVar("Part")

# For a genome and for a clone, each reason with the options that it rules out.
_NOT_WITH = {
    "genome": {
        "each block is aligned from end to end": ("mode", "free_ends", "end_gap"),
        "a block ends at the origin of a circle": ("circular",),
        "it compares bases with bases": ("translate", "codon", "intron"),
        "each letter has only one place": ("hits", "top", "top_per", "all"),
        "the contigs compete for their places": ("shard",),
        "the blocks were chosen for being alike": ("evalue", "shuffles"),
        "a genome's table is too large to show": ("table",),
    },
    "clone": {
        "it compares bases with bases": ("translate", "codon", "intron"),
        "the verdict needs every read": ("top", "top_per", "shard", "score_only"),
        "each read has one place": ("hits", "all", "mea"),
        "the qualities choose the part of each read": ("b_region",),
        "a read may be placed in several parts": ("count", "table", "shuffles", "evalue", "confidence"),
    },
}


def gather(part: type[Part], values: Mapping[str, Any]) -> Part:
    """Build one of these values from the parsed options, or the keywords, that are named like its fields."""
    names = [each.name for each in dataclasses.fields(part)] if dataclasses.is_dataclass(part) else part._fields  # type: ignore[attr-defined]
    return part(**{name: values[name] for name in names if name in values})


def check_together(scoring: Scoring, selection: Selection, questions: Questions) -> None:
    questions.check(selection.score_only)
    check_self(scoring, questions.about_the_table, questions.shuffles)
    _check_whole(scoring, selection, questions)
    selection.check(scoring)
    _check_weighing(scoring, selection, questions)
    if option := questions.about_the_table:
        if scoring.circular:
            raise OptionError(f"{option} cannot go with --circular: each rotation has a table of its own.")
        if selection.hits is not None:
            raise OptionError(f"{option} cannot go with --hits: it is about the optimum alone.")


def _check_whole(scoring: Scoring, selection: Selection, questions: Questions) -> None:
    if not scoring.whole:
        return
    given = vars(scoring) | selection._asdict() | vars(questions)
    for reason, names in _NOT_WITH[scoring.whole].items():
        for name in names:
            if given[name] not in (None, False, (), "global"):
                raise OptionError(f"--preset {scoring.preset} cannot go with --{name.replace('_', '-')}: {reason}.")


def _check_weighing(scoring: Scoring, selection: Selection, questions: Questions) -> None:
    if not (weighing := scoring.weighing()):
        return
    if selection.score_only:
        clash, reason = "--score-only", "probabilities are those of an alignment's columns"
    elif selection.hits is not None:
        clash, reason = (
            "--hits",
            "all alignments of a pair share one total, so the best hit would leave the others none",
        )
    elif weighing.mea and (clash := questions.about_the_table):
        reason = "that is about the alignments with the best score, and the most accurate one may score less"
    else:
        return
    raise OptionError(f"{weighing.option} cannot go with {clash}: {reason}.")


def options_asked(scoring: Scoring, selection: Selection, questions: Questions) -> set[str]:
    """Return the given options that add fields to the results."""
    given = {"--count": questions.count or None, "--hits": selection.hits, "--evalue": selection.evalue}
    given |= {"--shuffles": questions.shuffles, "--wildcard": scoring.wildcard, "--table": questions.table or None}
    given["--confidence"] = True if scoring.weighing() else None
    return {option for option, value in given.items() if value is not None}


def purpose_of(scoring: Scoring, view: View) -> Purpose | None:
    """Return how B is placed on A, if it is. The format decides that, but the reads of a clone always are."""
    purpose = PURPOSES.get(view.format)
    if scoring.whole == "clone":
        return (purpose or Purpose())._replace(differences=True, trims_at=view.least_quality())
    return purpose


def for_format(selection: Selection, view: View) -> Selection:
    """Return the selection with what the format implies. Raises `OptionError` if the two cannot go together."""
    if view.format == "phylip":
        for name in ("top", "min_score", "max_score", "shard", "hits", "evalue", "min_identity", "min_coverage"):
            if getattr(selection, name) is not None:
                raise OptionError(
                    f"--format phylip needs one result for each pair, so it cannot go with --{name.replace('_', '-')}."
                )
    if view.format == "msa":
        for name in ("top", "shard", "hits", "evalue"):
            if getattr(selection, name) is not None:
                raise OptionError(f"--format msa has one row for each record of B, so it cannot go with --{name}.")
    return selection._replace(evalue=10) if view.format == "blast6" and selection.evalue is None else selection
