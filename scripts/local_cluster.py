"""A Dask cluster on the loopback address, started as a user would start one, for tests and benchmarks."""

from __future__ import annotations

import os
import subprocess
import sys
from pathlib import Path

import distributed

_SECONDS_TO_START = 60


class LocalCluster:
    """Its workers import this checkout as `downslope`. Call `close` whatever happens."""

    def __init__(self, folder: Path) -> None:
        (folder / "downslope").symlink_to(Path(__file__).resolve().parents[1], target_is_directory=True)
        self.file, self._folder = str(folder / "scheduler.json"), folder
        self.workers: list[subprocess.Popen[bytes]] = []
        self.scheduler = self._start("scheduler", "--port", "0")
        self.client = distributed.Client(
            scheduler_file=self.file, set_as_default=False, timeout=_SECONDS_TO_START
        )

    def _start(self, part: str, *options: str) -> subprocess.Popen[bytes]:
        command = [sys.executable, "-m", f"distributed.cli.dask_{part}", "--scheduler-file", self.file]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0", *options]
        environment = {**os.environ, "PYTHONPATH": str(self._folder)}
        return subprocess.Popen(command, cwd=self._folder, env=environment, stderr=subprocess.DEVNULL)

    def add_workers(self, count: int) -> None:
        """Each has one thread, in a process of its own that nothing restarts."""
        wanted = len(self.client.nthreads()) + count
        options = "--no-nanny", "--nthreads", "1", "--local-directory", str(self._folder)
        self.workers += [self._start("worker", *options) for _ in range(count)]
        self.client.wait_for_workers(wanted, timeout=_SECONDS_TO_START)

    def close(self) -> None:
        self.client.close()
        for process in (*self.workers, self.scheduler):
            process.kill()
            process.wait()
