"""Default memory and threads under control groups and ulimit."""

import os
import resource
import subprocess
import sys

import pytest

from aligncli.runtime import machine

GIB = 1 << 30
V2 = "30 20 0:26 {} /cg rw shared:4 - cgroup2 cgroup2 rw\n"
V1 = (
    "31 20 0:27 {0} /cg/memory rw - cgroup cgroup rw,memory\n32 20 0:28 {0} /cg/cpu rw - cgroup cgroup rw,cpu,cpuacct\n"
)
IN_V1 = "4:memory:/job/step\n3:cpuset:/other\n2:cpu,cpuacct:/job/step\n0::/\n"


def v1_files(group):
    quota = {f"/cg/cpu{group}/cpu.cfs_quota_us": "250000", f"/cg/cpu{group}/cpu.cfs_period_us": "100000"}
    unlimited = {"/cg/cpu/cpu.cfs_quota_us": "-1", "/cg/cpu/cpu.cfs_period_us": "100000"}
    return unlimited | quota | {f"/cg/memory{group}/memory.limit_in_bytes": str(GIB)}


@pytest.mark.parametrize(
    ("groups", "mounts", "files", "expected"),
    [
        (IN_V1, V1.format("/") + V2.format("/"), v1_files("/job/step"), (GIB, 3)),
        (IN_V1, V1.format("/"), v1_files("/job"), (GIB, 3)),
        (IN_V1, V1.format("/job/step"), v1_files(""), (GIB, 3)),
        (IN_V1, V1.format("/job"), v1_files("/step"), (GIB, 3)),
        (IN_V1, V1.format("/"), v1_files("/other"), (8 * GIB, 16)),
        ("0::/a/b\n", V2.format("/"), {"/cg/a/memory.max": str(GIB), "/cg/a/b/cpu.max": "200000 100000"}, (GIB, 2)),
        ("0::/\n", V2.format("/"), {"/cg/memory.max": "max", "/cg/cpu.max": "max 100000"}, (8 * GIB, 16)),
    ],
)
def test_control_groups(groups, mounts, files, expected, monkeypatch):
    files = files | {"/proc/self/cgroup": groups, "/proc/self/mountinfo": mounts}
    files["/proc/meminfo"] = f"MemAvailable: {8 << 20} kB"
    monkeypatch.setattr(machine, "_read", lambda path: files.get(path, ""))
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(16), raising=False)
    assert (machine.available_memory.__wrapped__(), machine.available_cores.__wrapped__()) == expected


@pytest.mark.parametrize("megabytes", [150, 600])
def test_the_default_memory_fits_under_ulimit_beside_the_threads(megabytes):
    script = """
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from aligncli.runtime.resources import Limits, Resources
given = Resources.settle(Limits(threads=64))
barrier = Barrier(given.threads, timeout=30)
with ThreadPoolExecutor(given.threads) as pool:
    list(pool.map(lambda _: barrier.wait(), range(given.threads * (given.threads > 1))))
    print(len(bytes(given.memory)) >> 20)
"""

    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes << 20, megabytes << 20))

    assert (
        megabytes / 6 < int(subprocess.check_output([sys.executable, "-c", script], preexec_fn=limit)) < megabytes / 2
    )
