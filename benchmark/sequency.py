"""The Hadamard-Haar transforms and the sequency filters against a copy, fht-cpu and PyWavelets."""

from functools import partial
from typing import Any

import fht_cpu
import itk
import numpy as np
import pywt

from benchmark import data
from benchmark.comparison import Work, compare
from benchmark.data import Array
from benchmark.measure import CORES, duel
from benchmark.report import Report, milliseconds, ratio

TITLE = "Hadamard-Haar transforms"


def _against_a_copy(report: Report) -> None:
    head, retina = data.head(), data.retina()
    transform = itk.hadamard_haar_transform_image_filter
    gains = itk.image_from_array(np.random.default_rng(1).random((8, 8)))
    rows = []
    cases: list[tuple[str, Array, Any, dict[str, Any]]] = [
        ("2048², 8×8 blocks, Hadamard", retina, transform, {"block_size": 8}),
        ("2048², 8×8 blocks, Haar", retina, transform, {"block_size": 8, "transform": "Haar"}),
        ("2048², 8×8 blocks, dyadic lowpass", retina, itk.dyadic_sequency_image_filter, {}),
        ("2048², 8×8 blocks, any gains", retina, itk.sequency_image_filter, {"gain_image": gains}),
        ("2048², whole axes, Hadamard", retina, transform, {}),
        ("head, 8³ blocks, Hadamard", head, transform, {"block_size": 8}),
    ]
    for title, image, function, parameters in cases:
        ours, copy = duel(partial(function, itk.image_view_from_array(image), **parameters), image.copy)
        rows.append([title, milliseconds(ours), milliseconds(copy), ratio(ours / copy)])
    report.data("Against a copy", ["Work", "Ours", "A copy", "Ours over a copy"], rows)


def _haar_by_pywavelets(image: Array) -> Any:
    return pywt.fswavedecn(image, "haar").coeffs


def _sorted_difference(a: Any, b: Any) -> float:
    """The libraries lay their coefficients out differently."""
    first, second = np.sort(np.ravel(a)), np.sort(np.ravel(b))
    return float(np.abs(first - second).max() / np.abs(second).max())


def run(report: Report) -> None:
    _against_a_copy(report)
    retina = data.retina()
    transform = partial(itk.hadamard_haar_transform_image_filter, itk.image_view_from_array(retina))

    def along(array: Array, *axes: int) -> Array:
        result = array.copy()
        for axis in axes:
            fht_cpu.fht(result, axis=axis, num_threads=CORES)
        return result

    def by_blocks() -> Array:
        result = along(retina.reshape(-1, 8), 1).reshape(retina.shape)
        for strip in result.reshape(-1, 8, retina.shape[1]):
            fht_cpu.fht(strip, axis=0, num_threads=CORES)
        return result

    # The transform of whole axes is also that of all pixels as one line.
    whole = {"fht-cpu, as one line": lambda: along(retina.ravel(), 0).reshape(retina.shape)}
    whole["fht-cpu, by axes"] = partial(along, retina, 0, 1)
    haar = partial(transform, transform="Haar", normalization="Orthonormal")
    compare(
        report,
        [
            Work("Hadamard transform, 2048², whole axes", transform, whole, is_headline=True),
            Work("Hadamard transform, 2048², blocks of 8×8", partial(transform, block_size=8), {"fht-cpu": by_blocks}),
            Work(
                "Haar transform, 2048², whole axes",
                haar,
                {"PyWavelets": partial(_haar_by_pywavelets, retina)},
                difference=_sorted_difference,
            ),
        ],
    )
