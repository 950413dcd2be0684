"""The grayscale filters against ITK, SciPy and OpenCV."""

from functools import partial

import cv2
import itk
import numpy as np
import scipy.ndimage

from benchmark import data
from benchmark.comparison import Work, compare
from benchmark.data import Array
from benchmark.measure import Call
from benchmark.report import Report

TITLE = "Morphology"


def _flat(title: str, image: Array, radius: int, target: float | None = None, opens: bool = False) -> Work:
    """ITK's other two algorithms take only elements that are sums of lines, which a ball is not."""
    view = itk.image_view_from_array(image)
    element = itk.FlatStructuringElement[image.ndim].Ball(radius)
    members = np.asarray(data.squared_radius(image.ndim, radius) <= (radius + 0.5) ** 2, np.uint8)
    theirs = itk.grayscale_morphological_opening_image_filter if opens else itk.grayscale_dilate_image_filter
    ours = itk.fast_grayscale_opening_image_filter if opens else itk.fast_grayscale_dilate_image_filter
    settings = {"kernel": element} | ({"safe_border": False} if opens else {})
    algorithms = {"ITK histogram": itk.MathematicalMorphologyEnums.Algorithm_HISTO}
    if members.sum() * image.size < 2e9 and not opens:
        algorithms["ITK basic"] = itk.MathematicalMorphologyEnums.Algorithm_BASIC
    peers: dict[str, Call] = {
        name: partial(theirs, view, **settings, algorithm=algorithm) for name, algorithm in algorithms.items()
    }
    if image.ndim == 2:
        peers["OpenCV"] = partial(cv2.morphologyEx, image, cv2.MORPH_OPEN if opens else cv2.MORPH_DILATE, members)
    return Work(title, image, partial(ours, view, **settings), peers, target, allowed=0)


def _raised(image: Array) -> Work:
    squared = data.squared_radius(2, 10)
    inside, heights = squared <= 100, np.sqrt(np.maximum(0, 100 - squared))
    return Work(
        "2048², dilation by a half sphere of radius 10",
        image,
        partial(itk.fast_grayscale_dilate_image_filter, image, kernel=inside, height_image=heights),
        {
            "scipy.ndimage": partial(
                scipy.ndimage.grey_dilation, image, footprint=inside, structure=heights, mode="constant", cval=-np.inf
            )
        },
        allowed=1e-6,
    )


def run(report: Report) -> None:
    head, retina = data.head().astype(np.uint8), data.retina()
    grey = np.clip(retina, 0, 255).astype(np.uint8)
    compare(
        report,
        [
            _flat("uint8 head, dilation by a ball of radius 5", head, 5, 50),
            _flat("uint8 head, opening by that ball", head, 5, opens=True),
            _flat("2048², dilation by a disc of radius 10", retina, 10, 2),
            _flat("the same in uint8", grey, 10, 2),
            _flat("uint8 2048², dilation by a box of 3²", grey, 1),
            _raised(retina),
        ],
    )
