"""Writes the call of a filter's function that gives the same pixels as a job of the command."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from itk.FastFilteringArrays import working_dtype
from itk.FastFilteringContainers import is_foreign_image
from itk.FastFilteringParameters import value_of
from itk.FastFilteringTraits import TRAITS
from itk.support.helpers import camel_to_snake_case

from fastfiltering.command.pipeline import Job
from fastfiltering.files.header import slices_of
from fastfiltering.frames import Result
from fastfiltering.view.dataset import Dataset, Frame


def _plain(value: Any) -> Any:
    """Without NumPy's types, and without a fraction of zero."""
    if isinstance(value, list):
        return list(map(_plain, value))
    value = value.item() if isinstance(value, np.generic) else value
    return int(value) if isinstance(value, float) and value.is_integer() and abs(value) < 1e15 else value


def _image(job: Job, dataset: Dataset, frame: Frame) -> str:
    """The filter's input. In a colour image it is the component `s`, for which the caller loops."""
    header = job.header
    keywords = {name: repr(_plain(value)) for name, value in dataset.keywords.items()}
    if job.is_grey:
        keywords["grey"] = "True"
    if header.axes != header.space:
        indices = [f"{axis!r}: {index}" for axis, index in frame.items() if axis not in job.axes]
        keywords["frame"] = "{" + ", ".join(indices + ["'s': s"] * (dataset.is_colour and not job.is_grey)) + "}"
    if job.source.dtype != working_dtype(header.dtype):
        keywords["dtype"] = repr(job.source.dtype.name)
    if not (dataset.is_file or keywords or is_foreign_image(dataset.source)) and _is_taken_as_it_is(
        dataset.source, job
    ):
        return str(dataset.path)
    name = repr(str(dataset.path)) if dataset.is_file else str(dataset.path)
    return f"fastfiltering.read_image({', '.join([name, *map('='.join, keywords.items())])})"


def _is_taken_as_it_is(source: Any, job: Job) -> bool:
    """The functions treat signals and other types of array by rules of their own."""
    return bool(np.dtype(getattr(source, "dtype", object)) == job.source.dtype and source.ndim == len(job.axes))


def _keyword(job: Job, name: str, value: Any, image: str) -> str | None:
    """Empty for a default, and None for an array that no expression gives."""
    traits = TRAITS[job.name]
    if traits.kind(name).form == "table":
        if name == "pattern_image" and job.window is not None:
            sides = ", ".join(f"{side.start}:{side.stop}" for side in slices_of(job.window, job.axes))
            return f"{name}=np.array({image})[{sides}]"
        return next((f"{name}={text}" for known, text in job.expressions if known is value), None)
    value = _plain(value)
    if traits.kind(name).form == "axes" and len(set(value)) == 1:
        name, value = name.removesuffix("_array"), value[0]
    default = traits.unneeded().get(name, value_of(type(job.filters[0]).New(), name))
    is_default = str(value).lower() == str(_plain(default)).lower() and not name.startswith("sigma")
    return "" if is_default else f"{name}={value!r}"


def _converted(call: str, result: Result, job: Job) -> str:
    """To the type of the command's output."""
    dtype = result.header.dtype
    if not result.converts:
        return call
    if dtype.kind == "f":
        return f"np.array({call}, np.{dtype.name})"
    if TRAITS[job.name].result == "average" and dtype == job.header.dtype:
        return f"np.rint({call})"
    return f"np.rint(np.array({call}, float)).clip({np.iinfo(dtype).min}, {np.iinfo(dtype).max})"


def python_line(job: Job, results: Sequence[Result], dataset: Dataset, frame: Frame) -> tuple[str, ...]:
    """An expression for that frame of each result. There is none if the job is more than one call of a function."""
    if job.make_result is not Result or job.output is not None or job.axes != job.header.space:
        return ()
    if job.window is not None and any(
        job.window[axis].start != at for axis, at in frame.items() if axis not in job.axes
    ):
        return ()
    image = _image(job, dataset, frame)
    keywords = [_keyword(job, name, value, image) for name, value in job.parameters.items()]
    if None in keywords:
        return ()
    call = f"itk.{camel_to_snake_case(job.name)}({', '.join([image, *filter(None, keywords)])})"
    calls = [f"{call}[{level}]" for level in range(len(results))] if TRAITS[job.name].is_pyramid else [call]
    lines = [_converted(one, result, job) for one, result in zip(calls, results, strict=True)]
    if dataset.is_colour and not job.is_grey:
        lines = [f"np.stack([{line} for s in range({job.header.lengths['s']})], -1)" for line in lines]
    return tuple(lines)
