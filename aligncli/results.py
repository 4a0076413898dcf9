"""What the commands hand to the writers."""

from typing import TYPE_CHECKING, NamedTuple

from aligncli.alignment import Alignment
from aligncli.numbers import Number

if TYPE_CHECKING:
    from aligncli.tables import Tables


class Result(NamedTuple):
    """An alignment, and whatever else was asked about it."""

    alignment: Alignment
    query: int = 0  # tells B's records apart, as their ids may not
    total: int | None = None  # of co-optimal alignments
    ordinal: int | None = None  # its place among them, from 1
    tables: "Tables | None" = None
    prices: tuple[Alignment, ...] = ()  # the same rows under each of several gap models
    optima: tuple[Number, ...] = ()  # of each of those models
