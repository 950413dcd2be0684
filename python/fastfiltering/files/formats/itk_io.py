"""The formats that are left to ITK. Its ImageIO classes, unlike its wrapped readers and writers, take every type."""

import re
from pathlib import Path
from typing import Any

import itk
import numpy as np
from itk.FastFilteringArrays import image_view
from itk.FastFilteringGeometry import Geometry

from fastfiltering.files.header import (
    CHANNELS,
    GENERAL_FORMATS,
    Array,
    Box,
    Header,
    Reader,
    Writer,
    cut_short,
    shape_of,
    slices_of,
    with_components,
    within,
)
from fastfiltering.messages import explaining
from fastfiltering.paths import files_read

_DTYPES: dict[str, np.dtype[Any]] = {
    sign + name: np.dtype(code.upper() if sign else code)
    for name, code in {"char": "b", "short": "h", "int": "i", "long": "l", "long_long": "q"}.items()
    for sign in ("", "unsigned_")
}
_DTYPES |= {"float": np.dtype("f"), "double": np.dtype("d")}
_NAMES = {dtype.name: name for name, dtype in _DTYPES.items()}

# The formats for pictures, and their types. Some would write others wrongly, and say nothing.
_PICTURES = {
    "BMPImageIO": ("uint8",),
    "JPEGImageIO": ("uint8",),
    "PNGImageIO": ("uint8", "uint16"),
    "JPEG2000ImageIO": ("uint8", "uint16"),
}

# Entries that ITK adds to a header, or that describe the pixels' layout.
_NOT_THE_USERS = re.compile(r"ITK_|NRRD_(kinds|space$|centerings|thicknesses|labels|units)|Modality$")

# EXIF's tag for a picture that is to be turned or mirrored for display, in either byte order.
_TURNED = re.compile(rb"\x01\x12\0\x03\0\0\0\x01\0[\x02-\x08]|\x12\x01\x03\0\x01\0\0\0[\x02-\x08]\0")


def verify_name(path: Path) -> None:
    try:
        str(path).encode()
    except UnicodeEncodeError:
        raise ValueError("its name is not in UTF-8, which ITK needs; rename it.") from None


def find_io(path: Path) -> Any:
    """The ImageIO that reads a file, or None."""
    with explaining(f"cannot read {path}"):
        verify_name(path)
        return itk.ImageIOFactory.CreateImageIO(str(path), itk.CommonEnums.IOFileMode_ReadMode)


def _region(sides: list[range]) -> Any:
    region = itk.ImageIORegion(len(sides))
    for axis, side in enumerate(sides):
        region.SetIndex(axis, side.start)
        region.SetSize(axis, len(side))
    return region


def _bytes_of(values: Array) -> Any:
    """An image, whose buffer ITK accepts as a void pointer."""
    return image_view(values.reshape(1, -1).view(np.uint8))


def _geometry_of(io: Any) -> Geometry:
    """A negative spacing turns its axis around, as in ITK's own reader."""
    axes = range(io.GetNumberOfDimensions())
    spacing = np.array([io.GetSpacing(axis) for axis in axes])
    direction = np.array([io.GetDirection(axis)[: len(axes)] for axis in axes]).T * np.where(spacing < 0, -1, 1)
    origin = np.array([io.GetOrigin(axis) for axis in axes])
    return Geometry(tuple(map(io.GetDimensions, axes)), abs(spacing), origin, direction).extended(2)


def _is_picture_cut_short(path: Path, name: str) -> bool:
    """The readers of these two make up the missing pixels."""
    if name == "BMPImageIO":
        with path.open("rb") as file:
            return path.stat().st_size < int.from_bytes(file.read(6)[2:], "little")
    if name != "JPEGImageIO":
        return False
    data, place = path.read_bytes(), 2
    while data[place : place + 1] == b"\xff" and data[place + 1 : place + 2] not in (b"\xda", b"\xff"):
        place += 2 + int.from_bytes(data[place + 2 : place + 4], "big")  # A thumbnail has an end mark of its own.
    return data.find(b"\xff\xd9", place) < 0


class ItkReader(Reader):
    def __init__(self, path: Path, io: Any) -> None:
        self.io, self._path = io, path
        with explaining(f"cannot read {path}"):
            verify_name(path)
            io.SetFileName(str(path))
            io.ReadImageInformation()
        name = io.GetNameOfClass()
        if _is_picture_cut_short(path, name):
            raise cut_short(path)
        self.files, self.streams, self.copies = files_read(path), bool(io.CanStreamRead()), 1 + (name != "MetaImageIO")
        self.header = self._describe(name)

    def _describe(self, name: str) -> Header:
        io, geometry = self.io, _geometry_of(self.io)
        component, kind = io.GetComponentTypeAsString(io.GetComponentType()), io.GetPixelTypeAsString(io.GetPixelType())
        if kind == "complex" or component not in _DTYPES:
            raise ValueError(f"the pixels of {self._path} are {kind} {component}; they must be real.")
        if len(geometry.size) > 7:
            raise ValueError(f"{self._path} has {len(geometry.size)} axes; it may have at most 7.")
        entries = io.GetMetaDataDictionary()
        keys = entries.GetKeys()
        axes = "xyztpqr"[: len(geometry.size)]
        times = [axis for axis in range(len(axes)) if (key := f"NRRD_kinds[{axis}]") in keys and entries[key] == "time"]
        if is_named := len(times) == 1 and 2 < len(axes) < 6:
            space = "xyzw"[: len(axes) - 1]
            axes = f"{space[: times[0]]}t{space[times[0] :]}"
        if (components := io.GetNumberOfComponents()) > 1:
            axes, geometry = f"s{axes}", with_components(geometry, components)
            # HDF5 and PNG may call such a pixel scalar.
            kind = kind.replace("scalar", "vector")
        return Header(axes, geometry, _DTYPES[component], name, kind, "", is_named, own=io, extras=self._extras(name))

    def _extras(self, name: str) -> tuple[str, ...]:
        if name in ("MetaImageIO", "NrrdImageIO"):
            return tuple(key for key in self.io.GetMetaDataDictionary().GetKeys() if not _NOT_THE_USERS.match(key))
        if name == "JPEGImageIO":
            with self._path.open("rb") as file:
                return ("EXIF orientation",) if _TURNED.search(file.read(1 << 16)) else ()
        return ("anatomical orientation (ITK takes MINC's RAS for LPS)",) if name == "MINCImageIO" else ()

    def _fill(self, values: Array, mark: int) -> Array:
        """Returns the bytes of the last value, which had that mark before."""
        last = values.reshape(-1)[-1:].view(np.uint8)
        last[...] = mark
        buffer = _bytes_of(values)
        with explaining(f"cannot read {self._path}: it is cut short or damaged"):
            self.io.Read(buffer.GetBufferPointer())
        return last.copy()

    def read(self, box: Box) -> Array:
        return self._read(self.header, box)

    def _read(self, header: Header, box: Box) -> Array:
        axes, io = header.axes, self.io
        domain = axes.removeprefix("s")[: io.GetNumberOfDimensions()]
        io.SetUseStreamedReading(self.streams)
        region = io.GenerateStreamableReadRegionFromRequestedRegion(_region([box[axis] for axis in domain]))
        io.SetIORegion(region)
        sides = (range(region.GetIndex(n), region.GetIndex(n) + region.GetSize(n)) for n in range(len(domain)))
        held = header.whole | dict(zip(domain, sides, strict=True))
        values = np.empty(shape_of(held, axes), header.dtype)
        # Several of ITK's readers stop in silence at the end of a file, and leave the rest of the buffer as it was.
        if 0xA5 in (last := self._fill(values, 0xA5)):
            io.ReadImageInformation()  # Some go on from where that leaves the file.
            if (self._fill(values, 0x5A) != last).any():
                raise cut_short(self._path)
        return values[slices_of(within(box, held), axes)]


def _verify_data_file_name(path: Path) -> None:
    """A detached header names its data file in a line of text, where some words and signs have a meaning."""
    if path.suffix.lower() in (".mhd", ".nhdr", ".spr"):
        if "%" in str(path):
            raise ValueError("that format takes % for a pattern; use a path without it.")
        if part := re.search(r"^(?:LIST|LOCAL|[\s=:])|[\x00-\x1f]", path.name):
            raise ValueError(f"that format's header would misread the {part[0]!r} in this name; use another name.")


class ItkWriter(Writer):
    def __init__(self, path: Path, header: Header, *, compress: bool) -> None:
        _verify_data_file_name(path)
        io = self._io = itk.ImageIOFactory.CreateImageIO(str(path), itk.CommonEnums.IOFileMode_WriteMode)
        if io is None or (
            path.suffix.lower() in (".mha", ".mhd") and not path.suffix.islower()
        ):  # ITK would rename it.
            raise ValueError(
                f"ITK knows no format by that extension; use one such as .png, .tif, {GENERAL_FORMATS}, "
                "or end the name with / for a DICOM folder."
            )
        name = io.GetNameOfClass()
        self.header = header = header.arranged(header.axes if header.format == name else header.itk_axes())
        components = header.geometry.size[0] if header.axes[0] in CHANNELS else 1
        self._domain = header.axes.lstrip(CHANNELS) if components == 1 else header.axes[1:]
        if name in _PICTURES:
            self.verify_axes(header, header.axes.removesuffix(self._domain) + "xy")
            self.verify_type(header.dtype, _PICTURES[name])
            self._domain = "xy"
            if components not in (
                (1, 2, 3, 4) if name == "PNGImageIO" else (1, 3, 4) if name == "BMPImageIO" else (1, 3)
            ):
                raise ValueError(f"that format has no pixels of {components} components; use {GENERAL_FORMATS}.")
            if header.axes[0] == "c" and components in (2, 4):
                raise ValueError(f"that format would show the last channel as opacity; use .tif, {GENERAL_FORMATS}.")
        self._describe(name, components)
        io.SetFileName(str(path))
        io.SetUseCompression(compress)
        self.header = header.replace(format=name)
        self.streams = bool(io.CanStreamWrite()) and (components == 1 or name != "VTKImageIO")
        self.copies = int(compress) if name == "MetaImageIO" else 1

    def _describe(self, name: str, components: int) -> None:
        io, header, geometry = self._io, self.header, self.header.along(self._domain)
        io.SetNumberOfDimensions(len(geometry.size))
        for axis, length in enumerate(geometry.size):
            io.SetDimensions(axis, length)
            io.SetSpacing(axis, float(geometry.spacing[axis]))
            io.SetOrigin(axis, float(geometry.origin[axis]))
            io.SetDirection(axis, geometry.direction[:, axis].tolist())
        io.SetComponentType(io.GetComponentTypeFromString(_NAMES[header.dtype.name]))
        kind = header.kind if header.axes[0] == "s" else "vector"
        io.SetPixelType(io.GetPixelTypeFromString(kind if components > 1 else "scalar"))
        io.SetNumberOfComponents(components)

        entries = itk.MetaDataDictionary()
        if header.format == name and name in ("MetaImageIO", "NrrdImageIO", "HDF5ImageIO", "MINCImageIO"):
            entries = itk.MetaDataDictionary(header.own.GetMetaDataDictionary())
            entries.Erase("ITK_InputFilterName")
        if name == "NrrdImageIO" and "t" in self._domain:
            entries[f"NRRD_kinds[{self._domain.index('t')}]"] = "time"
        io.SetMetaDataDictionary(entries)

    def write(self, values: Array, box: Box) -> None:
        self._io.SetUseStreamedWriting(box != self.header.whole)
        self._io.SetIORegion(_region([box[axis] for axis in self._domain]))
        buffer = _bytes_of(np.ascontiguousarray(values))
        self._io.Write(buffer.GetBufferPointer())

    def close(self) -> None:
        del self._io  # HDF5 and MINC finish their files only now.
