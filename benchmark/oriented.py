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
from benchmark.derivatives import objectness_by_itk
from benchmark.measure import Call, best_seconds, duel
from benchmark.report import Report, milliseconds

TITLE = "Oriented filters"
EDGES: dict[str, Any] = {"sigma_across": 2.2, "sigma_along": 22, "number_of_orientations": 20}
LINES: dict[str, Any] = {"structure": "Line", "sigma_across": 1.5, "sigma_along": 6, "number_of_orientations": 60}
SHEETS = LINES | {"structure": "Sheet"}
VESSELS: dict[str, Any] = {"structure": "Line", "polarity": "Bright", "scales": np.geomspace(0.5, 3, 4)}


def ours(image: Any, **parameters: Any) -> Call:
    return partial(itk.oriented_gaussian_bank_image_filter, image, **parameters)


def _details(image: Any, parameters: dict[str, Any]) -> list[str]:
    """The time with refined orientations and the time of planning, each over that of the plain call."""

    def bank(**more: Any) -> Any:
        return itk.OrientedGaussianBankImageFilter.New(image, **parameters, **more)

    plain, refined = duel(ours(image, **parameters), lambda: bank().Update(), turns=3)
    planning = best_seconds(lambda: bank(generate_channel_outputs=False).UpdateOutputInformation())
    return [milliseconds(refined), f"{refined / plain:.2f}×", f"{100 * planning / plain:.0f} %"]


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
        balanced: Array = part - part.mean()
        return np.flip(balanced).copy()

    flipped = [cropped(kernel) for kernel in bank]

    def run() -> Array:
        best = np.zeros_like(image)
        for kernel in flipped:
            response = cv2.filter2D(image, -1, kernel, borderType=cv2.BORDER_REPLICATE)
            np.maximum(best, np.abs(response, out=response), out=best)
        return best

    return run


def _vessels() -> Work:
    image, centres = data.phantom()

    def missed(response: Any, _: Any) -> float:
        values = np.asarray(response)
        return float(np.mean(values[centres] <= np.quantile(values[::5], 0.99)))

    bank = ours(image, **VESSELS)
    title = "Oriented lines, phantom of 512×512×200, four scales"
    peers: dict[str, Call] = {
        "ITK objectness": partial(objectness_by_itk, image, sigma_minimum=0.5, sigma_maximum=3, number_of_sigma_steps=4)
    }
    return Work(title, bank, peers, False, 0.05, missed, truth=lambda: None, warm_up=False)


def run(report: Report) -> None:
    report.text(
        "All give only the strongest response. Our time includes planning; the peers' kernels and spectra are made "
        "beforehand. For the phantom, the difference is the share of the centre lines outside the top 1 % of responses."
    )
    head, retina = data.head(), data.retina()
    flat, solid = itk.image_view_from_array(retina), itk.image_view_from_array(head)
    edges = "Oriented edges, 2048², σ 2.2 by 22, 20 angles"
    volumes = {
        f"Oriented {name}, head, σ 1.5 by 6, 60 directions": bank
        for name, bank in (("lines", LINES), ("sheets", SHEETS))
    }
    filters = kernels(2, **EDGES)
    peers = {"cv2.filter2D": by_opencv(retina, filters), "SciPy FFT": by_fft(retina, filters)}
    works = [Work(edges, ours(flat, **EDGES), peers, is_headline=True, allowed=0.03)]
    for title, bank in volumes.items():
        peers = {"SciPy FFT": by_fft(head, kernels(3, **bank))}
        works.append(Work(title, ours(solid, **bank), peers, allowed=0.03))
    compare(report, [*works, _vessels()])
    rows = [[edges, *_details(flat, EDGES)], *([title, *_details(solid, bank)] for title, bank in volumes.items())]
    report.data(
        "Further outputs",
        ["Work", "With orientation, scale and curvature", "Over the plain call", "Planning's share of the plain call"],
        rows,
    )
