"""Splice signals: what the bases at the donor and acceptor ends of an intron cost."""

from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from aligncli.errors import OptionError, quoted
from aligncli.numbers import read_number
from aligncli.sequences.alphabet import BASES, LETTERS, reverse_complement
from aligncli.sequences.record import Record

DONORS = "GTRAG=0,GTRNG=1.5,GTRA=1.5,GTR=3,GTNNG=3,GCAAG=4.5,ATATC=4.5,GT=6,GC=9,N=15"
ACCEPTORS = "YYNYAG=0,YAG=2.1,AAG=4.5,AG=7.5,YAC=10.5,N=15"


class Signal(NamedTuple):
    pattern: str  # IUPAC codes
    cost: Fraction

    def reversed(self) -> "Signal":
        return Signal(reverse_complement(Record("", self.pattern)).letters, self.cost)

    def matches(self, codes: bytes) -> bool:
        """Return whether these encoded bases are one for each symbol of the pattern, and fit it."""
        fitting = (matching_codes(symbol) >> code & 1 for symbol, code in zip(self.pattern, codes, strict=False))
        return sum(fitting) == len(self.pattern)


Signals = tuple[Signal, ...]  # the cheapest first


def read_signals(option: str, given: str | Mapping[str, float], longest: int) -> Signals:
    items = (
        given.items() if isinstance(given, Mapping) else [text.partition("=")[::2] for text in str(given).split(",")]
    )
    signals = []
    for typed, cost in items:
        pattern = str(typed).strip().upper().replace("U", "T")
        if not pattern or cost == "" or not set(pattern) <= set(BASES):
            raise OptionError(
                f"{option} takes IUPAC patterns with their costs, such as GT=0,GC=4,N=15, "
                f"and {quoted(str(typed))} does not fit."
            )
        if len(pattern) > longest:
            raise OptionError(
                f"the {option} pattern {pattern} is longer than --min-intron {longest}. "
                f"Raise that, or give {option} shorter patterns."
            )
        signals.append(Signal(pattern, abs(read_number(f"{option} {pattern}", cost))))
    if not signals:
        raise OptionError(f"{option} lists no pattern.")
    return tuple(sorted(signals, key=lambda signal: signal.cost))


@cache
def matching_codes(symbol: str) -> int:
    """Return a bit for each letter code whose bases this IUPAC symbol includes. Other letters count as N."""
    return sum(1 << k for k, letter in enumerate(LETTERS) if set(BASES.get(letter, "ACGT")) <= set(BASES[symbol]))
