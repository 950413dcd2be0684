"""The oriented bank against OpenCV, SciPy's FFT and ITK's Hessian objectness."""

from functools import partial
from typing import Any

import cv2
import itk
import numpy as np
import scipy.fft

from benchmark import data
from benchmark.comparison import Work, compare
from benchmark.data import Array
from benchmark.measure import Call, best_seconds
from benchmark.report import Report, milliseconds

TITLE = "Oriented filters"

PHANTOM_SPACING = (0.4, 0.4, 1.0)


def ours(image: Any, **parameters: Any) -> Call:
    parameters = {"generate_channel_outputs": False} | parameters
    return partial(itk.oriented_gaussian_bank_image_filter, image, **parameters)


def kernels(dimension: int, **parameters: Any) -> list[Array]:
    """The impulse response of each channel, cut where the rest is within the default tolerance."""
    impulse = np.zeros((2 * int(3.3 * parameters["sigma_along"]) + 1,) * dimension, np.float32)
    impulse[tuple(side // 2 for side in impulse.shape)] = 1
    bank = itk.OrientedGaussianBankImageFilter.New(
        itk.image_from_array(impulse), generate_responses_output=True, **parameters
    )
    bank.Update()
    responses = np.moveaxis(itk.array_from_image(bank.GetResponsesOutput()), -1, 0)
    return [np.ascontiguousarray(one - one.sum() * np.abs(one) / np.abs(one).sum()) for one in responses]


def by_fft(image: Array, bank: list[Array]) -> Call:
    radius = len(bank[0]) // 2
    shape = [scipy.fft.next_fast_len(side + 2 * radius, real=True) for side in image.shape]
    spectra = [scipy.fft.rfftn(kernel, shape) for kernel in bank]
    inside = tuple(slice(2 * radius, 2 * radius + side) for side in image.shape)

    def run() -> Array:
        spectrum = scipy.fft.rfftn(np.pad(image, radius, "edge"), shape)
        best = np.zeros_like(image)
        for one in spectra:
            response = scipy.fft.irfftn(spectrum * one, shape, overwrite_x=True)[inside]
            np.maximum(best, np.abs(response, out=response), out=best)
        return best

    return run


def by_opencv(image: Array, bank: list[Array]) -> Call:
    def cropped(kernel: Array) -> Array:
        rows, columns = np.nonzero(np.abs(kernel) > 3e-3 * np.abs(kernel).max())
        part = kernel[rows.min() : len(kernel) - rows.min(), columns.min() : len(kernel) - columns.min()]
        return np.flip(part - part.mean()).copy()

    flipped = [cropped(kernel) for kernel in bank]

    def run() -> Array:
        best = np.zeros_like(image)
        for kernel in flipped:
            response = cv2.filter2D(image, -1, kernel, borderType=cv2.BORDER_REPLICATE)
            np.maximum(best, np.abs(response, out=response), out=best)
        return best

    return run


def phantom() -> tuple[Any, Any]:
    """Straight tubes of radius 0.6 to 3 mm in noise, and the indices of their centre lines."""
    random = np.random.default_rng(1)
    volume = random.normal(0, 20, (200, 512, 512)).astype(np.int16)
    y, x = np.ogrid[:512, :512]
    centres = []
    for number, radius in enumerate(np.geomspace(0.6, 3, 8)):
        for z, plane in enumerate(volume):
            row, column = 50 + 50 * number + z // 4, 100 + z * number // 5
            plane[np.hypot(x - column, y - row) < radius / PHANTOM_SPACING[0]] += 200
            centres.append((z, row, column))
    image = itk.image_from_array(volume)
    image.SetSpacing(PHANTOM_SPACING)
    return image, tuple(np.transpose(centres))


def _vessels() -> Work:
    image, centres = phantom()

    hessian = itk.Image[itk.SymmetricSecondRankTensor[itk.D, 3], 3]
    real = itk.Image[itk.F, 3]
    multiscale = itk.MultiScaleHessianBasedMeasureImageFilter[real, hessian, real]

    def objectness() -> Any:
        scales = multiscale.New(
            itk.cast_image_filter(image, ttype=(type(image), real)),
            sigma_minimum=0.5,
            sigma_maximum=3,
            number_of_sigma_steps=4,
        )
        scales.SetHessianToMeasureFilter(itk.HessianToObjectnessMeasureImageFilter[hessian, real].New(gamma=100))
        scales.Update()
        return scales.GetOutput()

    def missed(response: Any, _: Any) -> float:
        values = np.asarray(response)
        return float(np.mean(values[centres] <= np.quantile(values[::5], 0.99)))

    bank = ours(
        image, structure="Line", polarity="Bright", sigma_across=1, sigma_along=3, scales=np.geomspace(0.5, 3, 4)
    )
    title = "phantom, 512×512×200, four scales, elongation 3"
    peers: dict[str, Call] = {"ITK objectness": objectness}
    return Work(title, np.asarray(image), bank, peers, 2, 0.05, missed, truth=lambda: None, warm_up=False)


def run(report: Report) -> None:
    report.text(
        "All give only the strongest response. Our time includes planning; the peers' kernels and spectra are made "
        "beforehand. For the phantom, the difference is the share of the centre lines outside the top 1 % of responses."
    )
    head, retina = data.head(), data.retina()
    edges: dict[str, Any] = {"sigma_across": 2.2, "sigma_along": 22, "number_of_orientations": 20}
    lines: dict[str, Any] = {"structure": "Line", "sigma_across": 1.5, "sigma_along": 6, "number_of_orientations": 60}
    flat, solid = itk.image_view_from_array(retina), itk.image_view_from_array(head)
    title = "2048², edges, σ 2.2 by 22, 20 orientations"
    compare(
        report,
        [
            Work(
                title, retina, ours(flat, **edges), {"cv2.filter2D": by_opencv(retina, kernels(2, **edges))}, 20, 0.03
            ),
            Work("the same", retina, ours(flat, **edges), {"SciPy FFT": by_fft(retina, kernels(2, **edges))}, 2, 0.03),
            Work(
                "head, lines, σ 1.5 by 6, 60 directions",
                head,
                ours(solid, **lines),
                {"SciPy FFT": by_fft(head, kernels(3, **lines))},
                5,
                0.03,
            ),
            _vessels(),
        ],
    )
    refined = [
        best_seconds(ours(*job[:1], generate_channel_outputs=True, **job[1])) for job in [(flat, edges), (solid, lines)]
    ]
    report.text(
        f"With the refined orientations too, 2048² takes {milliseconds(refined[0])}, "
        f"and the head {milliseconds(refined[1])}."
    )
