"""Opens the output: standard output, or a file that appears only when it is whole."""

import contextlib
import io
import os
import stat
import sys
from collections.abc import Iterable, Iterator
from typing import Any, TextIO

import click

from aligncli.cli.command import Option
from aligncli.errors import AlignError, OptionError, printable, warn
from aligncli.output.page import Page

_NARROWEST, _WIDTH_IN_A_PIPE = 20, 80
_NOT_TYPED = click.core.ParameterSource.DEFAULT
_COMPRESSED = {"gz", "bgz", "bgzf", "gzip", "bz2", "xz", "lzma", "lz4", "zst", "zip", "7z", "z", "bam", "cram", "bcf"}
# The endings of a file's name that promise a format, which need not be one of ours.
_ENDINGS = {
    **{name: name for name in ("tsv", "json", "fasta", "paf", "sam", "emboss", "clustal", "html", "csv", "xlsx")},
    **{name: name for name in ("vcf", "bed", "gff3", "phylip", "blast6", "stockholm", "xml", "svg", "png", "pdf")},
    **dict.fromkeys(("fa", "fas", "fna", "faa", "afa", "mfa"), "fasta"),
    **dict.fromkeys(("needle", "water", "srspair"), "emboss"),
    **{"tab": "tsv", "jsonl": "json", "ndjson": "json", "aln": "clustal", "clw": "clustal", "htm": "html"},
    **{"bam": "sam", "cram": "sam", "gff": "gff3", "phy": "phylip", "m8": "blast6", "sto": "stockholm"},
}


@contextlib.contextmanager
def open_page(given: dict[str, Any], inputs: Iterable[str | None] = ()) -> Iterator[Page]:
    """From the command's output options. `inputs` are paths that must not be overwritten."""
    path = given["output"]
    to_file = path not in (None, "-")
    if to_file:
        _protect(path, inputs)
        _warn_of_name(path)
    try:
        with _open_file(path) if to_file else _open_standard() as stream:
            terminal = stream.isatty()
            wanted = terminal and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
            yield Page(
                stream.write,
                width=max(
                    given.get("width") or (_terminal_width(stream) if terminal else _WIDTH_IN_A_PIPE), _NARROWEST
                ),
                chosen_width=given.get("width"),
                colour={"always": True, "never": False}.get(given.get("color", "never"), wanted),
                costs=not given.get("no_costs"),
                header=not given.get("no_header"),
                score_only=bool(given.get("score_only")),
            )
    except BrokenPipeError:
        raise
    except OSError as error:  # errors in reading have become AlignErrors by now
        name = printable(path) if to_file else "standard output"
        raise AlignError(f"cannot write {name}: {str(error.strerror).lower()}.") from None


def _terminal_width(stream: TextIO) -> int:
    columns = os.environ.get("COLUMNS", "")
    return int(columns) if columns.isdecimal() else os.get_terminal_size(stream.fileno()).columns or _WIDTH_IN_A_PIPE


def _warn_of_name(path: str) -> None:
    """A file's name chooses neither a format nor compression."""
    endings = os.path.basename(path).lower().split(".")[1:]
    doubts = []
    if compressed := bool(endings and endings[-1] in _COMPRESSED):
        doubts.append("is not compressed. For that, pipe the output to a program such as gzip or samtools.")
    promised = next((_ENDINGS[each] for each in reversed(endings[-1 - compressed :]) if each in _ENDINGS), None)
    context = click.get_current_context()
    option = next((each for each in context.command.params if each.name == "format"), None)
    if promised and isinstance(option, Option) and context.get_parameter_source("format") == _NOT_TYPED:
        advice = f"Add --format {promised}." if promised in option.words else f"--format has {', '.join(option.words)}."
        doubts.append(f"gets the {option.default} format, whatever its name. {advice}")
    if doubts:
        warn(f"-o {printable(path)} {' It '.join(doubts)}")


def _protect(path: str, inputs: Iterable[str | None]) -> None:
    for name in filter(None, inputs):
        with contextlib.suppress(OSError, ValueError):
            source = os.fstat(0) if name == "-" else os.stat(name)
            if stat.S_ISREG(source.st_mode) and os.path.samestat(source, os.stat(path)):
                break
    else:
        return
    raise OptionError(f"-o {printable(path)} would overwrite an input. Choose another name.")


@contextlib.contextmanager
def _open_standard() -> Iterator[TextIO]:
    if sys.stdout is None:
        raise AlignError("standard output is closed.")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="replace", write_through=False)
    yield sys.stdout
    sys.stdout.flush()


@contextlib.contextmanager
def _open_file(path: str) -> Iterator[TextIO]:
    exists = os.path.exists(path)
    if (exists and not os.path.isfile(path)) or path.startswith(("/dev/std", "/dev/fd/")) or not os.path.basename(path):
        with open(path, "a", encoding="utf-8", errors="replace") as device:  # a device or a pipe cannot be replaced
            yield device
        return

    target = os.path.realpath(path)
    if exists:
        open(target, "a").close()  # replacing would ignore its permissions
    draft = os.path.join(os.path.dirname(target), f".align-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "x", encoding="utf-8", errors="replace") as file:
            if exists:
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            yield file
        os.replace(draft, target)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)
