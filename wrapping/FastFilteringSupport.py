"""What FastFiltering adds to the classes and functions that ITK's wrapping generates."""

import functools
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import itk
import numpy as np
from itk.FastFilteringDocstrings import COMMENTS
from itk.support.helpers import camel_to_snake_case
from itk.support.template_class import itkTemplate
from numpy.typing import NDArray

Setter = Callable[..., None]

# Inputs of any scalar type. Arrays and nested lists serve for them too.
TABLES = ("KernelImage", "GeneratingKernel", "MaskImage")


@dataclass
class Table:
    """Carries an array or a list past ITK, which has no image for some and takes others for several arguments."""

    values: Any


def _protect_tables(parameters: dict[str, Any]) -> dict[str, Any]:
    names = {*TABLES, *map(camel_to_snake_case, TABLES)}
    return {
        name: Table(value) if name in names and isinstance(value, np.ndarray | list | tuple) else value
        for name, value in parameters.items()
    }


class FilterTemplate(itkTemplate):
    """Takes the template's parameters as C++ does, with defaults. One class serves all types of kernel."""

    def __getitem__(self, parameters: Any) -> Any:
        given = tuple(parameters) if isinstance(parameters, tuple | list) else (parameters,)
        if len(given) > 1 and len(next(iter(self.keys()))) == 3:
            given = given[:1] * 2 + given[2:]
        defaults = sorted((key for key in self.keys() if key[: len(given)] == given), key=lambda key: key[-1] != key[0])
        return super().__getitem__(defaults[0] if defaults else given)

    def _with_output(self, source: Any, pixel: Any) -> Any:
        image = type(itk.output(source))
        self[image]  # refuses an input that is not wrapped
        offered = {itk.template(key[-1])[1][0]: key for key in self.keys() if key[0] is image}
        if not isinstance(pixel, itk.support.types.itkCType):
            pixel = itk.support.types.itkCType.GetCTypeForDType(np.dtype(pixel)) or pixel
        if pixel not in offered:
            raise TypeError(f"output_type is {pixel}; for this input it must be one of {list(offered)}.")
        return self[offered[pixel]]

    def New(self, *args: Any, **kwargs: Any) -> Any:
        kwargs = _protect_tables(kwargs)
        if "ttype" in kwargs:
            return self[kwargs.pop("ttype")].New(*args, **kwargs)
        if "output_type" in kwargs:
            if not args:
                raise TypeError("output_type needs the input as the first argument.")
            return self._with_output(args[0], kwargs.pop("output_type")).New(*args, **kwargs)
        return super().New(*args, **kwargs)


def _as_image(name: str, values: Any, dimension: int) -> Any:
    array = np.asarray(values)
    if array.dtype.kind not in "biuf":
        raise TypeError(f"{name} has dtype {array.dtype}; it must hold real numbers.")
    if name == "generating_kernel" and array.ndim == 1:
        array = array.reshape((1,) * (dimension - 1) + (-1,))
    if array.ndim != dimension:
        raise ValueError(f"{name} has {array.ndim} dimensions; it must have {dimension}, as the input does.")
    if array.size == 0:
        raise ValueError(f"{name} is empty, with shape {array.shape}; it must have at least one value.")
    if name == "mask_image":
        return itk.image_from_array(np.ascontiguousarray(array != 0, np.uint8))
    # float32 stays, since its precision decides what Normalize takes for zero.
    dtype = np.float32 if array.dtype.kind == "f" and array.itemsize <= 4 else np.float64
    return itk.image_from_array(np.ascontiguousarray(array, dtype))


def _place_like(mask: Any, image: Any) -> None:
    """An array has no geometry, so as a mask it takes the input's."""
    image.UpdateOutputInformation()
    region = type(mask.GetBufferedRegion())(image.GetLargestPossibleRegion().GetIndex(), itk.size(mask))
    mask.CopyInformation(image)
    mask.SetRegions(region)


def _taking_tables(setter: Setter, name: str) -> Setter:
    @functools.wraps(setter)
    def set_table(self: Any, table: Any) -> None:
        dimension = self.GetOutput().GetImageDimension()
        if table is not None and not (isinstance(table, itk.DataObject) and table.GetImageDimension() == dimension):
            table = _as_image(name, table.values if isinstance(table, Table) else table, dimension)
            if name == "mask_image" and (image := self.GetInput()) is not None:
                _place_like(table, image)
        setter(self, table)

    return set_table


def _taking_names(setter: Setter, name: str, choices: dict[str, Setter]) -> Setter:
    @functools.wraps(setter)
    def set_enumerator(self: Any, value: Any) -> None:
        if not isinstance(value, str):
            return setter(self, value)
        for choice, choose in choices.items():
            if choice.lower() == value.lower().replace("_", ""):
                return choose(self)
        raise ValueError(f"{name} is {value!r}; it must be one of {', '.join(choices)}.")

    return set_enumerator


def _keeping_alive(setter: Setter) -> Setter:
    """For a value that the C++ filter points to, but does not own."""

    @functools.wraps(setter)
    def set_and_keep(self: Any, value: Any) -> None:
        setter(self, value)
        vars(self)[f"_{setter.__name__}"] = value

    return set_and_keep


def _widen_setters(cls: type) -> None:
    setters = {name[3:]: member for name, member in vars(cls).items() if name.startswith("Set")}
    for name, setter in setters.items():
        choices = {other[len(name) + 2 :]: choose for other, choose in setters.items() if other.startswith(f"{name}To")}
        if choices:
            setattr(cls, f"Set{name}", _taking_names(setter, camel_to_snake_case(name), choices))
        elif name in TABLES:
            setattr(cls, f"Set{name}", _taking_tables(setter, camel_to_snake_case(name)))
        elif name == "BoundaryCondition":
            setattr(cls, f"Set{name}", _keeping_alive(setter))


def _plain(array: NDArray[Any]) -> NDArray[Any]:
    """ITK takes an array in Fortran order for its transpose, which would turn an image against its kernel."""
    return np.ascontiguousarray(array, array.dtype.newbyteorder("="))


def _as_arrays(result: Any) -> Any:
    if isinstance(result, tuple):
        return tuple(map(_as_arrays, result))
    return itk.array_view_from_image(result) if isinstance(result, itk.DataObject) else result


def _taking_arrays(function: Callable[..., Any], name: str) -> Callable[..., Any]:
    """As in ITK's own functions, an array in place of any image makes the result an array."""

    @functools.wraps(function)
    def call(*args: Any, **kwargs: Any) -> Any:
        if name.startswith("LaplacianPyramidReconstruction") and len(args) == 1 and isinstance(args[0], tuple | list):
            args = tuple(args[0])
        images = [*args, *(value for key, value in kwargs.items() if re.search("image|^input", key, re.IGNORECASE))]
        result = function(
            *(_plain(value) if isinstance(value, np.ndarray) else value for value in args),
            **{
                key: _plain(value) if isinstance(value, np.ndarray) else value
                for key, value in _protect_tables(kwargs).items()
            },
        )
        if name.endswith("PyramidImageFilter") and not isinstance(result, tuple):
            result = (result,)
        return _as_arrays(result) if any(isinstance(image, np.ndarray) for image in images) else result

    return call


def _filter_name(cls: type) -> str:
    match = re.match(r"itk(\w+?ImageFilter(?:Base)?)", cls.__name__)
    return match[1] if match else ""


@functools.cache
def _manual(lineage: tuple[str, ...]) -> str:
    """The comments on a filter and its bases, then those on its parameters and results."""
    comments = [COMMENTS[name] for name in lineage]
    members = [
        f"{name} ({camel_to_snake_case(name)})\n{textwrap.indent(text, '    ')}"
        for comment in reversed(comments)
        for name, text in comment.items()
        if name
    ]
    return "\n\n".join([comment[""] for comment in comments] + members)


def _document(cls: type) -> None:
    cls.__doc__ = _manual(tuple(name for name in map(_filter_name, cls.__mro__) if name in COMMENTS))
    for name, text in COMMENTS[_filter_name(cls)].items():
        for method in (f"Set{name}", f"Get{name}"):
            if method in vars(cls):
                vars(cls)[method].__doc__ = text


def adapt(module: dict[str, Any]) -> None:
    """Completes the generated module, given its globals, before ITK registers its templates."""
    module["FastFilteringJoinInterpreter"]()
    manuals = {}
    for name, member in module.items():
        if isinstance(member, type) and _filter_name(member) in COMMENTS and not name.endswith("Enums"):
            _document(member)
            _widen_setters(member)
            manuals[_filter_name(member)] = member.__doc__
    for name, manual in manuals.items():
        if (function := camel_to_snake_case(name)) in module:
            module[function] = _taking_arrays(module[function], name)
            module[function].__doc__ = manual
            itkTemplate(f"itk::{name}").__class__ = FilterTemplate
