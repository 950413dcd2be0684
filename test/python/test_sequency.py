import itk
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.linalg import hadamard

forward = itk.hadamard_haar_transform_image_filter
inverse = itk.inverse_hadamard_haar_transform_image_filter
dyadic = itk.dyadic_sequency_image_filter

X = np.float32([[3, 1, 4, 1, 5, 9, 2, 6]])

# Last stages, permutation, rows, D x, 8 y, and four times the gains.
EXAMPLES = [
    (
        [0, 2, 2],
        [0, 1, 2],
        "++++++++ +-000000 ++--++-- 00+-0000 ++++---- 0000+-00 ++----++ 000000+-",
        [31, 2, 5, 3, -13, -4, -7, -4],
        [18, 14, 23, 17, 52, 60, 28, 36],
        "44441111",
    ),
    (
        [0, 2, 2],
        [1, 0, 2],
        "++++++++ +-+-+-+- +0-00000 0+0-0000 ++++---- +-+--+-+ 0000+0-0 00000+0-",
        [31, -3, -1, 0, -13, 13, 3, 3],
        [27, 8, 29, 8, 31, 63, 25, 57],
        "44111144",
    ),
    (
        [0, 1, 2],
        [0, 2, 1],
        "++++++++ +-000000 ++--++-- 00+-0000 ++00--00 0000+-00 00++00-- 000000+-",
        [31, 2, 5, 3, -10, -4, -3, -4],
        [28, 24, 26, 20, 42, 50, 25, 33],
        "42241111",
    ),
    (
        [0, 2, 2],
        [2, 1, 0],
        "++++++++ +-+-+-+- ++--++-- +--++--+ +000-000 0+000-00 00+000-0 000+000-",
        [31, -3, 5, -1, -2, -8, 2, -5],
        [30, 32, 26, 23, 34, 48, 22, 33],
        "41144114",
    ),
]


def walsh(size):
    rows = hadamard(size)
    return rows[np.argsort((np.diff(rows) != 0).sum(1))]


def along_x(template, array, last_stages, permutation):
    one = template.New(itk.image_from_array(array), block_size=[8, 1])
    one.SetLastStages(0, last_stages)
    one.SetBitPermutation(0, permutation)
    one.Update()
    return one


@pytest.mark.parametrize(("stages", "permutation", "rows", "transformed", "filtered", "gains"), EXAMPLES)
def test_the_papers_examples(stages, permutation, rows, transformed, filtered, gains):
    transform = along_x(
        itk.HadamardHaarTransformImageFilter, np.vstack([X, np.eye(8, dtype=np.float32)]), stages, permutation
    )
    result = np.array(transform.GetOutput(), int)
    assert_array_equal(result[0], transformed)
    assert " ".join("".join("0+-"[entry] for entry in row) for row in result[1:].T) == rows
    band = along_x(itk.DyadicSequencyImageFilter, X, stages, permutation)
    assert_array_equal(8 * np.asarray(band.GetOutput())[0], filtered)
    assert_array_equal(4 * np.array(band.GetSequencyGains(0)), list(map(int, gains)))


def test_the_two_orders():
    assert_array_equal(forward(X), [[31, -3, 5, -1, -13, 13, -7, -1]])
    assert_array_equal(forward(X, ordering="Sequency"), [[31, -13, -7, 5, -1, -1, 13, -3]])


@pytest.mark.parametrize("shape", [(16, 32), (700, 1024), (1024, 300)])
@pytest.mark.parametrize(("ordering", "matrix"), [("Natural", hadamard), ("Sequency", walsh)])
def test_whole_axes_against_scipy(rng, shape, ordering, matrix):
    array = rng.integers(0, 255, shape).astype(np.uint8)
    sides = [1 << (side - 1).bit_length() for side in shape]
    padded = np.pad(array, [(0, full - side) for full, side in zip(sides, shape, strict=True)], "edge")
    expected = matrix(sides[0]) @ padded.astype(float) @ matrix(sides[1]).T
    exact = forward(array, ordering=ordering, output_type=np.int32)
    assert_array_equal(exact, expected)
    assert_array_equal(inverse(exact, ordering=ordering, output_size=shape[::-1], output_type=np.uint8), array)
    assert_allclose(forward(array, ordering=ordering, normalization="Mean"), expected / padded.size, atol=1e-4)


@pytest.mark.parametrize("transform", ["Hadamard", "Haar"])
def test_orthonormal_keeps_the_energy_and_comes_back(rng, transform):
    array = rng.random((64, 128, 256), np.float32)
    settings = {"transform": transform, "normalization": "Orthonormal"}
    coefficients = forward(array, **settings)
    assert np.sum(coefficients.astype(float) ** 2) == pytest.approx(np.sum(array.astype(float) ** 2), rel=1e-6)
    assert_allclose(inverse(coefficients, **settings), array, atol=1e-5)


def test_integers_that_would_overflow_are_refused():
    array = np.full((512, 512), 8191, np.int16)
    assert forward(array, output_type=np.int32)[0, 0] == 8191 * 512 * 512
    with pytest.raises(RuntimeError, match=r"input reaches 8192.*32 bits.*below 8192"):
        forward(array + np.int16(1), output_type=np.int32)
    with pytest.raises(RuntimeError, match="Normalization None"):
        forward(array, output_type=np.int32, normalization="Mean")


def test_a_nan_stays_in_the_haar_functions_that_hold_it():
    array = np.ones((1, 64), np.float32)
    array[0, 37] = np.nan
    assert np.isnan(forward(array, transform="Haar")).sum() == 7


@pytest.mark.parametrize(
    ("settings", "gains"),
    [
        ({}, [1, 1, 1, 1, 0.25, 0.25, 0.25, 0.25]),
        ({"preset": "Highpass"}, [0, 0, 0, 0, 0.75, 0.75, 0.75, 0.75]),
        ({"preset": "Bandstop"}, [1, 1, 0.25, 0.25, 0.25, 0.25, 1, 1]),
        ({"preset": "Multiband"}, [1, 0.25, 0.25, 1, 1, 0.25, 0.25, 1]),
        ({"band_gains": [0, 2, 3]}, [1, 3, 2, 2, 0, 0, 0, 0]),
        ({"band_gains": [1, 1, 1, 0]}, [0, 1, 1, 1, 1, 1, 1, 1]),
    ],
)
def test_the_gains_that_are_reported_are_those_applied(settings, gains):
    rows = walsh(8).astype(np.float32)
    band = itk.DyadicSequencyImageFilter.New(itk.image_from_array(rows), block_size=[8, 1], **settings)
    band.Update()
    assert_array_equal(band.GetSequencyGains(0), gains)
    assert_array_equal(band.GetOutput(), rows * np.array(gains)[:, None])


def test_gains_of_a_block_beyond_the_cache(rng):
    array, gains = rng.random((2, 1024, 1024))
    matrix = hadamard(1024).astype(float)
    walsh = matrix[np.argsort(np.count_nonzero(np.diff(matrix), axis=1))]
    expected = walsh.T @ (gains * (walsh @ array @ walsh.T)) @ walsh / array.size
    assert_allclose(itk.sequency_image_filter(array, gain_image=gains), expected, atol=1e-9)


@pytest.mark.parametrize("block", [8, 0])
def test_highpass_is_what_lowpass_leaves(rng, block):
    array = rng.random((600, 700), np.float32)
    assert_allclose(
        dyadic(array, block_size=block) + dyadic(array, block_size=block, preset="Highpass"), array, atol=1e-5
    )


def test_any_gain_for_each_sequency(rng):
    array, gains = rng.random((8, 64)), rng.normal(size=(4, 32))
    blocks = array.reshape(2, 4, 2, 32).transpose(0, 2, 1, 3)
    expected = walsh(4).T @ (gains * (walsh(4) @ blocks @ walsh(32).T)) @ walsh(32) / 128
    assert_allclose(
        itk.sequency_image_filter(array, gain_image=gains), expected.transpose(0, 2, 1, 3).reshape(8, 64), atol=1e-12
    )
