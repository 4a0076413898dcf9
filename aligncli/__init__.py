"""Exact pairwise sequence alignment under any gap cost.

>>> align("GAATTC", "GATTA", gap="affine", open=12, extend=3).cigar
'1=1D3=1X'

The names in ``__all__`` are the public API. Every submodule is private.
"""

import sys
from functools import partial
from importlib import import_module
from typing import Any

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


class _OldPickles:
    """Imports the migrations when a pickle of an earlier release asks for a module or a class that is gone."""

    def find_spec(self, name: str, *_: object) -> Any:
        return import_module("aligncli.migrations").find_old_module(name) if name.startswith("aligncli.") else None

    @staticmethod
    def find_class(module: str, name: str) -> Any:
        if name[0].isupper() and import_module("aligncli.migrations") and name in vars(sys.modules[module]):
            return vars(sys.modules[module])[name]
        raise AttributeError(f"module {module!r} has no attribute {name!r}")


sys.meta_path.append(_OldPickles())  # last, so it is asked only for what no other finder has
for _module in sys.modules.keys() & {"aligncli.api", "aligncli.api.pipeline", "aligncli.scheme.options"}:
    vars(sys.modules[_module])["__getattr__"] = partial(_OldPickles.find_class, _module)
