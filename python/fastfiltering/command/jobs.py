"""Builds the pipeline of each subcommand, without running it."""

import functools
import math
import warnings
from argparse import Namespace
from collections.abc import Callable
from typing import Any

import itk

from fastfiltering.command import morphology
from fastfiltering.command.matching_options import METRICS, PATTERN_SIZE
from fastfiltering.command.motion import motion
from fastfiltering.command.options import OBJECTS
from fastfiltering.command.pipeline import Job
from fastfiltering.command.tracing import CentreLines
from fastfiltering.files.header import Array, Box, among
from fastfiltering.kernels import Kernel

_FWHM_PER_SIGMA = math.sqrt(8 * math.log(2))


def _convolve(options: Namespace) -> Job:
    job = Job(options, "FastConvolutionImageFilter")
    kernel = job.kernel(options.kernel)
    job.add(
        kernel_image=kernel,
        normalize=options.normalize,
        method=options.method,
        tolerance=options.tolerance,
        border=None if options.border == "valid" else options.border,
        output_region_mode="valid" if options.border == "valid" else None,
    )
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


def _deconvolve(options: Namespace) -> Job:
    job = Job(options, "FastRichardsonLucyDeconvolutionImageFilter")
    job.add(kernel_image=job.kernel(options.psf), number_of_iterations=options.iterations, tolerance=options.tolerance)
    return job


def _of_gaussian(options: Namespace) -> dict[str, Any]:
    return {"use_image_spacing": not options.pixels, "border": options.border, "tolerance": options.tolerance}


def _smooth(options: Namespace) -> Job:
    job = Job(options, "FastGaussianImageFilter")
    widths = job.per_axis("--fwhm", options.fwhm)
    job.add(
        sigma_array=[width / _FWHM_PER_SIGMA for width in widths] if widths else job.per_axis("--sigma", options.sigma),
        mask_image=job.mask(options.mask),
        **_of_gaussian(options),
    )
    return job


def _derivative(options: Namespace) -> Job:
    name = "Laplacian" if options.job == "laplacian" else "Gradient" if options.vector else "GradientMagnitude"
    job = Job(options, f"FastGaussian{name}ImageFilter")
    sigma = job.per_axis("--sigma", options.sigma)
    job.add(sigma_array=sigma, normalize_across_scale=options.normalize, **_of_gaussian(options))
    job.components = "s" if name == "Gradient" else ""
    return job


def _vessels(options: Namespace) -> Job:
    job = Job(options, "FastObjectnessImageFilter")
    if OBJECTS.index(options.object) >= len(job.axes):
        raise ValueError(
            f"--object {options.object} needs an image of 3 axes, and {options.input} has {len(job.axes)}."
        )
    job.add(
        scales=options.sigma,
        object_dimension=OBJECTS.index(options.object),
        bright_object=not options.dark,
        measure=options.measure,
        alpha=options.alpha,
        beta=options.beta,
        gamma=options.gamma,
        mask_image=job.mask(options.mask),
        **_of_gaussian(options),
    )
    return job


def _features(options: Namespace) -> Job:
    job = Job(options, "FastGaussianFeaturesImageFilter")
    stack = job.add(scales=options.sigma, features=options.features, **_of_gaussian(options))
    stack.UpdateOutputInformation()
    job.components = "c"
    names = [stack.GetFeatureName(number) for number in range(stack.GetNumberOfFeatures())]
    job.table = [["channel", "feature"], *([str(number), name] for number, name in enumerate(names))]
    if any(name.startswith("StructureTensor") for name in names):
        job.held_images = math.comb(len(job.axes) + 1, 2)
    return job


def _pyramid(options: Namespace) -> Job:
    job = Job(options, "LaplacianPyramidImageFilter" if options.laplacian else "GaussianPyramidImageFilter")
    job.add(number_of_levels=options.levels, scale_ratio=options.ratio)
    return job


def _list_matches(job: Job, matcher: Any, frame: Box) -> None:
    """Time has a centre, as space has. Channels have only an index."""
    header = job.header
    timed = among("t", frame)
    if not job.table:
        indices = [f"index_{axis}" for axis in job.axes + "".join(frame)]
        job.table.append([*indices, *(f"centre_{axis}" for axis in job.axes + timed), "score"])
    time = header.along("t")
    times = [time.origin[0] + time.spacing[0] * frame[axis].start for axis in timed]
    for match in range(matcher.GetNumberOfMatchesFound()):
        index = [*matcher.GetMatchIndex(match), *(side.start for side in frame.values())]
        values = [*index, *matcher.GetMatchPoint(match), *times, matcher.GetMatchScore(match)]
        job.table.append([f"{value:.12g}" for value in values])


def _pattern_and_mask(job: Job, options: Namespace) -> tuple[Array, Array | None]:
    if options.at:
        size = job.per_axis("--size", options.size or [PATTERN_SIZE]) or []
        pattern = Kernel(job.cut(options.at, list(map(int, size))), [])
    else:
        pattern = job.read_kernel(options.pattern, keeps_alpha=True)
    mask = pattern.is_visible
    if (given := job.kernel(options.pattern_mask)) is not None:
        if given.shape != pattern.values.shape:
            sizes = ["×".join(map(str, one.shape[::-1])) for one in (given, pattern.values)]
            raise ValueError(
                f"--pattern-mask {options.pattern_mask} has {sizes[0]} pixels; it must have the pattern's {sizes[1]}."
            )
        mask = (given != 0) & (True if mask is None else mask)
    if mask is not None and not mask.any():
        raise ValueError(
            f"every pixel of {options.pattern or 'the pattern'} is transparent or masked; at least one must count."
        )
    return pattern.values, mask


def _match(options: Namespace) -> Job:
    job = Job(options, "GrayCodePatternMatchingImageFilter", real=options.scores)
    pattern, mask = _pattern_and_mask(job, options)
    matcher = job.add(
        pattern_image=pattern,
        pattern_mask_image=mask,
        metric=METRICS[options.metric],
        number_of_matches=options.matches or int(options.threshold is None),
        threshold=options.threshold,
        minimum_separation=options.separation,
        use_image_spacing=not options.pixels,
        subpixel=options.subpixel,
        generate_score_output=options.scores,
    )
    job.output = matcher.GetScoreOutput() if options.scores else None
    job.inspect = lambda frame: _list_matches(job, matcher, frame)
    return job


def _ridges(options: Namespace) -> Job:
    job = Job(options, "OrientedGaussianBankImageFilter")
    thins = options.thin is not None
    if thins and (dimension := len(job.axes)) > 3:
        raise ValueError(f"--thin needs an image of 2 or 3 axes, and {options.input} has {dimension}.")
    bank = job.add(
        structure=options.structure,
        sigma_across=options.sigma[0],
        sigma_along=options.sigma[0] * options.elongation,
        scales=options.sigma if len(options.sigma) > 1 else None,
        use_image_spacing=not options.pixels,
        polarity=options.polarity,
        number_of_orientations=options.orientations,
        curvatures=options.curvatures,
        selectivity=options.selectivity,
        border=options.border or ("reflect" if thins else "replicate"),  # Replicated noise would be traced as lines.
        tolerance=options.tolerance,
        mask_image=job.mask(options.mask),
        generate_channel_outputs=thins,
    )
    if thins:
        job.filters.append(itk.OrientedPeakImageFilter.New(bank=bank))
        job.make_result = functools.partial(CentreLines, bank, job.filters[-1], options)
        job.held_images = 10  # The labels of the lines and the mask of strong pixels take ten bytes for each pixel.
        job.between = [bank.GetOutput(), bank.GetOrientationOutput(), bank.GetScaleOutput(), bank.GetCurvatureOutput()]
    return job


def _sequency(options: Namespace) -> Job:
    if options.gains is not None:
        job = Job(options, "SequencyImageFilter")
        job.add(gain_image=job.kernel(options.gains))
    else:
        job = Job(options, "DyadicSequencyImageFilter", real=options.preset == "highpass")
        block = job.per_axis("--block", options.block)
        job.add(block_size=block, preset=options.preset, band_gains=options.band_gains)
    return job


JOBS: dict[str, Callable[[Namespace], Job]] = {
    "convolve": _convolve,
    "deconvolve": _deconvolve,
    "smooth": _smooth,
    "gradient": _derivative,
    "laplacian": _derivative,
    "vessels": _vessels,
    "features": _features,
    "pyramid": _pyramid,
    "match": _match,
    "motion": motion,
    "ridges": _ridges,
    "sequency": _sequency,
} | morphology.JOBS
