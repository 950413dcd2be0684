"""One typical call for each family of filters, on any image."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import itk
import numpy as np

from benchmark import data
from benchmark.data import Array
from benchmark.measure import Call

Parameters = Callable[[Array], dict[str, Any]]


def noise(shape: Sequence[int]) -> Array:
    return np.random.default_rng(1).random(shape, np.float32)


def _block(image: Array) -> list[int]:
    """8 pixels on each axis, or the greatest power of two that fits."""
    return [min(8, 1 << (side.bit_length() - 1)) for side in image.shape]


def dense(side: int) -> Parameters:
    return lambda image: {"kernel_image": itk.image_from_array(noise((side,) * image.ndim))}


def ball(image: Array) -> dict[str, Any]:
    return {"kernel_image": itk.image_from_array(data.ball(image.ndim, 5))}


def element(image: Array) -> dict[str, Any]:
    return {"kernel": itk.FlatStructuringElement[image.ndim].Ball(5)}


def _pattern(image: Array) -> dict[str, Any]:
    window = tuple(slice((side - n) // 2, (side + n) // 2) for side, n in zip(image.shape, _block(image), strict=True))
    return {"pattern_image": itk.image_from_array(image[window] * np.float32(1.02))}


def _moved(image: Array) -> dict[str, Any]:
    moving = itk.image_from_array(np.roll(image, 1, tuple(range(image.ndim))) * np.float32(1.02))
    return {"moving_image": moving, "block_size": _block(image)[::-1], "search_radius": 2}


def _blocks(image: Array) -> dict[str, Any]:
    return {"block_size": _block(image)[::-1]}


def fixed(**parameters: Any) -> Parameters:
    return lambda _: parameters


# A title, our filter, and its parameters for an image.
FAMILIES: list[tuple[str, str, Parameters]] = [
    ("Convolution, dense, 5 wide", "FastConvolution", dense(5)),
    ("Convolution, ball of radius 5", "FastConvolution", ball),
    ("Convolution by FFT, 9 wide", "FastConvolution", lambda image: dense(9)(image) | {"method": "FFT"}),
    ("Dilation, ball of radius 5", "FastGrayscaleDilate", element),
    ("Binary dilation, ball of radius 5", "FastBinaryDilate", element),
    ("Median, 3 wide", "FastMedian", fixed()),
    ("Gaussian, σ 1", "FastGaussian", fixed(sigma=1)),
    ("Gaussian, σ 8", "FastGaussian", fixed(sigma=8)),
    ("Gradient magnitude, σ 2", "FastGaussianGradientMagnitude", fixed(sigma=2)),
    ("Objectness, σ 2", "FastObjectness", fixed(scales=[2])),
    ("Laplacian pyramid, 4 levels", "LaplacianPyramid", fixed()),
    ("Registration pyramid, 4 levels", "FastMultiResolutionPyramid", fixed(number_of_levels=4)),
    ("Gray-code bank, 4 kernels", "GrayCodeKernelBank", fixed(number_of_kernels=4)),
    ("Pattern matching, 8 wide", "GrayCodePatternMatching", _pattern),
    ("Block matching, radius 2", "GrayCodeBlockMatching", _moved),
    (
        "Oriented bank, 4 orientations",
        "OrientedGaussianBank",
        fixed(sigma_across=1, sigma_along=2, number_of_orientations=4, generate_channel_outputs=False),
    ),
    ("Hadamard transform, blocks of 8", "HadamardHaarTransform", _blocks),
    ("Dyadic filter, blocks of 8", "DyadicSequency", lambda image: _blocks(image) | {"transform": "Haar"}),
]


def call_of(name: str, parameters: Parameters, image: Array) -> Call:
    """Makes a new filter, updates it, and returns it."""
    view = itk.image_view_from_array(image)
    make = partial(getattr(itk, f"{name}ImageFilter").New, view, **parameters(image))

    def call() -> Any:
        instance = make()
        instance.Update()
        return instance

    return call


def output_bytes(instance: Any) -> int:
    outputs = map(instance.GetOutput, range(instance.GetNumberOfIndexedOutputs()))
    return sum(itk.array_view_from_image(output).nbytes for output in outputs)
