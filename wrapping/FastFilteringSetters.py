"""Widens the generated setters to arrays, lists and names, and makes them refuse what SWIG would mangle."""

import functools
import numbers
import reprlib
from collections.abc import Callable
from typing import Any

import itk
import numpy as np
from itk.FastFilteringArrays import component_dtype, pixel_value, unmasked, widened
from itk.FastFilteringContainers import container_of, is_itks
from itk.FastFilteringTables import owning_image, place_like, table_image
from itk.FastFilteringTraits import TABLE, Kind, Traits
from itk.support.helpers import camel_to_snake_case, snake_to_camel_case

Setter = Callable[..., None]


def _taking_tables(setter: Setter, name: str, kind: Kind) -> Setter:
    @functools.wraps(setter)
    def set_table(self: Any, table: Any) -> None:
        dimension = self.GetOutput().GetImageDimension()
        if isinstance(table, itk.DataObject) and table.GetImageDimension() != dimension:
            found = table.GetImageDimension()
            raise ValueError(f"{name} has {found} dimensions; it must have {dimension}, as the input does.")
        is_element = kind.is_element and type(table).__name__ == f"itkFlatStructuringElement{dimension}"
        is_ready = table is None or is_element or isinstance(table, itk.DataObject)
        setter(self, table if is_ready else table_image(name, kind, table, dimension, self.GetInput()))

    return set_table


def _taking_arrays(setter: Setter, name: str) -> Setter:
    """For a second image, which must have the type of the first."""

    @functools.wraps(setter)
    def set_image(self: Any, image: Any) -> None:
        if image is not None and not is_itks(image) and (first := self.GetInput()) is not None:
            container, dtype = container_of(name, image), component_dtype(first)
            pixels = unmasked(name, container.pixels)
            if pixels.ndim != first.GetImageDimension() or not np.can_cast(pixels.dtype, dtype):
                raise TypeError(
                    f"{name} has {pixels.ndim} dimensions of {pixels.dtype}; "
                    f"it must have {first.GetImageDimension()} of {dtype}, as the input does."
                )
            place_like(image := owning_image(widened(name, pixels, dtype)), container, first)
        setter(self, image)

    return set_image


def _learning_from_arrays(learn: Setter) -> Setter:
    @functools.wraps(learn)
    def learn_priorities(self: Any, image: Any, pattern: Any) -> None:
        dimension = self.GetOutput().GetImageDimension()
        images = [
            value if isinstance(value, itk.DataObject) else table_image(name, TABLE, value, dimension)
            for name, value in (("image", image), ("pattern", pattern))
        ]
        learn(self, *images)

    return learn_priorities


def _taking_names(setter: Setter, name: str, choices: dict[str, Setter]) -> Setter:
    @functools.wraps(setter)
    def set_enumerator(self: Any, value: Any) -> None:
        if isinstance(value, int) and 0 <= value < 256:  # SWIG would keep only the lowest byte of any other.
            return setter(self, value)
        for choice, choose in choices.items():
            if isinstance(value, str) and choice.lower() == value.lower().replace("_", ""):
                return choose(self)
        raise ValueError(f"{name} is {value!r}; it must be one of {', '.join(choices)}.")

    return set_enumerator


def _taking_axes(setter: Setter, name: str, bound: int | None) -> Setter:
    """ITK's own conversion cuts off fractions, wraps integers around, and takes None for a null reference."""

    def convert(number: Any) -> float:
        is_real = issubclass(type(number), numbers.Real)
        if is_real and bound is None:
            return float(number)
        if is_real and number % 1 == 0 and 0 <= number < bound:
            return int(number)
        wanted = f"a whole number from 0 to {bound - 1}" if bound else "a real number"
        raise ValueError(f"{name} holds {reprlib.repr(number)}; each value must be {wanted}.")

    @functools.wraps(setter)
    def set_axes(self: Any, value: Any) -> None:
        value = np.asanyarray(value).tolist() if hasattr(value, "__array__") else value
        if isinstance(value, str) or not hasattr(value, "__len__"):
            return setter(self, convert(value))
        if len(value) != (dimension := self.GetOutput().GetImageDimension()):
            raise ValueError(f"{name} is {list(value)}; it must have one value for each of the {dimension} axes.")
        return setter(self, [convert(value[axis]) for axis in range(dimension)])

    return set_axes


def _taking_lists(setter: Setter, depth: int) -> Setter:
    """The last argument may be an array, or lack outer brackets. An axis may come before it."""

    @functools.wraps(setter)
    def set_list(self: Any, *arguments: Any) -> None:
        values = np.asanyarray(arguments[-1]).tolist() if hasattr(arguments[-1], "__array__") else arguments[-1]
        if not isinstance(values, list | tuple):
            values = [values]
        if depth == 2 and values and np.isscalar(values[0]):
            values = [values]
        setter(self, *arguments[:-1], values)

    return set_list


def _taking_pixels(setter: Setter, name: str) -> Setter:
    @functools.wraps(setter)
    def set_pixel(self: Any, value: Any) -> None:
        setter(self, pixel_value(name, value, component_dtype(self.GetOutput())))

    return set_pixel


def _keeping_alive(setter: Setter) -> Setter:
    """For a value that the C++ filter points to, but does not own."""

    @functools.wraps(setter)
    def set_and_keep(self: Any, value: Any) -> None:
        setter(self, value)
        vars(self)[f"_{setter.__name__}"] = value

    return set_and_keep


def _refusing_none(setter: Setter, name: str) -> Setter:
    """For a setter of ITK's that takes None for a null pointer, and follows it."""

    @functools.wraps(setter)
    def set_number(self: Any, value: Any) -> None:
        if value is None:
            raise TypeError(f"{name} is None; it must be a number.")
        setter(self, value)

    return set_number


@functools.cache  # The filters that share a base share its setters.
def _widened(setter: Setter, name: str, kind: Kind) -> Setter:
    match kind.form:
        case "table":
            return _taking_tables(setter, name, kind)
        case "image":
            return _taking_arrays(setter, name)
        case "axes":
            return _taking_axes(setter, name, kind.bound)
        case "list":
            return _taking_lists(setter, kind.depth)
        case "pixel":
            return _taking_pixels(setter, name)
        case "count":
            return _refusing_none(setter, name)
        case "condition" | "filter":
            return _keeping_alive(setter)
    return setter


@functools.cache
def _setter_name(parameter: str) -> str:
    return f"Set{snake_to_camel_case(parameter)}"


def widen_setters(cls: Any, traits: Traits) -> None:
    """Those of a filter's class that its traits name, whether they are its own or inherited."""
    for name, kind in traits.parameters.items():
        if not hasattr(setter := getattr(cls, _setter_name(name)), "__wrapped__"):
            setattr(cls, _setter_name(name), _widened(setter, name, kind))
    if "LearnPriorities" in vars(cls):
        cls.LearnPriorities = _learning_from_arrays(cls.LearnPriorities)


def widen_enumerations(cls: Any) -> None:
    """Those that a filter or a base declares. They are told by their methods, such as SetMethodToFFT."""
    setters = {name[3:]: member for name, member in vars(cls).items() if name.startswith("Set")}
    for name, setter in setters.items():
        choices = {other[len(name) + 2 :]: choose for other, choose in setters.items() if other.startswith(f"{name}To")}
        if choices:
            setattr(cls, f"Set{name}", _taking_names(setter, camel_to_snake_case(name), choices))
