"""The four channels of a Sanger trace, and the bases that each of its peaks holds."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from aligncli.sequences.record import Record

BASES = "ACGT"
_NEAR = 12  # calls
_SECOND_PEAK = 1 / 3  # of the highest. A real trace of good quality had one of 27%


class Trace(NamedTuple):
    channels: tuple[Sequence[int], ...]  # the signals of A, C, G and T
    peaks: Sequence[int]  # for each called base, its place in them

    @classmethod
    def of_tags(cls, tags: Mapping[str, Any], calls: int) -> "Trace | None":
        """Make a trace from the tags of an ABIF file, or return None if they lack the peaks of so many calls."""
        order, channels = tags.get("FWO_1"), [tags.get(f"DATA{number}") for number in range(9, 13)]
        places = (tags.get(name) for name in ("PLOC2", "PLOC1"))
        peaks = next((each for each in places if isinstance(each, tuple) and len(each) == calls), None)
        if not (peaks and isinstance(order, bytes) and sorted(order.upper()) == list(BASES.encode())):
            return None
        signals = tuple(
            each for base in BASES.encode() if isinstance(each := channels[order.upper().index(base)], tuple)
        )
        whole = len(signals) == len(BASES) and 0 <= min(peaks) <= max(peaks) < min(map(len, signals))
        return cls(signals, peaks) if whole else None

    def height(self, call: int) -> int:
        return max(channel[self.peaks[call]] for channel in self.channels)

    def bases_at(self, call: int, letters: str) -> str:
        """Return the bases that have a peak of their own at a call, the highest first. `letters` are all the calls."""
        if not 0 < call < len(self.peaks) - 1:
            return ""
        before, at, after = self.peaks[call - 1 : call + 2]
        reach, least = max((after - before + 4) // 8, 1), max(_SECOND_PEAK * self.height(call), 1)
        found = []
        for base, channel in zip(BASES, self.channels, strict=True):
            near = range(max(at - reach, 1), min(at + reach + 1, len(channel) - 1))
            if not near or (height := channel[top := max(near, key=channel.__getitem__)]) < least:
                continue
            is_top = channel[top - 1] <= height >= channel[top + 1]
            if base == letters[call].upper() or self._is_second_peak(call, letters, base, height, least, is_top=is_top):
                found.append((-height, base))
        return "".join(base for _, base in sorted(found))

    def _is_second_peak(self, call: int, letters: str, base: str, height: int, least: float, *, is_top: bool) -> bool:
        """Tell a peak from the slope of a neighbour, and from a blob of dye, which lies under many calls."""
        channel = self.channels[BASES.index(base)]
        sides = range(call - 1, -1, -1), range(call + 1, len(letters))
        floors = [next((channel[self.peaks[k]] for k in side if letters[k].upper() != base), 0) for side in sides]
        if 2 * min(floors) > height:
            return False
        slopes = sum(channel[self.peaks[k]] for k in (call - 1, call + 1) if letters[k].upper() == base)
        return is_top or bool(
            slopes and channel[self.peaks[call]] - slopes * self._spill(call, letters) - min(floors) >= least
        )

    def _spill(self, call: int, letters: str) -> float:
        """Return the greatest share of its height that a peak near this call has under its neighbour."""
        shares = []
        for k in range(max(call - _NEAR, 0), min(call + _NEAR, len(letters) - 2)):
            three = letters[k : k + 3].upper()
            for own in (0, 2) if k + 1 != call and len(set(three) & set(BASES)) == 3 else ():
                channel = self.channels[BASES.index(three[own])]
                shares.append(channel[self.peaks[k + 1]] / max(channel[self.peaks[k + own]], 1))
        return max(shares, default=1)


class TracedQuality(str):
    """The qualities of a read, with the trace that they came from. It passes for the string of qualities alone."""

    trace: Trace

    def __new__(cls, quality: str, trace: Trace) -> "TracedQuality":
        made = super().__new__(cls, quality)
        made.trace = trace
        return made


def trace_of(read: Record) -> Trace | None:
    return read.quality.trace if isinstance(read.quality, TracedQuality) else None
