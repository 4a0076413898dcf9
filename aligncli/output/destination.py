"""Opens the output: standard output, an open file, or a file that appears only when it is whole."""

import contextlib
import io
import os
import stat
import sys
from collections.abc import Iterator
from typing import TextIO, cast

from aligncli.errors import AlignError, printable
from aligncli.output.filenames import check_name, is_compressed
from aligncli.output.page import Page
from aligncli.output.view import View


@contextlib.contextmanager
def open_page(file: str | os.PathLike[str] | TextIO, view: View) -> Iterator[Page]:
    """`-` is standard output."""
    if not isinstance(file, str | os.PathLike):
        with _as_text(file) as stream:
            yield Page.on(stream, view)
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
        raise AlignError(f"cannot write {name}: {str(error.strerror).lower()}.") from None


@contextlib.contextmanager
def _as_text(file: TextIO | io.BufferedIOBase) -> Iterator[TextIO]:
    """The file stays open."""
    if not hasattr(file, "write"):
        raise AlignError(f"results are written to a path or an open file, not to {type(file).__name__}.")
    if not isinstance(file, io.BufferedIOBase):
        yield file
        return
    text = io.TextIOWrapper(file, "utf-8", "replace")  # type: ignore[type-var]
    try:
        yield text
    finally:
        text.detach()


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
    with _open_bytes(path) as file, _compressing(file) if is_compressed(path) else _as_text(file) as text:
        yield text


@contextlib.contextmanager
def _compressing(file: io.BufferedWriter) -> Iterator[TextIO]:
    """BGZF is gzip that bcftools and tabix can index. A run that fails leaves it without its closing block."""
    from Bio.bgzf import BgzfWriter

    class Utf8Writer(BgzfWriter):  # type: ignore[misc]
        def write(self, data: str) -> None:
            super().write(data.encode("utf-8", "replace"))

    writer = Utf8Writer(fileobj=file)
    yield cast(TextIO, writer)
    writer.close()


@contextlib.contextmanager
def _open_bytes(path: str) -> Iterator[io.BufferedWriter]:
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
