"""MRC2014, as in Cheng and others, "MRC2014: Extensions to the MRC format header". ITK reads the pixels."""

import dataclasses
import math
from pathlib import Path
from typing import Any

import numpy as np
from itk.FastFilteringGeometry import Geometry

from fastfiltering.files.formats.itk_io import ItkReader
from fastfiltering.files.header import Array, Box, Header, Writer, among, shape_of, with_components
from fastfiltering.files.raw import write_box

_FIELDS = {
    "size": ("<3i4", 0),
    "mode": ("<i4", 12),
    "start": ("<3i4", 16),
    "samples": ("<3i4", 28),
    "cell": ("<3f4", 40),
    "angles": ("<3f4", 52),
    "axes": ("<3i4", 64),
    "least_greatest_mean": ("<3f4", 76),
    "space_group": ("<i4", 88),
    "extension_bytes": ("<i4", 92),
    "version": ("<i4", 108),
    "imod_stamp": ("<i4", 152),
    "imod_flags": ("<i4", 156),
    "origin": ("<3f4", 196),
    "mark": ("S8", 208),
    "deviation": ("<f4", 216),
}
_formats, _offsets = zip(*_FIELDS.values(), strict=True)
_HEADER = np.dtype({"names": [*_FIELDS], "formats": [*_formats], "offsets": [*_offsets], "itemsize": 1024})
_MODES = {"int8": 0, "uint8": 6, "int16": 1, "uint16": 6, "float32": 2}  # The standard has no unsigned bytes.
_RGB = 16  # IMOD's mode
_VERSION = 20140
_IMOD = 1146047817
_VOLUME_STACK = 401  # the first of their space groups


def _coordinates(fields: Any) -> Array:
    """Along which of X, Y and Z the columns, the rows and the sections lie."""
    return np.array(fields["axes"] - 1) if sorted(fields["axes"]) == [1, 2, 3] else np.arange(3)


def _placed(fields: Any) -> Geometry:
    """The start index counts where there is no origin, as in crystallography."""
    along = _coordinates(fields)
    spacing = np.where(fields["cell"] * fields["samples"] > 0, fields["cell"] / fields["samples"].clip(1), 1)[along]
    direction = np.eye(3)[:, along]
    origin = fields["origin"].astype(float) if fields["origin"].any() else direction @ (fields["start"] * spacing)
    return Geometry(tuple(fields["size"].tolist()), spacing, origin, direction)


class MrcReader(ItkReader):
    def __init__(self, path: Path, io: Any) -> None:
        super().__init__(path, io)
        with path.open("rb") as file:
            data = file.read(_HEADER.itemsize)
            is_little = data[212] != 0x11
            fields = np.frombuffer(data, _HEADER if is_little else _HEADER.newbyteorder())[0]
            own = data + file.read(max(0, fields["extension_bytes"])) if is_little else None
        self._stored, geometry, axes = self.header, _placed(fields), "xyz"
        depth, sections = int(fields["samples"][2]), geometry.size[2]
        if (
            fields["space_group"] == 0 and depth == 1 < sections
        ):  # Many volumes have that group too, but not that depth.
            axes = "xyt"
        elif fields["space_group"] >= _VOLUME_STACK and 0 < depth < sections and sections % depth == 0:
            axes, series = "xyzt", geometry.extended(4)
            geometry = dataclasses.replace(series, size=(*geometry.size[:2], depth, sections // depth))
        if "s" in self._stored.axes:
            axes, geometry = f"s{axes}", with_components(geometry, self._stored.lengths["s"])
        self.header = self.header.replace(axes=axes, geometry=geometry, is_named="t" in axes, own=own)
        if fields["mode"] == 0:  # ITK goes by the least value in the header, which is all that older files offer.
            if fields["imod_stamp"] == _IMOD:
                self.header = self.header.replace(dtype=np.dtype(np.int8 if fields["imod_flags"] & 1 else np.uint8))
            elif fields["version"] >= _VERSION:
                self.header = self.header.replace(dtype=np.dtype(np.int8))

    def read(self, box: Box) -> Array:
        """ITK sees one pile of sections."""
        stored, depth = self._stored.replace(dtype=self.header.dtype), self.header.lengths.get("z", 1)
        slices, times = box.get("z", range(1)), box.get("t", range(1))
        if len(slices) == depth:
            runs = [range(times.start * depth, times.stop * depth)]
        else:
            runs = [range(time * depth + slices.start, time * depth + slices.stop) for time in times]
        parts = [self._read(stored, box | {"z": run}) for run in runs]
        return (parts[0] if len(parts) == 1 else np.stack(parts)).reshape(shape_of(box, self.header.axes))


class MrcWriter(Writer):
    streams = True
    copies = 0.25

    def __init__(self, path: Path, header: Header) -> None:
        self.verify_type(header.dtype, tuple(_MODES))
        is_colour = header.dtype == np.uint8 and header.lengths.get("s") == 3
        own = header.own if header.format == "MRCImageIO" else None
        pile = among("zt", header.axes) if own else (among("ztc", header.long_axes) or among("z", header.axes))[:1]
        axes = "s" * is_colour + "xy" + pile
        self.verify_axes(header, axes)
        dtype = np.dtype(np.uint16) if header.dtype == np.uint8 and not is_colour else header.dtype
        self.header, self._path = header.arranged(axes).replace(dtype=dtype, format="MRCImageIO"), path
        self._bytes = bytearray(own or _HEADER.itemsize)
        fields = self._fields = np.frombuffer(self._bytes, _HEADER, 1)[0]
        geometry = header.along("xy" + pile[:1]).extended(3)
        size = (*geometry.size[:2], math.prod(header.along(pile).size) if pile else 1)
        if not own:
            fields["angles"], fields["axes"] = 90, (1, 2, 3)
        along = _coordinates(fields)
        if tuple(fields["size"]) != size or (pile == "t" and fields["samples"][2] > 1):
            fields["size"], fields["samples"][along] = size, (*size[:2], 1 if pile == "t" else geometry.size[2])
            fields["space_group"] = 0 if pile == "t" else fields["space_group"] if own else size[2] > 1
        fields["cell"][along] = geometry.spacing * fields["samples"][along]
        if not np.allclose(_placed(fields).origin, geometry.origin, rtol=1e-6, atol=0):
            fields["origin"], fields["start"] = geometry.origin, 0
        fields["mode"], fields["mark"] = _RGB if is_colour else _MODES[dtype.name], b"MAP DD"
        fields["version"] = max(_VERSION, fields["version"])
        fields["imod_flags"] |= fields["imod_stamp"] == _IMOD  # signed bytes
        self._least, self._greatest, self._sum, self._squares = math.inf, -math.inf, 0.0, 0.0

    def write(self, values: Array, box: Box) -> None:
        self._path.touch()
        with self._path.open("r+b") as file:
            write_box(
                file, len(self._bytes), values.astype(values.dtype.newbyteorder("<"), copy=False), self.header, box
            )
        self._least, self._greatest = min(self._least, values.min()), max(self._greatest, values.max())
        for part in np.nditer(values, ["external_loop", "buffered"], op_dtypes=["f8"]):
            self._sum += np.sum(part)
            self._squares += np.vdot(part, part)

    def close(self) -> None:
        count = math.prod(self.header.geometry.size)
        mean = self._sum / count
        self._fields["least_greatest_mean"] = self._least, self._greatest, mean
        self._fields["deviation"] = math.sqrt(max(0, self._squares / count - mean * mean))
        with self._path.open("r+b") as file:
            file.write(self._bytes)
