"""Ctrl-C during work that would take minutes. A filter that did not heed it would run into the time limit."""

import subprocess
import sys

import pytest

SCRIPT = """
import os, signal, threading, itk, numpy as np
signal.signal(signal.SIGINT, signal.default_int_handler)
image = np.random.default_rng(0).random((200, 200, 200), np.float32)
itk.FastConvolutionImageFilter, itk.OrientedGaussianBankImageFilter
threading.Timer(0.5, os.kill, (os.getpid(), signal.SIGINT)).start()
try:
    {}
except KeyboardInterrupt:
    print(itk.fast_gaussian_image_filter(np.full((9, 9), 7, np.uint8)).max())
"""


@pytest.mark.parametrize(
    "call",
    [
        "itk.fast_convolution_image_filter(image, kernel_image=image[:101, :101, :101], method='Direct')",
        "itk.FastConvolutionImageFilter.New(image, kernel_image=image[:101, :101, :101], method='Direct').Update()",
        "itk.oriented_gaussian_bank_image_filter(image, sigma_across=4, sigma_along=24, number_of_orientations=9000)",
    ],
)
def test_ctrl_c_raises_keyboard_interrupt_and_python_goes_on(call):
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT.format(call)], capture_output=True, text=True, timeout=60, check=False
    )
    assert (done.stdout, done.stderr) == ("7\n", "")
