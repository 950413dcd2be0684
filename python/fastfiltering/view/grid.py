"""Pixels and their place in space, shared by ITK, NumPy and VTK without a copy."""

import itertools
from dataclasses import dataclass, field, replace
from typing import Any, Self

import itk
import numpy as np
from itk.FastFilteringArrays import array_view, image_view
from numpy.typing import ArrayLike, NDArray
from vtkmodules.util.numpy_support import numpy_to_vtk
from vtkmodules.vtkCommonDataModel import vtkImageData

from fastfiltering.files.reading import LUMINANCE

Index = tuple[int, ...]
Floats = NDArray[np.float64]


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
    def from_itk(cls, image: Any) -> Self:
        """Shares the buffered region of a 2-D or 3-D image, and keeps the image alive."""
        dimension = image.GetImageDimension()
        pixels = array_view(image)
        spacing, origin, direction = np.ones(3), np.zeros(3), np.eye(3)
        spacing[:dimension] = image.GetSpacing()
        origin[:dimension] = image.GetOrigin()
        direction[:dimension, :dimension] = itk.array_from_matrix(image.GetDirection())
        start = (*image.GetBufferedRegion().GetIndex(), 0)[:3]
        return cls(pixels if dimension == 3 else pixels[None], dimension, spacing, origin, direction, start)

    def to_itk(self) -> Any:
        """The same pixels as an ITK image, whose indices start at 0."""
        axes = self.dimension
        image = image_view(self.pixels if axes == 3 else self.pixels[0], is_vector=self.components > 1)
        image.SetSpacing(self.spacing[:axes].tolist())
        image.SetOrigin(self.points(self.start)[:axes].tolist())
        image.SetDirection(np.ascontiguousarray(self.direction[:axes, :axes]))
        return image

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


def open_grid(image: Any) -> Grid:
    """An image as the viewer takes it: 2-D or 3-D, grey or RGB. Other vectors give their length."""
    if image.GetImageDimension() not in (2, 3):
        raise ValueError(f"The image has {image.GetImageDimension()} dimensions; the viewer needs 2 or 3.")
    grid = Grid.from_itk(image)
    grid = replace(grid, origin=grid.points(grid.start), start=(0, 0, 0))
    if grid.dimension == 3 and grid.size[2] == 1:  # such as one DICOM file, which is shown in its own plane
        grid = Grid(grid.pixels, 2, grid.spacing)
    pixels = grid.pixels
    if pixels.ndim == 4:
        if grid.components == 1:
            pixels = pixels[..., 0]
        elif grid.components in (3, 4):
            pixels = np.ascontiguousarray(pixels[..., :3])
        else:
            pixels = np.linalg.norm(pixels.astype(np.float32), axis=-1)
    return replace(grid, pixels=pixels)


def value_range(*arrays: NDArray[Any]) -> tuple[float, float]:
    """The values to show as black and as white: all but the extreme thousandths of a sample of the finite ones."""
    samples = np.concatenate([np.asarray(array).flat[:: array.size // 100_000 | 1] for array in arrays])
    samples = samples[np.isfinite(samples)].astype(float)
    if samples.size == 0:
        return 0, 1
    low, high = np.quantile(samples, [0.001, 0.999])
    if low == high:
        low, high = samples.min(), samples.max()
    return float(low), float(high if high > low else low + max(1, abs(low)))
