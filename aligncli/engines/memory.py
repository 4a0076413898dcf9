"""Bounds on the memory that a table needs, and the message that refuses a job for lack of it."""

import math

from aligncli import _core
from aligncli.errors import MemoryShortage
from aligncli.runtime.resources import show_size
from aligncli.scheme.compiled.integers import size_class
from aligncli.scheme.ends import Ends

_PANEL_WIDTH = 16  # columns are stored this many at a time


def gap_table(longest: int) -> int:
    """Return the bytes of a table of gap costs. Making it takes twice as many."""
    return 8 * (size_class(longest) + 1)


def whole_lattice(rows: int, columns: int) -> int:
    return gap_table(max(rows, columns)) + _core.lattice_bytes(rows, columns, (rows + 1) * (columns + _PANEL_WIDTH), 8)


def least_lattice(rows: int, columns: int, ends: Ends) -> int:
    """Return the bytes that even the narrowest band needs: a panel of columns for each row that it must cross."""
    crossed = 0 if ends.stop_anywhere or ends.a_start or ends.a_end else rows
    return _core.lattice_bytes(rows, columns, crossed * _PANEL_WIDTH, 4)


def shortage(job: str, least: int, most: int, limit: int, *, affine: bool) -> MemoryShortage:
    """A `least` of 0 says that it is not known how little would do."""
    remedy = f"Raise --max-memory{'' if affine else ', or choose an affine gap cost'}."
    allowed = show_size(limit, math.floor)
    if not least:
        return MemoryShortage(
            f"{job} needs more memory than the limit of {allowed}. {show_size(most)} is enough. {remedy}"
        )
    beyond = f" How much more depends on the letters: it may be up to {show_size(most)}." if most > least else ""
    return MemoryShortage(
        f"{job} needs at least {show_size(least)} of memory, but the limit is {allowed}.{beyond} {remedy}"
    )
