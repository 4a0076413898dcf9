"""Finds the memory and cores that the machine, a container, a scheduler or ulimit leaves to this process."""

import contextlib
import functools
import math
import os
import re
import resource
from collections.abc import Iterator

_ARENA = 64 << 20  # address space that glibc's allocator reserves for each thread
_USUAL_STACK = 8 << 20


@functools.cache
def available_memory() -> int:
    machine = _proc_bytes("/proc/meminfo", "MemAvailable") or os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    limits = (_numbers(group, "memory.max", "memory.limit_in_bytes") for group in _control_groups("memory"))
    return min([machine, *(numbers[0] for numbers in limits if numbers)])


@functools.cache
def available_cores() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    quotas = (_numbers(group, "cpu.max", "cpu.cfs_quota_us", "cpu.cfs_period_us") for group in _control_groups("cpu"))
    return min([cores, *(math.ceil(numbers[0] / numbers[1]) for numbers in quotas if len(numbers) == 2)])


def spare_address_space() -> int | None:
    """Return the bytes that `ulimit -v` and `ulimit -d` allow beyond those mapped, or None if they set no limit."""
    limits = {
        "VmSize": resource.getrlimit(resource.RLIMIT_AS)[0],
        "VmData": resource.getrlimit(resource.RLIMIT_DATA)[0],
    }
    spare = [
        max(limit - _proc_bytes("/proc/self/status", field), 0)
        for field, limit in limits.items()
        if limit != resource.RLIM_INFINITY
    ]
    return min(spare, default=None)


def address_space_of_a_thread() -> int:
    stack = resource.getrlimit(resource.RLIMIT_STACK)[0]
    return _ARENA + (_USUAL_STACK if stack == resource.RLIM_INFINITY else stack)


def _read(path: str) -> str:
    with contextlib.suppress(OSError), open(path, errors="surrogateescape") as file:
        return file.read()
    return ""


def _proc_bytes(path: str, field: str) -> int:
    """Return in bytes a field that a file in /proc gives in kB, or 0 if it is not there."""
    found = re.search(rf"{field}:\s*(\d+) kB", _read(path))
    return int(found[1]) * 1024 if found else 0


def _numbers(directory: str, *names: str) -> list[int]:
    """Return the limits in these files of a control group. `max` and -1 mean no limit, and are left out."""
    return [int(word) for name in names for word in _read(f"{directory}/{name}").split() if word.isdecimal()]


def _control_groups(controller: str) -> Iterator[str]:
    """Yield the directories of the process's control group and of those above it, for cgroup versions 1 and 2."""
    groups = re.findall(r"^\d+:([^:\n]*):(.*)$", _read("/proc/self/cgroup"), re.MULTILINE)
    paths = {name: path for names, path in groups for name in names.split(",")}
    for line in _read("/proc/self/mountinfo").splitlines():
        if " - cgroup" not in line:
            continue
        _, _, _, root, directory, *_, kind, _, options = line.split(" ")
        if kind == "cgroup2" or controller in options.split(","):
            # A container may have only its own part of the tree mounted.
            below = os.path.relpath(paths.get("" if kind == "cgroup2" else controller) or root, root).split("/")
            parts = [] if below[0] in (".", "..") else below
            yield from ("/".join([directory, *parts[:depth]]) for depth in range(len(parts) + 1))
