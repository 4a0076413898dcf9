"""Runs pieces of work on threads, and hands their results on in order."""

import contextlib
import dataclasses
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import chain, islice
from typing import Protocol, TypeVar

from aligncli.errors import AlignError, MemoryShortage
from aligncli.runtime.resources import Resources

_POLL = 0.1  # seconds between reports while the threads are busy


class _MayFail(Protocol):
    @property
    def fault(self) -> AlignError | None: ...


class _Cancelled(Exception):
    pass


_Item = TypeVar("_Item")
_Done = TypeVar("_Done", bound=_MayFail)


def in_order(
    process: Callable[[Resources, _Item], _Done], items: Iterable[_Item], resources: Resources
) -> Iterator[tuple[_Item, _Done]]:
    """Yield each item with its result. The items share the threads and the memory, and only a few are read ahead.

    A fault, in reading the items or in one of their results, is raised after all that precedes it.
    """
    faults: list[Exception] = []
    queue = until_fault(items, faults)
    first = list(islice(queue, resources.threads))
    if len(first) > 1:
        done = _on_threads(process, chain(first, queue), resources, len(first))
    else:
        done = ((item, process(resources, item)) for item in chain(first, queue))
    with contextlib.closing(done):
        for item, result in done:
            yield item, result
            if result.fault:
                raise result.fault
    if faults:
        raise faults[0]


def until_fault(items: Iterable[_Item], faults: list[Exception]) -> Iterator[_Item]:
    """Yield the items. If reading them fails, end there and add the exception to `faults`."""
    try:
        yield from items
    except Exception as fault:
        faults.append(fault)


def _on_threads(
    process: Callable[[Resources, _Item], _Done], items: Iterator[_Item], resources: Resources, count: int
) -> Generator[tuple[_Item, _Done], None, None]:
    from concurrent.futures import Future, ThreadPoolExecutor, wait

    cancelled = False

    def stop_if_cancelled(_: float) -> None:
        if cancelled:
            raise _Cancelled

    memory, threads = resources.memory // count, resources.threads // count
    share = dataclasses.replace(resources, memory=memory, threads=threads, report=stop_if_cancelled)
    pending: deque[tuple[_Item, Future[_Done]]] = deque()

    def oldest() -> tuple[_Item, _Done]:
        item, future = pending.popleft()
        while not wait([future], _POLL).done:
            resources.check()
        if isinstance(future.result().fault, MemoryShortage):  # it may yet fit in all of the memory
            wait([other for _, other in pending])
            return item, process(resources, item)
        return item, future.result()

    pool = ThreadPoolExecutor(count)
    try:
        for item in items:
            pending.append((item, pool.submit(process, share, item)))
            if len(pending) > 2 * count:
                yield oldest()
        while pending:
            yield oldest()
    finally:
        cancelled = True
        pool.shutdown(cancel_futures=True)
