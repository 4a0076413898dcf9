"""The letters of a record that is too long to be read whole for the sake of one region."""

from collections.abc import Callable
from typing import NamedTuple, cast

from aligncli.sequences.record import Record


class LazyLetters:
    """Stands for a string whose length is known, and whose slices are read when they are asked for.

    Any other method of `str` reads all of it, which `converted` avoids. The core takes only a record `in_full`.
    """

    def __init__(self, length: int, read: Callable[[int, int], str]) -> None:
        self._length, self._read = length, read
        self._whole: str | None = None

    def __len__(self) -> int:
        return self._length

    def __getitem__(self, key: int | slice) -> str:
        places = range(self._length)[key]
        if isinstance(places, int):
            return self._read(places, places + 1)
        if places.step != 1:
            return str(self)[key]
        return self._read(places.start, places.stop) if places else ""

    def __str__(self) -> str:
        if self._whole is None:
            self._whole = self[:]
        return self._whole

    def __getattr__(self, name: str) -> object:
        if name.startswith("_") or not hasattr(str, name):
            raise AttributeError(name)
        return getattr(str(self), name)

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        """A saved result must outlive the file."""
        return str, (str(self),)


def lazy_letters(length: int, read: Callable[[int, int], str]) -> str:
    return cast(str, LazyLetters(length, read))


def is_lazy(letters: str) -> bool:
    return isinstance(letters, LazyLetters)


def converted(letters: str, convert: Callable[[str], str], reach: int = 0) -> str:
    """Return `convert(letters)`, lazily if they are lazy. It turns each letter into one, by those within `reach`."""
    if not is_lazy(letters):
        return convert(letters)

    def read(start: int, end: int) -> str:
        first = max(start - reach, 0)
        return convert(letters[first : end + reach])[start - first : end - first]

    return lazy_letters(len(letters), read)


def in_full(record: Record) -> Record:
    """Return the record with all its letters in memory."""
    return record._replace(letters=str(record.letters)) if is_lazy(record.letters) else record


class Excerpt(NamedTuple):
    """A stretch of a long record, which the search takes in the place of that record."""

    whole: Record  # its letters are lazy
    start: int
    letters: str

    @classmethod
    def of(cls, record: Record, start: int, end: int) -> "Excerpt":
        """Read this stretch now. Only slices that reach outside it will go back to the record."""
        source = record.letters
        held = source[start:end]

        def read(first: int, stop: int) -> str:
            return held[first - start : stop - start] if start <= first and stop <= end else source[first:stop]

        return cls(record._replace(letters=lazy_letters(len(source), read)), start, held)

    @property
    def record(self) -> Record:
        return Record(self.whole.id, self.letters, self.whole.description)
