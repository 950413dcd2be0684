"""The grayscale filters against ITK's and SciPy's."""

import itk
import numpy as np
import pytest
import scipy.ndimage
from numpy.testing import assert_array_equal

PAIRS = {
    "dilate": "grayscale_dilate_image_filter",
    "erode": "grayscale_erode_image_filter",
    "opening": "grayscale_morphological_opening_image_filter",
    "closing": "grayscale_morphological_closing_image_filter",
}


def ours(operation, *arguments, **parameters):
    return np.array(getattr(itk, f"fast_grayscale_{operation}_image_filter")(*arguments, **parameters))


def elements(dimension, rng):
    flat = itk.FlatStructuringElement[dimension]
    members = rng.random((3, 5, 7)[-dimension:]) < 0.4
    members[..., 3:] = False  # even the centre
    holder = itk.FastGrayscaleDilateImageFilter[itk.Image[itk.UC, dimension]].New(kernel=members)
    lopsided = flat(holder.GetKernel())
    return [flat.Ball(3), flat.Box([1, 4, 2][:dimension]), flat.Cross(2), lopsided]


@pytest.mark.parametrize("operation", PAIRS)
@pytest.mark.parametrize(("shape", "dtype"), [((23, 70), np.uint8), ((9, 11, 20), np.int16), ((3, 30), np.float32)])
def test_flat_results_equal_itks(operation, shape, dtype, rng):
    image = itk.image_from_array(rng.uniform(-100 * (dtype != np.uint8), 250, shape).astype(dtype))
    histogram = itk.MathematicalMorphologyEnums.Algorithm_HISTO
    # ITK does not mirror the second pass, so its opening by the lopsided element is no opening.
    for element in elements(len(shape), rng)[: 4 if operation in ("dilate", "erode") else 3]:
        for extra in [{}, {"boundary": 90} if operation in ("dilate", "erode") else {"safe_border": False}]:
            expected = getattr(itk, PAIRS[operation])(image, kernel=element, algorithm=histogram, **extra)
            assert_array_equal(ours(operation, image, kernel=element, **extra), expected)


@pytest.mark.parametrize("operation", PAIRS)
def test_the_defaults_and_radius_are_itks(operation, rng):
    image = itk.image_from_array(rng.integers(0, 255, (20, 30), np.uint8))
    for parameters in [{}, {"radius": 3}, {"radius": [4, 1]}]:
        assert_array_equal(ours(operation, image, **parameters), getattr(itk, PAIRS[operation])(image, **parameters))


def test_an_array_is_an_element_that_is_not_mirrored():
    row = np.array([[0, 0, 0, 9, 0, 0, 0]], np.uint8)
    assert ours("dilate", row, kernel=[[1, 1, 0, 0]]).tolist() == [[0, 0, 0, 0, 9, 9, 0]]


@pytest.mark.parametrize("element", [np.ones((2, 2)), [[1, 0, 0], [1, 1, 0]], [[1, 1, 0, 0, 0]]])
def test_an_opening_by_an_asymmetric_element_obeys_its_definition(element, rng):
    image = rng.random((12, 14), np.float32)
    opened, closed = (ours(operation, image, kernel=element) for operation in ("opening", "closing"))
    assert (opened <= image).all() and (image <= closed).all() and opened.min() >= 0 and closed.max() <= 1
    assert_array_equal(ours("opening", opened, kernel=element), opened)
    assert_array_equal(opened[3:-3, 4:-4], scipy.ndimage.grey_opening(image, footprint=element)[3:-3, 4:-4])


def test_a_square_survives_an_opening_by_a_smaller_one():
    image = np.pad(np.full((3, 3), 9, np.float32), 3, constant_values=5)
    assert_array_equal(ours("opening", image, kernel=np.ones((2, 2))), image)


@pytest.mark.parametrize(("operation", "columns"), [("dilate", 4), ("erode", 4), ("opening", 5), ("closing", 5)])
def test_a_window_without_a_number_gives_nan(operation, columns):
    image = np.full((9, 9), np.nan, np.float32)
    image[:, :3] = 1
    assert_array_equal(ours(operation, image, radius=1), np.where(np.indices((9, 9))[1] < columns, 1, np.nan))


def test_a_physical_ball_follows_the_spacing():
    impulse = np.zeros((9, 9), np.uint8)
    impulse[4, 4] = 1
    image = itk.image_from_array(impulse)
    image.SetSpacing((0.5, 2))
    assert ours("dilate", image, physical_radius=2).sum(axis=1).tolist() == [0, 0, 0, 1, 9, 1, 0, 0, 0]
    assert_array_equal(ours("dilate", image, physical_radius=0), impulse)


def test_an_even_flat_element_limits_heights_of_its_size(rng):
    image, heights, inside = rng.random((20, 30)), rng.random((4, 6)), rng.random((4, 6)) < 0.7
    limited = ours("dilate", image, kernel=inside, height_image=heights)
    assert_array_equal(limited, ours("dilate", image, height_image=np.where(inside, heights, -np.inf)))
    with pytest.raises(RuntimeError, match="HeightImage has size 6x4; it must have the size of the flat element, 7x5"):
        ours("dilate", image, kernel=np.ones((5, 7)), height_image=heights)


@pytest.mark.parametrize("shape", [(3, 5), (4, 2)])
def test_heights_equal_scipys(shape, rng):
    image = rng.integers(0, 99, (14, 17)).astype(np.float32)
    heights = rng.integers(-9, 9, shape).astype(float)
    inside = rng.random(shape) < 0.8
    theirs = {"footprint": inside, "structure": heights, "mode": "constant"}
    given = np.where(inside, heights, -np.inf)
    assert_array_equal(
        ours("dilate", image, height_image=given), scipy.ndimage.grey_dilation(image, cval=-np.inf, **theirs)
    )
    assert_array_equal(
        ours("erode", image, height_image=given), scipy.ndimage.grey_erosion(image, cval=np.inf, **theirs)
    )


def test_an_opening_by_heights_is_clamped_once_and_idempotent(rng):
    image = rng.integers(0, 255, (20, 20), np.uint8)
    heights = rng.integers(0, 300, (3, 4))
    opened = ours("opening", image, height_image=heights)
    exact = ours("opening", image, height_image=heights, output_type=itk.F)
    assert_array_equal(opened, np.clip(exact, 0, 255))
    assert np.all(exact <= image)
    assert_array_equal(ours("opening", exact, height_image=heights), exact)


def test_colours_do_not_mix(rng):
    colours = rng.integers(0, 255, (8, 9, 3), np.uint8)
    result = ours("erode", itk.image_from_array(colours, is_vector=True), radius=1)
    assert_array_equal(result, scipy.ndimage.minimum_filter(colours, (3, 3, 1), mode="nearest"))


def test_takes_itks_three_template_parameters():
    image = itk.Image[itk.UC, 2]
    dilate = itk.FastGrayscaleDilateImageFilter
    assert dilate[image, image, itk.FlatStructuringElement[2]] is dilate[image]
