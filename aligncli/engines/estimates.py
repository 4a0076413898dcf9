"""Rough running times, for choosing between methods and for warning of a long job.

The rates are for one core of a recent x86 processor. They steer the work, and never change a result.
"""

from aligncli.engines.profile import CostProfile
from aligncli.errors import warn

LONG_SECONDS = 60
BRIEF_CELLS = 10**9  # no vector pass over so few is long
_SLOWDOWN = {"avx512": 1, "avx2": 2.5, "neon": 8, "baseline": 8}  # neon is not measured; it is as wide as baseline


def gotoh_seconds(cells: float, pieces: int, lane_bytes: int, simd: str) -> float:
    return cells * pieces * lane_bytes * _SLOWDOWN[simd] / 50e9


def read_seconds(cells: float, pieces: int, simd: str) -> float:
    """Estimate the time for a short read in a long reference without seeds, which fills the vectors poorly."""
    return 3 * gotoh_seconds(cells, pieces, 1, simd) if pieces else 8 * gotoh_seconds(cells, 6, 2, simd)


def lattice_seconds(cells: float, gaps: float, concave: bool, terms: int, lane_bytes: int, simd: str) -> float:
    """Estimate the time for so many cells and gaps. `terms` is how many gaps a cell tries if the cost is periodic."""
    if concave:
        return cells * 40e-9
    if terms:
        return cells * (4 + terms * lane_bytes / 6) * 1e-9
    return cells * 5e-9 + gaps * lane_bytes * _SLOWDOWN[simd] / 250e9


def table_seconds(costs: CostProfile, rows: int, columns: int, simd: str) -> float:
    """Estimate the time for a whole table of all three states."""
    cells, lane_bytes = (rows + 1) * (columns + 1), 8 if costs.rounded else 4
    return lattice_seconds(cells, cells * (rows + columns) / 2, costs.concave, costs.periodic_terms, lane_bytes, simd)


def codon_seconds(costs: CostProfile, cells: float, simd: str) -> float:
    """Estimate the time for the vector pass of DNA against a protein, on one strand."""
    return gotoh_seconds(cells, 2 if costs.pieces == 1 else 6, 2, simd)


def reference_seconds(rows: int, columns: int) -> float:
    return rows * columns * (rows + columns) * 6e-8


def announce(seconds: float, cheaper: str, *, at_most: bool = False) -> None:
    if seconds > LONG_SECONDS:
        amount = f"{seconds / 3600:.1f} hours" if seconds > 7200 else f"{max(seconds / 60, 2):.0f} minutes"
        warn(f"this alignment {'may take up to' if at_most else 'will take about'} {amount}. {cheaper}")
