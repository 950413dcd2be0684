"""FastConvolutionImageFilter against ITK, SciPy, OpenCV, ducc0 and pyFFTW."""

from collections.abc import Callable
from functools import partial

import cv2
import itk
import numpy as np
import scipy.ndimage
import scipy.signal

from benchmark import data, fourier
from benchmark.comparison import Work, compare, comparison_row
from benchmark.data import Array
from benchmark.measure import Call, race
from benchmark.report import COMPARISON, Curves, Report, milliseconds

TITLE = "Convolution"

MOST_DIRECT_PRODUCTS = 1.2e10  # Beyond this, ITK's and SciPy's direct sums take many seconds, and are left out.
_QUICK_PEERS = ("OpenCV", "ducc0", "pyFFTW", "SciPy FFT")


def unit_sum(kernel: Array) -> Array:
    return np.asarray(kernel / kernel.sum(), np.float32)


def dense(dimension: int, radius: int) -> Array:
    return unit_sum(np.random.default_rng(1).uniform(0.1, 1, (2 * radius + 1,) * dimension))


def ball(dimension: int, radius: int) -> Array:
    return unit_sum(data.ball(dimension, radius))


def gaussian(dimension: int, radius: int) -> Array:
    return unit_sum(np.exp(-4.5 * data.squared_radius(dimension, radius) / radius**2))


def ours(image: Array, kernel: Array, **parameters: object) -> Call:
    view, kernel_view = itk.image_view_from_array(image), itk.image_from_array(kernel)
    return partial(itk.fast_convolution_image_filter, view, kernel_image=kernel_view, **parameters)


def peers(image: Array, kernel: Array) -> dict[str, Call]:
    """All replicate the border. The kernel's sides are odd."""
    view, kernel_view = itk.image_view_from_array(image), itk.image_from_array(kernel)
    margins = [(side // 2, side // 2) for side in kernel.shape]
    calls: dict[str, Call] = {
        "ITK FFT": partial(itk.fft_convolution_image_filter, view, kernel_image=kernel_view),
        "SciPy FFT": lambda: scipy.signal.fftconvolve(np.pad(image, margins, "edge"), kernel, "valid"),
        "ducc0": fourier.by_ducc(image, kernel),
        "pyFFTW": fourier.by_fftw(image, kernel),
    }
    if image.size * kernel.size < MOST_DIRECT_PRODUCTS / 3:
        calls["ITK"] = partial(itk.convolution_image_filter, view, kernel_image=kernel_view)
    if image.size * np.count_nonzero(kernel) < MOST_DIRECT_PRODUCTS:
        calls["scipy.ndimage"] = partial(scipy.ndimage.convolve, image, kernel, mode="nearest")
    if image.ndim == 2:
        calls["OpenCV"] = partial(cv2.filter2D, image, -1, np.flip(kernel).copy(), borderType=cv2.BORDER_REPLICATE)
    return calls


def _types(report: Report, jobs: list[tuple[str, Array, Array]]) -> None:
    types = ("float32", "uint8", "int16")
    rows = [
        [title, *map(milliseconds, race({name: ours(image.astype(name), kernel) for name in types}).values())]
        for title, image, kernel in jobs
    ]
    report.data("Pixel types, with output of the same type", ["Work", *types], rows)


def _time_methods(image: Array, kernel: Array, names: list[str]) -> dict[str, float]:
    return race({name: ours(image, kernel, method=name) for name in names})


def _sweep(report: Report) -> None:
    shapes: dict[str, Callable[[int, int], Array]] = {"dense": dense, "ball": ball, "Gaussian": gaussian}
    images = {
        "head": (data.head(), (1, 2, 3, 5, 7, 10, 15)),
        "2048²": (data.retina(), (1, 2, 3, 5, 10, 15, 22, 31, 50)),
    }
    panels: dict[str, Curves] = {}
    rows = []
    for name, (image, radii) in images.items():
        for shape, make in shapes.items():
            curves = panels.setdefault(f"{name}, {shape}", {})
            for radius in radii:
                kernel = make(image.ndim, radius)
                methods = ["Automatic", "Reshuffled", "FFT"] + ["Separable"] * (make is gaussian)
                seconds = _time_methods(image, kernel, methods + ["Direct"] * (kernel.size < 11000))
                for method, time in seconds.items():
                    curves.setdefault(method, {})[2 * radius + 1] = time
                automatic = seconds.pop("Automatic")
                best = min(seconds, key=seconds.__getitem__)
                rows.append((automatic / seconds[best], f"{name}, {shape} {2 * radius + 1}", best, automatic))
    worst = max(rows)
    report.text(
        f"Automatic against each forced method, for {len(rows)} kernels. At worst it takes "
        f"{worst[0]:.2f} times as long as the best one ({worst[1]})."
    )
    report.chart("kernel width", {title: panels[title] for title in ("head, dense", "head, ball", "2048², dense")})
    report.data(
        "Automatic against the forced methods",
        ["Image, kernel and width", "Automatic", "Best forced method", "Automatic over best"],
        [[title, milliseconds(automatic), best, f"{loss:.2f}"] for loss, title, best, automatic in rows],
    )


def _dense_sweep(report: Report) -> None:
    rows, gains = [], {}
    for name, image, radii in (
        ("head", data.head(), (1, 2, 3, 4, 5, 7, 15, 22, 50)),
        ("2048²", data.retina(), (1, 2, 3, 4, 5, 7, 10, 15, 22, 50, 200)),
    ):
        for radius in radii:
            kernel = dense(image.ndim, radius)
            calls = {peer: call for peer, call in peers(image, kernel).items() if peer in _QUICK_PEERS}
            seconds = race(calls | {"ours": ours(image, kernel)})
            own, fastest = seconds.pop("ours"), min(seconds, key=seconds.__getitem__)
            rows.append(comparison_row(f"{name}, width {2 * radius + 1}", own, fastest, seconds[fastest]))
            gains[rows[-1][0]] = seconds[fastest] / own
    least = min(gains, key=gains.__getitem__)
    report.text(f"Over {len(rows)} widths of dense kernel, the least ratio is {gains[least]:.2f}× ({least}).")
    report.data("Dense kernels by width", COMPARISON, rows)


def run(report: Report) -> None:
    head, retina = data.head(), data.retina()
    jobs = [
        ("Convolution, head, dense 3³", head, dense(3, 1), True),
        ("Convolution, head, dense 7³", head, dense(3, 3), True),
        ("Convolution, head, ball of radius 7", head, ball(3, 7), True),
        ("Convolution, 2048², dense 3²", retina, dense(2, 1), True),
        ("Convolution, 2048², dense 7²", retina, dense(2, 3), False),
        ("Convolution, 2048², disc of radius 10", retina, ball(2, 10), False),
        ("Convolution, head, dense 21³", head, dense(3, 10), False),
        ("Convolution, head, dense 63³", head, dense(3, 31), False),
        ("Convolution, 2048², dense 63²", retina, dense(2, 31), True),
        ("Convolution, 2048², dense 201²", retina, dense(2, 100), False),
    ]
    compare(
        report,
        [
            Work(title, ours(image, kernel), peers(image, kernel), is_headline, multiply_adds=image.size * taps)
            for title, image, kernel, is_headline in jobs
            for taps in [kernel.size if 9 < kernel.size < 100 and kernel.all() else 0]
        ],
    )
    _types(report, [job[:3] for job in jobs])
    _sweep(report)
    _dense_sweep(report)
