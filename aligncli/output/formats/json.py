"""JSON Lines: an object for each alignment."""

import json
from collections.abc import Mapping
from typing import Any

from aligncli.numbers import Figures, in_full, show
from aligncli.output.page import Page
from aligncli.result.aligned import blank
from aligncli.result.fields import FIELDS, OF_THE_SCHEME, as_object, by_model
from aligncli.result.report import Report
from aligncli.result.template import STRAND, Parts, Placeholder, Template, separated
from aligncli.scheme.scheme import Scheme

_ROWS = ("a_aligned", "b_aligned")


def write(report: Report, page: Page) -> None:
    for result in report.lines(lambda scheme: _layout(scheme, report.score_only)):
        if isinstance(result, str):
            page.write(result)
            continue
        for aligned in by_model(result):
            write_object(as_object(aligned), page)


def _layout(scheme: Scheme, score_only: bool) -> Template | None:
    if scheme.spelling.placing:
        return None
    members: list[Parts] = []
    for name, field in FIELDS.items():
        if score_only and field.traced:
            continue
        value: Parts
        if name in OF_THE_SCHEME:
            value = [_encode(field.read(blank(scheme)))]
        elif field.kind in ("word", "text", "row"):
            value = ['"', STRAND if name == STRAND.field else Placeholder(name, refused='"\\'), '"']
        else:
            value = ["[", Placeholder(name, (", ",)), "]"] if field.kind == "list" else [Placeholder(name)]
        members.append([f"{json.dumps(name)}: ", *value])
    return Template.if_possible(["{", *separated(members, ", ", "}\n")])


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
    if isinstance(value, Figures):
        return str(value)
    return show(value) if isinstance(value, float) else json.dumps(value)
