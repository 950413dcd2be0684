"""What a file says about its image, and the interface behind which each format stands.

An axis has a letter: x, y, z and w for space, t for time, c for channels, s for the components of a pixel, and p, q
or r for any other. Headers list their axes x first, as ITK does. Arrays have them in reverse.
"""

import dataclasses
from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
from itk.FastFilteringGeometry import Geometry
from numpy.typing import NDArray

from fastfiltering import units

SPACE, CHANNELS, OTHERS = "xyzw", "cs", "pqr"
GENERAL_FORMATS = ".mha, .nrrd or .nii"

Array = NDArray[Any]
Box = dict[str, range]  # by axis, counted from the first pixel


def among(letters: Iterable[str], axes: Iterable[str]) -> str:
    """Those letters that are axes, in their own order."""
    return "".join(filter(set(axes).__contains__, letters))


def arranged(values: Array, axes: str, wanted: str) -> Array:
    """A view with other axes. Those that come or go have the length 1."""
    axes += "".join(axis for axis in wanted if axis not in axes)
    order = wanted + "".join(axis for axis in axes if axis not in wanted)
    values = values[(None,) * (len(axes) - values.ndim)].transpose([axes[::-1].index(axis) for axis in order[::-1]])
    return np.asarray(values[(0,) * (len(order) - len(wanted))])


@dataclass(frozen=True)
class Header:
    axes: str  # the one that changes fastest in the file first
    geometry: Geometry  # of all axes
    dtype: np.dtype[Any]  # of the real values, after any scaling
    format: str
    kind: str = "vector"  # ITK's name for what the axis s holds
    unit: str = ""  # of length, if the file has one
    is_named: bool = False  # whether the file tells what its axes are
    is_same_quantity: bool = True  # whether the values still measure what those of the input did
    own: Any = None  # the format's own header, for a writer of that format
    extras: tuple[str, ...] = ()  # names of what matters in it, and no other format can hold
    to_itk: tuple[tuple[int, int], ...] = ()  # for each of ITK's components, which of the file's it is, and its sign
    is_anatomical: bool = False  # whether the file says how the axes lie in a body

    @property
    def lengths(self) -> dict[str, int]:
        return dict(zip(self.axes, self.geometry.size, strict=True))

    @property
    def whole(self) -> Box:
        return {axis: range(length) for axis, length in self.lengths.items()}

    @property
    def space(self) -> str:
        return among(SPACE, self.axes)

    @property
    def long_axes(self) -> str:
        return "".join(axis for axis, length in self.lengths.items() if length > 1)

    def numbers(self, axes: str) -> list[int]:
        return [self.axes.index(axis) for axis in axes]

    def along(self, axes: str) -> Geometry:
        """Axes that it lacks have one pixel."""
        known = self.axes + "".join(axis for axis in axes if axis not in self.axes)
        return self.geometry.extended(len(known)).along([known.index(axis) for axis in axes])

    def replace(self, **fields: Any) -> Self:
        return dataclasses.replace(self, **fields)

    def arranged(self, axes: str) -> Self:
        return self if axes == self.axes else self.replace(axes=axes, geometry=self.along(axes))

    def with_channels(self, wanted: str, count: int) -> tuple[Self, str]:
        """With a further axis, and its letter: the wanted one, unless that is taken.

        The format's own header would no longer be true, and is dropped. NIfTI's stays valid, and is kept for its codes
        of the coordinate systems.
        """
        letter = next(axis for axis in wanted + CHANNELS + OTHERS if axis not in self.long_axes)
        others = self.arranged(self.axes.replace(letter, ""))
        header = others.replace(axes=letter + others.axes, geometry=with_components(others.geometry, count))
        header = header.arranged(others.axes + letter).replace(kind="vector", to_itk=())
        return (header if self.format == "NIfTI" else header.replace(format="", own=None, extras=())), letter

    def in_unit(self, unit: str) -> Self:
        factors = [units.ratio(self.unit, unit) if axis in SPACE else 1 for axis in self.axes]
        own = self.geometry
        scaled = Geometry(own.size, own.spacing * factors, own.origin * factors, own.direction)
        return self.replace(geometry=scaled, unit=unit if units.millimetres(self.unit) else self.unit)

    def components_for_itk(self, values: Array) -> Array:
        if not self.to_itk or "s" not in self.axes:
            return values
        axis = self.axes[::-1].index("s")
        return np.stack([sign * values.take(number, axis) for number, sign in self.to_itk], axis)

    def itk_axes(self) -> str:
        """As ITK holds an image: any components, then space, then all else."""
        components = among("sc", self.long_axes)[:1]
        return (
            components
            + self.space
            + among("t", self.axes)
            + among("c" + OTHERS, self.long_axes).replace(components, "")
        )


def with_components(geometry: Geometry, count: int) -> Geometry:
    """With one more axis in front."""
    return Geometry.plain((count, *geometry.size)).with_axes(range(1, len(geometry.size) + 1), geometry)


def shape_of(box: Box, axes: str) -> list[int]:
    return [len(box[axis]) for axis in reversed(axes)]


def slices_of(box: Box, axes: str) -> tuple[slice, ...]:
    return tuple(slice(box[axis].start, box[axis].stop) for axis in reversed(axes))


def within(box: Box, outer: Box) -> Box:
    """A box, counted from the start of another that holds it."""
    return {axis: range(box[axis].start - side.start, box[axis].stop - side.start) for axis, side in outer.items()}


def cut_short(path: Path) -> ValueError:
    return ValueError(f"cannot read {path}: it is cut short, with fewer pixels than its header states.")


class Reader(ABC):
    header: Header
    files: Sequence[Path]  # all that hold the image
    streams = False  # whether a box costs only its own size
    copies = 1.0  # of a box, that are held at the peak of reading it

    @abstractmethod
    def read(self, box: Box) -> Array:
        """The real values."""

    def verify_whole(self) -> None:
        self.read({axis: side[-1:] for axis, side in self.header.whole.items()})


class Writer(ABC):
    """Made before the work, to refuse at once, with a ValueError, what its format cannot take."""

    header: Header  # as it will be in the file
    streams = False  # whether it takes boxes other than the whole
    copies = 1.0  # of a box, that it holds while writing it

    @abstractmethod
    def write(self, values: Array, box: Box) -> None:
        """The values have the axes and the dtype of the writer's header."""

    def close(self) -> None:  # noqa: B027  # Most formats have nothing to finish.
        """After the last box."""

    def verify_type(self, dtype: np.dtype[Any], types: Sequence[str]) -> None:
        if dtype.name not in types:
            raise ValueError(
                f"the result is {dtype}, and that format takes {', '.join(types)}; "
                f"use {GENERAL_FORMATS}, or give --type if the job has it."
            )

    def verify_axes(self, header: Header, axes: str) -> None:
        """That the format's axes include all that are longer than one pixel."""
        if lacking := [axis for axis in header.long_axes if axis not in axes]:
            raise ValueError(
                f"the image has {len(header.long_axes)} axes, {header.long_axes}, and that format has no place for "
                f"{' or '.join(lacking)}; use {GENERAL_FORMATS}."
            )
