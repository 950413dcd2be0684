"""The Gaussian and the pyramids against ITK, SciPy, OpenCV and DIPlib."""

from functools import partial
from typing import Any

import cv2
import diplib
import itk
import numpy as np
import scipy.ndimage

from benchmark import data
from benchmark.comparison import Work, compare, largest_difference
from benchmark.data import Array
from benchmark.measure import Call, duel, race
from benchmark.report import Curves, Report, milliseconds, spread

TITLE = "Gaussians and pyramids"

RADIUS = 3.75  # sigmas: where the peers' kernels may end, and still meet our default tolerance


def ours(image: Array, sigma: float, **parameters: object) -> Call:
    return partial(itk.fast_gaussian_image_filter, itk.image_view_from_array(image), sigma=sigma, **parameters)


def by_diplib(function: Any, image: Any, sigma: float) -> Any:
    """It chooses between its direct, recursive and Fourier forms."""
    return function(image, sigmas=[sigma], boundaryCondition=["zero order"], truncation=RADIUS)


def peers(image: Array, sigma: float) -> dict[str, Call]:
    view = itk.image_view_from_array(image)
    width = 2 * int(RADIUS * sigma + 0.5) + 1
    calls: dict[str, Call] = {
        "ITK recursive": partial(itk.smoothing_recursive_gaussian_image_filter, view, sigma=sigma),
        "scipy.ndimage": partial(scipy.ndimage.gaussian_filter, image, sigma, mode="nearest", radius=width // 2),
        "DIPlib": partial(by_diplib, diplib.Gauss, image, sigma),
    }
    if sigma <= 16:  # ITK's Bessel kernel overflows for wider ones.
        calls["ITK discrete"] = partial(
            itk.discrete_gaussian_image_filter, view, sigma=sigma, maximum_error=1e-3, maximum_kernel_width=width
        )
    if image.ndim == 2:
        calls["OpenCV"] = partial(cv2.GaussianBlur, image, (width, width), sigma, borderType=cv2.BORDER_REPLICATE)
    return calls


def truth(image: Array, sigma: float) -> Array:
    return np.asarray(scipy.ndimage.gaussian_filter(image.astype(float), sigma, mode="nearest", truncate=6))


def _registration_pyramid(image: Array) -> Work:
    def levels() -> list[Array]:
        """The Gaussian at the middle of each block."""
        results = []
        for factor in (8, 4, 2, 1):
            level = image.astype(float)
            offsets = np.arange(-4 * factor, 4 * factor + factor % 2) + (0 if factor % 2 else 0.5)
            weights = np.exp(-2 * (offsets / factor) ** 2)
            for axis, side in enumerate(image.shape):
                level = scipy.ndimage.correlate1d(level, weights / weights.sum(), axis, mode="nearest")
                level = level.take(factor * np.arange(side // factor) + factor // 2, axis)
            results.append(level)
        return results

    def difference(actual: Any, expected: Any) -> float:
        return max(map(largest_difference, actual, expected))

    view = itk.image_view_from_array(image)
    pyramids = {"ITK": itk.multi_resolution_pyramid_image_filter}
    pyramids["ITK recursive"] = itk.recursive_multi_resolution_pyramid_image_filter
    return Work(
        "Registration pyramid, head, 4 levels",
        partial(itk.fast_multi_resolution_pyramid_image_filter, view, number_of_levels=4),
        {name: partial(pyramid, view, number_of_levels=4) for name, pyramid in pyramids.items()},
        is_headline=True,
        allowed=0.5,
        difference=difference,
        truth=levels,
    )


def _reduced_level(image: Array) -> Work:
    def five_times() -> Array:
        level = image
        for _ in range(5):
            level = cv2.pyrDown(level, borderType=cv2.BORDER_REPLICATE)
        return level

    # Burt's kernel with a = 3/8 is OpenCV's. Its border is not exact, so that is left out of the comparison.
    level = itk.hierarchical_correlation_image_filter
    return Work(
        "Reduced level 5, 2048²",
        partial(level, itk.image_view_from_array(image), level=5, reduce=True, kernel_parameter=0.375),
        {"five cv2.pyrDown": five_times},
        difference=lambda a, b: largest_difference(np.asarray(a)[2:-2, 2:-2], np.asarray(b)[2:-2, 2:-2]),
    )


def _borders(report: Report, image: Array) -> None:
    rules = ("Reflect", "Mirror", "Periodic", "Zero")
    rows = []
    for sigma in (2, 8, 32, 200):
        replicated = ours(image, sigma)
        times = [duel(ours(image, sigma, border=rule), replicated, turns=4) for rule in rules]
        shares = [f"{own / usual:.2f}×" for own, usual in times]
        rows.append([f"Head, σ {sigma}", milliseconds(times[0][1]), *shares])
    report.data("Borders", ["Work", "Replicate", *rules], rows)
    others = spread(cell for row in rows for cell in row[2:])
    report.text(f"Other [borders](borders.md) take {others} the time of the replicated one.")


def run(report: Report) -> None:
    head, retina = data.head(), data.retina()
    report.text("For the Gaussians and the registration pyramid, each difference is from the true Gaussian, in double.")
    smoothing = [
        Work(
            f"Gaussian, {name}, σ {sigma}",
            ours(image, sigma),
            peers(image, sigma),
            is_headline,
            0.03,
            truth=partial(truth, image, sigma),
        )
        for name, image, sigma, is_headline in [
            ("head", head, 2, True),
            ("head", head, 8, True),
            ("2048²", retina, 2, True),
            ("2048²", retina, 16, False),
        ]
    ]
    compare(report, [*smoothing, _registration_pyramid(head), _reduced_level(retina)])
    _borders(report, head)

    panels: dict[str, Curves] = {"head": {}, "2048²": {}}
    for curves, image in zip(panels.values(), (head, retina), strict=True):
        for sigma in (0.5, 1, 2, 4, 8, 16, 32, 64):
            calls = {"FastFiltering": ours(image, sigma), "a copy": image.copy} | peers(image, sigma)
            if sigma > 4:
                calls.pop("ITK discrete", None)  # It takes seconds.
            for name, seconds in race(calls, 0.3).items():
                curves.setdefault(name, {})[sigma] = seconds
    report.chart("σ in pixels", panels)
