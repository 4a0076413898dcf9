"""Opens the output: standard output, an open file, or a file that appears only when it is whole."""

import codecs
import contextlib
import io
import os
import stat
import sys
from collections.abc import Iterator
from typing import Any, TextIO, cast

from aligncli.errors import AlignError, printable
from aligncli.output.filenames import check_name, compression_of
from aligncli.output.page import Page
from aligncli.output.view import View


@contextlib.contextmanager
def open_page(file: str | os.PathLike[str] | TextIO, view: View) -> Iterator[Page]:
    """Open a page that writes to a path, to an open file, or to standard output if `file` is `-`."""
    if not isinstance(file, str | os.PathLike):
        if not hasattr(file, "write"):
            raise AlignError(f"results are written to a path or an open file, not to {type(file).__name__}.")
        yield Page.on(_as_text(file) if isinstance(file, io.BufferedIOBase) else file, view)
        return
    path = os.fspath(file)
    check_name(path)
    try:
        with _open_standard() if path == "-" else _open_file(path) as stream:
            yield Page.on(stream, view)
    except BrokenPipeError:
        raise
    except OSError as error:  # errors in reading have become AlignErrors by now
        name = "standard output" if path == "-" else printable(path)
        raise AlignError(f"cannot write {name}: {str(error.strerror or error).lower()}.") from None


def _as_text(file: Any) -> TextIO:
    """Wrap a binary file so that it takes text. Unlike a TextIOWrapper, this never closes the file."""
    return cast(TextIO, codecs.getwriter("utf-8")(file, "replace"))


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
    with _open_bytes(path) as file:
        if (method := compression_of(path)) == "bgzf":  # gzip that bcftools and tabix can index, which xopen's is not
            from Bio.bgzf import BgzfWriter

            writer = BgzfWriter(fileobj=io.BufferedRWPair(io.BytesIO(), file))  # Biopython 1.83 tries to read it
            yield _as_text(writer)
            writer.close()  # only now, so that the output of a failed run lacks the closing block
        elif method:
            from xopen import xopen

            with xopen(file, "wt", threads=0, errors="replace", format=method) as text:
                yield text
        else:
            yield _as_text(file)


@contextlib.contextmanager
def _open_bytes(path: str) -> Iterator[io.BufferedWriter]:
    """Open a draft that replaces the file at `path` once it is whole, and is removed if the run fails."""
    exists = os.path.exists(path)
    if (exists and not os.path.isfile(path)) or path.startswith(("/dev/std", "/dev/fd/")) or not os.path.basename(path):
        with open(path, "ab") as device:  # a device or a pipe cannot be replaced
            yield device
        return

    target = os.path.realpath(path)
    if exists:
        open(target, "a").close()  # replacing would ignore its permissions
    draft = os.path.join(os.path.dirname(target), f".align-{os.urandom(6).hex()}.part")
    try:
        with open(draft, "xb") as file:
            if exists:
                os.chmod(draft, stat.S_IMODE(os.stat(target).st_mode))
            yield file
        os.replace(draft, target)
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)
