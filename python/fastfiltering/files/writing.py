"""Writes an image, whole or in pieces, and checks what the file has kept."""

import math
import shutil
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import itk
import numpy as np
from numpy.typing import NDArray

from fastfiltering.files import dicom
from fastfiltering.files.geometry import Geometry
from fastfiltering.files.pixels import converted, describe_pixels, write_pixels
from fastfiltering.files.reading import Source, read_header
from fastfiltering.messages import explaining, megabytes

_GENERAL = ".mha, .nrrd or .nii"

# The types that the narrower formats take. Some of these would write others wrongly, and say nothing.
_TYPES = {
    "BMPImageIO": ("uint8",),
    "JPEGImageIO": ("uint8",),
    "PNGImageIO": ("uint8", "uint16"),
    "JPEG2000ImageIO": ("uint8", "uint16"),
    "TIFFImageIO": ("int8", "uint8", "int16", "uint16", "float32"),
    "MRCImageIO": ("int8", "uint8", "int16", "uint16", "float32"),
}
_FLAT = ("BMPImageIO", "JPEGImageIO", "PNGImageIO", "JPEG2000ImageIO")


class Sink:
    """The file for one image of a pipeline. It is written at `draft`, and called `name` in messages."""

    def __init__(
        self,
        image: Any,
        name: Path,
        draft: Path,
        *,
        source: Source,
        dtype: np.dtype[Any],
        compress: bool = False,
        folder: bool = False,
    ) -> None:
        self.image, self.name, self.dtype = image, name, dtype
        self._draft, self._folder, self._tags = draft, folder, source.tags
        self._geometry = Geometry.of_image(image)
        components = self._components = image.GetNumberOfComponentsPerPixel()
        self._io = self._find_writer()
        self._format = self._io.GetNameOfClass()
        self._verify_format(components)
        self._geometry.describe_to(self._io)
        describe_pixels(self._io, dtype, source.kind if components > 1 else "scalar", components)
        self._io.SetFileName(str(draft))
        self._io.SetUseCompression(compress)
        self.streams = bool(self._io.CanStreamWrite()) and (components == 1 or self._format != "VTKImageIO")
        # Copies of a piece, in the file's type, that are held while it is written.
        self.copies = {"MetaImageIO": int(compress), "GDCMImageIO": 6}.get(self._format, 1)

    def _find_writer(self) -> Any:
        if self._folder:
            return itk.GDCMImageIO.New()
        io = itk.ImageIOFactory.CreateImageIO(str(self._draft), itk.CommonEnums.IOFileMode_WriteMode)
        extension = self.name.suffix
        if extension.lower() in (".mhd", ".nhdr") and "%" in str(self.name):
            raise ValueError(f"cannot write {self.name}: that format takes % for a pattern; use a path without it.")
        if io is None or (extension.lower() in (".mha", ".mhd") and not extension.islower()):  # ITK would rename it.
            raise ValueError(
                f"cannot write {self.name}: ITK knows no format by that extension; use one such as .png, .tif, "
                f"{_GENERAL}, or end the name with / for a DICOM folder."
            )
        return io

    def _too_many_components(self) -> ValueError:
        return ValueError(
            f"cannot write {self.name}: that format has no pixels of {self._components} components; use {_GENERAL}."
        )

    def _verify_format(self, components: int) -> None:
        size = self._geometry.size
        if self._format == "GDCMImageIO":
            dicom.verify_writable(self.name, self._geometry, self.dtype, components)
        if self._format in ("JPEGImageIO", "JPEG2000ImageIO") and components not in (1, 3):
            raise self._too_many_components()
        if self._format in _FLAT:
            if any(length > 1 for length in size[2:]):
                raise ValueError(
                    f"cannot write {self.name}: the image has {len(size)} axes, and that format 2; use {_GENERAL}."
                )
            whole = self._geometry
            self._geometry = Geometry(size[:2], whole.spacing[:2], whole.origin[:2], whole.direction[:2, :2])
        if self.dtype.name not in (types := _TYPES.get(self._format, (self.dtype.name,))):
            raise ValueError(
                f"cannot write {self.name}: the result is {self.dtype}, and that format takes {', '.join(types)}; "
                f"give --type, or use {_GENERAL}."
            )

    def write(self, values: NDArray[Any], index: Sequence[int], size: Sequence[int]) -> None:
        """`index` counts from the image's first pixel. Unless the sink streams, the piece must be the whole."""
        values = converted(values, self.dtype)
        dimension = len(self._geometry.size)
        with explaining(f"cannot write {self.name}") as printed:
            if self._format == "GDCMImageIO":
                dicom.write_series(self._draft, values, self._geometry, self._tags, folder=self._folder)
            else:
                self._io.SetUseStreamedWriting(tuple(size[:dimension]) != self._geometry.size)
                write_pixels(self._io, values, index[:dimension], size[:dimension])
        # A file that is written in pieces has its full length from the start, so that would not show a failure.
        if self.streams and (failures := [line for line in printed if "fail" in line]):
            raise ValueError(f"cannot write {self.name}: the disk may be full ({failures[0]}).")

    def verify_room(self) -> None:
        """For a file that is not compressed."""
        needed = math.prod(self._geometry.size) * self._components * self.dtype.itemsize
        if self._format != "HDF5ImageIO" and needed > (free := shutil.disk_usage(self._draft.parent).free):
            raise ValueError(f"cannot write {self.name}: it takes {megabytes(needed)}; the disk has {megabytes(free)}.")

    def close(self) -> list[str]:
        """Reads the header back, since ITK drops in silence what a format cannot hold. Returns what was dropped."""
        del self._io  # HDF5 and MINC finish their files only now.
        if self._folder:
            return []
        try:
            header = read_header(self._draft)
        except ValueError as error:
            cause = str(error).removeprefix(f"cannot read {self._draft}: ")
            raise ValueError(f"cannot write {self.name}: the disk may be full, for on reading back, {cause}") from error
        lost = self._geometry.differences(Geometry.of_header(header))
        if header.GetNumberOfComponents() < self._components:
            raise self._too_many_components()
        if "size" in lost:
            raise ValueError(
                f"cannot write {self.name}: that format cannot hold an image of this size; use {_GENERAL}."
            )
        return lost


def close_all(sinks: Sequence[Sink]) -> None:
    losses = [(sink.name, lost) for sink in sinks if (lost := sink.close())]
    for name, lost in losses[:1]:
        warnings.warn(f"{name} does not keep the {' or '.join(lost)}; .mha and .nrrd keep all.", stacklevel=2)
