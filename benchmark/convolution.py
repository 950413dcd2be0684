"""FastConvolutionImageFilter against ITK, SciPy and OpenCV."""

from collections.abc import Callable
from functools import partial

import cv2
import itk
import numpy as np
import scipy.ndimage
import scipy.signal

from benchmark import data
from benchmark.comparison import Work, compare
from benchmark.data import Array
from benchmark.measure import CORES, Call, best_seconds, race, threads
from benchmark.report import Curves, Report, milliseconds

TITLE = "Convolution"

MOST_DIRECT_PRODUCTS = 1.2e10  # Beyond this, ITK's and SciPy's direct sums take many seconds, and are left out.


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
    }
    if image.size * kernel.size < MOST_DIRECT_PRODUCTS / 3:
        calls["ITK"] = partial(itk.convolution_image_filter, view, kernel_image=kernel_view)
    if image.size * np.count_nonzero(kernel) < MOST_DIRECT_PRODUCTS:
        calls["scipy.ndimage"] = partial(scipy.ndimage.convolve, image, kernel, mode="nearest")
    if image.ndim == 2:
        calls["OpenCV"] = partial(cv2.filter2D, image, -1, np.flip(kernel).copy(), borderType=cv2.BORDER_REPLICATE)
    return calls


def _types_and_threads(report: Report, jobs: list[tuple[str, Array, Array]]) -> None:
    rows = []
    for title, image, kernel in jobs:
        seconds = list(race({t: ours(image.astype(t), kernel) for t in ("float32", "uint8", "int16")}, 1.5).values())
        with threads(1):
            alone = best_seconds(ours(image, kernel))
        rows.append([title, *map(milliseconds, [*seconds, alone]), f"{alone / seconds[0]:.2f}×"])
    report.text("Integer pixels, with output of their own type; and float32 on one thread:")
    report.table(["Work", "float32", "uint8", "int16", "One thread", f"Gain from {CORES} threads"], rows)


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
    report.table(
        ["Image, kernel and width", "Automatic", "Best forced method", "Automatic over best"],
        [[title, milliseconds(automatic), best, f"{loss:.2f}"] for loss, title, best, automatic in rows],
        folded="Every kernel",
    )


def run(report: Report) -> None:
    head, retina = data.head(), data.retina()
    jobs = [
        ("head, dense 3³", head, dense(3, 1), 10),
        ("head, dense 7³", head, dense(3, 3), 5),
        ("head, ball of radius 7", head, ball(3, 7), 10),
        ("2048², dense 7²", retina, dense(2, 3), 2),
        ("2048², disc of radius 10", retina, ball(2, 10), 10),
        ("head, dense 21³", head, dense(3, 10), None),
        ("2048², dense 63²", retina, dense(2, 31), None),
    ]
    compare(
        report,
        [
            Work(title, image, ours(image, kernel), peers(image, kernel), target, multiply_adds=taps)
            for title, image, kernel, target in jobs
            for taps in [kernel.size if target and kernel.all() else 0]
        ],
    )
    _types_and_threads(report, [job[:3] for job in jobs])
    _sweep(report)
