"""An image that the viewer has opened, with its frames, its unit and its place in a body."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from fastfiltering import units
from fastfiltering.files.arrays import Held
from fastfiltering.files.header import among
from fastfiltering.files.reading import is_colour, open_image, read_frame
from fastfiltering.view.grid import Floats, Grid, Index
from fastfiltering.view.settings import Scale

Frame = Mapping[str, int]  # an index for each axis that is not drawn

AXIS_NAMES = {"t": "Time", "c": "Channel", "s": "Component"}
_UNIT_NAMES = {1.0: "mm", 1e-3: "µm", 1e-6: "nm"}


class Dataset:
    def __init__(self, source: Any, variable: str = "image", **keywords: Any) -> None:
        """An image in memory goes by the name of that `variable`. The keywords are those of `open_image`."""
        self.source, self.keywords = source, keywords
        self.is_file = isinstance(source, str | os.PathLike)
        self.path = Path(source if self.is_file else variable)
        self.reader = Held(open_image(source, **keywords))
        self.header = header = self.reader.header
        self.is_colour = is_colour(header)
        self.drawn = "s" * self.is_colour + among("xyz", header.axes)
        self.frame_lengths = {axis: header.lengths[axis] for axis in header.long_axes if axis not in self.drawn}

    @property
    def index_axes(self) -> str:
        """Those for which --at takes an index."""
        return self.header.space + "".join(axis for axis in self.frame_lengths if axis not in self.header.space)

    @property
    def name(self) -> str:
        return Path(os.path.abspath(self.path)).name

    @property
    def is_anatomical(self) -> bool:
        """Formats that do not say so, such as MetaImage, have the identity for a direction unless a scanner set it."""
        direction = self.header.along("xyz").direction
        is_turned = not np.allclose(direction, np.eye(3))
        return self.header.lengths.get("z", 1) > 1 and (self.header.is_anatomical or is_turned)

    @property
    def scale(self) -> Scale:
        header = self.header
        spacing = header.along(among(header.long_axes, "xyz") or "x").spacing
        is_isotropic = bool(np.allclose(spacing, spacing[0], rtol=1e-6, atol=0))
        millimetres = units.millimetres(header.unit or "mm" * header.is_anatomical)
        unit = _UNIT_NAMES.get(float(f"{millimetres:.6g}"), header.unit) if millimetres else ""
        has_pixels = not unit and is_isotropic and spacing[0] == 1
        is_picture = not unit and is_isotropic and not has_pixels and header.format.startswith(("PNG", "JPEG", "BMP"))
        return Scale(
            float(spacing.min()),
            "px" if has_pixels else unit,
            is_isotropic,
            is_picture and "spacing" not in self.keywords,
        )

    def companion(self, source: Any) -> "Dataset":
        """An image to compare with this one. What the user has said of the axes holds for it too, if it is as large."""
        has_series = (
            isinstance(source, str | os.PathLike) and self.is_file and Path(source).is_dir() and self.path.is_dir()
        )
        series = {"series": self.keywords.get("series") if has_series else None}
        other = Dataset(source, "other", **series)
        sizes = [[length for length in one.header.geometry.size if length > 1] for one in (self, other)]
        is_restated = sizes[0] == sizes[1] and self.keywords.keys() - {"series"}
        return Dataset(source, "other", **self.keywords | series) if is_restated else other

    def grid(self, frame: Frame) -> Grid:
        own = {
            axis: min(index, self.frame_lengths[axis] - 1)
            for axis, index in frame.items()
            if axis in self.frame_lengths
        }
        return Grid.of(read_frame(self.reader, own, self.drawn), self.drawn, self.header).as_picture()

    def point(self, index: Index) -> Floats:
        """In ITK's physical space."""
        axes = among("xyz", self.header.axes)
        return np.asarray(self.header.along(axes).affine() @ [*index[: len(axes)], 1])[:-1]
