"""Binary dilation against the peers' morphology, and against their distance transforms."""

from functools import partial
from typing import Any

import cv2
import diplib
import edt
import fastmorph
import itk
import numpy as np
import scipy.ndimage
import SimpleITK

from benchmark import data
from benchmark.comparison import Work, compare
from benchmark.data import Array
from benchmark.measure import CORES, Call
from benchmark.report import Report

TITLE = "Masks"


def _share_wrong(actual: Any, expected: Any) -> float:
    actual = SimpleITK.GetArrayViewFromImage(actual) if isinstance(actual, SimpleITK.Image) else actual
    return float(np.mean(np.asarray(actual) != np.asarray(expected)))


def _dilation(title: str, mask: Array, radius: int, is_headline: bool = False) -> Work:
    """The ball is ITK's, which reaches half a pixel beyond its radius."""
    view, reach = itk.image_view_from_array(mask), radius + 0.5
    members = np.asarray(data.squared_radius(mask.ndim, radius) <= reach**2, np.uint8)
    inside, outside = mask != 0, mask == 0
    peers: dict[str, Call] = {
        "edt": lambda: edt.edtsq(outside, parallel=CORES) <= reach**2,
        "fastmorph": partial(fastmorph.spherical_dilate, inside, reach, parallel=CORES),
        "DIPlib's distances": lambda: diplib.EuclideanDistanceTransform(outside, "object", "square") <= reach**2,
        "SciPy's distances": lambda: scipy.ndimage.distance_transform_edt(outside) <= reach,
    }
    if members.sum() < 2000:
        element = itk.FlatStructuringElement[mask.ndim].Ball(radius)
        simple = SimpleITK.GetImageFromArray(mask)
        peers["ITK"] = partial(itk.binary_dilate_image_filter, view, kernel=element, foreground_value=1)
        peers["SimpleITK"] = partial(SimpleITK.BinaryDilate, simple, [radius] * mask.ndim)
        peers["SciPy"] = partial(scipy.ndimage.binary_dilation, inside, members)
        peers["DIPlib"] = partial(diplib.Dilation, inside, diplib.SE(2 * reach, "elliptic"))
    if mask.ndim == 2:
        peers["OpenCV"] = partial(cv2.dilate, mask, members)
    ours = partial(itk.fast_binary_dilate_image_filter, view, physical_radius=reach, foreground_value=1)
    return Work(title, ours, peers, is_headline, allowed=0, difference=_share_wrong)


def run(report: Report) -> None:
    head, retina = (data.head() > 40).astype(np.uint8), (data.retina() > 80).astype(np.uint8)
    report.text(
        "The masks are uint8: the head over 40, and 2048² over 80. The difference is the share of pixels that differ.\n"
        "For the large ball, only the peers that go by distances are timed."
    )
    compare(
        report,
        [
            _dilation("Binary dilation, head, ball of radius 5", head, 5, is_headline=True),
            _dilation("Binary dilation, head, ball of radius 40", head, 40),
            _dilation("Binary dilation, 2048², disc of radius 10", retina, 10),
        ],
    )
