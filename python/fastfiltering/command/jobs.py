"""Builds the pipeline of each subcommand, without running it."""

import warnings
from argparse import Namespace
from collections.abc import Callable
from pathlib import Path
from typing import Any

import itk
import numpy as np
from numpy.typing import NDArray

from fastfiltering.files import Source, open_image
from fastfiltering.files.geometry import Geometry
from fastfiltering.kernels import read_kernel


class Job:
    """The pipeline from the main input on. Each subcommand adds its filters, and the last one's output is written."""

    def __init__(self, options: Namespace, *, scalar: bool = False, real: bool = False) -> None:
        """`scalar` reads colour as grey. With `real`, the result is by default real, whatever the input is."""
        result = options.type or (np.float32 if real else None)
        self.source = open_image(options.input, series=options.series, result=result, scalar=scalar)
        self.sources: list[Source] = [self.source]
        self.files = list(self.source.files)
        self.filters: list[Any] = []
        self.between: list[Any] = []
        stored = self.source.dtype
        self.dtype = np.dtype(options.type or (np.float32 if real and stored != np.float64 else stored))
        self.table: Callable[[], list[list[str]]] = list  # what to print at the end, with its header first

    def add(self, template: Any, **parameters: Any) -> Any:
        """Parameters that are None keep the filter's defaults."""
        given = {name: value for name, value in parameters.items() if value is not None}
        self.filters.append(template.New(self.source.image, **given))
        return self.filters[-1]

    def kernel(self, text: str | None) -> NDArray[Any] | None:
        if text is None:
            return None
        kernel = read_kernel(text, tuple(self.source.image.GetSpacing()))
        self.files += kernel.files
        return kernel.values

    def mask(self, path: Path | None) -> Any:
        if path is None:
            return None
        mask = open_image(path, scalar=True)
        differences = Geometry.of_image(self.source.image).differences(Geometry.of_image(mask.image))
        if mask.image.GetImageDimension() != self.source.image.GetImageDimension():
            differences = ["dimension"]
        if differences:
            raise ValueError(
                f"--mask {path} differs from the input in {' and '.join(differences)}; it must share its grid."
            )
        self.sources.append(mask)
        self.files += mask.files
        return mask.image

    def per_axis(self, option: str, values: list[float] | None) -> list[float] | None:
        dimension = self.source.image.GetImageDimension()
        if values is not None and len(values) not in (1, dimension):
            raise ValueError(
                f"{option} has {len(values)} values; it must have 1, or {dimension} as the image has axes."
            )
        return values and (values * dimension)[:dimension]


def _convolve(options: Namespace) -> Job:
    job = Job(options)
    kernel = job.kernel(options.kernel)
    convolution = job.add(
        itk.FastConvolutionImageFilter,
        kernel_image=kernel,
        normalize=options.normalize,
        method=options.method,
        tolerance=options.tolerance,
        output_region_mode="valid" if options.border == "valid" else None,
    )
    if options.border in ("zero", "periodic"):
        template = itk.ConstantBoundaryCondition if options.border == "zero" else itk.PeriodicBoundaryCondition
        if (type(job.source.image),) not in list(template.keys()):
            raise ValueError(f"--border is {options.border}; for these pixels it must be replicate or valid.")
        convolution.SetBoundaryCondition(template[type(job.source.image)]())
    if kernel is not None and not options.type and job.dtype.kind != "f" and not options.normalize:
        if job.dtype.kind == "u" and kernel.min() < 0 and kernel.sum() < 0.5:
            warnings.warn(f"negative results become 0 in {job.dtype}; --type float32 keeps them.", stacklevel=1)
        elif job.dtype.itemsize <= 2 and kernel.sum() >= 2:
            warnings.warn(
                f"the kernel sums to {kernel.sum():g}, so results may be clamped in {job.dtype}; "
                "--normalize or --type float32 avoids that.",
                stacklevel=1,
            )
    return job


def _smooth(options: Namespace) -> Job:
    job = Job(options)
    job.add(
        itk.FastGaussianImageFilter,
        sigma_array=job.per_axis("--sigma", options.sigma),
        use_image_spacing=not options.pixels,
        tolerance=options.tolerance,
        mask_image=job.mask(options.mask),
    )
    return job


def _pyramid(options: Namespace) -> Job:
    job = Job(options, real=options.laplacian)
    template = itk.LaplacianPyramidImageFilter if options.laplacian else itk.GaussianPyramidImageFilter
    job.add(template, number_of_levels=options.levels, scale_ratio=options.ratio)
    return job


def _list_matches(matcher: Any) -> list[list[str]]:
    axes = "xyzt"[: matcher.GetOutput().GetImageDimension()]
    rows = [[*(f"index_{axis}" for axis in axes), *(f"centre_{axis}" for axis in axes), "score"]]
    for match in range(matcher.GetNumberOfMatchesFound()):
        values = [*matcher.GetMatchIndex(match), *matcher.GetMatchPoint(match), matcher.GetMatchScore(match)]
        rows.append([f"{value:.12g}" for value in values])
    return rows


def _match(options: Namespace) -> Job:
    metrics = {
        "difference": "SquaredDifference",
        "zero-mean": "ZeroMeanSquaredDifference",
        "correlation": "NormalizedCorrelation",
    }
    job = Job(options, scalar=True)
    matcher = job.add(
        itk.GrayCodePatternMatchingImageFilter,
        pattern_image=job.kernel(options.pattern),
        metric=metrics[options.metric],
        number_of_matches=options.matches or int(options.threshold is None),
        threshold=options.threshold,
        minimum_separation=options.separation,
        use_image_spacing=not options.pixels,
    )
    job.dtype = np.dtype(np.uint8)
    job.table = lambda: _list_matches(matcher)
    return job


def _ridges(options: Namespace) -> Job:
    job = Job(options, scalar=True, real=True)
    thins = options.thin is not None
    if thins and (dimension := job.source.image.GetImageDimension()) > 3:
        raise ValueError(f"--thin needs an image of 2 or 3 axes, and {options.input} has {dimension}.")
    bank = job.add(
        itk.OrientedGaussianBankImageFilter,
        structure=options.structure,
        sigma_across=options.sigma[0],
        sigma_along=options.sigma[0] * options.elongation,
        scales=options.sigma if len(options.sigma) > 1 else None,
        use_image_spacing=not options.pixels,
        polarity=options.polarity,
        number_of_orientations=options.orientations,
        curvatures=options.curvatures,
        selectivity=options.selectivity,
        tolerance=options.tolerance,
        mask_image=job.mask(options.mask),
        generate_channel_outputs=thins,
    )
    if thins:
        job.filters.append(itk.OrientedPeakImageFilter.New(bank=bank, threshold=options.thin))
        job.between = [bank.GetOutput(), bank.GetOrientationOutput(), bank.GetScaleOutput(), bank.GetCurvatureOutput()]
        job.dtype = np.dtype(options.type or np.uint8)
    return job


def _sequency(options: Namespace) -> Job:
    job = Job(options, scalar=True, real=options.preset == "highpass" or options.gains is not None)
    if options.gains is not None:
        job.add(itk.SequencyImageFilter, gain_image=job.kernel(options.gains))
    else:
        block = job.per_axis("--block", options.block)
        job.add(itk.DyadicSequencyImageFilter, block_size=block, preset=options.preset, band_gains=options.band_gains)
    return job


def _morphology(options: Namespace) -> Job:
    operation = {"dilate": "Dilate", "erode": "Erode", "open": "Opening", "close": "Closing"}[options.job]
    job = Job(options)
    template = getattr(itk, f"FastGrayscale{operation}ImageFilter")
    job.add(template, kernel=job.kernel(options.kernel), height_image=job.kernel(options.heights))
    return job


JOBS: dict[str, Callable[[Namespace], Job]] = {
    "convolve": _convolve,
    "smooth": _smooth,
    "pyramid": _pyramid,
    "match": _match,
    "ridges": _ridges,
    "sequency": _sequency,
} | dict.fromkeys(("dilate", "erode", "open", "close"), _morphology)
