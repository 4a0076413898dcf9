"""The optional fields that SAM and PAF share."""

from aligncli.numbers import show
from aligncli.result.aligned import Aligned
from aligncli.result.path import SAME
from aligncli.result.renaming import pair_kinds, renamed
from aligncli.result.template import ASCII, Parts, Placeholder

# SAM counts every other letter as a difference, even from itself.
_DEFINITE = b"ACGTUacgtu"
_LARGEST_INTEGER = 2**31 - 1


def matches(alphabet: str) -> Placeholder:
    doubtful = ASCII.encode().translate(None, _DEFINITE).decode()
    return Placeholder("matches", _definite_matches, refused=doubtful if alphabet == "dna" else "")


def tags(alphabet: str) -> Parts:
    """Return NM and AS."""
    return ["NM:i:", matches(alphabet)._replace(field="edits", spell=edits), "\t", *score_tags()]


def score_tags() -> Parts:
    """Return AS. It must be a 32-bit integer, so any other score is also given as ZF."""

    def whole(each: Aligned) -> int:
        return max(-_LARGEST_INTEGER, min(round(each.score), _LARGEST_INTEGER))

    def other(each: Aligned) -> str:
        return "" if whole(each) == each.score else f"\tZF:f:{show(each.score)}"

    return ["AS:i:", Placeholder("whole_score", whole), Placeholder("other_score", other, ("\tZF:f:",))]


def columns(alignment: Aligned) -> int:
    """Count all columns but those of introns."""
    return alignment.path.tally().length + alignment.path.wildcards()


def edits(alignment: Aligned) -> int:
    return columns(alignment) - _definite_matches(alignment)


def _definite_matches(alignment: Aligned) -> int:
    """Count the pairs of equal letters. In nucleotides, an ambiguity code equals nothing, not even itself."""
    scheme, letters = alignment.scheme, alignment.b.letters
    path = renamed(alignment.path, scheme, alignment.a.letters, letters, pair_kinds(False, ""))
    if scheme.alphabet != "dna" or not letters[path.b_start : path.b_end].encode().translate(None, _DEFINITE):
        return path.tally().identities
    same = "".join(letters[run.in_b] for run in path.runs() if run.kind == SAME)
    return len(same) - len(same.encode().translate(None, _DEFINITE))
