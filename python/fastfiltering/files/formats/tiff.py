# mypy: allow-untyped-calls
"""Reads TIFF. tifffile knows the axes and the calibration of ImageJ, OME and its own files."""

import contextlib
import logging
import struct
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import tifffile
from itk.FastFilteringGeometry import Geometry

from fastfiltering import units
from fastfiltering.files.header import OTHERS, Array, Box, Header, Reader, among, cut_short, slices_of

MILLIMETRES = {2: 25.4, 3: 10.0}  # by ResolutionUnit

PHOTOMETRIC, ORIENTATION, RESOLUTION_UNIT, COLOUR_MAP = 262, 274, 296, 320
# DocumentName, Make, Model, PageName, DateTime, Artist, HostComputer and Copyright; then those of GeoTIFF
TEXT_TAGS = (269, 271, 272, 285, 306, 315, 316, 33432)
GEO_TAGS = (33550, 33922, 34264, 34735, 34736, 34737, 42113)
KEPT_TAGS = (PHOTOMETRIC, ORIENTATION, RESOLUTION_UNIT, COLOUR_MAP, *TEXT_TAGS, *GEO_TAGS)

logging.getLogger("tifffile").addHandler(logging.NullHandler())  # What it would print is checked here.


@dataclass(frozen=True)
class Own:
    flavour: str  # imagej, ome, shaped or plain
    told: Any  # what its description says: a dict, or for OME and plain files a text
    tags: dict[int, tuple[Any, ...]]  # of the first page, by code: the type, the count and the value
    series: int
    axes: str  # as read
    letters: str  # tifffile's for them, in the array's order
    geometry: Geometry
    dtype: np.dtype[Any]

    @property
    def is_inverted(self) -> bool:
        return bool(self.tags.get(PHOTOMETRIC, [1])[-1] == 0)


def ome_pixels(root: ElementTree.Element, series: int) -> ElementTree.Element:
    return root.findall("{*}Image/{*}Pixels")[series]


@contextlib.contextmanager
def _explaining(path: Path) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise
    except Exception as error:  # Each codec has errors of its own.
        raise ValueError(f"cannot read {path}: it is cut short or damaged ({error}).") from error


def _is_whole(file: Any) -> bool:
    """tifffile and ITK both stop at the first page that is missing, and give those before it."""
    handle, layout, last = file.filehandle, file.tiff, file.pages[-1]
    handle.seek(file.pages.next_page_offset)
    following = struct.unpack(layout.offsetformat, handle.read(layout.offsetsize).ljust(layout.offsetsize, b"\0"))[0]
    return bool(
        following == 0 and max(map(sum, zip(last.dataoffsets, last.databytecounts, strict=False))) <= handle.size
    )


def _chosen(path: Path, file: Any, series: str | None) -> int:
    count = len(file.series) if file.is_ome else 1
    if series is None and count > 1:
        warnings.warn(f"{path} holds {count} series, and only the first is read; --series picks one.", stacklevel=2)
    if series not in (None, *map(str, range(1, count + 1))):
        raise ValueError(f"--series is {series}; for {path} it must be from 1 to {count}.")
    return int(series or 1) - 1


def open_tiff(path: Path, series: str | None) -> Reader | None:
    """None if the file is of another format."""
    with path.open("rb") as start:
        if start.read(2) not in (b"II", b"MM"):
            return None
    with _explaining(path):
        file = tifffile.TiffFile(path)
    with file:
        with _explaining(path):
            is_whole = _is_whole(file) and file.series
        if not is_whole:
            raise cut_short(path)
        return TiffReader(path, file, _chosen(path, file, series))


def _own_letters(letters: str, shape: tuple[int, ...]) -> str:
    """Ours for tifffile's. Axes without a name are z, and then time."""
    known = [letter.lower() if letter in "XYZTCS" else "" for letter in reversed(letters)]
    free = [letter for letter in "zt" if letter not in known]
    others = iter(OTHERS)
    for axis, (letter, length) in enumerate(zip(reversed(letters), reversed(shape), strict=True)):
        if not known[axis]:
            known[axis] = free.pop(0) if free and letter in "QI" and length > 1 else next(others)
    return "".join(known)


class TiffReader(Reader):
    copies = 2

    def __init__(self, path: Path, file: Any, number: int) -> None:
        self._path, self._file, self._series = path, file, file.series[number]
        series, page = self._series, self._series.keyframe
        flavour = series.kind if series.kind in ("imagej", "ome") or len(file.series) == 1 else "plain"
        if flavour not in ("imagej", "ome") and (file.is_imagej or file.is_ome):
            warnings.warn(f"the description of {path} does not fit its pages, which are taken as slices.", stacklevel=2)
        if flavour == "ome" and any(one is None for one in series):
            raise ValueError(f"cannot read {path}: some of its planes belong in a file that is missing.")
        parents = {Path(one.parent.filehandle.path) for one in series} if flavour == "ome" else set()
        self.files = [path, *sorted(parents)]
        # ITK decodes the palettes and colour spaces of plain files, and turns over rows stored from the bottom up.
        orientation = page.tags.valueof(ORIENTATION, 1)
        is_simple = page.photometric in (0, 1, 2) and orientation != 4 and len(file.series) == 1
        is_described = flavour in ("imagej", "ome") or (flavour == "shaped" and page.photometric != 3)
        self._itk = None if is_simple or is_described or series.dtype == bool else self._open_in_itk()
        if self._itk:
            self.header = self._itk.header.replace(format="plain TIFF", own=None)
            return
        if series.dtype.kind not in "biuf":
            raise ValueError(f"the pixels of {path} are {series.dtype}; they must be real.")
        axes = _own_letters(series.axes, series.shape)
        geometry = Geometry.plain(series.shape[::-1])
        unit = self._calibrate(flavour, number, axes, geometry)
        dtype = np.dtype({"bool": "uint8", "float16": "float32"}.get(series.dtype.name, series.dtype))
        samples = series.shape[::-1][axes.index("s")] if "s" in axes else 1
        kind = {3: "rgb", 4: "rgba"}.get(samples, "vector") if page.photometric in (2, 6) else "vector"
        kind = "grey_alpha" if samples == 2 and any(page.extrasamples) else kind
        flavour = "plain" if flavour not in ("imagej", "ome", "shaped") else flavour
        text = "" if file.is_imagej or file.is_ome else page.description
        told = {"imagej": file.imagej_metadata, "ome": file.ome_metadata, "plain": text}.get(flavour)
        tags = {tag.code: (tag.dtype, tag.count, tag.value) for tag in page.tags if tag.code in KEPT_TAGS}
        if series.dtype == bool:  # A mask's True is 1, however it is displayed.
            tags.pop(PHOTOMETRIC, None)
        own = Own(
            flavour, file.shaped_metadata[0] if told is None else told, tags, number, axes, series.axes, geometry, dtype
        )
        is_named = not set(series.axes) & set("QI")
        extras = ("orientation for display",) * (orientation != 1) + ("display of 0 as white",) * own.is_inverted
        self.header = Header(
            axes, geometry, dtype.newbyteorder("="), "TIFF", kind, unit, is_named, own=own, extras=extras
        )

    def _open_in_itk(self) -> Reader:
        import itk

        from fastfiltering.files.formats.itk_io import ItkReader

        return ItkReader(self._path, itk.TIFFImageIO.New())

    def _calibrate(self, flavour: str, number: int, axes: str, geometry: Geometry) -> str:
        """Sets the spacing and the origin, and returns their unit."""
        page = self._series.keyframe
        steps: dict[str, tuple[Any, Any]] = {}  # with their units
        first: dict[str, float] = {}
        resolution = dict(zip("xy", (1 / value if value > 0 else 1 for value in page.resolution), strict=True))
        told = self._file.imagej_metadata if flavour == "imagej" else {}
        if flavour == "ome":
            pixels = ome_pixels(ElementTree.fromstring(self._file.ome_metadata), number)
            names = {axis: f"PhysicalSize{axis.upper()}" for axis in "xyz"} | {"t": "TimeIncrement"}
            steps = {
                axis: (pixels.get(name), pixels.get(f"{name}Unit", "s" if axis == "t" else "µm"))
                for axis, name in names.items()
                if name in pixels.attrib
            }
        elif flavour == "imagej":
            unit = told.get("unit", {2: "inch", 3: "cm"}.get(page.tags.valueof("ResolutionUnit", 1), ""))
            lengths = resolution | {"z": told.get("spacing", units.ratio("mm", unit) if unit in ("inch", "cm") else 1)}
            steps = {axis: (step, told.get(f"{axis}unit", unit)) for axis, step in lengths.items()}
            steps["t"] = (told.get("finterval", 1), told.get("tunit", "s"))
            first = {axis: -told.get(f"{axis}origin", 0) for axis in "xyz"}
        if "x" not in steps and "XResolution" in page.tags and (factor := MILLIMETRES.get(page.resolutionunit)):
            steps |= {axis: (step * factor, "mm") for axis, step in resolution.items()}
        unit = str(steps.get("x", (1, ""))[1])
        unit = "" if unit.startswith("pixel") else "mm" if (units.millimetres(unit) or 0) >= 1 else unit
        for axis in among(axes, steps):
            step, own = steps[axis]
            factor = units.seconds(own) or 1 if axis == "t" else units.ratio(own, unit)
            geometry.spacing[axes.index(axis)] = step = abs(float(step)) * factor or 1
            geometry.origin[axes.index(axis)] = first.get(axis, 0) * step
        return unit

    def read(self, box: Box) -> Array:
        if self._itk:
            return self._itk.read(box)
        series, page = self._series, self._series.keyframe
        try:
            with _explaining(self._path), self._file:
                self._file.filehandle.open()
                values: Array = series.asarray()
        except ValueError as error:
            # tifffile leaves LZW and JPEG to a large package, and ITK has them.
            if "imagecodecs" not in str(error) or len(self.files) > 2 or page.photometric == 3:
                raise
            reader = self._open_in_itk()
            pages = reader.read(reader.header.whole).reshape(
                -1, page.imagelength, page.imagewidth, page.samplesperpixel
            )
            values = pages[[one.index for one in series]]
            values = (np.moveaxis(values, -1, 1) if page.planarconfig == 2 else values).reshape(series.shape)
        return values.astype(self.header.dtype, copy=False)[slices_of(box, self.header.axes)]
