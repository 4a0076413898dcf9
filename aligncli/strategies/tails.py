"""Keeps a transcript's poly-A tail from being spliced to a run of A in the genome."""

from itertools import accumulate

from aligncli.result.aligned import Aligned
from aligncli.result.window import Window

_TAIL_SHARE = 0.8  # of an exon's bases
_SHORTEST_RUN = 4  # bases
_OTHER_BASE = -2  # against 1 for an A, in finding where a tail begins


def may_have_tail(letters: str) -> bool:
    """Return whether B has a run that could make a tail. It is a quick test, before any alignment."""
    return any(base * _SHORTEST_RUN in _bases(letters) for base in "AT")


def without_tail(found: Aligned) -> Window | None:
    """Return the parts to align again if an outer exon is a poly-A tail, or a poly-T head. Otherwise return None."""
    path, window, introns = found.path, found.bounds, found.path.introns()
    letters = _bases(found.b.letters) if introns else ""
    # A tail may itself be spliced into several exons, so all that follows each intron is tested.
    for intron in introns:
        if size := _tail_size(letters[intron.j : path.b_end], "A"):
            return window._replace(b_end=path.b_end - size)
        if size := _tail_size(letters[path.b_start : intron.j][::-1], "T"):
            return window._replace(b_start=path.b_start + size)
    return None


def _bases(letters: str) -> str:
    return letters.upper().replace("U", "T")


def _tail_size(outer: str, base: str) -> int:
    """Return how many of the last bases of the outer exons are the tail, or 0 if those exons are real."""
    if base * _SHORTEST_RUN not in outer or outer.count(base) < _TAIL_SHARE * len(outer):
        return 0
    scores = list(accumulate((1 if letter == base else _OTHER_BASE for letter in reversed(outer)), initial=0))
    return scores.index(max(scores))
