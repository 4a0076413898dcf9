"""The variants of one sample, as `vcf` and `mutations` list them."""

from collections.abc import Sequence

from aligncli.explain.variants import Differences, of_sample
from aligncli.result.aligned import Aligned


def variants_of(results: Sequence[Aligned], reference: str, least_quality: int) -> Differences:
    """The alignments of a record or a genome add up. The reads of a clone must agree."""
    if not (clone := results[0].notes.clone if results else None):
        return of_sample(results, reference, least_quality)
    from aligncli.explain.verdict import Verdict

    return Verdict(clone, results, None, None, least_quality).consensus()
