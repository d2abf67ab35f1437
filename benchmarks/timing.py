"""Times one job in this process. The peers' environment imports this too, so it needs only numpy."""

from __future__ import annotations

import json
import os
import re
import resource
import statistics
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

_MOST_RUNS = int(os.environ.get("MOST_RUNS", "5"))
_ENOUGH_SECONDS = 6


def resident_bytes(kind: str = "VmRSS") -> int:
    return 1024 * int(re.findall(rf"{kind}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


def measure(
    job: Callable[[], Any], as_array: Callable[[Any], Any], idle_bytes: int, result_path: str
) -> None:
    """Print the median seconds and the peak bytes above `idle_bytes`, and save the result."""
    Path("/proc/self/clear_refs").write_text("5")  # forgets the peak so far
    seconds: list[float] = []
    while len(seconds) < _MOST_RUNS and sum(seconds) < _ENOUGH_SECONDS:
        result = None
        start = time.perf_counter()
        result = job()
        seconds.append(time.perf_counter() - start)
    peak = max(
        resident_bytes("VmHWM") - idle_bytes, 1024 * resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
    )
    if result_path:
        np.save(result_path, np.asarray(as_array(result), np.float32))
    print("\n" + json.dumps({"seconds": statistics.median(seconds), "bytes": peak}))
