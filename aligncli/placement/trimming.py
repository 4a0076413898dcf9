"""Cuts the poor ends off each read before it is placed, as --preset sanger does."""

import re

from aligncli.batches.blocks import Block, Stage
from aligncli.batches.results import BlockResults, Hit
from aligncli.engines.workspace import Workspace
from aligncli.io.pairing import QueryPairs
from aligncli.placement import parts
from aligncli.result.aligned import Aligned, NoHit
from aligncli.scheme.regions import Region
from aligncli.sequences.record import Record

_GOOD_END = 10  # bases
_MOST_CREDIT = 20  # for one base, so that a few very good ones do not carry many poor ones


def good_part(read: Record, least_quality: int) -> Region | None:
    """Return the range with the greatest sum of qualities above `least_quality`, or None if the read has failed.

    Each end is cut back to a run of good bases, since a good call among poor ones may stand in the wrong place.
    """
    best, (start, end), total, since = 0, (0, len(read.letters)), 0, 0
    if least_quality and read.quality:
        end = 0
        for k, code in enumerate(read.quality.encode()):
            if (total := total + min(code - 33 - least_quality + 1, _MOST_CREDIT)) <= 0:
                total, since = 0, k + 1
            elif total > best:
                best, start, end = total, since, k + 1
        runs = list(
            re.compile(f"[{re.escape(chr(33 + least_quality))}-~]{{{_GOOD_END},}}").finditer(read.quality, start, end)
        )
        start, end = (runs[0].start(), runs[-1].end()) if runs else (0, 0)
    return (start, end) if good_bases(read, (start, end), least_quality) >= parts.SHORTEST else None


def good_bases(read: Record, part: Region, least_quality: int) -> int:
    letters, qualities = read.letters[slice(*part)], read.quality[slice(*part)]
    poorest = chr(33 + least_quality)
    return sum(x in "ACGTUacgtu" and (not qualities or qualities[k] >= poorest) for k, x in enumerate(letters))


def trimmed(stage: Stage, least_quality: int, *, misses: bool) -> Stage:
    """Return a stage that places only the good part of each read. Its results still count in the whole read."""

    def run(work: Workspace, block: Block) -> BlockResults:
        rows = {row.number: row for row in block.rows()}
        good = {number: part for number, row in rows.items() if (part := good_part(row.query, least_quality))}
        cut = [rows[number]._replace(query=_part_of(rows[number].query, part)) for number, part in good.items()]
        results = stage(work, Block.of(block.references, cut)) if cut else BlockResults([])
        found: dict[int, list[Hit]] = {number: [] for number in rows}
        for hit in results.hits():
            first, *further = (_in_whole(each, rows[hit.query], good[hit.query]) for each in hit.results())
            found[hit.query].append(hit._replace(b=rows[hit.query].query, aligned=first, further=tuple(further)))
        kept = [hits or NoHit(number, rows[number].query) for number, hits in found.items() if hits or misses]
        return BlockResults(kept, results.fault)

    return run


def _part_of(read: Record, part: Region) -> Record:
    return read._replace(letters=read.letters[slice(*part)], quality=read.quality[slice(*part)])


def _in_whole(aligned: Aligned, row: QueryPairs, part: Region) -> Aligned:
    whole = parts.in_whole(aligned, row, part, None)
    return parts.repriced(whole.with_notes(whole.notes._replace(block=None)))  # placement may have cut its ends
