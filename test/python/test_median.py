"""The median against ITK's, SciPy's and NumPy's, and its job."""

import warnings

import itk
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage
from shell import oblique, pixels

MODES = {"replicate": "nearest", "reflect": "reflect", "mirror": "mirror", "periodic": "wrap", "zero": "constant"}


@pytest.mark.parametrize("dtype", [np.uint8, np.int16, np.uint16, np.float32, np.float64])
@pytest.mark.parametrize(("shape", "radius"), [((23, 70), 1), ((40, 50), [12, 9]), ((9, 11, 20), 2), ((9, 11, 20), 5)])
def test_a_box_gives_itks_bits(shape, radius, dtype, rng):
    image = itk.image_from_array(rng.uniform(-100 * (np.dtype(dtype).kind != "u"), 250, shape).astype(dtype))
    ours, theirs = itk.fast_median_image_filter(image, radius=radius), itk.median_image_filter(image, radius=radius)
    assert np.asarray(ours).tobytes() == np.asarray(theirs).tobytes()


@pytest.mark.parametrize("border", MODES)
@pytest.mark.parametrize("percentile", [0, 29, 50, 100])
def test_any_rank_element_and_border_equal_scipys(border, percentile, rng):
    image = rng.normal(size=(30, 41)).astype(np.float32)
    for element in (np.ones((10, 10)), rng.random((4, 7)) < 0.6):
        assert_array_equal(
            itk.fast_median_image_filter(image, kernel=element, rank=percentile / 100, border=border),
            ndimage.percentile_filter(image, percentile, footprint=element, mode=MODES[border]),
        )


@pytest.mark.parametrize("radius", [1, 2, 9])
def test_a_nan_counts_for_nothing(radius, rng):
    image = np.where(rng.random((30, 60)) < 0.3, np.nan, rng.random((30, 60)))
    image[:, :15] = np.nan
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(image, radius, "edge"), (2 * radius + 1,) * 2)
    with warnings.catch_warnings(action="ignore"):
        expected = np.nanquantile(windows, 0.5, axis=(2, 3), method="higher")
    assert_array_equal(itk.fast_median_image_filter(image, radius=radius), expected)


@pytest.mark.parametrize("dtype", [bool, np.int8, np.int64])
def test_signals_and_other_dtypes_are_answered_in_kind(dtype, rng):
    signal = rng.integers(-2, 2, 200).astype(dtype)
    expected = ndimage.median_filter(signal.astype(int), 7, mode="nearest").astype(dtype)
    assert_array_equal(itk.fast_median_image_filter(signal, radius=3), expected, strict=True)


def test_the_job(shell, rng):
    volume = rng.integers(-500, 500, (12, 20, 24)).astype(np.int16)
    itk.imwrite(oblique(volume), "in.mha")
    shell("median in.mha plain.mha")
    shell("median in.mha low.mha --kernel box:1mm --rank 0.2 --border mirror")
    assert_array_equal(pixels("plain.mha"), ndimage.median_filter(volume, 3, mode="nearest"))
    assert_array_equal(pixels("low.mha"), ndimage.percentile_filter(volume, 20, (1, 3, 5), mode="mirror"))
    assert "from 0 to 1" in shell.refused("median in.mha out.mha --rank 50", 2)


def test_the_job_takes_a_median_along_time(shell, rng):
    itk.imwrite(itk.image_from_array(series := rng.random((9, 4, 5, 6), np.float32)), "in.nii")
    shell("median in.nii out.nii -k box:0,0,0,2")
    assert_array_equal(pixels("out.nii"), ndimage.median_filter(series, (5, 1, 1, 1), mode="nearest"))


def test_the_job_keeps_colour(shell, rng):
    colours = rng.integers(0, 255, (20, 24, 3), np.uint8)
    itk.imwrite(itk.image_from_array(colours, is_vector=True), "in.png")
    shell("median in.png out.png")
    assert_array_equal(pixels("out.png"), ndimage.median_filter(colours, (3, 3, 1), mode="nearest"))
