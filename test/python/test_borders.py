"""Each Border gives SciPy's numbers: from the functions, the command and Dask."""

import dask.array as da
import fastfiltering.dask as ffd
import itk
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import ndimage
from shell import pixels

MODES = {"replicate": "nearest", "reflect": "reflect", "mirror": "mirror", "periodic": "wrap", "zero": "constant"}
PADS = {"replicate": "edge", "reflect": "symmetric", "mirror": "reflect", "periodic": "wrap", "zero": "constant"}
LINE = {"structure": "Line", "sigma_across": 2.2, "sigma_along": 7}

every_border = pytest.mark.parametrize("border", MODES)


def gaussian(values, sigma, border, order=0):
    return ndimage.gaussian_filter(values.astype(float), sigma, order, mode=MODES[border], truncate=8)


@every_border
@pytest.mark.parametrize("shape", [(70,), (1, 9), (40, 90), (11, 30, 25)])
@pytest.mark.parametrize("sigma", [1.2, 7, 60])
def test_gaussians(rng, border, shape, sigma):
    values = rng.random(shape, np.float32)
    smooth = itk.fast_gaussian_image_filter(values, sigma=sigma, border=border)
    assert_allclose(smooth, gaussian(values, sigma, border), atol=1e-3)
    order = [1] + [0] * (len(shape) - 1)
    slope = itk.fast_gaussian_derivative_image_filter(values, sigma=sigma, order=order, border=border)
    assert_allclose(slope, gaussian(values, sigma, border, order[::-1]), atol=1e-3 / sigma)


@every_border
def test_a_mask_has_the_border_of_its_image(rng, border):
    values, mask = rng.random((30, 40), np.float32), rng.random((30, 40)) > 0.3
    smooth = itk.fast_gaussian_image_filter(values, sigma=5, mask_image=mask, border=border)
    assert_allclose(smooth, gaussian(values * mask, 5, border) / gaussian(mask, 5, border), atol=1e-3)


@every_border
@pytest.mark.parametrize("method", ["Direct", "Separable", "Reshuffled", "FFT"])
def test_a_kernel_that_is_longer_than_the_image(rng, border, method):
    values = rng.random((7, 9, 20), np.float32)
    kernel = np.einsum("i,j,k", *(1 + rng.random(length) for length in (17, 3, 45)))
    padded = np.pad(values.astype(float), [(n // 2,) * 2 for n in kernel.shape], PADS[border])
    expected = ndimage.convolve(padded, kernel)[8:-8, 1:-1, 22:-22]
    result = itk.fast_convolution_image_filter(values, kernel_image=kernel, method=method, border=border)
    assert_allclose(result, expected, atol=1e-5 * kernel.sum())


@every_border
@pytest.mark.parametrize("across", [0.6, 2.2, 9])
def test_oriented_filters_equal_those_of_a_padded_image(rng, border, across):
    values = rng.random((50, 60), np.float32)
    line = {"structure": "Line", "sigma_across": across, "sigma_along": 3 * across, "tolerance": 1e-3}
    for function in (itk.oriented_gaussian_image_filter, itk.oriented_gaussian_bank_image_filter):
        expected = function(np.pad(values, 160, PADS[border]), **line)[160:-160, 160:-160]
        assert_allclose(function(values, border=border, **line), expected, atol=1e-3)


@every_border
def test_chunks_equal_the_whole(rng, border):
    values = rng.random((60, 70), np.float32)
    for name, parameters in [
        ("fast_gaussian", {"sigma": [2, 30]}),
        ("fast_gaussian_derivative", {"sigma": [6, 1]}),
        ("fast_convolution", {"kernel_image": rng.random((8, 5))}),
        ("reshuffling_convolution", {"kernel_image": np.ones((9, 4))}),
        ("oriented_gaussian_bank", LINE),
    ]:
        whole = getattr(itk, f"{name}_image_filter")(values, border=border, **parameters)
        lazy = getattr(ffd, f"{name}_image_filter")(da.from_array(values, (25, 16)), border=border, **parameters)
        assert_allclose(lazy.compute(), whole, atol=1e-5 * np.abs(whole).max(), err_msg=name)


@every_border
def test_the_command(shell, rng, border):
    values = rng.random((30, 40), np.float32)
    itk.imwrite(itk.image_from_array(values), "in.mha")
    shell(f"smooth in.mha smooth.mha --sigma 3 --border {border}")
    assert_allclose(pixels("smooth.mha"), gaussian(values, 3, border), atol=1e-3)
    shell(f"convolve in.mha sum.mha --kernel box:2 --border {border}")
    assert_allclose(pixels("sum.mha"), ndimage.convolve(values, np.ones((5, 5)), mode=MODES[border]), atol=1e-4)
    shell(f"ridges in.mha lines.mha --sigma 2.2 --elongation 3.5 --border {border}")
    lines = itk.oriented_gaussian_bank_image_filter(values, border=border, **LINE | {"sigma_along": 2.2 * 3.5})
    assert_allclose(pixels("lines.mha"), lines, atol=1e-6)


def test_another_librarys_name_is_refused_with_ours():
    with pytest.raises(ValueError, match=r"border is 'wrap'; it must be one of .*Periodic"):
        itk.fast_gaussian_image_filter(np.ones((4, 4), np.float32), border="wrap")
