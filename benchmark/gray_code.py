"""Kernel banks, pattern matching and block matching against ITK, SciPy and OpenCV."""

from functools import partial
from typing import Any

import cv2
import itk
import numpy as np
import scipy.ndimage
import scipy.signal

from benchmark import data
from benchmark.comparison import Work, compare, largest_difference
from benchmark.data import Array
from benchmark.measure import Call, race
from benchmark.report import Curves, Report, milliseconds

TITLE = "Gray-code kernels"

PLACES = 4
OPENCV_METRICS = {"SquaredDifference": cv2.TM_SQDIFF, "NormalizedCorrelation": cv2.TM_CCOEFF_NORMED}


def patterns(image: Array, side: int, noise: float) -> list[Array]:
    """From random places in the middle half of the image."""
    random = np.random.default_rng(1)
    starts = random.integers(np.array(image.shape) // 4, 3 * np.array(image.shape) // 4, (PLACES, image.ndim))
    cuts = [image[tuple(slice(first, first + side) for first in start)] for start in starts]
    return [cut + random.normal(0, noise, cut.shape).astype(np.float32) for cut in cuts]


def ours(image: Array, wanted: list[Array], metric: str = "SquaredDifference") -> Call:
    view = itk.image_view_from_array(image)

    def find(pattern: Any) -> tuple[int, ...]:
        matcher = itk.GrayCodePatternMatchingImageFilter.New(view, pattern_image=pattern, metric=metric)
        matcher.Update()
        return tuple(matcher.GetMatchIndex(0))[::-1]

    return partial(lambda images: [find(pattern) for pattern in images], [itk.image_from_array(one) for one in wanted])


def opencv(image: Array, wanted: list[Array], metric: str = "SquaredDifference") -> Call:
    def find(pattern: Array) -> tuple[int, ...]:
        _, _, lowest, highest = cv2.minMaxLoc(cv2.matchTemplate(image, pattern, OPENCV_METRICS[metric]))
        return tuple(lowest if metric == "SquaredDifference" else highest)[::-1]

    return lambda: [find(pattern) for pattern in wanted]


def scipy_fft(image: Array, wanted: list[Array]) -> Call:
    def find(pattern: Array) -> Any:
        squares = scipy.ndimage.uniform_filter(image * image, pattern.shape)
        inside = tuple(slice(side // 2, 1 - side // 2) for side in pattern.shape)
        costs = squares[inside] * pattern.size - 2 * scipy.signal.fftconvolve(image, np.flip(pattern), "valid")
        return np.unravel_index(costs.argmin(), costs.shape)

    return lambda: [find(pattern) for pattern in wanted]


def itk_fft(image: Array, wanted: list[Array]) -> Call:
    view = itk.image_view_from_array(image)

    def find(pattern: Array) -> Any:
        scores = itk.fft_normalized_correlation_image_filter(
            fixed_image=view, moving_image=itk.image_from_array(pattern)
        )
        valid = itk.array_view_from_image(scores)[tuple(slice(side - 1, 1 - side) for side in pattern.shape)]
        return np.unravel_index(valid.argmax(), valid.shape)

    return lambda: [find(pattern) for pattern in wanted]


def _matching(title: str, image: Array, side: int, noise: float, target: float) -> Work:
    wanted = patterns(image, side, noise)

    def costs(places: Any) -> Array:
        windows = [image[tuple(slice(first, first + side) for first in place)] for place in places]
        return np.array(
            [((window - pattern.astype(float)) ** 2).sum() for window, pattern in zip(windows, wanted, strict=True)]
        )

    def excess(theirs: Any, best: Any) -> float:
        """A peer may round its way to a worse window, but can find no better one."""
        ratios = costs(theirs) / costs(best)
        return float(ratios.max() - 1) if ratios.min() >= 1 else float("inf")

    peers = {"cv2.matchTemplate": opencv(image, wanted)} if image.ndim == 2 else {"SciPy FFT": scipy_fft(image, wanted)}
    if image.ndim == 3:
        peers["ITK FFT correlation"] = itk_fft(image, wanted)
    return Work(title, image, ours(image, wanted), peers, target, allowed=0.05, difference=excess, repeats=PLACES)


def _bank(image: Array) -> Work:
    view = itk.image_view_from_array(image)
    walsh = itk.GrayCodeKernelBankImageFilter.New(view)
    kernels = [np.flip(itk.array_from_image(walsh.GetKernelImage(i))).astype(np.float32) for i in range(64)]
    lines = [(kernel[0].copy(), kernel[:, 0] * kernel[0, 0]) for kernel in kernels]
    return Work(
        "all 64 kernels of 8×8 on 1024²",
        image,
        partial(itk.gray_code_kernel_bank_image_filter, view),
        {
            "cv2.sepFilter2D": lambda: [
                cv2.sepFilter2D(image, -1, x, y, anchor=(3, 3), borderType=cv2.BORDER_REPLICATE) for x, y in lines
            ]
        },
        target=3,
        difference=lambda a, b: largest_difference(np.stack(a, -1) if isinstance(a, list) else a, b),
    )


def _blocks(fixed: Array) -> Work:
    moving = np.roll(fixed, (1, -2, 3), (0, 1, 2)) + np.random.default_rng(1).normal(0, 2, fixed.shape).astype(
        np.float32
    )
    views = [itk.image_view_from_array(image) for image in (fixed, moving)]
    grid = np.indices(np.array(fixed.shape) // 8).reshape(3, -1).T
    textured = np.array([fixed[tuple(slice(8 * i, 8 * i + 8) for i in block)].std() > 10 for block in grid])
    inner = ((grid > 0) & (grid < grid.max(axis=0))).all(axis=1)

    def peer() -> Array:
        # It cuts its blocks from the moving image, and we from the fixed one.
        matcher = itk.BlockMatchingImageFilter[type(views[0])].New(fixed_image=views[1], moving_image=views[0])
        points = itk.PointSet[itk.Matrix[itk.D, 3, 3], 3].New()
        points.SetPoints(itk.vector_container_from_array((8 * grid[:, ::-1] + 4).astype(np.float32).ravel()))
        matcher.SetFeaturePoints(points)
        matcher.SetBlockRadius([3] * 3)
        matcher.SetSearchRadius([4] * 3)
        matcher.Update()
        displacements = matcher.GetDisplacements().GetPointData()
        return np.array([tuple(displacements.GetElement(i)) for i in range(len(grid))])

    def disagreement(a: Any, b: Any) -> float:
        return float((np.reshape(a, (-1, 3)) != np.reshape(b, (-1, 3))).any(axis=1)[textured & inner].mean())

    match = partial(
        itk.gray_code_block_matching_image_filter, views[0], moving_image=views[1], metric="NormalizedCorrelation"
    )
    return Work("8³ blocks, search radius 4, head", fixed, match, {"ITK, with 7³ blocks": peer}, 50, 0.1, disagreement)


def run(report: Report) -> None:
    head, retina = data.head(), data.retina()
    report.text(
        f"Matching times are the mean for {PLACES} patterns, cut from random places with noise added, under the "
        "squared difference. The difference is how much worse a peer's match is. For blocks it is the share of the "
        "textured ones that move otherwise; ITK's blocks have odd sizes, and are compared by correlation, "
        "so ours are too."
    )
    works = [
        _matching("32² pattern in 2048², noise σ 2", retina, 32, 2, 10),
        _matching("the same, noise σ 15", retina, 32, 15, 2),
        _matching("16³ pattern in the head, noise σ 2", head, 16, 2, 10),
        _bank(data.retina(1024)),
        _blocks(head),
    ]
    compare(report, works)

    views = {name: itk.image_from_array(data.retina(1024).astype(name)) for name in ("float32", "uint8")}
    seconds = race({name: partial(itk.gray_code_kernel_bank_image_filter, view) for name, view in views.items()}, 2)
    report.text(
        f"That bank takes {milliseconds(seconds['float32'])} by the tree, on float32, and "
        f"{milliseconds(seconds['uint8'])} by the recurrence, on uint8. Much of either is the first touch of 268 MB."
    )

    panels: dict[str, Curves] = {"32² in 2048²": {}, "16³ in the head": {}}
    for curves, image, side in zip(panels.values(), (retina, head), (32, 16), strict=True):
        for noise in (0.5, 1, 2, 4, 8, 16, 32, 64):
            wanted = patterns(image, side, noise)
            calls = {metric: ours(image, wanted, metric) for metric in (*OPENCV_METRICS, "ZeroMeanSquaredDifference")}
            calls |= (
                {"cv2.matchTemplate": opencv(image, wanted)} if side == 32 else {"SciPy FFT": scipy_fft(image, wanted)}
            )
            for name, time in race(calls, 0.2).items():
                curves.setdefault(name, {})[noise] = time / PLACES
    report.chart("σ of the noise", panels)
