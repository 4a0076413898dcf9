"""The main command."""

import dataclasses

import click

import aligncli
from aligncli import output as formats
from aligncli.api.pipeline import Pipeline
from aligncli.api.writing import write_report
from aligncli.batches.best import GROUPS
from aligncli.cli import options
from aligncli.cli.command import SETTINGS, SUBCOMMANDS, Option, Root, complete_first, group
from aligncli.cli.run import open_run, settled
from aligncli.errors import OptionError
from aligncli.explain.questions import LISTED
from aligncli.output.formats import WITH_HEAT_MAP
from aligncli.request import (
    Inputs,
    Limits,
    Questions,
    Scoring,
    Selection,
    View,
    check_together,
    for_format,
    options_asked,
    purpose_of,
)

_EXAMPLES = """
align a.fa b.fa --gap affine --open 12 --extend 3
align proteins.fa queries.fa --preset blastp --evalue 0.001 --summary
align reference.fa genomes.fa -o variants.vcf.gz
align gene.fa mrna.fa --preset cdna
align a.fa b.fa --preset accurate
align reference.fa contigs.fa --preset assembly
align plasmid.gb traces/*.ab1 --preset sanger
align reference.fa reads.fq --format sam
align -s VINTNER WRITERS --preset edit --table --all
"""
_COMMON = "--strings --preset --mode --strand --matrix --gap --open --extend --format --output --top --evalue"


def _show_common_help(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if not wanted or context.resilient_parsing:
        return
    formatter, by_name = context.make_formatter(), {each.opts[-1]: each for each in align.params}
    align.format_usage(context, formatter)
    align.format_help_text(context, formatter)
    with formatter.section("Common options"):
        records = (by_name[name].get_help_record(context) for name in _COMMON.split())
        formatter.write_dl([record for record in records if record], col_max=22)
    with formatter.section("Examples"):
        formatter.write("".join(f"  {line}\n" for line in _EXAMPLES.strip().splitlines()[:3]))
    formatter.write(f"\nSee --help for all options, and for {', '.join(SUBCOMMANDS)}.")
    click.echo(formatter.getvalue())
    context.exit()


@click.command(cls=Root, epilog=_EXAMPLES, context_settings=SETTINGS | {"help_option_names": ["--help"]})
@click.argument("a", type=options.FILE, shell_complete=complete_first)
@click.argument("b", type=options.FILE, required=False)
@click.argument("more_b", type=options.FILE, nargs=-1, metavar="[B2]...")
@options.inputs()
@options.modes
@options.pairs
@options.gaps()
@options.places
@options.coding
@options.output(
    tuple(formats.FORMATS),
    options.flag("--summary", "A line for each result (default: on a terminal, past 20), or a preset's report."),
    options.flag("--no-summary", "Show the alignments, however many."),
)
@group(
    "Many pairs",
    options.number("--top", "Keep the N best of each group, the best first."),
    options.choice(
        "--top-per",
        GROUPS,
        "The group for --top and E-values: a record of B, one of A, or the run. Default: b, or a if B is a database.",
    ),
    options.option("--min-score", "X", "Drop results that score less."),
    options.option("--max-score", "X", "With --distance, drop results that cost more."),
    options.option("--min-identity", "X", "Drop results under X per cent identity."),
    options.option("--min-coverage", "X", "Drop results that cover under X per cent of B."),
    options.option("--shard", "I/N", "Do the I-th of N parts of the work."),
)
@group(
    "Is it chance, and where else does it match?",
    options.option("--evalue", "X", "In local mode, keep results with an E-value of at most X, and show it."),
    options.number("--shuffles", "Set the score beside those of N shuffles of B."),
    options.option("--hits", "N|all", "In local or fit mode, up to N alignments of each pair, the best first."),
    options.flag("--self itself", "Align each record with itself, but no position with itself. With --hits: repeats."),
)
@group(
    "Which columns can be trusted?",
    options.flag("--confidence", "Give each column its probability, over all alignments of the pair."),
    options.option("--temperature", "T", "An alignment weighs exp(score / T). Default: calibrated for the matrix."),
    options.flag("--mea", "The alignment of maximum expected accuracy, not of the best score. Implies --confidence."),
)
@group(
    "Explaining a result",
    options.flag("--count", "Count the co-optimal alignments."),
    options.flag("--all", "List them, the default one first."),
    options.number("--limit", f"The most that --all lists. Default: {LISTED}."),
    options.flag("--table", "Show the dynamic-programming tables, with the optimal paths."),
    options.flag("--steps", "With --table, fill them cell by cell."),
)
@options.work(
    options.flag("--score-only", "Skip the traceback."),
    options.flag("-v --verbose", "Report the plan, the engine, and the share of cells that it visited."),
)
@group(
    "Help",
    Option(
        ["-h"],
        is_flag=True,
        is_eager=True,
        expose_value=False,
        callback=_show_common_help,
        help="Show the common options.",
    ),
)
@click.version_option(aligncli.__version__, message="align %(version)s")
def align(
    inputs: Inputs,
    scoring: Scoring,
    gaps: tuple[str, ...],
    selection: Selection,
    questions: Questions,
    limits: Limits,
    view: View,
    output: str | None,
    verbose: bool,
) -> None:
    """Find the optimal alignment of the reference A with the query B, under any gap cost.

    A and B are sequence files, and - is standard input. Several B are read as one. With one file, its records are
    aligned with each other.
    """
    gaps = tuple(dict.fromkeys(gaps))
    if len(gaps) > 1:
        raise OptionError("--gap is given more than once. To set models side by side, use 'align compare'.")
    view = settled(view, output)
    scoring = dataclasses.replace(scoring, purpose=purpose_of(scoring, view))
    selection, shuffles = for_format(selection, view), bool(questions.shuffles)
    view.check_supported(
        score_only=selection.score_only,
        count=questions.count,
        table=questions.table,
        shuffles=shuffles,
        confidence=scoring.confidence,
    )
    view.check_report(scoring.whole, score_only=selection.score_only)
    view.check_tables(table=questions.table)
    view.check_fields(options_asked(scoring, selection, questions))
    if view.format == "phylip" and (inputs.query or (inputs.b is not None and not inputs.strings)):
        raise OptionError("--format phylip is for one file, whose records all meet each other.")
    check_together(scoring, selection, questions)
    pipeline = Pipeline(scoring.for_gaps(gaps), limits)
    with open_run(inputs, scoring, output, view) as run:
        searched = pipeline.search(
            run.pairing, selection, questions, run.bar.update, heat_map=view.format in WITH_HEAT_MAP
        )
        report = searched.report
        translates = view.format == "mutations" or report.clone or (report.scheme and report.scheme.translation)
        if scoring.genetic_code is not None and not translates:
            raise OptionError("--genetic-code is for a protein against DNA, for --codon, or for --format mutations.")
        write_report(run.with_messages(report, searched.search.why_empty), run.page)
        if verbose:
            run.say(searched.search.effort())
