"""The grayscale filters against ITK, SciPy and OpenCV."""

from functools import partial
from typing import Any

import cv2
import itk
import numpy as np
import scipy.ndimage
from fastfiltering.kernels import ball_heights

from benchmark import data
from benchmark.comparison import Work, compare
from benchmark.data import Array
from benchmark.measure import Call, duel
from benchmark.report import Report, milliseconds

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


def _fusion(report: Report) -> None:
    def row(title: str, image: Array, **element: Any) -> list[str]:
        view = itk.image_view_from_array(image)

        def apart() -> Any:
            eroded = itk.fast_grayscale_erode_image_filter(view, **element)
            return itk.fast_grayscale_dilate_image_filter(eroded, **element)

        opening = partial(itk.fast_grayscale_opening_image_filter, view, **element)
        times = [duel(partial(opening, safe_border=safe), apart) for safe in (False, True)]
        return [title, milliseconds(times[0][1]), *(f"{fused / both:.2f}×" for fused, both in times)]

    head = data.head()
    rows = [row(f"int16 head, box of radius {r}", head.astype(np.int16), radius=r) for r in (1, 5, 15, 40)]
    rows += [row(f"head, ball of radius {r}", head, physical_radius=r) for r in (3, 8, 20)]
    rows += [row(f"2048², disc of radius {r}", data.retina(), physical_radius=r) for r in (10, 100)]
    report.text("The time of an opening, over that of an erosion and then a dilation. The target is at most 1.2×.")
    report.table(["Work", "Erosion, then dilation", "Opening, `SafeBorder` off", "Opening, `SafeBorder` on"], rows)


def _top_hats(report: Report) -> None:
    def row(title: str, image: Array, **element: Any) -> list[str]:
        view = itk.image_view_from_array(image)
        pairs = [
            (itk.fast_white_top_hat_image_filter, itk.fast_grayscale_opening_image_filter),
            (itk.fast_black_top_hat_image_filter, itk.fast_grayscale_closing_image_filter),
        ]
        times = [duel(*(partial(function, view, **element) for function in pair)) for pair in pairs]
        return [title, milliseconds(times[0][1]), *(f"{hat / plain:.2f}×" for hat, plain in times)]

    head, retina = data.head(), data.retina()
    ball = itk.image_from_array(ball_heights("the ball", [25, 25], 25))
    rows = [
        row("uint8 head, box of radius 1", head.astype(np.uint8), radius=1),
        row("uint8 head, ball of radius 5", head.astype(np.uint8), physical_radius=5),
        row("int16 head, box of radius 15", head.astype(np.int16), radius=15),
        row("2048², box of radius 1", retina, radius=1),
        row("2048², disc of radius 10", retina, physical_radius=10),
        row("2048², rolling ball of radius 25", retina, height_image=ball, safe_border=False),
    ]
    report.text("The time of a top-hat, over that of its opening or closing. The target is at most 1.15×.")
    report.table(["Work", "Opening", "White top-hat", "Black top-hat"], rows)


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
    _fusion(report)
    _top_hats(report)
