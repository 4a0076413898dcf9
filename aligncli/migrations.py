"""Opens the pickles of earlier releases, which name classes by the modules that held them then.

Version 1 is release 4f68de2, and version 2 is f86c7a4. Each of their pickles asks early on for a module or a class that
is gone, and a hook in `aligncli/__init__.py` then imports this module. It puts the old names back, and teaches the
classes whose state has changed to read the old one.
"""

import importlib
import importlib.abc
import importlib.util
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

from aligncli.api.aligner import Aligner
from aligncli.result.aligned import Aligned
from aligncli.result.alignment import Alignment
from aligncli.result.path import Path
from aligncli.result.window import Window
from aligncli.scheme.compiled.prices import GapKindCosts, Prices, SideCosts
from aligncli.scheme.gaps import costs, formula
from aligncli.scheme.gaps.positional import GapSpelling, Introns, PositionalCosts
from aligncli.scheme.gaps.splice_signals import Signal
from aligncli.scheme.matrices.matrix import Matrix
from aligncli.scheme.regions import Offsets
from aligncli.scheme.scheme import Scheme

State = dict[str, Any]


class _OldObject:
    """Stands for a class or a function that is gone, and keeps the state that was saved."""

    def __setstate__(self, state: Any) -> None:
        vars(self).update(state if isinstance(state, dict) else {"state": state})


class _OldTuple(tuple[Any, ...]):
    """Stands for a named tuple that is gone."""

    def __new__(cls, *values: Any) -> "_OldTuple":
        return super().__new__(cls, values)


_OLD_NAMES: dict[str, dict[str, object]] = {
    "alignment": {"Alignment": Alignment},
    "api": {"Aligner": Aligner},
    "api.pipeline": {"Pipeline": _OldObject},
    "engines.engine": {"Engine": _OldObject},
    "engines.models": {"Models": _OldObject},
    "engines.paths": {"Path": Path},
    "engines.resources": {"Limits": _OldTuple, "Resources": _OldObject, "_ignore": _OldObject},
    "result.frame": {"Frame": Window},
    "scheme.formula": {"Node": formula.Node, "evaluate": _OldObject},
    "scheme.gaps": {"GapCost": costs.GapCost, "Piece": _OldTuple}
    | {"_least": _OldObject, "_logarithms": _OldObject, "_looked_up": list},
    "scheme.integers": {"IntegerCosts": _OldObject},
    "scheme.matrix": {"Matrix": Matrix},
    "scheme.options": {"Options": _OldObject, "Recipe": _OldObject, "SchemeBuilder": _OldObject, "Preset": _OldTuple},
    "scheme.parts": {"Origin": Offsets},
    "scheme.placing": {"Placing": PositionalCosts, "Introns": Introns},
    "scheme.prices": {"Prices": Prices, "Side": SideCosts, "Kind": GapKindCosts},
    "scheme.signals": {"Signal": Signal},
}


class _OldModules(importlib.abc.Loader):
    """Gives a module, whether it still exists or not, those of its old names that it lacks."""

    def exec_module(self, module: ModuleType) -> None:
        for name, value in _OLD_NAMES[module.__name__.removeprefix("aligncli.")].items():
            found = vars(module).setdefault(name, value)
            if value is _OldObject:  # a class that has this name today may not read the old state
                found.__setstate__ = _OldObject.__setstate__


def find_old_module(name: str) -> ModuleSpec | None:
    return ModuleSpec(name, _OldModules()) if name.removeprefix("aligncli.") in _OLD_NAMES else None


def _read_alignment(alignment: Alignment, state: State) -> None:
    if state.pop("version", 1) == 1:
        inner = Aligned(*(state[name] for name in ("score", "strand", "engine", "_a", "_b", "_path", "_scheme")))
    else:
        window = state.pop("frame")
        inner = Aligned(**state, window=window)
    Alignment.__init__(alignment, inner)


def _read_scheme(scheme: Scheme, state: State) -> None:
    spelling = GapSpelling(state["gap"], state.pop("placing", None))
    state["gap"], state["positional"] = spelling.simplified()
    for name in [name for name in state if name.startswith("_") or name.endswith("_scores")]:
        del state[name]  # version 1 saved its caches too
    Scheme.__init__(scheme, **state, spelling=spelling)


def _read_gap_cost(cost: costs.GapCost, state: State) -> None:
    """Read the cost from its formula, unless the old `series`, a partial function, holds a function or a table."""
    text, series = state["formula"], state["series"]
    given = {map: "function", list: "table"}.get(series.func)
    vars(cost).update(vars(costs.GapCost(text, **{given: series.args[0]}) if given else costs.from_formula(text)))


def _read_aligner(aligner: Aligner, state: State) -> None:
    if "_recipe" in state:
        builder, resources = vars(state["_recipe"]), vars(state["_resources"])
        options, limits = builder["_options"], (state["_name"], resources["threads"], resources["memory"])
    else:
        (old_builder,), limits = state["_pipeline"].state
        builder, options = vars(old_builder), state["_scoring"]
    given = vars(options) | dict(zip(("engine", "threads", "max_memory"), limits, strict=True))
    if given["matrix"] is not None:
        given["matrix"] = builder["_matrix"]  # as it was read, since its file may be gone
    Aligner.__init__(aligner, **given)
    vars(aligner).update({name: value for name, value in state.items() if name[0] != "_"})  # those of a subclass


Alignment.__setstate__ = _read_alignment  # type: ignore[attr-defined]
Scheme.__setstate__ = _read_scheme  # type: ignore[attr-defined]
costs.GapCost.__setstate__ = _read_gap_cost  # type: ignore[attr-defined]
Aligner.__setstate__ = _read_aligner  # type: ignore[attr-defined]
for _name in _OLD_NAMES:
    if (_spec := importlib.util.find_spec(f"aligncli.{_name}")) and not isinstance(_spec.loader, _OldModules):
        _OldModules().exec_module(importlib.import_module(_spec.name))
