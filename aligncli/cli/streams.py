"""Writing to standard output and standard error, either of which may be full or closed."""

import contextlib
import os
import sys

from aligncli.errors import printable


def say(message: str) -> None:
    """Print a message on standard error. If that fails, the message is lost and the run goes on."""
    if sys.stderr:
        with contextlib.suppress(OSError):
            sys.stderr.write(f"align: {printable(message)}\n")


def flush_or_discard() -> None:
    """Flush both streams, and drop what cannot be written, or Python would retry at exit and change the status."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
