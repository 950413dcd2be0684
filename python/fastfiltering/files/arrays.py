"""Readers for images that are in memory."""

import math
import threading
from typing import Any

import itk
import numpy as np
from itk.FastFilteringArrays import array_view, unmasked
from itk.FastFilteringContainers import container_of, is_foreign_image, is_from, is_itks
from itk.FastFilteringGeometry import Geometry

from fastfiltering.files.header import SPACE, Array, Box, Header, Reader, slices_of, with_components, within

MOST_HELD_BYTES = 1e9


def _of_itk_image(source: Any) -> tuple[Array, str, Geometry]:
    image = itk.output(source)
    image.UpdateOutputInformation()
    image.SetRequestedRegionToLargestPossibleRegion()
    image.Update()
    values, geometry = array_view(image), Geometry.of_image(image)
    axes = "xyztc"[: len(geometry.size)]
    if values.ndim == len(axes):
        return values, axes, geometry
    return values, "s" + axes, with_components(geometry, values.shape[-1])


def _of_container(name: str, source: Any) -> tuple[Array, str, Geometry]:
    container = container_of(name, source)
    values = np.atleast_2d(unmasked(name, container.pixels))
    if container.geometry is None and container.space == container.pixels.ndim:
        axes = "xyztc"
    else:
        axes = SPACE[: max(container.space, 2)] + "t" * container.has_time + "cpq"
    if values.ndim > len(axes):
        raise ValueError(f"{name} has {values.ndim} axes; it may have at most {len(axes)}.")
    geometry = Geometry.plain(values.shape[::-1])
    if container.geometry is not None:
        geometry = geometry.with_axes(range(len(container.geometry.size)), container.geometry)
    return values, axes[: values.ndim], geometry


class ArrayReader(Reader):
    """Any image or array that the filters' functions take. Beyond x, y and z, a plain array has time and channels."""

    files = ()

    def __init__(self, name: str, source: Any, *, finds_colour: bool = False) -> None:
        """With `finds_colour`, a plain array of bytes whose shape is (rows, columns, 3 or 4) is a colour picture."""
        values, axes, geometry = _of_itk_image(source) if is_itks(source) else _of_container(name, source)
        is_plain = not (is_itks(source) or is_foreign_image(source))
        if finds_colour and is_plain and values.dtype == np.uint8 and values.shape[2:] in ((3,), (4,)):
            axes = "sxy"
        elif is_from("SimpleITK", source):
            axes = axes.replace("c", "s")
        if values.dtype.name in ("bool", "float16"):  # No file format has these.
            values = values.astype(np.uint8 if values.dtype.kind == "b" else np.float32)
        self._values = values.astype(values.dtype.newbyteorder("="), copy=False)
        components = geometry.size[axes.index("s")] if "s" in axes else 1
        kind = {3: "rgb", 4: "rgba"}.get(components, "vector") if values.dtype.kind == "u" else "vector"
        is_nibabels = is_from("nibabel.spatialimages", source)
        self.header = Header(
            axes, geometry, self._values.dtype, "", kind, "mm" * is_nibabels, is_named=True, is_anatomical=is_nibabels
        )

    def read(self, box: Box) -> Array:
        return self._values[slices_of(box, self.header.axes)]


class Held(Reader):
    """Keeps another reader's pixels: all of them, or of a huge series the frame that was read last."""

    def __init__(self, reader: Reader) -> None:
        self._reader = reader
        self.header, self.files = reader.header, reader.files
        size = math.prod(self.header.geometry.size) * self.header.dtype.itemsize
        self._whole_axes = SPACE + "s" if reader.streams and size > MOST_HELD_BYTES else self.header.axes
        self._box: Box = {}
        self._lock = threading.Lock()

    def read(self, box: Box) -> Array:
        wanted = {axis: side if axis in self._whole_axes else box[axis] for axis, side in self.header.whole.items()}
        with self._lock:
            if wanted != self._box:
                self._values, self._box = self._reader.read(wanted), wanted
            return self._values[slices_of(within(box, wanted), self.header.axes)]
