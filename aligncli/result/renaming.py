"""Says which pairs of letters count as equal under --iupac and --wildcard. Engines only compare their codes."""

from functools import cache

from aligncli import _core
from aligncli.result.path import DIFFERENT, SAME, WILD, Path
from aligncli.result.window import cut
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import LETTERS, SHARED_BASES, encode


def renamed(path: Path, scheme: Scheme, a: str, b: str, kinds: _core.PairKinds | None = None) -> Path:
    """Return the path with each pair called equal, different or wild, as the scheme or else `kinds` has it."""
    if not scheme.renames_pairs:
        return path
    top = encode(cut(a, path.a_start, path.a_end), scheme.alphabet)
    bottom = encode(b[path.b_start : path.b_end], scheme.alphabet)
    return path._replace(cigar=(kinds or pair_kinds(scheme.iupac, scheme.wildcards)).rename(path.cigar, top, bottom))


@cache
def pair_kinds(iupac: bool, wildcards: str) -> _core.PairKinds:
    """Return the table of CIGAR operations by the codes of two letters."""

    def kind(x: int, y: int) -> str:
        if LETTERS[x] in wildcards or LETTERS[y] in wildcards:
            return WILD
        return SAME if x == y or (iupac and (x, y) in SHARED_BASES) else DIFFERENT

    codes = range(len(LETTERS))
    return _core.PairKinds(["".join(kind(x, y) for y in codes) for x in codes])
