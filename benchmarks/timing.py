"""Whole processes, timed from outside. Linux only: it pins cores and reads /proc."""

import contextlib
import os
import subprocess
import sys
import time
from pathlib import Path

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def timed(*arguments: object, cores: int = 1) -> tuple[float, float]:
    """Run Python. Returns its seconds, and the peak MB of the largest process among its own."""
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    start, peak = time.perf_counter(), 0.0
    process = subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        env=os.environ | _ONE_THREAD,
        stdout=subprocess.DEVNULL,
        preexec_fn=lambda: os.sched_setaffinity(0, allowed),
    )
    while process.poll() is None:
        peak = max(peak, _peak_megabytes(process.pid))
        with contextlib.suppress(subprocess.TimeoutExpired):
            process.wait(0.2)
    if process.returncode:
        raise subprocess.CalledProcessError(process.returncode, process.args)
    return time.perf_counter() - start, peak


def _peak_megabytes(pid: int) -> float:
    try:
        own = int(Path(f"/proc/{pid}/status").read_text().split("VmHWM:")[1].split()[0]) / 1024
        tasks = [path.read_text() for path in Path(f"/proc/{pid}/task").glob("*/children")]
    except (OSError, IndexError):  # it has just ended
        return 0.0
    return max([own, *(_peak_megabytes(int(child)) for child in " ".join(tasks).split())])
