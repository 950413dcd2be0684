# mypy: allow-untyped-calls
"""Pattern matching: the best windows of each chunk, merged into exactly the matches of the whole image.

The filter's own MinimumSeparation cannot serve in a chunk. A match there may be passed over for a better one next door,
and then those that it has passed over count again. So chunks list their best windows, and the merge spaces them.
"""

import dataclasses
import functools
import heapq
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import dask.array as da
import itk
import numpy as np
from dask.task_spec import DataNode, List, Task, TaskRef
from dask.tokenize import tokenize
from numpy.typing import NDArray

from fastfiltering.dask.halos import Graph, Halos, layered, overlap, sides_of
from fastfiltering.dask.lazy import LazyImage
from fastfiltering.dask.pipeline import Box, Pipeline, Recipe, within

Index = tuple[int, ...]  # of a window's first pixel, in NumPy's order
Rank = tuple[float, Index]  # The least is the best, as in the filter.
Reader = Callable[[Box], NDArray[Any]]

# The windows that a chunk lists at first, if some may be passed over.
SPARE_WINDOWS = 256

# The pixels around a window that its refinement reads.
SUBPIXEL_MARGIN = 2


@dataclass(frozen=True)
class Listing:
    """The best of the windows that start in a box, the best first."""

    box: Box
    costs: NDArray[np.float64]
    indices: NDArray[np.int64]
    is_complete: bool

    def rank(self, number: int) -> Rank:
        return float(self.costs[number]), tuple(self.indices[number].tolist())


@dataclass(frozen=True)
class Search:
    recipe: Recipe
    window: tuple[int, ...]
    count: int  # 0 for all within the threshold
    separation: float
    steps: tuple[float, ...]  # the length of a pixel, in the unit of the separation
    sign: int  # turns a score into a cost
    is_subpixel: bool

    def pixels_under(self, box: Box) -> Box:
        return tuple(range(side.start, side.stop + size - 1) for side, size in zip(box, self.window, strict=True))

    def _searched(self, box: Box, pixels: NDArray[Any], count: int, *, subpixel: bool = False) -> Pipeline:
        """A filter that has searched the windows that start in a box."""
        under = self.pixels_under(box)
        inputs: dict[int | str, Any] = {0: dataclasses.replace(self.recipe.inputs[0], box=under)}
        own = {
            "number_of_matches": count,
            "minimum_separation": 0,
            "subpixel": subpixel,
            "generate_score_output": False,
        }
        pipeline = Pipeline(Recipe(self.recipe.name, inputs, self.recipe.parameters | own))
        pipeline.run([under], [(under, pixels.reshape([*map(len, under)]))])
        return pipeline

    def refined_point(self, index: Index, read: Reader) -> tuple[float, ...]:
        """With x first. The match is nearly always the best of its neighbours, and then they need no refining."""
        sides = zip(index, self.recipe.inputs[0].box, self.window, strict=True)
        box = tuple(
            overlap(range(first - SUBPIXEL_MARGIN, first + SUBPIXEL_MARGIN + 1), range(len(side) - size + 1))
            for first, side, size in sides
        )
        pixels = read(self.pixels_under(box))
        for count in (1, math.prod(map(len, box))):
            pipeline = self._searched(box, pixels, count, subpixel=True)
            for number in range(pipeline.filter.GetNumberOfMatchesFound()):
                if tuple(pipeline.filter.GetMatchIndex(number))[::-1] == index:
                    return tuple(pipeline.filter.GetMatchPoint(number))
        raise RuntimeError(f"the match at {index[::-1]} was not found again; the array must not change between reads.")

    def best_in(self, box: Box, pixels: NDArray[Any]) -> Listing:
        most = max(self.count, SPARE_WINDOWS) if self.count and self.separation else self.count
        pipeline = self._searched(box, pixels, most)
        found = range(pipeline.filter.GetNumberOfMatchesFound())
        costs = self.sign * np.array([pipeline.filter.GetMatchScore(number) for number in found], np.float64)
        indices = np.array([tuple(pipeline.filter.GetMatchIndex(number))[::-1] for number in found], np.int64)
        return Listing(box, costs, indices, most == 0 or len(found) < most or len(found) == math.prod(map(len, box)))


class Spaced:
    """Matches, filed under all cells from which a window could be too near them."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._widths = [max(1, math.ceil(min(search.separation / step, 2.0**60))) for step in search.steps]
        self._cells: defaultdict[Index, list[Index]] = defaultdict(list)

    def _cell(self, index: Index) -> Index:
        return tuple(place // width for place, width in zip(index, self._widths, strict=True))

    def add(self, index: Index) -> None:
        if self._search.separation:
            for cell in itertools.product(*((n - 1, n, n + 1) for n in self._cell(index))):
                self._cells[cell].append(index)

    def crowds(self, first: Index, last: Index) -> bool:
        """Whether one match is too near to every window of the box between these corners."""
        for match in self._cells.get(self._cell(first), ()):
            square = 0.0
            for axis in reversed(range(len(match))):  # in the filter's order, for the same rounding
                apart = max(match[axis] - first[axis], last[axis] - match[axis]) * self._search.steps[axis]
                square += apart * apart
            if math.sqrt(square) < self._search.separation:
                return True
        return False


def _halves(box: Box) -> Iterator[Box]:
    axis = max(range(len(box)), key=lambda axis: len(box[axis]))
    middle = len(box[axis]) // 2
    for side in (box[axis][:middle], box[axis][middle:]):
        yield (*box[:axis], side, *box[axis + 1 :])


def _matches(search: Search, listings: Sequence[Listing], read: Reader | None) -> Iterator[Rank]:
    """From the best down. When a list runs out, the halves of its box are listed, unless a match crowds them whole."""
    spaced = Spaced(search)
    heap: list[tuple[Rank, int, int, Listing, Box]] = []
    serial = itertools.count()
    settled: Rank = (-math.inf, ())

    def push(listing: Listing, number: int, chunk: Box) -> None:
        if number < len(listing.costs):
            heapq.heappush(heap, (listing.rank(number), next(serial), number, listing, chunk))

    for listing in listings:
        push(listing, 0, listing.box)
    while heap:
        rank, _, number, listing, chunk = heapq.heappop(heap)
        if rank > settled:  # A half repeats windows of its whole.
            settled = rank
            if not spaced.crowds(rank[1], rank[1]):
                spaced.add(rank[1])
                yield rank
        push(listing, number + 1, chunk)
        if read and number + 1 == len(listing.costs) and not listing.is_complete:
            for half in _halves(listing.box):
                if not spaced.crowds(tuple(side[0] for side in half), tuple(side[-1] for side in half)):
                    under = search.pixels_under(chunk)
                    push(search.best_in(half, read(under)[within(search.pixels_under(half), under)]), 0, chunk)


@dataclass(frozen=True, eq=False)
class Rereader:
    """Carries the image into the merge as a value, so that no chunk is held in memory for it."""

    image: da.Array

    def __call__(self, box: Box) -> NDArray[Any]:
        pixels = self.image[(..., *(slice(side.start, side.stop) for side in box))].compute()
        return np.asarray(pixels, self.image.dtype.newbyteorder("=")).reshape([*map(len, box)])


def _table_type(dimension: int) -> np.dtype[Any]:
    return np.dtype([("index", np.int64, dimension), ("point", np.float64, dimension), ("score", np.float64)])


def _merge(search: Search, listings: Sequence[Listing], reread: Rereader | None) -> NDArray[Any]:
    read = functools.lru_cache(maxsize=4)(reread) if reread else None
    ranks = list(itertools.islice(_matches(search, listings, read), search.count or None))
    grid = search.recipe.inputs[0]
    indices = np.reshape([index for _, index in ranks], (len(ranks), len(grid.box)))
    table = np.empty(len(ranks), _table_type(len(grid.box)))
    table["index"] = indices[:, ::-1]
    table["point"] = (grid.origin + (indices + (np.array(search.window) - 1) / 2) * grid.spacing)[:, ::-1]
    if search.is_subpixel and read and ranks:
        table["point"] = [search.refined_point(index, read) for _, index in ranks]
    table["score"] = [search.sign * cost for cost, _ in ranks]
    return table


def _mark(table: NDArray[Any], window: Sequence[int], box: Box) -> NDArray[np.uint8]:
    space = box[-len(window) :]
    mask = np.zeros([*map(len, space)], np.uint8)
    starts = table["index"][:, ::-1]
    meets = (starts < [side.stop for side in space]) & (starts + window > [side.start for side in space])
    for start in starts[meets.all(axis=1)]:
        mask[within(tuple(map(overlap, map(range, start, start + window), space)), space)] = 1
    return mask.reshape([*map(len, box)])


def _search_of(recipe: Recipe) -> Search:
    matcher = Pipeline(recipe).filter
    grid = recipe.inputs[0]
    correlation = itk.GrayCodePatternMatchingImageFilterEnums.Metric_NormalizedCorrelation
    return Search(
        recipe,
        tuple(matcher.GetPatternImage().GetLargestPossibleRegion().GetSize())[::-1],
        matcher.GetNumberOfMatches(),
        matcher.GetMinimumSeparation(),
        grid.spacing if matcher.GetUseImageSpacing() else (1.0,) * len(grid.box),
        -1 if matcher.GetMetric() == correlation else 1,
        matcher.GetSubpixel(),
    )


def for_scores(recipe: Recipe) -> Recipe:
    """A chunk that is the whole image is also searched, which should then take no time."""
    own = {"number_of_matches": 1, "subpixel": False}
    return dataclasses.replace(recipe, parameters=recipe.parameters | own)


def match_by_chunks(recipe: Recipe, image: LazyImage, label: str) -> tuple[LazyImage, da.Array]:
    """The mask and the table of the matches, for an image with its filtered axes last."""
    search = _search_of(recipe)
    dimension = len(search.window)
    if math.prod(image.shape[:-dimension]) > 1:
        raise ValueError(
            f"array has the shape {image.shape} on the axes {', '.join(image.axes)}; a pattern is sought in one image, "
            f"so all axes but {', '.join(image.space)} must have the length 1."
        )
    token = tokenize(recipe, image.name)
    listing, merging, marking, search_key = (f"{step}-{token}" for step in (label, "matches", "mask", "search"))
    chunks = [sides_of(sizes) for sizes in image.chunks]
    starts = [
        [part for side in sides if (part := overlap(side, range(length - size + 1)))]
        for sides, length, size in zip(chunks[-dimension:], image.shape[-dimension:], search.window, strict=True)
    ]

    graph: Graph = {search_key: DataNode(search_key, search)}
    halos = Halos(image, f"halo-{token}", graph)
    keys = []
    for number, box in enumerate(itertools.product(*starts)):
        pixels = halos.gather((range(1),) * (image.ndim - dimension) + search.pixels_under(box))
        keys.append(key := (listing, number))
        graph[key] = Task(key, Search.best_in, TaskRef(search_key), box, pixels)
    # Only with a separation can a list run out before the matches are complete.
    reread = Rereader(image) if (search.count > 1 and search.separation) or search.is_subpixel else None
    graph[merging, 0] = Task((merging, 0), _merge, TaskRef(search_key), List(*map(TaskRef, keys)), reread)
    layers = layered(merging, graph, [image])
    table = da.Array(layers, merging, ((math.nan,),), meta=np.empty(0, _table_type(dimension)))

    marks: Graph = {}
    for place, box in zip(np.ndindex(*map(len, chunks)), itertools.product(*chunks), strict=True):
        marks[marking, *place] = Task((marking, *place), _mark, TaskRef((merging, 0)), search.window, box)
    sizes = tuple(tuple(map(len, sides)) for sides in chunks)
    mask = da.Array(layered(marking, marks, [table]), marking, sizes, np.uint8)
    return LazyImage(mask, image.geometry), table
