"""Where tasks run. A task is a module's function of plain data, and running it twice does no harm."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import replace
from typing import Any, NamedTuple, Protocol, TypeVar

from ...files.messages import Log
from ...files.rasters import RasterSource
from ...files.settings import SCHEDULER, setting
from ...kernels.runtime.parallel import on_threads, run_all
from ...kernels.runtime.progress import portion
from .cluster import Cluster

Result = TypeVar("Result")


class Executor(Protocol):
    def map(self, task: Callable[..., Result], calls: Sequence[tuple[Any, ...]]) -> list[Result]:
        """The task's result for each tuple of arguments, in their order."""


class Threads(NamedTuple):
    most: int

    def map(self, task: Callable[..., Result], calls: Sequence[tuple[Any, ...]]) -> list[Result]:
        def run(arguments: tuple[Any, ...]) -> Result:
            with on_threads(1), portion(0):
                return task(*arguments)

        with on_threads(self.most):
            return run_all(run, calls)


def portable(source: RasterSource) -> RasterSource:
    """A worker has a working folder of its own."""
    return replace(source, path=os.path.abspath(source.path)) if os.path.exists(source.path) else source


@contextmanager
def cluster_if_set(paths: list[str], log: Log) -> Iterator[Executor | None]:
    """The user's cluster, all of whose workers must see the paths. Without one, nothing connects anywhere."""
    if scheduler := setting(SCHEDULER):
        with closing(Cluster(scheduler, paths)) as cluster:
            cluster.connect(log)
            yield cluster
    else:
        yield None
