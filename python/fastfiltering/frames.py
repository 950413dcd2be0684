"""The ends of a pipeline. Its filters see one frame at a time: the image at one time, of one channel."""

from pathlib import Path
from typing import Any

import itk
import numpy as np
from itk.FastFilteringArrays import (
    array_view,
    c_type,
    component_dtype,
    detached,
    image_view,
    narrowed,
    widened,
)
from itk.FastFilteringGeometry import Geometry

from fastfiltering.files.header import Array, Box, Header, Reader, arranged, shape_of, slices_of


def _requested(image: Any, axes: str, within: Any) -> Box:
    """The requested region, counted from the start of another."""
    region = image.GetRequestedRegion()
    sides = zip(axes, region.GetIndex(), within.GetIndex(), region.GetSize(), strict=True)
    return {axis: range(first - start, first - start + length) for axis, first, start, length in sides}


class Source:
    """An input. Its image has the whole extent of the filtered axes, but holds only what a piece needs."""

    def __init__(
        self, path: Path, reader: Reader, axes: str, grid: Geometry, dtype: np.dtype[Any], *, exact: bool
    ) -> None:
        """If it must be `exact`, values that the working type cannot hold are refused."""
        self.path, self.reader, self.axes, self.dtype, self._exact = path, reader, axes, dtype, exact
        self.image = itk.Image[c_type(dtype), len(axes)].New()
        self.image.SetLargestPossibleRegion(itk.ImageRegion[len(axes)](grid.size))
        grid.place(self.image)
        self._block: Array | None = None

    def _wanted(self, frames: Box) -> Box:
        return frames | _requested(self.image, self.axes, self.image.GetLargestPossibleRegion())

    def box(self, frames: Box) -> Box:
        """What the pipeline needs of the file, for those frames."""
        wanted = self._wanted(frames)
        return {axis: wanted[axis] if length > 1 else range(1) for axis, length in self.reader.header.lengths.items()}

    def load(self, frames: Box) -> None:
        """An axis that the file lacks is repeated, so that one mask serves for all frames."""
        axes = self.axes + "".join(frames)
        values = arranged(self.reader.read(self.box(frames)), self.reader.header.axes, axes)
        values = (
            widened(str(self.path), values, self.dtype) if self._exact else values.astype(self.dtype, "C", copy=False)
        )
        self._block = np.broadcast_to(values, shape_of(self._wanted(frames), axes))

    def pixels(self, frame: tuple[int, ...]) -> Array:
        assert self._block is not None
        return np.asarray(self._block[frame])

    def show(self, frame: tuple[int, ...]) -> None:
        self._view = image_view(self.pixels(frame))
        self.image.SetBufferedRegion(self.image.GetRequestedRegion())
        self.image.SetPixelContainer(self._view.GetPixelContainer())

    def release(self) -> None:
        self.image.ReleaseData()
        self._block = self._view = None


class Result:
    """An output, which collects the frames of a piece."""

    def __init__(self, image: Any, axes: str, source: Header, dtype: np.dtype[Any], components: str = "") -> None:
        """`components` is the letter for those of the image's pixels, unless the source has taken it."""
        self.image, self.axes = image, axes
        geometry = source.geometry.after(source.numbers(axes), Geometry.of_image(image))
        self.header = source.replace(geometry=geometry, dtype=dtype)
        self.components = ""
        if components:
            self.header, self.components = self.header.with_channels(components, image.GetNumberOfComponentsPerPixel())
        self.figures: list[str] = []  # for --verbose
        self._block: Array | None = None

    @property
    def converts(self) -> bool:
        return bool(self.header.dtype != component_dtype(self.image))

    def box(self, frames: Box) -> Box:
        components = {axis: self.header.whole[axis] for axis in self.components}
        return components | _requested(self.image, self.axes, self.image.GetLargestPossibleRegion()) | frames

    def update(self) -> None:
        self.image.UpdateOutputData()  # Update() would shrink each input's extent to its buffer.

    def pixels(self) -> Array:
        """Takes those of the requested region from the image."""
        wanted = slices_of(_requested(self.image, self.axes, self.image.GetBufferedRegion()), self.axes)
        return np.asarray(array_view(detached(self.image))[wanted])

    def collect(self, frame: tuple[int, ...], frames: Box) -> None:
        if not self.image.GetRequestedRegion().GetNumberOfPixels():  # A piece may miss a pyramid's coarse level.
            return
        values = narrowed(self.pixels(), self.header.dtype)
        shape = shape_of(frames, "".join(frames))
        if max(shape, default=1) == 1:
            self._block = values.reshape(*shape, *values.shape)
            return
        if self._block is None:
            self._block = np.empty((*shape, *values.shape), values.dtype)
        self._block[frame] = values

    def take(self) -> Array | None:
        block, self._block = self._block, None
        return block


class KeptAlpha(Result):
    """An output whose last component is that of the input, unfiltered."""

    def __init__(self, source: Source, *arguments: Any) -> None:
        super().__init__(*arguments)
        self._source = source

    def collect(self, frame: tuple[int, ...], frames: Box) -> None:
        super().collect(frame, frames)
        place = dict(zip(frames, frame[::-1], strict=True))["s"]
        if frames["s"][place] == self.header.lengths["s"] - 1 and self._block is not None:
            wanted = _requested(self.image, self.axes, self._source.image.GetRequestedRegion())
            self._block[frame] = narrowed(self._source.pixels(frame)[slices_of(wanted, self.axes)], self.header.dtype)
