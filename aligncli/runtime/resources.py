"""What a job may use: memory, threads and instruction sets."""

import math
import os
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from aligncli import _core
from aligncli.errors import OptionError, choose, quoted
from aligncli.runtime import machine

ENGINE_CHOICES = ("auto", "reference", "gotoh", "pruned", "candidates", "wsb", "split")
INSTRUCTION_SETS = ("avx512", "avx2", "neon", "baseline")
MOST_THREADS = 1024
_UNITS = "KMGT"


def _ignore(share: float) -> None:
    pass


class Limits(NamedTuple):
    """The options that limit the work, as the user gave them. None stands for one that was left out."""

    engine: str = "auto"
    threads: int | None = None
    max_memory: int | str | None = None

    def engine_name(self) -> str:
        return choose("--engine", self.engine, ENGINE_CHOICES)


class Effort:
    """What a run has taken so far, which -v reports."""

    def __init__(self) -> None:
        self.cells = 0.0  # that were visited
        self.plans: dict[object, None] = {}  # in the order of their first use


@dataclass(frozen=True)
class Resources:
    memory: int
    threads: int
    simd: str
    report: Callable[[float], None] = _ignore  # gets the share of a pass that is done; raises to cancel
    effort: Effort = field(default_factory=Effort)

    @classmethod
    def settle(cls, limits: Limits) -> "Resources":
        _, threads, max_memory = limits
        if threads is not None and not (isinstance(threads, int) and 1 <= threads <= MOST_THREADS):
            raise OptionError(f"--threads must be a whole number from 1 to {MOST_THREADS}, not {threads}.")
        threads, available = threads or machine.available_cores(), machine.available_memory()
        if (spare := machine.spare_address_space()) is not None:  # threads may reserve up to half of it
            each = machine.address_space_of_a_thread()
            threads = max(min(threads, spare // 2 // each), 1)
            available = min(available, spare - (threads * each if threads > 1 else 0))
        return cls(available // 2 if max_memory is None else parse_size(max_memory), threads, _instruction_set())

    def check(self) -> None:
        """Give `report` its chance to cancel, between jobs that are too short to report by themselves."""
        self.report(0)

    def job(self) -> _core.Job:
        return _core.Job(self.memory, self.threads, self.report)


def parse_size(size: int | str) -> int:
    found = re.fullmatch(r"\s*([0-9]{1,18}(?:\.[0-9]*)?)\s*(?:([KMGT])I?)?B?\s*", str(size).upper())
    if not found or not float(found[1]):
        raise OptionError(f"--max-memory takes a size such as 512M or 4G, not {quoted(str(size))}.")
    return min(int(float(found[1]) * 1024 ** (_UNITS.index(found[2]) + 1 if found[2] else 0)), 2**62)


def show_size(size: float, rounding: Callable[[float], int] = math.ceil) -> str:
    """Spell a number of bytes as --max-memory reads it."""
    power = min(max(int(math.log(max(size, 1), 1024)), 0), len(_UNITS))
    return f"{rounding(size / 1024**power * 10) / 10:g}{_UNITS[power - 1] if power else 'B'}"


def _instruction_set() -> str:
    cap = choose("ALIGN_SIMD", os.environ.get("ALIGN_SIMD") or INSTRUCTION_SETS[0], INSTRUCTION_SETS)
    allowed = INSTRUCTION_SETS[INSTRUCTION_SETS.index(cap) :]
    return next(name for name in _core.instruction_sets() if name in allowed)
