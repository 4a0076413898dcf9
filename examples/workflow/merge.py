"""Merges the tsv of each shard of `align A B` into the tsv of the whole run.

A and B must be FASTA, plain or gzipped, with distinct ids: the ids tell the order of the input.
"""

import argparse
import gzip
import heapq
import sys
from collections.abc import Iterator
from itertools import groupby, islice
from typing import NamedTuple


class Line(NamedTuple):
    b: int
    a: int
    score: float
    text: str


def places(path: str) -> dict[str, int]:
    with open(path, "rb") as file:
        opener = gzip.open if file.read(2) == b"\x1f\x8b" else open
    with opener(path, "rt", encoding="utf-8-sig", errors="replace") as file:
        ids = ["".join(line[1:].split()[:1]) for line in file if line.startswith(">")]
    if not ids or "" in ids or len(set(ids)) < len(ids):
        sys.exit(f"merge.py: {path} must be FASTA with a distinct id for each record.")
    # In tsv, an id that a spreadsheet would run has a leading apostrophe.
    return {prefix + name: place for prefix in ("'", "") for place, name in enumerate(ids)}


def lines(path: str, in_a: dict[str, int], in_b: dict[str, int]) -> Iterator[Line]:
    with open(path, encoding="utf-8") as file:
        for text in islice(file, 1, None):
            a_id, b_id, score = text.split("\t")[:3]
            yield Line(in_b[b_id], in_a[a_id], float(score), text)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("a")
    parser.add_argument("b")
    parser.add_argument("parts", nargs="+")
    parser.add_argument("--top", type=int)
    parser.add_argument("--top-per", choices=("a", "b", "run"), default="b")
    parser.add_argument("--distance", action="store_true", help="the lowest score is the best")
    given = parser.parse_args()

    in_a, in_b = places(given.a), places(given.b)
    parts = [lines(path, in_a, in_b) for path in given.parts]
    with open(given.parts[0], encoding="utf-8") as first:
        sys.stdout.write(first.readline())
    if not given.top:
        sys.stdout.writelines(line.text for line in heapq.merge(*parts))
        return

    def group(line: Line) -> int:
        return {"a": line.a, "b": line.b, "run": 0}[given.top_per]

    sign = 1 if given.distance else -1
    ranked = heapq.merge(*parts, key=lambda line: (group(line), sign * line.score, line.b, line.a))
    for _, members in groupby(ranked, key=group):
        sys.stdout.writelines(line.text for line in islice(members, given.top))


if __name__ == "__main__":
    main()
