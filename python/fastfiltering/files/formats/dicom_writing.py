"""Writes a derived DICOM series. Each file is a copy of its source's where that stays true, or a secondary capture."""

import copy
import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pydicom
from pydicom import uid
from pydicom.dataset import Dataset, FileMetaDataset
from pydicom.valuerep import format_number_as_ds

from fastfiltering.files.formats.dicom import Frame, Own, frames_in, lenient, numbers
from fastfiltering.files.header import Array, Box, Header, Writer, among

Scale = tuple[float, float]  # the slope and the intercept

# These describe the source's own pixels, or its file.
_OUTDATED = (
    *(f"{end}{what}" for end in ("Smallest", "Largest") for what in ("ImagePixelValue", "PixelValueInSeries")),
    *("IconImageSequence", "ExtendedOffsetTable", "ExtendedOffsetTableLengths", "DigitalSignaturesSequence"),
    *("DataSetTrailingPadding", "InstanceCreatorUID"),
)
_PALETTE = slice(0x00281100, 0x00281300)
_OVERLAYS = slice(0x60000000, 0x60200000)
# Validators allow these in an enhanced MR image only while it is ORIGINAL.
_PULSE_SEQUENCE = (
    *("BulkMotionCompensationTechnique", "CoverageOfKSpace", "EchoPlanarPulseSequence", "EchoPulseSequence"),
    *("GeometryOfKSpaceTraversal", "MRAcquisitionType", "MultiPlanarExcitation", "MultipleSpinEcho", "PhaseContrast"),
    *("NumberOfKSpaceTrajectories", "OversamplingPhase", "PulseSequenceName", "RectilinearPhaseEncodeReordering"),
    *("SaturationRecovery", "SegmentedKSpaceTraversal", "SpectrallySelectedSuppression", "SteadyStatePulseSequence"),
    *("TimeOfFlightContrast", "VelocityEncodingAcquisitionSequence"),
)
_PADDING = ("PixelPaddingValue", "PixelPaddingRangeLimit")
_SPACINGS = ("PixelSpacing", "ImagerPixelSpacing", "NominalScannedPixelSpacing")

# A secondary capture must have these, if only empty. It inherits them, the next, and the patient's group.
_REQUIRED = (
    *("PatientName", "PatientID", "PatientBirthDate", "PatientSex", "StudyDate", "StudyTime", "StudyID"),
    *("ReferringPhysicianName", "AccessionNumber", "SeriesNumber", "Manufacturer", "PatientOrientation"),
)
_INHERITED = (
    *("SpecificCharacterSet", "StudyInstanceUID", "StudyDescription", "SeriesDescription", "Modality", "Laterality"),
    *("ImageLaterality", "BodyPartExamined", "AcquisitionNumber", "BurnedInAnnotation"),
    *("LossyImageCompression", "LossyImageCompressionRatio", "LossyImageCompressionMethod", "PatientIdentityRemoved"),
    *("DeidentificationMethod", "RecognizableVisualFeatures"),
)
_LOSSY = (uid.JPEGBaseline8Bit, uid.JPEGExtended12Bit, uid.JPEGLSNearLossless)


def _decimals(values: Iterable[float]) -> list[str]:
    return [format_number_as_ds(float(f"{value:.10g}")) for value in values]


def _set(tags: Dataset, values: dict[str, Any]) -> None:
    for keyword, value in values.items():
        setattr(tags, keyword, value)


def _item(**values: Any) -> list[Dataset]:
    """A sequence of one item."""
    _set(item := Dataset(), values)
    return [item]


def _drop(tags: Dataset, keywords: Iterable[str]) -> None:
    for keyword in keywords:
        tags.pop(keyword, None)


@dataclass(frozen=True)
class _Storage:
    """How real values become stored ones."""

    dtype: np.dtype[Any]
    bits: int
    scales: Sequence[Scale]  # for each frame
    is_inverted: bool = False  # MONOCHROME1, which ITK has turned around in reading

    @property
    def limits(self) -> tuple[int, int]:
        return (-(2 ** (self.bits - 1)), 2 ** (self.bits - 1) - 1) if self.dtype.kind == "i" else (0, 2**self.bits - 1)

    def _steps(self, values: Array, frame: int) -> Array:
        slope, intercept = self.scales[frame]
        stored: Array = values[frame]
        return stored if (slope, intercept) == (1, 0) else (stored - np.float64(intercept)) / slope

    def holds(self, values: Array, error: float) -> bool:
        """Whether all values are in range, and no further than that part of a step from a stored one."""
        low, high = self.limits
        return all(
            low - 0.5 < steps.min()
            and steps.max() < high + 0.5
            and (steps.dtype.kind != "f" or abs(steps - np.rint(steps)).max() <= error)
            for steps in (self._steps(values, frame) for frame in range(len(values)))
        )

    def put(self, tags: Dataset, values: Array, frames: Sequence[int]) -> None:
        steps = np.stack([self._steps(values, frame) for frame in frames])
        steps = np.rint(steps) if steps.dtype.kind == "f" else steps
        stored = (sum(self.limits) - steps.astype(np.int64) if self.is_inverted else steps).astype(self.dtype)
        tags.Rows, tags.Columns, tags.SamplesPerPixel = stored.shape[1:]
        tags.BitsAllocated, tags.BitsStored, tags.HighBit = 8 * stored.itemsize, self.bits, self.bits - 1
        tags.PixelRepresentation = int(self.dtype.kind == "i")
        tags.PhotometricInterpretation = "MONOCHROME1" if self.is_inverted else "MONOCHROME2"
        if stored.shape[-1] == 3:
            tags.PhotometricInterpretation, tags.PlanarConfiguration = "RGB", 0
        tags.add_new("PixelData", "OW" if stored.itemsize > 1 else "OB", stored.tobytes())


def _new_storage(values: Array, *, signed: bool) -> _Storage:
    """Values that 16 bits cannot hold are stored as multiples of a slope."""
    count = len(values)
    for code in ("u1",) * (values.dtype == np.uint8) + ("<u2", "<i2")[:: 1 if values.dtype.kind == "u" else -1]:
        dtype = np.dtype(code)
        storage = _Storage(dtype, 8 * dtype.itemsize, [(1, 0)] * count)
        if storage.holds(values, 0):
            return storage if signed or dtype.kind == "u" else _Storage(np.dtype("<u2"), 16, [(1, -32768)] * count)
    slope = float(_decimals([max(-float(values.min()), float(values.max())) / 32767])[0])
    intercept = 0 if signed else float(_decimals([-32768 * slope])[0])
    return _Storage(np.dtype("<i2" if signed else "<u2"), 16, [(slope, intercept)] * count)


class DicomWriter(Writer):
    copies = 2

    def __init__(self, path: Path, header: Header, *, folder: bool) -> None:
        self._path, self._folder = path, folder
        self._own: Own | None = header.own if header.format == "DICOM" else None
        components = header.lengths.get("s", 1)
        if components != 1 and (components, header.dtype.name) != (3, "uint8"):
            raise ValueError(f"a pixel is {components} of {header.dtype}; DICOM takes one, or 3 of uint8.")
        if self._own:
            axes = header.axes
        else:
            self.verify_axes(header, "sxyz" if "z" in header.long_axes else "sxyt")
            axes = among("s", header.long_axes) + "xy" + (among("t", header.long_axes) or "z")
        self.header = header = header.arranged(axes).in_unit("mm").replace(format="DICOM")
        if max(header.lengths["x"], header.lengths["y"]) > 65535:
            raise ValueError(f"the slices are {header.lengths['x']}×{header.lengths['y']}; DICOM takes up to 65535².")
        # The first three axes of the file, whatever they are called.
        self._domain = header.along(axes.removeprefix("s")).extended(3)
        self._volume = self._domain.along(range(3))
        plain = type(self._volume).plain(self._volume.size)
        moved = set(self._volume.differences(plain)) & {"origin", "direction"} or self._volume.size[2] > 1
        self._is_cine = axes.removeprefix("s")[2:3] == "t"
        self._is_placed = self._own.frames[0].orientation is not None if self._own else bool(moved)
        self._is_placed = not self._is_cine and (self._is_placed or self._volume.size[2] > 1)
        self._series = uid.generate_uid(None)

    def _position(self, frame: int) -> list[str]:
        volume = self._volume
        return _decimals(volume.origin + frame % volume.size[2] * volume.spacing[2] * volume.direction[:, 2])

    def _sources(self) -> list[Frame]:
        """For each frame, the nearest of the source."""
        assert self._own is not None
        before = self._own.header.along(self._own.header.axes.removeprefix("s")).extended(len(self._domain.size))
        places = before.indices_of(self._domain)[2:]
        nearest = [
            np.rint(along).astype(int).clip(0, length - 1)
            for along, length in zip(places, before.size[2:], strict=True)
        ]
        order = np.arange(len(self._own.frames)).reshape(before.size[:1:-1])
        return [self._own.frames[number] for number in order[np.ix_(*nearest[::-1])].flat]

    def _storage_like(self, sources: list[Frame], values: Array) -> _Storage | None:
        """One that the source's class allows, if any holds the values."""
        assert self._own is not None
        tags = sources[0].tags
        bits = int(tags.BitsAllocated)
        if bits not in (8, 16, 32) or tags.get("ModalityLUTSequence") or not self.header.is_same_quantity:
            return None
        dtype = np.dtype(f"<{'ui'[tags.get('PixelRepresentation') == 1]}{bits // 8}")
        is_inverted = tags.get("PhotometricInterpretation") == "MONOCHROME1"
        same = _Storage(dtype, int(tags.BitsStored), [frame.scale for frame in sources], is_inverted)
        if same.holds(values, 1e-2):
            return same
        is_scaled = any("RescaleSlope" in frame.holder("PixelValueTransformationSequence") for frame in sources)
        if bits == 16 and not is_inverted and tags.get("Modality") in ("CT", "PT", "MR"):
            new = _new_storage(values.astype(np.uint16) if values.dtype == np.uint8 else values, signed=True)
            if is_scaled or new.scales[0] == (1, 0):
                return new
        return same if self.header.dtype == self._own.header.dtype and same.holds(values, 0.5) else None

    def _copies(self, values: Array) -> list[Dataset] | None:
        """One for each file of the source, unless the result no longer fits the source's class."""
        assert self._own is not None
        before, sources = self._own.header, self._sources()
        is_moved = bool(before.along(before.axes.removeprefix("s")).differences(self._domain))
        has_frames = any(
            frames_in(frame.tags) > 1 or "SharedFunctionalGroupsSequence" in frame.tags for frame in sources
        )
        files: dict[Path | int, list[int]] = defaultdict(list)
        for number, frame in sorted(enumerate(sources), key=lambda entry: entry[1].number):
            files[frame.path if has_frames else number].append(number)
        is_split = self._folder and len(files) == 1 < len(sources)
        if (is_moved and has_frames) or is_split or (len(files) > 1 and not self._folder):
            return None
        if (storage := self._storage_like(sources, values)) is None:
            return None
        copies: list[Dataset] = []
        for frames in files.values():
            source = sources[frames[0]]
            tags = pydicom.dcmread(source.path, force=True, stop_before_pixels=True)
            _drop(tags, _OUTDATED)
            if tags.get("PhotometricInterpretation") == "PALETTE COLOR":  # ITK has looked the colours up.
                del tags[_PALETTE]
            if (
                storage.scales[frames[0]] != source.scale
                or storage.dtype.kind != "ui"[tags.get("PixelRepresentation") == 1]
            ):
                _drop(tags, _PADDING)
            for number in frames:
                if storage.scales[number] != sources[number].scale:
                    holder = Frame(source.path, tags, sources[number].number).holder("PixelValueTransformationSequence")
                    holder.RescaleSlope, holder.RescaleIntercept = _decimals(storage.scales[number])
            if is_moved:
                self._move(tags, frames[0], before)
            storage.put(tags, values, frames)
            copies.append(tags)
        return copies

    def _move(self, tags: Dataset, frame: int, before: Header) -> None:
        factors = self._volume.spacing / before.along(before.axes.removeprefix("s")).spacing[:3]
        for keyword in _SPACINGS:
            if (spacing := numbers(tags, keyword)) is not None:
                setattr(tags, keyword, _decimals(spacing * factors[1::-1]))
        for keyword in ("SliceThickness", "SpacingBetweenSlices"):
            if (length := numbers(tags, keyword)) is not None:
                setattr(tags, keyword, _decimals(length * factors[2]))
        if "ImagePositionPatient" in tags and self._is_placed:
            tags.ImagePositionPatient = self._position(frame)
        tags.InstanceNumber = frame + 1
        _drop(tags, ["SliceLocation", "SequenceOfUltrasoundRegions"])
        del tags[_OVERLAYS]

    def _inheritance(self) -> Dataset:
        source = self._own.frames[0].tags if self._own else Dataset()
        tags = Dataset()
        _set(tags, dict.fromkeys(_REQUIRED) | {"Modality": "OT", "StudyInstanceUID": uid.generate_uid(None)})
        kept = [*_REQUIRED, *_INHERITED, *source.group_dataset(0x0010).keys()]
        if self.header.is_same_quantity and source.get("PhotometricInterpretation") == "MONOCHROME2":
            kept += ["WindowCenter", "WindowWidth"]
        for key in (key for key in kept if key in source and not source[key].is_empty):
            tags.add(copy.deepcopy(source[key]))
        if not {"Laterality", "ImageLaterality", "BodyPartExamined"} & set(tags.dir()):
            tags.Laterality = None
        if self._is_placed:
            tags.FrameOfReferenceUID = source.get("FrameOfReferenceUID") or uid.generate_uid(None)
            tags.PositionReferenceIndicator = None
        tags.ConversionType, tags.ImageType = "WSD", ["DERIVED", "SECONDARY"]
        if "file_meta" in vars(source):
            tags.file_meta = source.file_meta
        return tags

    def _describe_frames(self, tags: Dataset, count: int, storage: _Storage, plane: dict[str, Any]) -> None:
        """PS3.3, A.8: the multi-frame kinds of secondary capture."""
        is_colour = tags.SamplesPerPixel == 3
        tags.SOPClassUID += ".4" if is_colour else ".2" if storage.bits == 8 else ".3"
        tags.NumberOfFrames = count
        tags.setdefault("BurnedInAnnotation", "NO")
        if not is_colour:
            tags.PresentationLUTShape, tags.RescaleType = "IDENTITY", "US"
            tags.RescaleSlope, tags.RescaleIntercept = _decimals(storage.scales[0])
        if self._is_cine:
            tags.FrameIncrementPointer, tags.FrameTime = "FrameTime", _decimals(1000 * self._volume.spacing[2:])
        else:
            tags.FrameIncrementPointer, tags.PageNumberVector = "PageNumberVector", list(range(1, count + 1))
        if not self._is_placed:
            _set(tags, plane)
            return
        orientation = _item(ImageOrientationPatient=plane.pop("ImageOrientationPatient"))
        measures = _item(**plane, SpacingBetweenSlices=plane["SliceThickness"])
        tags.SharedFunctionalGroupsSequence = _item(
            PixelMeasuresSequence=measures, PlaneOrientationSequence=orientation
        )
        positions = (_item(ImagePositionPatient=self._position(frame)) for frame in range(count))
        tags.PerFrameFunctionalGroupsSequence = [_item(PlanePositionSequence=one)[0] for one in positions]
        now = datetime.datetime.now()
        tags.ContentDate, tags.ContentTime = now.strftime("%Y%m%d"), now.strftime("%H%M%S")

    def _captures(self, values: Array) -> Iterator[Dataset]:
        count, volume, inheritance = len(values), self._volume, self._inheritance()
        has_frames = count > 1 and not self._folder
        storage = _new_storage(values, signed=not has_frames)
        plane: dict[str, Any] = {}
        if self._is_placed or (volume.spacing[:2] != 1).any():
            plane["PixelSpacing"] = _decimals(volume.spacing[1::-1])
        if self._is_placed:
            plane["SliceThickness"] = _decimals(volume.spacing[2:])
            plane["ImageOrientationPatient"] = _decimals(volume.direction.T[:2].ravel())
        for frames in [range(count)] if has_frames else ([frame] for frame in range(count)):
            tags = copy.deepcopy(inheritance)
            tags.SOPClassUID, tags.InstanceNumber = uid.SecondaryCaptureImageStorage, frames[0] + 1
            storage.put(tags, values, frames)
            if has_frames:
                self._describe_frames(tags, count, storage, plane)
            else:
                _set(tags, plane | ({"ImagePositionPatient": self._position(frames[0])} if self._is_placed else {}))
                if storage.scales[0] != (1, 0):
                    tags.RescaleSlope, tags.RescaleIntercept, tags.RescaleType = *_decimals(storage.scales[0]), "US"
            yield tags

    def _mark_as_derived(self, tags: Dataset) -> None:
        tags.SeriesInstanceUID, tags.SOPInstanceUID = self._series, uid.generate_uid(None)
        title = tags.get("SeriesDescription") or ""
        tags.SeriesDescription = f"{title[:55]} filtered".strip()
        # Enhanced classes, PET and NM allow only PRIMARY as the second value.
        kind = uid.UID(tags.get("SOPClassUID") or "").name
        if kind.startswith("Enhanced MR"):
            _drop(tags, _PULSE_SEQUENCE)
        is_enhanced = "Enhanced" in kind or ("SharedFunctionalGroupsSequence" in tags and "Secondary" not in kind)
        stays_primary = is_enhanced or tags.get("Modality") in ("PT", "NM")
        holders = [
            tags,
            *(
                item
                for name in ("Shared", "PerFrame")
                for groups in tags.get(f"{name}FunctionalGroupsSequence") or []
                for group in groups
                if group.VR == "SQ"
                for item in group.value
            ),
        ]
        for element in (holder[key] for holder in holders for key in ("ImageType", "FrameType") if key in holder):
            if element.VM > 1:
                element.value = ["DERIVED", element.value[1] if stays_primary else "SECONDARY", *element.value[2:]]
        if getattr(tags, "file_meta", {}).get("TransferSyntaxUID") in _LOSSY:
            tags.LossyImageCompression = "01"

    def write(self, values: Array, box: Box) -> None:
        lengths = self.header.lengths
        values = values.reshape(-1, *self._volume.size[1::-1], lengths.get("s", 1))
        if values.dtype.kind == "f" and not np.isfinite([values.min(), values.max()]).all():
            raise ValueError("the result has NaNs or infinities, which DICOM cannot hold; use .mha or .nrrd.")
        if self._folder:
            self._path.mkdir()
        with lenient():
            for number, tags in enumerate((self._own and self._copies(values)) or self._captures(values), 1):
                self._mark_as_derived(tags)
                syntax = getattr(tags, "file_meta", {}).get("TransferSyntaxUID")
                if syntax not in (uid.ImplicitVRLittleEndian, uid.ExplicitVRLittleEndian):
                    # pydicom encodes anew only a dataset that does not know how it was read.
                    tags, syntax = Dataset(tags), uid.ExplicitVRLittleEndian
                tags.file_meta, tags.preamble = FileMetaDataset(), None
                tags.file_meta.TransferSyntaxUID = syntax
                tags.setdefault("SOPClassUID", uid.SecondaryCaptureImageStorage)
                pydicom.dcmwrite(
                    self._path / f"{number:05}.dcm" if self._folder else self._path, tags, enforce_file_format=True
                )
