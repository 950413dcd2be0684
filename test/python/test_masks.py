"""The binary filters against ITK's, and their jobs."""

import dask.array as da
import fastfiltering.dask as ffd
import itk
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import ndimage
from shell import assert_same_grid, oblique, pixels


def as_element(members):
    holder = itk.FastGrayscaleDilateImageFilter[itk.Image[itk.UC, members.ndim]].New(kernel=members)
    return itk.FlatStructuringElement[members.ndim](holder.GetKernel())


@pytest.mark.parametrize("operation", ["dilate", "erode"])
@pytest.mark.parametrize(("shape", "dtype"), [((23, 70), np.uint8), ((19, 11, 20), np.int16), ((3, 30), np.float32)])
def test_results_equal_itks(operation, shape, dtype, rng):
    ours, theirs = (getattr(itk, f"{prefix}binary_{operation}_image_filter") for prefix in ("fast_", ""))
    top = (np.finfo if dtype == np.float32 else np.iinfo)(dtype).max
    for _ in range(30):
        members = rng.random(rng.choice([1, 3, 5], len(shape))) < rng.choice([0.2, 0.7])
        members.flat[rng.integers(members.size)] = True
        parameters = {"foreground_value": int(rng.integers(3)), "background_value": int(rng.integers(3))}
        parameters |= {"boundary_to_foreground": bool(rng.integers(2))}
        parameters = {name: value for name, value in parameters.items() if rng.random() < 0.7}
        inside = rng.random(shape) < (0.05 if operation == "dilate" else 0.95)
        labels = np.where(inside, dtype(parameters.get("foreground_value", top)), rng.integers(3, 6, shape, np.uint8))
        image, element = itk.image_from_array(labels), as_element(members)
        assert_array_equal(ours(image, kernel=element, **parameters), theirs(image, kernel=element, **parameters))


def test_a_bool_mask_needs_no_values(rng):
    mask = ndimage.uniform_filter(rng.random((20, 30, 40)), 5) > 0.5
    cross = ndimage.generate_binary_structure(3, 1)
    grown, shrunk = ndimage.binary_dilation(mask, cross), ndimage.binary_erosion(mask, cross)
    assert_array_equal(itk.fast_binary_dilate_image_filter(mask, kernel=cross), grown, strict=True)
    assert_array_equal(itk.fast_binary_erode_image_filter(mask, kernel=cross, boundary_to_foreground=False), shrunk)
    assert_array_equal(itk.fast_binary_erode_image_filter(mask, kernel=cross, erode_value=False), grown)
    lazy = ffd.fast_binary_dilate_image_filter(da.from_array(mask, 13), kernel=cross)
    assert_array_equal(lazy.compute(), grown, strict=True)
    process = itk.FastBinaryDilateImageFilter.New(mask, kernel=cross)
    process.Update()
    assert_array_equal(process.GetOutput(), grown)


@pytest.mark.parametrize("dtype", [np.int8, np.uint16, np.int32, np.uint32, np.float16])
def test_the_default_values_are_the_extremes_of_the_users_dtype(dtype):
    limits = (np.finfo if dtype == np.float16 else np.iinfo)(dtype)
    labels = np.array([5, limits.max, limits.max, limits.max], dtype)
    expected = np.array([5, limits.min, limits.max, limits.max], dtype)
    assert_array_equal(itk.fast_binary_erode_image_filter(labels), expected, strict=True)


def test_a_label_may_be_one_of_numpys_numbers():
    labels = np.array([[0, 0, 70000, 0, 3]])
    grown = itk.fast_binary_dilate_image_filter(labels, foreground_value=labels.max())
    assert grown.tolist() == [[0, 70000, 70000, 70000, 3]]
    small = labels.clip(0, 9).astype(np.uint8)
    for given in (small, itk.image_from_array(small)):
        assert_array_equal(itk.fast_binary_dilate_image_filter(given, foreground_value=small.max()), [[0, 9, 9, 9, 3]])


@pytest.mark.parametrize(
    ("dtype", "value", "allowed"),
    [
        (bool, 255, "0 to 1"),
        (np.uint8, 300, "0 to 255"),
        (np.int8, 300, "-128 to 127"),
        (np.int32, 1.5, "whole number"),
        (np.uint32, -1, "from 0"),
        (np.int64, 2**53 + 1, "to 9007199254740992"),
        (np.float16, 1e5, "to 65504"),
        (np.float32, np.nan, "a number from"),
    ],
)
@pytest.mark.parametrize("name", ["foreground_value", "background_value", "dilate_value"])
def test_a_value_that_no_pixel_can_have_is_refused(name, dtype, value, allowed):
    with pytest.raises(ValueError, match=f"{name} is .*; for {np.dtype(dtype)} it must be .*{allowed}"):
        itk.fast_binary_dilate_image_filter(np.zeros((3, 3), dtype), **{name: value})


def test_a_real_label_is_rounded_as_its_pixels_were():
    assert itk.fast_binary_dilate_image_filter(np.float16([0.1, 0]), foreground_value=0.1)[1] == np.float16(0.1)


@pytest.mark.parametrize(("dtype", "value"), [(np.uint8, 1), (np.uint8, 255), (np.int16, -7), (np.float32, 0.3)])
def test_the_jobs_find_the_value_of_a_mask(shell, rng, dtype, value):
    mask = ndimage.uniform_filter(rng.random((12, 20, 24)), 5) > 0.5
    itk.imwrite(image := oblique(mask * dtype(value)), "in.mha")
    shell("binary-dilate in.mha grown.mha -k box:1")
    shell("binary-erode in.mha shrunk.nrrd -k box:1mm")
    assert_array_equal(pixels("grown.mha"), ndimage.maximum_filter(mask, 3) * dtype(value), strict=True)
    assert_array_equal(pixels("shrunk.nrrd"), ndimage.minimum_filter(mask, (1, 3, 5)) * dtype(value), strict=True)
    assert_same_grid(itk.imread("grown.mha"), image)


def test_a_label_map_needs_its_label_named(shell):
    labels = np.zeros((70, 250, 250), np.uint8)  # It is searched in two slabs.
    labels[0, 0, :3], labels[-1, 0, :3] = 2, 17
    itk.imwrite(itk.image_from_array(labels), "in.mha")
    assert "holds 2 and 17" in shell.refused("binary-erode in.mha out.mha -k box:1,0,0")
    assert "--foreground is 300; for uint8" in shell.refused("binary-erode in.mha out.mha -k box:1 --foreground 300")
    assert "--background is 2;" in shell.refused("binary-erode in.mha out.mha -k box:1 --foreground 2 --background 2")
    shell("binary-erode in.mha out.mha -k box:1,0,0 --foreground 17 --background -1 --type int16")
    labels = labels.astype(np.int16)
    labels[-1, 0, 2] = -1
    assert_array_equal(pixels("out.mha"), labels)
