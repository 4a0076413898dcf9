"""Sets of positions, as half-open ranges."""

from collections.abc import Iterable

from aligncli.scheme.regions import Region


def merged(ranges: Iterable[Region]) -> list[Region]:
    """Return the ranges in order, with those that overlap or touch joined."""
    joined: list[Region] = []
    for start, end in sorted(ranges):
        if joined and start <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        else:
            joined.append((start, end))
    return joined


def outside(ranges: Iterable[Region], length: int) -> list[Region]:
    """Return in order the ranges of a sequence of this length that none of `ranges` holds."""
    edges = [0, *(edge for each in merged(ranges) for edge in each), length]
    return [(start, end) for start, end in zip(edges[::2], edges[1::2], strict=True) if start < end]
