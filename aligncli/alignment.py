"""Results that release 4f68de2 pickled name their class by this module."""

from aligncli.result.alignment import Alignment

__all__ = ["Alignment"]
