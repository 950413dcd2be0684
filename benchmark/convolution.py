"""FastConvolutionImageFilter against ITK, SciPy, OpenCV, ducc0 and pyFFTW."""

from collections.abc import Callable
from functools import partial

import cv2
import itk
import numpy as np
import scipy.ndimage
import scipy.signal

from benchmark import data, fourier
from benchmark.comparison import Work, compare
from benchmark.data import Array
from benchmark.measure import CORES, Call, best_seconds, duel, race, threads
from benchmark.report import Curves, Report, milliseconds, ratio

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


def _dense_sweep(report: Report) -> None:
    rows = []
    for name, image, radii in (
        ("head", data.head(), (1, 2, 3, 4, 5, 7, 15, 22, 50)),
        ("2048²", data.retina(), (1, 2, 3, 4, 5, 7, 10, 15, 22, 50, 200)),
    ):
        for radius in radii:
            kernel = dense(image.ndim, radius)
            calls = {peer: call for peer, call in peers(image, kernel).items() if peer in _QUICK_PEERS}
            seconds = race(calls | {"ours": ours(image, kernel)})
            own, fastest = seconds.pop("ours"), min(seconds, key=seconds.__getitem__)
            peer = f"{fastest}, {milliseconds(seconds[fastest])}"
            rows.append([f"{name}, {2 * radius + 1}", milliseconds(own), peer, ratio(seconds[fastest] / own)])
    report.text("Dense kernels of other widths:")
    report.table(["Image and width", "Ours", "Fastest peer", "Ratio"], rows, folded="Every width")


def _cliffs(report: Report) -> None:
    noise, head = np.random.default_rng(1).random((1024, 1024), np.float32), data.head()
    corner, columns = noise[:512, :512].copy(), np.arange(1024)
    cube = np.pad(np.random.default_rng(1).random((80, 80, 80)), 24)
    cases = [
        (f"512², 204 columns of {fill:g}, 63²", corner, np.where(columns[:512] < 204, fill, corner), 31)
        for fill in np.array([-9999, -3.4e38], np.float32)
    ]
    cases += [
        ("1024², half NaN, 63²", noise, np.where(columns < 512, np.nan, noise), 31),
        ("head, NaN for air, 15³", head, np.where(head == 0, np.nan, head), 7),
        (
            "80³ in 128³ of round-off, float64, 15³",
            cube,
            scipy.signal.fftconvolve(cube, dense(3, 7).astype(float), "same"),
            7,
        ),
    ]
    rows = []
    with threads(1):
        for title, plain, awkward, radius in cases:
            kernel = dense(plain.ndim, radius)
            before, after = duel(ours(plain, kernel), ours(np.ascontiguousarray(awkward), kernel))
            rows.append([title, milliseconds(before), milliseconds(after), f"{after / before:.1f}"])
    report.text(
        "Values that take [further transforms](convolution.md#accuracy), on one thread. The target is at most 3."
    )
    report.table(["Image and kernel", "Plain values", "These", "Times as long"], rows)


def run(report: Report) -> None:
    head, retina = data.head(), data.retina()
    jobs = [
        ("head, dense 3³", head, dense(3, 1), 10),
        ("head, dense 7³", head, dense(3, 3), 5),
        ("head, ball of radius 7", head, ball(3, 7), 10),
        ("2048², dense 7²", retina, dense(2, 3), 2),
        ("2048², disc of radius 10", retina, ball(2, 10), 10),
        ("head, dense 21³", head, dense(3, 10), 3),
        ("head, dense 63³", head, dense(3, 31), 2),
        ("2048², dense 63²", retina, dense(2, 31), 2),
        ("2048², dense 201²", retina, dense(2, 100), 2),
    ]
    compare(
        report,
        [
            Work(title, image, ours(image, kernel), peers(image, kernel), target, multiply_adds=taps)
            for title, image, kernel, target in jobs
            for taps in [kernel.size if kernel.size < 100 and kernel.all() else 0]
        ],
    )
    _types_and_threads(report, [job[:3] for job in jobs])
    _sweep(report)
    _dense_sweep(report)
    _cliffs(report)
