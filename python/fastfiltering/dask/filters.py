# mypy: allow-untyped-calls
"""From the arguments of a function to a recipe, and from its outputs to what the function returns."""

import dataclasses
from collections.abc import Sequence
from typing import Any, Protocol

import dask.array as da
import numpy as np
from itk.FastFilteringTraits import TRAITS, Traits
from itk.support.helpers import camel_to_snake_case

from fastfiltering.dask.chunks import filter_by_chunks, grid_of
from fastfiltering.dask.image import PerAxis, to_image
from fastfiltering.dask.lazy import LazyImage, in_order, space_last
from fastfiltering.dask.matching import for_scores, match_by_chunks
from fastfiltering.dask.parameters import portable, verify_names
from fastfiltering.dask.pipeline import Pipeline, Recipe
from fastfiltering.dask.values import Conversion

MANUAL = """itk.{function} for a Dask array or an OME-Zarr, chunk by chunk. The result is lazy.

array       a Dask or NumPy array, the path of an OME-Zarr, or an image of ngff-zarr or xarray
spacing     a number, one for each axis with x first, or keyed by axis; by default the array's own, or 1
origin      likewise, or 0
axes        their names in the array's order, such as "czyx"; those that are not x, y, z or w are not filtered
outputs     the name of one, or a sequence of names for a tuple: {outputs}
parameters  as in help(itk.{function}); those with a value for each axis may be keyed by axis
"""


class LazyFilter(Protocol):
    def __call__(
        self,
        array: Any,
        *,
        spacing: PerAxis | None = None,
        origin: PerAxis | None = None,
        axes: Sequence[str] | None = None,
        outputs: str | Sequence[str] = "primary",
        **parameters: Any,
    ) -> Any: ...


def _companion(name: str, source: Any, image: LazyImage) -> LazyImage:
    """A further input. One without a geometry takes the image's, and it may lack the axes that are not filtered."""
    space = [axis for axis in image.axes if axis in image.space]
    is_plain = isinstance(source, da.Array | np.ndarray | list) and not isinstance(source, LazyImage)
    other = to_image(name, source, axes=space if is_plain and np.ndim(source) == len(space) else None, like=image)
    lengths = dict(zip(image.axes, image.shape, strict=True))
    shapes = [lengths, {axis: lengths[axis] for axis in space}]
    if (shape := dict(zip(other.axes, other.shape, strict=True))) not in shapes:
        allowed = " or ".join(dict.fromkeys(map(str, shapes)))
        raise ValueError(f"{name} has the shape {shape}; it must have {allowed}.")
    if isinstance(source, np.ndarray):
        other = other.rechunk([image.chunks[image.axes.index(axis)] for axis in other.axes])
    return in_order(other, [axis for axis in space_last(image).axes if axis in other.axes])


def _coarser_levels(levels: Sequence[Any], finest: LazyImage) -> dict[int | str, LazyImage]:
    ordered = space_last(finest)
    stack = slice(-len(finest.space))
    images: dict[int | str, LazyImage] = {}
    for number, source in enumerate(levels, 1):
        level = space_last(to_image(f"level {number}", source, like=finest))
        found, wanted = ((one.axes, one.shape[stack], str(one.dtype)) for one in (level, ordered))
        if found != wanted:
            raise ValueError(f"level {number} has the axes, further lengths and dtype {found}; it must have {wanted}.")
        images[number] = level
    return images


def _wanted_outputs(traits: Traits, outputs: str | Sequence[str], dimension: int, given: dict[str, Any]) -> list[str]:
    allowed = ["primary"]
    for name, output in traits.outputs.items():
        if given.get(output.needs, True) and output.dimension in (None, dimension):
            allowed.append(name)
    wanted = list(outputs) if isinstance(outputs, list | tuple) else [outputs]
    if not wanted or not all(output in allowed for output in wanted):
        raise ValueError(f"outputs is {outputs!r}; here it must be one or several of {', '.join(allowed)}.")
    return [str(output) for output in wanted]


def _levels(recipe: Recipe, images: dict[int | str, LazyImage], label: str) -> list[LazyImage]:
    numbers = tuple(range(Pipeline(recipe).filter.GetNumberOfLevels()))
    return filter_by_chunks(dataclasses.replace(recipe, outputs=numbers), images, label)


def _named(recipe: Recipe, images: dict[int | str, LazyImage], label: str, wanted: list[str]) -> list[da.Array]:
    made: dict[str, da.Array] = {}
    further = TRAITS[recipe.name].outputs
    if "matches" in further:
        if {"primary", "matches"} & {*wanted}:
            made["primary"], made["matches"] = match_by_chunks(recipe, images[0], label)
        recipe = for_scores(recipe)
    if names := [name for name in dict.fromkeys(wanted) if name not in made]:
        switches = [output.switch for name, output in further.items() if name in names and output.switch]
        parameters = TRAITS[recipe.name].unneeded(names) | recipe.parameters | dict.fromkeys(switches, True)
        outputs = tuple(0 if name == "primary" else name for name in names)
        results = filter_by_chunks(dataclasses.replace(recipe, parameters=parameters, outputs=outputs), images, label)
        made |= zip(names, results, strict=True)
    return [made[name] for name in wanted]


def _ordered_like(result: da.Array, image: LazyImage) -> da.Array:
    return in_order(result, [*image.axes, *result.axes[image.ndim :]]) if isinstance(result, LazyImage) else result


def _lazy_filter(name: str, traits: Traits) -> tuple[str, LazyFilter]:
    """The function for the filter of that name, after its own name. ITK is not loaded before it is called."""
    label = camel_to_snake_case(name.removesuffix("ImageFilter"))
    if traits.bank:  # The function takes the bank's image and parameters.
        traits = traits._replace(parameters={**TRAITS[traits.bank].parameters, **traits.parameters})

    def function(
        array: Any,
        *,
        spacing: PerAxis | None = None,
        origin: PerAxis | None = None,
        axes: Sequence[str] | None = None,
        outputs: str | Sequence[str] = "primary",
        **parameters: Any,
    ) -> Any:
        coarser: Sequence[Any] = ()
        if traits.takes_levels:
            if not isinstance(array, list | tuple) or not array:
                raise TypeError(f"array is {array!r}; it must be a sequence of the levels, the finest first.")
            array, *coarser = array
        image = to_image("array", array, spacing, origin, axes)
        images = {0: space_last(image), **_coarser_levels(coarser, image)}
        verify_names(name, parameters)
        for key in traits.companions():  # All other tables go to every worker whole.
            if (source := parameters.pop(key, None)) is not None:
                images[key] = _companion(key, source, image)
        wanted = _wanted_outputs(traits, outputs, len(image.space), parameters)
        conversion = Conversion(name, traits, images, parameters)
        images = conversion.inputs
        grids = {key: grid_of(one) for key, one in images.items()}
        recipe = Recipe(name, grids, portable(traits, conversion.parameters, images[0].space))
        results = _levels(recipe, images, label) if traits.is_pyramid else _named(recipe, images, label, wanted)
        ordered = tuple(_ordered_like(conversion.restored(result), image) for result in results)
        return ordered[0] if isinstance(outputs, str) and not traits.is_pyramid else ordered

    function.__name__ = function.__qualname__ = f"{label}_image_filter"
    function.__module__ = __package__
    function.__doc__ = MANUAL.format(function=function.__name__, outputs=", ".join(["primary", *traits.outputs]))
    return function.__name__, function


FUNCTIONS = dict(_lazy_filter(name, traits) for name, traits in TRAITS.items())
