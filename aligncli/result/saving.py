"""How results and aligners are pickled: as plain data, which `aligncli.restore` makes into objects again.

Each object is saved as the name of its kind, a version and its fields by name. So classes may move or be renamed, but a
change to a kind's name or fields needs a new version. `aligncli.migrations` reads versions 1 and 2.
"""

import copyreg
import dataclasses
from collections.abc import Callable
from typing import Any

from aligncli.errors import AlignError
from aligncli.result.aligned import Aligned, Chance, Confidence, Notes, Placement, Priced, Shuffled
from aligncli.result.alignment import Alignment, inner_of
from aligncli.result.clone import Clone
from aligncli.result.genomes import BlockOf, Contig, Genome, Genomes
from aligncli.result.path import Path
from aligncli.result.steps import CodonPath
from aligncli.result.tables import Tables
from aligncli.result.translated import Translated
from aligncli.result.window import Window
from aligncli.scheme.compiled.prices import GapKindCosts, Prices, SideCosts
from aligncli.scheme.ends import Ends
from aligncli.scheme.gaps import costs
from aligncli.scheme.gaps.positional import GapSpelling, Introns, PositionalCosts
from aligncli.scheme.gaps.splice_signals import Signal
from aligncli.scheme.matrices.matrix import Matrix
from aligncli.scheme.regions import Offsets
from aligncli.scheme.scheme import Scheme
from aligncli.scheme.translation import Translation
from aligncli.sequences.features import Feature, Features, Span
from aligncli.sequences.record import Record
from aligncli.sequences.text import Items
from aligncli.sequences.trace import Trace, TracedQuality

VERSION = 3
Fields = dict[str, Any]
BUILDERS: dict[str, Callable[..., Any]] = {}  # by kind


def restore(kind: str, version: int, fields: Fields) -> Any:
    """Rebuild a pickled object. Pickles call this function, and programs have no need to.

    Raises `AlignError` if the version, the kind or any of the fields is unknown to this release.
    """
    if version != VERSION or kind not in BUILDERS:
        raise AlignError(f"this {kind} was saved in version {version} by a later release of align. Upgrade to open it.")
    try:
        return BUILDERS[kind](**fields)
    except TypeError as problem:
        raise AlignError(f"this saved {kind} has other fields than version {VERSION} defines: {problem}.") from None


restore.__module__ = "aligncli"  # so that pickles name no private module


def _fields_of(value: Any) -> Fields:
    names = value._fields if isinstance(value, tuple) else [f.name for f in dataclasses.fields(value) if f.init]  # type: ignore[attr-defined]
    return {name: getattr(value, name) for name in names}


def _register(
    kind: str, cls: type, fields: Callable[[Any], Fields] = _fields_of, build: Callable[..., Any] | None = None
) -> None:
    """Pickle each instance of `cls` as its `fields`. They are passed to `build`, or else to `cls`, to load it."""
    BUILDERS[kind] = build or cls
    copyreg.pickle(cls, lambda value: (restore, (kind, VERSION, fields(value))))


def _result_fields(aligned: Aligned) -> Fields:
    """Return a result's fields. A gap cost that is a Python function gives way to the values that the result needs."""
    if any(cost.function is not None for cost in aligned.scheme.spelling.costs):
        scheme, notes = aligned.scheme.with_gap_table(max(Path.gap_sizes(aligned.path), default=0)), aligned.notes
        tables = notes.tables and notes.tables._replace(scheme=scheme)
        aligned = aligned._replace(scheme=scheme, notes=notes._replace(tables=tables))
    return aligned._asdict()


def _gap_cost(formula: str, table: list[float], function: Callable[[int], float] | None = None) -> costs.GapCost:
    is_formula = function is None and not table
    return costs.from_formula(formula) if is_formula else costs.GapCost(formula, table=table, function=function)


_register("alignment", Alignment, lambda result: {"inner": inner_of(result)})
_register("aligned", Aligned, _result_fields)
_register("translated", Translated, _result_fields)
_register("features", Features, lambda own: {"listed": tuple(own)}, lambda listed: Features(lambda: listed))
_register("traced quality", TracedQuality, lambda own: {"quality": str(own), "trace": own.trace})
_register("items", Items, lambda letters: {"items": letters.items})
_register(
    "gap cost", costs.GapCost, lambda g: {"formula": g.formula, "table": g.table, "function": g.function}, _gap_cost
)
for _kind, _cls in {
    "record": Record,
    "feature": Feature,
    "span": Span,
    "path": Path,
    "codon path": CodonPath,
    "translation": Translation,
    "window": Window,
    "notes": Notes,
    "chance": Chance,
    "shuffled": Shuffled,
    "confidence": Confidence,
    "placement": Placement,
    "block": BlockOf,
    "clone": Clone,
    "trace": Trace,
    "genomes": Genomes,
    "genome": Genome,
    "contig": Contig,
    "priced": Priced,
    "tables": Tables,
    "gap prices": Prices,
    "side prices": SideCosts,
    "gap kind": GapKindCosts,
    "scheme": Scheme,
    "matrix": Matrix,
    "ends": Ends,
    "offsets": Offsets,
    "gap spelling": GapSpelling,
    "positional costs": PositionalCosts,
    "introns": Introns,
    "splice signal": Signal,
}.items():
    _register(_kind, _cls)
