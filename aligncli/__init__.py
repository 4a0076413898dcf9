"""Exact pairwise sequence alignment under any gap cost.

>>> align("GAATTC", "GATTA", gap="affine", open=12, extend=3).cigar
'1=1D3=1X'

The names in ``__all__`` are the public API. Every submodule is private.
"""

import sys
from functools import partial
from importlib import import_module
from types import ModuleType, SimpleNamespace

try:
    from aligncli import _core
except ImportError:  # Python was started in a clone, whose sources hide the installed package with its core
    import pkgutil

    __path__ = pkgutil.extend_path(__path__, __name__)
    from aligncli import _core  # noqa: F401

from aligncli.api.aligner import Aligner, align, write
from aligncli.errors import AlignError, AlignWarning
from aligncli.result.alignment import Alignment
from aligncli.result.saving import restore as restore
from aligncli.version import __version__

__all__ = ["AlignError", "AlignWarning", "Aligner", "Alignment", "__version__", "align", "write"]


# An earlier release's pickle asks for modules and classes that are gone. Only then are the migrations imported.
def _old_module(name: str, *_: object) -> object:
    return import_module("aligncli.migrations").find_old_module(name) if name.startswith("aligncli.") else None


def _old_class(module: ModuleType, name: str) -> object:
    if name[0].isupper() and import_module("aligncli.migrations") and name in vars(module):
        return vars(module)[name]
    raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")


sys.meta_path.append(SimpleNamespace(find_spec=_old_module))  # it is last, so it is asked only for missing modules
for _name in sys.modules.keys() & {"aligncli.api", "aligncli.api.pipeline", "aligncli.scheme.options"}:
    vars(sys.modules[_name])["__getattr__"] = partial(_old_class, sys.modules[_name])
