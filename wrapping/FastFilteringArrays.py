"""The one door between arrays and ITK's images. It keeps an array's shape and values, and never drops its mask."""

from collections.abc import Mapping, Sequence
from typing import Any

import itk
import numpy as np
from numpy.typing import DTypeLike, NDArray

Array = NDArray[Any]

SCALARS = tuple(map(np.dtype, ("uint8", "int16", "uint16", "float32", "float64")))

GREATEST_EXACT = 2**53  # Up to here, a float64 holds every whole number.


def component_dtype(image: Any) -> np.dtype[Any]:
    """For an image or its class. ITK's own `dtype` would update the image."""
    pixel = itk.template(image)[1][0]
    component = pixel if isinstance(pixel, itk.support.types.itkCType) else itk.template(pixel)[1][0]
    dtype: np.dtype[Any] = np.dtype(component.dtype)
    return dtype


def c_type(dtype: DTypeLike) -> Any:
    """ITK's type for a dtype that we wrap, or None. ITK's own look-up finds no dtype in 5.4.0."""
    types = (itk.UC, itk.SS, itk.US, itk.SI, itk.F, itk.D)
    return next((one for one in types if np.dtype(one.dtype) == dtype), None)


def verify_real(name: str, dtype: np.dtype[Any]) -> None:
    if dtype.kind not in "biuf":
        raise TypeError(f"{name} has dtype {dtype}; it must hold real numbers.")


def hidden_pixels(array: Any) -> NDArray[np.bool_] | None:
    """Those that a masked array hides, if it hides any."""
    return np.ma.getmaskarray(array) if type(array) is not np.ndarray and np.ma.is_masked(array) else None


def unmasked(name: str, array: Any) -> Array:
    """The plain array, for a parameter that cannot leave pixels out."""
    if (hidden := hidden_pixels(array)) is not None:
        raise ValueError(
            f"{name} is a masked array that hides {hidden.sum()} pixels; here it must hide none, as only the input of "
            "FastGaussian can leave pixels out. Give its filled(value)."
        )
    return np.asarray(array)


def _holds_masked_arrays(values: Any) -> bool:
    if isinstance(values, list | tuple):
        return bool(values) and not np.isscalar(values[0]) and any(map(_holds_masked_arrays, values))
    return hidden_pixels(values) is not None


def _stacked(values: Any) -> Any:
    return np.ma.stack(list(map(_stacked, values))) if isinstance(values, list | tuple) else values


def to_array(name: str, values: Any) -> Array:
    """An array of real numbers, masked if `values` is, from an array, a nested list or anything with `__array__`."""
    if not (isinstance(values, list | tuple | range | memoryview) or hasattr(values, "__array__")):
        raise TypeError(f"{name} is of type {type(values).__name__}; it must be an image, an array or a nested list.")
    try:
        is_masked_list = isinstance(values, list | tuple) and _holds_masked_arrays(values)
        whole = values.compute() if hasattr(values, "__dask_graph__") else values  # __array__ would drop a mask.
        array = np.asanyarray(_stacked(values) if is_masked_list else whole)
    except ValueError:
        raise ValueError(f"{name} has rows of different lengths; they must all have one.") from None
    verify_real(name, array.dtype)
    if array.size == 0:
        raise ValueError(f"{name} is empty, with shape {array.shape}; it must have at least one value.")
    return array if type(array) is np.ndarray or np.ma.isMaskedArray(array) else np.asarray(array)


def working_dtype(dtype: np.dtype[Any], wrapped: Sequence[np.dtype[Any]] = SCALARS) -> np.dtype[Any]:
    """The narrowest of the wrapped types that holds a dtype, or else float64."""
    return next((one for one in wrapped if np.can_cast(dtype, one)), np.dtype(np.float64))


def _extremes(dtype: np.dtype[Any]) -> tuple[float, float]:
    if dtype.kind == "f":
        greatest = float(np.finfo(dtype if dtype.itemsize <= 8 else np.float64).max)
        return -greatest, greatest
    return (0, 1) if dtype.kind == "b" else (np.iinfo(dtype).min, np.iinfo(dtype).max)


def pixel_value(name: str, value: Any, dtype: np.dtype[Any]) -> float:
    """A number as a pixel of that dtype holds it, or a refusal. Whole ones must also be exact in float64."""
    number = value.item() if isinstance(value, np.generic) else value
    low, high = _extremes(dtype)
    if isinstance(number, int | float) and low <= number <= high:
        if dtype.kind == "f":
            return float(dtype.type(number))
        if number == int(number) == float(number):
            return int(number)
    if dtype.kind == "f":
        raise ValueError(f"{name} is {number!r}; for {dtype} it must be a number from {low:g} to {high:g}.")
    low, high = max(low, -GREATEST_EXACT), min(high, GREATEST_EXACT)
    raise ValueError(f"{name} is {number!r}; for {dtype} it must be a whole number from {low} to {high}.")


def with_mask_values(parameters: Mapping[str, Any], dtype: np.dtype[Any]) -> dict[str, Any]:
    """Sets a binary filter's foreground and background. Their ranges and defaults are those of the user's dtype."""
    low, high = _extremes(dtype)
    given, values = dict(parameters), {"foreground_value": high}
    for name in ("foreground_value", "dilate_value", "erode_value", "background_value"):
        if (value := given.pop(name, None)) is not None:
            values[name if name == "background_value" else "foreground_value"] = pixel_value(name, value, dtype)
    return {"background_value": 1 - values["foreground_value"] if dtype.kind == "b" else low} | values | given


def widened(name: str, array: Array, dtype: np.dtype[Any], *, sums: bool = True) -> Array:
    """Converts to a working type. Refuses values that would change, and for `sums` also integers beyond 2**53."""
    if array.dtype == np.bool_ and dtype == np.uint8:
        return array.view(np.uint8)
    with np.errstate(over="ignore", invalid="ignore"):
        result = array.astype(dtype, order="C", copy=False)
        if array.dtype.kind == "f" and array.itemsize > 8:
            lost = (result != array) & ~np.isnan(array)
        elif array.dtype.kind in "iu" and array.itemsize == 8 and max(-result.min(), result.max()) >= GREATEST_EXACT:
            lost = (result.astype(array.dtype) != array) | (result >= np.iinfo(array.dtype).max)
            lost |= sums & (abs(result) > GREATEST_EXACT)
        else:
            return result
    if lost.any():
        raise ValueError(
            f"{name} holds {array[lost][0]!s}, which cannot be filtered exactly; values of {array.dtype} must fit in "
            "the 53 bits of a float64. To accept rounding, convert them to float64."
        )
    return result


def converted(values: Array, dtype: np.dtype[Any]) -> Array:
    """Rounds to nearest and clamps, as the filters do. A NaN becomes 0."""
    if values.dtype == dtype or dtype.kind == "f":
        with np.errstate(over="ignore"):
            return values.astype(dtype, copy=False)
    if dtype.kind == "b" and values.dtype.kind == "u":
        return np.not_equal(values, 0)
    low, high = _extremes(dtype)
    if values.dtype.kind != "f":
        own = np.iinfo(values.dtype)
        clamped: Array = values.clip(max(low, own.min), min(high, own.max))
        return clamped.astype(dtype)
    top = float(high) if dtype.itemsize < 8 else np.nextafter(float(high), 0)
    result = np.empty(values.shape, dtype)
    with np.nditer(
        [values, result], ["external_loop", "buffered"], [["readonly"], ["writeonly"]], ["f8", dtype], casting="unsafe"
    ) as chunks:
        for given, made in chunks:
            rounded = np.rint(given).clip(low, top)
            rounded[np.isnan(rounded)] = 0
            made[...] = rounded
    return result


def narrowed(values: Array, dtype: np.dtype[Any], *, sums: bool = True) -> Array:
    """A result, back in the type that was widened for it."""
    if sums and dtype.kind in "iu" and dtype.itemsize == 8 and (top := abs(values).max()) > GREATEST_EXACT:
        raise ValueError(f"the result reaches {top:g}; to be exact in {dtype} it must be at most 2**53. Use float64.")
    return converted(values, dtype)


def image_view(array: Array) -> Any:
    """An image with the array's last axis as x. It shares the pixels where it can."""
    array = np.require(array, array.dtype.newbyteorder("="), ["C", "A"])
    image = itk.image_view_from_array(array)
    # ITK transposes what is in Fortran order, as is any array with only one long axis. The memory is the same.
    image.SetRegions(array.shape[::-1])
    return image


class _Pixels:
    """Owns an image on behalf of arrays. ITK's own views let go of it in np.asarray, and then show freed memory."""

    def __init__(self, view: Array) -> None:
        self._view = view
        self.__array_interface__ = view.__array_interface__


def array_view(image: Any) -> Array:
    """The buffered pixels of an image without a source, with x last but for components. It keeps them alive."""
    return np.asarray(_Pixels(itk.array_view_from_image(image)))


def detached(output: Any) -> Any:
    """Takes the pixels from a filter's output. Its next update cannot overwrite them, and a view starts none."""
    image = type(output).New()
    image.Graft(output)
    output.ReleaseData()
    return image
