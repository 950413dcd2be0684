"""The matches that are merged from chunks are those of the whole image, in the same order."""

import dask
import dask.array as da
import fastfiltering.dask as ffd
import itk
import numpy as np
import pytest
import scipy.ndimage

SPACING, ORIGIN = (0.5, 1.25, 2.0), (4.0, -7.0, 1.0)


def assert_same_matches(array, chunks, **parameters):
    geometry = {"spacing": SPACING[: array.ndim], "origin": ORIGIN[: array.ndim]}
    image = itk.image_from_array(array)
    image.SetSpacing(geometry["spacing"])
    image.SetOrigin(geometry["origin"])
    matcher = itk.GrayCodePatternMatchingImageFilter.New(image, **parameters)
    matcher.Update()
    mask, table = dask.compute(
        *ffd.gray_code_pattern_matching_image_filter(
            da.from_array(array, chunks), outputs=("primary", "matches"), **geometry, **parameters
        )
    )
    found = range(matcher.GetNumberOfMatchesFound())
    assert table["index"].tolist() == [list(matcher.GetMatchIndex(number)) for number in found]
    assert table["score"].tolist() == [matcher.GetMatchScore(number) for number in found]
    np.testing.assert_allclose(table["point"].ravel(), [x for number in found for x in matcher.GetMatchPoint(number)])
    np.testing.assert_array_equal(mask, itk.array_from_image(matcher.GetOutput()), strict=True)
    return table


@pytest.fixture
def hills(rng):
    """Smooth, so that good windows crowd together."""
    return scipy.ndimage.gaussian_filter(rng.random((90, 110), np.float32), 4)


@pytest.mark.parametrize("metric", ["SquaredDifference", "ZeroMeanSquaredDifference", "NormalizedCorrelation"])
@pytest.mark.parametrize(("count", "separation"), [(1, 0), (40, 0), (25, 6), (6, 45), (3, np.inf)])
def test_the_best_matches(hills, metric, count, separation):
    table = assert_same_matches(
        hills,
        ((40, 3, 47), (30, 75, 5)),
        pattern_image=hills[37:45, 26:35],
        metric=metric,
        number_of_matches=count,
        minimum_separation=separation,
    )
    assert table["index"][0].tolist() == [26, 37]


@pytest.mark.parametrize("separation", [0, 5])
def test_all_within_a_threshold(hills, separation):
    parameters = {"metric": "NormalizedCorrelation", "number_of_matches": 0, "threshold": 0.8}
    table = assert_same_matches(hills, 32, pattern_image=hills[5:12, 5:12], minimum_separation=separation, **parameters)
    assert len(table) > 10


def test_a_match_that_is_passed_over_next_door_frees_its_neighbour():
    array = np.full((1, 40), 100, np.uint8)
    array[0, [17, 21, 25, 29]] = 0, 1, 2, 3
    parameters = {"number_of_matches": 2, "minimum_separation": 5, "use_image_spacing": False}
    assert assert_same_matches(array, 20, pattern_image=[[0]], **parameters)["index"][:, 0].tolist() == [17, 25]


def test_ties_go_to_the_lowest_index(rng):
    flat = np.zeros((14, 20, 24), np.uint8)
    assert_same_matches(flat, (9, 11, 13), pattern_image=np.ones((2, 3, 4)), number_of_matches=12, minimum_separation=9)
    coarse = rng.integers(0, 2, flat.shape, np.uint8)
    assert_same_matches(coarse, (9, 11, 13), pattern_image=coarse[:2, :2, :2], number_of_matches=30)


def test_no_match_and_chunks_without_one(hills):
    assert len(assert_same_matches(hills, 50, pattern_image=np.full((4, 4), 9), threshold=1)) == 0
    hills[:60] = np.nan
    assert len(assert_same_matches(hills, 50, pattern_image=hills[70:80, :9], number_of_matches=3)) == 3


def test_further_axes_of_length_one(hills):
    mask, table = ffd.gray_code_pattern_matching_image_filter(
        da.from_array(hills[None, :, :, None], 40),
        axes="tyxc",
        pattern_image=da.from_array(hills)[37:45, 36:45],
        outputs=["primary", "matches"],
    )
    assert table["index"].compute().tolist() == [[36, 37]]
    assert mask[0, 37:45, 36:45, 0].sum().compute() == mask.sum().compute() == 72


@pytest.mark.parametrize("separation", [0, 6])
def test_masked_matches_between_the_pixels(hills, separation):
    pattern = scipy.ndimage.shift(hills, (0.3, -0.4))[37:46, 26:35]
    disc = np.hypot(*np.indices((9, 9)) - 4) <= 4
    parameters = {"number_of_matches": 6, "minimum_separation": separation, "subpixel": True}
    table = assert_same_matches(hills, (40, 30), pattern_image=pattern, pattern_mask_image=disc, **parameters)
    np.testing.assert_allclose((table["point"][0] - ORIGIN[:2]) / SPACING[:2], [30.4, 40.7], atol=0.02)


def test_the_map_of_scores(hills):
    parameters = {"pattern_image": hills[37:45, 26:35], "metric": "NormalizedCorrelation"}
    matcher = itk.GrayCodePatternMatchingImageFilter.New(hills, generate_score_output=True, **parameters)
    matcher.Update()
    scores, table = ffd.gray_code_pattern_matching_image_filter(
        da.from_array(hills, (40, 53)), outputs=("score", "matches"), **parameters
    )
    assert scores.chunks == ((40, 40, 3), (53, 49))
    np.testing.assert_allclose(scores, matcher.GetScoreOutput(), atol=2e-4)
    assert table.compute()["index"].tolist() == [[26, 37]]
