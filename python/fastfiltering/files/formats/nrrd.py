"""NRRD. ITK reads and writes all of it but the units."""

import itertools
import re
import shutil
from pathlib import Path
from typing import Any, BinaryIO

from fastfiltering import units
from fastfiltering.files.formats.itk_io import ItkReader, ItkWriter
from fastfiltering.files.header import Header

_ANATOMICAL_SPACE = re.compile(rb"space: *(left|right|[lr][ap]s)", re.IGNORECASE)


def _header_lines(file: BinaryIO) -> list[bytes]:
    """Reads up to the blank line that ends the header, and leaves the file at the pixels."""
    return list(itertools.takewhile(bytes.strip, file))


def _quoted(lines: list[bytes], field: bytes) -> list[str]:
    line = next((line for line in lines if line.startswith(field + b": ")), b"")
    return re.findall(r'"([^"]*)"', line.decode(errors="replace"))


class NrrdReader(ItkReader):
    def __init__(self, path: Path, io: Any) -> None:
        super().__init__(path, io)
        with path.open("rb") as file:
            lines = _header_lines(file)
        header, domain = self.header, self.header.axes.removeprefix("s")
        # The first field is for the coordinates, and the second for the axes that have no direction among those.
        of_space, of_axes = _quoted(lines, b"space units"), _quoted(lines, b"units")
        named = dict(zip(domain if len(of_space) == len(domain) else header.space, of_space, strict=False))
        named |= {axis: unit for axis, unit in zip(domain[::-1], of_axes[::-1], strict=False) if unit}
        unit = named.get("x", "") if units.millimetres(named.get("x")) else ""
        for axis, own in named.items():
            factor = units.seconds(own) or units.ratio(own, unit)
            header.geometry.spacing[header.axes.index(axis)] *= factor
            header.geometry.origin[header.axes.index(axis)] *= factor
        self.header = header.replace(unit=unit, is_anatomical=any(map(_ANATOMICAL_SPACE.match, lines)))


class NrrdWriter(ItkWriter):
    def __init__(self, path: Path, header: Header, *, compress: bool) -> None:
        super().__init__(path, header, compress=compress)
        self._path = path
        # Programs take millimetres for granted, so those are stated only where the source did.
        is_stated = header.format == "NrrdImageIO" or units.ratio(header.unit, "mm") != 1
        self._unit = header.unit if is_stated and units.millimetres(header.unit) else ""

    def close(self) -> None:
        super().close()
        if not self._unit:
            return
        names = " ".join('"s"' if axis == "t" else f'"{self._unit.strip()}"' for axis in self._domain)
        earlier = self._path.rename(self._path.with_suffix(".itk"))
        with earlier.open("rb") as source, self._path.open("wb") as target:
            target.writelines(_header_lines(source))
            target.write(f"space units: {names}\n\n".encode())
            shutil.copyfileobj(source, target)
        earlier.unlink()
