"""An alignment laid out as one very wide block, from which the blocks of a page are cut."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence, Set
from itertools import accumulate, pairwise, repeat

from aligncli.output.page import Line, pad_left, text_width
from aligncli.output.terminal.codons import CodonSegments
from aligncli.output.terminal.segments import ROLES, Segments

_WIDEST_SCORE = 4  # a longer score widens only its own column
_OF_ONE_ROLE = re.compile("|".join(f"{re.escape(mark)}+" for mark in ROLES))


class Unwrapped:
    """Its rows are the segments' texts and any scores. A place is a number of a terminal's cells from the left."""

    def __init__(self, segments: Segments | CodonSegments, *, spaced: bool, priced: bool) -> None:
        """Segments that are `spaced` stand a cell apart. Those that are `priced` have their scores below them."""
        self._atomic, self._edges = segments.atomic, segments.edges
        texts, letters = segments.texts, [segments.texts[row] for row in segments.numbered]
        prices = [segments.prices(model) for model in range(len(segments.scores))] if priced else []
        measure = len if "".join(letters[0] + letters[1]).isascii() else text_width
        sizes = [map(measure, row) for row in (*letters, *prices)]
        widths = [spaced + size for size in map(max, repeat(_usual_width(segments, prices)), *sizes)]
        self._rows = [_cells(row, widths) for row in texts + prices]
        self._roles = "".join(map(str.ljust, segments.roles, widths, [roles[0] for roles in segments.roles]))
        self._places = list(accumulate(widths, initial=0))
        self._inset = 2 if isinstance(segments, CodonSegments) else 0  # from a column's last cell to its first

    def wrap(self, room: int, after_last: int) -> Iterator[tuple[int, int, int, int]]:
        """Yield the first and last place, and the first and last column, of each line. Last ones are exclusive.

        The last line must leave `after_last` cells of its room free.
        """
        places, edges, left, start = self._places, self._edges, 0, 0
        while left < places[-1]:
            right = min(left + room, places[-1])
            k = min(bisect_right(places, right), len(self._atomic)) - 1
            if left + room >= places[-1] + after_last or (self._atomic[k] and places[k] <= left):
                right, end = places[k + 1], edges[k + 1]
            elif self._atomic[k]:
                right, end = places[k], edges[k]
            else:
                end = edges[k] + right - places[k]
            yield left, right, start, end
            left, start = right, end

    def spans(self, left: int, right: int, styled: bool) -> list[Line]:
        """Return a part of each row."""
        if not styled:
            return [[(part if isinstance(part := row[left:right], str) else "".join(part), "")] for row in self._rows]
        parts = [(slice(*each.span()), ROLES[each[0][0]]) for each in _OF_ONE_ROLE.finditer(self._roles, left, right)]
        return [[("".join(row[part]), role) for part, role in parts] for row in self._rows]

    def place(self, column: int) -> int:
        """Return the place of a column's letter, or of the fold that starts with that column."""
        k = bisect_right(self._edges, column) - 1
        if self._edges[k + 1] - self._edges[k] == 1:
            return self._places[k + 1] - 1 - self._inset
        return self._places[k] + column - self._edges[k]

    def marks(self, columns: Set[int]) -> str:
        """Return a row with a `^` under each of these columns, and under each fold that holds one."""
        row = [" "] * self._places[-1]
        for column in columns:
            k = bisect_right(self._edges, column) - 1
            row[self._places[k + 1] - 1 if self._atomic[k] else self.place(column)] = "^"
        return "".join(row)


def _usual_width(segments: Segments | CodonSegments, prices: list[list[str]]) -> int:
    """Return the width of the widest score of a pair of letters, which every column then gets."""
    of_pairs = [
        len(text.strip())
        for row in prices
        for text, role, (start, end) in zip(row, segments.roles, pairwise(segments.edges), strict=True)
        if end - start == 1 and role in "|:."
    ]
    widest = max([1, *of_pairs])
    return widest if widest <= _WIDEST_SCORE else 1


def _cells(texts: list[str], widths: list[int]) -> Sequence[str]:
    """Pad each text to its width, and return an item for each cell. Beyond ASCII, a text's first cell holds it all."""
    if (row := "".join(map(str.rjust, texts, widths))).isascii():
        return row
    return [
        cell for text, width in zip(texts, widths, strict=True) for cell in (pad_left(text, width), *[""] * (width - 1))
    ]
