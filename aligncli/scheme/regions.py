"""Reads --a-region and --b-region, and maps positions in such parts to the i and j of a gap formula."""

import re
from typing import NamedTuple

from aligncli.errors import OptionError, quoted

Region = tuple[int, int]  # half-open, and from 0


class Offsets(NamedTuple):
    """The numbers of residues before the parts that are aligned, and the lengths of the whole sequences."""

    a_start: int  # on a circle, it may be negative
    b_start: int
    a_length: int
    b_length: int
    circular: bool

    def i(self, before: int, deletion: bool) -> int:
        """Return the i of a gap after `before` residues of A's part. An insertion at a circle's origin comes last."""
        i = self.a_start + before
        if not (self.circular and self.a_length) or (i == 0 and self.a_start == 0):
            return i
        return i % self.a_length if deletion else (i - 1) % self.a_length + 1


def read_region(option: str, given: object) -> Region | None:
    """Read START-END or a pair of numbers, which count from 1 and include both ends."""
    if given is None:
        return None
    text = "-".join(map(str, given)) if isinstance(given, tuple | list) else str(given)
    found = re.fullmatch(r"([0-9]{1,18})(?:-|\u2013|\.\.)([0-9]{1,18})", re.sub(r"[\s,_]", "", text))
    if not found or not 1 <= int(found[1]) <= int(found[2]):
        raise OptionError(f"{option} takes START-END, from 1 and rising, such as 101-250, not {quoted(text)}.")
    return int(found[1]) - 1, int(found[2])
