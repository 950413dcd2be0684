"""Every kind of array, through every parameter that takes one, against SciPy."""

import inspect
import pickle
from pathlib import Path

import dask.array as da
import itk
import nibabel
import numpy as np
import pytest
import scipy.linalg
import scipy.ndimage
import SimpleITK
import xarray
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

RANDOM = settings(max_examples=60, deadline=None, database=None, derandomize=True)
DTYPES = ["?", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8", "f2", "f4", "f8"]


class ArrayLike:
    def __init__(self, array):
        self._array = array

    def __array__(self, dtype=None, copy=None):
        return self._array


def read_only(array):
    array = array.copy()
    array.flags.writeable = False
    return array


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)


LAYOUTS = [
    np.ascontiguousarray,
    np.asfortranarray,
    read_only,
    unaligned,
    lambda array: np.flip(np.flip(array).copy()),
    lambda array: np.repeat(array, 2, -1)[..., ::2],
    lambda array: array.astype(array.dtype.newbyteorder()),
]
CONTAINERS = [np.asarray, np.ndarray.tolist, np.ma.array, xarray.DataArray, da.from_array, ArrayLike]

disguises = st.tuples(st.sampled_from(DTYPES), st.sampled_from(LAYOUTS), st.sampled_from(CONTAINERS))
seeds = st.integers(0, 2**32)


def shapes(least=1):
    """Of an image, and of a table that fits in it. Many axes have the length 1."""
    sides = st.sampled_from([1, 1, 2, 5, 8]).flatmap(lambda n: st.tuples(st.just(n), st.integers(1, min(n, 3))))
    return st.lists(sides, min_size=least, max_size=4).map(lambda pairs: tuple(zip(*pairs, strict=True)))


def disguised(rng, shape, disguise, top=4):
    """Small whole numbers, of which the last is 1: as floats, and as the user holds them."""
    dtype, layout, container = disguise
    values = rng.integers(0, top, shape)
    values.flat[-1] = 1
    values = values.astype(dtype)
    return values.astype(float), container(layout(values))


def assert_in_kind(result, given, expected, dtype, atol=0):
    if isinstance(given, np.ndarray | xarray.DataArray):
        assert type(result) is type(given)
    if not isinstance(given, list):
        assert result.dtype == np.dtype(dtype)
    if result.dtype.kind in "biu":
        expected = expected.clip(0, 1 if result.dtype == bool else np.iinfo(result.dtype).max)
    assert result.shape == expected.shape
    assert_allclose(np.asarray(result, float), expected, rtol=1e-3 * (result.dtype.kind == "f"), atol=atol)


@RANDOM
@given(shapes(), disguises, disguises, seeds)
def test_convolution(shapes, first, second, seed):
    rng = np.random.default_rng(seed)
    (image, held), (kernel, table) = disguised(rng, shapes[0], first), disguised(rng, shapes[1], second)
    result = itk.fast_convolution_image_filter(held, kernel_image=table)
    assert_in_kind(result, held, scipy.ndimage.convolve(image, kernel, mode="nearest"), first[0], 1e-4)


@RANDOM
@given(shapes(), disguises, disguises, seeds)
def test_flat_elements(shapes, first, second, seed):
    rng = np.random.default_rng(seed)
    image, held = disguised(rng, shapes[0], first)
    element, table = disguised(rng, shapes[1], second, 2)
    expected = scipy.ndimage.maximum_filter(image, footprint=element, mode="constant")
    assert_in_kind(itk.fast_grayscale_dilate_image_filter(held, kernel=table, boundary=0), held, expected, first[0])


@RANDOM
@given(shapes(), disguises, disguises, seeds)
def test_heights(shapes, first, second, seed):
    rng = np.random.default_rng(seed)
    (image, held), (heights, table) = disguised(rng, shapes[0], first), disguised(rng, shapes[1], second)
    expected = scipy.ndimage.grey_dilation(image, structure=heights, mode="constant", cval=-np.inf)
    assert_in_kind(itk.fast_grayscale_dilate_image_filter(held, height_image=table), held, expected, first[0])


@RANDOM
@given(shapes(), disguises, disguises, seeds)
def test_masks(shapes, first, second, seed):
    rng = np.random.default_rng(seed)
    (image, held), (mask, table) = disguised(rng, shapes[0], first), disguised(rng, shapes[0], second, 2)
    result = np.asarray(itk.fast_gaussian_image_filter(held, sigma=1, mask_image=table, tolerance=1e-6))
    sums, weights = (scipy.ndimage.gaussian_filter(one, 1, mode="nearest", truncate=6) for one in (image * mask, mask))
    inside = mask != 0
    assert result.shape == image.shape
    assert_allclose(result[inside], sums[inside] / weights[inside], atol=0.01 + 0.5 * (result.dtype.kind != "f"))


@RANDOM
@given(shapes(), disguises, disguises, seeds)
def test_patterns(shapes, first, second, seed):
    rng = np.random.default_rng(seed)
    (image, held), (pattern, table) = disguised(rng, shapes[0], first), disguised(rng, shapes[1], second)
    windows = np.lib.stride_tricks.sliding_window_view(image, pattern.shape)
    costs = ((windows - pattern) ** 2).reshape(*windows.shape[: image.ndim], -1).sum(-1)
    expected = np.zeros(image.shape)
    expected[
        tuple(
            slice(n, n + m) for n, m in zip(np.unravel_index(costs.argmin(), costs.shape), pattern.shape, strict=True)
        )
    ] = 1
    assert_array_equal(itk.gray_code_pattern_matching_image_filter(held, pattern_image=table), expected)


@RANDOM
@given(st.lists(st.sampled_from([1, 2, 4]), min_size=1, max_size=4), disguises, disguises, seeds)
def test_gains(shape, first, second, seed):
    rng = np.random.default_rng(seed)
    (image, held), (gains, table) = disguised(rng, shape, first), disguised(rng, shape, second)

    def transformed(values):
        for axis, length in enumerate(shape):
            rows = scipy.linalg.hadamard(length) / np.sqrt(length)
            rows = rows[np.argsort((np.diff(rows) != 0).sum(1))]
            values = np.moveaxis(np.tensordot(rows, values, (1, axis)), 0, axis)
        return values

    result = itk.sequency_image_filter(held, gain_image=table)
    assert_allclose(result, transformed(gains * transformed(image)), atol=1e-4)


@pytest.mark.parametrize("column", [np.ones((3, 1)), [[1], [1], [1]]])
def test_a_column_kernel_lies_along_y(column):
    impulse = np.zeros((5, 5), np.float32)
    impulse[2, 2] = 1
    by_class = itk.FastConvolutionImageFilter.New(itk.image_from_array(impulse), kernel_image=column)
    by_class.Update()
    for result in (itk.fast_convolution_image_filter(impulse, kernel_image=column), itk.array_from_image(by_class)):
        assert np.argwhere(result).tolist() == [[1, 2], [2, 2], [3, 2]]


def test_a_moving_image_passes_the_same_door(rng):
    fixed = rng.integers(0, 99, (24, 24)).astype(np.int32)
    moving = np.roll(fixed, 2, axis=0)
    expected = itk.gray_code_block_matching_image_filter(fixed.astype(float), moving_image=moving.astype(float))
    result = itk.gray_code_block_matching_image_filter(np.asfortranarray(fixed), moving_image=moving.tolist())
    assert_array_equal(result, expected)
    assert expected[1, 1].tolist() == [0, 2]


@pytest.mark.parametrize("dims", ["cyx", "yxc", "xcy", ("time", "y", "x")])
def test_xarray_has_its_channels_and_times_filtered_apart(rng, dims):
    names = ["time" if "time" in dims else "c", "y", "x"]
    values = rng.random((2, 12, 15))
    array = xarray.DataArray(values, {"x": 0.5 * np.arange(15)}, names, "cells", {"note": 1}).transpose(*dims)
    result = itk.fast_gaussian_image_filter(array, sigma=1, tolerance=1e-6)
    expected = scipy.ndimage.gaussian_filter(values, (0, 1, 2), mode="nearest", truncate=6)
    assert_allclose(result.transpose(*names), expected, atol=1e-4)
    assert (result.dims, result.name, result.attrs) == (array.dims, "cells", {"note": 1})
    assert_array_equal(result.x, array.x)


def test_hidden_pixels_are_left_out_or_refused():
    values = np.full((9, 9), 5.0)
    values[4, 4] = -9999
    masked = np.ma.masked_equal(values, -9999)
    result = itk.fast_gaussian_image_filter(masked, sigma=1)
    assert_allclose(result.data, 5)
    assert_array_equal(result.mask, masked.mask)
    with pytest.raises(ValueError, match="input is a masked array that hides 1 pixels"):
        itk.fast_convolution_image_filter(masked, kernel_image=np.ones((3, 3)))


@pytest.mark.parametrize("dtype", ["i4", "u4", "i8", "u8"])
def test_large_labels_stay_exact(dtype):
    label = min(np.iinfo(dtype).max, 2**53 - 1)
    assert_array_equal(
        itk.fast_grayscale_dilate_image_filter(np.array([0, 0, label, 0, 0], dtype), radius=1),
        np.array([0, label, label, label, 0], dtype),
        strict=True,
    )


def test_a_value_that_cannot_be_held_is_named():
    with pytest.raises(ValueError, match=f"input holds {2**53 + 1}"):
        itk.fast_grayscale_dilate_image_filter(np.array([[0, 2**53 + 1]]), radius=1)


def test_simpleitk_images_come_back_with_their_geometry(rng):
    values = rng.random((6, 7, 8), np.float32)
    image = SimpleITK.GetImageFromArray(values)
    image.SetSpacing((0.5, 1, 2))
    image.SetOrigin((1, 2, 3))
    image.SetDirection((0, 1, 0, -1, 0, 0, 0, 0, 1))
    result = itk.fast_gaussian_image_filter(image, sigma=2)
    assert_allclose(SimpleITK.GetArrayFromImage(result), itk.fast_gaussian_image_filter(values, sigma=[4, 2, 1]))
    for field in ("GetSpacing", "GetOrigin", "GetDirection"):
        assert_allclose(getattr(result, field)(), getattr(image, field)())
    assert itk.gaussian_pyramid_image_filter(image, number_of_levels=2)[1].GetSpacing() == (1, 2, 4)


def test_nibabel_images_come_back_with_their_header_and_time_apart(rng):
    values = rng.random((6, 7, 8, 3), np.float32)
    image = nibabel.Nifti1Image(values, np.diag([-0.5, 1, 2, 1]))
    image.header["descrip"] = "kept"
    result = itk.fast_gaussian_image_filter(image, sigma=2, mask_image=np.ones((6, 7, 8)))
    assert_allclose(result.dataobj[..., 1].T, itk.fast_gaussian_image_filter(values[..., 1].T, sigma=[4, 2, 1]), 1e-3)
    assert_array_equal(result.affine, image.affine)
    assert result.header["descrip"] == b"kept"


@pytest.mark.parametrize("function", [itk.fast_gaussian_image_filter, itk.fast_grayscale_erode_image_filter])
def test_functions_pickle(function):
    assert pickle.loads(pickle.dumps(function)) is function


def test_help_shows_the_real_defaults():
    parameters = inspect.signature(itk.fast_gaussian_image_filter).parameters
    assert (parameters["tolerance"].default, parameters["use_image_spacing"].default) == (1e-3, True)
    assert "output_type" in parameters and "output_type" in itk.fast_gaussian_image_filter.__doc__


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (
            lambda image: itk.fast_convolution_image_filter(image, mode="wrap"),
            "mode is no parameter .* Did you mean border",
        ),
        (lambda image: itk.fast_gaussian_image_filter(image, sigma=-1), "^FastGaussianImageFilter: Sigma"),
        (lambda image: itk.fast_gaussian_image_filter(image, tolerance="a"), "tolerance is 'a'; it must be a number"),
        (lambda image: itk.fast_gaussian_image_filter("head.nii"), "input is of type str"),
        (lambda image: itk.fast_gaussian_image_filter([[1, 2], [3]]), "rows of different lengths"),
        (lambda image: itk.fast_gaussian_image_filter(image.astype(complex)), "must hold real numbers"),
        (lambda image: itk.fast_gaussian_image_filter(itk.Image[itk.UL, 2].New()), "not wrapped for input type"),
        (
            lambda image: itk.GrayCodePatternMatchingImageFilter.New(image).GetMatchIndex(0),
            "has the filter been updated",
        ),
    ],
)
def test_a_message_is_short_and_names_the_cause(call, cause):
    with pytest.raises((TypeError, ValueError, RuntimeError), match=cause) as refusal:
        call(np.ones((8, 8), np.float32))
    assert len(str(refusal.value).splitlines()) <= 2 and ".h" not in str(refusal.value).replace("head", "")


def test_data_arrays_are_aligned_by_any_names(rng):
    image = xarray.DataArray(rng.random((12, 12)), dims=("lat", "lon"))
    smooth = itk.fast_gaussian_image_filter
    assert_array_equal(smooth(image, mask_image=(image > 0.3).T), smooth(image.values, mask_image=image.values > 0.3))
    column = xarray.DataArray(np.ones((1, 3)), dims=("lon", "lat"))
    expected = scipy.ndimage.maximum_filter(image, (3, 1))
    assert_array_equal(itk.fast_grayscale_dilate_image_filter(image, kernel=column), expected)


def test_time_is_in_seconds(rng):
    values = rng.random((3, 3, 3, 20))
    expected = scipy.ndimage.gaussian_filter1d(values, 1, mode="nearest")
    series = nibabel.Nifti1Image(values, np.eye(4))
    series.header.set_xyzt_units("mm", "msec")
    series.header.set_zooms((1, 1, 1, 2000))
    result = itk.fast_gaussian_image_filter(series, sigma=[0, 0, 0, 2])
    assert_allclose(result.dataobj, expected, atol=1e-3)
    assert result.header.get_zooms() == (1, 1, 1, 2000)
    signal = xarray.DataArray(values[0, 0, 0], {"time": np.arange(0, 40, 2).astype("datetime64[s]")})
    assert_allclose(itk.fast_gaussian_image_filter(signal, sigma=2), expected[0, 0, 0], atol=1e-3)


def test_a_nibabel_result_on_another_grid_has_its_voxel_size(rng):
    image = nibabel.Nifti1Image(rng.random((16, 16, 16)), np.diag([1, 2, 3, 1]))
    assert itk.gaussian_pyramid_image_filter(image, number_of_levels=2)[1].header.get_zooms() == (2, 4, 6)
    field = itk.gray_code_block_matching_image_filter(image, moving_image=image)
    assert (field.shape, field.header.get_zooms()[:3]) == ((2, 2, 2, 1, 3), (8, 16, 24))


def test_arrays_beside_a_nibabel_image_are_in_its_order(rng):
    values, element = rng.random((7, 8, 9)), np.ones((3, 1, 5))
    image = nibabel.Nifti1Image(values, np.eye(4))
    dilated = itk.fast_grayscale_dilate_image_filter(image, kernel=element)
    assert_array_equal(dilated.dataobj, scipy.ndimage.maximum_filter(values, footprint=element))
    mask = nibabel.Nifti1Image(np.uint8(values > 0.5)[..., None], np.eye(4))
    expected = itk.fast_gaussian_image_filter(values, mask_image=values > 0.5)
    assert_allclose(itk.fast_gaussian_image_filter(image, mask_image=mask).dataobj, expected)


def test_minc_has_time_first():
    image = nibabel.load(Path(nibabel.__file__).parent / "tests/data/minc1_4d.mnc")
    expected = scipy.ndimage.gaussian_filter(image.get_fdata(), [0, 2, 2, 2], mode="nearest")
    assert_allclose(itk.fast_gaussian_image_filter(image, sigma=4).dataobj, expected, atol=2e-3)


@pytest.mark.parametrize("kind", [np.asarray, itk.image_from_array])
def test_a_nan_is_outside_a_mask(rng, kind):
    image, moving = kind(rng.random((24, 32))), kind(rng.random((24, 32)))
    inside = np.indices((24, 32))[1] < 16
    for call in (
        lambda mask: itk.fast_gaussian_image_filter(image, mask_image=mask),
        lambda mask: itk.oriented_gaussian_bank_image_filter(image, sigma_across=1, sigma_along=3, mask_image=mask),
        lambda mask: itk.gray_code_block_matching_image_filter(image, moving_image=moving, mask_image=mask),
    ):
        result, expected = call(kind(np.where(inside, 1, np.nan))), call(kind(np.uint8(inside)))
        assert_array_equal(result, expected)


def test_a_word_that_names_no_type_is_refused_as_the_output_type():
    with pytest.raises(TypeError, match="output_type is real; for this input it must be one of"):
        itk.fast_gaussian_image_filter(np.eye(4), output_type="real")
