"""Runs blocks on threads, and hands their results on in order."""

import dataclasses
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import TypeVar

from aligncli.engines.engine import Engine
from aligncli.errors import AlignError, MemoryShortage

Task = TypeVar("Task")
Value = TypeVar("Value")

_POLL = 0.1  # seconds between reports while the threads are busy


class _Cancelled(Exception):
    pass


def in_order(work: Callable[[Engine, Task], Value], tasks: Iterable[Task], engine: Engine) -> Iterator[Value]:
    """The engine's threads and memory are shared among the tasks. Only a few are ever read ahead."""
    faults: list[AlignError] = []
    queue = _until_fault(tasks, faults)
    first = [task for _, task in zip(range(engine.resources.threads), queue, strict=False)]
    if len(first) > 1:
        yield from _on_threads(work, chain(first, queue), engine, len(first))
    else:
        yield from (work(engine, task) for task in chain(first, queue))
    if faults:
        raise faults[0]


def _until_fault(tasks: Iterable[Task], faults: list[AlignError]) -> Iterator[Task]:
    """What precedes a fault in the input is still printed, however far the threads have read ahead."""
    try:
        yield from tasks
    except AlignError as fault:
        faults.append(fault)


def _on_threads(
    work: Callable[[Engine, Task], Value], tasks: Iterator[Task], engine: Engine, count: int
) -> Iterator[Value]:
    from concurrent.futures import Future, ThreadPoolExecutor, wait

    resources, cancelled = engine.resources, False

    def stop_if_cancelled(_: float) -> None:
        if cancelled:
            raise _Cancelled

    share = {"memory": resources.memory // count, "threads": resources.threads // count}
    helper = engine.with_resources(dataclasses.replace(resources, report=stop_if_cancelled, **share))  # type: ignore[arg-type]
    pending: deque[tuple[Task, Future[Value]]] = deque()

    def oldest() -> Value:
        task, future = pending.popleft()
        while not wait([future], _POLL).done:
            resources.check()
        try:
            return future.result()
        except MemoryShortage:  # it may yet fit in all of the memory
            wait([other for _, other in pending])
            return work(engine, task)

    pool = ThreadPoolExecutor(count)
    try:
        for task in tasks:
            pending.append((task, pool.submit(work, helper, task)))
            if len(pending) > 2 * count:
                yield oldest()
        while pending:
            yield oldest()
    finally:
        cancelled = True
        pool.shutdown(cancel_futures=True)
