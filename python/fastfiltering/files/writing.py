"""Writes an image in any format, whole or in pieces, and checks what the file has kept."""

import contextlib
import math
import shutil
import tempfile
import warnings
from collections.abc import Sequence
from pathlib import Path

from fastfiltering import units
from fastfiltering.files.formats import open_reader, open_writer
from fastfiltering.files.header import CHANNELS, GENERAL_FORMATS, Array, Box, Header, among, arranged
from fastfiltering.messages import explaining, megabytes
from fastfiltering.paths import files_written


def _verify_room_is_left(files: Sequence[Path], folder: Path) -> None:
    """Raises OSError if the disk is full. Libraries ignore errors in their last writes, so this tries one more byte."""
    for path in files:
        with path.open("ab", buffering=0) as file:
            length = file.tell()
            file.write(b"\0")
            file.truncate(length)
    with tempfile.TemporaryFile(buffering=0, dir=folder) as file:  # A file's last block may have room to spare.
        file.write(b"\0")


def _losses(written: Header, found: Header) -> list[str]:
    """The names of what differs between a header and the one that is read back."""
    found = found.in_unit(written.unit)
    if written.geometry.size == found.geometry.size:
        first, second = written.geometry, found.geometry
    else:
        shared = among(written.axes, found.axes)  # A format may add or drop axes of one pixel.
        axes = [among(one.axes, {*shared, *one.long_axes} - {*CHANNELS}) for one in (written, found)]
        count = min(map(len, axes))
        first, second = written.along(axes[0][:count]), found.along(axes[1][:count])
    lost: list[str] = first.differences(second)
    if written.is_named and written.long_axes.replace("s", "c") != found.long_axes.replace("s", "c"):
        lost.append(f"names of the axes ({written.axes.replace('s', '')})")
    if units.ratio(written.unit, found.unit or "mm") != 1:
        lost.append(f"unit ({written.unit})")
    return lost


class Sink:
    """The file for one image. It is written at `draft`, and called `name` in messages.

    One rule holds for every format: a write has succeeded once there is room left, and it reads back to its last pixel.
    """

    def __init__(
        self, header: Header, name: Path, draft: Path, *, compress: bool = False, folder: bool = False
    ) -> None:
        self.header, self.name, self._draft, self._folder = header, name, draft, folder
        with self._explaining():
            self._writer = open_writer(draft, header, compress=compress, folder=folder)
        self.is_other_format = self._writer.header.format != header.format
        self.streams = self._writer.streams
        is_reordered = self._writer.header.long_axes != header.long_axes or self._writer.header.dtype != header.dtype
        self.copies = self._writer.copies + is_reordered + 2 * bool(header.to_itk)

    def _explaining(self) -> contextlib.AbstractContextManager[None]:
        return explaining(f"cannot write {self.name}")

    def _verify_room_is_left(self) -> None:
        files = [] if self._folder else [path for path in files_written(self._draft) if path.exists()]
        _verify_room_is_left(sorted(self._draft.iterdir()) if self._folder else files, self._draft.parent)

    def verify_room(self) -> None:
        """Before the work, for a file that is not compressed."""
        needed = math.prod(self.header.geometry.size) * self.header.dtype.itemsize
        if self._writer.header.format != "HDF5ImageIO" and needed > (
            free := shutil.disk_usage(self._draft.parent).free
        ):
            raise ValueError(f"cannot write {self.name}: it takes {megabytes(needed)}; the disk has {megabytes(free)}.")

    def write(self, values: Array, axes: str, box: Box) -> None:
        """Unless the sink streams, the box must be the whole."""
        own = self._writer.header
        values = arranged(values, axes, self.header.axes)
        values = self.header.components_for_itk(values) if self.is_other_format else values
        values = arranged(values, self.header.axes, own.axes).astype(own.dtype, copy=False)
        with self._explaining():
            self._writer.write(values, {axis: box.get(axis, range(1)) for axis in own.axes})
            if own.format != "HDF5ImageIO":  # It holds its file open, and reports its own errors.
                self._verify_room_is_left()

    def close(self) -> list[str]:
        """Returns the names of what the format has dropped."""
        with self._explaining():
            self._writer.close()
            self._verify_room_is_left()
        try:
            with warnings.catch_warnings(action="ignore"):
                reader = open_reader(self._draft)
                reader.verify_whole()
        except ValueError as error:
            cause = str(error).removeprefix(f"cannot read {self._draft}: ")
            raise ValueError(f"cannot write {self.name}: on reading back, {cause}") from error
        written, found = self._writer.header, reader.header
        lost = _losses(written, found)
        if "size" in lost or math.prod(found.geometry.size) < math.prod(written.geometry.size):
            raise ValueError(
                f"cannot write {self.name}: that format cannot hold an image of the size "
                f"{'×'.join(map(str, written.geometry.size))} along {written.axes}; use {GENERAL_FORMATS}."
            )
        extras = [extra for extra in written.extras if extra not in found.extras]
        return lost + extras[:5] + [f"{len(extras) - 5} further entries"] * (len(extras) > 5)


def close_all(sinks: Sequence[Sink]) -> None:
    losses = [(sink, lost) for sink in sinks if (lost := sink.close())]
    for sink, lost in losses[:1]:
        cure = "; the input's own format would" if sink.is_other_format and sink.header.format else ""
        warnings.warn(f"{sink.name} does not keep the {' or '.join(lost)}{cure}.", stacklevel=2)
