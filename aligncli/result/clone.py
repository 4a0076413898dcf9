"""A clone as its check knows it: the sequence that it should have, and all of its reads."""

from typing import NamedTuple

from aligncli.sequences.record import Record


class Clone(NamedTuple):
    reference: Record
    circular: bool
    reads: tuple[Record, ...]  # as given. A result's `query` is the index of its own
    least_quality: int  # by which they were trimmed
