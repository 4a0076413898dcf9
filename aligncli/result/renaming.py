"""The kinds of column under --iupac and --wildcard. Engines only tell equal letters from others."""

from functools import cache
from operator import getitem

from aligncli.result.path import DIFFERENT, SAME, WILD, Path, Run
from aligncli.result.window import cut
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import LETTERS, SHARED_BASES, encode


def renamed(path: Path, scheme: Scheme, a: str, b: str) -> Path:
    """Return the path with each pair called equal, different or wild, as the scheme has it."""
    if not scheme.renames_pairs:
        return path
    rows, plain = _kinds(scheme.iupac, scheme.wildcards)
    top = encode(cut(a, path.a_start, path.a_end), scheme.alphabet)
    bottom = encode(b[path.b_start : path.b_end], scheme.alphabet)
    if not (top.translate(None, plain) or bottom.translate(None, plain)):
        return path

    def kinds(run: Run) -> str:
        i, j = run.i - path.a_start, run.j - path.b_start
        x, y = top[i : i + run.size], bottom[j : j + run.size]
        if x == y and not x.translate(None, plain):
            return SAME * run.size
        return "".join(map(getitem, map(rows.__getitem__, x), y))

    return path.with_pairs(kinds)


@cache
def _kinds(iupac: bool, wildcards: str) -> tuple[list[str], bytes]:
    """Return the kind of each pair by its two codes, and the codes among which only equality matters."""

    def kind(x: int, y: int) -> str:
        if LETTERS[x] in wildcards or LETTERS[y] in wildcards:
            return WILD
        return SAME if x == y or (iupac and (x, y) in SHARED_BASES) else DIFFERENT

    codes = range(len(LETTERS))
    plain = bytes(code for code in (codes[:4] if iupac else codes) if LETTERS[code] not in wildcards)
    return ["".join(kind(x, y) for y in codes) for x in codes], plain
