"""What a pickled result holds. Each later release must read all of these.

Version 1, release 4f68de2: the attributes score, strand, engine, _a, _b, _path and _scheme.
Version 2: the fields of the inner record, by name.
"""

from typing import Any

from aligncli.result.aligned import Aligned, Notes, Priced

_VERSION_1 = ("score", "strand", "engine", "_a", "_b", "_path", "_scheme")


def state_of(aligned: Aligned) -> dict[str, Any]:
    return {"version": 2, **_portable(aligned)._asdict()}


def from_state(state: dict[str, Any]) -> Aligned:
    if "version" not in state:
        return Aligned(*(state[name] for name in _VERSION_1))
    return Aligned(**{name: value for name, value in state.items() if name != "version"})


def _portable(aligned: Aligned) -> Aligned:
    """A gap cost that is a Python function is saved as the values that this result needs."""
    if not aligned.scheme.has_functions:
        return aligned
    notes: Notes = aligned.notes
    scheme = aligned.scheme.with_gap_table(max((run.size for run in aligned.path.runs() if run.is_gap), default=0))
    prices = tuple(Priced(_portable(price.rows), price.optimum) for price in notes.prices)
    tables = notes.tables and notes.tables._replace(scheme=scheme)
    return aligned._replace(scheme=scheme, notes=notes._replace(prices=prices, tables=tables))
