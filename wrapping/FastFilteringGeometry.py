"""Where the pixels of an image lie, apart from any library's class."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import itk
import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# NIfTI's x and y point to the right and the front, and ITK's to the left and the back.
_RAS_TO_LPS = np.diag([-1.0, -1.0, 1.0, 1.0])


@dataclass(frozen=True)
class Geometry:
    """All in ITK's order, x first."""

    size: tuple[int, ...]
    spacing: Floats
    origin: Floats  # of the first pixel, whatever its index
    direction: Floats  # a column for each axis

    @staticmethod
    def plain(size: Sequence[int]) -> "Geometry":
        return Geometry(tuple(size), np.ones(len(size)), np.zeros(len(size)), np.eye(len(size)))

    @staticmethod
    def of_image(image: Any) -> "Geometry":
        region = image.GetLargestPossibleRegion()
        axes = range(image.GetImageDimension())
        direction = image.GetDirection()
        return Geometry(
            tuple(region.GetSize()),
            np.array(tuple(image.GetSpacing())),
            np.array(tuple(image.TransformIndexToPhysicalPoint(region.GetIndex()))),
            np.array([[direction(row, column) for column in axes] for row in axes]),
        )

    def place(self, image: Any) -> None:
        """Gives an image whose indices start at 0 this spacing, origin and direction."""
        image.SetSpacing(self.spacing.tolist())
        image.SetOrigin(self.origin.tolist())
        if not np.array_equal(self.direction, np.eye(len(self.size))):
            image.SetDirection(itk.matrix_from_array(np.ascontiguousarray(self.direction)))

    def extended(self, dimension: int) -> "Geometry":
        """With further axes of one pixel, if it has fewer."""
        more = Geometry.plain(self.size + (1,) * (dimension - len(self.size)))
        return more.with_axes(range(len(self.size)), self)

    def along(self, axes: Sequence[int]) -> "Geometry":
        """Of some axes alone, in that order. Directions that leave their coordinates become straight."""
        chosen = list(axes)
        direction = self.direction[np.ix_(chosen, chosen)]
        if abs(np.linalg.det(direction)) < 1e-3:
            direction = np.eye(len(chosen))
        size = tuple(self.size[axis] for axis in chosen)
        return Geometry(size, self.spacing[chosen], self.origin[chosen], direction / np.linalg.norm(direction, axis=0))

    def with_axes(self, axes: Sequence[int], part: "Geometry") -> "Geometry":
        """With the geometry of those axes replaced."""
        chosen = list(axes)
        size, spacing, origin, direction = map(np.array, (self.size, self.spacing, self.origin, self.direction))
        size[chosen], spacing[chosen], origin[chosen] = part.size, part.spacing, part.origin
        direction[np.ix_(chosen, chosen)] = part.direction
        return Geometry(tuple(size.tolist()), spacing, origin, direction)

    def affine(self) -> Floats:
        """From indices to points, in homogeneous coordinates."""
        matrix = np.eye(len(self.size) + 1)
        matrix[:-1, :-1], matrix[:-1, -1] = self.direction * self.spacing, self.origin
        return matrix

    def index_map(self, other: "Geometry") -> Floats:
        """From the indices of another image to ours, on the axes of that image and in homogeneous coordinates."""
        matrix = np.linalg.solve(self.along(range(len(other.size))).affine(), other.affine())
        return np.where(abs(matrix - matrix.round()) < 1e-7, matrix.round(), matrix)

    def after(self, axes: Sequence[int], result: "Geometry") -> "Geometry":
        """The whole, once a filter has turned the image along some axes into one of that geometry."""
        chosen = list(axes)
        change = np.eye(len(self.size) + 1)
        change[np.ix_([*chosen, -1], [*chosen, -1])] = self.along(chosen).index_map(result)
        size = self.with_axes(chosen, result).size
        if np.array_equal(change, np.eye(len(change))):
            return Geometry(size, self.spacing, self.origin, self.direction)
        matrix = self.affine() @ change
        spacing = np.linalg.norm(matrix[:-1, :-1], axis=0)
        return Geometry(size, spacing, matrix[:-1, -1], matrix[:-1, :-1] / spacing)

    def indices_of(self, other: "Geometry") -> list[Floats]:
        """For each axis of an image with our directions, where its pixels lie among ours."""
        matrix = self.index_map(other)
        return [matrix[axis, -1] + matrix[axis, axis] * np.arange(length) for axis, length in enumerate(other.size)]

    def differences(self, other: "Geometry") -> list[str]:
        """The names of the fields that differ by more than the rounding of a header."""
        first, second = self.extended(len(other.size)), other.extended(len(self.size))
        alike = {
            "size": first.size == second.size,
            "spacing": np.allclose(first.spacing, second.spacing, rtol=1e-4, atol=0),
            "origin": np.allclose(first.origin, second.origin, rtol=1e-6, atol=1e-3 * self.spacing.min()),
            "direction": np.allclose(first.direction, second.direction, rtol=0, atol=1e-4),
        }
        return [name for name, same in alike.items() if not same]


def millimetres_in(header: Any) -> float:
    """In the unit of length of one of nibabel's headers."""
    return {1: 1e3, 3: 1e-3}.get(int(header["xyzt_units"]) & 7, 1.0) if hasattr(header, "get_xyzt_units") else 1.0


def seconds_in(header: Any) -> float:
    """In its unit of time."""
    return {16: 1e-3, 24: 1e-6}.get(int(header["xyzt_units"]) & 56, 1.0) if hasattr(header, "get_xyzt_units") else 1.0


def geometry_of_affine(affine: Floats, size: Sequence[int], scale: float) -> Geometry:
    """For one of NIfTI's affines and up to three axes, as ITK would have it. Lengths are multiplied by `scale`."""
    matrix = _RAS_TO_LPS @ affine * scale
    spacing = np.linalg.norm(matrix[:3, :3], axis=0)
    spacing[spacing == 0] = 1
    volume = Geometry((*size, 1, 1)[:3], spacing, matrix[:3, 3], matrix[:3, :3] / spacing)
    return volume.along(range(len(size)))


def affine_of_geometry(geometry: Geometry) -> Floats:
    """NIfTI's affine for the first three axes."""
    affine: Floats = _RAS_TO_LPS @ geometry.extended(3).along(range(3)).affine()
    return affine


def affine_after(affine: Floats, before: Geometry, after: Geometry) -> Floats:
    """One of NIfTI's affines, once the image has been cropped or resampled from one geometry to another."""
    change = before.extended(3).index_map(after.extended(3).along(range(3)))
    changed: Floats = affine @ change
    return changed
