"""What was asked, as frozen and typed values. Each is declared beside the step that uses it."""

import dataclasses
from collections.abc import Mapping
from typing import Any, TypeVar

from aligncli.engines.resources import Limits
from aligncli.explain.questions import Questions
from aligncli.output import View
from aligncli.scheme.options import Scoring
from aligncli.search.selection import Selection
from aligncli.sequences.pairing import Inputs

__all__ = ["Inputs", "Limits", "Questions", "Scoring", "Selection", "View", "check_together", "gather"]

Part = TypeVar("Part")


def gather(part: type[Part], values: Mapping[str, Any]) -> Part:
    """One of those values, from the parsed options or the keywords that are named like its fields."""
    names = [each.name for each in dataclasses.fields(part)] if dataclasses.is_dataclass(part) else part._fields  # type: ignore[attr-defined]
    return part(**{name: values[name] for name in names if name in values})


def check_together(scoring: Scoring, selection: Selection, questions: Questions) -> None:
    questions.check(selection.score_only)
    selection.check(scoring.minimises)
