"""Under --preset sanger, all of B are the reads of one clone. Each result then carries the whole of that."""

import dataclasses
from collections.abc import Iterable, Iterator

from aligncli.errors import AlignError, OptionError
from aligncli.io.pairing import Pairing, QueryPairs
from aligncli.result.aligned import Aligned
from aligncli.result.clone import Clone
from aligncli.result.report import ResultBatch
from aligncli.scheme.scheme import Scheme


def clone_of(pairing: Pairing, scheme: Scheme, least_quality: int) -> tuple[Pairing, Clone]:
    """Read all of B. The pairing that is returned must be used from then on."""
    if pairing.all_against_all or (pairing.zipped and len(pairing.references) > 1):
        raise OptionError("--preset sanger needs the expected sequence and then its reads, and no --pairs zip.")
    if len(pairing.references) > 1:
        raise AlignError(
            f"--preset sanger checks a clone against one sequence, but {pairing.name} holds "
            f"{len(pairing.references):,}. Choose one with --a-region ID."
        )
    references, reads = list(pairing.references), tuple(b for _, _, b in pairing.pairs())
    rows = [QueryPairs(number, read, range(1)) for number, read in enumerate(reads)]
    clone = Clone(references[0], scheme.has_circles, reads, least_quality)
    return dataclasses.replace(pairing, references=references, rows=rows, in_turn=(), zipped=False), clone


def noted(batches: Iterable[ResultBatch], clone: Clone) -> Iterator[ResultBatch]:
    for batch in batches:
        yield [
            each.with_notes(each.notes._replace(clone=clone)) if isinstance(each, Aligned) else each for each in batch
        ]
