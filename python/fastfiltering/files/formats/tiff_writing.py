# mypy: allow-untyped-calls
"""Writes TIFF in the flavour of its source, or else in the plainest that holds its axes and its unit."""

import math
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import tifffile

from fastfiltering import units
from fastfiltering.files.formats.tiff import (
    COLOUR_MAP,
    GEO_TAGS,
    MILLIMETRES,
    ORIENTATION,
    RESOLUTION_UNIT,
    TEXT_TAGS,
    Own,
    ome_pixels,
)
from fastfiltering.files.header import OTHERS, Array, Box, Header, Writer, among

_TYPES = ("int8", "uint8", "int16", "uint16", "float32")
_IMAGEJ_TYPES = ("uint8", "int16", "uint16", "float32")
_OME_TYPES = {"float32": "float", "float64": "double"}
_OME_UNITS = ("mm", "µm", "nm", "Å")

# Entries of ImageJ's description that follow from the axes and the geometry.
_IMAGEJ_LAYOUT = {"ImageJ", "images", "channels", "slices", "frames", "hyperstack", "yunit", "zunit", "Overlays", "ROI"}
_IMAGEJ_DISPLAY = {"min", "max", "Ranges", "cf", "vunit", *(f"c{number}" for number in range(6))}


def _flavour(path: Path, header: Header, own: Own | None) -> str:
    if path.stem.lower().endswith(".ome") or (own and own.flavour == "ome"):
        return "ome"
    if own and own.flavour != "imagej" and set(header.axes) <= set(own.axes):
        return own.flavour
    if not own and not among("tcw" + OTHERS, header.long_axes) and header.unit in ("", "mm"):
        return "plain"
    is_colour = header.dtype == np.uint8 and header.lengths.get("s") in (3, 4)
    return "imagej" if header.dtype.name in _IMAGEJ_TYPES and ("s" not in header.long_axes or is_colour) else "ome"


class TiffWriter(Writer):
    def __init__(self, path: Path, header: Header, *, compress: bool) -> None:
        own: Own | None = header.own if header.format == "TIFF" else None
        self._path, self._compress, self._flavour = path, compress, _flavour(path, header, own)
        if not (own and own.dtype == header.dtype):
            self.verify_type(header.dtype, _TYPES)  # Few programs read the others.
        self._own = own if own and own.flavour == self._flavour else None
        if self._own and (self._flavour in ("plain", "shaped") or header.axes == self._own.axes):
            axes = header.axes
        else:
            axes = among("sxyczt", header.long_axes + "xy")
            self.verify_axes(header, axes)
        self.header = header.arranged(axes).replace(format="TIFF")
        self._is_same_size = bool(self._own and self._own.geometry.size == self.header.geometry.size)
        self._steps = dict(zip(axes, self.header.geometry.spacing.tolist(), strict=True))
        self._letters = axes[::-1].upper()
        if self._own:
            self._letters = "".join(
                dict(zip(self._own.axes[::-1], self._own.letters, strict=True)).get(axis, axis.upper())
                for axis in axes[::-1]
            )

    def _resolution(self, unit: int = 3) -> dict[str, Any]:
        millimetres = units.millimetres(self.header.unit) or 1
        if not self.header.unit and self._steps["x"] == self._steps["y"] == 1:
            return {}
        return {
            "resolution": [MILLIMETRES[unit] / (self._steps[axis] * millimetres) for axis in "xy"],
            "resolutionunit": unit,
        }

    def _plain(self) -> dict[str, Any]:
        if not self._own:
            return self._resolution() | {"metadata": None}
        options = self._resolution(2 if self._own.tags.get(RESOLUTION_UNIT, [2])[-1] == 2 else 3)
        if self._flavour == "plain":
            return options | {"metadata": None, "description": self._own.told.encode() or None}
        told = {
            key: self._letters if key == "axes" else value for key, value in self._own.told.items() if key != "shape"
        }
        return options | {"metadata": told}

    def _imagej(self) -> dict[str, Any]:
        header, steps = self.header, self._steps
        told = dict(self._own.told) if self._own else {}
        dropped = _IMAGEJ_LAYOUT - ({"Overlays", "ROI"} if self._is_same_size else set())
        dropped |= set() if header.is_same_quantity else _IMAGEJ_DISPLAY
        dropped |= set() if self._is_same_size else {"Labels"}
        told = {key: value for key, value in told.items() if key not in dropped} | {"axes": self._letters}
        if header.unit and not (units.millimetres(told.get("unit")) and units.ratio(told["unit"], header.unit) == 1):
            told["unit"] = header.unit
        if "unit" in told:
            told["unit"] = "".join(one if one.isascii() else f"\\u{ord(one):04X}" for one in str(told["unit"]))
        if "z" in steps and (steps["z"] != 1 or "spacing" in told):
            told["spacing"] = steps["z"]
        if "t" in steps and (steps["t"] != 1 or "finterval" in told):
            told["finterval"] = steps["t"] / (units.seconds(told.get("tunit")) or 1)
        for axis, origin in zip(header.axes, header.geometry.origin.tolist(), strict=True):
            if axis in "xyz" and (origin or f"{axis}origin" in told):
                told[f"{axis}origin"] = -origin / steps[axis]
        palette = self._own.tags.get(COLOUR_MAP, [None])[-1] if self._own and header.dtype == np.uint8 else None
        return {"imagej": True, "metadata": told, "resolution": (1 / steps["x"], 1 / steps["y"]), "colormap": palette}

    def _ome(self) -> dict[str, Any]:
        header = self.header
        sizes: dict[str, Any] = {}
        unit = next((one for one in _OME_UNITS if units.ratio(header.unit or "mm", one) == 1), "µm")
        for axis in among("xyz", header.axes) if header.unit or set(self._steps.values()) != {1} else "":
            step = self._steps[axis] * units.ratio(header.unit, unit)
            sizes |= {f"PhysicalSize{axis.upper()}": step, f"PhysicalSize{axis.upper()}Unit": unit}
        if self._steps.get("t", 1) != 1:
            sizes |= {"TimeIncrement": self._steps["t"], "TimeIncrementUnit": "s"}
        if not self._own or header.axes != self._own.axes:
            return self._resolution() | {"ome": True, "metadata": {"axes": self._letters} | sizes}
        return self._resolution() | {"ome": False, "metadata": None, "description": self._edited_xml(sizes)}

    def _edited_xml(self, sizes: dict[str, Any]) -> bytes:
        """The source's, with only the image that was read, whose planes now follow each other in this file."""
        assert self._own is not None
        header, root = self.header, ElementTree.fromstring(self._own.told)
        namespace = root.tag.removesuffix("OME")
        pixels = ome_pixels(root, self._own.series)
        root.attrib.pop("UUID", None)
        for image in root.findall("{*}Image"):
            if pixels not in image:
                root.remove(image)
        is_same_depth = all(
            header.lengths[axis] == self._own.geometry.size[header.axes.index(axis)]
            for axis in among("zt", header.axes)
        )
        for child in pixels.findall("{*}TiffData") + ([] if is_same_depth else pixels.findall("{*}Plane")):
            pixels.remove(child)
        planes = math.prod(length for axis, length in header.lengths.items() if axis not in "xys")
        pixels.insert(
            len(pixels.findall("{*}Channel")),
            ElementTree.Element(f"{namespace}TiffData", IFD="0", PlaneCount=str(planes)),
        )
        if not header.along(header.axes).differences(self._own.geometry):
            sizes = {}
        sizes |= {
            f"Size{axis.upper()}": header.lengths[axis]
            for axis in among("xy" if is_same_depth else "xyzt", header.axes)
        }
        sizes |= {"Type": _OME_TYPES.get(header.dtype.name, header.dtype.name), "BigEndian": "false"}
        pixels.attrib.pop("SignificantBits", None)
        pixels.attrib.update({key: str(value) for key, value in sizes.items()})
        ElementTree.register_namespace("", namespace.strip("{}"))
        return bytes(ElementTree.tostring(root, "UTF-8", xml_declaration=True))

    def _kept_tags(self) -> list[tuple[Any, ...]]:
        tags, codes = self._own.tags if self._own else {}, (ORIENTATION, *TEXT_TAGS, *GEO_TAGS * self._is_same_size)
        return [
            (code, dtype, count, value.encode() if isinstance(value, str) else value, True)
            for code, (dtype, count, value) in tags.items()
            if code in codes
        ]

    def write(self, values: Array, box: Box) -> None:
        header = self.header
        options = {"imagej": self._imagej, "ome": self._ome}.get(self._flavour, self._plain)()
        is_colour = "s" in header.axes and (
            header.kind in ("rgb", "rgba")
            or (header.dtype == np.uint8 and header.lengths["s"] in (3, 4) and not self._own)
        )
        if options.get("colormap") is None:
            grey = "miniswhite" if self._own and self._own.is_inverted else "minisblack"
            options["photometric"] = "rgb" if is_colour else grey
        if "s" in header.axes:
            options["planarconfig"] = "contig" if header.axes[0] == "s" else "separate"
        if "s" in header.axes and header.kind == "grey_alpha":
            options["extrasamples"] = ["unassalpha"]
        compression = "zlib" if self._compress else None
        tifffile.imwrite(self._path, values, compression=compression, extratags=self._kept_tags(), **options)
