"""The entry point of the `align` command, where every failure becomes a message and an exit status."""

import contextlib
import gc
import math
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Iterator, Sequence
from typing import Any, NoReturn

import click

from aligncli.cli.align import align
from aligncli.cli.streams import flush_or_discard, say
from aligncli.errors import AlignError, AlignWarning, OptionError

_COMPLETION = "_ALIGN_COMPLETE"
_UNWINDING = 2  # seconds, in which all threads have answered a signal
_USUAL_HANDLERS: dict[int, Any] = {
    signal.SIGINT: signal.default_int_handler,
    signal.SIGTERM: signal.SIG_DFL,
    signal.SIGHUP: signal.SIG_DFL,
}


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    if arguments is None:  # run as a program, which makes many small objects and hardly any reference cycle
        gc.freeze()
        gc.set_threshold(50_000)
    try:
        with _plain_warnings(), _orderly_termination(as_program=arguments is None):
            status = _run(list(sys.argv[1:] if arguments is None else arguments))
    except click.exceptions.Exit as stop:
        status = stop.exit_code if sys.stdout else _fail("standard output is closed.", 1)
    except click.ClickException as error:
        status = _fail(" ".join(error.format_message().split()), 2)
    except AlignError as error:
        status = _fail(str(error), 2 if isinstance(error, OptionError) else 1)
    except MemoryError:
        status = _fail("memory ran out.", 1)
    except BrokenPipeError:
        status = 0
    except OSError as error:  # without a file name, --help or --version failed: results have their own message
        place = f"cannot use {error.filename}" if error.filename else "cannot write standard output"
        status = _fail(f"{place}: {str(error.strerror or error).lower()}.", 1)
    except KeyboardInterrupt:
        status = 130
    flush_or_discard()
    if arguments is None:
        gc.freeze()  # so that the exit does not search all objects for cycles
    sys.exit(status)


def _run(arguments: list[str]) -> int:
    if instruction := os.environ.get(_COMPLETION):
        from click.shell_completion import shell_complete

        return shell_complete(align, {}, "align", _COMPLETION, instruction)
    with align.make_context("align", arguments or ["-h"]) as context:
        context.meta["command line"] = " ".join(["align", *arguments])
        context.command.invoke(context)
    return 0


def _fail(message: str, status: int) -> int:
    say(f"error: {message}")
    return status


@contextlib.contextmanager
def _plain_warnings() -> Iterator[None]:
    """Print each distinct AlignWarning once, as one line, and hide other warnings."""
    printed: set[str] = set()

    def show(message: Warning | str, category: type[Warning], *_: Any, **__: Any) -> None:
        if category is AlignWarning and str(message) not in printed:
            printed.add(str(message))
            say(f"warning: {message}")

    with warnings.catch_warnings():
        warnings.simplefilter("always", AlignWarning)
        warnings.showwarning = show
        yield


@contextlib.contextmanager
def _orderly_termination(*, as_program: bool) -> Iterator[None]:
    """Make SIGTERM and SIGHUP unwind the stack as Ctrl-C does, so that no unfinished output file is left.

    A signal that follows at once is ignored. It would break off the wait for the threads, and one that is still in the
    core when Python ends aborts the process.
    """
    stopped = -math.inf

    def stop(number: int, _: object) -> None:
        nonlocal stopped
        if time.monotonic() > stopped + _UNWINDING:
            stopped = time.monotonic()
            raise KeyboardInterrupt if number == signal.SIGINT else SystemExit(128 + number)

    in_main = threading.current_thread() is threading.main_thread()
    usual = {n: each for n, each in _USUAL_HANDLERS.items() if in_main and signal.getsignal(n) == each}
    for number in usual:
        signal.signal(number, stop)
    try:
        yield
    finally:
        if not as_program or stopped == -math.inf:  # a program's threads may be joined as late as its exit
            for number, handler in usual.items():
                signal.signal(number, handler)
