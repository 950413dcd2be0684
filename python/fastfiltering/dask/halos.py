"""The tasks that collect a box of a Dask array from all the chunks that it meets."""

import bisect
import itertools
from collections.abc import Iterable, Sequence
from typing import Any

import dask.array as da
import numpy as np
from dask.highlevelgraph import HighLevelGraph
from dask.task_spec import List, Task, TaskRef
from itk.FastFilteringArrays import unmasked
from numpy.typing import NDArray

from fastfiltering.dask.pipeline import Box, within

Graph = dict[Any, Any]


def layered(name: str, graph: Graph, sources: Iterable[Any]) -> HighLevelGraph:
    """The graphs of some arrays, with tasks on top that read them."""
    return HighLevelGraph.from_collections(name, graph, list(sources))


def edges_of(sizes: Sequence[int]) -> list[int]:
    """Where the chunks of an axis start, and the last one ends."""
    return [0, *itertools.accumulate(sizes)]


def sides_between(edges: Sequence[int]) -> list[range]:
    return [range(start, stop) for start, stop in itertools.pairwise(edges)]


def sides_of(sizes: Sequence[int]) -> list[range]:
    """The ranges of the chunks of an axis, without the empty ones."""
    return sides_between(sorted(set(edges_of(sizes))))


def overlap(first: range, second: range) -> range:
    return range(max(first.start, second.start), min(first.stop, second.stop))


def _cut(chunk: NDArray[Any], axis: int, part: slice) -> NDArray[Any]:
    return np.array(chunk[(slice(None),) * axis + (part,)], subok=True)  # A view would keep the whole chunk alive.


def _join(box: Box, dtype: np.dtype[Any], places: Sequence[Box], pieces: Sequence[NDArray[Any]]) -> NDArray[Any]:
    if len(pieces) == 1:
        return np.ascontiguousarray(unmasked("array", pieces[0][within(box, places[0])]), dtype)
    joined = np.empty([len(side) for side in box], dtype)
    for place, piece in zip(places, pieces, strict=True):
        shared = tuple(map(overlap, box, place))
        joined[within(shared, box)] = unmasked("array", piece[within(shared, place)])
    return joined


class Halos:
    """Neighbours hand over slabs, not whole chunks. One slab serves for a face, its edges and its corners.

    In 3-D that makes 6 small tasks for a chunk in place of 26, and tasks are what limits a large cluster.
    """

    def __init__(self, array: da.Array, name: str, graph: Graph) -> None:
        self._array = array
        self._name = name
        self._graph = graph
        self._edges = [edges_of(sizes) for sizes in array.chunks]

    def _met(self, axis: int, side: range) -> list[tuple[int, range]]:
        edges = self._edges[axis]
        numbers = range(bisect.bisect_right(edges, side.start) - 1, bisect.bisect_left(edges, side.stop))
        return [(n, range(edges[n], edges[n + 1])) for n in numbers if edges[n] < edges[n + 1]]

    def _piece(self, numbers: tuple[int, ...], chunk: Box, box: Box) -> tuple[Any, Box]:
        key = (self._array.name, *numbers)
        shares = [len(overlap(held, side)) / len(held) for held, side in zip(chunk, box, strict=True)]
        if min(shares) > 0.5:
            return key, chunk
        axis = shares.index(min(shares))
        side = overlap(chunk[axis], box[axis])
        slab = (self._name, *numbers, axis, side.start, side.stop)
        if slab not in self._graph:
            self._graph[slab] = Task(slab, _cut, TaskRef(key), axis, within((side,), (chunk[axis],))[0])
        return slab, (*chunk[:axis], side, *chunk[axis + 1 :])

    def gather(self, box: Box) -> Task:
        """An argument for a task, which becomes those pixels in the machine's byte order."""
        places, pieces = [], []
        for met in itertools.product(*itertools.starmap(self._met, enumerate(box))):
            numbers, chunk = zip(*met, strict=True)
            key, place = self._piece(numbers, chunk, box)
            places.append(place)
            pieces.append(TaskRef(key))
        return Task(None, _join, box, self._array.dtype.newbyteorder("="), places, List(*pieces))
