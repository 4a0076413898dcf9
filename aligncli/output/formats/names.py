"""Escaping of ids for formats that allow only some characters in a name."""

import re
from collections.abc import Collection, Iterable

from aligncli.errors import AlignError, quoted, warn
from aligncli.sequences.record import Record

NOT_IN_REFERENCE_NAME = re.compile(r"[^0-9A-Za-z!#$%&*+./:;=?@^_|~-]|^[*=]")  # of SAM and VCF
NOT_IN_NEWICK = re.compile(r"[\s():;,\[\]']")  # these have a meaning in that format of trees


def percent_encoded(found: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in found[0].encode(errors="replace"))


def escaped(name: str, forbidden: re.Pattern[str], form: str) -> str:
    """Percent-encode the forbidden characters of a name, and warn, since readers will not decode them."""
    if not forbidden.search(name):
        return name
    warn(f"characters that {form} does not allow in a name are written as %XX.")
    return forbidden.sub(percent_encoded, name)


def distinct(name: str, taken: Collection[str], form: str) -> str:
    """Return the name of the next sample, with a number after it if it is taken."""
    if name in taken:
        warn(f"{form} needs distinct samples, so a repeat of the id {quoted(name)} gets its record's number.")
    while name in taken:
        name = f"{name}_{len(taken) + 1}"
    return name


def reference_names(references: Iterable[Record], form: str) -> dict[str, str]:
    names: dict[str, str] = {}
    taken = set()
    for number, record in enumerate(references, 1):
        name = names[record.id] = escaped(record.id, NOT_IN_REFERENCE_NAME, form)
        if name in taken:
            raise AlignError(
                f"{form} needs a distinct id for each reference, but record {number} of A repeats {quoted(name)}."
            )
        taken.add(name)
    return names
