"""Reads oligos as they are ordered, with the bonds, labels and modified bases of IDT's notation."""

import re

from aligncli.errors import AlignError, quoted
from aligncli.sequences.recognition import is_oligo, only_bases, only_codes

_MODIFICATION = re.compile(r"/([\w\n,.()+-]{2,30})/")
# The names below follow a prefix for the place: 5 or 3 for an end, and i for inside.
_MODIFIED_BASE = re.compile(
    r"(?:deoxy|ribo|dd|2F|2MOEr|2OMe|(?:Me|5?HydMe|5?Br|5?Octdi|N6Me|8-?oxo|Super|Bio|AmMC6)-?[dr]?|Fluor)([ACGTUI])",
    re.IGNORECASE,
)
_OTHER_BASES = {"2ampr": "A", "6dipr": "A", "5nitind": "N", "dsp": "N", "rsp": "N"}  # an abasic site keeps its place
_LINKER = re.compile(r"Sp(?:C3|C6|C12|9|18|PC)|UniAmM|Cy[35]|ThioMC6-D|ZEN|TAO", re.IGNORECASE)
# A sugar is written before its base: r for RNA, m for 2'-O-methyl and + for LNA.
_SUGAR = re.compile(r"[rm+](?=[ACGTUN])")
_TWO_SUGARS = re.compile(r"[rm][ACGTUN][rm][ACGTUN]")  # one alone could be an ambiguity code in lower case


def bases_of(text: str, place: str) -> str:
    """Return an oligo without its bonds and labels, and with each modified base as its plain one.

    Text that is no oligo, such as a protein with a stop, is returned as it is. Line ends are kept.
    Raises `AlignError` for an unknown modification inside the oligo, since that could be a base.
    """
    if not ("/" in text or "*" in text or "+" in text or _TWO_SUGARS.search(text)):
        return text
    unlabelled = _MODIFICATION.sub("", text)
    plain = unlabelled if re.search("[acgtu]", unlabelled) else _SUGAR.sub("", unlabelled)
    letters = re.sub(r"[\s*]", "", plain)
    if unlabelled != text:
        if not only_codes(letters):
            return text
    elif not (is_oligo(letters) or (len(letters) >= 4 and only_bases(letters))):
        return text
    if plain != unlabelled:
        text = re.sub(f"({_MODIFICATION.pattern})|{_SUGAR.pattern}", lambda found: found[1] or "", text)
    return _MODIFICATION.sub(lambda found: _base(found, place) + "\n" * found[1].count("\n"), text).replace("*", "")


def _base(found: re.Match[str], place: str) -> str:
    """Return the base that a modification stands for, or nothing for a label or a linker."""
    code = found[1].replace("\n", "")
    where, name = code[:1], code[1:]
    if where in ("5", "3", "i"):
        if base := _MODIFIED_BASE.fullmatch(name):
            return base[1].upper()
        if name.lower() in _OTHER_BASES:
            return _OTHER_BASES[name.lower()]
    sides = found.string[: found.start()], found.string[found.end() :]
    inside = all(re.search("[A-Za-z]", _MODIFICATION.sub("", side)) for side in sides)
    if _LINKER.fullmatch(code.removeprefix("i")) or not (inside or where == "i"):
        return ""
    raise AlignError(
        f"{place}: the modification {quoted(f'/{code}/')} is not known. "
        "Write the base that it stands for, or leave it out if it is a label or a linker."
    )
