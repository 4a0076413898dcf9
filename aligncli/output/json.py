"""JSON Lines: an object for each alignment."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from aligncli.alignment import Alignment
from aligncli.numbers import in_full, rounded, show
from aligncli.output.page import Page
from aligncli.output.tsv import FIELDS, SCORE_FIELDS
from aligncli.results import Result

_ROW_FIELDS = ("similarities", "a_aligned", "b_aligned", "column_scores")
_SCHEME_FIELDS = ("mode", "objective", "matrix", "gap", "engine")


def write(results: Iterable[Result], page: Page) -> None:
    for result in results:
        for price, optimum in zip(result.prices, result.optima, strict=True):
            write_object({**fields(price), "optimum": optimum, "shortfall": abs(optimum - price.score)}, page)
        if result.prices:
            continue
        found = fields(result.alignment, score_only=page.score_only)
        if result.total is not None:
            found["count"] = result.total
        if result.tables:
            found["tables"] = result.tables.values
        write_object(found, page)


def fields(alignment: Alignment, *, score_only: bool = False) -> dict[str, Any]:
    names = SCORE_FIELDS if score_only else FIELDS + _ROW_FIELDS
    found = {name: getattr(alignment, name) for name in names + _SCHEME_FIELDS}
    if not score_only:
        found["column_scores"] = _summing(alignment.column_scores)
    return found


def write_object(found: Mapping[str, Any], page: Page) -> None:
    page.write(_encode(found) + "\n")


def _summing(scores: list[int | float]) -> list[int | float]:
    """Rounded for print, each within 1e-6, so that the errors do not add up along the row."""
    printed, owed = [], 0.0
    for score in scores:
        if rounded(score) != score:
            exact = score + owed
            score = rounded(exact)
            owed = exact - score
        printed.append(score)
    return printed


def _encode(value: Any) -> str:
    """As json.dumps, but numbers look as they do in the other formats, and may be of any size."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(key)}: {_encode(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_encode, value)) + "]"
    if type(value) is int:
        return in_full(value)
    return show(value) if isinstance(value, float) else json.dumps(value)
