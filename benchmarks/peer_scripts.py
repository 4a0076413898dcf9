"""What a user would write around a peer for each batch. Each prints lines that start with two ids and a score."""

import gzip
import heapq
import sys
from collections.abc import Callable, Iterator

_COMPLEMENT = str.maketrans("ACGT", "TGCA")


def _fasta(path: str) -> list[tuple[str, str]]:
    with gzip.open(path, "rt") if path.endswith(".gz") else open(path) as file:
        records = [record.partition("\n") for record in file.read()[1:].split("\n>")]
    return [(header.split()[0], letters.replace("\n", "").upper()) for header, _, letters in records]


def _fastq(path: str) -> Iterator[tuple[str, str, str]]:
    with open(path) as file:
        for header, letters, _, quality in zip(*[map(str.strip, file)] * 4, strict=True):
            yield header[1:].split()[0], letters, quality


def _search(database: list[tuple[str, str]], queries: str, scores: Callable[[str], list[int]]) -> None:
    for name, query in _fasta(queries):
        found = scores(query)
        for index in heapq.nlargest(10, range(len(found)), key=found.__getitem__):
            print(database[index][0], name, found[index], sep="\t")


def parasail_search(path: str, queries: str, bits: str) -> None:
    import parasail

    database, routine = _fasta(path), getattr(parasail, f"sw_striped_profile_{bits}")

    def scores(query: str) -> list[int]:
        profile = getattr(parasail, f"profile_create_{bits}")(query, parasail.blosum62)
        return [routine(profile, letters, 12, 1).score for _, letters in database]

    _search(database, queries, scores)


def pyopal_search(path: str, queries: str) -> None:
    import pyopal

    database = _fasta(path)
    encoded = pyopal.Database([letters.translate(str.maketrans("UOJ", "XXX")) for _, letters in database])
    aligner = pyopal.Aligner("BLOSUM62", gap_open=12, gap_extend=1)
    _search(database, queries, lambda query: [result.score for result in aligner.align(query, encoded, algorithm="sw")])


def parasail_all_pairs(path: str, routine: str) -> None:
    import parasail

    records = _fasta(path)
    for j, (b_id, b) in enumerate(records):
        for a_id, a in records[:j]:
            result = getattr(parasail, routine)(b, a, 16, 4, parasail.nuc44)
            print(a_id, b_id, result.score, result.cigar.decode.decode(), sep="\t")


def parasail_reads(path: str, reads: str) -> None:
    import parasail

    ((a_id, reference),) = _fasta(path)
    for name, letters, quality in _fastq(reads):
        strands = (letters, letters.translate(_COMPLEMENT)[::-1])
        results = [(parasail.sg_qx_trace_scan_16(reference, read, 16, 4, parasail.nuc44), read) for read in strands]
        result, best = max(results, key=lambda found: found[0].score)
        print(a_id, name, result.score, result.cigar.decode.decode(), best, quality, sep="\t")


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
