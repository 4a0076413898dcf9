"""Exact pairwise sequence alignment under any gap cost.

>>> align("GAATTC", "GATTA", gap="affine", open=12, extend=3).cigar
'1=1D3=1X'

The names in ``__all__`` are the public API. Every submodule is private.
"""

try:
    from aligncli import _core
except ImportError:  # Python was started in a clone, whose sources hide the installed package with its core
    import pkgutil

    __path__ = pkgutil.extend_path(__path__, __name__)
    from aligncli import _core  # noqa: F401

from aligncli.api.aligner import Aligner, align, write
from aligncli.errors import AlignError, AlignWarning
from aligncli.result.alignment import Alignment
from aligncli.version import __version__

__all__ = ["AlignError", "AlignWarning", "Aligner", "Alignment", "__version__", "align", "write"]
