"""What a job needs before pruning has told, and the message with which it is refused."""

import math

from aligncli import _core
from aligncli.errors import MemoryShortage
from aligncli.runtime.resources import show_size
from aligncli.scheme.compiled.integers import size_class
from aligncli.scheme.ends import Ends

_PANEL_WIDTH = 16  # columns are stored this many at a time


def gap_table(longest: int) -> int:
    """The bytes of a table of gap costs. Making it takes twice as many."""
    return 8 * (size_class(longest) + 1)


def whole_lattice(rows: int, columns: int) -> int:
    return gap_table(max(rows, columns)) + _core.lattice_bytes(rows, columns, (rows + 1) * (columns + _PANEL_WIDTH), 8)


def least_lattice(rows: int, columns: int, ends: Ends) -> int:
    """Each row that an alignment must cross has a panel."""
    crossed = 0 if ends.stop_anywhere or ends.a_start or ends.a_end else rows
    return _core.lattice_bytes(rows, columns, crossed * _PANEL_WIDTH, 4)


def shortage(job: str, least: int, most: int, limit: int, *, affine: bool) -> MemoryShortage:
    beyond = f" How much more depends on the letters: it may be up to {show_size(most)}." if most > 1.1 * least else ""
    return MemoryShortage(
        f"{job} needs at least {show_size(least)} of memory, but the limit is {show_size(limit, math.floor)}.{beyond} "
        f"Raise --max-memory{'' if affine else ', or choose an affine gap cost'}."
    )
