"""The kinds of column under --iupac and --wildcard. Engines only tell equal letters from others."""

from functools import cache
from operator import getitem

from aligncli.result.frame import cut
from aligncli.result.path import DIFFERENT, SAME, WILD, Path, Run
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import LETTERS, SHARED_BASES, encode


def renamed(path: Path, scheme: Scheme, a: str, b: str) -> Path:
    if not scheme.renames_pairs:
        return path
    rows, wild = _kinds(scheme.iupac, scheme.wildcards), encode(scheme.wildcards, scheme.alphabet)

    def kinds(run: Run) -> str:
        top, bottom = encode(cut(a, run.i, run.i + run.size), scheme.alphabet), encode(b[run.in_b], scheme.alphabet)
        if top == bottom and len(top.translate(None, wild)) == run.size:
            return SAME * run.size
        return "".join(map(getitem, map(rows.__getitem__, top), bottom))

    return path.with_pairs(kinds)


@cache
def _kinds(iupac: bool, wildcards: str) -> list[str]:
    """By the codes of the two letters."""

    def kind(x: int, y: int) -> str:
        if LETTERS[x] in wildcards or LETTERS[y] in wildcards:
            return WILD
        return SAME if x == y or (iupac and (x, y) in SHARED_BASES) else DIFFERENT

    return ["".join(kind(x, y) for y in range(len(LETTERS))) for x in range(len(LETTERS))]
