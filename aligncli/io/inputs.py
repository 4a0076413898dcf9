"""Opens A and B, which are files, typed letters or a program's records, and pairs them up."""

import os
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from aligncli.errors import AlignError, OptionError, printable, quoted
from aligncli.io.objects import ObjectRecords, record_of, refuse_table
from aligncli.io.one_record import Wanted
from aligncli.io.pairing import Pairing, alternating, check_count, mutual, two_sides, with_itself
from aligncli.io.reader import SequenceFile, read_whole_text
from aligncli.io.store import RecordStore, StoredRecords
from aligncli.io.textfile import display_name, open_text
from aligncli.sequences.features import Annotation
from aligncli.sequences.lazy import Excerpt, in_full
from aligncli.sequences.record import Record

PAIRS = ("all", "zip")


class Paths(tuple[str, ...]):
    """Several files, which are read as one."""


Source = str | Paths | Iterable[Record]  # one or more paths, or the records themselves
Only = tuple[Wanted | None, Wanted | None]  # the one record of A that is used, and the one of B


class Inputs(NamedTuple):
    """The inputs on the command line. `a` and `b` are paths or, with `strings`, the sequences themselves."""

    a: str
    b: str | None = None
    strings: bool = False
    pairs: str = "all"
    query: Sequence[str] = ()  # sequences typed in place of `b`
    input_format: str | None = None
    more_b: Sequence[str] = ()  # the files of queries after the first
    itself: bool = False  # --self

    @property
    def paths(self) -> list[str]:
        return [] if self.strings else [self.a, *filter(None, [self.b]), *self.more_b]

    def pair_up(self, *, gapped: bool = False, text: bool = False, only: Only = (None, None)) -> Pairing:
        typed = typed_queries(self.query, self.b is not None or self.strings, text=text)
        zipped, form = self.pairs == "zip", self.input_format
        paired = partial(pair_up, zipped=zipped, gapped=gapped, text=text, form=form, only=only, itself=self.itself)
        if not self.strings:
            self._refuse_typed_letters(has_query=not gapped)
            return paired(self.a, typed or (Paths(self.paths[1:]) if self.more_b else self.b))
        if self.input_format:
            raise OptionError("--input-format is for files, so it cannot go with --strings.")
        if self.itself:
            return paired([record_of("a", self.a, text=text)], self.b)
        if self.b is None or self.more_b:
            raise OptionError("--strings needs two sequences, A and B.")
        sides = ("a", self.a), ("b", self.b)
        records = [record_of(*side, gapped=gapped, text=text) for side in sides]
        check_named(only, *records)
        return alternating("", records)

    def _refuse_typed_letters(self, *, has_query: bool) -> None:
        """If A or B is no file but could be a sequence, say how to type one. `align score` has no --query."""
        a_typed, b_typed = _could_be_letters(self.a), _could_be_letters(self.b)
        if a_typed and (b_typed or self.itself):
            advice = "To align the letters themselves, add --strings."
        elif (a_typed or b_typed) and (self.b is None or not has_query):
            advice = "To align typed letters, give two sequences after --strings."
        elif a_typed:
            advice = "To align these letters with a file, name only the file, and give them after --query."
        elif b_typed:
            advice = "To align these letters with A, put --query before them."
        else:
            return
        try:
            with open_text(self.a if a_typed else str(self.b)):
                pass
        except AlignError as error:
            raise AlignError(f"{error} {advice}") from None


def _could_be_letters(path: str | None) -> bool:
    pattern = r"(?:5'-?)?(?:/[53i][\w-]+/|[A-Za-z*? ])(?:/[53i][\w-]+/|[A-Za-z*? -])*(?:3')?"
    return path is not None and not os.path.lexists(path) and bool(re.fullmatch(pattern, path))


def typed_queries(queries: str | Iterable[str] | None, has_b: bool, *, text: bool) -> list[Record]:
    """Return a record for each query, which is typed as [NAME=]LETTERS. The keys of a mapping are names."""
    refuse_table(queries, "query", 'one of its columns, such as table["sequence"]')
    if isinstance(queries, Mapping):
        queries = [f"{'_'.join(str(name).replace('=', ' ').split())}={letters}" for name, letters in queries.items()]
    records, given = [], [queries] if isinstance(queries, str) else [] if queries is None else list(queries)
    for number, typed in enumerate(given, 1):
        if has_b:
            raise OptionError("--query is B itself, so it goes with one file, A.")
        if not isinstance(typed, str):
            raise OptionError(f"query {number} must be a str, not {type(typed).__name__}.")
        named = re.fullmatch(r"([^\s=]+)=(.*)", typed, re.DOTALL)
        name, letters = named.groups() if named else (f"query{number if len(given) > 1 else ''}", typed)
        if not text and ("." in letters or "/" in letters) and os.path.lexists(letters):
            raise OptionError(
                f"--query takes letters, and {quoted(letters)} is a file. Name it after A, without --query."
            )
        records.append(record_of(printable(name), letters, text=text))
        if not records[-1].letters:
            raise OptionError(f"--query {quoted(typed)} has no letters.")
    return records


def pair_up(
    a: Source,
    b: Source | None,
    *,
    zipped: bool = False,
    gapped: bool = False,
    text: bool = False,
    form: str | None = None,
    only: Only = (None, None),
    itself: bool = False,
) -> Pairing:
    """Pair the records of A with those of B or, without B, with each other or each with `itself`.

    `form` is a format of Biopython's.
    """
    if itself and (b is not None or zipped):
        clash = "--pairs zip" if zipped else "a second file or query"
        raise OptionError(f"--self cannot go with {clash}: each record of one file is aligned with itself.")
    alone = b is None and not itself
    if form is not None and text:
        raise OptionError("--input-format cannot go with --alphabet text, under which a file is one sequence.")
    paths = [*_paths_in(a), *_paths_in(b)]
    if paths.count("-") > 1:
        raise OptionError("standard input can be A or B, but not both. Give '-' once to pair its records.")
    for path in paths[2:]:  # so that a wrong name is an error before any result
        if path != "-" and not os.path.exists(path):
            with open_text(path):
                pass
    if text and alone and isinstance(a, str):
        raise OptionError("under --alphabet text a file is one sequence. Name a second file to align it with.")

    def opened(path: str, annotation: Annotation, *, may_be_empty: bool = False) -> Iterable[Record]:
        if text:
            return [read_whole_text(path)]
        return SequenceFile(path, form, gapped=gapped, may_be_empty=may_be_empty, annotation=annotation)

    if isinstance(a, Paths):
        raise OptionError("A is one file. Several files can be given only as B.")
    if alone and any(only):
        raise OptionError("a region that names a record needs both A and B. They may be the same file.")
    annotation, name = _annotation(a), _name(a, "references")
    file = opened(a, annotation) if isinstance(a, str) else a
    annotation.keeps_features = True
    annotated = partial(replace, annotation=annotation, query_annotation=annotation)
    if zipped and b is None:
        return annotated(alternating(name, file))
    records, excerpt = file, None
    if wanted := (only[0] or only[1]) if itself else only[0]:
        found = wanted.among([file], name)
        excerpt = found if isinstance(found, Excerpt) and not (zipped or itself) else None
        records = [excerpt.record if excerpt else _whole(found)]
    references = StoredRecords(RecordStore(records, name)) if zipped or itself else list(records)
    check_count(name, len(references), alone=alone)
    circular = file.circular if isinstance(file, SequenceFile) else ()
    if itself and isinstance(references, StoredRecords):
        return annotated(with_itself(name, references), circular=circular)
    if b is None:
        if isinstance(file, SequenceFile) and file.paired:
            return alternating(name, references)
        return annotated(mutual(name, list(references)), circular=circular)
    of_queries, files = _annotation(b), list[tuple[str, Iterable[Record]]]()
    if isinstance(b, str | Paths):
        files += [(display_name(path), opened(path, of_queries, may_be_empty=True)) for path in _paths_in(b)]
    else:
        files += [(_name(b, "queries"), b)]
    stems = _stem(file) or "a", *(_stem(each) or "b" for _, each in files)
    if only[1]:
        b_name = files[0][0] if len(files) == 1 else "B"
        files = [(b_name, [_whole(only[1]._replace(region=None).among((each for _, each in files), b_name))])]
    pairing = two_sides(name, references, files)
    return annotated(pairing, circular=circular, query_annotation=of_queries, stems=stems, excerpt=excerpt)


def check_named(only: Only, a: Record, b: Record) -> None:
    """Raise if a region names another record than the one that was given for its side."""
    for wanted, record, side in zip(only, (a, b), "AB", strict=True):
        if wanted and wanted.id != record.id:
            raise OptionError(
                f"{wanted.option} names the record {quoted(wanted.id)}, but {side} is {quoted(record.id)}. "
                "For a part of it, give START-END."
            )


def _whole(found: Record | Excerpt) -> Record:
    return in_full(found.whole) if isinstance(found, Excerpt) else found


def _paths_in(source: Source | None) -> Sequence[str]:
    return [source] if isinstance(source, str) else source if isinstance(source, Paths) else []


def _annotation(source: Source) -> Annotation:
    return source.annotation if isinstance(source, ObjectRecords) else Annotation()


def _stem(records: Iterable[Record]) -> str:
    return records.stem if isinstance(records, SequenceFile) else ""


def _name(source: Source, side: str) -> str:
    return display_name(source) if isinstance(source, str) else f"the iterable of {side}"
