"""The share of a job's time that no number of cores can shorten."""

from __future__ import annotations

import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any
from unittest import mock

from ..kernels.runtime import parallel


def serial_share(job: Callable[[], Any]) -> float:
    """Run it on this thread alone, and set apart the processor time of what it hands to a pool."""
    shared: list[float] = []

    class Pool:
        def __init__(self, *_: Any) -> None:
            pass

        def submit(self, work: Callable[..., Any], *arguments: Any) -> Future[Any]:
            done: Future[Any] = Future()
            start, earlier = time.thread_time(), len(shared)
            done.set_result(work(*arguments))
            shared[earlier:] = [time.thread_time() - start]  # which includes that of pools within it
            return done

        def shutdown(self, **_: Any) -> None:
            pass

    with mock.patch.object(parallel, "ThreadPoolExecutor", Pool), parallel.on_threads(4):
        start = time.thread_time()
        job()
        return 1 - sum(shared) / (time.thread_time() - start)
