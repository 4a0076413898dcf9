"""Runs blocks on threads, and hands their outcomes on in order."""

import contextlib
import dataclasses
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import chain, islice

from aligncli.engines.engine import Engine
from aligncli.errors import MemoryShortage
from aligncli.pipeline.aligning import BlockAligner
from aligncli.pipeline.blocks import Block
from aligncli.pipeline.found import Outcome

_POLL = 0.1  # seconds between reports while the threads are busy


class _Cancelled(Exception):
    pass


def in_order(
    aligner: BlockAligner, blocks: Iterable[Block], engine: Engine, begin: Callable[[Block], None] | None = None
) -> Iterator[tuple[Block, Outcome]]:
    """The engine's threads and memory are shared among the blocks. Only a few are ever read ahead.

    A fault, in the input or in a pair, is raised after all that precedes it. `begin` hears of each
    block that has the engine to itself.
    """

    def alone(block: Block) -> Outcome:
        if begin:
            begin(block)
        return aligner.align(engine, block)

    faults: list[Exception] = []
    queue = _until_fault(blocks, faults)
    first = list(islice(queue, engine.resources.threads))
    if len(first) > 1:
        done = _on_threads(aligner, chain(first, queue), engine, len(first), alone)
    else:
        done = ((block, alone(block)) for block in chain(first, queue))
    with contextlib.closing(done):
        for block, outcome in done:
            yield block, outcome
            if outcome.fault:
                raise outcome.fault
    if faults:
        raise faults[0]


def _until_fault(blocks: Iterable[Block], faults: list[Exception]) -> Iterator[Block]:
    try:
        yield from blocks
    except Exception as fault:
        faults.append(fault)


def _on_threads(
    aligner: BlockAligner, blocks: Iterator[Block], engine: Engine, count: int, alone: Callable[[Block], Outcome]
) -> Generator[tuple[Block, Outcome], None, None]:
    from concurrent.futures import Future, ThreadPoolExecutor, wait

    resources, cancelled = engine.resources, False

    def stop_if_cancelled(_: float) -> None:
        if cancelled:
            raise _Cancelled

    memory, threads = resources.memory // count, resources.threads // count
    helper = engine.with_resources(
        dataclasses.replace(resources, memory=memory, threads=threads, report=stop_if_cancelled)
    )
    pending: deque[tuple[Block, Future[Outcome]]] = deque()

    def oldest() -> tuple[Block, Outcome]:
        block, future = pending.popleft()
        while not wait([future], _POLL).done:
            resources.check()
        if isinstance(future.result().fault, MemoryShortage):  # it may yet fit in all of the memory
            wait([other for _, other in pending])
            return block, alone(block)
        return block, future.result()

    pool = ThreadPoolExecutor(count)
    try:
        for block in blocks:
            pending.append((block, pool.submit(aligner.align, helper, block)))
            if len(pending) > 2 * count:
                yield oldest()
        while pending:
            yield oldest()
    finally:
        cancelled = True
        pool.shutdown(cancel_futures=True)
