# mypy: allow-untyped-calls
"""NIfTI 1 and 2, and Analyze. nibabel knows the header. The geometry is the one that ITK would choose."""

import contextlib
import gzip
import math
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import nibabel
import numpy as np
from isal import igzip, isal_zlib
from itk.FastFilteringGeometry import (
    Floats,
    Geometry,
    affine_after,
    affine_of_geometry,
    geometry_of_affine,
    millimetres_in,
    seconds_in,
)

from fastfiltering import units
from fastfiltering.files.header import OTHERS, Array, Box, Header, Reader, Writer, among, cut_short, with_components
from fastfiltering.files.raw import read_box, write_box
from fastfiltering.paths import split_name

_SYMMETRIC_MATRIX, _DISPLACEMENT, _VECTOR = 1005, 1006, 1007
_TENSOR = "symmetric_second_rank_tensor"
_COLOURS = {128: ("rgb", 3), 2304: ("rgba", 4)}
_DAMAGE: tuple[Any, ...] = (isal_zlib.error, zlib.error, gzip.BadGzipFile)

# NIfTI has the lower triangle of a matrix, and ITK the upper. This order leads both ways.
_OTHER_TRIANGLE = (0, 1, 3, 2, 4, 5)


@dataclass(frozen=True)
class _Own:
    fields: Any  # nibabel's header
    domain: Geometry  # of x, y, z and t, as read


def _open(path: Path, library: Any = gzip) -> Any:
    with path.open("rb") as file:
        is_packed = file.read(2) == b"\x1f\x8b"
    return library.open(path) if is_packed else path.open("rb")


def _pair(path: Path) -> tuple[Path, Path]:
    """The files of the header and of the pixels."""
    stem, extension = split_name(path)
    if extension[:4].lower() not in (".hdr", ".img"):
        return path, path
    header, pixels = (".HDR", ".IMG") if extension[:4].isupper() else (".hdr", ".img")
    return path.with_name(stem + header + extension[4:]), path.with_name(stem + pixels + extension[4:])


def _packed_or_not(path: Path) -> Path:
    other = path.with_suffix("") if path.suffix.lower() == ".gz" else path.with_name(f"{path.name}.gz")
    return other if other.is_file() and not path.is_file() else path


def open_nifti(path: Path) -> Reader | None:
    """None if the file is of another format."""
    header, pixels = map(_packed_or_not, _pair(path))
    with contextlib.suppress(FileNotFoundError, EOFError, *_DAMAGE), _open(header) as file:
        data = file.read(540)
        for kind in (nibabel.Nifti1Header, nibabel.Nifti2Header):
            size = kind.sizeof_hdr
            if len(data) >= size and size in (int.from_bytes(data[:4], order) for order in ("little", "big")):
                fields = kind(data[:size], check=False)
                break
        else:
            return None
        with contextlib.suppress(nibabel.spatialimages.HeaderDataError):  # ITK too ignores extensions that are damaged.
            file.seek(0)
            fields = kind.from_fileobj(file, check=False) if fields["magic"].item()[:1] == b"n" else fields
        return NiftiReader(path, fields, [header, pixels])
    return None


def _steps(fields: Any) -> Floats:
    steps = abs(fields["pixdim"][1:].astype(float))
    return np.where(np.isfinite(steps) & (steps > 0), steps, 1)


def _affines(fields: Any) -> dict[str, Floats]:
    """Those that are set and usable, with the one that ITK takes first."""
    mended = fields.copy()  # nibabel refuses what other readers mend.
    mended["pixdim"] = [-1 if fields["pixdim"][0] < 0 else 1, *_steps(fields)]
    parts = [f"quatern_{part}" for part in "bcd"]
    for part in parts:
        mended[part] /= max(1, np.linalg.norm([fields[one] for one in parts]))
    forms = ("sform", "qform") if fields["sform_code"] == 1 else ("qform", "sform")
    affines = {form: getattr(mended, f"get_{form}")() for form in forms if fields[f"{form}_code"] > 0}
    return {form: affine for form, affine in affines.items() if np.isfinite(affine).all() and np.linalg.det(affine)}


class NiftiReader(Reader):
    streams = True

    def __init__(self, path: Path, fields: Any, files: list[Path]) -> None:
        self._path, self._fields, self.files = path, fields, list(dict.fromkeys([path, *files]))
        self._is_nifti = fields["magic"].item()[:2] in (b"n+", b"ni")
        self._start = max(int(fields["vox_offset"]), fields.sizeof_hdr + 4 if files[0] == files[1] else 0)
        self._pixels, self._file = files[1], None
        code, dimension = int(fields["datatype"]), int(fields["dim"][0])
        stored = fields._data_type_codes.dtype.get(code, np.dtype("V"))
        if code not in _COLOURS and (stored.kind not in "iuf" or stored.itemsize > 8):
            name = "complex" if stored.kind == "c" else f"of the type {code}"
            raise ValueError(f"the pixels of {path} are {name}; they must be real.")
        if not 1 <= dimension <= 7 or min(fields["dim"][1 : min(dimension, 3) + 1]) < 1:
            raise ValueError(f"cannot read {path}: its header is damaged; dim is {fields['dim'].tolist()}.")
        if not self._pixels.is_file():
            raise ValueError(f"cannot read {path}: its pixels belong in {self._pixels}, and there is no such file.")
        self._stored = np.dtype(np.uint8) if code in _COLOURS else fields.get_data_dtype()
        slope, intercept = np.nan_to_num(
            [fields["scl_slope"], fields["scl_inter"] * self._is_nifti], posinf=0, neginf=0
        )
        self._scale = (slope, intercept) if slope and (slope, intercept) != (1, 0) and code not in _COLOURS else None
        self.header = self._describe(
            [max(1, int(n)) if axis < dimension else 1 for axis, n in enumerate(fields["dim"][1:])]
        )
        self.copies = 2 if self._scale else 1

    def _volume(self, size: list[int]) -> Geometry:
        if not self._is_nifti:  # Analyze's orientation is a matter of convention, so ITK's is kept.
            from fastfiltering.files.formats.itk_io import ItkReader, find_io

            return ItkReader(self._path, find_io(self._path)).header.along("xyz")
        scale = millimetres_in(self._fields)
        steps = _steps(self._fields)[:3] * scale
        for affine in _affines(self._fields).values():
            found = geometry_of_affine(affine, size[:3], scale)
            spacing = steps if np.allclose(steps, found.spacing, rtol=1e-5, atol=0) else found.spacing
            return Geometry(found.size, spacing, found.origin, found.direction)
        return Geometry(tuple(size[:3]), steps, np.zeros(3), np.eye(3))

    def _describe(self, size: list[int]) -> Header:
        fields = self._fields
        geometry = Geometry.plain(size).with_axes(range(3), self._volume(size))
        seconds = seconds_in(fields)
        geometry.spacing[3], geometry.origin[3] = (
            _steps(fields)[3] * seconds,
            np.nan_to_num(fields["toffset"]) * seconds,
        )
        intent, colour = int(fields["intent_code"]) * self._is_nifti, _COLOURS.get(int(fields["datatype"]))
        kind, to_itk = _TENSOR if intent == _SYMMETRIC_MATRIX else "vector", None
        if intent == _SYMMETRIC_MATRIX and size[4] == 6:
            to_itk = tuple((number, 1) for number in _OTHER_TRIANGLE)
        elif intent == _DISPLACEMENT and size[4] == 3 and self._stored.kind != "u":
            to_itk = ((0, -1), (1, -1), (2, 1))
        axes, own = "xyztspq", _Own(fields, geometry.along(range(4))) if self._is_nifti else None
        if colour:
            axes, geometry, kind = "sxyztcpq", with_components(geometry, colour[1]), colour[0]
        affines = list(_affines(fields).items()) if self._is_nifti else []
        extras = [form for form, affine in affines[1:] if not np.allclose(affine, affines[0][1], atol=1e-2)]
        extras += ["intent"] * (intent not in (0, _SYMMETRIC_MATRIX, _DISPLACEMENT, _VECTOR))
        extras += ["extensions"] * bool(fields.extensions)
        dtype = self._stored.newbyteorder("=")
        dtype = np.dtype(np.float32) if self._scale and dtype != np.float64 else dtype
        unit = "mm" if int(fields["xyzt_units"]) & 7 else ""
        header = Header(axes, geometry, dtype, "NIfTI", kind, unit, True, True, own, tuple(extras), to_itk or ())
        header = header.replace(is_anatomical=bool(affines))
        has_z = max(size[2:4]) > 1 or (int(fields["dim"][0]) > 2 and size[4] == 1)
        return header.arranged(among(axes, "xy" + "z" * has_z + header.long_axes))

    def _stored_values(self, box: Box, library: Any) -> Array:
        """The file stays open between boxes, so that unpacking goes on from where it is."""
        file, self._file = self._file or _open(self._pixels, library), None
        with contextlib.ExitStack() as closing:
            closing.enter_context(file)
            values = read_box(file, self._start, self._stored, self.header, box)
            if any(box[axis].stop < length for axis, length in self.header.lengths.items()):
                self._file = file
                closing.pop_all()
                return values
            try:
                file.read(1)  # gzip checks its sum only at the end.
            except (EOFError, gzip.BadGzipFile) as error:
                if "CRC" in str(error):
                    raise
            return values

    def read(self, box: Box) -> Array:
        try:
            try:
                values = self._stored_values(box, igzip)
            except (EOFError, *_DAMAGE):  # ISA-L is the faster, but it reads ahead into whatever follows the pixels.
                values = self._stored_values(box, gzip)
        except EOFError:
            raise cut_short(self._path) from None
        except _DAMAGE as error:
            raise ValueError(f"cannot read {self._path}: it is damaged ({error}).") from None
        if self._scale:
            values = values.astype(self.header.dtype, copy=False)
            values *= self._scale[0]
            values += self._scale[1]
        return values


def _place_anew(fields: Any, header: Header) -> None:
    is_small = 0 < (units.millimetres(header.unit) or 1) < 0.1
    domain = header.in_unit("um" if is_small else "mm").along("xyzt")
    fields.set_sform(affine_of_geometry(domain), "scanner")
    is_sheared = not np.allclose(domain.direction.T @ domain.direction, np.eye(4), atol=1e-4)
    fields.set_qform(affine_of_geometry(domain), "unknown" if is_sheared else "scanner")
    fields.set_xyzt_units("micron" if is_small else "mm", "sec")
    fields["pixdim"][4], fields["toffset"] = domain.spacing[3], domain.origin[3]


def _move(fields: Any, before: Geometry, after: Geometry) -> None:
    """Each affine stays true in its own space."""
    steps = _steps(fields)[:4] * after.spacing / before.spacing
    moved = {form: affine_after(affine, before, after) for form, affine in _affines(fields).items()}
    if not np.array_equal(affine_after(np.eye(4), before, after), np.eye(4)):
        for form, affine in moved.items():
            getattr(fields, f"set_{form}")(affine, int(fields[f"{form}_code"]))
    changed = ~np.isclose(after.spacing, before.spacing, rtol=1e-9, atol=0)
    fields["pixdim"][1:5] = np.where(changed, steps, fields["pixdim"][1:5])
    fields["toffset"] += (after.origin[3] - before.origin[3]) * steps[3] / after.spacing[3]
    if after.size[:3] != before.size[:3]:
        fields["slice_code"] = fields["slice_start"] = fields["slice_end"] = fields["slice_duration"] = 0


class NiftiWriter(Writer):
    copies = 0

    def __init__(self, path: Path, header: Header) -> None:
        own: _Own | None = header.own if header.format == "NIfTI" else None
        self._files, self.streams = _pair(path), path.suffix.lower() != ".gz"
        code = {entry: code for code, entry in _COLOURS.items()}.get((header.kind, header.lengths.get("s", 0)))
        colour = "s" if code and header.dtype == np.uint8 else ""
        rest = header.axes.replace(colour, "") if own else among("sc" + OTHERS, header.long_axes).replace(colour, "")
        if own:  # as they came, with the components on the fifth axis
            lacking = "".join(axis for axis in "ztw" if axis not in rest)
            place = min(map(rest.index, among("sc", rest)), default=4)
            axes = rest[:place] + lacking[: max(0, 4 - place)] + rest[place:]
        else:
            fourth = "w" if "w" in header.axes else "t"
            axes = "xyz" + fourth + among("t", header.axes).replace(fourth, "") + rest
        axes = axes[: max(axes.index(axis) + 1 for axis in among(axes, header.axes))][:7]
        self.verify_axes(header, colour + axes)
        self.header = header.arranged(colour + axes).replace(format="NIfTI")
        self._turns_triangle = (
            not own and header.kind in (_TENSOR, "diffusion_tensor_3D") and header.lengths.get("s") == 6
        )
        self._fields = self._describe(own, axes, code if colour else header.dtype)
        self._start: int | None = None

    def _describe(self, own: _Own | None, axes: str, datatype: Any) -> Any:
        header = self.header
        size = list(header.along(axes).size)
        is_pair, is_large = self._files[0] != self._files[1], max(size) > 32767 or (own and own.fields.sizeof_hdr > 348)
        kinds = (
            nibabel.Nifti1Header,
            nibabel.nifti1.Nifti1PairHeader,
            nibabel.Nifti2Header,
            nibabel.nifti2.Nifti2PairHeader,
        )
        kind = kinds[is_pair + 2 * bool(is_large)]
        # The first four axes, whatever they are called.
        placed = header.arranged(axes[:4]).replace(axes="xyzt"[: len(axes)])
        if own:
            fields = kind(own.fields.binaryblock, own.fields.endianness, False, own.fields.extensions)
            _move(fields, own.domain, own.domain.after(range(len(placed.axes)), placed.geometry))
            size += [1] * (int(own.fields["dim"][0]) - len(size))
        else:
            _place_anew(fields := kind(), placed)
            if len(size) > 4:
                fields["intent_code"] = _SYMMETRIC_MATRIX if self._turns_triangle else _VECTOR
                fields["intent_p1"] = 3 * self._turns_triangle
        if not header.is_same_quantity:
            fields["cal_min"] = fields["cal_max"] = 0
            if fields["intent_code"] < _SYMMETRIC_MATRIX - 1:
                fields.set_intent("vector" if math.prod(size[4:]) > 1 else "none")
        fields["dim"] = [len(size), *size, *[1] * (7 - len(size))]
        fields.set_data_dtype(datatype)
        fields["magic"], fields["vox_offset"] = kind.pair_magic if is_pair else kind.single_magic, 0
        fields["scl_slope"], fields["scl_inter"] = 1, 0
        return fields

    def _open(self, path: Path, mode: str) -> Any:
        return path.open(mode) if self.streams else igzip.IGzipFile(path, "wb", compresslevel=2, mtime=0)

    def write(self, values: Array, box: Box) -> None:
        if self._turns_triangle and "s" in self.header.axes:
            values = values.take(_OTHER_TRIANGLE, self.header.axes[::-1].index("s"))
        with contextlib.ExitStack() as files:
            if self._start is None:
                file = files.enter_context(self._open(self._files[0], "wb"))
                self._fields.write_to(file)
                self._start = int(self._fields["vox_offset"])
                if self._files[0] != self._files[1]:
                    file = files.enter_context(self._open(self._files[1], "wb"))
            else:
                file = files.enter_context(self._open(self._files[1], "r+b"))
            stored = values.astype(values.dtype.newbyteorder(self._fields.endianness), copy=False)
            write_box(file, self._start, stored, self.header, box)
