"""Reads --a-region and --b-region, and maps positions in such parts to the i and j of a gap formula."""

import re
from typing import NamedTuple

from aligncli.errors import OptionError, quoted
from aligncli.io.one_record import Wanted

Region = tuple[int, int]  # half-open, and from 0

_BROKEN_RANGE = r"[0-9,]*-[0-9,-]*"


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
    """Return the range in [ID:]START-END or in a pair of numbers, which count from 1 and include both ends."""
    return _read(option, given)[1]


def wanted_records(a_region: object, b_region: object) -> tuple[Wanted | None, Wanted | None]:
    """Return the record of A and the record of B that the two options name, where they name one."""

    def wanted(option: str, given: object) -> Wanted | None:
        record_id, region = _read(option, given)
        return Wanted(option, record_id, region) if record_id else None

    return wanted("--a-region", a_region), wanted("--b-region", b_region)


def _read(option: str, given: object) -> tuple[str, Region | None]:
    """Split off the id, which may hold colons itself. `ID:` is a whole record, even if the id ends like a range."""
    if given is None:
        return "", None
    text = "-".join(map(str, given)) if isinstance(given, tuple | list) else str(given).strip()
    record_id, _, last = text.rpartition(":")
    if found := re.fullmatch(r"([0-9]{1,18})(?:-|\u2013|\.\.)([0-9]{1,18})", re.sub(r"[\s,_]", "", last)):
        if 1 <= int(found[1]) <= int(found[2]):
            return record_id.strip(), (int(found[1]) - 1, int(found[2]))
    elif isinstance(given, str) and (record_id := text.removesuffix(":")) and not re.fullmatch(_BROKEN_RANGE, text):
        return record_id, None
    raise OptionError(
        f"{option} takes ID, START-END or ID:START-END, from 1 and rising, such as chr2:101-250, not {quoted(text)}."
    )
