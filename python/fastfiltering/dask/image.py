# mypy: allow-untyped-calls
"""A Dask array that knows where its pixels lie."""

import dataclasses
import math
import numbers
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import dask.array as da
import dask.array.core
import ngff_zarr
import numpy as np

from fastfiltering.dask.stores import Store, open_level

if da.Array is not dask.array.core.Array:
    raise ImportError("Dask's setting array.query-planning is on; for fastfiltering.dask it must be off.")

PerAxis = float | Sequence[float] | Mapping[str, float]

# The axes that are filtered, in ITK's order. Along any other, such as t or c, each image is filtered by itself.
SPACE = ("x", "y", "z", "w")


@dataclass(frozen=True)
class Axis:
    name: str
    spacing: float = 1.0
    origin: float = 0.0
    unit: Any = None  # This and the anatomical orientation are only handed from one OME-Zarr to the next.
    orientation: Any = None


class LazyImage(da.Array):
    """A Dask array with named axes, a spacing and an origin. Dask's own operations give plain arrays."""

    geometry: tuple[Axis, ...]

    def __new__(cls, array: da.Array, geometry: Sequence[Axis]) -> Self:
        self: Self = super().__new__(cls, array.dask, array.name, array.chunks, meta=array)
        self.geometry = tuple(geometry)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return LazyImage, (self.copy(), self.geometry)

    @property
    def axes(self) -> tuple[str, ...]:
        """In the array's order."""
        return tuple(axis.name for axis in self.geometry)

    @property
    def space(self) -> tuple[str, ...]:
        """The axes that are filtered, x first."""
        return tuple(name for name in SPACE if name in self.axes)

    @property
    def spacing(self) -> dict[str, float]:
        return {axis.name: axis.spacing for axis in self.geometry}

    @property
    def origin(self) -> dict[str, float]:
        """The centre of the first pixel."""
        return {axis.name: axis.origin for axis in self.geometry}


def in_order(image: LazyImage, axes: Sequence[str]) -> LazyImage:
    order = [image.axes.index(name) for name in axes]
    return image if order == sorted(order) else LazyImage(image.transpose(order), [image.geometry[i] for i in order])


def space_last(image: LazyImage) -> LazyImage:
    """The order in which ITK holds pixels, after the axes that are not filtered."""
    return in_order(image, [*(name for name in image.axes if name not in SPACE), *reversed(image.space)])


def _from_ngff(image: ngff_zarr.NgffImage) -> LazyImage:
    units, orientations = image.axes_units or {}, image.axes_orientations or {}
    geometry = [
        Axis(
            name, image.scale.get(name, 1.0), image.translation.get(name, 0.0), units.get(name), orientations.get(name)
        )
        for name in image.dims
    ]
    return LazyImage(da.asarray(image.data), geometry)


def read_ome_zarr(store: Store, *, level: int = 0, chunks: Any = None) -> LazyImage:
    """One level of an OME-Zarr, 0 being the finest. By default a chunk joins stored ones to about 2²⁴ pixels."""
    return _from_ngff(open_level(store, level, chunks))


def _opened(source: Any, name: str) -> da.Array:
    if isinstance(source, str | os.PathLike):
        return read_ome_zarr(source)
    if isinstance(source, ngff_zarr.NgffMultiscales):
        source = source.images[0]
    if isinstance(source, ngff_zarr.NgffImage):
        return _from_ngff(source)
    if not isinstance(source, da.Array | np.ndarray):
        raise TypeError(
            f"{name} is a {type(source).__name__}; it must be a Dask or NumPy array, the path of an OME-Zarr, or an "
            "image of ngff-zarr."
        )
    array: da.Array = source if isinstance(source, da.Array) else da.from_array(np.asarray(source))
    if any(map(math.isnan, array.shape)):
        raise ValueError(f"{name} has the shape {array.shape}; it must be known. Call its compute_chunk_sizes().")
    return array


def _named_axes(array: da.Array, axes: Sequence[str] | None, like: LazyImage | None, name: str) -> list[Axis]:
    known = {axis.name: axis for axis in like.geometry} if like is not None else {}
    if axes is None and like is not None and like.ndim == array.ndim:
        axes = like.axes
    elif axes is None and array.ndim in range(2, len(SPACE) + 1):
        axes = SPACE[: array.ndim][::-1]
    elif axes is None:
        raise ValueError(f"{name} has {array.ndim} dimensions; it must have 2 to 4, or axes such as 'tczyx'.")
    if len(set(axes)) != array.ndim or len(axes) != array.ndim or len(set(axes) & set(SPACE)) < 2:
        raise ValueError(
            f"axes is {axes!r}; it must hold {array.ndim} different names, at least two of them x, y, z or w."
        )
    return [known.get(axis, Axis(axis)) for axis in axes]


def _by_axis(name: str, given: PerAxis | None, image: LazyImage, least: float) -> dict[str, float]:
    if given is None:
        return {}
    values: Any = [given] * len(image.space) if isinstance(given, numbers.Real) else given
    if not isinstance(values, Mapping) and hasattr(values, "__len__") and len(values) == len(image.space):
        values = dict(zip(image.space, values, strict=True))
    if not isinstance(values, Mapping) or not set(values) <= set(image.axes):
        raise ValueError(
            f"{name} is {given!r}; it must be a number, one for each of {', '.join(image.space)} in that order, or "
            f"keyed by any of {', '.join(image.axes)}."
        )
    if not all(isinstance(value, numbers.Real) and least < float(value) < math.inf for value in values.values()):
        raise ValueError(f"{name} is {given!r}; its values must be finite numbers{' over 0' if least == 0 else ''}.")
    return {axis: float(value) for axis, value in values.items()}


def to_image(
    name: str,
    source: Any,
    spacing: PerAxis | None = None,
    origin: PerAxis | None = None,
    axes: Sequence[str] | None = None,
    like: LazyImage | None = None,
) -> LazyImage:
    """As as_image, for the parameter `name`. A source's own geometry goes before that of `like`."""
    array = _opened(source, name)
    image = LazyImage(array, _named_axes(array, axes, array if isinstance(array, LazyImage) else like, name))
    if image.size == 0:
        raise ValueError(f"{name} has the shape {image.shape}; it must have at least one pixel.")
    spacings = image.spacing | _by_axis("spacing", spacing, image, 0)
    origins = image.origin | _by_axis("origin", origin, image, -math.inf)
    geometry = [
        dataclasses.replace(axis, spacing=spacings[axis.name], origin=origins[axis.name]) for axis in image.geometry
    ]
    return LazyImage(array, geometry)


def as_image(
    array: Any,
    *,
    spacing: PerAxis | None = None,
    origin: PerAxis | None = None,
    axes: Sequence[str] | None = None,
    like: LazyImage | None = None,
) -> LazyImage:
    """Gives an array a geometry: that of the image `like`, with any of `spacing`, `origin` and `axes` replaced."""
    if like is not None and not isinstance(like, LazyImage):
        raise TypeError(f"like is a {type(like).__name__}; it must be a LazyImage.")
    plain = array.copy() if like is not None and isinstance(array, LazyImage) else array
    return to_image("array", plain, spacing, origin, axes, like)
