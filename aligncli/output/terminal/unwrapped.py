"""An alignment laid out as one very wide block, from which the blocks of a page are cut."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence, Set
from itertools import accumulate

from aligncli.output.page import Line, pad_left
from aligncli.output.terminal.segments import ROLES, Segment, Segments, show_hundredths

_WIDEST_SCORE = 4  # a longer score widens only its own column
_OF_ONE_ROLE = re.compile("|".join(f"{re.escape(mark)}+" for mark in ROLES))


class Unwrapped:
    """Its rows are A, the match line, B and any scores. A place is a number of a terminal's cells from the left."""

    def __init__(self, segments: Segments, *, spaced: bool, priced: bool) -> None:
        """Segments that are `spaced` stand a cell apart. Those that are `priced` have their scores below them."""
        self._segments = found = list(segments)
        widths = [spaced + each.width if each.atomic else each.end - each.start for each in found]
        texts = [[each[row] for each in found] for row in range(3)]
        if priced:
            prices = [tuple(map(show_hundredths, segments.prices(each))) for each in found]
            usual = 1 + _usual_width(found, prices)
            widths = [max(usual, width, *(1 + len(x) for x in own)) for width, own in zip(widths, prices, strict=True)]
            texts += [[own[k] if own else "" for own in prices] for k in range(len(segments.scores))]
        self._rows = [_cells(row, widths) for row in texts]
        self._roles = "".join(map(_spread, found, widths))
        self._places, self._starts = list(accumulate(widths, initial=0)), [each.start for each in found]

    def wrap(self, room: int, after_last: int) -> Iterator[tuple[int, int, int, int]]:
        """Yield the first and last place, and the first and last column, of each line. Last ones are exclusive.

        The last line must leave `after_last` cells of its room free.
        """
        places, left, start = self._places, 0, 0
        while left < places[-1]:
            right = min(left + room, places[-1])
            k = min(bisect_right(places, right), len(self._segments)) - 1
            segment = self._segments[k]
            if left + room >= places[-1] + after_last or (segment.atomic and places[k] <= left):
                right, end = places[k + 1], segment.end
            elif segment.atomic:
                right, end = places[k], segment.start
            else:
                end = segment.start + right - places[k]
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
        k = bisect_right(self._starts, column) - 1
        segment = self._segments[k]
        if segment.atomic and segment.end - segment.start == 1:
            return self._places[k + 1] - 1
        return self._places[k] + column - segment.start

    def marks(self, columns: Set[int]) -> str:
        """Return a row with a `^` under each of these columns, and under each fold that holds one."""
        row = [" "] * self._places[-1]
        for column in columns:
            k = bisect_right(self._starts, column) - 1
            row[self._places[k + 1] - 1 if self._segments[k].atomic else self.place(column)] = "^"
        return "".join(row)


def _usual_width(segments: list[Segment], prices: list[tuple[str, ...]]) -> int:
    pairs = (
        own for each, own in zip(segments, prices, strict=True) if each.end - each.start == 1 and each.roles != " "
    )
    widest = max((len(text) for own in pairs for text in own), default=1)
    return widest if widest <= _WIDEST_SCORE else 1


def _spread(segment: Segment, width: int) -> str:
    return segment.roles * width if segment.atomic else segment.roles


def _cells(texts: list[str], widths: list[int]) -> Sequence[str]:
    """Pad each text to its width, and return an item for each cell. Beyond ASCII, a text's first cell holds it all."""
    if (row := "".join(map(str.rjust, texts, widths))).isascii():
        return row
    return [
        cell for text, width in zip(texts, widths, strict=True) for cell in (pad_left(text, width), *[""] * (width - 1))
    ]
