"""Opens a file or a DICOM folder as an image with named axes, whatever its format."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import itk
import numpy as np
from itk.FastFilteringArrays import SCALARS, array_view, c_type, widened, working_dtype
from itk.FastFilteringGeometry import Geometry
from numpy.typing import DTypeLike

from fastfiltering.files.arrays import ArrayReader
from fastfiltering.files.formats import open_reader
from fastfiltering.files.header import Array, Box, Header, Reader, among, arranged

LUMINANCE = np.array([0.2125, 0.7154, 0.0721], np.float32)


class Renamed(Reader):
    """Another reader's image, with other letters for its axes. Those of one pixel may have none, and then go."""

    def __init__(self, reader: Reader, letters: dict[str, str]) -> None:
        self._reader, self._letters = reader, letters
        self.files, self.streams, self.copies = reader.files, reader.streams, reader.copies
        self._kept = among(reader.header.axes, letters)
        axes = "".join(letters[axis] for axis in self._kept)
        self.header = reader.header.arranged(self._kept).replace(axes=axes, is_named=False)

    def read(self, box: Box) -> Array:
        own = self._reader.header
        values = self._reader.read(own.whole | {axis: box[letter] for axis, letter in self._letters.items()})
        return arranged(values, own.axes, self._kept)


class Grey(Reader):
    """The luminance of another reader's colours, dimmed by their transparency."""

    def __init__(self, reader: Reader) -> None:
        self._reader, own = reader, reader.header
        self.files, self.streams = reader.files, reader.streams
        dtype = np.result_type(own.dtype, np.float32)
        self.copies = 2 + reader.copies * own.lengths["s"] * own.dtype.itemsize / dtype.itemsize
        self.header = own.arranged(own.axes.replace("s", "")).replace(dtype=dtype, to_itk=())

    def read(self, box: Box) -> Array:
        own, dtype = self._reader.header, self.header.dtype
        values = np.moveaxis(self._reader.read(own.whole | box), own.axes[::-1].index("s"), -1)
        weights = LUMINANCE if values.shape[-1] > 2 else [1]
        grey: Array = np.einsum("...c,c", values[..., : len(weights)], weights, dtype=dtype, casting="same_kind")
        if values.shape[-1] > len(weights):
            grey *= values[..., -1] / dtype.type(1 if own.dtype.kind == "f" else np.iinfo(own.dtype).max)
        return grey


def is_colour(header: Header) -> bool:
    components = header.lengths.get("s", 1)
    if header.format in ("MetaImageIO", "HDF5ImageIO"):  # These do not tell colour from other vectors.
        return header.dtype == np.uint8 and components in (3, 4)
    return components > 1 and (header.kind in ("rgb", "rgba", "grey_alpha") or header.format == "PNGImageIO")


def has_alpha(header: Header) -> bool:
    return is_colour(header) and header.lengths["s"] in (2, 4)


def _letters_for(path: Path, header: Header, given: str) -> dict[str, str]:
    """`given` has x first if it has x before y, and else the order of an array."""
    if len(set(given)) < len(given) or not set("xy") <= set(given) <= set("xyzwtc"):
        raise ValueError(f"axes is {given!r}; it must have a letter for each axis: x, y, and any of z, w, t and c.")
    letters = given if given.index("x") < given.index("y") else given[::-1]
    for axes in (header.axes.replace("s", ""), header.long_axes.replace("s", "")):
        if len(axes) == len(letters):
            return dict(zip(axes, letters, strict=True)) | {axis: axis for axis in among("s", header.axes)}
    size = [length for axis, length in header.lengths.items() if axis != "s"]
    raise ValueError(f"--axes is {given}; it must have {len(size)} letters, as {path} is {'×'.join(map(str, size))}.")


def verify_spacing(spacing: Sequence[float]) -> None:
    steps = np.asarray(spacing)
    if (
        steps.ndim != 1
        or not steps.size
        or steps.dtype.kind not in "iuf"
        or not (np.isfinite(steps) & (steps > 0)).all()
    ):
        raise ValueError(f"spacing is {spacing!r}; it must be a list of finite numbers over 0, with x first.")


def _respace(reader: Reader, spacing: Sequence[float]) -> None:
    header, count = reader.header, len(reader.header.space)
    verify_spacing(spacing)
    if len(spacing) not in (1, count):
        raise ValueError(f"--spacing has {len(spacing)} values; it must have 1, or {count} for {header.space}.")
    own, steps = header.geometry, header.geometry.spacing.copy()
    steps[header.numbers(header.space)] = spacing
    reader.header = header.replace(geometry=Geometry(own.size, steps, own.origin, own.direction))


def open_image(
    source: Any,
    *,
    series: str | None = None,
    axes: str | None = None,
    spacing: Sequence[float] | None = None,
    grey: bool = False,
) -> Reader:
    """For a path, an image or an array. The keywords are those of `read_image`."""
    is_file = isinstance(source, str | os.PathLike)
    path = Path(source if is_file else "image")
    reader = open_reader(path, series) if is_file else ArrayReader("image", source, finds_colour=axes is None)
    header, geometry = reader.header, reader.header.geometry
    if 0 in geometry.size:
        raise ValueError(f"{path} has the size {'×'.join(map(str, geometry.size))}; no axis may be empty.")
    if not (np.isfinite(geometry.affine()).all() and np.linalg.det(geometry.affine())):
        raise ValueError(
            f"{path} has the spacing {geometry.spacing.tolist()} and the direction {geometry.direction.tolist()}; "
            "both must be finite, and no axis may vanish."
        )
    if axes is not None:
        reader = Renamed(reader, _letters_for(path, header, axes))
    if spacing is not None:
        _respace(reader, spacing)
    return Grey(reader) if grey and is_colour(header) else reader


def read_whole(reader: Reader, axes: str) -> Array:
    """With those axes, and the first place on all others."""
    header = reader.header
    box = {axis: side if axis in axes else side[:1] for axis, side in header.whole.items()}
    return arranged(header.components_for_itk(reader.read(box)), header.axes, axes)


def read_slabs(reader: Reader) -> Iterator[Array]:
    """All pixels, in pieces of a few megabytes if the format can be read so."""
    whole = reader.header.whole
    axis = (reader.header.long_axes or "x")[-1]
    count = min(len(whole[axis]), 1 + math.prod(map(len, whole.values())) // (1 << 22)) if reader.streams else 1
    for number in range(count):
        yield reader.read(
            whole | {axis: range(len(whole[axis]) * number // count, len(whole[axis]) * (number + 1) // count)}
        )


def read_frame(reader: Reader, frame: Mapping[str, int], axes: str) -> Array:
    """With those axes. `frame` has an index for any of the others, which is otherwise 0."""
    header = reader.header
    others = [axis for axis in header.axes if axis not in axes]
    if not (isinstance(frame, Mapping) and all(axis in others and frame[axis] in header.whole[axis] for axis in frame)):
        allowed = [f"0 to {header.lengths[axis] - 1} for {axis!r}" for axis in others]
        raise ValueError(
            f"frame is {frame!r}; it must be a dictionary, which may have {' and '.join(allowed) or 'no index'}."
        )
    box = header.whole | {axis: range(frame.get(axis, 0), frame.get(axis, 0) + 1) for axis in others}
    return arranged(reader.read(box), header.axes, axes)


def read_image(
    source: Any,
    *,
    series: str | None = None,
    axes: str | None = None,
    spacing: Sequence[float] | None = None,
    grey: bool = False,
    frame: Mapping[str, int] | None = None,
    dtype: DTypeLike | None = None,
) -> Any:
    """Reads a file or a DICOM folder as the command does, and gives an ITK image. An image or an array serves too.

    `series`, `axes` and `spacing` are the command's options of those names. `grey` takes the luminance of colour.
    With a `frame`, such as {"t": 3, "c": 1}, the image has only the axes of space: it is that at time 3 of channel 1.
    The components of a pixel are the axis "s". An axis that the frame does not name is taken at 0.
    Without a `dtype`, the pixels are the first of uint8, int16, uint16, float32 and float64 that holds the values.
    """
    reader = open_image(source, series=series, axes=axes, spacing=spacing, grey=grey)
    header = reader.header
    if dtype is not None and not (np.dtype(dtype) in SCALARS and np.can_cast(header.dtype, dtype)):
        allowed = [one.name for one in SCALARS if np.can_cast(header.dtype, one)]
        raise ValueError(f"dtype is {np.dtype(dtype)}; for {header.dtype} it must be {' or '.join(allowed)}.")
    axes = header.itk_axes() if frame is None else header.space
    values = read_whole(reader, axes) if frame is None else read_frame(reader, frame, axes)
    dtype, components = working_dtype(np.dtype(dtype or header.dtype)), header.lengths[axes[0]] if axes[0] != "x" else 1
    geometry = header.along(axes[axes.index("x") :])
    pixel, dimension = c_type(dtype), len(geometry.size)
    if axes[0] == "x":
        image = itk.Image[pixel, dimension].New()
    elif dtype == np.uint8 and (header.kind, components) in (("rgb", 3), ("rgba", 4)):
        image = itk.Image[(itk.RGBPixel if components == 3 else itk.RGBAPixel)[pixel], dimension].New()
    else:
        image = itk.VectorImage[pixel, dimension].New(VectorLength=components)
    image.SetRegions(geometry.size)
    image.Allocate()
    geometry.place(image)
    array_view(image)[...] = widened("the image", values, dtype, sums=False)
    return image
