import itk
import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal
from scipy import linalg, ndimage


def bank(array=None, **parameters):
    image = itk.image_from_array(np.zeros((4, 4), np.float32) if array is None else array)
    return itk.GrayCodeKernelBankImageFilter.New(image, **parameters)


def kernels(one, count):
    return np.array([itk.array_from_image(one.GetKernelImage(i)) for i in range(count)])


@pytest.mark.parametrize("dtype", [np.uint8, np.float32])
def test_components_are_convolutions_with_the_walsh_kernels(rng, dtype):
    array = rng.integers(0, 255, (40, 300)).astype(dtype)
    walsh = bank(array)
    walsh.Update()
    rows = kernels(walsh, 64)
    assert {tuple(row.ravel()) for row in rows} == set(map(tuple, linalg.hadamard(64)))
    expected = np.stack([ndimage.convolve(array.astype(float), kernel, mode="nearest") for kernel in rows], -1)
    assert_array_equal(itk.array_from_image(walsh.GetOutput()), expected)
    assert_array_equal(itk.gray_code_kernel_bank_image_filter(array, number_of_kernels=5), expected[..., :5])


def test_long_rows_of_floats_keep_their_digits(camera, rng):
    array = camera + rng.random(camera.shape, np.float32)
    last = ndimage.convolve(array.astype(float), itk.array_from_image(bank().GetKernelImage(63)), mode="nearest")
    assert_allclose(itk.gray_code_kernel_bank_image_filter(array)[..., 63], last, atol=2e-7 * 255 * 64)


def test_orthogonal_seeds_give_a_complete_basis():
    rows = kernels(bank(kernel_size=[6, 3], seeds=[[1, 1, 1], [1, 0, -1], [1, -2, 1]]), 18).reshape(18, 18)
    assert_array_equal(rows @ rows.T != 0, np.eye(18))


def test_a_seed_a_seed_image_and_alphas():
    assert_array_equal(kernels(bank(kernel_size=[4, 2], seeds=[1, 2]), 2)[1], [[1, 2, -1, -2], [2, 4, -2, -4]])
    assert_array_equal(
        kernels(bank(kernel_size=[4, 2], seed_image=[[0, 1], [2, 3]]), 2)[1], [[0, 1, 0, -1], [2, 3, -2, -3]]
    )
    stretched = bank(kernel_size=[4, 1])
    stretched.SetAlphas(0, [2, 3])
    assert_array_equal(kernels(stretched, 2)[:, 0], [[1, 2, 3, 6], [1, 2, -3, -6]])


def test_learnt_priorities_are_the_shares_of_the_difference(camera):
    learner = bank()
    pattern = camera[200:208, 300:308]
    learner.LearnPriorities(camera, pattern)
    differences = (pattern - sliding_window_view(camera, (8, 8))[::3, ::3]).reshape(-1, 64)
    differences = differences[differences.any(axis=1)]
    shares = (differences @ kernels(learner, 64).reshape(64, 64).T) ** 2 / (64 * (differences**2).sum(1, keepdims=True))
    assert_allclose(learner.GetPriorities(), shares.mean(0), atol=0.01)


def test_the_orderings_of_figure_8(camera, rng):
    windows = sliding_window_view(camera, (8, 8))
    first, second = (windows[*rng.integers(0, len(windows), (2, 3000))].reshape(-1, 64) for _ in range(2))
    differences = (first - second)[(first != second).any(axis=1)]

    def shares(rows):
        return ((differences @ rows.reshape(-1, 64).T) ** 2 / (64 * (differences**2).sum(1, keepdims=True))).mean(0)

    priorities = shares(kernels(bank(), 64))
    after_20, at_20_additions = {}, {}
    for ordering in ("Greedy", "Optimal", "Sequency"):
        rows = kernels(bank(ordering=ordering, priorities=priorities, number_of_kernels=20), 20)
        numbers = np.argmax(rows.reshape(20, 64) @ linalg.hadamard(64), axis=1)
        additions = 2 * np.cumsum([1, *np.bitwise_count(numbers[1:] ^ numbers[:-1])])
        after_20[ordering] = 100 * shares(rows).sum()
        at_20_additions[ordering] = shares(rows)[additions <= 20].sum()
    assert_allclose(list(after_20.values()), [93.6, 93.3, 92.5], atol=1)
    assert after_20["Greedy"] >= after_20["Optimal"] > after_20["Sequency"]
    assert at_20_additions["Optimal"] > at_20_additions["Sequency"] > at_20_additions["Greedy"]


def approximated(kernel, **parameters):
    impulse = np.zeros((48, 48))
    impulse[24, 24] = 1
    convolution = itk.GrayCodeConvolutionImageFilter.New(
        itk.image_from_array(impulse), kernel_image=kernel, **parameters
    )
    convolution.Update()
    return itk.array_from_image(convolution.GetOutput()), ndimage.convolve(impulse, kernel), convolution


@pytest.mark.parametrize(("count", "percent"), [(4, 36), (16, 8.5), (32, 1.6), (64, 0)])
def test_a_gaussian_by_its_strongest_projections(count, percent):
    line = np.exp(-((np.arange(16) - 7.5) ** 2) / 18)
    result, exact, convolution = approximated(np.outer(line, line), number_of_kernels=count)
    assert 100 * np.linalg.norm(result - exact) / np.linalg.norm(exact) == pytest.approx(percent, rel=0.04, abs=1e-9)
    assert convolution.GetApproximationError() == pytest.approx(np.abs(result - exact).sum() / exact.sum(), abs=1e-12)


@pytest.mark.parametrize("tolerance", [0, 0.05, 0.5])
def test_the_tolerance_is_a_bound(rng, tolerance):
    result, exact, convolution = approximated(ndimage.gaussian_filter(rng.random((11, 6)), 1), tolerance=tolerance)
    assert np.abs(result - exact).sum() <= (tolerance + 1e-12) * exact.sum()
    assert (convolution.GetNumberOfKernelsUsed() < 128) == (tolerance > 0)
