"""The job that measures the motion between two images, and undoes it."""

import functools
import warnings
from argparse import Namespace
from typing import Any

import itk
import numpy as np
from itk.FastFilteringArrays import array_view, detached, image_view
from itk.FastFilteringGeometry import Geometry

from fastfiltering.command.matching_options import METRICS
from fastfiltering.command.pipeline import Job
from fastfiltering.files.header import Array, Box, Reader, among, arranged
from fastfiltering.frames import Result


class Field(Result):
    """The blocks' displacements. Those of poor matches are dropped, and smoothing fills their places."""

    def __init__(self, matcher: Any, options: Namespace, sigma: list[float] | None, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._matcher, self._options, self._sigma = matcher, options, sigma
        self._geometry = Geometry.of_image(self.image)
        self.latest: Any = None  # an image of vectors of float32

    def pixels(self) -> Array:
        scores, threshold = array_view(detached(self._matcher.GetScoreOutput())), self._options.threshold
        sign = -1 if self._options.metric == "correlation" else 1
        is_good = sign * scores <= (np.inf if threshold is None else sign * threshold)
        self.figures = [f"blocks: {is_good.sum()} of {is_good.size} were matched"]
        if not is_good.any():
            warnings.warn(
                "no block was kept, so the field is zero; check --mask, and that --threshold suits --metric.",
                stacklevel=1,
            )
        vectors = np.where(is_good[..., None], super().pixels(), 0)
        self.latest = itk.Image[itk.Vector[itk.F, len(self.axes)], len(self.axes)].New()
        self.latest.SetRegions(self._geometry.size)
        self.latest.Allocate()
        array_view(self.latest)[...] = vectors
        self._geometry.place(self.latest)
        if self._sigma is None:
            return vectors
        smoothed: Array = itk.fast_gaussian_image_filter(self.latest, sigma_array=self._sigma, mask_image=is_good)
        array_view(self.latest)[...] = smoothed
        return smoothed


class Warped(Result):
    """The input, with all of its colours, moved onto the fixed image."""

    def __init__(self, job: Job, field: Field, reach: int) -> None:
        """No displacement is longer than `reach` pixels along an axis."""
        self._reader: Reader = job.original
        super().__init__(job.source.image, job.axes, self._reader.header, self._reader.header.dtype)
        self.header, self.components = self._reader.header, among("s", self._reader.header.axes) * job.is_grey
        self._field, self._reach = field, reach
        self._grid = self.header.along(self.axes)
        self._place: dict[str, int] = {}

    @functools.cached_property
    def _whole(self) -> Array:
        return self._reader.read(self.header.whole)

    def box(self, frames: Box) -> Box:
        return self.header.whole | frames

    def collect(self, frame: tuple[int, ...], frames: Box) -> None:
        self._place = {axis: side[n] for (axis, side), n in zip(frames.items(), frame[::-1], strict=True)}
        super().collect(frame, frames)

    def _warp(self, values: Array) -> Array:
        """The border replicates, as it does for the search."""
        grid = self._grid
        padded = np.pad(values.astype(np.result_type(values.dtype, np.float32)), self._reach, "edge")
        moving = image_view(padded)
        grid.place(moving)
        moving.SetOrigin(moving.TransformIndexToPhysicalPoint([-self._reach] * len(self.axes)))
        warp = itk.WarpImageFilter[type(moving), type(moving), type(self._field.latest)].New(moving)
        warp.SetDisplacementField(self._field.latest)
        warp.SetOutputParametersFromImage(self.image)
        warp.Update()
        return np.asarray(itk.array_from_image(warp.GetOutput()))

    def pixels(self) -> Array:
        places = [self._place.get(axis) for axis in reversed(self.header.axes)]
        frame = self._whole[tuple(slice(None) if place is None else slice(place, place + 1) for place in places)]
        values = arranged(frame, self.header.axes, self.axes + self.components)
        return np.stack([*map(self._warp, values)], -1) if self.components else self._warp(values)


def motion(options: Namespace) -> Job:
    job = Job(options, "GrayCodeBlockMatchingImageFilter")
    lengths = {name: job.per_axis(f"--{name}", getattr(options, name)) for name in ("block", "stride", "radius")}
    sigma = job.per_axis("--sigma", options.sigma)
    if "t" in job.axes:
        raise ValueError(f"motion is measured in space; give one value, or {len(job.axes) - 1}, for each length.")
    if sigma and options.pixels:
        sigma = list(sigma * job.spacing)
    matcher = job.add(
        moving_image=job.source.image,
        mask_image=job.mask(options.mask),
        block_size=lengths["block"],
        block_stride=lengths["stride"],
        search_radius=lengths["radius"],
        metric=METRICS[options.metric],
        subpixel=not options.whole_pixels,
    )
    matcher.SetFixedImage(job.companion("--fixed", options.fixed, job.source.dtype))
    job.components = "s"
    job.make_result = functools.partial(Field, matcher, options, sigma)
    if options.warped:
        job.further_result = lambda field: Warped(job, field, max(matcher.GetSearchRadius()) + 1)
    return job
