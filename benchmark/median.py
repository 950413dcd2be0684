"""The median against ITK, SimpleITK, SciPy, DIPlib and OpenCV."""

from functools import partial
from typing import Any

import cv2
import diplib
import itk
import numpy as np
import scipy.ndimage
import SimpleITK

from benchmark import data
from benchmark.comparison import Work, compare, largest_difference
from benchmark.data import Array
from benchmark.measure import Call
from benchmark.report import Report

TITLE = "Medians"


def _difference(actual: Any, expected: Any) -> float:
    actual = SimpleITK.GetArrayViewFromImage(actual) if isinstance(actual, SimpleITK.Image) else actual
    return largest_difference(np.asarray(actual), expected)


def _box(name: str, image: Array, side: int, is_headline: bool = False) -> Work:
    view, radius, pixels = itk.image_view_from_array(image), side // 2, side**image.ndim
    box = diplib.Kernel([side] * image.ndim, "rectangular")
    peers: dict[str, Call] = {"DIPlib": partial(diplib.MedianFilter, image, box, ["zero order"])}
    if image.ndim == 2 and (side <= 5 or image.dtype == np.uint8):
        peers["OpenCV"] = partial(cv2.medianBlur, image, side)
    else:
        peers["ITK"] = partial(itk.median_image_filter, view, radius=radius)
        peers["SimpleITK"] = partial(SimpleITK.Median, SimpleITK.GetImageFromArray(image), [radius] * image.ndim)
    if pixels <= 27:
        peers["SciPy"] = partial(scipy.ndimage.median_filter, image, side, mode="nearest")
    title = f"Median, {name}, {image.dtype}, {side}{'²³'[image.ndim - 2]}"
    ours = partial(itk.fast_median_image_filter, view, radius=radius)
    return Work(title, ours, peers, is_headline, allowed=0, difference=_difference, warm_up=pixels <= 27)


def run(report: Report) -> None:
    head, retina = data.head(), data.retina()
    noisy = head + np.random.default_rng(0).normal(0, 3, head.shape).astype(np.float32)
    grey = np.clip(retina, 0, 255).astype(np.uint8)
    report.text(
        "The head holds whole numbers on a background of zeros. With noise, nearly all of its values differ.\n"
        "OpenCV's medians run on one thread, whatever it is given.\n"
        "SciPy is timed only for the smallest windows, and ITK and SimpleITK only where OpenCV has no median."
    )
    compare(
        report,
        [
            _box("head", head, 3, is_headline=True),
            _box("head", head, 5),
            _box("head with noise", noisy, 5),
            _box("head", head.astype(np.uint8), 5),
            _box("head", head.astype(np.int16), 11),
            _box("the head's mask", (head > 40).astype(np.uint8), 5),
            *(_box("2048²", image, side) for image in (grey, retina) for side in (3, 5)),
            _box("2048²", grey, 31),
            _box("2048²", retina, 15),
        ],
    )
