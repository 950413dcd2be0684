"""Time, memory and the limits of the machine."""

import contextlib
import ctypes
import functools
import gc
import os
import re
import sys
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cv2
import diplib
import itk
import numpy as np
import scipy.fft
import SimpleITK

Call = Callable[[], Any]

CORES = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


@contextlib.contextmanager
def threads(count: int) -> Iterator[None]:
    """Gives ITK, SimpleITK, OpenCV, DIPlib and SciPy's FFT the same number of threads."""

    def use(number: int) -> None:
        itk.MultiThreaderBase.SetGlobalDefaultNumberOfThreads(number)
        SimpleITK.ProcessObject.SetGlobalDefaultNumberOfThreads(number)
        cv2.setNumThreads(number)
        diplib.SetNumberOfThreads(number)

    before = itk.MultiThreaderBase.GetGlobalDefaultNumberOfThreads()
    use(count)
    with scipy.fft.set_workers(count):
        yield
    use(before)


def _once(call: Call) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def best_seconds(call: Call, budget: float = 1.0) -> float:
    """The best of the runs that fit in the budget: at least two, unless the first takes five budgets."""
    times = [_once(call)]
    while sum(times) < (budget if len(times) > 1 else 5 * budget):
        times.append(_once(call))
    return min(times)


def race(calls: dict[str, Call], budget: float = 0.5) -> dict[str, float]:
    """The best times of calls that take turns, so that a slow spell of the machine hits all alike."""
    times = {name: [_once(call)] for name, call in calls.items()}
    while running := [name for name, taken in times.items() if sum(taken) < budget]:
        for name in running:
            times[name].append(_once(calls[name]))
    return {name: min(taken) for name, taken in times.items()}


def duel(first: Call, second: Call, turns: int = 10) -> tuple[float, float]:
    """The best times of two calls, which take turns. Within a turn a call finds its data still in the cache."""
    times = [(best_seconds(first, 0.1), best_seconds(second, 0.1)) for _ in range(turns)]
    return min(pair[0] for pair in times), min(pair[1] for pair in times)


def _resident_bytes(field: str) -> int:
    return 1024 * int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0])


@dataclass
class Measurement:
    result: Any
    seconds: float
    peak_bytes: float  # the growth of the process during one call, its result included; NaN where unknown


def measure(call: Call, warm_up: bool = True) -> Measurement:
    if warm_up:
        call()  # ITK loads its modules on first use.
    gc.collect()
    before = float("nan")
    if sys.platform == "linux":
        ctypes.CDLL(None).malloc_trim(0)  # Otherwise the call could grow into memory that was freed but kept.
        Path("/proc/self/clear_refs").write_text("5")  # resets the peak
        before = _resident_bytes("VmRSS")
    start = time.perf_counter()
    result = call()
    seconds = time.perf_counter() - start
    peak = _resident_bytes("VmHWM") - before if sys.platform == "linux" else before
    return Measurement(result, seconds if seconds > 3 else min(seconds, best_seconds(call)), peak)


@functools.cache
def multiply_adds_per_second() -> float:
    """The rate of a large product of float32 matrices, which is close to the processor's peak."""
    side = 2048
    matrix = np.ones((side, side), np.float32)
    rate = side**3 / best_seconds(lambda: matrix @ matrix)
    time.sleep(0.5)  # The BLAS's threads spin for a while.
    return rate
