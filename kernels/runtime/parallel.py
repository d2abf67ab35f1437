"""Serial kernels on several cores.

numba's own parallel mode aborts the process when two QGIS tasks enter it at once, so kernels
release the GIL and run in plain threads. Work is always cut by the grid's shape, never by the
number of threads, which therefore changes no bit of a result.
"""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import Any, TypeVar

from .progress import report, stop_if_cancelled

Job = TypeVar("Job")
Result = TypeVar("Result")

BAND_CELLS = 1 << 18  # a band's few arrays stay in the processor's cache
SLICE_CELLS = 1 << 21  # serial work looks for a cancel this often

_most_threads: ContextVar[int] = ContextVar("most_threads", default=0)


@contextmanager
def on_threads(count: int) -> Iterator[None]:
    """Use this many threads inside the block, as where each thread needs memory of its own."""
    token = _most_threads.set(count)
    try:
        yield
    finally:
        _most_threads.reset(token)


def thread_count() -> int:
    """The cores that this process may use, or DOWNSLOPE_THREADS if that is set."""
    if count := _most_threads.get():
        return count
    wanted = os.environ.get("DOWNSLOPE_THREADS", "")
    if wanted.isdecimal() and int(wanted) > 0:
        return int(wanted)
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_all(work: Callable[[Job], Result], jobs: Sequence[Job]) -> list[Result]:
    """Do the jobs on all cores, and return their results in the jobs' order."""

    def run(job: Job) -> Result:
        stop_if_cancelled()
        return work(job)

    if len(jobs) <= 1:
        return [run(job) for job in jobs]
    results = []
    if thread_count() == 1:
        for job in jobs:
            results.append(copy_context().run(run, job))
            report(len(results) / len(jobs))
        return results
    pool = ThreadPoolExecutor(min(thread_count(), len(jobs)), "downslope")
    try:
        for future in [pool.submit(copy_context().run, run, job) for job in jobs]:
            results.append(future.result())
            report(len(results) / len(jobs))
        return results
    finally:
        pool.shutdown(cancel_futures=True)


def spans(first: int, last: int, step: int) -> list[tuple[int, int]]:
    """Cut range(first, last) into ranges of at most `step`."""
    return [(start, min(start + step, last)) for start in range(first, last, step)]


def bands(shape: tuple[int, ...], margin: int = 0, least_rows: int = 8) -> list[tuple[int, int]]:
    """Row ranges that cover an array, less `margin` rows at each end."""
    return spans(margin, shape[0] - margin, max(least_rows, BAND_CELLS // shape[1]))


def over_bands(kernel: Callable[..., Result], shape: tuple[int, ...], *arguments: Any) -> list[Result]:
    """Call `kernel(first_row, last_row, *arguments)` for the bands of a padded array."""
    return run_all(lambda band: kernel(*band, *arguments), bands(shape, margin=1))
