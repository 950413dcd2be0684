# mypy: allow-untyped-calls
"""Makes a LazyImage of an array or a store, and gives it the axes, the spacing and the origin that the user states."""

import dataclasses
import math
import numbers
import os
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import dask.array as da
import ngff_zarr
from itk.FastFilteringArrays import to_array
from itk.FastFilteringContainers import is_foreign_image, is_from, is_itks, layout_of_xarray

from fastfiltering import units
from fastfiltering.dask.lazy import SPACE, Axis, LazyImage, plain
from fastfiltering.dask.stores import READING, Store, open_level

PerAxis = float | Sequence[float] | Mapping[str, float]


def _roles(image: ngff_zarr.NgffImage) -> dict[str, str]:
    """An axis' type goes before its name. Axes of space that are not called x, y and z are those, from the last on."""
    types = {name: getattr(kind, "value", kind) for name, kind in (image.axes_types or {}).items()}
    roles = {name: Axis(types.get(name, name)).role for name in image.dims}
    space = [name for name in image.dims if roles[name] in ("space", *SPACE)]
    is_named = {Axis(name).role for name in space} <= set(SPACE)
    return roles | (
        {name: Axis(name).role for name in space} if is_named else dict(zip(space[::-1], SPACE, strict=False))
    )


def _from_ngff(image: ngff_zarr.NgffImage) -> LazyImage:
    """All lengths take the unit of x."""
    own, orientations, roles = image.axes_units or {}, image.axes_orientations or {}, _roles(image)
    common = next((own[name] for role in SPACE for name in own if roles.get(name) == role and own[name]), None)
    geometry = []
    for name in image.dims:
        factor = units.ratio(own.get(name), common) if roles[name] in SPACE else 1
        spacing, origin = image.scale.get(name, 1.0) * factor, image.translation.get(name, 0.0) * factor
        unit = own.get(name) if factor == 1 else common
        geometry.append(Axis(name, spacing, origin, unit, orientations.get(name), roles[name]))
    return LazyImage(da.asarray(image.data), geometry)


def _from_xarray(name: str, array: Any) -> LazyImage:
    order, space, placed = layout_of_xarray(name, array)
    geometry = [Axis(str(dimension)) for dimension in array.dims]
    for number, axis in enumerate(order[::-1]):
        if number < len(placed.size):
            role = SPACE[number] if number < space else "t"
            geometry[axis] = Axis(geometry[axis].name, placed.spacing[number], placed.origin[number], role=role)
    return LazyImage(da.asarray(array.data), geometry)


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
    if is_from("xarray", source):
        return _from_xarray(name, source)
    if (
        is_itks(source)
        or is_foreign_image(source)
        or not (isinstance(source, list | tuple) or hasattr(source, "__array__"))
    ):
        raise TypeError(
            f"{name} is a {type(source).__name__}; it must be a Dask or NumPy array, the path of an OME-Zarr, or an "
            "image of ngff-zarr or xarray."
        )
    if not isinstance(source, da.Array):
        is_stored = getattr(source, "chunks", None) is not None  # as in Zarr or HDF5
        is_empty = getattr(source, "size", 1) == 0  # refused later, with its axes
        source = da.from_array(source if is_stored or is_empty else to_array(name, source), asarray=False)
    if any(map(math.isnan, source.shape)):
        raise ValueError(f"{name} has the shape {source.shape}; it must be known. Call its compute_chunk_sizes().")
    array: da.Array = source
    return array


def _warn_of_unnamed_axes(array: da.Array, name: str) -> None:
    is_derived = any(str(layer).startswith(READING) for layer in array.dask.layers)
    if is_derived or array.ndim == 4:
        cause = "has lost the axes and the spacing of its OME-Zarr" if is_derived else "has 4 axes without names"
        warnings.warn(
            f"{name} {cause}, so all its axes are filtered as space. If one is time or channels, name them, as in "
            f"axes='czyx'; axes={''.join(SPACE[: array.ndim][::-1])!r} confirms space.",
            stacklevel=5,
        )


def _named_axes(array: da.Array, axes: Sequence[str] | None, like: LazyImage | None, name: str) -> list[Axis]:
    known = {axis.name: axis for axis in like.geometry} if like is not None else {}
    if axes is None and like is not None and like.ndim == array.ndim:
        axes = like.axes
    elif axes is None and array.ndim in range(2, len(SPACE) + 1):
        _warn_of_unnamed_axes(array, name)
        axes = SPACE[: array.ndim][::-1]
    elif axes is None:
        raise ValueError(f"{name} has {array.ndim} dimensions; it must have 2 to 4, or axes such as 'tczyx'.")
    geometry = [known.get(axis) or Axis(axis) for axis in axes]
    space = [axis.role for axis in geometry if axis.role in SPACE]
    if len(set(axes)) != array.ndim or len(axes) != array.ndim or not 2 <= len(space) == len(set(space)):
        raise ValueError(
            f"axes is {axes!r}; it must hold {array.ndim} different names, at least two of them x, y, z or w."
        )
    return geometry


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
    source = plain(array) if like is not None and isinstance(array, LazyImage) else array
    return to_image("array", source, spacing, origin, axes, like)
