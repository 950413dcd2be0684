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
from benchmark.report import Report, milliseconds, spread

TITLE = "Morphology"


def _flat(title: str, image: Array, radius: int, is_headline: bool = False, opens: bool = False) -> Work:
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
    return Work(title, partial(ours, view, **settings), peers, is_headline, allowed=0)


def _raised(image: Array) -> Work:
    squared = data.squared_radius(2, 10)
    inside, heights = squared <= 100, np.sqrt(np.maximum(0, 100 - squared))
    return Work(
        "Dilation, 2048², half sphere of radius 10",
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
        times = [duel(partial(opening, safe_border=safe), apart, turns=4) for safe in (False, True)]
        return [title, milliseconds(times[0][1]), *(f"{fused / both:.2f}×" for fused, both in times)]

    head = data.head()
    rows = [row(f"int16 head, box of radius {r}", head.astype(np.int16), radius=r) for r in (1, 5, 15, 40)]
    rows += [row(f"head, ball of radius {r}", head, physical_radius=r) for r in (3, 8, 20)]
    rows += [row(f"2048², disc of radius {r}", data.retina(), physical_radius=r) for r in (10, 100)]
    report.text(
        f"An opening takes {spread(row[3] for row in rows)} the time of an erosion and then a dilation, "
        f"and {spread(row[2] for row in rows)} with `SafeBorder` off."
    )
    report.data(
        "Openings", ["Work", "Erosion, then dilation", "Opening, `SafeBorder` off", "Opening, `SafeBorder` on"], rows
    )


def _top_hats(report: Report) -> None:
    def row(title: str, image: Array, **element: Any) -> list[str]:
        view = itk.image_view_from_array(image)
        pairs = [
            (itk.fast_white_top_hat_image_filter, itk.fast_grayscale_opening_image_filter),
            (itk.fast_black_top_hat_image_filter, itk.fast_grayscale_closing_image_filter),
        ]
        times = [duel(partial(hat, view, **element), partial(plain, view, **element), turns=4) for hat, plain in pairs]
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
    report.text(
        f"A top-hat takes {spread(cell for row in rows for cell in row[2:])} the time of its opening or closing."
    )
    report.data("Top-hats", ["Work", "Opening", "White top-hat", "Black top-hat"], rows)


def run(report: Report) -> None:
    head, retina = data.head().astype(np.uint8), data.retina()
    grey = np.clip(retina, 0, 255).astype(np.uint8)
    compare(
        report,
        [
            _flat("Dilation, uint8 head, ball of radius 5", head, 5, is_headline=True),
            _flat("Opening, uint8 head, ball of radius 5", head, 5, opens=True),
            _flat("Dilation, 2048², disc of radius 10", retina, 10),
            _flat("Dilation, uint8 2048², disc of radius 10", grey, 10),
            _flat("Dilation, uint8 2048², box of 3²", grey, 1, is_headline=True),
            _raised(retina),
        ],
    )
    _fusion(report)
    _top_hats(report)
