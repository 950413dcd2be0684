"""Hands arrays to ITK's ImageIO classes. Unlike its wrapped writers, they take every type, and pieces in any order."""

from collections.abc import Sequence
from typing import Any

import itk
import numpy as np
from numpy.typing import NDArray

_COMPONENTS = {
    "int8": "char",
    "uint8": "unsigned_char",
    "int16": "short",
    "uint16": "unsigned_short",
    "int32": "int",
    "uint32": "unsigned_int",
    "int64": "long_long",
    "uint64": "unsigned_long_long",
    "float32": "float",
    "float64": "double",
}


def converted(values: NDArray[Any], dtype: np.dtype[Any]) -> NDArray[Any]:
    """Rounds to nearest and clamps, as the filters do. A NaN becomes 0."""
    if dtype.kind == "f" or values.dtype == dtype:
        with np.errstate(over="ignore"):
            return np.ascontiguousarray(values, dtype)
    limits = np.iinfo(dtype)
    top = float(limits.max) if dtype.itemsize < 8 else np.nextafter(float(limits.max), 0)
    result = np.empty(values.shape, dtype)
    with np.nditer(
        [values, result], ["external_loop", "buffered"], [["readonly"], ["writeonly"]], ["f8", dtype], casting="unsafe"
    ) as chunks:
        for given, made in chunks:
            made[...] = np.clip(np.rint(np.nan_to_num(given)), limits.min, top)
    return result


def describe_pixels(io: Any, dtype: np.dtype[Any], kind: str, components: int) -> None:
    io.SetComponentType(io.GetComponentTypeFromString(_COMPONENTS[dtype.name]))
    io.SetPixelType(io.GetPixelTypeFromString(kind))
    io.SetNumberOfComponents(components)


def write_pixels(io: Any, values: NDArray[Any], index: Sequence[int], size: Sequence[int]) -> None:
    region = itk.ImageIORegion(len(size))
    for axis, (first, length) in enumerate(zip(index, size, strict=True)):
        region.SetIndex(axis, first)
        region.SetSize(axis, length)
    io.SetIORegion(region)
    raw = itk.image_view_from_array(np.ascontiguousarray(values).reshape(-1, size[0]).view(np.uint8))
    io.Write(raw.GetBufferPointer())
