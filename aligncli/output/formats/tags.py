"""The optional fields that SAM and PAF share."""

from aligncli.numbers import show
from aligncli.result.aligned import Aligned
from aligncli.result.path import DIFFERENT, SAME, Run
from aligncli.result.template import ASCII, Parts, Placeholder
from aligncli.scheme.scheme import Scheme
from aligncli.sequences.alphabet import encode

# SAM counts every other letter as a difference, even from itself.
_DEFINITE = b"ACGTUacgtu"
_LARGEST_INTEGER = 2**31 - 1


def tags(alignment: Aligned, matches: int) -> str:
    """`matches` is from `definite_matches`. AS must be a 32-bit integer. A score that is not also gets ZF."""
    score = alignment.score
    whole = max(-_LARGEST_INTEGER, min(round(score), _LARGEST_INTEGER))
    text = f"NM:i:{columns(alignment) - matches}\tAS:i:{whole}"
    return text if whole == score else f"{text}\tZF:f:{show(score)}"


def columns(alignment: Aligned) -> int:
    """All but those of introns."""
    return alignment.path.tally().length + alignment.path.wildcards()


def tag_slots(scheme: Scheme) -> Parts:
    edits = matches_slot(scheme)._replace(field="edits")
    return ["NM:i:", edits, "\tAS:i:", Placeholder("whole_score"), Placeholder("other_score", ("\tZF:f:",))]


def matches_slot(scheme: Scheme) -> Placeholder:
    doubtful = ASCII.encode().translate(None, _DEFINITE).decode()
    return Placeholder("matches", refused=doubtful if scheme.alphabet == "dna" else "")


def definite_matches(alignment: Aligned) -> int:
    """Count the pairs of equal letters. In nucleotides, an ambiguity code equals nothing, not even itself."""
    if alignment.scheme.renames_pairs:
        a, b = alignment.a_letters, alignment.b.letters

        def kinds(run: Run) -> str:
            pairs = zip(*(encode(part, alignment.scheme.alphabet) for part in (a[run.in_a], b[run.in_b])), strict=True)
            return "".join(SAME if x == y else DIFFERENT for x, y in pairs)

        alignment = alignment._replace(path=alignment.path.with_pairs(kinds))
    letters = alignment.b.letters.encode()
    if alignment.scheme.alphabet != "dna" or not letters.translate(None, _DEFINITE):
        return alignment.path.tally().identities
    same = b"".join(letters[j : j + size] for kind, size, _, j in alignment.path.runs() if kind == SAME)
    return alignment.path.tally().identities - len(same.translate(None, _DEFINITE))
