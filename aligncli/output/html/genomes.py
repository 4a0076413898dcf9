"""The HTML page of two genomes: the report, the dot plot and its blocks, and the differences along A."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from html import escape

from aligncli.errors import counted
from aligncli.explain.genomes import GenomeSummary, Unaligned, stretch_of
from aligncli.output.html.document import begin, end_with
from aligncli.output.html.sections import fact_list
from aligncli.output.html.windows import Changes, ChangesAlongA, tracks
from aligncli.output.page import Page
from aligncli.output.svg.contigs import GenomeLayout
from aligncli.output.svg.genomes import genome_plot, laid_out
from aligncli.output.svg.plots import as_text
from aligncli.output.terminal.genomes import genome_facts, largest_unaligned
from aligncli.result.aligned import Aligned
from aligncli.result.report import Report
from aligncli.sequences.features import Features

_STRETCHES, _GENES = 15, 12  # the most that are listed, and the most genes of each
_HELP = "Choose a block in the plot or in the table to find it in the other. Choose a column's name to sort by it."
_TRACKS = "Inverted blocks are in the lower row. Point at a window to see its positions and its counts."


def write(report: Report, page: Page) -> None:
    assert report.genomes
    layout, blocks = laid_out(report.genomes, report.results())
    summary = GenomeSummary.of(report.genomes, blocks)
    title = " and ".join(genome.name for genome in report.genomes)
    page.write(f"{begin(title, ['genomes.css'])}<h1>{as_text(title)}</h1>\n")
    page.write(fact_list(genome_facts(summary, report.scheme)))
    if blocks:
        changes = ChangesAlongA(layout.a, blocks)
        page.write(
            f'<h2>Blocks</h2>\n<p class="quiet" id="chosen" aria-live="polite">{_HELP}</p>\n<div class="beside">\n'
            f"<figure>{genome_plot(layout, blocks).in_page('genomes')}</figure>\n"
            f'<div class="scroller" id="blocks">{_block_table(layout, blocks, changes.blocks)}</div>\n</div>\n'
            f'<h2>Along A</h2>\n<p class="quiet">{_TRACKS}</p>\n'
            f'<div class="scroller">{tracks(layout, blocks, changes).in_page("along-a")}</div>\n'
        )
    else:
        page.write("<p>There is no block to draw.</p>\n")
    features = {each.a.id: each.notes.features for each in blocks if each.notes.features} | dict(report.features)
    page.write(f'<div class="beside">\n{_only_in(summary, 0, features)}{_only_in(summary, 1, {})}</div>\n')
    page.write(end_with("genomes.js"))


def _block_table(layout: GenomeLayout, blocks: Sequence[Aligned], changes: Sequence[Changes]) -> str:
    a_named, b_named = (len(axis.genome.contigs) > 1 for axis in layout)
    heads = ["#", *["A contig"] * a_named, "A start", "A end", *["B contig"] * b_named, "B start", "B end"]
    heads += ["strand", "length", "identity", "subst.", "indels"]
    rows = []
    for number, (block, counts) in enumerate(zip(blocks, changes, strict=True), 1):
        stretch, (a_start, a_end, b_start, b_end) = stretch_of(block), block.ranges
        strand = block.strand.replace("-", "&minus;") + ' <span class="different">inv.</span>' * layout.is_inverted(
            stretch
        )
        cells = [
            f'<td><button aria-label="block {number}">{number}</button>',
            _name(block.a.id) * a_named,
            _numbers(a_start + 1, a_end),
            _name(block.b.id) * b_named,
            _numbers(b_start + 1, b_end),
            f'<td class="words">{strand}',
            _numbers(stretch.size),
            f"<td>{_identity(counts)}",
            _numbers(counts.substitutions, counts.indels),
        ]
        rows.append(f'<tr data-block="{number}">{"".join(cells)}')
    return _table([(head, f"<button>{head}</button>") for head in heads], rows)


def _identity(counts: Changes) -> str:
    """Only a block without a substitution shows 100%."""
    if not counts.pairs:
        return ""
    return f"{min(counts.identity, 99.99):.2f}%" if counts.substitutions else "100%"


def _only_in(summary: GenomeSummary, side: int, features: Mapping[str, Features]) -> str:
    if not (listed := largest_unaligned(summary, side, _STRETCHES)):
        return ""
    contigs, rows = summary.genomes[side].contigs, []
    genes = [list(dict.fromkeys(_genes(features.get(contigs[each.contig].id), each))) for each in listed]
    for each, names in zip(listed, genes, strict=True):
        contig = contigs[each.contig]
        place = '<td colspan="2">all of it' if each.size == contig.length else _numbers(each.start + 1, each.end)
        text = ", ".join(names[:_GENES]) + f" and {len(names) - _GENES:,} more" * (len(names) > _GENES)
        in_it = f'<td class="genes">{as_text(text)}' * any(genes)
        rows.append(f"<tr>{_numbers(each.size)}{_name(contig.id)}{place}{in_it}")
    heads = ["length", "contig", "start", "end", *["genes"] * any(genes)]
    total = counted(sum(each.size for each in summary.unaligned[side]), "base")
    return (
        f'<div class="only"><h2>Only in {"AB"[side]}</h2>\n'
        f'<p class="quiet">{total} in all. The largest stretches:</p>\n'
        f'<div class="scroller">{_table([(head, head) for head in heads], rows)}</div></div>\n'
    )


def _genes(features: Features | None, stretch: Unaligned) -> Iterator[str]:
    """Yield the name of each coding sequence that has a base in the stretch."""
    for gene in features.coding if features else ():
        if any(span.start < stretch.end and stretch.start < span.end for span in gene.spans):
            yield gene.name


def _table(heads: Iterable[tuple[str, str]], rows: Iterable[str]) -> str:
    """Return a table. Each column has a name and the HTML of its heading."""
    words = ("contig", "strand", "genes")
    head = "".join(f'<th class="{"words" * name.endswith(words)}">{html}' for name, html in heads)
    return f"<table><thead><tr>{head}</thead><tbody>\n" + "\n".join(rows) + "\n</tbody></table>"


def _name(contig: str) -> str:
    return f'<td class="words contig" title="{escape(contig)}">{as_text(contig)}'


def _numbers(*numbers: int) -> str:
    return "".join(f"<td>{number:,}" for number in numbers)
