"""Checks that a record can be read as a coding sequence, from its first base."""

from aligncli.errors import counted, quoted, warn
from aligncli.sequences.genetic_code import STOP
from aligncli.sequences.record import Record


def warn_if_not_coding(record: Record, protein: str) -> None:
    """Warn of a stop codon before the last codon, and of bases that are left over. `protein` is the translation."""
    if stops := protein[:-1].count(STOP):
        where = f"{'the first ' * (stops > 1)}at base {3 * protein.index(STOP) + 1}"
        warn(
            f"{quoted(record.id)} has {counted(stops, 'stop codon')} before its end, {where}. --codon reads A from its "
            "first base, so give the intact coding sequence as A, and check --genetic-code."
        )
    if left := len(record.letters) % 3:
        warn(
            f"{quoted(record.id)} has {counted(len(record.letters), 'base')}, which is no multiple of three. "
            f"--codon reads A from its first base, and leaves the last {'two' if left > 1 else 'one'} unaligned."
        )
