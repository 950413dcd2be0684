# mypy: allow-untyped-calls
"""Turns a filter into a graph with one task for each chunk of its output."""

import dataclasses
import itertools
import math
import operator
from collections.abc import Mapping, Sequence
from typing import Any

import dask.array as da
import numpy as np
from dask.highlevelgraph import HighLevelGraph
from dask.task_spec import DataNode, List, Task, TaskRef
from dask.tokenize import tokenize
from numpy.typing import NDArray

from fastfiltering.dask.halos import Graph, Halos, edges_of, layered, sides_between, sides_of
from fastfiltering.dask.lazy import Axis, LazyImage
from fastfiltering.dask.pipeline import Box, Grid, Pipeline, Recipe

# The trial run on one output pixel is skipped if it would read more input pixels than this. Only convolutions refuse
# anything at run time, and their kernels are smaller.
MOST_REHEARSED = 2**24


def grid_of(image: LazyImage) -> Grid:
    """Of the filtered axes, which must be the last."""
    space = slice(-len(image.space), None)
    return Grid(
        tuple(map(range, image.shape[space])),
        tuple(axis.spacing for axis in image.geometry[space]),
        tuple(axis.origin for axis in image.geometry[space]),
        image.dtype.newbyteorder("="),
    )


def _rehearse(recipe: Recipe, pipeline: Pipeline, outputs: Sequence[Grid]) -> None:
    """Makes one pixel from zeros, so that what a filter refuses only as it runs is refused now."""
    middles = [tuple(side[len(side) // 2 :][:1] for side in grid.box) for grid in outputs]
    needs = pipeline.needs(middles)
    if math.prod(map(len, needs[0])) <= MOST_REHEARSED:
        types = [grid.dtype for grid in recipe.inputs.values()]
        pipeline.run(
            middles, [(box, np.zeros([*map(len, box)], dtype)) for box, dtype in zip(needs, types, strict=True)]
        )


def _first_beyond(edge: int, source: Grid, target: Grid, axis: int) -> int:
    """The first pixel of the target whose centre is not before that edge between two pixels of the source."""
    place = source.origin[axis] - target.origin[axis] + (edge - 0.5) * source.spacing[axis]
    return math.ceil(place / target.spacing[axis] - 1e-6)


def _output_sides(sizes: Sequence[int], source: Grid, outputs: Sequence[Grid], axis: int) -> list[list[range]]:
    """Each output is cut where the input is, unless that would leave a chunk of any of them empty."""
    cuts = [[grid.box[axis].start for grid in outputs]]
    ends = [grid.box[axis].stop for grid in outputs]
    for edge in edges_of(sizes)[1:-1]:
        cut = [_first_beyond(edge, source, grid, axis) for grid in outputs]
        if all(before < here < end for before, here, end in zip(cuts[-1], cut, ends, strict=True)):
            cuts.append(cut)
    return [list(sides) for sides in zip(*map(sides_between, zip(*cuts, ends, strict=True)), strict=True)]


@dataclasses.dataclass(frozen=True)
class Strip:
    """What one layer of chunks spans along an axis."""

    outputs: list[range]
    inputs: list[range]


def _strips(pipeline: Pipeline, sizes: Sequence[int], source: Grid, outputs: Sequence[Grid], axis: int) -> list[Strip]:
    """The filter is asked once for each layer, and not for each chunk, whose needs lie within those of its layers."""

    def strip(sides: list[range]) -> Strip:
        boxes = [(*grid.box[:axis], side, *grid.box[axis + 1 :]) for grid, side in zip(outputs, sides, strict=True)]
        return Strip(sides, [box[axis] for box in pipeline.needs(boxes)])

    strips = [strip(sides) for sides in _output_sides(sizes, source, outputs, axis)]
    uncut = strip([grid.box[axis] for grid in outputs])
    # Where every chunk needs the whole axis, as for a transform along it, cuts would only repeat the work.
    return [uncut] if all(one.inputs == uncut.inputs for one in strips) else strips


def _filter_chunk(recipe: Recipe, boxes: list[Box], needs: list[Box], parts: list[NDArray[Any]]) -> Any:
    """Parts may have further axes in front. One that lacks them, such as a mask, serves for all their images."""
    dimension = len(boxes[0])
    stack = parts[0].shape[:-dimension]
    filtered: list[NDArray[Any]] = []
    for index in np.ndindex(stack):
        images = [part[index] if part.ndim > dimension else part for part in parts]
        results = Pipeline(recipe).run(boxes, list(zip(needs, images, strict=True)))
        if math.prod(stack) == 1:
            filtered = [result.reshape(stack + result.shape) for result in results]
            break
        filtered = filtered or [np.empty(stack + result.shape, result.dtype) for result in results]
        for target, result in zip(filtered, results, strict=True):
            target[index] = result
    return tuple(filtered) if len(filtered) > 1 else filtered[0]


def _placed(graph: HighLevelGraph, name: str, sizes: list[tuple[int, ...]], grid: Grid, like: LazyImage) -> LazyImage:
    dimension = len(grid.box)
    geometry = list(like.geometry[:-dimension])
    for axis, side, spacing, origin in zip(
        like.geometry[-dimension:], grid.box, grid.spacing, grid.origin, strict=True
    ):
        geometry.append(dataclasses.replace(axis, spacing=spacing, origin=origin + side.start * spacing))
    if grid.components:
        names = itertools.chain(["c"], (f"c{number}" for number in itertools.count(1)))
        geometry.append(Axis(next(free for free in names if free not in like.axes)))
        sizes = [*sizes, (grid.components,)]
    return LazyImage(da.Array(graph, name, tuple(sizes), grid.dtype), geometry)


def filter_by_chunks(recipe: Recipe, images: Mapping[int | str, LazyImage], label: str) -> list[LazyImage]:
    """The recipe's outputs, for its inputs with their filtered axes last."""
    source, pipeline = images[0], Pipeline(recipe)
    grids = pipeline.grids()
    dimension = len(source.space)
    stacks = [sides_of(sizes) for sizes in source.chunks[:-dimension]]
    strips = [
        _strips(pipeline, sizes, recipe.inputs[0], grids, axis) for axis, sizes in enumerate(source.chunks[-dimension:])
    ]
    _rehearse(recipe, pipeline, grids)

    token = tokenize(recipe, [image.name for image in images.values()])
    name, recipe_key = f"{label}-{token}", f"recipe-{token}"
    graph: Graph = {recipe_key: DataNode(recipe_key, recipe)}
    halos = [Halos(image, f"halo-{tokenize(token, key)}", graph) for key, image in images.items()]
    is_alone = len(grids) == 1
    places = list(np.ndindex(*map(len, stacks), *map(len, strips)))
    for place in places:
        stack = tuple(sides[n] for sides, n in zip(stacks, place, strict=False))
        chunk = [layers[n] for layers, n in zip(strips, place[len(stacks) :], strict=True)]
        boxes = list(zip(*(strip.outputs for strip in chunk), strict=True))
        needs = list(zip(*(strip.inputs for strip in chunk), strict=True))
        parts = [
            halo.gather(stack + box if image.ndim > dimension else box)
            for halo, image, box in zip(halos, images.values(), needs, strict=True)
        ]
        key = (name, *place, *([0] if is_alone and grids[0].components else []))
        graph[key] = Task(key, _filter_chunk, TaskRef(recipe_key), boxes, needs, List(*parts))
    shared = layered(name, graph, images.values())

    results = []
    for number, grid in enumerate(grids):
        own, layers = name, shared
        if not is_alone:
            own = f"output-{tokenize(token, number)}"
            keys = {(own, *place, *([0] if grid.components else [])): (name, *place) for place in places}
            picks: Graph = {key: Task(key, operator.getitem, TaskRef(all_), number) for key, all_ in keys.items()}
            layers = HighLevelGraph({**shared.layers, own: picks}, {**shared.dependencies, own: {name}})
        sizes = [tuple(map(len, sides)) for sides in stacks]
        sizes += [tuple(len(strip.outputs[number]) for strip in axis) for axis in strips]
        results.append(_placed(layers, own, sizes, grid, source))
    return results
