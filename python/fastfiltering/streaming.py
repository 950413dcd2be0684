"""Runs a pipeline from files to files, in as many pieces as a cap on memory calls for.

The pipeline itself says what a piece costs: its filters and readers state their requested regions.
"""

import itertools
import math
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import itk
import numpy as np
from itk.FastFilteringSupport import component_dtype
from numpy.typing import NDArray

from fastfiltering.files import Source, formats
from fastfiltering.files.writing import Sink, close_all
from fastfiltering.messages import megabytes

MOST_PIECES = 1 << 16
_SCRATCH_PER_THREAD = 16e6  # the filters' tiles
_COARSE_GRIDS = 1.1  # A wide Gaussian holds its piece at a lower resolution too.
_RESERVE = 64e6  # the supervising process, the plans, and what the allocator keeps


class Piece(NamedTuple):
    """Part of the first output, counted from its first pixel."""

    first: tuple[int, ...]
    size: tuple[int, ...]


def peak_bytes() -> int:
    """The most memory that this process has held."""
    if sys.platform == "win32":
        return 400_000_000  # about that of Python with ITK
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


def overhead_bytes() -> float:
    """What a cap must allow for besides pixels."""
    return float(
        peak_bytes() + _RESERVE + _SCRATCH_PER_THREAD * itk.MultiThreaderBase.GetGlobalDefaultNumberOfThreads()
    )


def threads_within(memory: float) -> int:
    """As many as ITK would use, unless their scratch would take over a sixth of the memory."""
    usual: int = itk.MultiThreaderBase.GetGlobalDefaultNumberOfThreads()
    return min(usual, max(1, int(memory / 6 / _SCRATCH_PER_THREAD)))


def _values_requested(image: Any) -> int:
    return int(image.GetRequestedRegion().GetNumberOfPixels() * image.GetNumberOfComponentsPerPixel())


def _bytes_requested(image: Any) -> int:
    return _values_requested(image) * int(component_dtype(image).itemsize)


def _requested_view(image: Any) -> NDArray[Any]:
    wanted = image.GetRequestedRegion()
    offsets = np.subtract(tuple(wanted.GetIndex()), tuple(image.GetBufferedRegion().GetIndex()))
    slices = [slice(offset, offset + length) for offset, length in zip(offsets, wanted.GetSize(), strict=True)]
    return np.asarray(itk.array_view_from_image(image, update=False))[tuple(reversed(slices))]


def _cell(size: Sequence[int], counts: Sequence[int], place: Sequence[int]) -> Piece:
    """One of a grid of nearly equal pieces."""
    first, end = (
        [length * (step + more) // count for length, count, step in zip(size, counts, place, strict=True)]
        for more in (0, 1)
    )
    return Piece(tuple(first), tuple(high - low for low, high in zip(first, end, strict=True)))


@dataclass
class Stream:
    sources: Sequence[Source]
    filters: Sequence[Any]
    sinks: Sequence[Sink]
    between: Sequence[Any] = ()  # the images that pass from filter to filter
    seconds: dict[str, float] = field(default_factory=lambda: defaultdict(float))

    @property
    def whole(self) -> Piece:
        size = tuple(self.sinks[0].image.GetLargestPossibleRegion().GetSize())
        return Piece((0,) * len(size), size)

    def _request(self, piece: Piece) -> None:
        image = self.sinks[0].image
        largest = image.GetLargestPossibleRegion()
        first = [start + offset for start, offset in zip(largest.GetIndex(), piece.first, strict=True)]
        image.SetRequestedRegion(type(largest)(first, piece.size))
        image.PropagateRequestedRegion()

    def cost(self, piece: Piece) -> float:
        """The bytes of pixels that are held at once. A reader's own buffers are gone before the filters start."""
        self._request(piece)
        read = [_bytes_requested(one.image) for one in self.sources]
        buffers = max(count * (source.copies - 1) for count, source in zip(read, self.sources, strict=True))
        made = sum(map(_bytes_requested, [*self.between, *(sink.image for sink in self.sinks)]))
        written = max(
            _values_requested(sink.image)
            * sink.dtype.itemsize
            * (sink.copies + (sink.dtype != component_dtype(sink.image)))
            for sink in self.sinks
        )
        return float(_COARSE_GRIDS * (sum(read) + max(buffers, made + written)))

    def _grid_cost(self, counts: Sequence[int]) -> float:
        """Inner pieces have the widest halo, but under a periodic border the first one reaches furthest."""
        places = {(0,) * len(counts), tuple(count // 2 for count in counts), tuple(count - 1 for count in counts)}
        return max(self.cost(_cell(self.whole.size, counts, place)) for place in places)

    def _refined(self, counts: list[int], cost: float) -> tuple[list[int], float] | None:
        """The finer grid that saves memory for the least extra work, unless none saves enough to be worth it."""
        options = []
        for axis, length in enumerate(self.whole.size):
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
            if not source.streams:
                raise ValueError(
                    f"{source.path} cannot be read in pieces, and {needed}; these can: {formats.READ_IN_PIECES}."
                )
        for sink in self.sinks:
            if not sink.streams:
                raise ValueError(
                    f"{sink.name} cannot be written in pieces, and {needed}; these can: {formats.WRITTEN_IN_PIECES}."
                )
            sink.verify_room()

    def split(self, memory: float, overhead: float) -> list[Piece]:
        """Pieces that each fit in `memory` bytes, of which `overhead` are taken."""
        size, room = self.whole.size, memory - overhead
        counts, cost = [1] * len(size), self.cost(self.whole)
        if cost > room:
            self._verify_files(f"the whole needs a --memory of {megabytes(1.02 * (overhead + cost))}")
        while True:
            if cost <= room:
                places = itertools.product(*map(range, reversed(counts)))
                pieces = [_cell(size, counts, place[::-1]) for place in places]
                if max(map(self.cost, pieces)) <= room:
                    return pieces
            # Pieces of under a megabyte would only be slow.
            if (room <= 0 and cost < 1e6) or (refined := self._refined(counts, cost)) is None:
                enough = 1.02 * overhead + 1.3 * cost + 2e6
                raise ValueError(
                    f"--memory is {megabytes(memory)}; this work needs about {megabytes(enough)}, "
                    f"of which Python and ITK take {megabytes(overhead)}."
                )
            counts, cost = refined

    def _timed(self, stage: str, work: Callable[[], None]) -> None:
        start = time.perf_counter()
        work()
        self.seconds[stage] += time.perf_counter() - start

    def run(self, pieces: Sequence[Piece], progress: Callable[[float], None]) -> None:
        """Fills and closes the sinks. Reports the share that is done."""
        done = 0
        for stage in self.filters[:1]:  # Any that follow are quick.
            stage.AddObserver(
                itk.ProgressEvent(), lambda stage=stage: progress((done + 0.9 * stage.GetProgress()) / len(pieces))
            )
        for piece in pieces:
            self._request(piece)
            for source in self.sources:
                self._timed("reading", source.update)
            self._timed("filtering", self.sinks[0].image.Update)
            self._timed("writing", self._write)
            for image in [*(one.image for one in self.sources), *self.between, *(one.image for one in self.sinks)]:
                image.ReleaseData()
            done += 1
            progress(done / len(pieces))
        for stage in self.filters:
            stage.RemoveAllObservers()
        self._timed("writing", lambda: close_all(self.sinks))

    def _write(self) -> None:
        for sink in self.sinks:
            region = sink.image.GetRequestedRegion()
            if region.GetNumberOfPixels():
                start = sink.image.GetLargestPossibleRegion().GetIndex()
                first = [own - offset for own, offset in zip(region.GetIndex(), start, strict=True)]
                sink.write(_requested_view(sink.image), first, tuple(region.GetSize()))
