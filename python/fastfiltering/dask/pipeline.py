"""A filter whose inputs have the whole image's extent, but hold only the pixels that one chunk needs."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import itk
import numpy as np
from itk.FastFilteringArrays import array_view, c_type, component_dtype, detached, image_view
from itk.FastFilteringParameters import setter_of
from itk.FastFilteringTraits import TRAITS
from numpy.typing import NDArray

from fastfiltering.dask.parameters import assign, own_parameters

Box = tuple[range, ...]  # of ITK's indices, in NumPy's order


@dataclass(frozen=True)
class Grid:
    """An image without its pixels. All is in NumPy's order, and the origin is the place of index 0."""

    box: Box
    spacing: tuple[float, ...]
    origin: tuple[float, ...]
    dtype: np.dtype[Any]
    components: int = 0  # none for scalars


@dataclass(frozen=True)
class Recipe:
    """All that a worker needs to make the same filter."""

    name: str  # of ITK's class
    inputs: dict[int | str, Grid]  # by number, or by the parameter's name
    parameters: dict[str, Any]
    outputs: tuple[int | str, ...] = (0,)  # likewise


def _region(box: Box) -> Any:
    return itk.ImageRegion[len(box)]([side.start for side in box[::-1]], [len(side) for side in box[::-1]])


def _box(region: Any) -> Box:
    sides = zip(region.GetIndex(), region.GetSize(), strict=True)
    return tuple(range(start, start + size) for start, size in sides)[::-1]


def within(inner: Box, outer: Box) -> tuple[slice, ...]:
    """Where a box lies in the array that holds another."""
    return tuple(slice(a.start - b.start, a.stop - b.start) for a, b in zip(inner, outer, strict=True))


def _hollow(grid: Grid) -> Any:
    image = itk.Image[c_type(grid.dtype), len(grid.box)].New()
    image.SetLargestPossibleRegion(_region(grid.box))
    image.SetSpacing(grid.spacing[::-1])
    image.SetOrigin(grid.origin[::-1])
    return image


class Pipeline:
    """Its outputs know their extent and geometry from the start. It may be asked many times, and run once."""

    def __init__(self, recipe: Recipe) -> None:
        self._inputs = {key: _hollow(grid) for key, grid in recipe.inputs.items()}
        self._traits = TRAITS[recipe.name]
        parameters = dict(recipe.parameters)
        if self._traits.bank:
            own = {name: parameters.pop(name) for name in parameters.keys() & own_parameters(recipe.name)}
            bank = self._made(self._traits.bank, parameters)
            self.filter = getattr(itk, recipe.name).New(bank=bank, number_of_work_units=1)
            assign(self.filter, own)
        else:
            self.filter = self._made(recipe.name, parameters)
        self.filter.UpdateOutputInformation()
        self._outputs = [
            self.filter.GetOutput(key) if isinstance(key, int) else getattr(self.filter, f"Get{key.title()}Output")()
            for key in recipe.outputs
        ]

    def _made(self, name: str, parameters: dict[str, Any]) -> Any:
        choice = {key: parameters.pop(key) for key in parameters.keys() & {"output_type"}}
        process = getattr(itk, name).New(self._inputs[0], **choice)
        process.SetNumberOfWorkUnits(1)  # Dask fills the cores with chunks.
        for key, image in self._inputs.items():
            if isinstance(key, str):
                setter_of(process, key)(image)
            elif key > 0:
                process.SetInput(key, image)
        assign(process, parameters)
        return process

    def grids(self) -> list[Grid]:
        """Those of the outputs."""
        grids = []
        for image in self._outputs:
            if not np.array_equal(itk.array_from_matrix(image.GetDirection()), np.eye(image.GetImageDimension())):
                raise ValueError(
                    "type is a lattice that turns the axes of each reduced level, which an array cannot express; it "
                    "must be Odd, Even, Fractional or Hexagonal2, unless reduce is off."
                )
            container, (pixel, _) = itk.template(image)
            is_scalar = container is itk.Image and hasattr(pixel, "dtype")
            grids.append(
                Grid(
                    _box(image.GetLargestPossibleRegion()),
                    tuple(image.GetSpacing())[::-1],
                    tuple(image.GetOrigin())[::-1],
                    component_dtype(image),
                    0 if is_scalar else image.GetNumberOfComponentsPerPixel(),
                )
            )
        return grids

    def needs(self, boxes: Sequence[Box]) -> list[Box]:
        """The part of each input that the filter asks for, to make a box of each output."""
        for image, box in zip(self._outputs, boxes, strict=True):
            image.SetRequestedRegion(_region(box))
        # A pyramid fits the requests of its other levels to the one that asks. If none does, all stay as they are.
        self.filter.PropagateRequestedRegion(None if self._traits.is_pyramid else self._outputs[0])
        return [_box(image.GetRequestedRegion()) for image in self._inputs.values()]

    def run(self, boxes: Sequence[Box], parts: Sequence[tuple[Box, NDArray[Any]]]) -> list[NDArray[Any]]:
        """A box of each output, from a part of each input."""
        self.needs(boxes)
        views = [image_view(pixels) for _, pixels in parts]
        for image, (box, _), view in zip(self._inputs.values(), parts, views, strict=True):
            image.SetBufferedRegion(_region(box))
            image.SetPixelContainer(view.GetPixelContainer())
        self._outputs[0].UpdateOutputData()  # Update() would shrink each input's extent to its buffer.
        return [array_view(detached(image)) for image in self._outputs]
