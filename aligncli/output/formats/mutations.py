"""A table of each sample's differences from A, with the gene that each lies in and what it does to the protein."""

from collections.abc import Iterator
from functools import cache

from aligncli.errors import AlignError, printable, quoted, warn
from aligncli.explain.effects import AnnotatedReference, Consequence, SampleEffects
from aligncli.explain.hgvs import IDENTICAL, MISSING, UNKNOWN_EFFECT
from aligncli.explain.samples import variants_of
from aligncli.explain.variants import Differences, by_reference
from aligncli.output.formats.spreadsheet import as_cell
from aligncli.output.page import Page
from aligncli.result.report import Report
from aligncli.sequences.record import Record

COLUMNS = "b_id", "a_id", "start", "end", "ref", "alt", "gene", "effect", "protein_change"
_Row = tuple[int, int, str, str, Consequence]  # a range of A, its letters in A and in B, and what that means


def write(report: Report, page: Page) -> None:
    scheme = report.scheme
    report = report.in_query_order()
    records, samples = report.by_sample()
    references = list(records)
    numbers = _numbered(references)
    alphabet, code = (scheme.alphabet, scheme.genetic_code) if scheme else ("dna", None)

    @cache
    def prepared(number: int) -> AnnotatedReference:
        record = references[number]
        return AnnotatedReference(record, alphabet, report.features.get(record.id), code)

    if alphabet == "dna" and references and not any(prepared(k).has_genes for k in range(len(references))):
        warn("A has no CDS features, so the effects are unknown. Give A as GenBank or EMBL, or add --annotation.")
    # The header waits for the first sample, so that a run which fails at once prints nothing.
    header = "" if page.view.no_header else "\t".join(COLUMNS) + "\n"
    for name, query, parts in samples:
        lines, sample = [header], _cell(name)
        placed = {numbers[record.id]: own for record, own in by_reference(parts)}
        # Of results that a program has gathered, it is not known which other references a sample met.
        met = report.partners(query) if report.partners else sorted(placed) or range(len(references))
        for number in met:
            record, reference = references[number], prepared(number)
            found = variants_of(placed.get(number, ()), reference.called, page.view.least_quality())
            ids = f"{sample}\t{_cell(record.id)}"
            lines += (
                f"{ids}\t{start + 1}\t{end}\t{ref}\t{alt}\t{_cell(gene)}\t{effect}\t{change or '.'}\n"
                for start, end, ref, alt, (gene, effect, change) in _rows(reference, found)
            )
        page.write("".join(lines))
        header = ""
    page.write(header)


def _rows(reference: AnnotatedReference, found: Differences) -> list[_Row]:
    effects, letters = SampleEffects(reference, found), reference.called

    def each_row() -> Iterator[_Row]:
        for index, (start, end, alt) in enumerate(found.variants):
            yield from ((start, end, letters[start:end], alt, each) for each in effects.of(index))
        for start, end, alt in found.breakends:
            unknown = reference.in_each_gene(start, end, UNKNOWN_EFFECT)
            yield from ((start, end, letters[start:end], alt, each) for each in unknown)
        for start, end in effects.missing:
            yield from ((start, end, ".", ".", each) for each in reference.in_each_gene(start, end, MISSING))

    rows = sorted(each_row(), key=lambda row: row[0])
    return rows or [(0, len(letters), ".", ".", Consequence("", IDENTICAL))] * bool(letters)


def _numbered(references: list[Record]) -> dict[str, int]:
    numbers: dict[str, int] = {}
    for number, record in enumerate(references):
        if numbers.setdefault(record.id, number) != number:
            raise AlignError(
                f"--format mutations needs a distinct id for each reference, but record {number + 1} of A repeats "
                f"{quoted(record.id)}."
            )
    return numbers


def _cell(text: str) -> str:
    return as_cell(printable(text)) or "."
