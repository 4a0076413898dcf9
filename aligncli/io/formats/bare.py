"""Reads a file with no header: one sequence, which may be wrapped, or a list with a sequence on each line."""

import re
from collections.abc import Iterator
from itertools import pairwise

from aligncli import limits
from aligncli.errors import AlignError, quoted
from aligncli.io.formats.fasta import COMMENT, checked_body
from aligncli.io.textfile import joined
from aligncli.sequences.recognition import evenly_grouped, is_oligo, only_bases, words_of
from aligncli.sequences.record import Origin, Record, check_length, refuse_accessions, unwrapped

_USUAL_WIDTH = 50  # sequences are seldom wrapped into shorter lines
_SHORTEST_PRIMER, _SHORTEST_PEPTIDE = 15, 7
_OLIGO_START = re.compile(r"\s*(?:5['`\u00b4\u2019\u2032]|/5)")


def read(chunks: Iterator[str], origin: Origin) -> Iterator[Record]:
    """Yield the file's sequences, which take its name. Several are numbered, as in `primers_2`."""
    name, text = origin.stem, joined(chunks, 2 * limits.SEQUENCE_LETTERS + 2)
    check_length(len(text) // 2, origin.name)
    uncommented = COMMENT.sub("", text)
    filled = [(at, line) for at, line in enumerate(uncommented.split("\n"), 1) if line.strip()]
    if any(_OLIGO_START.match(line) for _, line in filled[1:]):
        sequences = [checked_body(line, origin, at) for at, line in filled]
    else:
        _check_start(unwrapped(uncommented, origin.name), origin)
        sequences = _sequences(filled, origin) if len(filled) > 1 else [line for _, line in filled]
        checked_body(text, origin, 1, headed=len(sequences) > 1)
    for number, letters in enumerate(sequences, 1):
        yield origin.record(number, f"{name}_{number}" if name and len(sequences) > 1 else name, letters)


def _check_start(text: str, origin: Origin) -> None:
    """Raise if the first line is a name or prose."""
    lines = re.findall(r"\S.*", text[:100_000])[:2]
    if not lines:
        return
    refuse_accessions(text, origin.name)
    first, second = ("".join(words_of(line)) for line in (lines[0], lines[-1]))
    peptides = first.isupper() and first.isalpha() and len(first) >= max(_SHORTEST_PEPTIDE, len(second) / 3)
    is_name = len(first) < len(second) and not peptides
    if not (only_bases(first) or is_oligo(first)) and (is_name or not evenly_grouped(words_of(lines[0]))):
        raise AlignError(
            f"{origin.name} is in no known sequence format: it starts with {quoted(lines[0].strip())}. "
            "If that is a FASTA header, put '>' before it."
        )


def _sequences(filled: list[tuple[int, str]], origin: Origin) -> list[str]:
    """Group numbered lines into sequences, by their lengths."""
    lines = [line for _, line in filled]
    whole = "\n".join(lines)
    if lines[0].strip() == "ORIGIN" or lines[-1].strip() == "//" or re.search(r"^\s*\d|\d\s*$", whole, re.MULTILINE):
        return [whole]  # a pasted block, or lines with positions
    letters = ["".join(line.split()) for line in lines]
    if len(letters[-1]) == 1 and letters[-1] in "*\x1a":
        lines, letters = lines[:-1], letters[:-1]
    if evenly_grouped(letters):
        in_tens = len(lines[0].split()) > 1 and len(lines[0].split()[0]) == 10
        alike = len(letters) > 1 and len(letters[1]) >= min(len(letters[0]), _SHORTEST_PRIMER)
        if len(letters[0]) < _USUAL_WIDTH and alike and not in_tens:
            raise AlignError(
                f"{origin.name} has no header, and its short lines could be one sequence or a sequence each. "
                "Put a header such as '>name' above each sequence."
            )
        return [whole]
    starts = [k for k in range(len(lines)) if not k or filled[k][0] > filled[k - 1][0] + 1]
    paragraphs = [slice(*bounds) for bounds in pairwise([*starts, len(lines)])]
    wrapped = [letters[each] for each in paragraphs if len(letters[each]) > 1]
    if all(len(each[0]) >= _USUAL_WIDTH and evenly_grouped(each) for each in wrapped):
        return ["\n".join(lines[each]) for each in paragraphs]
    return lines
