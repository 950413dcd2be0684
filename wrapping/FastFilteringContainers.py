"""The arrays and images of other libraries: their axes, their geometry, and the way to give a result back in kind.

No library is imported here. A value can only be of one that the user has imported.
"""

import dataclasses
import sys
import warnings
from dataclasses import dataclass
from typing import Any

import itk
import numpy as np
from itk.FastFilteringArrays import Array, hidden_pixels, to_array
from itk.FastFilteringGeometry import Geometry, affine_after, geometry_of_affine, millimetres_in, seconds_in

_AXES = {"x": "x", "y": "y", "z": "z", "t": "t", "time": "t"}
_AXES |= dict.fromkeys(["c", "channel", "channels", "band", "component", "rgb"], "c")


@dataclass
class Container:
    """A plain array. Other libraries' images derive from it.

    The `space` last axes of `pixels` are space, with x last. Any before them are time, channels or the like.
    """

    original: Any
    pixels: Array
    space: int
    geometry: Geometry | None = None  # of the space, or also of the time before it
    order: tuple[int, ...] = ()  # the original's axes, as `pixels` has them; none if they are the same

    @property
    def has_time(self) -> bool:
        return self.geometry is not None and len(self.geometry.size) > self.space

    def arranged(self, array: Array) -> Array:
        """Puts an array that has the original's axes, or only those of its space, in the order of `pixels`."""
        if not self.order or array.ndim not in (self.space, len(self.order)):
            return array
        return array.transpose(np.argsort(np.argsort(self.order[-array.ndim :])))

    def aligned(self, name: str, value: Any) -> "Container":
        """For a kernel or a further input that goes with this one."""
        return container_of(name, value)

    def kernel(self, name: str, value: Any) -> Array:
        """The values of a kernel that goes with this one, with x last."""
        return self.aligned(name, value).pixels

    def _in_own_order(self, result: Array) -> Array:
        """Components that the filter has added stay last."""
        if not self.order:
            return result
        return result.transpose([*np.argsort(self.order), *range(len(self.order), result.ndim)])

    def like(self, result: Array, geometry: Any) -> Any:
        """The result, which has that geometry if the original has one, in the original's kind."""
        if type(self.pixels) is np.ndarray:
            return result
        hidden = hidden_pixels(self.pixels)
        return np.ma.MaskedArray(result, False if hidden is None else hidden.copy())


class _Tensor(Container):
    """PyTorch's. As in ITK's functions, the first axis holds channels, unless it has the length 1."""

    @classmethod
    def of(cls, name: str, tensor: Any) -> Container:
        pixels = to_array(name, tensor)
        return cls(tensor, pixels, pixels.ndim - (pixels.ndim > 2 and len(pixels) > 1))

    def like(self, result: Array, geometry: Geometry) -> Any:
        has_components = result.ndim > self.pixels.ndim
        return sys.modules["torch"].from_numpy(np.moveaxis(result, -1, 0) if has_components else result)


class _DataArray(Container):
    """xarray's. Names tell time and channels, and the coordinates give the geometry."""

    @classmethod
    def of(cls, name: str, array: Any) -> Container:
        order, space, geometry = layout_of_xarray(name, array)
        return cls(array, to_array(name, array.values).transpose(order), space, geometry, order)

    def aligned(self, name: str, value: Any) -> Container:
        """Axes of the same names correspond, in whatever order they are."""
        if is_from("xarray", value) and set(value.dims) <= set(self.original.dims):
            value = value.transpose(*self.original.dims, missing_dims="ignore")
        return container_of(name, value)

    def like(self, result: Array, geometry: Geometry) -> Any:
        assert self.geometry is not None
        original = self.original
        places = self.geometry.indices_of(geometry)
        names = [original.dims[axis] for axis in reversed(self.order)]
        moved = {
            dimension: _coordinates(original, dimension, indices)
            for dimension, indices, length in zip(names, places, self.geometry.size, strict=False)
            if not np.array_equal(indices, np.arange(length))
        }
        kept = {key: value for key, value in original.coords.items() if not moved.keys() & set(value.dims)}
        added = ["component" if "c" in original.dims else "c"][: result.ndim - original.ndim]
        return type(original)(
            self._in_own_order(result), kept | moved, [*original.dims, *added], original.name, original.attrs
        )


def _coordinates(array: Any, dimension: str, indices: Array) -> Array:
    values = array[dimension].values
    if values.dtype.kind not in "iuf" or len(values) < 2:
        return np.asarray(values[np.rint(indices).astype(int).clip(0, len(values) - 1)])
    return np.asarray(values[0] + (float(values[1]) - float(values[0])) * indices)


def layout_of_xarray(name: str, array: Any) -> tuple[tuple[int, ...], int, Geometry]:
    """The order, the number of axes in space, and the geometry, as a Container has them."""
    roles = [_AXES.get(str(dimension).lower(), "") for dimension in array.dims]
    is_named = "x" in roles and "y" in roles
    for axis, dimension in enumerate(array.dims):
        if not roles[axis] and (kind := array[dimension].dtype.kind) not in "iuf":
            roles[axis] = "t" if kind in "mM" else "c"
    if set(roles) <= {"t", "c"}:  # A signal has no other axis to filter.
        roles = [role.replace("t", "") for role in roles]
    space = [axis for axis, role in enumerate(roles) if role not in ("t", "c")]
    if is_named:  # One further axis, such as depth, may stand for z.
        others = [axis for axis in space if not roles[axis]]
        space = [*(others if "z" not in roles and len(others) == 1 else [])]
        space += [roles.index(role) for role in "zyx" if role in roles]
    rest = sorted(set(range(array.ndim)) - set(space), key=lambda axis: roles[axis] == "t")
    order = (*rest, *space)
    axes = order[::-1][: len(space) + ("t" in roles)]
    geometry = Geometry.plain([array.shape[axis] for axis in axes])
    for number, axis in enumerate(axes):
        values = array[array.dims[axis]].values
        values = (values - values[0]) / np.timedelta64(1, "s") if values.dtype.kind in "mM" else values
        if values.dtype.kind in "iuf":
            steps = np.diff(values.astype(float))
            geometry.origin[number] = values[0] if len(values) else 0
            geometry.spacing[number] = abs(steps[0]) if len(steps) and steps[0] else 1
            if axis in space and not np.allclose(steps, steps[:1], rtol=1e-2, atol=0):
                warnings.warn(
                    f"the coordinates {array.dims[axis]} of {name} are unevenly spaced; "
                    f"all pixels are taken to be {geometry.spacing[number]:g} apart.",
                    stacklevel=2,
                )
    if np.shape(direction := array.attrs.get("direction")) == geometry.direction.shape:  # from itk.xarray_from_image
        geometry.direction[...] = np.flip(direction)
    return order, len(space), geometry


class _SimpleImage(Container):
    """SimpleITK's. As in ITK, all of its axes are space."""

    @classmethod
    def of(cls, name: str, image: Any) -> Container:
        pixels = to_array(name, sys.modules["SimpleITK"].GetArrayViewFromImage(image))
        dimension = image.GetDimension()
        direction = np.reshape(image.GetDirection(), (dimension, dimension))
        geometry = Geometry(image.GetSize(), np.array(image.GetSpacing()), np.array(image.GetOrigin()), direction)
        order = (dimension, *range(dimension)) if pixels.ndim > dimension else tuple(range(dimension))
        return cls(image, pixels.transpose(order), dimension, geometry, order)

    def like(self, result: Array, geometry: Geometry) -> Any:
        pixels = self._in_own_order(result)
        is_vector = pixels.ndim > self.space
        pixels = pixels.reshape(*pixels.shape[: self.space], -1) if is_vector else pixels
        image = sys.modules["SimpleITK"].GetImageFromArray(pixels, isVector=is_vector)
        image.SetSpacing(geometry.spacing.tolist())
        image.SetOrigin(geometry.origin.tolist())
        image.SetDirection(geometry.direction.ravel().tolist())
        return image


class _SpatialImage(Container):
    """nibabel's. Its array has x first, and after three axes of space come time and channels."""

    @classmethod
    def of(cls, name: str, image: Any) -> Container:
        others = max(0, image.ndim - 3) if type(image).__name__.startswith("Minc") else 0  # MINC has them first.
        order = (*range(others), *reversed(range(others, image.ndim)))
        pixels, space = to_array(name, image.dataobj).transpose(order), min(image.ndim, 3)
        size = pixels.shape[::-1]
        affine = image.header.get_best_affine() if image.affine is None else image.affine
        geometry = geometry_of_affine(affine, size[:space], millimetres_in(image.header))
        if pixels.ndim > 3:
            geometry = geometry.extended(4)
            geometry.spacing[3] = image.header.get_zooms()[order[-4]] * seconds_in(image.header) or 1
            geometry = dataclasses.replace(geometry, size=size[:4])
        return cls(image, pixels, space, geometry, order)

    def kernel(self, name: str, value: Any) -> Array:
        """A plain array has x first, as a piece of this image's array has."""
        pixels = super().kernel(name, value)
        return pixels if is_foreign_image(value) else self.arranged(pixels)

    def like(self, result: Array, geometry: Geometry) -> Any:
        assert self.geometry is not None
        original, pixels = self.original, self._in_own_order(result)
        if pixels.ndim > original.ndim:  # Components belong on the fifth axis.
            pixels = pixels.reshape(*pixels.shape[: original.ndim], *(1,) * (4 - original.ndim), -1)
        header = original.header.copy()
        header.set_data_dtype(pixels.dtype if pixels.dtype != self.pixels.dtype else header.get_data_dtype())
        affine = header.get_best_affine() if original.affine is None else original.affine
        for form in ("qform", "sform") if hasattr(header, "get_sform") else ():
            matrix, code = getattr(header, f"get_{form}")(coded=True)
            if code and not np.array_equal(moved := affine_after(matrix, self.geometry, geometry), matrix):
                getattr(header, f"set_{form}")(moved, int(code))
        image = type(original)(pixels, affine_after(affine, self.geometry, geometry), header)
        zooms = np.array(image.header.get_zooms())
        for axis, own, new in zip(self.order[::-1], self.geometry.spacing, geometry.spacing, strict=False):
            zooms[axis] = original.header.get_zooms()[axis] * (new / own)
        image.header.set_zooms(zooms)
        return image


_LIBRARIES: dict[str, tuple[str, Any]] = {
    "xarray": ("DataArray", _DataArray),
    "torch": ("Tensor", _Tensor),
    "SimpleITK": ("Image", _SimpleImage),
    "nibabel.spatialimages": ("SpatialImage", _SpatialImage),
}


def is_from(library: str, value: Any) -> bool:
    return isinstance(value, getattr(sys.modules.get(library), _LIBRARIES[library][0], ()))


def is_foreign_image(value: Any) -> bool:
    return any(is_from(library, value) for library in _LIBRARIES)


def is_itks(value: Any) -> bool:
    """Whether it is an image of ITK's, or a filter that stands for its output."""
    return isinstance(value, itk.LightObject)


def container_of(name: str, value: Any) -> Container:
    """For any array, nested list, or image of another library. `name` is the parameter's."""
    for library, (_, kind) in _LIBRARIES.items() if type(value) is not np.ndarray else ():
        if is_from(library, value):
            container: Container = kind.of(name, value)
            return container
    pixels = to_array(name, value)
    return Container(value, pixels, pixels.ndim)
