"""Gap costs that depend on side, end or position, as the page's script needs them to recompute a table's cell."""

from collections.abc import Sequence
from typing import Any

from aligncli.scheme.compiled.prices import FORBIDDEN, GapKindCosts, Prices, SideCosts


def as_data(prices: Prices, unit: int) -> dict[str, Any]:
    """Return the costs by table and then by kind of gap. None marks a position where no intron can start or end."""

    def costs(values: Sequence[int] | None, last: int) -> list[float | None]:
        return [x / unit if x < FORBIDDEN else None for x in values[: last + 1]] if values else [0] * (last + 1)

    def kind(each: GapKindCosts, name: str, along: int, across: int) -> dict[str, Any]:
        by_place = {"opening": costs(each.opening, along), "closing": costs(each.closing, along)}
        by_place["across"] = costs(each.across, across)
        return {"name": name, "shortest": each.shortest, "lengths": costs(each.table, along), **by_place}

    def side(kinds: SideCosts, inner: str, letter: str, along: int, across: int) -> dict[str, Any]:
        names = {"inner": inner, "start": f"{letter}-start", "end": f"{letter}-end", "intron": "intron"}
        return {key: kind(each, name, along, across) for key, name in names.items() if (each := getattr(kinds, key))}

    return {
        "delete": side(prices.deletions, "deletion", "a", prices.a_length, prices.b_length),
        "insert": side(prices.insertions, "insertion", "b", prices.b_length, prices.a_length),
    }
