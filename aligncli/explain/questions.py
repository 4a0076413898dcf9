"""Answers --count, --all and --table for each result."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from aligncli.engines.engine import Engine
from aligncli.errors import warn
from aligncli.explain.cooptimal import Cooptimal
from aligncli.results import Result
from aligncli.tables import check_size, tables_of


class Questions(NamedTuple):
    counted: bool
    listed: int  # the most co-optimal alignments to list; 0 for only the default one
    tables: str  # the format to show them in, if any


def answer(results: Iterable[Result], engine: Engine, questions: Questions) -> Iterator[Result]:
    for result in results:
        alignment = result.alignment
        if not alignment.engine:  # it only stands for a query that has no result
            yield result
            continue
        if questions.tables:
            check_size(alignment.a_length, alignment.b_length, questions.tables)
            result = result._replace(tables=tables_of(alignment))
        others = Cooptimal(engine, alignment) if questions.counted or questions.listed else None
        if others and questions.counted:
            result = result._replace(total=others.count())
        if not (others and questions.listed):
            yield result
            continue
        for ordinal, other in enumerate(others, 1):
            if ordinal > questions.listed:
                warn(f"--all was cut at {questions.listed:,} alignments. --limit raises that, and --count counts all.")
                break
            yield result._replace(alignment=other, ordinal=ordinal)
            result = result._replace(tables=None)
