# mypy: allow-untyped-calls
"""A Dask array that knows where its pixels lie, and still does after the operations that leave that known."""

import dataclasses
import functools
import numbers
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

import dask.array as da
import dask.array.core
import numpy as np

if da.Array is not dask.array.core.Array:
    raise ImportError("Dask's setting array.query-planning is on; for fastfiltering.dask it must be off.")

# The roles of the axes that are filtered, in ITK's order. Along any other, each image is filtered by itself.
SPACE = ("x", "y", "z", "w")

_SYNONYMS = {"time": "t", "channel": "c", "channels": "c"}


@dataclass(frozen=True)
class Axis:
    name: str
    spacing: float = 1.0
    origin: float = 0.0
    unit: Any = None  # This and the anatomical orientation are only handed from one OME-Zarr to the next.
    orientation: Any = None
    role: str = ""  # x, y, z, w, t, c or any other word; by default what the name says

    def __post_init__(self) -> None:
        name = str(self.name).lower()
        object.__setattr__(self, "role", self.role or _SYNONYMS.get(name, name))


class LazyImage(da.Array):
    """A Dask array with named axes, a spacing and an origin.

    Arithmetic, slicing, transposing, reductions, `astype`, `rechunk` and `persist` keep them.
    """

    geometry: tuple[Axis, ...]

    def __new__(cls, array: da.Array, geometry: Sequence[Axis]) -> Self:
        self: Self = super().__new__(cls, array.dask, array.name, array.chunks, meta=array)
        self.geometry = tuple(geometry)
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        return LazyImage, (plain(self), self.geometry)

    @property
    def axes(self) -> tuple[str, ...]:
        """In the array's order."""
        return tuple(axis.name for axis in self.geometry)

    @property
    def space(self) -> tuple[str, ...]:
        """The axes that are filtered, x first."""
        return tuple(axis.name for role in SPACE for axis in self.geometry if axis.role == role)

    @property
    def spacing(self) -> dict[str, float]:
        return {axis.name: axis.spacing for axis in self.geometry}

    @property
    def origin(self) -> dict[str, float]:
        """The centre of the first pixel."""
        return {axis.name: axis.origin for axis in self.geometry}

    def __dask_postpersist__(self) -> tuple[Any, ...]:
        return _rebuilt, (super().__dask_postpersist__(), self.geometry)

    def __array_function__(self, function: Any, types: Any, args: Any, kwargs: Any) -> Any:
        result = super().__array_function__(function, types, args, kwargs)
        return _like(self, result) if function in (np.where, np.clip, np.nan_to_num, np.round, np.isclose) else result

    def __getitem__(self, index: Any) -> Any:
        result = plain(self)[index]
        parts = list(index) if isinstance(index, tuple) else [index]
        if any(part is None for part in parts):
            return result
        place = next((number for number, part in enumerate(parts) if part is Ellipsis), len(parts))
        parts[place : place + 1] = [slice(None)] * (self.ndim - len(parts) + (place < len(parts)))
        geometry = []
        for axis, length, part in zip(self.geometry, self.shape, parts, strict=True):
            if isinstance(part, slice):
                start, _, step = part.indices(length)
                origin = axis.origin + start * axis.spacing
                geometry.append(dataclasses.replace(axis, spacing=axis.spacing * abs(step), origin=origin))
            elif not isinstance(part, numbers.Integral):
                if axis.role in SPACE:
                    return result
                geometry.append(axis)
        return _placed(result, geometry)

    def transpose(self, *axes: Any) -> Any:
        result = plain(self).transpose(*axes)
        order = np.ravel(axes) if axes and axes[0] is not None else range(self.ndim)[::-1]
        return LazyImage(result, [self.geometry[axis] for axis in order])

    def swapaxes(self, axis1: int, axis2: int) -> Any:
        order = list(range(self.ndim))
        order[axis1], order[axis2] = order[axis2], order[axis1]
        return self.transpose(order)

    def squeeze(self, axis: Any = None) -> Any:
        gone = np.flatnonzero(np.equal(self.shape, 1)) if axis is None else axis
        return _without(self, gone, plain(self).squeeze(axis))


def plain(array: da.Array) -> da.Array:
    return da.Array(array.dask, array.name, array.chunks, meta=array)


def _rebuilt(graph: Any, recipe: tuple[Any, ...], geometry: Sequence[Axis], **keywords: Any) -> LazyImage:
    return LazyImage(recipe[0](graph, *recipe[1], **keywords), geometry)


def _placed(result: da.Array, geometry: Sequence[Axis]) -> da.Array:
    is_image = len(geometry) == result.ndim and sum(axis.role in SPACE for axis in geometry) > 1
    return LazyImage(result, geometry) if is_image and not np.isnan(result.shape).any() else result


def _like(image: LazyImage, result: Any) -> Any:
    return _placed(result, image.geometry) if type(result) is da.Array and result.shape == image.shape else result


def _without(image: LazyImage, axes: Any, result: da.Array) -> da.Array:
    gone = set(np.ravel(axes) % image.ndim) if result.ndim < image.ndim else set()
    return _placed(result, [axis for number, axis in enumerate(image.geometry) if number not in gone])


def _keeping_all(method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def keep(self: LazyImage, *args: Any, **kwargs: Any) -> Any:
        return _like(self, method(self, *args, **kwargs))

    return keep


def _keeping_the_rest(method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def reduce(self: LazyImage, axis: Any = None, *args: Any, **kwargs: Any) -> Any:
        result = method(plain(self), axis, *args, **kwargs)
        return result if axis is None else _without(self, axis, result)

    return reduce


_BINARY = ("add", "sub", "mul", "truediv", "floordiv", "mod", "pow", "and", "or", "xor", "lshift", "rshift")
_OPERATORS = (*_BINARY, *(f"r{name}" for name in _BINARY), "abs", "neg", "invert", "lt", "le", "gt", "ge", "eq", "ne")
_METHODS = ("astype", "rechunk", "copy", "clip", "round", "map_blocks", "map_overlap", "__array_ufunc__")

for _name in (*_METHODS, *(f"__{operator}__" for operator in _OPERATORS)):
    setattr(LazyImage, _name, _keeping_all(getattr(da.Array, _name)))
for _name in ("min", "max", "sum", "mean", "std", "var", "any", "all"):
    setattr(LazyImage, _name, _keeping_the_rest(getattr(da.Array, _name)))


def in_order(image: LazyImage, axes: Sequence[str]) -> LazyImage:
    order = [image.axes.index(name) for name in axes]
    return image if order == sorted(order) else image.transpose(order)


def space_last(image: LazyImage) -> LazyImage:
    """The order in which ITK holds pixels, after the axes that are not filtered."""
    return in_order(image, [*(name for name in image.axes if name not in image.space), *reversed(image.space)])
