"""Gradients, Hessians, vesselness and feature stacks against ITK, SimpleITK, SciPy, scikit-image and DIPlib."""

import itertools
from functools import partial
from typing import Any

import diplib
import itk
import numpy as np
import scipy.ndimage
import SimpleITK
import skimage.feature
import skimage.filters

from benchmark import data
from benchmark.comparison import Work, compare, largest_difference
from benchmark.data import Array
from benchmark.gaussian import RADIUS, by_diplib
from benchmark.measure import Call, race
from benchmark.report import Curves, Report

TITLE = "Gradients, Hessians and features"

PAIRS = list(itertools.combinations_with_replacement(range(3), 2))  # xx, xy, xz, yy, yz, zz
FROM_DIPLIB = [0, 3, 4, 1, 5, 2]  # It has the diagonal first.
SCALES = (1, 2, 4)


def _by_scipy(function: Any, image: Array, sigma: float, **keywords: Any) -> Any:
    return function(image, sigma, mode="nearest", truncate=RADIUS, **keywords)


def _hessian_by_scipy(image: Array, sigma: float) -> list[Array]:
    orders = [np.bincount(pair, minlength=3)[::-1] for pair in PAIRS]
    return [_by_scipy(scipy.ndimage.gaussian_filter, image, sigma, order=order) for order in orders]


def _as_array(result: Any) -> Array:
    """With any components last, and a tensor's in ITK's order."""
    if isinstance(result, list):
        return np.concatenate([_as_array(one).reshape(*data.head().shape, -1) for one in result], -1)
    if isinstance(result, SimpleITK.Image):
        return np.asarray(SimpleITK.GetArrayFromImage(result))
    if isinstance(result, diplib.Image) and result.TensorElements() == 6:
        return np.asarray(result)[..., FROM_DIPLIB]
    return np.asarray(itk.array_view_from_image(result) if isinstance(result, itk.DataObject) else result)


def _difference(actual: Any, expected: Any) -> float:
    return largest_difference(_as_array(actual), _as_array(expected))


def _mean_difference(actual: Any, expected: Any) -> float:
    """Frangi's measure has steps, on which a few pixels fall to either side."""
    return float(np.abs(_as_array(actual) - _as_array(expected)).mean() / _as_array(expected).mean())


def _derivatives(head: Array) -> list[Work]:
    view, simple = itk.image_view_from_array(head), SimpleITK.GetImageFromArray(head)
    hessians: dict[str, Call] = {
        "ITK": partial(itk.hessian_recursive_gaussian_image_filter, view, sigma=2),
        "scipy.ndimage": partial(_hessian_by_scipy, head, 2),
        "DIPlib": partial(by_diplib, diplib.Hessian, head, 2),
    }
    work = partial(Work, allowed=0.04, difference=_difference)
    return [
        work(
            "Gradient magnitude, head, σ 2",
            ours=partial(itk.fast_gaussian_gradient_magnitude_image_filter, view, sigma=2),
            peers={
                "ITK": partial(itk.gradient_magnitude_recursive_gaussian_image_filter, view, sigma=2),
                "SimpleITK": partial(SimpleITK.GradientMagnitudeRecursiveGaussian, simple, 2),
                "scipy.ndimage": partial(_by_scipy, scipy.ndimage.gaussian_gradient_magnitude, head, 2),
                "DIPlib": partial(by_diplib, diplib.GradientMagnitude, head, 2),
            },
            is_headline=True,
        ),
        work(
            "Laplacian, head, σ 2",
            ours=partial(itk.fast_gaussian_laplacian_image_filter, view, sigma=2),
            peers={
                "ITK": partial(itk.laplacian_recursive_gaussian_image_filter, view, sigma=2),
                "SimpleITK": partial(SimpleITK.LaplacianRecursiveGaussian, simple, 2),
                "scipy.ndimage": partial(_by_scipy, scipy.ndimage.gaussian_laplace, head, 2),
                "DIPlib": partial(by_diplib, diplib.Laplace, head, 2),
            },
        ),
        work("Hessian, head, σ 2", partial(itk.fast_gaussian_hessian_image_filter, view, sigma=2), hessians),
        work(
            "Hessian, head, σ 2, with `output_type=itk.F`",
            ours=partial(itk.fast_gaussian_hessian_image_filter, view, sigma=2, output_type=itk.F),
            peers={"DIPlib": hessians["DIPlib"]},
        ),
    ]


def _frangi(head: Array) -> Work:
    """DIPlib and scikit-image do not multiply by the strongest curvature, and their Hessians are not normalised."""
    view, simple = itk.image_view_from_array(head), SimpleITK.GetImageFromArray(head)

    def by_itk() -> Any:
        hessian = itk.hessian_recursive_gaussian_image_filter(view, sigma=2, normalize_across_scale=True)
        return itk.hessian_to_objectness_measure_image_filter(
            hessian, scale_objectness_measure=False, ttype=(type(hessian), type(view))
        )

    def by_simpleitk() -> Any:
        """Its own Hessian has a σ of 1."""
        smooth = SimpleITK.SmoothingRecursiveGaussian(simple, 3**0.5)
        return SimpleITK.ObjectnessMeasure(smooth, gamma=5 / 4, scaleObjectnessMeasure=False)

    return Work(
        "Frangi's vesselness, head, σ 2",
        partial(itk.fast_objectness_image_filter, view, scales=[2], scale_objectness_measure=False),
        {
            "ITK": by_itk,
            "SimpleITK": by_simpleitk,
            "scikit-image": partial(skimage.filters.frangi, head, [2], gamma=5 / 4, black_ridges=False, mode="nearest"),
            "DIPlib": partial(diplib.FrangiVesselness, head, [2], [0.5, 0.5, 5 / 4]),
        },
        is_headline=True,
        allowed=0.5,
        difference=_mean_difference,
    )


def _phantom() -> Work:
    image, _ = data.phantom()
    series = {"sigma_minimum": 0.5, "sigma_maximum": 3, "number_of_sigma_steps": 4}
    return Work(
        "Vesselness, int16 phantom of 512×512×200, four scales",
        partial(itk.fast_objectness_image_filter, image, gamma=100, **series),
        {"ITK": partial(objectness_by_itk, image, **series)},
        allowed=0.5,
        difference=_mean_difference,
        warm_up=False,
    )


def objectness_by_itk(image: Any, **series: float) -> Any:
    hessian, real = itk.Image[itk.SymmetricSecondRankTensor[itk.D, 3], 3], itk.Image[itk.F, 3]
    multiscale = itk.MultiScaleHessianBasedMeasureImageFilter[real, hessian, real]
    scales = multiscale.New(itk.cast_image_filter(image, ttype=(type(image), real)), **series)
    scales.SetHessianToMeasureFilter(itk.HessianToObjectnessMeasureImageFilter[hessian, real].New(gamma=100))
    scales.Update()
    return scales.GetOutput()


def _features(head: Array) -> Work:
    """Each peer returns its images as they are, and need not stack them."""

    def with_diplib(sigma: float) -> list[Any]:
        smooth, hessian = by_diplib(diplib.Gauss, head, sigma), by_diplib(diplib.Hessian, head, sigma)
        gradient = by_diplib(diplib.Gradient, head, sigma / 2)
        tensor = by_diplib(diplib.Gauss, gradient @ diplib.Transpose(gradient), sigma)
        magnitude = by_diplib(diplib.GradientMagnitude, head, sigma)
        band = smooth - by_diplib(diplib.Gauss, head, 1.6 * sigma)
        return [smooth, magnitude, diplib.Trace(hessian), band, diplib.Eigenvalues(hessian), diplib.Eigenvalues(tensor)]

    def with_skimage(sigma: float) -> list[Any]:
        gaussian = partial(_by_scipy, scipy.ndimage.gaussian_filter)
        smooth, hessian = gaussian(head, sigma), _hessian_by_scipy(head, sigma)
        gradient = [gaussian(head, sigma / 2, order=order) for order in np.eye(3, dtype=int)]
        tensor = [gaussian(gradient[row] * gradient[column], sigma) for row, column in PAIRS]
        eigenvalues = [np.moveaxis(skimage.feature.hessian_matrix_eigvals(one), 0, -1) for one in (hessian, tensor)]
        magnitude = _by_scipy(scipy.ndimage.gaussian_gradient_magnitude, head, sigma)
        trace = hessian[0] + hessian[3] + hessian[5]
        return [smooth, magnitude, trace, smooth - gaussian(head, 1.6 * sigma), *eigenvalues]

    def difference(actual: Any, expected: Any) -> float:
        """The mean over the features, each relative to its own size. DIPlib sorts eigenvalues by magnitude."""
        first, second = (_as_array(one)[::4].copy().reshape(-1, len(SCALES), 10) for one in (actual, expected))
        for stack, start in itertools.product((first, second), (4, 7)):
            stack[..., start : start + 3].sort()
        return float((np.abs(first - second).mean(0) / np.abs(second).mean(0)).mean())

    def at_all_scales(at_one: Any) -> list[Any]:
        return [image for sigma in SCALES for image in at_one(sigma)]

    return Work(
        "All features, head, σ 1, 2 and 4",
        partial(itk.fast_gaussian_features_image_filter, itk.image_view_from_array(head), scales=SCALES),
        {"DIPlib": partial(at_all_scales, with_diplib), "scikit-image": partial(at_all_scales, with_skimage)},
        allowed=0.1,
        difference=difference,
        warm_up=False,
    )


def run(report: Report) -> None:
    report.text(
        "Differences are from our result: the largest for the derivatives, and the mean for Frangi's measure and the "
        "features. The peak memory includes the output, which is 210 MB for the phantom and 853 MB for the features."
    )
    head = data.head()
    compare(report, [*_derivatives(head), _frangi(head), _phantom(), _features(head)])

    view = itk.image_view_from_array(head)
    curves: Curves = {}
    for sigma in (0.5, 1, 2, 4, 8, 16, 32, 64):
        calls: dict[str, Call] = {
            "gradient magnitude": partial(itk.fast_gaussian_gradient_magnitude_image_filter, view, sigma=sigma),
            "Laplacian": partial(itk.fast_gaussian_laplacian_image_filter, view, sigma=sigma),
            "Hessian": partial(itk.fast_gaussian_hessian_image_filter, view, sigma=sigma, output_type=itk.F),
            "Frangi": partial(itk.fast_objectness_image_filter, view, scales=[sigma]),
        }
        for name, seconds in race(calls).items():
            curves.setdefault(name, {})[sigma] = seconds
    report.chart("σ in pixels", {"head": curves})
