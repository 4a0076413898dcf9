"""The names that EMBOSS gives to sequences and matrices."""

import functools
import re

from aligncli.scheme.matrices.matrix import ALIASES, Matrix, load
from aligncli.sequences.record import Record

_MATRICES = {ours: theirs for theirs, ours in ALIASES.items() if theirs.startswith("E")}
_DATABASES = {"sp", "tr", "gb", "emb", "dbj", "ref", "pir", "prf", "tpg", "tpe", "tpd", "gnl", "pat"}


@functools.lru_cache(maxsize=8)
def matrix_name(matrix: Matrix) -> str:
    """Return EMBOSS's name for a bundled matrix. One with the same name but other scores keeps its own."""
    same = matrix.name in _MATRICES and matrix.scores == load(matrix.name).scores
    return _MATRICES[matrix.name] if same else matrix.name


def sequence_name(record: Record) -> str:
    """Return the name that EMBOSS takes from an id, or the whole id where EMBOSS would make one up."""
    if record.id.startswith("gnl|BL_ORD_ID|") and record.description:
        return sequence_name(Record(record.description.split()[0], ""))
    name = _ncbi_name(record.id.split("|")) if "|" in record.id else record.id
    return re.sub(r"[/\\,]", "_", name.rstrip(":").rpartition(":")[2]) or record.id


def _ncbi_name(fields: list[str]) -> str:
    database, first, second, *_ = *fields, ""
    if database == "gi":
        return _ncbi_name(fields[2:]) if len(fields) > 3 else first
    if database in ("lcl", "bbs"):
        return first
    if database == "pdb":
        return first + second
    if database in _DATABASES:
        return second or first
    return fields[-1] or fields[-2] if len(fields) > 2 and first else ""
