"""Names a change to a protein: its effect, and its HGVS description with one-letter codes."""

from typing import NamedTuple

from aligncli.sequences.genetic_code import STOP

SYNONYMOUS, MISSENSE, FRAMESHIFT = "synonymous", "missense", "frameshift"
STOP_GAINED, STOP_LOST, START_LOST = "stop_gained", "stop_lost", "start_lost"
INFRAME_DELETION, INFRAME_INSERTION = "inframe_deletion", "inframe_insertion"
DONOR, ACCEPTOR, IN_INTRON, NON_CODING = "splice_donor", "splice_acceptor", "intron", "non_coding"
UNKNOWN_EFFECT, MISSING, IDENTICAL = "unknown", "missing", "identical"


class Effect(NamedTuple):
    kind: str
    protein_change: str = ""


LOST_START = Effect(START_LOST, "M1?")


def replacement(protein: str, start: int, end: int, residues: str, limit: int) -> Effect:
    """Describe `residues` in the place of protein[start:end].

    An indel in a repeat is named at its last possible place, by HGVS's 3' rule, but does not slide past `limit`.
    """
    shared = common_start(protein[start:end], residues)
    if protein[start:end] == residues or STOP in residues[:shared]:
        return Effect(SYNONYMOUS, f"{_range(protein, start, start + shared)}=")
    start, residues = start + shared, residues[shared:]
    old, stop = protein[start:end], residues.find(STOP)
    if stop == 0 and protein[start : start + 1] == STOP:
        return Effect(SYNONYMOUS, f"{_range(protein, start, start + 1)}=")
    if stop >= 0 and not (stop == len(residues) - 1 and old.endswith(STOP)):
        start = min(start, len(protein) - 1)
        last = max(start + 1, min(end, start + stop + 1))
        return Effect(STOP_GAINED, _replaced(protein, start, last, residues[: stop + 1]))
    if stop < 0 and STOP in old:
        return lost_stop(protein, start, start + old.index(STOP), residues)

    while start < end and residues and protein[end - 1] == residues[-1]:
        end, residues = end - 1, residues[:-1]
    if not residues:
        while end < limit and protein[start] == protein[end]:
            start, end = start + 1, end + 1
    elif start == end:
        while start < limit and protein[start] == residues[0]:
            start, residues = start + 1, residues[1:] + residues[0]
        return Effect(INFRAME_INSERTION, _inserted(protein, start, residues))
    growth = len(residues) - (end - start)
    kind = INFRAME_DELETION if growth < 0 else INFRAME_INSERTION if growth else MISSENSE
    return Effect(kind, _replaced(protein, start, end, residues))


def frameshift(protein: str, first: int, residue: str) -> Effect:
    """Describe a shifted frame, in which `residue` is the first to differ, at index `first`."""
    if protein[first] == STOP:
        return lost_stop(protein, first, first, residue)
    return Effect(FRAMESHIFT, _range(protein, first, first + 1) + (STOP if residue == STOP else "fs"))


def lost_stop(protein: str, start: int, stop: int, residues: str) -> Effect:
    """Describe `residues` in the place of those from `start` up to and with the stop codon at index `stop`."""
    residues = residues[:1] if start == stop else residues
    return Effect(STOP_LOST, f"{_replaced(protein, start, stop + 1, residues)}ext*?")


def common_start(one: str, other: str) -> int:
    """Count the residues with which both begin."""
    return next((k for k, (x, y) in enumerate(zip(one, other, strict=False)) if x != y), min(len(one), len(other)))


def _range(protein: str, start: int, end: int) -> str:
    return f"{protein[start]}{start + 1}" + (f"_{protein[end - 1]}{end}" if end - start > 1 else "")


def _replaced(protein: str, start: int, end: int, residues: str) -> str:
    if end - start == len(residues) == 1:
        return _range(protein, start, end) + residues
    return _range(protein, start, end) + (f"delins{residues}" if residues else "del")


def _inserted(protein: str, before: int, residues: str) -> str:
    if protein.endswith(residues, 0, before):
        return f"{_range(protein, before - len(residues), before)}dup"
    if before == 0:  # an insertion is named by both its neighbours
        return _replaced(protein, 0, 1, residues + protein[0])
    if before == len(protein):
        return _replaced(protein, before - 1, before, protein[-1] + residues)
    return f"{_range(protein, before - 1, before + 1)}ins{residues}"
