"""FastConvolutionImageFilter with a tolerance, against the exact FFTs of the peers."""

from functools import partial
from typing import Any

import itk
import numpy as np
import scipy.special

from benchmark import data
from benchmark.comparison import Work, compare
from benchmark.convolution import ours, peers
from benchmark.data import Array
from benchmark.measure import best_seconds, race
from benchmark.report import Curves, Report, milliseconds

TITLE = "Approximate convolution"

TOLERANCES = (1e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1)


def _offsets(*shape: int) -> list[Array]:
    return [axis - side // 2 for axis, side in zip(np.indices(shape), shape, strict=True)]


def _gabor() -> Array:
    z, y, x = _offsets(21, 21, 21)
    return np.asarray(
        np.exp(-(x**2 + y**2 + z**2) / (2 * 3.5**2)) * np.cos(2 * np.pi / 8 * (6 * x + 3 * y + 2 * z) / 7)
    )


def _born_and_wolf() -> Array:
    """An oil objective of aperture 1.4 in light of 520 nm, sampled every 65 nm across and 100 nm in depth."""
    z, y, x = (axis[..., None] for axis in _offsets(41, 21, 21))
    pupil = (np.arange(200) + 0.5) / 200
    wave, aperture, index = 2 * np.pi / 520, 1.4, 1.515
    defocus = np.exp(-0.5j * wave * pupil**2 * 100 * np.abs(z) * aperture**2 / index)
    rings = scipy.special.j0(wave * aperture * 65 * np.hypot(x, y) * pupil)
    return np.asarray(np.abs((rings * defocus * pupil).sum(axis=-1)) ** 2)


def _jobs() -> list[tuple[str, Array, Array]]:
    head = data.head()
    jobs = [
        ("Head, cone of radius 7", head, np.maximum(0, 1 - np.sqrt(data.squared_radius(3, 7)) / 7)),
        ("Head, Gaussian of σ 5 as 31³", head, np.exp(-data.squared_radius(3, 15) / 50)),
        ("Head, oblique Gabor 21³", head, _gabor()),
        ("Head, point-spread function 21×21×41", head, _born_and_wolf()),
        ("2048², Moffat profile 201²", data.retina(), (1 + data.squared_radius(2, 100) / 40**2) ** -4.0),
    ]
    return [(title, image, np.asarray(k / np.abs(k).sum(), np.float32)) for title, image, k in jobs]


def _convolution(image: Array, kernel: Array, tolerance: float) -> Any:
    return itk.FastConvolutionImageFilter.New(
        itk.image_view_from_array(image), kernel_image=kernel, tolerance=tolerance
    )


def _planning_seconds(image: Array, kernel: Array) -> float:
    def one_pixel() -> None:
        output = (convolution := _convolution(image, kernel, 0.01)).GetOutput()
        convolution.UpdateOutputInformation()
        output.SetRequestedRegion(itk.ImageRegion[image.ndim]([1] * image.ndim))
        output.Update()

    return best_seconds(one_pixel, 0.2)


def run(report: Report) -> None:
    report.text("`Tolerance` is 0.01. The peers are exact, and the difference is over the largest input.")
    works, rows = [], []
    curves: Curves = {}
    for title, image, kernel in _jobs():
        convolution = _convolution(image, kernel, 0.01)
        ffts = {name: call for name, call in peers(image, kernel).items() if name not in ("ITK", "scipy.ndimage")}

        def difference(actual: Any, expected: Any, peak: float = image.max()) -> float:
            return float(np.abs(np.asarray(actual) - np.asarray(expected)).max() / peak)

        works.append(Work(title, ours(image, kernel, tolerance=0.01), ffts, allowed=0.01, difference=difference))
        seconds = race({str(one): ours(image, kernel, tolerance=one) for one in (0, *TOLERANCES)})
        curves[title] = {tolerance: seconds[str(tolerance)] for tolerance in TOLERANCES}
        convolution.Update()
        projections = partial(
            itk.gray_code_convolution_image_filter,
            itk.image_view_from_array(image),
            kernel_image=kernel,
            tolerance=0.01,
        )
        rows.append(
            [
                title,
                convolution.GetPlan().removeprefix("Method").partition(", predicted")[0].strip(),
                f"{100 * convolution.GetApproximationError():.2f} %",
                *map(milliseconds, (_planning_seconds(image, kernel), seconds["0"], best_seconds(projections, 0.1))),
            ]
        )
    compare(report, works)
    report.data(
        "Plans", ["Work", "Chosen", "Error", "Planning", "At tolerance 0", "`GrayCodeConvolution` at 0.01"], rows
    )
    report.chart("tolerance", {"Convolution": curves})
