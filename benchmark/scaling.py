"""Each family on large, thin, denormal and small images, against itself on ordinary ones."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import itk
import numpy as np

from benchmark import data
from benchmark.data import Array
from benchmark.measure import Call, best_seconds, measure, race
from benchmark.report import Report, milliseconds

TITLE = "Scaling"

Shape = tuple[int, ...]  # in NumPy's order, with x last
Parameters = Callable[[Array], dict[str, Any]]

USUAL, TENFOLD = (181, 217, 181), (390, 467, 390)
MOST_GROWTH, MOST_SLOWDOWN = 1.3, 3

# Each ordinary shape, and the awkward ones with about as many pixels.
SHAPES: dict[Shape, list[Shape]] = {
    (229, 229, 229): [(2000, 2000, 3), (2000, 3, 2000), (3, 2000, 2000)],
    (632, 632): [(4, 100000), (100000, 4)],
    (120, 248, 248): [(112, 256, 256)],
    (2000, 2000): [(1024, 4096)],
}


def _noise(shape: Sequence[int]) -> Array:
    return np.random.default_rng(1).random(shape, np.float32)


def _block(image: Array) -> list[int]:
    """8 pixels on each axis, or the greatest power of two that fits."""
    return [min(8, 1 << (side.bit_length() - 1)) for side in image.shape]


def _dense(side: int) -> Parameters:
    return lambda image: {"kernel_image": itk.image_from_array(_noise((side,) * image.ndim))}


def _ball(image: Array) -> dict[str, Any]:
    return {"kernel_image": itk.image_from_array(data.ball(image.ndim, 5))}


def _element(image: Array) -> dict[str, Any]:
    return {"kernel": itk.FlatStructuringElement[image.ndim].Ball(5)}


def _pattern(image: Array) -> dict[str, Any]:
    window = tuple(slice((side - n) // 2, (side + n) // 2) for side, n in zip(image.shape, _block(image), strict=True))
    return {"pattern_image": itk.image_from_array(image[window] * np.float32(1.02))}


def _moved(image: Array) -> dict[str, Any]:
    moving = itk.image_from_array(np.roll(image, 1, tuple(range(image.ndim))) * np.float32(1.02))
    return {"moving_image": moving, "block_size": _block(image)[::-1], "search_radius": 2}


def _blocks(image: Array) -> dict[str, Any]:
    return {"block_size": _block(image)[::-1]}


def _fixed(**parameters: Any) -> Parameters:
    return lambda _: parameters


# A title, our filter, and its parameters for an image.
FAMILIES: list[tuple[str, str, Parameters]] = [
    ("Convolution, dense, 5 wide", "FastConvolution", _dense(5)),
    ("Convolution, ball of radius 5", "FastConvolution", _ball),
    ("Convolution by FFT, 9 wide", "FastConvolution", lambda image: _dense(9)(image) | {"method": "FFT"}),
    ("Dilation, ball of radius 5", "FastGrayscaleDilate", _element),
    ("Binary dilation, ball of radius 5", "FastBinaryDilate", _element),
    ("Median, 3 wide", "FastMedian", _fixed()),
    ("Gaussian, σ 1", "FastGaussian", _fixed(sigma=1)),
    ("Gaussian, σ 8", "FastGaussian", _fixed(sigma=8)),
    ("Gradient magnitude, σ 2", "FastGaussianGradientMagnitude", _fixed(sigma=2)),
    ("Objectness, σ 2", "FastObjectness", _fixed(scales=[2])),
    ("Laplacian pyramid, 4 levels", "LaplacianPyramid", _fixed()),
    ("Registration pyramid, 4 levels", "FastMultiResolutionPyramid", _fixed(number_of_levels=4)),
    ("Gray-code bank, 4 kernels", "GrayCodeKernelBank", _fixed(number_of_kernels=4)),
    ("Pattern matching, 8 wide", "GrayCodePatternMatching", _pattern),
    ("Block matching, radius 2", "GrayCodeBlockMatching", _moved),
    (
        "Oriented bank, 4 orientations",
        "OrientedGaussianBank",
        _fixed(sigma_across=1, sigma_along=2, number_of_orientations=4, generate_channel_outputs=False),
    ),
    ("Hadamard transform, blocks of 8", "HadamardHaarTransform", _blocks),
    ("Dyadic filter, blocks of 8", "DyadicSequency", lambda image: _blocks(image) | {"transform": "Haar"}),
]

# A title, our filter, ITK's, and the parameters of both.
COUNTERPARTS: list[tuple[str, str, str, Parameters]] = [
    ("Convolution, dense, 3 wide", "FastConvolution", "Convolution", _dense(3)),
    ("Convolution, ball of radius 5", "FastConvolution", "Convolution", _ball),
    ("Convolution, dense, 21 wide", "FastConvolution", "FFTConvolution", _dense(21)),
    ("Dilation, ball of radius 5", "FastGrayscaleDilate", "GrayscaleDilate", _element),
    ("Opening, ball of radius 5", "FastGrayscaleOpening", "GrayscaleMorphologicalOpening", _element),
    ("Top-hat, ball of radius 5", "FastWhiteTopHat", "WhiteTopHat", _element),
    ("Binary dilation, ball of radius 5", "FastBinaryDilate", "BinaryDilate", _element),
    ("Median, 3 wide", "FastMedian", "Median", _fixed()),
    ("Gaussian, σ 1", "FastGaussian", "DiscreteGaussian", _fixed(sigma=1)),
    ("Gaussian, σ 8", "FastGaussian", "SmoothingRecursiveGaussian", _fixed(sigma=8)),
    ("Derivative, σ 1", "FastGaussianDerivative", "DiscreteGaussianDerivative", _fixed(order=1)),
    ("Gradient magnitude, σ 2", "FastGaussianGradientMagnitude", "GradientMagnitudeRecursiveGaussian", _fixed(sigma=2)),
    ("Registration pyramid", "FastMultiResolutionPyramid", "MultiResolutionPyramid", _fixed(number_of_levels=4)),
]


def _call(name: str, parameters: Parameters, image: Array) -> Call:
    """Makes a new filter, updates it, and returns it."""
    view = itk.image_view_from_array(image)
    make = partial(getattr(itk, f"{name}ImageFilter").New, view, **parameters(image))

    def call() -> Any:
        instance = make()
        instance.Update()
        return instance

    return call


def _output_bytes(instance: Any) -> int:
    outputs = map(instance.GetOutput, range(instance.GetNumberOfIndexedOutputs()))
    return sum(itk.array_view_from_image(output).nbytes for output in outputs)


def _marked(value: float, most: float) -> str:
    return f"{value:.2f}×" if value <= most else f"**{value:.2f}×**"


def _size(shape: Shape) -> str:
    return "×".join(map(str, shape[::-1]))


def _large(report: Report) -> None:
    images = _noise(USUAL), _noise(TENFOLD)
    factor = images[1].size / images[0].size
    copies = [best_seconds(image.copy) for image in images]
    rows = [["A copy", *map(milliseconds, copies), f"{copies[1] / factor / copies[0]:.2f}×", "", "", ""]]
    for title, name, parameters in FAMILIES:
        seconds, excess = [], []
        for image in images:
            measured = measure(_call(name, parameters, image), warm_up=image is images[0])
            seconds.append(measured.seconds)
            excess.append(f"{max(measured.peak_bytes - _output_bytes(measured.result), 0) / 1e6:.0f} MB")
        growth = seconds[1] / factor / seconds[0]
        own = growth - max(copies[1] / factor - copies[0], 0) / seconds[0]
        rows.append([title, *map(milliseconds, seconds), f"{growth:.2f}×", _marked(own, MOST_GROWTH), *excess])
    report.text(
        f"The images are uniform noise, and sizes have x first. A figure in bold misses its target.\n\n"
        f"**Ten times the pixels:** {_size(TENFOLD)} against {_size(USUAL)}. Growth is that of the time per pixel.\n"
        f"With what a copy loses per pixel taken off, it should be at most {MOST_GROWTH}×. Memory is the peak beyond "
        "input and output."
    )
    header = ["Work", "Usual", "Tenfold", "Growth", "Less a copy's", "Memory, usual", "Memory, tenfold"]
    report.table(header, rows)


def _slowdowns(name: str, parameters: Parameters, images: Sequence[Array]) -> list[str]:
    """The time per pixel of each image but the first, over that of the first."""
    times = race({str(i): _call(name, parameters, image) for i, image in enumerate(images)}, 0.25).values()
    first, *others = (seconds / image.size for seconds, image in zip(times, images, strict=True))
    return [_marked(other / first, MOST_SLOWDOWN) for other in others]


def _awkward(report: Report) -> None:
    groups = [[_noise(shape) for shape in (ordinary, *awkward)] for ordinary, awkward in SHAPES.items()]
    ordinary = _noise((100, 100, 100))
    groups.append([ordinary, ordinary * np.finfo(np.float32).smallest_normal])
    rows = [
        [title, *(cell for images in groups for cell in _slowdowns(name, parameters, images))]
        for title, name, parameters in FAMILIES
    ]
    report.text(
        "**Awkward images:** the time per pixel, over that of an ordinary image with about as many pixels. It should\n"
        f"be at most {MOST_SLOWDOWN}×. Blocks and patterns shrink to fit a thin axis; kernels do not. The denormals "
        f"fill {_size(ordinary.shape)} pixels."
    )
    report.table(["Work", *(_size(shape) for awkward in SHAPES.values() for shape in awkward), "Denormals"], rows)


def _again(instance: Any) -> None:
    instance.Modified()
    instance.Update()


def _small(report: Report) -> None:
    image = _noise((64, 64))
    rows = []
    for title, name, peer, parameters in COUNTERPARTS:
        calls = _call(name, parameters, image), _call(peer, parameters, image)
        updates = [partial(_again, call()) for call in calls]
        rows.append([title, f"`{peer}`"])
        for pair in (calls, updates):
            ours, theirs = race({"ours": pair[0], "theirs": pair[1]}, 0.2).values()
            rows[-1] += [milliseconds(ours), milliseconds(theirs), _marked(ours / theirs, 1)]
    report.text(
        "**Small images:** 64×64, where we should take no longer than ITK. A call makes the filter in Python and\n"
        "updates it. An update alone runs the same filter again."
    )
    report.table(
        ["Work", "ITK's filter", "Our call", "ITK's", "Ours over ITK's", "Our update", "ITK's", "Ours over ITK's"], rows
    )


def run(report: Report) -> None:
    _large(report)
    _awkward(report)
    _small(report)
