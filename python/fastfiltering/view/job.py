"""What a method is given, and what it gives back."""

import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from itk.FastFilteringArrays import detached
from itk.FastFilteringTraits import TRAITS

from fastfiltering.view.grid import Grid, Index

Values = Mapping[str, Any]


@dataclass(frozen=True)
class Parameter:
    """A slider, with the values at which it stops. Those of a length count the image's finest spacing."""

    name: str
    stops: tuple[Any, ...]
    default: Any
    is_length: bool = False

    def describe(self, value: Any, image: Grid) -> str:
        if not self.is_length:
            return f"{self.name}: {value}" if isinstance(value, str) else f"{self.name}: {value:g}"
        if image.dimension == 2 and image.spacing[0] == image.spacing[1]:  # A picture's spacing seldom means much.
            return f"{self.name}: {value:g} px"
        return f"{self.name}: {value * image.step:.3g} mm"


@dataclass(frozen=True)
class Box:
    first: Index
    size: Index


@dataclass(frozen=True)
class Result:
    """`images` holds the whole, or else the slice through the cursor across each axis; so does `orientations`."""

    images: tuple[Grid, ...]
    note: str = ""
    scale: Literal["input", "signed", "positive"] = "input"  # how values become shades
    levels: tuple[Grid, ...] = ()
    pattern: Box | None = None
    matches: tuple[Box, ...] = ()
    orientations: tuple[Grid, ...] = ()
    are_normals: bool = False  # or else tangents

    @property
    def is_whole(self) -> bool:
        return len(self.images) == 1


@dataclass(frozen=True)
class Method:
    name: str
    parameters: Callable[[Grid], list[Parameter]]
    compute: Callable[["Job"], Result]
    filter_name: str  # of the one that reads the image
    splits_colour: bool = False  # It hands that filter one channel at a time.
    follows_cursor: bool = False
    can_slice: bool = False  # It can compute the slices on show, and leave out the rest.
    is_slow: bool = False  # The whole of a volume is expected to take seconds.

    @property
    def takes_colour(self) -> bool:
        return self.splits_colour or bool(TRAITS[self.filter_name].takes_colour)


class CancelledError(Exception):
    """The job's result is no longer wanted."""


@dataclass(eq=False)
class Job:
    """One run of a method. Another thread may watch and cancel it."""

    method: Method
    image: Grid
    values: Values
    cursor: Index
    slices_only: bool = False
    seconds: float = 0  # in the filters
    cancelled: bool = False
    _running: Any = field(default=None, repr=False)

    def cancel(self) -> None:
        """ITK forgets an abort that comes just before a filter starts, so repeat this until the job ends."""
        self.cancelled = True
        if (running := self._running) is not None:
            running.SetAbortGenerateData(True)

    def progress(self) -> float:
        running = self._running
        return 0 if running is None else float(running.GetProgress())

    def update(self, image_filter: Any) -> None:
        if self.cancelled:
            raise CancelledError
        self._running = image_filter
        started = time.perf_counter()
        try:
            image_filter.Update()
        finally:
            self.seconds += time.perf_counter() - started
            self._running = None

    def outputs(self, image_filter: Any, *outputs: Any) -> list[tuple[Grid, ...]]:
        """Runs a filter on what is wanted, and gives the pieces of its primary output and of any others."""
        outputs = (image_filter.GetOutput(), *outputs)
        pieces = []
        for axis in range(3) if self.slices_only else [None]:
            if axis is not None:
                image_filter.UpdateOutputInformation()
                whole = outputs[0].GetLargestPossibleRegion()
                region = type(whole)(whole)
                region.SetIndex(axis, self.cursor[axis])
                region.SetSize(axis, 1)
                outputs[0].SetRequestedRegion(region)
            self.update(image_filter)
            pieces.append([take(output) for output in outputs])
        return list(zip(*pieces, strict=True))


def take(output: Any) -> Grid:
    """Takes the pixels from a filter's output, so that its next update cannot overwrite them."""
    return Grid.from_itk(detached(output))
