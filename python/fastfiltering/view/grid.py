"""Pixels and their place in space, shared by NumPy and VTK without a copy."""

import itertools
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from itk.FastFilteringArrays import working_dtype
from numpy.typing import ArrayLike, NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData

from fastfiltering.files.header import Header, arranged
from fastfiltering.files.reading import LUMINANCE

Index = tuple[int, ...]
Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Cuboid:
    first: Index
    size: Index


@dataclass(frozen=True, eq=False)
class Grid:
    """An image; in 2-D, a volume of one slice. `pixels` is indexed z, y, x and component. All else has x first."""

    pixels: NDArray[Any]
    dimension: int
    spacing: Floats = field(default_factory=lambda: np.ones(3))
    origin: Floats = field(default_factory=lambda: np.zeros(3))
    direction: Floats = field(default_factory=lambda: np.eye(3))
    start: Index = (0, 0, 0)

    @classmethod
    def of(
        cls, values: NDArray[Any], axes: str, header: Header, start: Index = (0, 0, 0), *, is_volume: bool = False
    ) -> Self:
        """For values with those axes, of which any before x is that of the components.

        The coarse level of a pyramid may have one slice, and yet be a volume.
        """
        values = arranged(values, axes, axes[: axes.index("x")] + "xyz")
        pixels, geometry = np.ascontiguousarray(values, working_dtype(values.dtype)), header.along("xyz")
        if geometry.size[2] > 1 or is_volume:
            return cls(pixels, 3, geometry.spacing, geometry.origin, geometry.direction, start)
        # One slice, such as a DICOM file, is shown in its own plane.
        return cls(pixels, 2, geometry.spacing, np.linalg.solve(geometry.direction, geometry.origin), start=start)

    def to_vtk(self) -> vtkImageData:
        """The same pixels as a VTK image, which keeps them alive."""
        data = vtkImageData()
        data.SetExtent([end for first, last in zip(self.start, self.last, strict=True) for end in (first, last)])
        data.SetSpacing(self.spacing.tolist())
        data.SetOrigin(self.origin.tolist())
        data.SetDirectionMatrix(self.direction.ravel().tolist())
        data.GetPointData().SetScalars(numpy_to_vtk(self.pixels.reshape(-1, self.components)))  # type: ignore[no-untyped-call]
        return data

    @property
    def size(self) -> Index:
        return tuple(self.pixels.shape[2::-1])

    @property
    def last(self) -> Index:
        return tuple(first + length - 1 for first, length in zip(self.start, self.size, strict=True))

    @property
    def components(self) -> int:
        return 1 if self.pixels.ndim == 3 else int(self.pixels.shape[3])

    @property
    def step(self) -> float:
        """The finest spacing."""
        return float(self.spacing[: self.dimension].min())

    @property
    def is_plain(self) -> bool:
        """Whether its geometry is that of an array."""
        return bool((self.spacing == 1).all() and not self.origin.any() and (self.direction == np.eye(3)).all())

    def value_at(self, point: Floats) -> NDArray[Any] | None:
        """Of the pixel that holds a physical point, if one does."""
        index = np.rint(np.linalg.solve(self.direction, point - self.origin) / self.spacing).astype(int) - self.start
        index[self.dimension :] = 0
        return np.asarray(self.pixels[tuple(index[::-1])]) if ((index >= 0) & (index < self.size)).all() else None

    def points(self, indices: ArrayLike) -> Floats:
        """The physical points of indices, which may be fractional."""
        return np.asarray(self.origin + (np.asarray(indices) * self.spacing) @ self.direction.T)

    def nearest(self, point: Floats) -> Index:
        """The index of the pixel that is nearest to a physical point."""
        index = np.linalg.solve(self.direction, point - self.origin) / self.spacing
        return tuple(np.clip(np.rint(index), self.start, self.last).astype(int).tolist())

    def corners(self, first: Index | None = None, size: Index | None = None) -> Floats:
        """The eight physical corners of a box of pixels, by default of them all. The side in z changes fastest."""
        sides = np.array(list(itertools.product((0, 1), repeat=3)))
        return self.points(np.subtract(first or self.start, 0.5) + sides * (size or self.size))

    def cut(self, axis: int, index: int) -> Self:
        """One slice, as a view."""
        place = index - self.start[axis]
        start = (*self.start[:axis], index, *self.start[axis + 1 :])
        return replace(self, pixels=self.pixels[(slice(None),) * (2 - axis) + (slice(place, place + 1),)], start=start)

    def grey(self) -> Self:
        """Itself, or the luminance of its colours."""
        if self.components == 1:
            return self
        return replace(self, pixels=np.einsum("...c,c", self.pixels, LUMINANCE, dtype=np.float32, casting="same_kind"))

    def as_picture(self) -> Self:
        """Grey or RGB, without any alpha."""
        if self.pixels.ndim == 3:
            return self
        return replace(
            self, pixels=np.ascontiguousarray(self.pixels[..., :3] if self.components > 2 else self.pixels[..., 0])
        )

    def lengths(self) -> Self:
        """Itself, or the lengths of its vectors."""
        return self if self.pixels.ndim == 3 else replace(self, pixels=np.linalg.norm(self.pixels, axis=-1))


def value_range(*arrays: NDArray[Any]) -> tuple[float, float]:
    """The values to show as black and as white: all but the extreme thousandths of a sample of the finite ones."""
    samples = np.concatenate([np.asarray(array).flat[:: array.size // 100_000 | 1] for array in arrays])
    samples = samples[np.isfinite(samples)].astype(float).clip(-1e300, 1e300)
    if samples.size == 0:
        return 0, 1
    low, high = np.quantile(samples, [0.001, 0.999])
    if low == high:
        low, high = samples.min(), samples.max()
    return float(low), float(high if high > low else low + max(1, abs(low)))
