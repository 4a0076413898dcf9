"""Fills the dynamic-programming tables of a pair, and marks the optimal paths."""

import math

from aligncli.engines import reference
from aligncli.engines.paths import DELETE, INSERT, PAIR, START, count_paths
from aligncli.numbers import Number
from aligncli.result.aligned import Aligned
from aligncli.result.path import Cell
from aligncli.result.tables import STATES, TITLES, Tables, check_size
from aligncli.scheme.compiled.integers import split


def tables_of(alignment: Aligned) -> Tables:
    check_size(alignment.a_length, alignment.b_length)
    scheme = alignment.scheme
    a, b = scheme.encode_pair(alignment.a.letters, alignment.b.letters)
    costs = scheme.costs_for(a, b)
    filled = reference.ReferenceTables(costs, scheme.ends, a, b)

    def in_user_units(table: list[list[float]]) -> list[list[Number | None]]:
        return [
            [scheme.sign * costs.value(int(x), a[:i], b[:j]) if math.isfinite(x) else None for j, x in enumerate(row)]
            for i, row in enumerate(table)
        ]

    best = [[filled.best(i, j) for j in range(len(b) + 1)] for i in range(len(a) + 1)]
    values = dict(zip(TITLES, map(in_user_units, [best, *filled.states]), strict=True))
    affine = len(costs.pieces) == 1 and not scheme.positional
    recurrence = (
        "linear"
        if affine and not costs.pieces[0][0]
        else "split"
        if scheme.split_gaps and not scheme.positional
        else "affine"
        if affine
        else "general"
    )

    marked: dict[str, set[Cell]] = {name: set() for name in TITLES}
    ways = count_paths(filled)
    for node in (node for node, count in ways.items() if count):
        i, j, state = node
        if state == START:
            marked["best"].add((i, j))
            marked["pair"].update([(i, j)] * (i == 0 or j == 0))
            continue
        cells = {(i, j)}
        for source in filled.sources(node) if state != PAIR else ():
            if ways[source]:
                length = i + j - source[0] - source[1]
                parts = [1] * length if affine else [length] if scheme.positional else split(length, costs.last_parts)
                stops = [sum(parts[:count]) for count in range(len(parts))]
                cells.update((i - k * (state == DELETE), j - k * (state == INSERT)) for k in stops)
        marked[STATES[state]] |= cells
        marked["best"].update((x, y) for x, y in cells if filled.states[state][x][y] >= best[x][y] - costs.tolerance)
    typed = alignment.a.letters, alignment.b.letters
    own = {
        name: {letter: 0 if scheme.is_text else scores[code] for letter, code in zip(letters, codes, strict=True)}
        for name, letters, codes, scores in (
            ("delete", typed[0], a, scheme.letter_scores),
            ("insert", typed[1], b, scheme.b_letter_scores),
        )
    }
    gaps = [0, *scheme.gap.series(range(1, max(len(a), len(b), 2 * affine) + 1))] if not scheme.positional else []
    return Tables(
        *typed,
        scheme,
        recurrence,
        values,
        marked,
        gaps,
        own,
        costs.prices,
        costs.unit,
        costs.concave and not scheme.positional,
    )
