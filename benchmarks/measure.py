"""Runs each contender in a process of its own, and reports its time, peak memory and answer."""

import math
import multiprocessing
import os
import re
import subprocess
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

_SECONDS, _MOST_RUNS = 0.3, 200  # in each round, a contender is repeated for this long
_ROUNDS, _QUICK_ROUNDS = 3, 8
_QUICK = 0.1  # seconds; runs this short suffer most from a busy neighbour
_SLOW = 3  # seconds; a run this long is not repeated


class Measured(NamedTuple):
    name: str
    seconds: float
    megabytes: float
    answer: object


class Call(NamedTuple):
    """Time inside the process. `prepare` is not timed; the function that it returns gives the score."""

    name: str
    prepare: Callable[[], Callable[[], float]]

    def measure(self) -> Measured:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as child:
            return child.submit(self._repeat).result()

    def _repeat(self) -> Measured:
        work = self.prepare()
        times: list[float] = []
        while sum(times) < _SECONDS and len(times) < _MOST_RUNS:
            start = time.perf_counter()
            score = work()
            times.append(time.perf_counter() - start)
        peak = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())[0]
        return Measured(self.name, min(times), int(peak) / 1024, round(float(score), 4))


class Process(NamedTuple):
    """Time of a whole process. `answer` reduces its output to what can be compared."""

    name: str
    arguments: Sequence[object]
    answer: Callable[[str], object] = lambda _: None

    def measure(self) -> Measured:
        times: list[float] = []
        command = list(map(str, self.arguments))  # an argument may make its file only now
        with tempfile.TemporaryDirectory() as folder:
            output, usage = os.path.join(folder, "output"), os.path.join(folder, "usage")
            while sum(times) < 5 * _SECONDS and len(times) < _MOST_RUNS:
                with open(output, "w") as file:
                    start = time.perf_counter()
                    # A child of this process would inherit its peak memory, so GNU time stands between.
                    subprocess.run(["time", "-f%M", "-o", usage, *command], stdout=file, check=True)
                    times.append(time.perf_counter() - start)
            peak = int(Path(usage).read_text()) / 1024
            return Measured(self.name, min(times), peak, self.answer(Path(output).read_text()))


Contender = Call | Process


class Row(NamedTuple):
    """Unless `same_answer` is off, only the peers that give our answer count, and one must."""

    work: str
    ours: Contender
    peers: Sequence[Contender] = ()
    same_answer: bool = True


HEADER = "| work | align | memory | compared with | its time | its memory | ratio |\n|---|--:|--:|---|--:|--:|--:|"


class Referee:
    """Keeps each contender's best run. A machine's speed drifts, so quick ones take turns for several rounds."""

    def __init__(self) -> None:
        self._results: dict[int, tuple[Contender, Measured]] = {}

    def line(self, row: Row) -> str:
        ours, peers = self._measure(row.ours), [self._measure(peer) for peer in row.peers]
        if not peers:
            return f"| {row.work} | {_time(ours.seconds)} | {ours.megabytes:.0f} MB | | | | |"
        right = {
            index: peer.seconds
            for index, peer in enumerate(peers)
            if (peer.answer == ours.answer if row.same_answer else peer.answer == peer.answer)  # NaN: it overflowed
        }
        if not right:
            raise SystemExit(f"{row.work}: no peer agrees with {ours}: {peers}")
        rival = row.peers[min(right, key=right.__getitem__)]
        for _ in range((_QUICK_ROUNDS if min(right.values()) < _QUICK else _ROUNDS) - 1):
            best, ours = self._measure(rival, again=True), self._measure(row.ours, again=True)
        start = f"| {row.work} | {_time(ours.seconds)} | {ours.megabytes:.0f} MB |"
        ratio = _figures(best.seconds / ours.seconds)
        return f"{start} {best.name} | {_time(best.seconds)} | {best.megabytes:.0f} MB | {ratio} |"

    def _measure(self, contender: Contender, *, again: bool = False) -> Measured:
        known = [self._results[id(contender)][1]] if id(contender) in self._results else []
        if not known or (again and known[0].seconds < _SLOW):
            known.append(contender.measure())
        self._results[id(contender)] = contender, min(known, key=lambda measured: measured.seconds)
        return self._results[id(contender)][1]


def _figures(number: float) -> str:
    return f"{number:,.{max(0, (2 if number < 10 else 1) - math.floor(math.log10(max(number, 0.1))) - (number < 1))}f}"


def _time(seconds: float) -> str:
    return f"{_figures(seconds)} s" if seconds >= 1 else f"{_figures(seconds * 1000)} ms"
