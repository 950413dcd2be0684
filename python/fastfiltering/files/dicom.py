"""Finds the series in a DICOM folder, and writes an image as a new one."""

import os
import uuid
import warnings
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import itk
import numpy as np
from numpy.typing import NDArray

from fastfiltering.files.formats import verify_whole
from fastfiltering.files.geometry import Geometry
from fastfiltering.files.pixels import converted, describe_pixels, write_pixels
from fastfiltering.messages import explaining

_SECONDARY_CAPTURE = "1.2.840.10008.5.1.4.1.1.7"
_CT, _MR = "1.2.840.10008.5.1.4.1.1.2", "1.2.840.10008.5.1.4.1.1.4"

# A result inherits the patient's group, and these: the character set, the study, the modality, the frame of reference,
# the patient's position, and what the CT and MR classes require of the acquisition.
_INHERITED = (
    *("0010|", "0008|0005", "0008|0020", "0008|0030", "0008|0050", "0008|0090", "0008|1030", "0020|000d", "0020|0010"),
    *("0008|0060", "0020|0052", "0020|1040", "0018|5100", "0018|0015", "0018|0020", "0018|0021", "0018|0022"),
    *("0018|0023", "0018|0060", "0018|0080", "0018|0081", "0018|0091"),
)


def read_slice(path: Path) -> Any:
    """An ImageIO that has read the header."""
    io = itk.GDCMImageIO.New(FileName=str(path))
    with explaining(f"cannot read {path}"):
        io.ReadImageInformation()
    verify_whole(path, io)
    return io


def tags_of(header: Any) -> dict[str, str]:
    return {key: header[key].rstrip("\0 ") for key in header.GetKeys() if key[4:5] == "|"}


def inheritance(io: Any) -> Any:
    """The tags that a result takes from its input. They stay in ITK's hands: Python can hand back only UTF-8."""
    if io.GetNameOfClass() != "GDCMImageIO":
        return itk.MetaDataDictionary()
    header = itk.MetaDataDictionary(io.GetMetaDataDictionary())
    for key in header.GetKeys():
        if not key.startswith((*_INHERITED, "0008|0016", "0008|103e")):
            header.Erase(key)
    return header


def _warn_of_files_left_out(folder: Path, listed: Iterable[Sequence[Path]]) -> None:
    """ITK's search passes in silence over a slice that is cut short."""
    names = {path.name for series in listed for path in series} | {"DICOMDIR"}
    for path in sorted(folder.iterdir()):
        if path.name not in names and path.is_file() and os.access(path, os.R_OK):
            with path.open("rb") as file:
                if file.read(132)[128:] == b"DICM":
                    warnings.warn(f"{path} is left out: it is cut short, damaged, or no image.", stacklevel=2)


def find_series(folder: Path, choice: str | None) -> list[Path]:
    """The files of one series, in their order in space. `choice` counts from 1, or is the series' UID."""
    with explaining(f"cannot read {folder}"):
        finder = itk.GDCMSeriesFileNames.New(UseSeriesDetails=True)
        finder.SetDirectory(str(folder))
        found = {uid: [Path(name) for name in finder.GetFileNames(uid)] for uid in finder.GetSeriesUIDs()}
    if not found:
        raise ValueError(f"cannot read {folder}: it is a folder with no DICOM images directly in it.")
    _warn_of_files_left_out(folder, found.values())
    if choice is None and len(found) == 1:
        return next(iter(found.values()))
    listing = []
    for number, names in enumerate(found.values(), 1):
        io = read_slice(names[0])
        tags = tags_of(io.GetMetaDataDictionary())
        uid, title = tags.get("0020|000e"), tags.get("0008|103e")
        if choice in (str(number), uid):
            return names
        listing.append(f"{number} ({title or uid}, {len(names)} files)")
    problem = f"{folder} holds {len(found)} series" if choice is None else f"--series is {choice}"
    raise ValueError(f"{problem}; give --series one of {', '.join(listing)}.")


def _new_uid() -> str:
    return f"2.25.{uuid.uuid4().int}"  # DICOM PS3.5, B.2


def _decimals(values: Iterable[float]) -> str:
    return "\\".join(f"{value:.9g}" for value in values)  # A decimal string has at most 16 characters.


def verify_writable(name: Path, geometry: Geometry, dtype: np.dtype[Any], components: int) -> None:
    if len(geometry.size) > 3 or max(geometry.size[:2]) > 65535:
        size = "×".join(map(str, geometry.size))
        raise ValueError(f"cannot write {name}: the size is {size}; DICOM takes 3 axes, and slices of up to 65535².")
    if components != 1 and (components, dtype.name) != (3, "uint8"):
        raise ValueError(f"cannot write {name}: a pixel is {components} of {dtype}; DICOM takes one, or 3 of uint8.")


def _storable(values: NDArray[Any]) -> tuple[NDArray[Any], float]:
    """DICOM's images hold 16 bits. Wider values are returned as the multiples of a slope that fit in those."""
    if values.dtype.itemsize <= 2:
        return values.astype(np.int16) if values.dtype == np.int8 else values, 1
    low, high = float(values.min()), float(values.max())
    if not np.isfinite([low, high]).all():
        raise RuntimeError("the result has NaNs or infinities, which DICOM cannot hold; use .mha or .nrrd.")
    for narrow in (np.int16, np.uint16):
        if np.iinfo(narrow).min <= low and high <= np.iinfo(narrow).max and (values == np.rint(values)).all():
            return values.astype(narrow), 1
    slope = float(_decimals([max(-low, high) / 32767]))
    return converted(values / slope, np.dtype(np.int16)) * slope, slope


def write_series(path: Path, values: NDArray[Any], geometry: Geometry, inherited: Any, *, folder: bool) -> list[Path]:
    """Writes a derived series: a file for each slice in a new folder, or one file. Returns the files."""
    geometry = geometry.extended(3)
    columns, rows, count = geometry.size
    values, slope = _storable(values.reshape(count, rows, columns, -1))
    colour = values.shape[-1] == 3
    known = tags_of(inherited)
    storage, title = known.get("0008|0016"), known.get("0008|103e", "")
    if not (values.dtype.itemsize > 1 and (storage == _CT or (storage == _MR and slope == 1))):
        storage = _SECONDARY_CAPTURE
    defaults = {"0008|0060": "OT", "0020|000d": _new_uid(), "0020|0052": _new_uid()}
    tags = {key: value for key, value in defaults.items() if not known.get(key)}
    tags |= {
        "0008|0008": "DERIVED\\SECONDARY",
        "0008|0016": storage,
        "0008|103e": f"{title[:55]} filtered".strip() if title.isascii() and title.isprintable() else "filtered",
        "0018|0050": _decimals(geometry.spacing[2:]),
        "0020|000e": _new_uid(),
        "0020|0037": _decimals(geometry.direction.T[:2].ravel()),
        "0028|0030": _decimals(geometry.spacing[1::-1]),
    }
    shifts = not folder and count > 1 and values.dtype.kind != "u"  # A file of several frames must be unsigned.
    if storage == _CT:
        tags["0028|1054"] = "HU"
    if slope != 1 or shifts:
        values = values.astype(np.float64, copy=False)  # GDCM takes the scale off real pixels.
        tags |= {"0028|1052": _decimals([-32768 * slope if shifts else 0]), "0028|1053": _decimals([slope])}
        tags |= {"0028|0100": "16", "0028|0101": "16", "0028|0102": "15", "0028|0103": "0" if shifts else "1"}

    def write(file: Path, first: int, frames: int) -> Path:
        origin = geometry.origin + first * geometry.spacing[2] * geometry.direction[:, 2]
        own = {"0008|0018": _new_uid(), "0020|0013": str(first + 1), "0020|0032": _decimals(origin)}
        if frames > 1:  # PS3.4, B.5: the multi-frame kinds of secondary capture
            own["0008|0016"] = _SECONDARY_CAPTURE + (".4" if colour else ".2" if values.dtype == np.uint8 else ".3")
        header = itk.MetaDataDictionary(inherited)
        for key, value in (tags | own).items():
            header[key] = value
        io = itk.GDCMImageIO.New(FileName=str(file), KeepOriginalUID=True)
        io.SetMetaDataDictionary(header)
        Geometry((columns, rows, frames), geometry.spacing, origin, geometry.direction).describe_to(io)
        describe_pixels(io, values.dtype, "rgb" if colour else "scalar", values.shape[-1])
        write_pixels(io, values[first : first + frames], (0, 0, 0), (columns, rows, frames))
        return file

    if folder:
        path.mkdir()
    files = [path / f"{number + 1:05}.dcm" for number in range(count)] if folder else [path]
    read_slice(write(files[0], 0, 1))  # GDCM writes the geometry of a secondary capture only after ITK has read a file.
    return [write(file, first, 1 if folder else count) for first, file in enumerate(files)]
