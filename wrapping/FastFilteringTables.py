"""Kernels, elements, patterns and masks, from whatever holds them to ITK's images."""

from typing import Any

import itk
import numpy as np
from itk.FastFilteringArrays import Array, hidden_pixels, image_view, unmasked, widened
from itk.FastFilteringContainers import Container, container_of
from itk.FastFilteringGeometry import Geometry
from itk.FastFilteringTraits import Kind


def is_inside(mask: Any) -> Any:
    """As in the filters, a NaN is outside."""
    return (mask != 0) & ~np.isnan(mask) if mask.dtype.kind == "f" else mask != 0


def table_values(name: str, kind: Kind, pixels: Array) -> Array:
    """A plain array of a type that ITK wraps."""
    hidden = None if kind.hidden is None else hidden_pixels(pixels)
    array = unmasked(name, pixels) if hidden is None else np.where(hidden, kind.hidden, np.asarray(pixels))
    if kind.is_mask or (kind.is_element and array.dtype.kind != "f"):
        return np.asarray(is_inside(array)).view(np.uint8)
    # float32 stays, since its precision decides what Normalize takes for zero.
    is_narrow = array.dtype.kind == "f" and array.itemsize <= 4
    return widened(name, array, np.dtype(np.float32 if is_narrow else np.float64), sums=False)


def owning_image(array: Array) -> Any:
    """An image with its own pixels, which may outlive everything in Python."""
    image = type(image_view(array)).New()
    image.SetRegions(array.shape[::-1])
    image.Allocate()
    itk.array_view_from_image(image)[...] = array
    return image


def place_like(image: Any, container: Container, first: Any) -> None:
    """Gives a further input the geometry of its container, or if that states none, the first input's."""
    geometry, dimension = container.geometry, image.GetImageDimension()
    if geometry is not None and geometry.differences(Geometry.plain(geometry.size)):
        geometry.extended(dimension).along(range(dimension)).place(image)
    elif first is not None and first.GetImageDimension() == dimension:
        first.UpdateOutputInformation()
        region = type(image.GetBufferedRegion())(first.GetLargestPossibleRegion().GetIndex(), itk.size(image))
        image.CopyInformation(first)
        image.SetRegions(region)


def table_image(name: str, kind: Kind, values: Any, dimension: int, first: Any = None) -> Any:
    """A copy as an image. `first` is the filter's input, if it has one yet."""
    container = container_of(name, values)
    array = table_values(name, kind, container.pixels)
    if kind.may_be_row and array.ndim == 1:
        array = array.reshape((1,) * (dimension - 1) + (-1,))
    if array.ndim != dimension:
        raise ValueError(f"{name} has {array.ndim} dimensions; it must have {dimension}, as the input does.")
    image = owning_image(array)
    if kind.is_companion:
        place_like(image, container, first)
    return image
