"""Where an image lies, as a file can record it."""

from dataclasses import dataclass
from typing import Any

import itk
import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Geometry:
    """All in ITK's order, x first."""

    size: tuple[int, ...]
    spacing: NDArray[np.float64]
    origin: NDArray[np.float64]  # of the first pixel, whatever its index
    direction: NDArray[np.float64]  # a column for each axis

    @staticmethod
    def of_image(image: Any) -> "Geometry":
        region = image.GetLargestPossibleRegion()
        return Geometry(
            tuple(region.GetSize()),
            np.array(image.GetSpacing()),
            np.array(image.TransformIndexToPhysicalPoint(region.GetIndex())),
            itk.array_from_matrix(image.GetDirection()),
        )

    @staticmethod
    def of_header(io: Any) -> "Geometry":
        axes = range(io.GetNumberOfDimensions())
        return Geometry(
            tuple(map(io.GetDimensions, axes)),
            np.array([io.GetSpacing(axis) for axis in axes]),
            np.array([io.GetOrigin(axis) for axis in axes]),
            np.array([io.GetDirection(axis)[: len(axes)] for axis in axes]).T,
        )

    def describe_to(self, io: Any) -> None:
        io.SetNumberOfDimensions(len(self.size))
        for axis, length in enumerate(self.size):
            io.SetDimensions(axis, length)
            io.SetSpacing(axis, float(self.spacing[axis]))
            io.SetOrigin(axis, float(self.origin[axis]))
            io.SetDirection(axis, self.direction[:, axis].tolist())

    def extended(self, dimension: int) -> "Geometry":
        """With further axes of one pixel, if it has fewer."""
        own = len(self.size)
        more = max(0, dimension - own)
        direction = np.eye(own + more)
        direction[:own, :own] = self.direction
        spacing = np.pad(self.spacing, (0, more), constant_values=1)
        return Geometry(self.size + (1,) * more, spacing, np.pad(self.origin, (0, more)), direction)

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
