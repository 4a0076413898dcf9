"""Ids in formats that allow only some characters."""

import re

from aligncli.errors import warn


def percent_encoded(found: re.Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in found[0].encode(errors="replace"))


def escaped(name: str, forbidden: re.Pattern[str], form: str) -> str:
    """With a warning, since the format's readers will not undo it."""
    if not forbidden.search(name):
        return name
    warn(f"characters that {form} does not allow in a name are written as %XX.")
    return forbidden.sub(percent_encoded, name)
