"""A bank of Gray-code kernels against OpenCV."""

from functools import partial

import cv2
import itk
import numpy as np

from benchmark import data
from benchmark.comparison import Work, compare, largest_difference
from benchmark.data import Array
from benchmark.measure import race
from benchmark.report import Report, milliseconds

TITLE = "Gray-code kernels"


def _bank(image: Array) -> Work:
    view = itk.image_view_from_array(image)
    walsh = itk.GrayCodeKernelBankImageFilter.New(view)
    kernels = [np.flip(itk.array_from_image(walsh.GetKernelImage(i))).astype(np.float32) for i in range(64)]
    lines = [(kernel[0].copy(), kernel[:, 0] * kernel[0, 0]) for kernel in kernels]
    return Work(
        "All 64 Gray-code kernels of 8×8, 1024²",
        partial(itk.gray_code_kernel_bank_image_filter, view),
        {
            "cv2.sepFilter2D": lambda: [
                cv2.sepFilter2D(image, -1, x, y, anchor=(3, 3), borderType=cv2.BORDER_REPLICATE) for x, y in lines
            ]
        },
        is_headline=True,
        difference=lambda a, b: largest_difference(np.stack(a, -1) if isinstance(a, list) else a, b),
    )


def run(report: Report) -> None:
    compare(report, [_bank(data.retina(1024))])
    views = {name: itk.image_from_array(data.retina(1024).astype(name)) for name in ("float32", "uint8")}
    seconds = race({name: partial(itk.gray_code_kernel_bank_image_filter, view) for name, view in views.items()}, 2)
    report.text(
        f"The bank of all 64 kernels takes {milliseconds(seconds['float32'])} by the tree, on float32, and "
        f"{milliseconds(seconds['uint8'])} by the recurrence, on uint8. Much of either is the first touch of 268 MB."
    )
