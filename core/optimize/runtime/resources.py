"""What this computer can spare: cores and memory."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

import psutil

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
# Rough: Python with its solvers, and about half a gigabyte in all on a network of 80,000 lanes.
BYTES_IN_A_WORKER, BYTES_FOR_A_LANE = 150_000_000, 5_000
SHARE_FOR_WORKERS = 0.75  # the rest of the free memory is left to the browser and other programs
CONTROL_GROUP = Path("/sys/fs/cgroup")

_cores: ContextVar[int] = ContextVar("cores", default=CORES)


def usable_cores() -> int:
    """In a worker: those that no other job was using when this one began, and 1 in a batch."""
    return _cores.get()


@contextmanager
def using_cores(count: int) -> Iterator[None]:
    """Holds for this thread, and for the jobs that it gives to workers."""
    token = _cores.set(max(1, count))
    try:
        yield
    finally:
        _cores.reset(token)


def free_memory() -> int:
    """Bytes that can be taken without swapping, or passing a container's limit."""
    free = int(psutil.virtual_memory().available)
    with suppress(OSError, ValueError, KeyError):  # no control group, or one without a limit
        limit = int((CONTROL_GROUP / "memory.max").read_text())
        use = dict(map(str.split, (CONTROL_GROUP / "memory.stat").read_text().splitlines()))
        free = min(free, max(0, limit - int(use["anon"])))
    return free


def workers_that_fit(lanes: int = 0) -> int:
    """How many more solves of this size the free memory has room for."""
    return int(SHARE_FOR_WORKERS * free_memory() / (BYTES_IN_A_WORKER + BYTES_FOR_A_LANE * lanes))
