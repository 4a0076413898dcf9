"""Exact pairwise sequence alignment under any gap cost.

>>> align("GAATTC", "GATTA", gap="affine", open=12, extend=3).cigar
'1=1D3=1X'

The names in ``__all__`` are the public API. Every submodule is private.
"""

from aligncli.alignment import Alignment
from aligncli.api import Aligner, align
from aligncli.errors import AlignError, AlignWarning

__version__ = "0.1.0"
__all__ = ["AlignError", "AlignWarning", "Aligner", "Alignment", "__version__", "align"]
