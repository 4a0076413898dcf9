"""The pretty format as HTML for a notebook. Styles are inline, since a notebook may drop scripts and style sheets."""

from itertools import islice

from aligncli.output.html.lines import in_columns
from aligncli.output.page import merge_spans
from aligncli.output.terminal.pretty import result_lines
from aligncli.output.view import View
from aligncli.result.aligned import Aligned

_WIDTH, _MOST_LINES = 100, 400

# Middle tones, as on a terminal.
_STYLES = {
    "identical": "color:#1a9c3b",
    "similar": "color:#2b87d1",
    "different": "color:#d75f00;font-weight:bold",
    "gap": "color:#af5faf;font-weight:bold",
    "broken": "color:#fff;background:#d70000;font-weight:bold",
    "quiet": "color:#858585",
    "strong": "font-weight:bold",
    "path": "color:#d75f00;font-weight:bold",
}


def fragment(aligned: Aligned) -> str:
    lines = list(islice(result_lines(aligned, _WIDTH, View()), _MOST_LINES + 1))
    if len(lines) > _MOST_LINES:
        while lines and lines.pop():  # back to the end of a block
            pass
        lines += [[], [("... print() shows all of it.", "quiet")]]
    text = "\n".join("".join(_span(*each) for each in merge_spans(line)) for line in lines)
    return f'<pre style="line-height:1.25;white-space:pre;overflow-x:auto">{text}</pre>'


def _span(text: str, role: str) -> str:
    return f'<span style="{_STYLES[role]}">{in_columns(text)}</span>' if role else in_columns(text)
