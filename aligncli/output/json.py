"""JSON Lines: an object for each alignment."""

import json
from collections.abc import Mapping
from typing import Any

from aligncli.numbers import in_full, show
from aligncli.output.page import Page
from aligncli.result.fields import as_object, by_model
from aligncli.result.report import Report

_ROWS = ("a_aligned", "b_aligned")


def write(report: Report, page: Page) -> None:
    for result in report.results():
        for aligned in by_model(result):
            write_object(as_object(aligned), page)


def write_object(found: Mapping[str, Any], page: Page) -> None:
    rows = {name: list(map(_item, row)) for name in _ROWS if isinstance(row := found.get(name), list)}
    page.write(_encode({**found, **rows}) + "\n")


def _item(item: object) -> object:
    """Of a sequence that is a list. JSON has no exact form for most kinds."""
    return item if item is None or isinstance(item, str) or type(item) in (int, bool) else repr(item)


def _encode(value: Any) -> str:
    """As json.dumps, but numbers look as they do in the other formats, and may be of any size."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(key)}: {_encode(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_encode, value)) + "]"
    if type(value) is int:
        return in_full(value)
    return show(value) if isinstance(value, float) else json.dumps(value)
