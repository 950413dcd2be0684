"""Reads DICOM. pydicom knows the series, their frames and each frame's scale. ITK decodes the pixels."""

import contextlib
import itertools
import os
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import itk
import numpy as np
import pydicom
from itk.FastFilteringGeometry import Floats, Geometry
from pydicom.pixels.processing import apply_modality_lut

from fastfiltering.files.formats.itk_io import ItkReader
from fastfiltering.files.header import (
    Array,
    Box,
    Header,
    Reader,
    among,
    cut_short,
    shape_of,
    slices_of,
    with_components,
)

# What tells series apart. With these, in this order, they have the numbers that ITK would give them.
_SERIES = ("SeriesInstanceUID", "SeriesNumber", "SequenceName", "SliceThickness", "Rows", "Columns")
# What orders the frames that share a position.
_REPETITION = ("TemporalPositionIndex", "TemporalPositionIdentifier", "EchoNumbers", "TriggerTime", "InstanceNumber")
_PIXEL_DATA = 0x7FE00010
_UNDEFINED_LENGTH = 0xFFFFFFFF


@contextlib.contextmanager
def lenient() -> Iterator[None]:
    """Scanners break DICOM's lesser rules all the time, and pydicom would warn of each."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="pydicom")
        yield


def numbers(tags: Any, keyword: str, default: Any = None) -> Any:
    """The values of an attribute as an array, unless it is missing, empty or malformed."""
    try:
        values = np.array(tags[keyword].value, float, ndmin=1)
    except (KeyError, ValueError, TypeError):
        return default
    return values if values.size and np.isfinite(values).all() else default


@dataclass(frozen=True)
class Frame:
    path: Path
    tags: Any  # of its file
    number: int

    def holder(self, group: str) -> Any:
        """The item of a functional group, which is the frame's own or shared. Older files have all at the top."""
        own = self.tags.get("PerFrameFunctionalGroupsSequence") or []
        for groups in (*own[self.number : self.number + 1], *(self.tags.get("SharedFunctionalGroupsSequence") or [])):
            if groups.get(group):
                return groups.get(group)[0]
        return self.tags

    @property
    def scale(self) -> tuple[float, float]:
        """The slope and the intercept."""
        holder = self.holder("PixelValueTransformationSequence")
        slope = numbers(holder, "RescaleSlope", numbers(holder, "DoseGridScaling", [1]))[0]
        return float(slope or 1), float(numbers(holder, "RescaleIntercept", [0])[0])

    @property
    def position(self) -> Any:
        holder = self.holder("PlanePositionSequence")
        position = numbers(holder, "ImagePositionPatient")
        is_own = holder is not self.tags or frames_in(self.tags) == 1
        return position if is_own and position is not None and len(position) == 3 else None

    @property
    def orientation(self) -> Any:
        return numbers(self.holder("PlaneOrientationSequence"), "ImageOrientationPatient")

    @property
    def repetition(self) -> tuple[float, ...]:
        holders = (self.holder("FrameContentSequence"), self.tags)
        return (*(numbers(holders[0], key, numbers(holders[1], key, [0]))[0] for key in _REPETITION), self.number)


def frames_in(tags: Any) -> int:
    return max(1, int(numbers(tags, "NumberOfFrames", [1])[0]))


def read_tags(path: Path) -> Any:
    """The header of an image whose pixels are all there."""
    try:
        with lenient():
            tags = pydicom.dcmread(path, force=True, defer_size=1 << 12)
            pixels: Any = tags.get_item(_PIXEL_DATA, keep_deferred=True)
            is_packed = tags.file_meta.get("TransferSyntaxUID") == pydicom.uid.DeflatedExplicitVRLittleEndian
    except Exception as error:  # The parser fails in many ways.
        raise ValueError(f"cannot read {path}: it is cut short or damaged ({error}).") from error
    if pixels is None or "Rows" not in tags:
        raise ValueError(f"cannot read {path}: it is cut short, damaged, or no image.")
    if pixels.length != _UNDEFINED_LENGTH and not is_packed and pixels.value_tell + pixels.length > path.stat().st_size:
        raise cut_short(path)
    del tags[_PIXEL_DATA]
    return tags


def _images_in(folder: Path) -> Iterator[tuple[Path, Any]]:
    for path in sorted(folder.iterdir()):
        if path.name != "DICOMDIR" and path.is_file() and os.access(path, os.R_OK):
            with path.open("rb") as file:
                start = file.read(132)
            is_marked = start[128:] == b"DICM"
            try:
                if is_marked or start[:2] in (b"\x02\x00", b"\x08\x00", b"\x00\x08"):  # Old files start with a tag.
                    yield path, read_tags(path)
            except ValueError:
                if is_marked:
                    warnings.warn(f"{path} is left out: it is cut short, damaged, or no image.", stacklevel=2)


def find_series(folder: Path, choice: str | None) -> dict[Path, Any]:
    """The files of one series, with their tags. `choice` counts from 1, or is the series' UID."""
    found: dict[str, dict[Path, Any]] = defaultdict(dict)
    for path, tags in _images_in(folder):
        raw = [getattr(tags.get_item(keyword), "value", None) or "" for keyword in _SERIES]
        uid, *details = (
            str(tags[key].value if key in ("Rows", "Columns") else value)
            for key, value in zip(_SERIES, raw, strict=True)
        )
        found[re.sub(r"\\x00|b'|[^\w.]", "", f"{uid}.{''.join(details)}")][path] = tags
    if not found:
        raise ValueError(f"cannot read {folder}: it is a folder with no DICOM images directly in it.")
    if choice is None and len(found) == 1:
        return next(iter(found.values()))
    listing = []
    for number, (_, files) in enumerate(sorted(found.items()), 1):
        with lenient():
            tags = next(iter(files.values()))
            uid, title = tags.get("SeriesInstanceUID"), tags.get("SeriesDescription")
        if choice in (str(number), uid):
            return files
        listing.append(f"{number} ({title or uid}, {len(files)} files)")
    problem = f"{folder} holds {len(found)} series" if choice is None else f"--series is {choice}"
    raise ValueError(f"{problem}; give --series one of {', '.join(listing)}.")


def _is_misread_by_itk(tags: Any) -> bool:
    """It turns a bit into 0 or 255, and swaps the halves of a big-endian value of 32 bits."""
    syntax, bits = tags.file_meta.get("TransferSyntaxUID"), tags.get("BitsAllocated")
    is_big = syntax == pydicom.uid.ExplicitVRBigEndian
    return bool((bits == 1 and syntax in pydicom.uid.UncompressedTransferSyntaxes) or (bits == 32 and is_big))


def _by_position(path: Path, frames: list[Frame], normal: Floats) -> list[list[Frame]]:
    """The slices in their order in space, each with all its frames."""
    depths = np.array([frame.position @ normal for frame in frames])
    order = np.argsort(depths, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(depths[order]) > 1e-4) + 1)
    slices = [[frames[number] for number in sorted(part)] for part in parts]
    if len(counts := sorted(set(map(len, slices)))) > 1:
        raise ValueError(
            f"cannot read {path}: some positions have {counts[0]} images and others {counts[-1]}; "
            "each must have as many, such as one for each echo or time."
        )
    return slices


def _seconds_between(frames: list[Frame]) -> float:
    times = [numbers(frame.tags, "TriggerTime", [0])[0] for frame in (frames[0], frames[-1])]
    step = numbers(frames[0].tags, "FrameTime", [abs(times[1] - times[0]) / max(1, len(frames) - 1)])[0]
    return float(step / 1000 or 1)


@dataclass(frozen=True)
class Own:
    frames: list[Frame]  # in the order of the pixels
    header: Header


class DicomReader(Reader):
    def __init__(self, path: Path, files: Mapping[Path, Any]) -> None:
        self._path, self.files = path, list(files)
        self._decoded: tuple[Path, Array, tuple[float, float]] | None = None
        with lenient():
            frames = [Frame(name, tags, number) for name, tags in files.items() for number in range(frames_in(tags))]
            frames.sort(key=lambda frame: frame.repetition)
            # Each scale may lead ITK to another type.
            kinds = {(frame.scale, frame.tags.get("PixelRepresentation")): frame.path for frame in reversed(frames)}
            readers = {name: self._open(name) for name in dict.fromkeys([frames[0].path, *kinds.values()])}
            first = readers[frames[0].path].header
            axes, geometry, self._frames = self._arrange(frames, first.along("xyz"))
            dtype = np.result_type(*(reader.header.dtype for reader in readers.values()))
            if any(self._scale_of(readers[name]) != scale for (scale, _), name in kinds.items()):
                dtype = np.result_type(dtype, np.float32)
            if frames[0].tags.get("ModalityLUTSequence"):
                dtype = np.result_type(dtype, np.uint16)
        if "s" in first.axes:
            axes, geometry = f"s{axes}", with_components(geometry, first.geometry.size[0])
        extras = ("orientation of each image",) * ("p" in axes)
        is_named = frames[0].position is not None or "t" in axes
        header = Header(axes, geometry, dtype, "DICOM", first.kind, "mm", is_named, extras=extras, is_anatomical=True)
        self.header = header.replace(own=Own(self._frames, header))
        self.streams = len(files) > 1
        self.copies = 1 if len(files) == len(frames) > 1 else 3

    def _open(self, path: Path) -> ItkReader:
        return ItkReader(path, itk.GDCMImageIO.New())

    def _scale_of(self, reader: ItkReader) -> tuple[float, float]:
        return reader.io.GetRescaleSlope(), reader.io.GetRescaleIntercept()

    def _arrange(self, frames: list[Frame], first: Geometry) -> tuple[str, Geometry, list[Frame]]:
        """`first` is what ITK makes of the first file."""
        plane, tags = first.size[:2], frames[0].tags
        stack = Geometry((*plane, len(frames)), first.spacing.copy(), first.origin.copy(), first.direction.copy())
        if (measures := frames[0].holder("PixelMeasuresSequence")) is not tags:  # ITK gives up on unsorted frames.
            stack.spacing[1::-1] = numbers(measures, "PixelSpacing", stack.spacing[1::-1])
        if any(frame.position is None or frame.orientation is None for frame in frames):
            if len(frames) > 1 and {"FrameTime", "FrameTimeVector", "CineRate"} & set(tags.dir()):
                series = stack.along([0, 1]).extended(3)
                series.spacing[2] = _seconds_between(frames)
                return "xyt", Geometry(stack.size, series.spacing, series.origin, series.direction), frames
            return "xyz", stack, frames
        row, column = np.reshape(frames[0].orientation, (2, 3))
        if abs(np.linalg.norm(normal := np.cross(row, column)) - 1) < 0.01:
            stack.direction[...] = np.column_stack([row, column, normal])
            stack.direction[...] /= np.linalg.norm(stack.direction, axis=0)
        is_parallel = all(np.allclose(frame.orientation, frames[0].orientation, atol=1e-3) for frame in frames)
        slices = _by_position(self._path, frames, stack.direction[:, 2]) if is_parallel else [frames]
        positions = np.array([own[0].position for own in slices])
        stack.origin[...] = positions[0]
        if len(slices) > 1:
            step = (positions[-1] - positions[0]) / (len(slices) - 1)
            stack.spacing[2] = np.linalg.norm(step)
            stack.direction[:, 2] = step / stack.spacing[2]  # A tilted gantry shears the volume.
            if abs(np.diff(positions, axis=0) - step).max() > 0.02 * stack.spacing[2]:
                warnings.warn(f"the slices of {self._path} are unevenly spaced, or some are missing.", stacklevel=2)
        volume = Geometry((*plane, len(slices)), stack.spacing, stack.origin, stack.direction)
        ordered = list(itertools.chain(*zip(*slices, strict=True)))
        if len(slices[0]) == 1:
            return "xyz", volume, ordered
        series = Geometry.plain((*volume.size, len(slices[0]))).with_axes(range(3), volume)
        series.spacing[3] = _seconds_between(slices[0])
        return "xyzt" if is_parallel else "xyzp", series, ordered

    def _real_values(self, frame: Frame) -> Array:
        if self._decoded is None or self._decoded[0] != frame.path:
            reader = self._open(frame.path)
            if _is_misread_by_itk(frame.tags):
                values, applied = pydicom.dcmread(frame.path).pixel_array, (1.0, 0.0)
            else:
                values, applied = reader.read(reader.header.whole), self._scale_of(reader)
            self._decoded = (
                frame.path,
                values.reshape(-1, *shape_of(reader.header.whole, among("sxy", reader.header.axes))),
                applied,
            )
        _, values, applied = self._decoded
        if frame.number >= len(values):
            raise cut_short(frame.path)
        if frame.tags.get("ModalityLUTSequence"):
            return np.asarray(apply_modality_lut(values[frame.number], frame.tags))
        if (scale := frame.scale) == applied:  # ITK has one scale for all frames of a file.
            return np.asarray(values[frame.number])
        return np.asarray((values[frame.number] - np.float64(applied[1])) * (scale[0] / applied[0]) + scale[1])

    def read(self, box: Box) -> Array:
        axes = self.header.axes
        plane, stack = axes[: axes.index("y") + 1], axes[axes.index("y") + 1 :]
        wanted = np.arange(len(self._frames)).reshape(shape_of(self.header.whole, stack))[slices_of(box, stack)]
        values = np.empty(shape_of(box, axes), self.header.dtype)
        with lenient():
            for place, number in sorted(np.ndenumerate(wanted), key=lambda entry: self._frames[entry[1]].path):
                values[place] = self._real_values(self._frames[number])[slices_of(box, plane)]
        self._decoded = None
        return values
