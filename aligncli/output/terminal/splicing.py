"""The lines of a summary that describe intron costs, exons and introns."""

from collections.abc import Iterator

from aligncli.errors import counted, printable
from aligncli.numbers import show
from aligncli.result.aligned import Aligned
from aligncli.result.fields import per_cent
from aligncli.result.path import Path, Run
from aligncli.scheme.gaps.positional import Introns
from aligncli.sequences.alphabet import reverse_complement
from aligncli.sequences.record import Record

_STRANDS = {"+": "the plus strand", "-": "the minus strand", "+-": "either strand"}


def intron_cost_facts(introns: Introns, *, translated: bool) -> Iterator[tuple[str, str]]:
    where = f"from {counted(introns.shortest, 'letter')}, on {_STRANDS[introns.strands]} of A"
    if translated:
        where = f"from {counted(introns.shortest, 'base')}"
    yield "Intron", f"{printable(introns.cost.formula)} + donor + acceptor, {where}"
    for label, signals in (("Donor", introns.donors), ("Acceptor", introns.acceptors)):
        yield label, ", ".join(f"{signal.pattern}={show(signal.cost)}" for signal in signals)


def exon_facts(alignment: Aligned) -> list[tuple[str, str]]:
    """Describe the exons and introns in their order along A. An alignment without an intron gives no lines."""
    if not (strand := alignment.splice_strand):
        return []
    exons, introns = list(alignment.path.exons()), alignment.path.introns()
    parts = [((exon.a_start, 0), f"Exon {n}", _exon(alignment, exon)) for n, exon in enumerate(exons, 1)]
    parts += [((run.i, 1), f"Intron {n}", _intron(alignment, run)) for n, run in enumerate(introns, 1)]
    counts = f"{counted(len(exons), 'exon')}, {counted(len(introns), 'intron')}"
    return [("Spliced", f"{counts}, with signals on {_STRANDS[strand]} of A"), *(part[1:] for part in sorted(parts))]


def _exon(alignment: Aligned, exon: Path) -> str:
    (a_start, a_end, b_start, b_end), tally = alignment._replace(path=exon).ranges, exon.tally()
    in_a = f"A {a_start + 1}-{a_end}" if a_start < a_end else "no letter of A"
    return f"{in_a}, B {b_start + 1}-{b_end}, {per_cent(tally.identities, tally.length):.2f}% identity"


def _intron(alignment: Aligned, run: Run) -> str:
    """Describe an intron's length, its ends as read on the splice strand, and the parts of its cost."""
    length, donor, acceptor = alignment.intron_price(run)
    letters = alignment.a_letters[run.in_a]
    if alignment.splice_strand == "-":
        letters, donor, acceptor = reverse_complement(Record("", letters)).letters, acceptor, donor
    price = f"length {show(length)} + donor {show(donor.cost)} + acceptor {show(acceptor.cost)}"
    return f"{counted(run.size, 'letter')}, {letters[:2]}...{letters[-2:]}; {price}"
