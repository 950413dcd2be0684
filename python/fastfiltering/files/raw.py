"""Boxes of an array that lies in a file just as it would in memory."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from fastfiltering.files.header import Array, Box, Header, shape_of

_MOST_AT_ONCE = 1 << 22  # gzip makes a copy of what it is handed


def _runs(header: Header, box: Box, values: Array) -> Iterator[tuple[int, memoryview]]:
    """The parts of `values` that are contiguous in the file, in order, each with its offset in bytes."""
    size, sides = header.geometry.size, [box[axis] for axis in header.axes]
    inner = next((axis for axis, side in enumerate(sides) if len(side) < size[axis]), len(size) - 1)
    sides[inner] = sides[inner][:1]
    offsets = np.zeros(1, np.int64)
    for axis in range(inner, len(size)):
        offsets = np.add.outer(np.array(sides[axis]) * math.prod(size[:axis]) * values.itemsize, offsets).ravel()
    for offset, run in zip(offsets.tolist(), values.reshape(len(offsets), -1).view(np.uint8), strict=True):
        for start in range(0, len(run), _MOST_AT_ONCE):
            yield offset + start, run[start : start + _MOST_AT_ONCE].data


def read_box(file: Any, start: int, dtype: np.dtype[Any], header: Header, box: Box) -> Array:
    """For pixels of that type from the byte `start` on. Raises EOFError if the file ends before the box does."""
    values = np.empty(shape_of(box, header.axes), dtype)
    for offset, run in _runs(header, box, values):
        file.seek(start + offset)
        if file.readinto(run) < len(run):
            raise EOFError
    return values if dtype.isnative else values.byteswap(inplace=True).view(dtype.newbyteorder())


def write_box(file: Any, start: int, values: Array, header: Header, box: Box) -> None:
    for offset, run in _runs(header, box, np.ascontiguousarray(values)):
        if file.tell() != start + offset:
            file.seek(start + offset)
        file.write(run)
