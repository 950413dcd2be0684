"""What FastFiltering adds to the classes and functions that ITK's wrapping generates."""

import functools
from collections.abc import Callable
from typing import Any

import itk
import numpy as np
from itk.FastFilteringManuals import document, filter_name
from itk.FastFilteringSetters import protect_tables, verify_real, widen_setters
from itk.support.helpers import accept_array_like_xarray_torch, camel_to_snake_case, is_arraylike
from itk.support.template_class import itkTemplate
from numpy.typing import DTypeLike, NDArray


def component_dtype(image: Any) -> np.dtype[Any]:
    """For an image or its class. ITK's own `dtype` would update the image."""
    pixel = itk.template(image)[1][0]
    component = pixel if isinstance(pixel, itk.support.types.itkCType) else itk.template(pixel)[1][0]
    dtype: np.dtype[Any] = np.dtype(component.dtype)
    return dtype


def c_type(dtype: DTypeLike) -> Any:
    """ITK's type for a dtype that we wrap, or None. ITK's own look-up finds no dtype in 5.4.0."""
    types = (itk.UC, itk.SS, itk.US, itk.SI, itk.F, itk.D)
    return next((one for one in types if np.dtype(one.dtype) == np.dtype(dtype)), None)


@functools.cache
def _input_dtypes(name: str) -> list[np.dtype[Any]]:
    return list(dict.fromkeys(component_dtype(key[0]) for key in getattr(itk, name).keys()))  # noqa: SIM118


def verify_dtype(parameter: str, dtype: np.dtype[Any], name: str) -> None:
    """Refuses pixels for which the filter of that name is not wrapped."""
    if dtype.newbyteorder("=") not in _input_dtypes(name):
        allowed = ", ".join(map(str, _input_dtypes(name)))
        raise TypeError(f"{parameter} has dtype {dtype}; it must be one of {allowed}. Convert it with astype().")


class FilterTemplate(itkTemplate):
    """Takes the template's parameters as C++ does, with defaults. One class serves all types of kernel."""

    def __getitem__(self, parameters: Any) -> Any:
        given = tuple(parameters) if isinstance(parameters, tuple | list) else (parameters,)
        known: dict[tuple[Any, ...], Any] = self.__dict__.setdefault("__classes__", {})
        if given not in known:
            start = given[:1] * 2 + given[2:] if len(given) > 1 and len(next(iter(self.keys()))) == 3 else given
            start = start[: len(next(iter(self.keys())))]  # A structuring element's type follows from the image's.
            fitting = sorted((key for key in self if key[: len(start)] == start), key=lambda key: key[-1] != key[0])
            known[given] = super().__getitem__(fitting[0] if fitting else start)
        return known[given]

    def _with_output(self, source: Any, pixel: Any) -> Any:
        image = type(itk.output(source))
        self[image]  # refuses an input that is not wrapped
        offered = {itk.template(key[-1])[1][0]: key for key in self.keys() if key[0] is image}
        if not isinstance(pixel, itk.support.types.itkCType):
            pixel = c_type(pixel) or pixel
        if pixel not in offered:
            raise TypeError(f"output_type is {pixel}; for this input it must be one of {list(offered)}.")
        return self[offered[pixel]]

    def New(self, *args: Any, **kwargs: Any) -> Any:
        kwargs = protect_tables(kwargs)
        if self.__name__ == "itk::OrientedPeakImageFilter" and (args or kwargs.keys() & {"bank", "Bank"}):
            bank = args[0] if args else kwargs.pop("bank", None) or kwargs.pop("Bank")
            peaks = self[type(itk.output(bank))].New(**kwargs)  # ITK would hand over only the bank's first output.
            peaks.SetBank(bank)
            return peaks
        if "ttype" in kwargs:
            return self[kwargs.pop("ttype")].New(*args, **kwargs)
        if "output_type" in kwargs:
            if not args:
                raise TypeError("output_type needs the input as the first argument.")
            return self._with_output(args[0], kwargs.pop("output_type")).New(*args, **kwargs)
        if not args and (fixed := kwargs.get("fixed_image", kwargs.get("FixedImage"))) is not None:
            return self[type(itk.output(fixed))].New(**kwargs)  # ITK 5.4.0 takes the type from no such keyword.
        if len(args) == 1 and (type(args[0]),) in vars(self).get("__classes__", {}):
            return self[type(args[0])].New(Input=args[0], **kwargs)  # ITK's own search takes longer than a small image.
        instance = super().New(*args, **kwargs)
        if len(args) == 1 and isinstance(args[0], itk.DataObject):
            vars(self)["__classes__"][(type(args[0]),)] = type(instance)
        return instance


def _plain(name: str, array: NDArray[Any]) -> NDArray[Any]:
    """ITK takes an array in Fortran order for its transpose, which would turn an image against its kernel."""
    verify_real(name, array)
    return np.ascontiguousarray(array, array.dtype.newbyteorder("="))


class _Pixels:
    """Owns an image on behalf of arrays. ITK's own views let go of it in np.asarray, and then show freed memory."""

    def __init__(self, view: NDArray[Any]) -> None:
        self._view = view
        self.__array_interface__ = view.__array_interface__


def as_arrays(result: Any) -> Any:
    """Views of an image, or of a tuple of them, that keep their pixels alive."""
    if isinstance(result, tuple):
        return tuple(map(as_arrays, result))
    view = itk.array_view_from_image(result) if isinstance(result, itk.DataObject) else result
    return np.asarray(_Pixels(view)) if isinstance(view, np.ndarray) else view


def _as_function(generated: Callable[..., Any], name: str) -> Callable[..., Any]:
    """As in ITK's own functions, an array in place of any image makes the result an array."""
    template = itkTemplate(f"itk::{name}")

    def update(*args: Any, **kwargs: Any) -> Any:
        instance = template.New(*args, **kwargs)
        instance.UpdateLargestPossibleRegion()
        if name.endswith("PyramidImageFilter"):
            return tuple(instance.GetOutput(level) for level in range(instance.GetNumberOfLevels()))
        return instance.GetOutput()

    convert_and_update = accept_array_like_xarray_torch(update)

    @functools.wraps(generated)
    def call(*args: Any, **kwargs: Any) -> Any:
        if name.startswith("LaplacianPyramidReconstruction") and len(args) == 1 and isinstance(args[0], tuple | list):
            args = tuple(args[0])
        images = [*args, *(value for key, value in kwargs.items() if "image" in key.lower() or key.lower() == "input")]
        if not any(is_arraylike(image) for image in images if not isinstance(image, itk.Object)):
            return update(*args, **kwargs)
        if args and isinstance(args[0], np.ndarray):
            verify_dtype("input", args[0].dtype, name)
        result = convert_and_update(
            *(_plain("input", value) if isinstance(value, np.ndarray) else value for value in args),
            **{
                key: _plain(key, value) if isinstance(value, np.ndarray) else value
                for key, value in protect_tables(kwargs).items()
            },
        )
        are_plain = any(isinstance(image, np.ndarray) for image in images) or isinstance(result, np.ndarray)
        return as_arrays(result) if are_plain else result

    return call


def adapt(module: dict[str, Any]) -> None:
    """Completes one generated library, given its globals, before ITK registers its templates."""
    if register := module.get("FastFilteringRegisterFourierFactory"):
        register()
    manuals = {}
    for member in module.values():
        if isinstance(member, type) and filter_name(member):
            document(member)
            widen_setters(member)
            manuals[filter_name(member)] = member.__doc__
    for name, manual in manuals.items():
        if (function := camel_to_snake_case(name)) in module:
            module[function] = _as_function(module[function], name)
            module[function].__doc__ = manual
            itkTemplate(f"itk::{name}").__class__ = FilterTemplate
