"""How the views show the confidence of columns: a digit for each, and a list of the doubtful stretches."""

import re
from itertools import accumulate

from aligncli.errors import counted
from aligncli.numbers import show
from aligncli.output.rows import place
from aligncli.result.aligned import Aligned, Confidence
from aligncli.result.path import INSERTION

LABEL = "confidence"
_DOUBTFUL_TENTHS = 8  # a column whose confidence is under so many tenths is doubtful
_DOUBTFUL = re.compile(f"[0-{_DOUBTFUL_TENTHS - 1}]+")
_LISTED = 8  # stretches


def digits(confidence: Confidence) -> str:
    """Return each column's confidence in whole tenths, from 0 to 9."""
    return "".join(["01234567899"[int(10 * each)] for each in confidence.columns])


def doubtful_columns(alignment: Aligned) -> list[int]:
    """Return the columns to mark. Under --all there are none, since the mark shows where two optima differ."""
    stretches = [] if alignment.notes.ordinal else _doubtful(alignment)
    return [column for first, stop in stretches for column in range(first, stop)]


def confidence_facts(alignment: Aligned) -> list[tuple[str, str]]:
    if not (confidence := alignment.notes.confidence) or not confidence.columns:
        return []
    text = f"a mean confidence of {confidence.mean:.2f} over the pairs"
    found = [("Trust", f"{text}, at temperature {show(round(confidence.temperature, 3))}. Below, it is in tenths.")]
    if confidence.mea:
        found.append(("Chosen", "for the most pairs that are expected to be right, and not for the best score"))
    stretches, least = _doubtful(alignment), f"0.{_DOUBTFUL_TENTHS}"
    if not stretches:
        return [*found, ("Doubtful", f"no column is under {least}")]
    in_a = list(accumulate((kind != INSERTION for kind in alignment.path.columns()), initial=alignment.path.a_start))
    places = [place(alignment, "a", in_a[first], in_a[stop] - in_a[first]) for first, stop in stretches[:_LISTED]]
    more = f", and {len(stretches) - _LISTED:,} more" * (len(stretches) > _LISTED)
    count = counted(sum(stop - first for first, stop in stretches), "column")
    marked = "" if alignment.notes.ordinal else " (marked ^)"
    return [*found, ("Doubtful", f"{count} under {least}{marked}, in A at {', '.join(places)}{more}")]


def _doubtful(alignment: Aligned) -> list[tuple[int, int]]:
    confidence = alignment.notes.confidence
    return [each.span() for each in _DOUBTFUL.finditer(digits(confidence))] if confidence else []
