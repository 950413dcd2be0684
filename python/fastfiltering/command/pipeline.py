"""What all jobs share: their input, the axes that they filter, and their kernels and masks."""

import functools
import warnings
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import itk
import numpy as np
from itk.FastFilteringArrays import working_dtype
from itk.FastFilteringGeometry import Geometry
from itk.FastFilteringTraits import TRAITS, levels_of, traits_of

from fastfiltering.files.header import Array, Box, Header, Reader, among, arranged
from fastfiltering.files.reading import Grey, Renamed, is_colour, open_image
from fastfiltering.frames import Result, Source
from fastfiltering.kernels import Kernel, read_kernel


class Job:
    """The pipeline from the main input on. Each subcommand adds its filters, and the last one's output is written.

    Only space is filtered, unless a parameter that is read before the first filter is added has a value for time.
    """

    def __init__(self, options: Namespace, name: str, *, real: bool = False, keeps_colour: bool = False) -> None:
        """`name` is that of the first filter. With `real`, the result is by default real, whatever its traits say.
        With `keeps_colour`, even a filter of scalars takes each component by itself, and not the luminance.
        """
        self._options, self.name = options, name
        real = real or TRAITS[name].result == "real"
        reader = options.reader or open_image(
            options.input, series=options.series, axes=options.axes, spacing=options.spacing
        )
        stored = reader.header.dtype
        keeps_colour = keeps_colour or TRAITS[name].takes_colour
        self.original, self.is_grey = reader, not keeps_colour and is_colour(reader.header)
        self._reader = Grey(reader) if self.is_grey else reader
        self.axes = self.header.space
        self._with_time = self.axes + among("t", self.header.axes) * (len(self.axes) < 4)
        self.dtype = np.dtype(options.type or (np.float32 if real and stored != np.float64 else stored))
        held = self.header.dtype
        self._working = working_dtype(held if self.dtype == stored else np.result_type(held, self.dtype, np.float32))
        self._is_real = real
        self.sources: list[Source] = []
        self.files = list(reader.files)
        self.filters: list[Any] = []
        self.parameters: dict[str, Any] = {}  # of the first filter
        self.expressions: list[tuple[Any, str]] = []  # the Python that gives each array or image among those
        self.between: list[Any] = []
        self.held_images = 0  # within the first filter
        self.components = ""  # the axis for those that the last filter gives each pixel
        self.output: Any = None  # the image to write, unless that is the last filter's primary output
        self.window: Box | None = None  # the part of the input that was cut for a pattern
        self.make_result: Callable[..., Result] = Result
        self.further_result: Callable[[Any], Result] | None = None  # for a file of its own, made from the first
        self.table: list[list[str]] = []  # what to print at the end, with its header first
        self.inspect: Callable[[Box], None] = lambda _: None  # after each frame

    @property
    def header(self) -> Header:
        return self._reader.header

    @property
    def spacing(self) -> Array:
        """Of the axes that are filtered."""
        return np.asarray(self.header.along(self.axes).spacing)

    def _source(self, path: Path, reader: Reader, dtype: np.dtype[Any], *, exact: bool) -> Source:
        self.sources.append(Source(path, reader, self.axes, self.header.along(self.axes), dtype, exact=exact))
        return self.sources[-1]

    @functools.cached_property
    def source(self) -> Source:
        header, options = self.header, self._options
        if (
            {"z", "t"} <= {*header.axes}
            and "t" in header.long_axes
            and "t" not in self.axes
            and not (header.is_named or options.axes)
        ):
            warnings.warn(
                f"{options.input} does not name its fourth axis, which is taken as time and not filtered; "
                "--axes xyzt confirms that, and --axes xyzw filters along it.",
                stacklevel=1,
            )
        return self._source(options.input, self._reader, self._working, exact=self.dtype == header.dtype)

    def add(self, **parameters: Any) -> Any:
        """Makes the first filter. Parameters that are None keep the filter's defaults."""
        self.parameters = {name: value for name, value in parameters.items() if value is not None}
        given = dict(self.parameters)
        for name, value in given.items():
            if isinstance(value, np.ndarray):  # Of two tables, only one may have an axis for time.
                given[name] = value[(None,) * (len(self.axes) - value.ndim)]
        template = getattr(itk, self.name)
        if all(key[0] is not type(self.source.image) for key in template) and len(self.axes) > 3:
            raise ValueError(
                f"{self._options.job} would filter the {len(self.axes)} axes {self.axes} of {self._options.input}; it "
                "takes at most 3. Give values only for x, y and z, and further axes are taken one by one if they are "
                "time or channels."
            )
        self.filters.append(template.New(self.source.image, **given))
        return self.filters[-1]

    def read_kernel(self, text: str, *, keeps_alpha: bool = False) -> Kernel:
        spacing = self.header.along(self._with_time).spacing.tolist()
        held = self._options.held.get(text)
        kernel = read_kernel(text, spacing, has_time="t" in self._with_time, keeps_alpha=keeps_alpha, reader=held)
        self.files += kernel.files
        if kernel.values.ndim > len(self.axes):
            self.axes = self._with_time
        steps = self.spacing.tolist() if text.lower().endswith("mm") else [1] * len(self.axes)
        self.expressions.append((kernel.values, f"fastfiltering.make_kernel({text if held else repr(text)}, {steps})"))
        return kernel

    def kernel(self, text: str | None) -> Array | None:
        return None if text is None else self.read_kernel(text).values

    def per_axis(self, option: str, values: list[float] | None) -> list[float] | None:
        if values is None:
            return None
        if len(values) == len(self._with_time):
            self.axes = self._with_time
        elif len(values) not in (1, len(self.axes)):
            time = f", or {len(self._with_time)} to filter along time too" * (self._with_time != self.axes)
            raise ValueError(
                f"{option} has {len(values)} values; it must have 1, or {len(self.axes)} as the image has axes in "
                f"space{time}."
            )
        return (values * len(self.axes))[: len(self.axes)]

    def _open_companion(self, path: Path) -> Reader:
        """What it does not say about its axes is as in the input."""
        other = self._options.held.get(str(path)) or open_image(path, grey=True)
        lengths = [other.header.lengths[axis] for axis in other.header.axes]
        for axes in (self.header.axes.replace("s", ""), self._with_time, self.header.space):
            if (self._options.axes or not other.header.is_named) and lengths == list(self.header.along(axes).size):
                other = Renamed(other, dict(zip(other.header.axes, axes, strict=True)))
                break
        return other

    def companion(self, option: str, path: Path, dtype: np.dtype[Any] | None = None) -> Any:
        """A further image on the input's grid. It may lack time and channels, and then serves for all."""
        header, other = self.header, self._open_companion(path)
        own, grid = other.header.in_unit(header.unit).along(header.space), header.along(header.space)
        differences = grid.differences(own)
        if self._options.spacing:
            differences = [name for name in differences if name != "spacing"]
        may_lack_geometry = "TIFF" in header.format or str(path) in self._options.held
        if may_lack_geometry and not own.differences(Geometry.plain(own.size)):
            differences = [name for name in differences if name == "size"]
        if any(other.header.lengths[axis] != header.lengths.get(axis) for axis in other.header.long_axes):
            differences = ["size" if set(other.header.long_axes) <= set(header.axes) else "dimension"]
        if differences:
            raise ValueError(
                f"{option} {path} differs from the input in {' and '.join(differences)}; it must share its grid."
            )
        self.source  # noqa: B018  # The input comes first.
        self.files += other.files
        image = self._source(path, other, dtype or working_dtype(other.header.dtype), exact=False).image
        if set(other.header.long_axes) <= set(header.space):
            name = path.name if str(path) in self._options.held else repr(str(path))
            self.expressions.append((image, f"np.array(fastfiltering.read_image({name}, frame={{}}, grey=True))"))
        return image

    def cut(self, centre: list[int], size: list[int]) -> Array:
        """The pixels of the input around a centre, whose indices beyond those of space pick a time or a channel."""
        header = self.header
        axes = header.space + "".join(axis for axis in header.long_axes if axis not in header.space)
        place = dict(zip(axes, centre, strict=False))
        if not len(header.space) <= len(centre) <= len(axes) or any(place[a] >= header.lengths[a] for a in place):
            raise ValueError(
                f"--at is {','.join(map(str, centre))}; it must be a pixel of the input, whose size along {axes} is "
                f"{'×'.join(map(str, header.along(axes).size))}."
            )
        box = {axis: range(place.get(axis, 0), place.get(axis, 0) + 1) for axis in header.axes}
        for axis, length in zip(self.axes, size, strict=True):
            first = max(0, min(box[axis].start - length // 2, header.lengths[axis] - length))
            box[axis] = header.whole[axis][first : first + length]
        self.window = box
        return np.array(arranged(self._reader.read(box), header.axes, self.axes))

    def mask(self, path: Path | None) -> Any:
        return None if path is None else self.companion("--mask", path)

    def results(self) -> list[Result]:
        last = self.filters[-1]
        last.UpdateOutputInformation()
        is_mask = traits_of(last).result == "mask" and self.output is None
        dtype = np.dtype(self._options.type or np.uint8) if is_mask else self.dtype
        header = self.header.replace(is_same_quantity=not (self._is_real or is_mask))
        outputs = levels_of(last) if self.output is None else [self.output]
        results = [self.make_result(output, self.axes, header, dtype, self.components) for output in outputs]
        return [*results, self.further_result(results[0])] if self.further_result else results
