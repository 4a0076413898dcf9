"""JSON Lines: an object for each alignment."""

import json
from collections.abc import Iterator, Mapping
from typing import Any

from aligncli.numbers import ThreeDigits, in_full, show
from aligncli.output.page import Page
from aligncli.result.aligned import blank
from aligncli.result.fields import EVERY, OF_THE_SCHEME, as_object, by_model
from aligncli.result.report import Report, ResultBatch, aligned_in
from aligncli.result.template import STRAND, Parts, Placeholder, Template, separated
from aligncli.scheme.scheme import Scheme

_ROWS = ("a_aligned", "b_aligned")


def write(report: Report, page: Page) -> None:
    def in_python(batch: ResultBatch) -> Iterator[str]:
        return (_line(as_object(each)) for result in aligned_in(batch) for each in by_model(result))

    if page.view.summary:
        write_object(_summary(report, page), page)
        return
    scheme = report.scheme
    template = (
        _template(scheme, report.score_only) if scheme and not (scheme.positional or scheme.translation) else None
    )
    for text in report.lines(template, in_python):
        page.write(text)


def _summary(report: Report, page: Page) -> dict[str, Any]:
    from aligncli.explain.genomes import GenomeSummary
    from aligncli.explain.verdict import Verdict

    if report.genomes:
        return GenomeSummary.of(report.genomes, list(report.results())).as_object()
    return Verdict.of(report, page.view.least_quality()).as_object()


def _template(scheme: Scheme, score_only: bool) -> Template:
    """Return the line that `as_object` gives for a result of the core, which has no notes."""
    members: list[Parts] = []
    for name, constant in as_object(blank(scheme, traced=not score_only)).items():
        value: Parts
        if name in OF_THE_SCHEME:
            value = [_encode(constant)]
        elif (kind := EVERY[name].kind) in ("word", "text", "row"):
            value = ['"', STRAND if name == STRAND.field else Placeholder(name, refused='"\\'), '"']
        else:
            value = ["[", Placeholder(name, words=(", ",)), "]"] if kind == "list" else [Placeholder(name)]
        members.append([f"{json.dumps(name)}: ", *value])
    return Template(["{", *separated(members, ", ", "}\n")])


def write_object(found: Mapping[str, Any], page: Page) -> None:
    page.write(_line(found))


def _line(found: Mapping[str, Any]) -> str:
    rows = {name: list(map(_item, row)) for name in _ROWS if isinstance(row := found.get(name), list)}
    return _encode({**found, **rows}) + "\n"


def _item(item: object) -> object:
    """Return an item of a sequence that is a list, as JSON can hold it. It has no exact form for most kinds."""
    return item if item is None or isinstance(item, str) or type(item) in (int, bool) else repr(item)


def _encode(value: Any) -> str:
    """Encode as json.dumps does, but numbers look as they do in the other formats, and may be of any size."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{json.dumps(key)}: {_encode(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        numbers = set(map(type, value)) <= {int, float}  # such as the scores of columns, of which few differ
        encode = {item: _encode(item) for item in set(value)}.__getitem__ if numbers else _encode
        return "[" + ", ".join(map(encode, value)) + "]"
    if type(value) is int:
        return in_full(value)
    if isinstance(value, ThreeDigits):
        return str(value)
    return show(value) if isinstance(value, float) else json.dumps(value)
