# mypy: allow-untyped-calls
"""Takes any real dtype and masked arrays to the types that a filter is wrapped for, and back, as the functions do."""

import functools
from collections.abc import Mapping
from typing import Any

import dask.array as da
import numpy as np
from itk.FastFilteringArrays import narrowed, unmasked, verify_real, widened, with_mask_values, working_dtype
from itk.FastFilteringTables import is_inside
from itk.FastFilteringTemplates import input_dtypes
from itk.FastFilteringTraits import Traits

from fastfiltering.dask.lazy import LazyImage


def _is_masked(array: da.Array) -> bool:
    return isinstance(array._meta, np.ma.MaskedArray)


def _widened(name: str, dtype: np.dtype[Any], sums: bool, chunk: Any) -> Any:
    return widened(name, unmasked(name, chunk), dtype, sums=sums) if chunk.size else np.asarray(chunk, dtype)


def _narrowed(dtype: np.dtype[Any], sums: bool, chunk: Any) -> Any:
    return narrowed(chunk, dtype, sums=sums)


def _mapped(image: LazyImage, function: Any, dtype: np.dtype[Any], *arguments: Any) -> LazyImage:
    meta = np.empty((0,) * image.ndim, dtype)
    return LazyImage(image.map_blocks(functools.partial(function, *arguments), dtype=dtype, meta=meta), image.geometry)


class Conversion:
    def __init__(
        self, name: str, traits: Traits, images: Mapping[int | str, LazyImage], parameters: Mapping[str, Any]
    ) -> None:
        names = {key: key if isinstance(key, str) else "array" for key in images}
        for key, image in images.items():
            verify_real(names[key], image.dtype)
        self.inputs, self.parameters = dict(images), dict(parameters)
        self._sums, first = traits.forms_sums(self.parameters), images[0]
        if traits.is_binary:
            self.parameters = with_mask_values(parameters, first.dtype)
        masks = {key: self.inputs.pop(key) for key in images if isinstance(key, str) and traits.kind(key).is_mask}
        for key, mask in masks.items():
            if _is_masked(mask) or mask.dtype != np.uint8:
                masks[key] = LazyImage(is_inside(da.ma.filled(mask, 0)).astype(np.uint8), mask.geometry)
        self._hidden = da.ma.getmaskarray(first) if _is_masked(first) and traits.takes_hidden_pixels else None
        if self._hidden is not None:
            self.inputs[0] = LazyImage(da.ma.getdata(first), first.geometry)
            inside = masks["mask_image"] != 0 if "mask_image" in masks else True
            masks["mask_image"] = LazyImage((~self._hidden & inside).astype(np.uint8), first.geometry)

        wrapped = input_dtypes(traits.bank or name)
        working = working_dtype(np.result_type(*(one.dtype for one in self.inputs.values())), wrapped)
        for key, image in self.inputs.items():
            if image.dtype.newbyteorder("=") != working:
                self.inputs[key] = _mapped(image, _widened, working, names[key], working, self._sums)
        self.inputs.update(masks.items())
        own, wanted = first.dtype.newbyteorder("="), self.parameters.get("output_type")
        if traits.result == "same" and isinstance(wanted, type | np.dtype | str) and own == wanted:
            wanted = self.parameters["output_type"] = None
        self._result = own if traits.result == "same" and wanted is None else None

    def restored(self, result: Any) -> Any:
        if self._result is not None and result.dtype != self._result:
            result = _mapped(result, _narrowed, self._result, self._result, self._sums)
        if self._hidden is None:
            return result
        return LazyImage(da.ma.masked_array(result, self._hidden.rechunk(result.chunks)), result.geometry)
