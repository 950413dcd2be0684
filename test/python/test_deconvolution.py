import itk
import numpy as np
import pytest
from scipy import ndimage
from shell import pixels
from skimage import restoration

deconvolve = itk.fast_richardson_lucy_deconvolution_image_filter


@pytest.mark.parametrize("shape", [(5, 7), (4, 6), (3, 4, 5)])
def test_it_agrees_with_itk_away_from_the_border(rng, shape):
    image = itk.image_from_array(rng.uniform(1, 100, [13 * side for side in shape]).astype(np.float32))
    psf = itk.image_from_array(rng.random(shape, np.float32))
    expected = itk.richardson_lucy_deconvolution_image_filter(image, kernel_image=psf, number_of_iterations=4)
    inner = tuple(slice(4 * side, -4 * side) for side in shape)
    for normalize in (False, True):
        result = deconvolve(image, kernel_image=psf, number_of_iterations=4, normalize=normalize)
        np.testing.assert_allclose(np.asarray(result)[inner], np.asarray(expected)[inner], rtol=1e-4)


def test_it_converges_to_what_scikit_image_does(rng):
    psf = np.array([[1, 2, 0], [1, 14, 3], [0, 2, 1]]) / 24
    blurred = ndimage.convolve(rng.uniform(0.2, 0.8, (80, 90)), psf, mode="nearest")
    expected = restoration.richardson_lucy(blurred, psf, num_iter=100, clip=False)
    result = deconvolve(blurred, kernel_image=psf, number_of_iterations=100)
    assert np.abs(result - blurred).max() > 0.1
    np.testing.assert_allclose(result[15:-15, 15:-15], expected[15:-15, 15:-15], atol=1e-3)


def test_a_bright_border_does_not_ring(rng):
    step = np.where(np.arange(400) < 200, 1000, 10).astype(np.float32) * np.ones((90, 1), np.float32)
    result = deconvolve(step, kernel_image=rng.random((21, 21)), number_of_iterations=5)
    np.testing.assert_allclose(result[:, :90], 1000, rtol=1e-5)
    np.testing.assert_allclose(result[:, -90:], 10, rtol=1e-3)


def test_zeros_negative_noise_and_saturated_pixels(rng):
    image = rng.normal(2, 3, (200, 200)).astype(np.float32)
    image[:, :60] = 0
    image[100:104, 100:104] = image[50, 150] = 65535
    psf = np.exp(-np.hypot(*np.ogrid[-15:16, -15:16]) / 3) * rng.uniform(0.5, 1, (31, 31))
    result = deconvolve(image, kernel_image=psf, number_of_iterations=30)
    assert np.isfinite(result).all()
    assert result.min() == 0 == result[:, :60].max()
    assert result.sum() == pytest.approx(image.clip(0).sum(), rel=0.01)
    exact = deconvolve(image.astype(float), kernel_image=psf, number_of_iterations=30)
    np.testing.assert_allclose(result, exact, rtol=0.01, atol=0.01)


def test_a_tolerance_changes_the_result_a_little(rng):
    image = ndimage.gaussian_filter(rng.uniform(0, 100, (300, 300)).astype(np.float32), 2)
    psf = np.outer(*[np.hanning(11)[1:-1]] * 2) * rng.uniform(0.99, 1.01, (9, 9))
    error = np.abs(deconvolve(image, kernel_image=psf, tolerance=0.02) - deconvolve(image, kernel_image=psf)).max()
    assert 1e-4 < error < 0.1


def test_an_observer_stops_it(rng):
    image, psf = rng.random((30, 40), np.float32), rng.random((5, 5))
    restorer = itk.FastRichardsonLucyDeconvolutionImageFilter.New(itk.image_from_array(image), kernel_image=psf)
    restorer.AddObserver(itk.IterationEvent(), lambda: restorer.SetStopIteration(restorer.GetIteration() == 3))
    restorer.Update()
    np.testing.assert_array_equal(restorer.GetOutput(), deconvolve(image, kernel_image=psf, number_of_iterations=3))


def test_the_job(shell, rng):
    image, psf = rng.integers(0, 4000, (12, 20, 24)).astype(np.uint16), rng.random((5, 3, 3))
    itk.imwrite(itk.image_from_array(image), "in.mha")
    np.save("psf.npy", psf)
    assert shell("deconvolve in.mha out.mha --psf psf.npy --iterations 3") == ("", "")
    assert pixels("out.mha").dtype == np.float32
    np.testing.assert_allclose(pixels("out.mha"), deconvolve(image, kernel_image=psf, number_of_iterations=3), 1e-5)


def test_the_job_restores_each_colour(shell, rng):
    image, psf = rng.integers(0, 256, (20, 24, 3)).astype(np.uint8), rng.random((5, 3))
    itk.imwrite(itk.image_from_array(image, is_vector=True), "in.png")
    np.save("psf.npy", psf)
    shell("deconvolve in.png out.png --psf psf.npy --type uint8")
    expected = np.stack([deconvolve(image[..., c].copy(), kernel_image=psf) for c in range(3)], axis=-1)
    np.testing.assert_allclose(pixels("out.png"), np.minimum(expected, 255), atol=0.51)
