"""Makes a kernel of what the user names: an image, a .npy file, a table of text, or a shape such as ball:3mm."""

import functools
import math
import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastfiltering.files.arrays import ArrayReader
from fastfiltering.files.formats import find_reader
from fastfiltering.files.header import CHANNELS, Reader, among
from fastfiltering.files.reading import Grey, has_alpha, is_colour, read_whole, verify_spacing
from fastfiltering.tables import MOST_BYTES, parse_table

MOST_PIXELS = 1 << 24
SHAPES = ("ball", "box", "cross")
_ROUNDING = 1 + 1e-6  # Headers hold the spacing as float32, and a pixel right on the surface belongs to the shape.


@dataclass
class Kernel:
    values: NDArray[Any]  # in NumPy's order, with the image's dimension
    files: list[Path]
    is_visible: NDArray[np.bool_] | None = None  # for each of the values, if they have an alpha that was kept


def _verify_size(text: str, size: Sequence[float]) -> None:
    if not 0 < math.prod(size) <= MOST_PIXELS:
        shown = "×".join(f"{length:.0f}" if length < 1e9 else f"{length:.2g}" for length in size)
        raise ValueError(f"{text} has {shown} pixels; it must have from 1 to {MOST_PIXELS}.")


def _offsets(name: str, radii: Iterable[float]) -> tuple[NDArray[Any], ...]:
    """Along each axis, as shares of its radius in pixels. They broadcast to a kernel."""
    reaches = [_ROUNDING * radius for radius in radii]
    _verify_size(name, [2 * np.floor(reach) + 1 for reach in map(np.float64, reaches)])
    return np.ix_(*(np.arange(-int(reach), int(reach) + 1) / max(reach, 1) for reach in reversed(reaches)))


def ball_heights(name: str, radii: Iterable[float], height: float, step: float = 0) -> NDArray[np.float64]:
    inside = 1 - functools.reduce(np.add, (offset**2 for offset in _offsets(name, radii)))
    heights = np.asarray(np.where(inside >= 0, height * (np.sqrt(abs(inside)) - 1), -np.inf), np.float64)
    return np.round(heights / step) * step if step else heights


def make_rolling_ball(radii: Sequence[float], height: float, *, step: float = 0) -> NDArray[np.float64]:
    """The `height_image` of a top-hat that subtracts a background: the upper half of an ellipsoid, with its top at 0.

    `radii` are in pixels, with x first, and `height` is in grey levels. A `step` rounds the heights to its multiples.
    """
    if np.ndim(radii) != 1 or not len(radii) or not all(0 <= radius < math.inf for radius in radii):
        raise ValueError(f"radii is {radii!r}; it must have a number from 0 up for each axis.")
    for name, value in {"height": height, "step": step}.items():
        if not 0 <= value < math.inf:
            raise ValueError(f"{name} is {value!r}; it must be a finite number from 0 up.")
    return ball_heights("the ball", radii, height, step)


def _named(text: str, spacing: Sequence[float], space: int) -> NDArray[np.uint8]:
    shape, _, lengths = text.lower().partition(":")
    if shape not in SHAPES:
        raise ValueError(f"{text} is neither a file nor a shape; the shapes are {', '.join(SHAPES)}, as in ball:7.")
    parts = [part.strip() for part in lengths.removesuffix("mm").split(",")]
    spacing = spacing if len(parts) == len(spacing) else spacing[:space]
    if len(parts) not in (1, len(spacing)) or not all(re.fullmatch(r"[0-9]+\.?[0-9]*|\.[0-9]+", p) for p in parts):
        raise ValueError(
            f"the radius of {text} is {lengths!r}; it must be a number from 0 up, or {len(spacing)} of them "
            f"with commas, in pixels or followed by mm, as in {shape}:7 or {shape}:2.5mm."
        )
    units = spacing if lengths.endswith("mm") else [1.0] * len(spacing)
    offsets = _offsets(text, [float(part) / unit for part, unit in zip(parts * len(spacing), units, strict=False)])
    if shape == "box":
        return np.ones([offset.size for offset in offsets], np.uint8)
    measures = [offset**2 if shape == "ball" else (offset != 0).astype(np.uint8) for offset in offsets]
    return np.asarray(functools.reduce(np.add, measures) <= 1, np.uint8)


def _from_npy(path: Path) -> NDArray[Any]:
    try:
        values = np.lib.format.open_memmap(path, mode="r")  # type: ignore[no-untyped-call, unused-ignore]
    except Exception as error:  # NumPy evaluates the header, which can fail in many ways.
        raise ValueError(f"cannot read {path}: it is not a whole .npy file of numbers ({error}).") from error
    if values.dtype.kind not in "biuf":
        raise ValueError(f"{path} holds {values.dtype}; it must hold real numbers.")
    _verify_size(str(path), values.shape[::-1])
    return np.array(values)


def _from_table(path: Path, dimension: int) -> NDArray[Any]:
    with path.open("rb") as file:
        data = file.read(MOST_BYTES + 1)
    try:
        return parse_table(data, dimension)
    except ValueError as error:
        raise ValueError(f"cannot read {path} as a table: {error}") from error


def _from_image(path: Path, reader: Reader, keeps_alpha: bool) -> Kernel:
    colours = reader
    keeps_alpha = keeps_alpha and has_alpha(reader.header)
    reader = Grey(reader) if is_colour(reader.header) else reader
    header = reader.header
    if channels := among(CHANNELS, header.long_axes):
        raise ValueError(f"{path} has {header.lengths[channels[0]]} components in a pixel; this needs one, or colour.")
    _verify_size(str(path), header.geometry.size)
    is_visible = read_whole(colours, header.itk_axes() + "s")[-1] != 0 if keeps_alpha else None
    return Kernel(read_whole(reader, header.itk_axes()), list(reader.files), is_visible)


def _from_file(path: Path, dimension: int, keeps_alpha: bool) -> Kernel:
    if path.exists() and not path.is_dir() and not path.is_file():  # a pipe, such as /dev/stdin
        return Kernel(_from_table(path, dimension), [])
    if not (path.is_file() and path.suffix.lower() in (".txt", ".csv", ".tsv", ".npy")) and (
        reader := find_reader(path)
    ):
        return _from_image(path, reader, keeps_alpha)
    return Kernel(_from_npy(path) if path.suffix.lower() == ".npy" else _from_table(path, dimension), [path])


def read_kernel(
    text: str,
    spacing: Sequence[float],
    *,
    has_time: bool = False,
    keeps_alpha: bool = False,
    reader: Reader | None = None,
) -> Kernel:
    """For an image of that spacing, whose last axis may be time. With a `reader`, the text is only a name for that.

    A kernel with fewer axes lies along the image's first ones. It has one for time only if it was given one.
    A picture's transparency dims its values. With `keeps_alpha`, the result also says which are not wholly transparent.
    """
    space = len(spacing) - has_time
    if re.fullmatch(r"[A-Za-z]{2,}:[^/\\]*|" + "|".join(SHAPES), text) and not os.path.exists(text):
        return Kernel(_named(text, spacing, space), [])
    kernel = (
        _from_image(Path(text), reader, keeps_alpha) if reader else _from_file(Path(text), len(spacing), keeps_alpha)
    )
    shape = (1,) * len(spacing) + kernel.values.shape
    if math.prod(shape[: -len(spacing)]) > 1:
        raise ValueError(f"{text} has {kernel.values.ndim} axes; it may have at most {len(spacing)}, as the image has.")
    if not np.isfinite(kernel.values).all():
        raise ValueError(f"{text} holds a NaN or an infinity; all its values must be finite.")
    dimension = len(spacing) if shape[-len(spacing)] > 1 else space
    is_visible = None if kernel.is_visible is None else kernel.is_visible.reshape(shape[-dimension:])
    return Kernel(kernel.values.reshape(shape[-dimension:]), kernel.files, is_visible)


def make_kernel(source: Any, spacing: Sequence[float]) -> NDArray[Any]:
    """An array for what the command takes as a kernel: a shape such as "ball:3mm", or a file. An array serves too.

    `spacing` is that of the image to filter, with x first. The result has as many axes.
    """
    verify_spacing(spacing)
    if isinstance(source, str | os.PathLike):
        return read_kernel(os.fspath(source), list(spacing)).values
    return read_kernel("kernel", list(spacing), reader=ArrayReader("kernel", source)).values
