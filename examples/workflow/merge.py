"""Merges the tsv of each shard of `align A B` into the tsv of the whole run.

A and B must be FASTA, plain or gzipped, with distinct ids: the ids tell the order of the input.
Results whose E-values agree in all three printed digits may come in another order than in the whole run.
"""

import argparse
import gzip
import heapq
import sys
from collections.abc import Iterator
from itertools import groupby, islice
from typing import NamedTuple

MANY = 10  # so many proteins in B, against one record of A, are a database


class Line(NamedTuple):
    b: int
    a: int
    score: float
    chance: tuple[float, ...]  # the E-value and minus the bits, if the table has them
    text: str


def read(path: str) -> Iterator[str]:
    with open(path, "rb") as file:
        opener = gzip.open if file.read(2) == b"\x1f\x8b" else open
    with opener(path, "rt", encoding="utf-8-sig", errors="replace") as file:
        yield from file


def places(path: str) -> dict[str, int]:
    ids = ["".join(line[1:].split()[:1]) for line in read(path) if line.startswith(">")]
    if not ids or "" in ids or len(set(ids)) < len(ids):
        sys.exit(f"merge.py: {path} must be FASTA with a distinct id for each record.")
    # In tsv, an id that a spreadsheet would run has a leading apostrophe.
    return {prefix + name: place for prefix in ("'", "") for place, name in enumerate(ids)}


def lines(path: str, in_a: dict[str, int], in_b: dict[str, int]) -> Iterator[Line]:
    with open(path, encoding="utf-8") as file:
        names = file.readline().split()
        for text in file:
            row = dict(zip(names, text.split("\t"), strict=True))
            chance = (float(row["evalue"]), -float(row["bits"])) if "evalue" in row else ()
            yield Line(in_b[row["b_id"]], in_a[row["a_id"]], float(row["score"]), chance, text)


def default_group(a: str, in_a: dict[str, int], in_b: dict[str, int]) -> str:
    """Return the group that align takes without --top-per."""
    if max(in_a.values()) > 0 or max(in_b.values()) + 1 < MANY:
        return "b"
    is_protein = any(set(line.upper()) & set("EFLPQ") for line in read(a) if not line.startswith(">"))
    return "a" if is_protein else "b"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("a")
    parser.add_argument("b")
    parser.add_argument("parts", nargs="+")
    parser.add_argument("--top", type=int)
    parser.add_argument("--top-per", choices=("a", "b", "run"))
    parser.add_argument("--distance", action="store_true", help="the lowest score is the best")
    given = parser.parse_args()

    in_a, in_b = places(given.a), places(given.b)
    parts = [lines(path, in_a, in_b) for path in given.parts]
    with open(given.parts[0], encoding="utf-8") as first:
        sys.stdout.write(header := first.readline())
    if not given.top and "evalue" not in header.split():
        sys.stdout.writelines(line.text for line in heapq.merge(*parts))
        return

    top_per = given.top_per or default_group(given.a, in_a, in_b)

    def group(line: Line) -> int:
        return {"a": line.a, "b": line.b, "run": 0}[top_per]

    sign = 1 if given.distance else -1
    ranked = heapq.merge(*parts, key=lambda line: (group(line), line.chance, sign * line.score, line.b, line.a))
    for _, members in groupby(ranked, key=group):
        sys.stdout.writelines(line.text for line in islice(members, given.top))


if __name__ == "__main__":
    main()
