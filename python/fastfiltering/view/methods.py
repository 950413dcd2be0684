"""The five methods: their sliders, and the filters that those set."""

from dataclasses import replace
from typing import Any

import itk
import numpy as np
from itk.FastFilteringTraits import levels_of

from fastfiltering.view.grid import Grid
from fastfiltering.view.job import Box, Job, Method, Parameter, Result, take

MOST_LEVELS = 6
METRICS = {
    "differences": "SquaredDifference",
    "zero-mean differences": "ZeroMeanSquaredDifference",
    "correlation": "NormalizedCorrelation",
}


def _steps(first: float, last: float, step: float) -> tuple[float, ...]:
    return tuple(first + step * count for count in range(round((last - first) / step) + 1))


def _reshuffling_parameters(image: Grid) -> list[Parameter]:
    return [
        Parameter("Radius", _steps(1, 12 if image.dimension == 3 else 40, 1), 4, is_length=True),
        Parameter("Kernel levels", tuple(range(1, 17)), 3),
    ]


def _reshuffle(job: Job) -> Result:
    """Averages with a cone that is round in physical space. One level makes it a ball."""
    image = job.image
    radius = (job.values["Radius"] + 0.5) * image.step
    steps = image.spacing[: image.dimension][::-1]
    offsets = np.ix_(*(step * np.arange(-(radius // step), radius // step + 1) for step in steps))
    cone = np.maximum(0, 1 - np.sqrt(sum(offset**2 for offset in offsets)) / radius)
    convolution = itk.ReshufflingConvolutionImageFilter.New(
        image.to_itk(), kernel_image=cone, normalize=True, number_of_levels=job.values["Kernel levels"]
    )
    (images,) = job.outputs(convolution)
    return Result(images, f"{np.count_nonzero(cone)} taps; {convolution.GetRedundancy():.1f} % repeat")


def _level_count(image: Grid) -> int:
    """No level is less than two pixels thick, unless the image is."""
    return max(1, min(MOST_LEVELS, (min(image.size[: image.dimension]) - 1).bit_length()))


def _hierarchical_parameters(image: Grid) -> list[Parameter]:
    return [
        Parameter("Sigma", _steps(0, 16, 0.25), 1.5, is_length=True),
        Parameter("Level", tuple(range(_level_count(image))), 0),
        Parameter("Pyramid", ("Gaussian", "Laplacian"), "Gaussian"),
    ]


def _build_pyramid(job: Job) -> Result:
    """Smooths, and builds a pyramid on that."""
    count, level, is_laplacian = _level_count(job.image), job.values["Level"], job.values["Pyramid"] == "Laplacian"
    source = job.image.to_itk()
    # Rounding the smooth image would show in the bands.
    real: dict[str, Any] = {"output_type": itk.F} if is_laplacian and job.image.components == 1 else {}
    gaussian = itk.FastGaussianImageFilter.New(source, sigma=job.values["Sigma"] * job.image.step, **real)
    job.update(gaussian)
    template = itk.LaplacianPyramidImageFilter if is_laplacian else itk.GaussianPyramidImageFilter
    pyramid = template.New(gaussian.GetOutput(), number_of_levels=count)
    job.update(pyramid)
    levels = tuple(map(take, levels_of(pyramid)))
    size = " × ".join(map(str, levels[level].size[: job.image.dimension]))
    return Result((levels[level],), f"Level {level} is {size}", "signed" if is_laplacian else "input", levels)


def _gray_code_parameters(image: Grid) -> list[Parameter]:
    return [
        Parameter("Pattern size", _steps(4, 32 if image.dimension == 3 else 96, 2), 16, is_length=True),
        Parameter("Matches", tuple(range(1, 21)), 4),
        Parameter("Metric", tuple(METRICS), "differences"),
    ]


def _match(job: Job) -> Result:
    """Finds the windows that are most like the one around the cursor."""
    image = job.image
    length = job.values["Pattern size"] * image.step
    size = np.clip(np.rint(length / image.spacing), 1, image.size).astype(int)
    first = np.clip(job.cursor - size // 2, 0, image.size - size)
    pattern = image.pixels[tuple(map(slice, first[::-1], (first + size)[::-1]))]
    matcher = itk.GrayCodePatternMatchingImageFilter.New(
        image.to_itk(),
        pattern_image=pattern if image.dimension == 3 else pattern[0],
        metric=METRICS[job.values["Metric"]],
        number_of_matches=job.values["Matches"],
        minimum_separation=length,
    )
    job.update(matcher)
    window = Box(tuple(first.tolist()), tuple(size.tolist()))
    found = matcher.GetNumberOfMatchesFound()
    matches = tuple(replace(window, first=(*matcher.GetMatchIndex(match), 0)[:3]) for match in range(found))
    note = f"{found} found; the worst scores {matcher.GetMatchScore(found - 1):.3g}" if found else "None found"
    return Result((image,), note, pattern=window, matches=matches)


def _oriented_parameters(image: Grid) -> list[Parameter]:
    """In 3-D, the planning of larger kernels would hold up the window for seconds."""
    return [
        Parameter("Sigma across", _steps(1, 3 if image.dimension == 3 else 8, 0.25), 2, is_length=True),
        Parameter("Elongation", _steps(1.5, 3 if image.dimension == 3 else 8, 0.5), 2),
        Parameter("Structure", ("edge", "line", "sheet")[: image.dimension], "edge"),
        Parameter("Polarity", ("both", "bright", "dark"), "both"),
    ]


def _orient(job: Job) -> Result:
    across = job.values["Sigma across"] * job.image.step
    bank = itk.OrientedGaussianBankImageFilter.New(
        job.image.to_itk(),
        structure=job.values["Structure"],
        polarity=job.values["Polarity"],
        sigma_across=across,
        sigma_along=across * job.values["Elongation"],
        tolerance=0.1,
    )
    images, orientations = job.outputs(bank, bank.GetOrientationOutput())
    note = f"{bank.GetNumberOfChannels()} orientations"
    return Result(images, note, "positive", orientations=orientations, are_normals=job.values["Structure"] != "line")


def _sequency_parameters(_: Grid) -> list[Parameter]:
    return [
        Parameter("Block size", (4, 8, 16, 32, 64), 8),
        Parameter("Fine gain", _steps(0, 4, 0.125), 2.5),
        Parameter("Coarse gain", _steps(0, 4, 0.125), 1),
    ]


def _weigh_bands(job: Job) -> Result:
    """The gains of the bands lie on a line from the finest to the coarsest. The mean keeps a gain of 1."""
    image, block = job.image, job.values["Block size"]
    gains = np.linspace(job.values["Fine gain"], job.values["Coarse gain"], block.bit_length() - 1)

    def weigh(channel: Grid) -> tuple[Grid, ...]:
        return job.outputs(itk.DyadicSequencyImageFilter.New(channel.to_itk(), block_size=block, band_gains=gains))[0]

    if image.components == 1:
        images = weigh(image)
    else:
        channels = [weigh(replace(image, pixels=image.pixels[..., each].copy())) for each in range(image.components)]
        images = tuple(
            replace(piece[0], pixels=np.stack([channel.pixels for channel in piece], axis=-1))
            for piece in zip(*channels, strict=True)
        )
    return Result(images, "Gains " + " ".join(f"{gain:.2g}" for gain in gains))


BY_NAME = {
    method.name: method
    for method in (
        Method("reshuffling", _reshuffling_parameters, _reshuffle, "ReshufflingConvolutionImageFilter", can_slice=True),
        Method("hierarchical", _hierarchical_parameters, _build_pyramid, "FastGaussianImageFilter"),
        Method("gray-code", _gray_code_parameters, _match, "GrayCodePatternMatchingImageFilter", follows_cursor=True),
        Method(
            "oriented", _oriented_parameters, _orient, "OrientedGaussianBankImageFilter", can_slice=True, is_slow=True
        ),
        Method(
            "sequency",
            _sequency_parameters,
            _weigh_bands,
            "DyadicSequencyImageFilter",
            splits_colour=True,
            can_slice=True,
        ),
    )
}
