"""Parallel work whose result does not depend on the number of cores.

BLAS is held at one thread: its pools in NumPy and SciPy fight each other, and they gain nothing
on tall, thin matrices. Independent tasks run on Python threads, as the sparse and dense products
release the GIL.
"""

from __future__ import annotations

import os
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

T = TypeVar("T")
R = TypeVar("R")

_MOST_THREADS = 8
_MEMORY_SHARE = 0.4  # for the tasks that run at once; the rest is for the graph and other programs
_CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_SMALL_TASK = 2**20  # bytes, for which it is not worth asking the system
_lock = threading.Lock()
_users = 0
_limit: Any = None


@cache
def _controller() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def single_blas_thread() -> Iterator[None]:
    """Hold BLAS at one thread; the last of several overlapping callers restores it."""
    global _users, _limit
    with _lock:
        if not _users:
            _limit = _controller().limit(limits=1, user_api="blas")
        _users += 1
    try:
        yield
    finally:
        with _lock:
            _users -= 1
            if not _users:
                _limit.restore_original_limits()


def cores() -> int:
    """How many threads may run: the cores allowed, up to OMP_NUM_THREADS."""
    available = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(available or 1, int(asked) if asked.isdecimal() else _MOST_THREADS))


def memory() -> int:
    """The bytes of memory that this machine, container or process has, as far as it says."""
    limits = [sys.maxsize]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    for name in _CGROUP_LIMITS:
        with suppress(ValueError, OSError):
            limits.append(int(Path(name).read_text()))
    with suppress(ImportError):
        import resource

        limits += [resource.getrlimit(k)[0] for k in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    return min(limit for limit in limits if limit > 0)


def thread_map(
    function: Callable[[T], R], tasks: Sequence[T], *, parallel: bool, bytes_each: int = 1
) -> Iterator[R]:
    """`map`, on several threads if `parallel`. Ctrl-C drops the tasks that have not begun.

    No more run at once than fit into the memory, if each takes `bytes_each`.
    """
    fitting = int(_MEMORY_SHARE * memory() / bytes_each) if bytes_each > _SMALL_TASK else len(tasks)
    workers = min(cores(), len(tasks), fitting) if parallel else 1
    if workers <= 1:
        yield from map(function, tasks)
        return
    pool = ThreadPoolExecutor(workers)
    try:
        yield from pool.map(function, tasks)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


@cache
def _helpers(process: int) -> ThreadPoolExecutor:
    """Threads that wait for short tasks. A forked process has to start its own."""
    return ThreadPoolExecutor(_MOST_THREADS)


def shared_out(function: Callable[[T], R], tasks: Sequence[T], *, parallel: bool) -> list[R]:
    """`map` for tasks too short to start a thread for.

    The caller works too, and waits only for helpers that have begun, so calls may nest.
    """
    if not parallel or len(tasks) < 2:
        return list(map(function, tasks))
    results: list[Any] = [None] * len(tasks)
    waiting = deque(enumerate(tasks))

    def work() -> None:
        while True:
            try:
                number, task = waiting.popleft()
            except IndexError:
                return
            results[number] = function(task)

    helpers = []
    with suppress(RuntimeError):  # no thread starts once the interpreter is shutting down
        for _ in range(min(cores(), len(tasks)) - 1):
            helpers.append(_helpers(os.getpid()).submit(work))
    try:
        work()
    finally:
        waiting.clear()
    for helper in helpers:
        if not helper.cancel():
            helper.result()
    return results


def ahead(items: Iterator[T], *, parallel: bool) -> Iterator[T]:
    """The same items. If `parallel`, another thread makes the next while the caller uses one."""
    if not parallel or cores() < 2:
        yield from items
        return
    with ThreadPoolExecutor(1) as pool:
        coming = pool.submit(list, islice(items, 1))
        while made := coming.result():
            coming = pool.submit(list, islice(items, 1))
            yield made[0]
