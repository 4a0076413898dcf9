"""Prints each suite as a Markdown table. A ratio above 1 means that align is the faster.

ALIGN_SCALE=0.1 gives the short suite a tenth of its pairs.
"""

import importlib
import re
from pathlib import Path

import click

import aligncli
from benchmarks import inputs
from benchmarks.measure import HEADER, Referee

SUITES = (
    "affine",
    "general",
    "batches",
    "short",
    "reads",
    "spliced",
    "coding",
    "long",
    "significance",
    "bench",
    "genomes",
)


@click.command(help=__doc__)
@click.argument("suites", nargs=-1, type=click.Choice(SUITES))
@click.option("--only", default="", metavar="REGEX", help="Run only the rows whose names match.")
def main(suites: tuple[str, ...], only: str) -> None:
    if not inputs.DATA.is_dir():
        raise click.ClickException(f"{inputs.DATA} is missing. Point ALIGN_DATA at the folder that holds sequences/.")
    processor = re.findall(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    print(f"align {aligncli.__version__}, {aligncli.align('A', 'A').engine.split('/')[1]}, {''.join(processor[:1])}")
    for suite in suites or SUITES:
        print(f"\n{HEADER}")
        referee = Referee()
        for row in importlib.import_module(f"benchmarks.{suite}").rows():
            if re.search(only, row.work):
                print(referee.line(row), flush=True)


if __name__ == "__main__":
    main()
