"""Tables of text in aligned columns."""

from collections.abc import Collection, Iterator, Sequence

from aligncli.output.page import Line, StyledText, text_width


def grid_lines(
    heads: Sequence[str], rows: Sequence[Sequence[StyledText]], *, left: Collection[int] = ()
) -> Iterator[Line]:
    """Lay out a table. Columns are aligned to the right, except those whose indexes are in `left`."""
    table = [[(head, "quiet") for head in heads], *rows]
    widths = [max(text_width(text) for text, _ in column) for column in zip(*table, strict=True)]
    for row in table:
        line: Line = []
        for index, ((text, role), width) in enumerate(zip(row, widths, strict=True)):
            space = " " * (width - text_width(text))
            line += [(text, role), (space + "  ", "")] if index in left else [(space, ""), (text, role), ("  ", "")]
        yield line
