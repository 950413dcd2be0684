# mypy: allow-untyped-calls
"""fastfiltering.dask against dask-image on a local cluster, and what the measured rates mean for a terabyte."""

import importlib.metadata
import math
import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import dask.array as da
import fastfiltering.dask as ffd
import numpy as np
from dask_image import ndfilters  # type: ignore[import-untyped]
from distributed import Client, LocalCluster, wait
from fastfiltering.dask.chunks import grid_of
from fastfiltering.dask.halos import edges_of, sides_between
from fastfiltering.dask.pipeline import Pipeline, Recipe

from benchmark import data
from benchmark.measure import CORES
from benchmark.report import Report, milliseconds, ratio

TITLE = "Dask"

VOLUMES = ((384, 128), (512, 256))  # the sides of a cube and of its chunks
TERABYTE_SIDE = 6300  # of float32
WORKERS = 100
NETWORK, STORAGE = 1e9, 2e8  # bytes per second for each worker; assumed, not measured

Filter = Callable[[da.Array], da.Array]


@dataclass
class Work:
    title: str
    name: str
    parameters: dict[str, Any]
    ours: Callable[..., da.Array]
    peer: Filter
    allowed: float  # the most by which the results may differ, over the largest value

    def __call__(self, volume: da.Array) -> da.Array:
        return self.ours(volume, **self.parameters)

    def overhead(self, volume: da.Array) -> float:
        """The pixels that all chunks of a cube read, over its own."""
        grid = grid_of(ffd.as_image(volume))
        pipeline = Pipeline(Recipe(self.name, {0: grid}, self.parameters))
        read = sum(
            len(pipeline.needs([(side, *grid.box[1:])])[0][0]) for side in sides_between(edges_of(volume.chunks[0]))
        )
        return (read / len(grid.box[0])) ** 3


def _works() -> list[Work]:
    kernel = np.random.default_rng(1).random((7, 7, 7), np.float32)
    return [
        Work(
            "Gaussian of σ 4",
            "FastGaussianImageFilter",
            {"sigma": 4},
            ffd.fast_gaussian_image_filter,
            partial(ndfilters.gaussian_filter, sigma=4, mode="nearest"),
            1e-3,
        ),
        Work(
            "dense 7³ kernel",
            "FastConvolutionImageFilter",
            {"kernel_image": kernel},
            ffd.fast_convolution_image_filter,
            partial(ndfilters.convolve, weights=kernel, mode="nearest"),
            1e-4,
        ),
    ]


def _warm_up() -> None:
    """A process loads ITK's modules on first use, which takes seconds."""
    for work in _works():
        work(da.from_array(data.head()[:8])).compute(scheduler="synchronous")


def _heads(side: int, chunk: int) -> da.Array:
    """The head, repeated, in the workers' memory."""

    def part(block_info: Any) -> data.Array:
        head, places = data.head(), block_info[None]["array-location"]
        return head[np.ix_(*(np.arange(*place) % length for place, length in zip(places, head.shape, strict=True)))]

    volume: da.Array = da.map_blocks(
        part, chunks=((chunk,) * (side // chunk),) * 3, meta=np.empty((0,) * 3, np.float32)
    )
    return _held(volume)


def _held(array: da.Array) -> da.Array:
    held: da.Array = array.persist()
    wait(held)
    return held


def _timed(client: Client, function: Filter, volume: da.Array) -> tuple[float, da.Array]:
    """The best of up to five runs in four seconds, from the call until the workers hold the result."""
    times: list[float] = []
    while True:
        start = time.perf_counter()
        result = _held(function(volume))
        times.append(time.perf_counter() - start)
        if len(times) == 5 or sum(times) > 4:
            return min(times), result
        name = result.name
        del result
        while any(key[0] == name for key in client.who_has()):  # Otherwise the next run would find its work done.
            time.sleep(0.05)


def _against_dask_image(report: Report, client: Client, works: list[Work]) -> list[float]:
    """Returns each work's rate in the larger chunks: pixels, halos included, for each second of a worker."""
    rows = []
    for side, chunk in VOLUMES:
        volume = _heads(side, chunk)
        rates = []
        for work in works:
            (ours, result), (peer, expected) = (_timed(client, function, volume) for function in (work, work.peer))
            difference = float((abs(result - expected).max() / abs(expected).max()).compute())
            del result, expected
            if not difference <= work.allowed:
                raise SystemExit(f"{work.title}: the results differ by {difference:.2g}; {work.allowed} is allowed.")
            rates.append(volume.size * work.overhead(volume) / (ours * CORES))
            times = [milliseconds(ours), milliseconds(peer), ratio(peer / ours)]
            rows.append([f"{side}³, {work.title}", f"{chunk}³", *times, f"{difference:.1e}"])
    report.table(["Work", "Chunks", "Ours", "dask-image", "Ratio", "Difference"], rows)
    return rates


def _seconds_per_task() -> float:
    """The client and the scheduler share this process, so its processor time is theirs."""
    lazy = ffd.fast_convolution_image_filter(da.ones((64,) * 3, chunks=8), kernel_image=np.ones((3, 3, 3)))
    start = time.process_time()
    _held(lazy)
    return (time.process_time() - start) / len(lazy.dask)


def _terabyte(report: Report, works: list[Work], rates: list[float], per_task: float) -> None:
    report.text(
        f"[On paper](dask.md#a-terabyte-on-paper), {TERABYTE_SIDE}³ float32 pixels on {WORKERS} workers of one core. "
        f"The client and the scheduler took {milliseconds(per_task)} for a task. The network, at {NETWORK / 1e9:g} "
        f"GB/s for each worker, and the storage, at {STORAGE / 1e9:g} GB/s, are assumptions."
    )
    rows = []
    for work, rate in zip(works, rates, strict=True):
        for chunk in (256, 512):
            volume = da.empty((TERABYTE_SIDE,) * 3, dtype=np.float32, chunks=chunk)
            start = time.perf_counter()
            tasks = len(work(volume).dask) + math.prod(volume.numblocks)  # with one to write each chunk
            graph = time.perf_counter() - start
            overhead = work.overhead(volume)
            filtering = volume.size * overhead / (WORKERS * rate)
            network = 13 * (math.cbrt(overhead) - 1) * volume.nbytes / (WORKERS * NETWORK)
            storage = 2 * volume.nbytes / (WORKERS * STORAGE)
            total = graph + max(filtering + network + storage, tasks * per_task)
            seconds = [f"{value:.0f} s" for value in (filtering, network, storage, graph, tasks * per_task)]
            measured = [f"{rate / 1e6:.0f} Mpixel/s", f"{overhead:.2f}", f"{tasks:,}"]
            rows.append([f"{work.title}, in chunks of {chunk}³", *measured, *seconds, f"{total:.0f} s"])
    header = ["Rate", "Halo overhead", "Tasks", "Filtering", "Network", "Storage", "Graph", "Scheduler", "In all"]
    report.data("A terabyte", ["Work", *header], rows)
    report.table(["Work", "In all"], [[row[0], row[-1]] for row in rows])


def run(report: Report) -> None:
    versions = " and ".join(f"{name} {importlib.metadata.version(name)}" for name in ("distributed", "dask-image"))
    report.text(f"{CORES} worker processes of one thread hold the input and the result, in float32; {versions}.")
    works = _works()
    local = {"host": "127.0.0.1", "dashboard_address": None, "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"}}
    with LocalCluster(n_workers=CORES, threads_per_worker=1, **local) as cluster, Client(cluster) as client:
        _warm_up()
        client.run(_warm_up)
        rates = _against_dask_image(report, client, works)
        per_task = _seconds_per_task()
    _terabyte(report, works, rates, per_task)
