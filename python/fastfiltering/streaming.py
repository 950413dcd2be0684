"""Runs a pipeline from files to files, in as many pieces as a cap on memory calls for.

The pipeline itself says what a piece costs: its filters and readers state their requested regions.
"""

import contextlib
import ctypes
import itertools
import math
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

import itk
import numpy as np
from itk.FastFilteringArrays import component_dtype

from fastfiltering.files import formats
from fastfiltering.files.header import CHANNELS, Box, shape_of
from fastfiltering.files.writing import Sink, close_all
from fastfiltering.frames import Result, Source
from fastfiltering.messages import megabytes

MOST_PIECES = 1 << 16
_SCRATCH_PER_THREAD = 16e6  # the filters' tiles
_COARSE_GRIDS = 1.1  # A wide Gaussian holds its piece at a lower resolution too.
_RESERVE = 64e6  # the supervising process, the plans, and what the allocator keeps


def peak_bytes() -> int:
    """The most memory that this process has held."""
    if sys.platform == "win32":
        return 400_000_000  # about that of Python with ITK
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def return_freed_memory() -> None:
    """Otherwise glibc keeps the freed blocks of each thread, up to 32 MB a block, for that thread alone."""
    if sys.platform == "linux":
        mmap_threshold = -3
        ctypes.CDLL(None).mallopt(mmap_threshold, 1 << 21)


def overhead_bytes(threads: int) -> float:
    """What a cap must allow for besides pixels."""
    return float(peak_bytes() + _RESERVE + _SCRATCH_PER_THREAD * threads)


def threads_within(memory: float) -> int:
    """As many as ITK would use, unless their scratch would take over a sixth of the memory."""
    usual: int = itk.MultiThreaderBase.GetGlobalDefaultNumberOfThreads()
    return min(usual, max(1, int(memory / 6 / _SCRATCH_PER_THREAD)))


class CapError(ValueError):
    """The work does not fit in the memory that is allowed."""


def _advised(needed: float) -> str:
    """With a margin, as the next run's Python may take a little more."""
    return megabytes(1.02 * needed)


def _bytes_requested(image: Any) -> int:
    count = image.GetRequestedRegion().GetNumberOfPixels() * image.GetNumberOfComponentsPerPixel()
    return int(count * component_dtype(image).itemsize)


def _count(box: Box) -> int:
    return math.prod(map(len, box.values()))


def _cell(whole: Box, counts: Sequence[int], place: Sequence[int]) -> Box:
    """One of a grid of nearly equal pieces."""
    return {
        axis: range(len(side) * step // count, len(side) * (step + 1) // count)
        for (axis, side), count, step in zip(whole.items(), counts, place, strict=True)
    }


@dataclass
class Stream:
    """A piece is a box of the first result: part of the filtered axes, for some of the frames."""

    sources: Sequence[Source]
    filters: Sequence[Any]
    results: Sequence[Result]
    sinks: Sequence[Sink]  # one for each result, or none
    between: Sequence[Any] = ()  # the images that pass from filter to filter
    threads: int = 1
    held_images: float = 0  # further ones, each of the size of the input's piece and of the first result's type
    seconds: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    @property
    def whole(self) -> Box:
        """The filtered axes come first."""
        result = self.results[0]
        return {
            axis: result.header.whole[axis] for axis in result.axes + result.header.axes if axis != result.components
        }

    def _request(self, piece: Box) -> Box:
        """Returns the piece's frames."""
        image, axes = self.results[0].image, self.results[0].axes
        largest = image.GetLargestPossibleRegion()
        first = [start + piece[axis].start for start, axis in zip(largest.GetIndex(), axes, strict=True)]
        image.SetRequestedRegion(type(largest)(first, [len(piece[axis]) for axis in axes]))
        image.PropagateRequestedRegion()
        return {axis: side for axis, side in piece.items() if axis not in axes}

    def _further_scratch(self) -> float:
        """For the requested piece. The oriented bank's tiles grow with its kernels, beyond the usual allowance."""
        tiles = getattr(self.filters[0], "EstimateScratchBytes", float)()
        pixels = self.sources[0].image.GetRequestedRegion().GetNumberOfPixels()
        held = self.held_images * pixels * component_dtype(self.results[0].image).itemsize
        return float(held + max(0, tiles - self.threads * _SCRATCH_PER_THREAD))

    def cost(self, piece: Box) -> float:
        """The bytes of pixels that are held at once. A reader's own buffers are gone before the filters start."""
        frames = self._request(piece)
        scratch = self._further_scratch()
        has_frames = _count(frames) > 1
        read = buffers = 0.0
        for source in self.sources:
            count, stored = _count(source.box(frames)), source.reader.header.dtype
            read += count * source.dtype.itemsize
            copies = source.reader.copies - (stored == source.dtype and not has_frames)
            buffers = max(buffers, count * stored.itemsize * copies)
        made = sum(map(_bytes_requested, [*self.between, *(result.image for result in self.results)]))
        sizes = [_count(result.box(frames)) * result.header.dtype.itemsize for result in self.results]
        made += sum(size for size, result in zip(sizes, self.results, strict=True) if result.converts or has_frames)
        written = max(size * (sink.copies + has_frames) for size, sink in zip(sizes, self.sinks, strict=True))
        return float(_COARSE_GRIDS * (read + max(buffers, made + max(scratch, written))))

    def _grid_cost(self, counts: Sequence[int]) -> float:
        """Inner pieces have the widest halo, but under a periodic border the first one reaches furthest."""
        places = {(0,) * len(counts), tuple(count // 2 for count in counts), tuple(count - 1 for count in counts)}
        return max(self.cost(_cell(self.whole, counts, place)) for place in places)

    def _refined(self, counts: list[int], cost: float) -> tuple[list[int], float] | None:
        """The finer grid that saves memory for the least extra work, unless none saves enough to be worth it."""
        options = []
        for axis, (letter, side) in enumerate(self.whole.items()):
            length = 1 if letter in CHANNELS else len(side)  # A file may hold a pixel's channels side by side.
            # A halo can hide the gain of a small step.
            for count in sorted({min(length, math.ceil(counts[axis] * factor)) for factor in (1.1, 2, 4)}):
                finer = [*counts[:axis], count, *counts[axis + 1 :]]
                if count == counts[axis] or math.prod(finer) > MOST_PIECES:
                    continue
                finer_cost = self._grid_cost(finer)
                gain = math.log(cost / finer_cost) / math.log(count / counts[axis])  # 1 where there is no halo
                if gain > 0.25:
                    # Files are read fastest in long rows, and then in whole slices.
                    options.append((gain + 0.1 * axis - 0.5 * (axis == 0 and length < 1024 * count), finer, finer_cost))
                    break
        return max(options)[1:] if options else None

    def _verify_files(self, needed: str) -> None:
        for source in self.sources:
            if not source.reader.streams:
                raise CapError(
                    f"{source.path} cannot be read in pieces, and {needed}; these can: {formats.READ_IN_PIECES}."
                )
        for sink in self.sinks:
            if not sink.streams:
                raise CapError(
                    f"{sink.name} cannot be written in pieces, and {needed}; these can: {formats.WRITTEN_IN_PIECES}."
                )
            sink.verify_room()

    def split(self, memory: float) -> list[Box]:
        """Pieces that each fit in `memory` bytes. Each thread has its scratch, so this may take fewer of them."""
        while self.threads > 1:
            overhead = overhead_bytes(self.threads)
            self._request(self.whole)
            if self._further_scratch() <= memory - overhead:  # Pieces as small as tiles would only add halos.
                with contextlib.suppress(CapError):
                    return self._pieces(memory, overhead)
            self.threads //= 2
            self.filters[0].SetNumberOfWorkUnits(self.threads)
        return self._pieces(memory, overhead_bytes(1))

    def _pieces(self, memory: float, overhead: float) -> list[Box]:
        whole, room = self.whole, memory - overhead
        counts, cost = [1] * len(whole), self.cost(whole)
        if cost > room:
            self._verify_files(f"the whole needs a --memory of {_advised(overhead + cost)}")
        while True:
            if cost <= room:
                places = itertools.product(*map(range, reversed(counts)))
                pieces = [_cell(whole, counts, place[::-1]) for place in places]
                if max(map(self.cost, pieces)) <= room:
                    return pieces
            # Pieces of under a megabyte would only be slow.
            if (room <= 0 and cost < 1e6) or (refined := self._refined(counts, cost)) is None:
                enough = _advised(overhead + 1.3 * cost + 2e6)
                raise CapError(
                    f"--memory is {megabytes(memory)}; this work needs about {enough}, "
                    f"of which Python and ITK take {megabytes(overhead)}."
                )
            counts, cost = refined

    @contextlib.contextmanager
    def _timing(self, stage: str) -> Iterator[None]:
        start = time.perf_counter()
        yield
        self.seconds[stage] += time.perf_counter() - start

    def run(
        self, pieces: Sequence[Box], progress: Callable[[float], bool | None], inspect: Callable[[Box], None]
    ) -> None:
        """Fills and closes the sinks, and hands each frame's place to `inspect`.

        It reports the share that is done to `progress`, which may return True to abort the filter.
        """
        done, total = 0, sum(_count(self._request(piece)) for piece in pieces)
        stage = self.filters[0]  # Any that follow are quick.

        def report() -> None:
            if progress((done + 0.9 * stage.GetProgress()) / total):
                stage.SetAbortGenerateData(True)

        stage.AddObserver(itk.ProgressEvent(), report)
        for piece in pieces:
            frames = self._request(piece)
            with self._timing("reading"):
                for source in self.sources:
                    source.load(frames)
            for frame in np.ndindex(*shape_of(frames, "".join(frames))):
                with self._timing("filtering"):
                    self._filter(frame, frames)
                inspect({axis: side[n : n + 1] for (axis, side), n in zip(frames.items(), frame[::-1], strict=True)})
                done += 1
            for source in self.sources:
                source.release()
            with self._timing("writing"):
                self._write(frames)
            progress(done / total)
        stage.RemoveAllObservers()
        with self._timing("writing"):
            close_all(self.sinks)

    def _filter(self, frame: tuple[int, ...], frames: Box) -> None:
        for source in self.sources:
            source.show(frame)
        self.results[0].update()
        for result in self.results if self.sinks else ():
            result.collect(frame, frames)
        for image in [*self.between, *(result.image for result in self.results)]:
            image.ReleaseData()

    def _write(self, frames: Box) -> None:
        for result, sink in zip(self.results, self.sinks, strict=False):
            if (block := result.take()) is not None:
                sink.write(block, result.components + result.axes + "".join(frames), result.box(frames))
