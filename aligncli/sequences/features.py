"""The annotated features of a record, such as its coding sequences. They are parsed only when they are asked for."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

CDS = "CDS"


class Span(NamedTuple):
    """The bases [start, end) of a record, counted from 0. With `minus` they are read from the other strand."""

    start: int
    end: int
    minus: bool = False


class Feature(NamedTuple):
    """One feature. The fields after `spans` are those of a CDS."""

    kind: str  # as its file names it. A CDS that is marked as a pseudogene is a "pseudogene"
    name: str
    spans: tuple[Span, ...]  # in the order in which they are read. None runs past a circle's origin
    phase: int = 0  # the bases before its first whole codon
    genetic_code: int | None = None
    open_start: bool = False  # it is partial, and begins before its first base
    elsewhere: bool = False  # some of it lies in another record, so its codons cannot be numbered
    exceptions: tuple[tuple[int, str], ...] = ()  # a base of each codon that defies the code, and its amino acid


class Features:
    """The features of one record. `read` is called when they are first needed."""

    def __init__(self, read: Callable[[], Iterable[Feature]]) -> None:
        self._read = read

    @cached_property
    def _all(self) -> tuple[Feature, ...]:
        return tuple(self._read())

    def __iter__(self) -> Iterator[Feature]:
        return iter(self._all)

    @cached_property
    def coding(self) -> tuple[Feature, ...]:
        return tuple(each for each in self._all if each.kind == CDS)


class Annotation:
    """What a file says of its records besides their letters, by id. It fills up as the records are read.

    Unless `keeps_features` is set first, it holds only the genetic codes, so that a file of any size can stream.
    """

    def __init__(self) -> None:
        self.features: dict[str, Features] = {}
        self.genetic_codes: dict[str, int] = {}  # a record's first /transl_table
        self.keeps_features = False

    def add(self, record_id: str, features: Features, genetic_code: int | None = None) -> None:
        """Note a record's features. Records that share an id get none, since a result could not tell whose they are."""
        if genetic_code:
            self.genetic_codes.setdefault(record_id, genetic_code)
        if self.keeps_features:
            self.features[record_id] = Features(tuple) if record_id in self.features else features
