"""The package's errors and warnings, and helpers that word their messages."""

import inspect
import sys
import warnings
from collections.abc import Callable, Iterable
from typing import SupportsIndex

_NOT_CALLERS = {"aligncli", *sys.stdlib_module_names}


class AlignError(ValueError):
    """Bad input, bad options or a limit. The message names the cause and the place."""


class OptionError(AlignError):
    """Options that are wrong whatever the input: the command's exit status 2."""


class MemoryShortage(AlignError):
    """A job needs more memory than it was given."""


class InternalError(AlignError, RuntimeError):
    """A result failed one of the checks that every result must pass."""

    def __str__(self) -> str:
        return (
            f"internal error: {super().__str__()}. This is a bug in align, and that result was withheld. "
            "Please report it, with the command and its input."
        )


class AlignWarning(UserWarning):
    """The result is exact, but perhaps not what was meant."""


def warn(message: str) -> None:
    """Issue an `AlignWarning` at the caller's line: the nearest outside this package and the standard library."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").partition(".")[0] in _NOT_CALLERS:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, AlignWarning, stacklevel=level)


def printable(text: str) -> str:
    """Escape the control characters in `text`, which could drive a terminal or break a line."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(text: str, longest: int = 60) -> str:
    return f"'{printable(text[:longest])}{'...' if len(text) > longest else ''}'"


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """Return a sentence that suggests the closest known word, or an empty string if none is close."""
    import difflib

    spellings = {name.lower(): name for name in known}
    close = difflib.get_close_matches(word.lower(), spellings, n=1)
    return f" Did you mean {quoted(spellings[close[0]])}?" if close else ""


def choose(option: str, value: object, choices: Iterable[str]) -> str:
    """Return an option's value in lower case. Raises `OptionError` unless it is one of `choices`."""
    word = str(value).strip().lower()
    if word not in choices:
        raise OptionError(
            f"{option} must be one of {', '.join(choices)}, not {quoted(word)}.{did_you_mean(word, choices)}"
        )
    return word


def whole_number(option: str, value: object) -> int:
    """Return an option's value as an int. Raises `OptionError` unless it is a whole number of 1 or more."""
    if isinstance(value, bool) or not isinstance(value, SupportsIndex) or value.__index__() < 1:
        raise OptionError(f"{option} takes a whole number of 1 or more, not {quoted(str(value))}.")
    return value.__index__()


def unfitting_parameters(function: Callable[..., object], arguments: int) -> list[str] | None:
    """Return the names of a function's parameters if it cannot be called with so many arguments, and otherwise None."""
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):  # some built-in functions have none
        return None
    try:
        signature.bind(*range(arguments))
    except TypeError:
        return list(signature.parameters)
    return None


def counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
