"""The start and end of every HTML page, with its style sheets, data and scripts."""

import json
from collections.abc import Iterable
from html import escape
from importlib import resources

from aligncli.output import svg
from aligncli.output.html.data import PageData

_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
_SCRIPTS = ("common.js", "tables.js", "columns.js", "tracks.js", "listing.js", "page.js")


def begin(title: str, sheets: Iterable[str] = ()) -> str:
    styles = "".join(map(_asset, ("page.css", *sheets)))
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{escape(title)}</title>\n<style>\n{svg.style()}{styles}</style>\n</head>\n<body>\n"
    )


def end(data: PageData | None = None) -> str:
    return embedded(data.as_json() if data else None, "data") + end_with(*_SCRIPTS)


def end_with(*names: str) -> str:
    scripts = "\n".join(map(_asset, names))
    return f'<script>\n"use strict";\n{scripts}</script>\n</body>\n</html>\n'


def embedded(data: object, name: str) -> str:
    text = json.dumps(data, separators=(",", ":")).replace("<", r"\u003c")
    return f'<script type="application/json" class="{name}">{text}</script>\n'


def _asset(name: str) -> str:
    return (resources.files(__package__) / name).read_text(encoding="utf-8")
