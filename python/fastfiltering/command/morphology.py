"""Builds the pipelines of the subcommands that take a structuring element."""

from argparse import Namespace
from collections.abc import Callable

import numpy as np
from itk.FastFilteringArrays import pixel_value

from fastfiltering.command.pipeline import Job
from fastfiltering.files.reading import has_alpha, read_slabs
from fastfiltering.frames import KeptAlpha
from fastfiltering.kernels import ball_heights

_GRAYSCALE = {
    "dilate": "FastGrayscaleDilate",
    "erode": "FastGrayscaleErode",
    "open": "FastGrayscaleOpening",
    "close": "FastGrayscaleClosing",
    "white-top-hat": "FastWhiteTopHat",
    "black-top-hat": "FastBlackTopHat",
}
_BINARY = {"binary-dilate": "FastBinaryDilate", "binary-erode": "FastBinaryErode"}


def _grayscale_job(options: Namespace, name: str) -> Job:
    job = Job(options, f"{_GRAYSCALE[name]}ImageFilter", keeps_colour=True)
    if name.endswith("top-hat") and has_alpha(job.header):  # The top-hat of an opaque alpha would be 0.
        job.make_result = lambda *arguments: KeptAlpha(job.source, *arguments)
    return job


def _grayscale(options: Namespace) -> Job:
    job = _grayscale_job(options, options.job)
    job.add(kernel=job.kernel(options.kernel), height_image=job.kernel(options.heights))
    return job


def _only_label(job: Job) -> float:
    labels: set[float] = set()
    for slab in read_slabs(job.source.reader):
        if (inside := slab[(slab < 0) | (slab > 0)]).size:
            labels |= {inside.min(), inside.max()}
        if len(labels) > 1:
            raise ValueError(
                f"{job.source.path} holds {min(labels)!s} and {max(labels)!s}; a mask must have only one value besides "
                "0. Name a label with --foreground."
            )
    return labels.pop() if labels else 1


def _binary(options: Namespace) -> Job:
    job = Job(options, f"{_BINARY[options.job]}ImageFilter", keeps_colour=True)
    kernel = job.kernel(options.kernel)
    foreground = _only_label(job) if options.foreground is None else options.foreground
    foreground = pixel_value("--foreground", foreground, job.header.dtype)
    background = pixel_value("--background", options.background, job.dtype)
    if options.job == "binary-erode" and foreground == background:
        raise ValueError(f"--background is {background}; it must differ from the foreground.")
    job.add(kernel=kernel, foreground_value=foreground, background_value=background)
    return job


def _subtract_background(options: Namespace) -> Job:
    bright, dark = ("open", "close") if options.only_background else ("white-top-hat", "black-top-hat")
    job = _grayscale_job(options, dark if options.dark else bright)
    radii = np.divide(job.per_axis("--radius", options.radius) or [], 1 if options.pixels else job.spacing)
    if radii.max() < 1:
        raise ValueError(
            f"--radius is {max(options.radius):g}, which is {radii.max():.2g} pixels; it must be at least one pixel. "
            "Lengths are physical, unless you give --pixels."
        )
    height = float(radii.max()) if options.height is None else options.height
    # With multiples of 1/64, float32 holds each sum on integer pixels exactly. It is twice as fast as float64.
    step = 0 if job.dtype.kind == "f" else 1 / 64
    heights = ball_heights("the ball of --radius", radii, height, step)
    job.expressions.append((heights, f"fastfiltering.make_rolling_ball({radii.tolist()}, {height}, step={step})"))
    # A ball that is centred outside the image could rise to any pixel at the border, and would leave a rim.
    job.add(height_image=heights, safe_border=False)
    return job


def _median(options: Namespace) -> Job:
    job = Job(options, "FastMedianImageFilter", keeps_colour=True)
    job.add(kernel=job.kernel(options.kernel), rank=options.rank, border=options.border)
    return job


JOBS: dict[str, Callable[[Namespace], Job]] = {
    **dict.fromkeys(_GRAYSCALE, _grayscale),
    **dict.fromkeys(_BINARY, _binary),
    "subtract-background": _subtract_background,
    "median": _median,
}
