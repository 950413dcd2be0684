"""How each family divides its work among 32 threads. That can be measured on any number of cores."""

import heapq
import json
import os
import subprocess
import sys
import tempfile
import time
from dataclasses import asdict, dataclass
from pathlib import Path

import itk

from benchmark import data, measure
from benchmark.families import FAMILIES, call_of, dense, element, fixed, output_bytes
from benchmark.report import Report, milliseconds, ranges

TITLE = "Many cores"

THREADS = 32
JOBS = [
    *FAMILIES,
    ("Convolution by FFT, 31 wide", "FastConvolution", dense(31)),
    ("Deconvolution, 15 wide", "FastRichardsonLucyDeconvolution", dense(15)),
    ("Opening, ball of radius 5", "FastGrayscaleOpening", element),
    ("Features, σ 2", "FastGaussianFeatures", fixed(scales=[2])),
]


@dataclass
class Profile:
    """In seconds of processor time."""

    total: float
    serial: float  # outside the parallel sections, or in one that has a single task
    tasks: int
    busy: float  # in the tasks of the other sections
    span: float  # of those sections, if each thread had a core


def _span(tasks: list[float]) -> float:
    ends = [0.0] * THREADS
    for seconds in tasks:
        heapq.heapreplace(ends, ends[0] + seconds)
    return max(ends)


def _profile(call: measure.Call, log: Path) -> Profile:
    log.write_text("")
    os.environ["FASTFILTERING_PROFILE"] = str(log)
    process, thread = time.process_time(), time.thread_time()
    result = call()
    total, serial = time.process_time() - process, time.thread_time() - thread
    del os.environ["FASTFILTERING_PROFILE"], result
    profile = Profile(total, serial, 0, 0, 0)
    for line in log.read_text().splitlines():
        *tasks, caller = map(float, line.split()[1:])
        profile.serial -= caller - (tasks[0] if len(tasks) == 1 else 0)
        if len(tasks) > 1:
            profile.tasks += len(tasks)
            profile.busy += sum(tasks)
            profile.span += _span(sorted(tasks, reverse=True))
    return profile


def _measure(call: measure.Call, log: Path) -> dict[str, float]:
    """One thread and many take turns, and the least of each figure counts."""
    alone: list[float] = []
    profiles = []
    with measure.threads(THREADS):
        call()
        measured = measure.measure(call)
    while len(alone) < 3 or (len(alone) < 20 and sum(alone) < 1):
        with measure.threads(1):
            alone.append(_profile(call, log).total)
        with measure.threads(THREADS):
            profiles.append(asdict(_profile(call, log)))
    least = {name: min(profile[name] for profile in profiles) for name in profiles[0]}
    scratch = max(measured.peak_bytes - output_bytes(measured.result), 0)
    return least | {"alone": min(alone), "scratch": scratch}


def _gain(call: measure.Call) -> str:
    def alone() -> None:
        with measure.threads(1):
            call()

    call()  # ITK's pool must not start with one thread.
    one, every = measure.duel(alone, call)
    return f"{one / every:.1f}×"


def _main() -> None:
    if sys.platform == "linux":  # Cores that share a cache or their memory slow each other, which is not our doing.
        os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
    with tempfile.TemporaryDirectory(prefix="fastfiltering-") as folder:
        itk.MultiThreaderBase.SetGlobalDefaultNumberOfThreads(THREADS)
        for title, name, parameters in JOBS:
            if any(word in title for word in sys.argv[1:] or [""]):
                print(json.dumps([title, _measure(call_of(name, parameters, data.head()), Path(folder, "log"))]))


def run(report: Report, *titles: str) -> None:
    # ITK's pool takes its size from its first use, and never shrinks. So this needs a process of its own.
    command = [sys.executable, "-m", "benchmark.threads", *titles]
    done = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True)
    calls = {title: call_of(name, parameters, data.head()) for title, name, parameters in JOBS}
    rows = [
        [
            title,
            milliseconds(figures["alone"]),
            f"{figures['tasks']:.0f}",
            f"{100 * figures['busy'] / (THREADS * figures['span']):.0f} %" if figures["span"] else "",
            f"{figures['total'] / figures['alone']:.2f}×",
            f"{100 * figures['serial'] / figures['total']:.1f} %",
            f"{figures['scratch'] / THREADS / 1e6:.1f} MB",
            _gain(calls[title]),
        ]
        for title, figures in map(json.loads, done.stdout.splitlines())
    ]
    header = ["Work", "One thread", "Tasks", "Balance", "Processor time", "Serial", "Scratch for each"]
    report.data("Threads", [*header, f"Gain on {measure.CORES} cores"], rows)
    report.text(
        f"Each family on the head with {THREADS} threads that take turns on one core, from its "
        "[profile](architecture.md#below-the-operators). "
        f"Balance is how busy the tasks would keep {THREADS} cores. Processor time is over that of one thread, and the "
        "serial share of it includes Python and planning. Only the last row needs real cores, and only it shows "
        "what the memory's bandwidth allows."
    )
    report.table(["Over all families", "Least", "Median", "Greatest"], ranges([*header, "Gain on real cores"], rows, 2))


if __name__ == "__main__":
    _main()
