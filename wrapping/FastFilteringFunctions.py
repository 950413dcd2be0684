"""The functions, such as itk.fast_gaussian_image_filter. They take any array or image, and answer in kind."""

import dataclasses
from collections.abc import Callable
from typing import Any

import itk
import numpy as np
from itk.FastFilteringArrays import (
    Array,
    array_view,
    component_dtype,
    detached,
    hidden_pixels,
    image_view,
    narrowed,
    unmasked,
    widened,
    with_mask_values,
    working_dtype,
)
from itk.FastFilteringContainers import Container, container_of, is_foreign_image, is_from, is_itks
from itk.FastFilteringGeometry import Geometry
from itk.FastFilteringTables import place_like, table_values
from itk.FastFilteringTemplates import input_dtypes, with_input_first
from itk.FastFilteringTraits import TRAITS, Kind, Traits, levels_of
from itk.support.helpers import camel_to_snake_case, is_arraylike, snake_to_camel_case
from itk.support.template_class import itkTemplate


def _outputs(instance: Any) -> list[Any]:
    instance.UpdateLargestPossibleRegion()
    return list(levels_of(instance))


def _on_images(name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> list[Any]:
    """As in ITK's own functions, an array in place of any image makes the result an array."""
    images = [value for key, value in kwargs.items() if "image" in key.lower() and not is_itks(value)]
    arrays = [value for value in (*args[1:], *images) if is_arraylike(value) and not is_itks(value)]
    outputs = _outputs(itkTemplate(f"itk::{name}").New(*args, **kwargs))
    if not arrays:
        return outputs
    convert = itk.xarray_from_image if all(is_from("xarray", array) for array in arrays) else array_view
    return [convert(detached(output)) for output in outputs]


def _dimension(traits: Traits, source: Container, kwargs: dict[str, Any]) -> int:
    """That of the space, unless a parameter has a value for time too."""
    per_axis = [key for key in kwargs if traits.kind(key).form == "axes"]
    lengths = [np.size(kwargs[key]) for key in per_axis if np.iterable(kwargs[key])]
    for value in (value for key, value in kwargs.items() if traits.kind(key).is_kernel):
        lengths.append(value.ndim if isinstance(value, np.ndarray) else getattr(value, "GetImageDimension", int)())
    dimension: int = source.space + (source.has_time and source.space + 1 in lengths)
    if not 1 <= dimension <= 4:
        raise ValueError(f"input has {dimension} dimensions to filter; it must have 1 to 4.")
    return dimension


def _companion(name: str, kind: Kind, value: Any, source: Container) -> Container:
    """With the axes of the source in the same order, and repeated along those that it lacks."""
    if is_itks(value):
        image = itk.output(value)
        image.Update()
        other = Container(image, np.asarray(itk.array_view_from_image(image)), 0, Geometry.of_image(image))
    else:
        other = source.aligned(name, value)
    pixels = other.pixels if is_foreign_image(value) or is_itks(value) else source.arranged(other.pixels)
    while pixels.ndim > source.space and len(pixels) == 1:
        pixels = pixels[0]
    if pixels.ndim < source.space or pixels.shape != source.pixels.shape[-pixels.ndim :]:
        raise ValueError(
            f"{name} has the shape {pixels.shape}; it must have the input's {source.pixels.shape}, "
            "of which it may lack time and channels. Both are given with x last."
        )
    plain = table_values(name, kind, pixels) if kind.form == "table" else unmasked(name, pixels)
    geometry = other.geometry if source.geometry is not None else None
    return dataclasses.replace(other, pixels=np.broadcast_to(plain, source.pixels.shape), geometry=geometry)


def _as_one_row(traits: Traits, kwargs: dict[str, Any], spacing: float) -> dict[str, Any]:
    """The parameters for a signal, as those for an image."""
    if traits.needs_image:
        raise ValueError("input has 1 dimension; this filter needs at least 2.")
    kwargs = dict(kwargs)
    for key, value in kwargs.items():
        kind = traits.kind(key)
        if kind.is_kernel and isinstance(value, np.ndarray) and not kind.may_be_row:
            if value.ndim != 1:
                raise ValueError(f"{key} has {value.ndim} dimensions; it must have 1, as the input does.")
            kwargs[key] = value[None]
        elif kind.form == "axes" and np.iterable(value):
            if len(values := list(value)) != 1:
                raise ValueError(f"{key} is {value!r}; it must have one value, as the input has one axis.")
            kwargs[key] = values[0]
    if traits.kind("kernel").is_element and kwargs.get("kernel") is None:
        if (length := kwargs.pop("physical_radius", None)) is not None:
            kwargs["radius"] = np.floor(length * (1 + 1e-6) / spacing)
        if "radius" in kwargs or kwargs.get("height_image") is None:
            kwargs["radius"] = [kwargs.get("radius", 1), 0]
    return kwargs


class _ArrayCall:
    """One call on arrays, or on other libraries' images. Each time and channel goes through a filter of its own."""

    def __init__(self, name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> None:
        self._name = name
        self._traits = traits = TRAITS[name]
        self._source = source = container_of("input", args[0])
        kwargs = {key if key.islower() else camel_to_snake_case(key): value for key, value in kwargs.items()}
        for key in ("mask_image", "moving_image"):  # Even a filter that lacks these takes None for them.
            if kwargs.get(key) is None:
                kwargs.pop(key, None)
        for key, value in kwargs.items():
            if traits.kind(key).is_kernel and value is not None and not type(value).__name__.startswith("itk"):
                kwargs[key] = source.kernel(key, value)
        self._dimension = dimension = _dimension(traits, source, kwargs)
        self._sums = traits.forms_sums(kwargs)

        hidden = hidden_pixels(source.pixels) if traits.takes_hidden_pixels else None
        pixels = unmasked("input", source.pixels) if hidden is None else np.asarray(source.pixels)
        self._inputs: dict[int | str, Container] = {0: dataclasses.replace(source, pixels=pixels)}
        for number, value in enumerate(args[1:], 1):
            level = container_of(f"input {number}", value)
            self._inputs[number] = dataclasses.replace(level, pixels=unmasked(f"input {number}", level.pixels))
        for key in traits.companions():
            if (value := kwargs.pop(key, None)) is not None:
                self._inputs[key] = _companion(key, traits.kind(key), value, source)
        if hidden is not None:
            mask = self._inputs.get("mask_image", Container(None, np.ones((), np.uint8), 0))
            self._inputs["mask_image"] = dataclasses.replace(mask, pixels=mask.pixels * ~hidden)

        dtypes = [one.pixels.dtype for key, one in self._inputs.items() if not self._is_table(key)]
        self._working = working_dtype(np.result_type(*dtypes), input_dtypes(name))
        self._result = pixels.dtype.newbyteorder("=") if traits.result == "same" and "ttype" not in kwargs else None
        if (wanted := kwargs.get("output_type")) is not None and self._result is not None:
            if isinstance(wanted, type | np.dtype | str) and self._result == wanted:
                del kwargs["output_type"]
            else:
                self._result = None
        kwargs = with_mask_values(kwargs, pixels.dtype) if traits.is_binary else kwargs
        spacing = 1 if source.geometry is None else source.geometry.spacing[0]
        self._parameters = _as_one_row(traits, kwargs, spacing) if dimension == 1 else kwargs

    def _is_table(self, key: int | str) -> bool:
        """Such an input keeps a type of its own."""
        return isinstance(key, str) and self._traits.kind(key).form == "table"

    def _image(self, key: int | str, frame: tuple[int, ...], first: Any) -> Any:
        container, dimension = self._inputs[key], max(self._dimension, 2)
        pixels = np.atleast_2d(container.pixels[frame])
        is_companion = isinstance(key, str)
        if not self._is_table(key):
            pixels = widened(key if is_companion else "input", pixels, self._working, sums=self._sums)
        image = image_view(pixels)
        geometry = container.geometry
        if geometry is not None and is_companion and len(geometry.size) < self._dimension:
            geometry = Geometry.of_image(first).with_axes(range(len(geometry.size)), geometry)
        if geometry is not None or is_companion:
            own = geometry and geometry.along(range(self._dimension)).extended(dimension)
            place_like(image, dataclasses.replace(container, geometry=own), first if is_companion else None)
        return image

    def _filter(self, frame: tuple[int, ...]) -> list[Any]:
        first = self._image(0, frame, None)
        others = {key: self._image(key, frame, first) for key in self._inputs if key != 0}
        levels = [image for key, image in others.items() if isinstance(key, int)]
        named = {key: image for key, image in others.items() if isinstance(key, str)}
        instance = itkTemplate(f"itk::{self._name}").New(first, *levels, **named, **self._parameters)
        for key, kind in self._traits.parameters.items() if self._dimension == 1 else ():
            if kind.across_signal is not None:
                member = snake_to_camel_case(key)
                if (along := getattr(instance, f"Get{member}")()[0]) or not kind.is_optional:
                    getattr(instance, f"Set{member}")([along, kind.across_signal])
        return [detached(output) for output in _outputs(instance)]

    def _pixels(self, image: Any) -> Array:
        pixels = array_view(image)[0] if self._dimension == 1 else array_view(image)
        if self._result is None or self._result == component_dtype(image):
            return pixels
        return narrowed(pixels, self._result, sums=self._sums)

    def results(self) -> list[Any]:
        frames = self._source.pixels.shape[: -self._dimension]
        stacks: list[Array] = []
        for frame in np.ndindex(frames):
            images = self._filter(frame)
            parts = list(map(self._pixels, images))
            stacks = stacks or [np.empty(frames + part.shape, part.dtype) if frames else part for part in parts]
            for stack, part in zip(stacks, parts, strict=True) if frames else ():
                stack[frame] = part
        if self._source.geometry is None:
            return [self._source.like(stack, None) for stack in stacks]
        geometries = [Geometry.of_image(image).along(range(self._dimension)) for image in images]
        return list(map(self._source.like, stacks, geometries))


def as_function(name: str) -> Callable[..., Any]:
    """The function for the filter of that name."""
    traits = TRAITS[name]

    def call(*args: Any, **kwargs: Any) -> Any:
        kwargs = traits.unneeded() | kwargs
        args = with_input_first(args, kwargs)
        if traits.takes_levels and len(args) == 1 and isinstance(args[0], tuple | list):
            args = tuple(args[0])
        if not args or is_itks(args[0]) or hasattr(args[0], "GetOutput"):
            results = _on_images(name, args, kwargs)
        else:
            results = _ArrayCall(name, args, kwargs).results()
        return tuple(results) if traits.is_pyramid else results[0]

    call.__name__ = call.__qualname__ = camel_to_snake_case(name)
    call.__module__ = "itk"  # where pickle finds it again
    return call
