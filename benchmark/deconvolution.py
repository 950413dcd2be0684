"""Richardson-Lucy deconvolution against ITK's, and against a loop over ducc0."""

from functools import partial
from typing import Any

import itk
import numpy as np

from benchmark import data, fourier
from benchmark.comparison import Work, compare, largest_difference
from benchmark.convolution import unit_sum
from benchmark.data import Array
from benchmark.measure import Call
from benchmark.report import Report

TITLE = "Deconvolution"

ITERATIONS = 10


def _inner_difference(actual: Any, expected: Any) -> float:
    """The peers wrap around, so they differ near the border."""
    inner = (slice(60, -60), slice(30, -30), slice(30, -30))
    return largest_difference(np.asarray(actual)[inner], np.asarray(expected)[inner])


def _call(function: Any, image: Array, psf: Array) -> Call:
    view, kernel = itk.image_view_from_array(image), itk.image_from_array(psf)
    return partial(function, view, kernel_image=kernel, number_of_iterations=ITERATIONS)


def run(report: Report) -> None:
    head = data.head()
    z, y, x = np.ogrid[-20:21, -10:11, -10:11]
    separable = unit_sum(np.exp(-(x**2 + y**2) / 18 - z**2 / 72))
    dense = unit_sum(separable * np.random.default_rng(1).uniform(0.1, 1, separable.shape))
    ours = partial(_call, itk.fast_richardson_lucy_deconvolution_image_filter, head)
    work = partial(Work, allowed=1e-3, difference=_inner_difference, warm_up=False)
    ours(separable)()
    _call(itk.richardson_lucy_deconvolution_image_filter, head[:4, :4, :4].copy(), dense[:3, :3, :3].copy())()
    report.text(f"{ITERATIONS} iterations on the head, with a point spread function of 21×21×41.")
    by_ducc = partial(fourier.richardson_lucy_by_ducc, head, iterations=ITERATIONS)
    peers = {"ducc0": by_ducc(dense), "ITK": _call(itk.richardson_lucy_deconvolution_image_filter, head, dense)}
    compare(
        report,
        [
            work("Deconvolution, head, 10 iterations", ours(dense), peers, is_headline=True),
            work("Deconvolution, head, a separable function", ours(separable), {"ducc0": by_ducc(separable)}),
        ],
    )
