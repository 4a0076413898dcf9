"""The peaks of a Sanger trace around one position of A, turned to the strand of A."""

from collections.abc import Callable, Iterator
from itertools import pairwise

from aligncli.explain.reads import ReadEvidence
from aligncli.output.svg.plots import Picture, as_text
from aligncli.sequences.alphabet import reverse_complement
from aligncli.sequences.record import Record
from aligncli.sequences.trace import BASES, Trace

_EACH_SIDE = 10  # calls
_LEFT, _WIDTH, _HEIGHT = 52, 470, 178
_ROW_OF_A, _ROW_OF_CALLS, _TOP, _BASELINE = 30, 48, 58, 170
_BEST_QUALITY = 60


def peak_plot(read: ReadEvidence, reference: str, position: int) -> Picture | None:
    """Draw A's bases, the read's calls and qualities, and its channels if it has any. None if it is not there."""
    if not (found := read.call_at(position)):
        return None
    middle, minus, letters = found[0], found[1] == "-", read.read.letters.upper()
    calls = range(max(middle - _EACH_SIDE, 0), min(middle + _EACH_SIDE + 1, len(letters)))
    scans = read.trace.peaks if read.trace else range(len(letters))
    margin = (scans[calls[-1]] - scans[calls[0]]) / max(len(calls) - 1, 1) * 0.6 or 1
    first, last = scans[calls[0]] - margin, scans[calls[-1]] + margin

    def x(scan: float) -> float:
        return round(_LEFT + (_WIDTH - _LEFT - 4) * (last - scan if minus else scan - first) / (last - first), 1)

    parts = [
        f'<text class="key" x="0" y="{y}">{label}</text>' for y, label in ((_ROW_OF_A, "A"), (_ROW_OF_CALLS, "read"))
    ]
    for call in calls:
        at, place = x(scans[call]), read.places.get(call)
        base = reverse_complement(Record("", letters[call])).letters if minus else letters[call]
        expected = "-" if place is None else reference[place]
        if base != expected or call in read.mixed_calls:
            parts.append(f'<rect class="marked" x="{at - 9}" y="16" width="18" height="{_BASELINE - 16}"/>')
        if read.read.quality:
            quality = ord(read.read.quality[call]) - 33
            height = round((_BASELINE - _TOP) * min(quality / _BEST_QUALITY, 1))
            bar = f'x="{at - 7}" y="{_BASELINE - height}" width="14" height="{height}"'
            parts.append(f'<rect class="quality" {bar}><title>base {call + 1}, quality {quality}</title></rect>')
        if place is not None and (place + 1) % 10 == 0:
            parts.append(f'<text class="name" x="{at}" y="11">{place + 1:,}</text>')
        parts.append(f'<text x="{at}" y="{_ROW_OF_A}">{expected}</text>')
        parts.append(f'<text class="call {base * (base in BASES)}" x="{at}" y="{_ROW_OF_CALLS}">{as_text(base)}</text>')
    for one, other in pairwise(calls):
        places = read.places.get(one), read.places.get(other)
        if (
            places[0] is not None
            and places[1] is not None
            and abs(places[0] - places[1]) not in (1, len(reference) - 1)
        ):
            parts.append(f'<path class="skip" d="M{x((scans[one] + scans[other]) / 2)} 16V{_BASELINE}"/>')
    parts += _channels(read.trace, range(max(round(first), 0), round(last) + 1), x, minus=minus) if read.trace else ()
    return Picture(_WIDTH, _HEIGHT, f"{read.name} at position {position + 1}", "\n".join(parts))


def _channels(trace: Trace, scans: range, x: Callable[[float], float], *, minus: bool) -> Iterator[str]:
    signals = [channel[scans.start : scans.stop] for channel in trace.channels]
    scale = (_BASELINE - _TOP) / max(1, *(max(each, default=0) for each in signals))
    for base, signal in zip(BASES[::-1] if minus else BASES, signals, strict=True):
        points = " ".join(
            f"{x(scan)},{_BASELINE - max(value, 0) * scale:.1f}" for scan, value in enumerate(signal, scans.start)
        )
        yield f'<polyline class="channel {base}" points="{points}"/>'
