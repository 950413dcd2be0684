"""Opens a file or a DICOM folder as an image of a type that the filters are wrapped for."""

import os
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import itk
import numpy as np
from itk.FastFilteringSupport import c_type
from numpy.typing import DTypeLike

from fastfiltering.files import dicom, formats
from fastfiltering.messages import explaining
from fastfiltering.paths import files_read

# ITK's names of the types in a file.
DTYPES = {
    name: np.dtype(code)
    for name, code in zip(
        [sign + name for name in ("char", "short", "int", "long", "long_long") for sign in ("", "unsigned_")]
        + ["float", "double"],
        "bBhHiIlLqQfd",
        strict=True,
    )
}
_WRAPPED = ("uint8", "int16", "uint16", "float32", "float64")


@dataclass
class Source:
    """An image whose header has been read."""

    path: Path
    reader: Any
    files: list[Path]
    dtype: np.dtype[Any]  # in the file
    kind: str  # ITK's name for the pixels as they are read: scalar, rgb, vector and so on
    streams: bool
    copies: float  # what the reader holds at its peak, over the size of what it gives
    tags: Any  # a MetaDataDictionary of what a DICOM result inherits

    @property
    def image(self) -> Any:
        return self.reader.GetOutput()

    def update(self) -> None:
        """Reads the image's requested region."""
        with explaining(f"cannot read {self.path}") as printed:
            self.image.Update()
        text = " ".join(printed)
        if "Failed to read directory" in text:  # ITK would give a TIFF's other pages.
            raise ValueError(f"cannot read {self.path}: it is cut short or damaged.")
        if "Non uniform sampling" in text:
            warnings.warn(f"the slices of {self.path} are unevenly spaced, or some are missing.", stacklevel=2)


def find_reader(path: Path) -> Any:
    """The ImageIO that reads a file, or None."""
    if not path.exists():
        raise ValueError(f"cannot read {path}: there is no such file or folder.")
    if not path.is_file():
        raise ValueError(f"cannot read {path}: it is not a regular file.")
    if not os.access(path, os.R_OK):
        raise ValueError(f"cannot read {path}: permission is denied.")
    if path.stat().st_size == 0:
        raise ValueError(f"cannot read {path}: it is empty.")
    with explaining(f"cannot read {path}"):
        return itk.ImageIOFactory.CreateImageIO(str(path), itk.CommonEnums.IOFileMode_ReadMode)


def read_header(path: Path) -> Any:
    """An ImageIO that knows the file's type and geometry."""
    if (io := find_reader(path)) is None:
        raise ValueError(f"cannot read {path}: it is damaged, or not in a format that ITK knows.")
    with explaining(f"cannot read {path}"):
        io.SetFileName(str(path))
        io.ReadImageInformation()
    formats.verify_whole(path, io)
    return io


def _stored_type(path: Path, io: Any) -> np.dtype[Any]:
    name = io.GetComponentTypeAsString(io.GetComponentType())
    if io.GetPixelTypeAsString(io.GetPixelType()) == "complex" or name not in DTYPES:
        raise ValueError(f"the pixels of {path} are {'complex' if name in DTYPES else name}; they must be real.")
    return DTYPES[name]


def _working_type(stored: np.dtype[Any], result: DTypeLike | None) -> np.dtype[Any]:
    """The narrowest wrapped type in which filtering loses nothing that the result could hold."""
    if result is not None and np.dtype(result) != stored:
        stored = np.result_type(stored, result, np.float32)
    return next((np.dtype(name) for name in _WRAPPED if np.can_cast(stored, name)), np.dtype(np.float64))


def _dimension(path: Path, io: Any, slices: int) -> int:
    size = [io.GetDimensions(axis) for axis in range(io.GetNumberOfDimensions())]
    if 0 in size or any(length > 1 for length in size[4:]):
        raise ValueError(f"{path} has the size {'×'.join(map(str, size))}; it must have 1 to 4 axes, and none empty.")
    return min(max(len(size) + (slices > 1 and size[-1] > 1), 2), 4)


def open_image(
    path: Path, *, series: str | None = None, result: DTypeLike | None = None, scalar: bool = False
) -> Source:
    """`series` picks one of a DICOM folder, and `result` is the type to be written. `scalar` makes colour grey."""
    names = dicom.find_series(path, series) if path.is_dir() else [path]
    if series is not None and not path.is_dir():
        raise ValueError(f"--series is {series}, but {path} is not a folder; only DICOM folders have series.")
    io = read_header(names[0])
    # Each slice has its own scale, and so its own type.
    stored = np.result_type(_stored_type(path, io), *{_stored_type(path, dicom.read_slice(name)) for name in names[1:]})
    dimension, components = _dimension(path, io, len(names)), io.GetNumberOfComponents()
    # HDF5 and PNG may call a pixel of several components scalar.
    kind = io.GetPixelTypeAsString(io.GetPixelType()).replace("scalar", "vector") if components > 1 else "scalar"
    working = _working_type(stored, result)
    converts = working != stored
    if scalar and components > 1:
        # MetaImage and HDF5 do not tell colour from other vectors.
        colour = kind in ("rgb", "rgba") or (stored == np.uint8 and components in (3, 4))
        if not colour and io.GetNameOfClass() != "PNGImageIO":
            raise ValueError(f"{path} has {components} components in a pixel; this needs one, or colour.")
        kind, working, converts = "scalar", np.result_type(working, np.float32), True

    if kind == "scalar":
        image_type = itk.Image[c_type(working), dimension]
    elif working == np.uint8 and (kind, components) in (("rgb", 3), ("rgba", 4)):
        image_type = itk.Image[(itk.RGBPixel if kind == "rgb" else itk.RGBAPixel)[itk.UC], dimension]
    elif len(names) > 1 and components == 3:  # ITK's reader of series is not wrapped for VectorImage.
        image_type, working = itk.Image[itk.Vector[itk.F, 3], dimension], np.dtype(np.float32)
    else:
        image_type = itk.VectorImage[c_type(working), dimension]

    tags = dicom.inheritance(io)
    if len(names) > 1:
        reader = itk.ImageSeriesReader[image_type].New(FileNames=list(map(str, names)), ImageIO=io)
        reader.MetaDataDictionaryArrayUpdateOff()
        reader.ForceOrthogonalDirectionOff()  # A tilted gantry shears the volume.
        files, streams, copies = names, True, 1.0
    else:
        reader = itk.ImageFileReader[image_type].New(FileName=str(names[0]), ImageIO=io)
        files, streams = files_read(names[0]), formats.reads_in_pieces(io)
        buffers = converts + (io.GetNameOfClass() != "MetaImageIO")
        copies = 1 + buffers * stored.itemsize * (components if kind == "scalar" else 1) / working.itemsize
    with explaining(f"cannot read {path}"):
        reader.UpdateOutputInformation()
    return Source(path, reader, files, stored, kind, streams, copies, tags)


def read_image(path: Path | str, *, series: str | None = None, scalar: bool = False) -> Any:
    """The whole image, as uint8, int16, uint16, float32 or float64: the first that holds its values."""
    source = open_image(Path(path), series=series, scalar=scalar)
    source.update()
    image = source.image
    image.DisconnectPipeline()
    return image
