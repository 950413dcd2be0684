import itk
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage

smooth = itk.fast_gaussian_image_filter
differentiate = itk.fast_gaussian_derivative_image_filter


def spaced(array, spacing):
    image = itk.image_from_array(np.ascontiguousarray(array))
    image.SetSpacing([spacing] * array.ndim)
    return image


@pytest.mark.parametrize("sigma", [0.4, 1, 2.5, 4, 9, 30, 100])
@pytest.mark.parametrize("order", [0, 1, 2])
def test_agrees_with_scipy_to_the_border(rng, sigma, order):
    sigma = max(sigma, 1) if order else sigma
    array = rng.random((50, 130))
    expected = ndimage.gaussian_filter(array, [sigma / 2, sigma], [0, order], mode="nearest", truncate=9)
    result = differentiate(array, sigma=[sigma, sigma / 2], order=[order, 0], tolerance=1e-6)
    assert_allclose(result, expected, atol=3e-6 / sigma**order)


@pytest.mark.parametrize(("dtype", "value"), [(np.uint16, 1), (np.uint8, 100), (np.uint16, 65535), (np.int16, -32768)])
@pytest.mark.parametrize(("side", "sigma"), [(8, 1), (70, 5), (70, 20)])
def test_integer_smoothing_keeps_intensity(dtype, value, side, sigma):
    assert_array_equal(smooth(np.full((side,) * 3, value, dtype), sigma=sigma), value)


@pytest.mark.parametrize("depth", [1, 3])
def test_a_thin_volume(depth):
    assert_allclose(smooth(np.full((depth, 16, 16), 7, np.float32), sigma=1), 7, rtol=1e-6)


def test_an_axis_without_smoothing_is_untouched(rng):
    array = rng.random((4, 16, 16), np.float32)
    assert_array_equal(smooth(array, sigma=[1, 1, 0]), [smooth(plane, sigma=1) for plane in array])
    assert_array_equal(smooth(array, sigma=0), array)


@pytest.mark.parametrize("sigma", [16, 1e3, 1e8])
def test_a_huge_sigma(sigma):
    assert_allclose(smooth(spaced(np.full((8, 8), 100, np.float32), 0.5), sigma=sigma), 100, rtol=1e-5)


def test_far_beyond_the_image_only_the_corners_count(rng):
    array = rng.random((20, 30))
    assert_allclose(smooth(array, sigma=1e7), array[::19, ::29].mean(), atol=1e-3)


def test_the_kernel_is_not_cut_short():
    x = np.arange(-200, 201)
    response = smooth(np.float32([x == 0]), sigma=20)[0]
    assert response.sum() == pytest.approx(1, abs=1e-6)
    assert np.sqrt(response @ x**2) == pytest.approx(20, abs=0.02)


@pytest.mark.parametrize("spacing", [0.5, 1, 2])
@pytest.mark.parametrize("sigma", [0, 0.3, 2, 8])
def test_derivatives_have_the_right_sign_and_units(spacing, sigma):
    x = np.tile(spacing * np.arange(-150.0, 150), (3, 1))
    inside = np.s_[:, 140:160]
    assert_allclose(np.asarray(differentiate(spaced(3 * x, spacing), sigma=sigma, order=[1, 0]))[inside], 3, rtol=1e-9)
    assert_allclose(np.asarray(differentiate(spaced(x**2, spacing), sigma=sigma, order=[2, 0]))[inside], 2, rtol=1e-9)
    scaled = differentiate(spaced(x**2, spacing), sigma=sigma, order=[2, 0], normalize_across_scale=True)
    assert_allclose(np.asarray(scaled)[inside], 2 * sigma**2, rtol=1e-9)
    in_pixels = differentiate(spaced(3 * x, spacing), sigma=sigma, order=[1, 0], use_image_spacing=False)
    assert_allclose(np.asarray(in_pixels)[inside], 3 * spacing, rtol=1e-9)


def test_colours_stay_apart():
    red = itk.image_from_array(np.tile(np.uint8([200, 0, 0]), (8, 8, 1)), is_vector=True)
    assert_array_equal(smooth(red, sigma=2), red)
    assert type(differentiate(red)) is itk.VectorImage[itk.F, 2]


@pytest.mark.parametrize("sigma", [1.5, 6])
def test_pixels_outside_the_mask_count_for_nothing(rng, sigma):
    array = rng.random((40, 50, 160), np.float32)
    mask = rng.random(array.shape) < 0.7
    mask[:, :, 60:] = False
    weights, sums = (ndimage.gaussian_filter(a, sigma, mode="nearest", truncate=8) for a in (1.0 * mask, array * mask))
    result = smooth(spaced(np.where(mask, array, np.nan), 2), sigma=2 * sigma, mask_image=mask)
    assert_allclose(result[mask], sums[mask] / weights[mask], atol=1e-3)
    assert 0 <= result.min() <= result.max() <= 1
    assert_array_equal(result[:, :, 120:], 0)


def test_a_mask_serves_every_component_and_integers_are_rounded_once():
    array = np.tile(np.uint8([200, 7, 0]), (30, 30, 1))
    array[:, 15:] = 255
    image = itk.image_from_array(array, is_vector=True)
    result = smooth(image, sigma=3, mask_image=itk.image_from_array(np.int16(array[..., 2] - np.int16(255))))
    assert_array_equal(np.asarray(result)[:, :20], np.tile([200, 7, 0], (30, 20, 1)))


def test_wide_narrow_and_untouched_axes_go_together(rng):
    array = rng.random((9, 99, 99), np.float32)
    expected = ndimage.gaussian_filter(array.astype(float), [0, 1, 10], mode="nearest", truncate=8)
    assert_allclose(smooth(array, sigma=[10, 1, 0]), expected, atol=1e-3)


def test_itks_tolerances_admit_a_mask_on_nearly_the_same_grid():
    image, mask = (itk.image_from_array(np.ones((9, 9), np.float32)) for _ in range(2))
    mask.SetDirection(np.array([[1, -1e-4], [1e-4, 1]]))
    with pytest.raises(RuntimeError, match="MaskImage has along axis 0 the physical step"):
        itk.fast_gaussian_image_filter(image, mask_image=mask)
    smooth = itk.fast_gaussian_image_filter(image, mask_image=mask, direction_tolerance=1e-3)
    np.testing.assert_allclose(smooth, 1, rtol=1e-5)
