"""Runs a job of the command on the frame that is on show, and keeps the pixels in place of writing them."""

from argparse import Namespace
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from itk.FastFilteringTraits import TRAITS

from fastfiltering.command.jobs import JOBS
from fastfiltering.command.pipeline import Job
from fastfiltering.files.header import Array, Box, Header, Reader, among, arranged
from fastfiltering.files.writing import Sink
from fastfiltering.frames import Result
from fastfiltering.messages import collected_warnings
from fastfiltering.streaming import Stream
from fastfiltering.view.dataset import Dataset, Frame
from fastfiltering.view.grid import Cuboid, Grid, Index
from fastfiltering.view.python_line import python_line
from fastfiltering.view.settings import Settings


@dataclass(frozen=True)
class Preview:
    """`images` holds the whole, or else the slice through the cursor across each axis; so does `orientations`."""

    images: tuple[Grid, ...]
    is_comparable: bool = True  # whether the input's window and level suit it
    notes: tuple[str, ...] = ()
    python: tuple[str, ...] = ()  # for the result, or for each level
    files: Mapping[Path, int] = field(default_factory=dict)  # the kernels and masks, with their times of change
    levels: tuple[Grid, ...] = ()
    pattern: Cuboid | None = None
    matches: tuple[Cuboid, ...] = ()
    orientations: tuple[Grid, ...] = ()
    are_normals: bool = False  # or else tangents

    @property
    def is_whole(self) -> bool:
        return len(self.images) == 1

    def changed_files(self) -> list[Path]:
        return [path for path, time in self.files.items() if not path.exists() or path.stat().st_mtime_ns != time]


class CancelledError(Exception):
    """The preview is no longer wanted."""


class _Kept(Sink):
    """Holds the pieces of a result as grids."""

    copies = 0.0

    def __init__(self, header: Header, source: Header, frame: Frame, components: str) -> None:
        """`source` is the header of the input, whose `frame` is on show."""
        self.header, self._source, self._frame, self._components = header, source, frame, components
        self.grids: list[Grid] = []

    def _place(self, axis: str, side: range) -> slice:
        """Of the frame within a piece. A filter may have cropped or shrunk that axis, as it does those of space."""
        before, after = self._source.along(axis), self.header.along(axis)
        index = (before.origin + self._frame.get(axis, 0) * before.spacing - after.origin) / after.spacing
        place = min(max(round(index[0]) - side.start, 0), len(side) - 1)
        return slice(place, place + 1)

    def write(self, values: Array, axes: str, box: Box) -> None:
        drawn = self._components + among("xyz", axes)
        places = [slice(None) if axis in drawn else self._place(axis, box[axis]) for axis in reversed(axes)]
        start = tuple(box.get(axis, range(1)).start for axis in "xyz")
        self.grids.append(
            Grid.of(
                arranged(values[tuple(places)], axes, drawn),
                drawn,
                self.header,
                start,
                is_volume="z" in self._source.long_axes,
            )
        )

    def close(self) -> list[str]:
        return []


@dataclass(eq=False)
class Request:
    """One run of a job. Another thread may watch and cancel it."""

    dataset: Dataset
    settings: Settings
    frame: Frame
    cursor: Index
    arrays: Mapping[str, Reader] = field(default_factory=dict)  # kernels and masks in memory, by name
    prefers_slices: bool = False
    seconds: float = 0  # in the filters
    progress: float = 0
    cancelled: bool = False
    _running: Any = field(default=None, repr=False)

    def options(self, output: str = "output") -> Namespace:
        options = self.settings.parse(str(self.dataset.path), output)
        options.reader, options.held = self.dataset.reader, self.arrays
        return options

    def cancel(self) -> None:
        """ITK forgets an abort that comes just before a filter starts, so repeat this until the run ends."""
        self.cancelled = True
        if (running := self._running) is not None:
            running.SetAbortGenerateData(True)

    def compute(self) -> Preview:
        with collected_warnings() as caught:
            try:
                preview = self._compute()
            finally:
                self._running = None
        return replace(preview, notes=(*preview.notes, *caught))

    def _report(self, share: float) -> None:
        self.progress = share

    def _pieces(self, job: Job, stream: Stream) -> list[Box]:
        """The three slices, if they are wanted and cost less than the whole."""
        whole = stream.whole | {axis: range(at, at + 1) for axis, at in self.frame.items() if axis not in job.axes}
        traits, size = TRAITS[job.name], [len(whole.get(axis, [])) for axis in "xyz"]
        is_plain = job.make_result is Result and not traits.is_pyramid and "matches" not in traits.outputs
        if not (self.prefers_slices and is_plain and size == list(job.header.along("xyz").size) and size[2] > 1):
            return [whole]
        slices = [whole | {axis: range(at, at + 1)} for axis, at in zip("xyz", self.cursor, strict=True)]
        return slices if sum(map(stream.cost, slices)) < stream.cost(whole) else [whole]

    def _compute(self) -> Preview:
        options = self.options()
        job = JOBS[options.job](options)
        files = {path: path.stat().st_mtime_ns for path in {*job.files} - {*self.dataset.reader.files}}
        first, traits = job.filters[0], TRAITS[job.name]
        has_glyphs = "orientation" in traits.outputs and len(job.filters) == 1
        if has_glyphs:
            first.GenerateChannelOutputsOn()
        results = job.results()
        python = python_line(job, results, self.dataset, self.frame)
        if has_glyphs:
            results.append(Result(first.GetOrientationOutput(), job.axes, job.header, np.dtype(np.float32), "s"))
        colours = "s" * (self.dataset.is_colour and not job.is_grey)
        sinks = [_Kept(one.header, job.header, self.frame, one.components or colours) for one in results]
        stream = Stream(job.sources, job.filters, results, sinks, job.between)
        pieces = self._pieces(job, stream)
        if self.cancelled:
            raise CancelledError
        self._running = first
        try:
            stream.run(pieces, self._report, job.inspect)
        finally:
            self.seconds = stream.seconds["filtering"]
        if self.cancelled:
            raise CancelledError

        shown = [grid.as_picture() if colours else grid.lengths() for grid in sinks[0].grids]
        preview = Preview(tuple(shown), _is_comparable(job, options, results[0].header), python=python, files=files)
        if has_glyphs:
            return replace(preview, orientations=tuple(sinks[1].grids), are_normals=options.structure != "line")
        if traits.is_pyramid:
            return replace(preview, levels=tuple(sink.grids[0].as_picture() for sink in sinks))
        return _with_matches(preview, job, self) if "matches" in traits.outputs else preview


def _is_comparable(job: Job, options: Namespace, header: Header) -> bool:
    keeps_levels = "TopHat" not in job.name and (options.job != "convolve" or options.normalize)
    return options.job == "deconvolve" or (header.is_same_quantity and keeps_levels)


def _with_matches(preview: Preview, job: Job, request: Request) -> Preview:
    """Unless the result is a map of scores, the boxes are drawn on the input, which says more than its marks."""
    size = (*job.parameters["pattern_image"].shape[::-1], 1)[:3]
    header, *rows = job.table
    columns = [header.index(f"index_{axis}") for axis in "xyz" if axis in job.axes]
    matches = tuple(Cuboid((*(int(row[column]) for column in columns), 0)[:3], size) for row in rows)
    note = f"{len(rows)} found; the worst scores {float(rows[-1][-1]):.3g}" if rows else "None found"
    pattern = job.window and Cuboid(tuple(job.window.get(axis, range(1)).start for axis in "xyz"), size)
    preview = replace(preview, notes=(note,), pattern=pattern or None, matches=matches)
    return (
        preview
        if job.output is not None
        else replace(preview, images=(request.dataset.grid(request.frame),), is_comparable=True)
    )
