import cv2
import itk
import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from scipy.signal import fftconvolve

METRICS = ["SquaredDifference", "ZeroMeanSquaredDifference", "NormalizedCorrelation"]


def matches(array, pattern, **parameters):
    image = array if isinstance(array, itk.DataObject) else itk.image_from_array(array)
    matcher = itk.GrayCodePatternMatchingImageFilter.New(image, pattern_image=pattern, **parameters)
    matcher.Update()
    count = matcher.GetNumberOfMatchesFound()
    return [(tuple(matcher.GetMatchIndex(i))[::-1], matcher.GetMatchScore(i)) for i in range(count)], matcher


@pytest.mark.parametrize(("metric", "score"), list(zip(METRICS, [0, 0, 1], strict=True)))
def test_matching_with_an_offset(rng, metric, score):
    array = rng.integers(0, 16, (64, 64)).astype(np.float32) + 60000
    array[:24, :24] = 60000
    assert matches(array, array[40:48, 30:38], metric=metric)[0] == [((40, 30), score)]


def test_what_is_flat_has_no_correlation(rng):
    noise, flat = rng.random((20, 20), np.float32), np.full((20, 20), 0.1, np.float32)
    for array, pattern in [(flat, noise[:5, :7]), (noise, flat[:5, :7])]:
        found = matches(array, pattern, metric="NormalizedCorrelation", number_of_matches=2)[0]
        assert found == [((0, 0), 0), ((0, 1), 0)]


def test_a_large_pattern_in_noise(rng):
    array, pattern = rng.random((420, 400), np.float32), rng.random((190, 180), np.float32)
    costs = fftconvolve(array.astype(float) ** 2, np.ones(pattern.shape), "valid")
    costs += (pattern.astype(float) ** 2).sum() - 2 * fftconvolve(
        array.astype(float), np.flip(pattern).astype(float), "valid"
    )
    ((index, score),) = matches(array, pattern)[0]
    assert (index, score) == (np.unravel_index(costs.argmin(), costs.shape), pytest.approx(costs.min()))


def test_matches_keep_a_physical_distance_and_are_marked():
    array = np.zeros((30, 30), np.int16)
    array[10, 10], array[10, 14], array[14, 10] = 100, 99, 98
    image = itk.image_from_array(array)
    image.SetSpacing([1, 3])
    image.SetOrigin([5, 7])
    pattern = np.pad([[100]], [(0, 1), (1, 1)])
    found, matcher = matches(image, pattern, number_of_matches=0, threshold=10, minimum_separation=5)
    assert found == [((10, 9), 0), ((14, 9), 4)]
    assert tuple(matcher.GetMatchPoint(0)) == (15, 7 + 3 * 10.5)
    assert_array_equal(np.argwhere(matcher.GetOutput()), [(y, x) for y in (10, 11, 14, 15) for x in (9, 10, 11)])


@pytest.mark.parametrize("metric", METRICS)
def test_flat_blocks_do_not_move(metric):
    flat = np.full((24, 32), 7, np.uint8)
    assert_array_equal(
        itk.gray_code_block_matching_image_filter(flat, moving_image=flat, metric=metric), np.zeros((3, 4, 2))
    )


def test_the_field_is_physical_and_the_mask_marks_the_score(rng):
    array = rng.random((32, 40), np.float32)
    fixed, moving = (itk.image_from_array(a) for a in (array, np.roll(array, (1, -2), (0, 1))))
    for image in (fixed, moving):
        image.SetSpacing([0.5, 2])
        image.SetDirection(np.array([[0.0, -1], [1, 0]]))
    mask = np.zeros(array.shape, bool)
    mask[8:24, 8:32] = True
    matcher = itk.GrayCodeBlockMatchingImageFilter.New(fixed_image=fixed, moving_image=moving, mask_image=mask)
    matcher.Update()
    assert_array_equal(np.isnan(matcher.GetScoreOutput()), ~mask[::8, ::8])
    transform = itk.DisplacementFieldTransform[itk.D, 2].New()
    transform.SetDisplacementField(matcher.GetOutput())
    assert_allclose(
        transform.TransformPoint(fixed.TransformIndexToPhysicalPoint([20, 16])),
        fixed.TransformIndexToPhysicalPoint([18, 17]),
    )


@pytest.mark.parametrize("metric", ["SquaredDifference", "ZeroMeanSquaredDifference", "NormalizedCorrelation"])
def test_a_window_scores_the_same_bits_in_a_thin_image_as_in_a_wide_one(rng, metric):
    wide = rng.random((90, 40))
    pattern = wide[50:59, 1:6] + 0.01 * rng.random((9, 5))
    found = []
    for image in (wide, wide[:, :7].copy()):
        matcher = itk.GrayCodePatternMatchingImageFilter.New(
            itk.image_from_array(image), pattern_image=pattern, metric=metric
        )
        matcher.Update()
        found.append((tuple(matcher.GetMatchIndex(0)), matcher.GetMatchScore(0)))
    assert found[0][0] == (1, 50)
    assert found[1] == found[0]


@pytest.mark.parametrize("gain", [1, 1e-39])
def test_faint_blocks_are_matched_too(camera, gain):
    fixed = (gain * camera[200:264, 200:264]).astype(np.float32)
    moving = np.roll(fixed, 1, axis=1) * np.float32(1.01)
    field = itk.gray_code_block_matching_image_filter(fixed, moving_image=moving)
    assert field.shape == (8, 8, 2)
    assert np.all(field[:, :-1] == (1, 0))


def exhaustive(array, pattern, metric, mask=None):
    mask = np.ones(pattern.shape, bool) if mask is None else mask
    windows, values = sliding_window_view(array.astype(float), pattern.shape)[..., mask], pattern[mask].astype(float)
    if metric != "SquaredDifference":
        windows, values = windows - windows[..., :1], values - values.mean()
        windows -= windows.mean(axis=-1, keepdims=True)
    if metric != "NormalizedCorrelation":
        return ((windows - values) ** 2).sum(axis=-1)
    norms = np.linalg.norm(windows, axis=-1) * np.linalg.norm(values)
    return windows @ values / np.where(norms == 0, 1, norms)


def scorer(array, pattern, **parameters):
    return itk.GrayCodePatternMatchingImageFilter.New(
        array, pattern_image=pattern, generate_score_output=True, **parameters
    )


@pytest.mark.parametrize("metric", METRICS)
def test_nothing_outside_the_mask_counts(camera, metric):
    array, disc = camera[180:260, 200:300].copy(), np.hypot(*np.indices((15, 15)) - 7) <= 7
    pattern = np.where(disc, array[30:45, 50:65], np.nan)
    array[30, 50] = np.nan
    found, matcher = matches(
        array, pattern, pattern_mask_image=disc, metric=metric, number_of_matches=5, generate_score_output=True
    )
    expected = exhaustive(array, pattern, metric, disc)
    order = np.argsort(-expected if metric == "NormalizedCorrelation" else expected, axis=None)[:5]
    assert [index for index, _ in found] == list(zip(*np.unravel_index(order, expected.shape), strict=True))
    assert found[0][0] == (30, 50)
    assert_allclose(matcher.GetScoreOutput(), expected, rtol=1e-4, atol=1e-4 if "Corr" in metric else 1)


@pytest.mark.parametrize(("dtype", "tolerance"), [(np.uint16, 1e-4), (np.float32, 1e-4), (np.float64, 1e-8)])
def test_the_map_is_right_on_an_offset_and_where_it_is_flat(rng, dtype, tolerance):
    array = (60000 + rng.integers(0, 3, (70, 90))).astype(dtype)
    array[:30, :30], array[50:, 70:] = 60000, 0
    matcher = scorer(array, array[32:52, 40:56], metric="NormalizedCorrelation")
    matcher.Update()
    scores = np.array(matcher.GetScoreOutput())
    assert scores.dtype == (np.float64 if dtype is np.float64 else np.float32)
    assert_allclose(scores, exhaustive(array, array[32:52, 40:56], "NormalizedCorrelation"), rtol=0, atol=tolerance)
    assert not scores[:11, :15].any()


def test_the_map_is_opencvs_and_lies_at_the_first_pixels(camera):
    image = itk.image_from_array(camera)
    image.SetOrigin([5, -7])
    image.SetSpacing([2, 3])
    matcher = scorer(image, camera[100:132, 200:224], metric="NormalizedCorrelation")
    scores = matcher.GetScoreOutput()
    scores.Update()
    assert_allclose(scores, cv2.matchTemplate(camera, camera[100:132, 200:224], cv2.TM_CCOEFF_NORMED), atol=5e-3)
    assert tuple(scores.TransformIndexToPhysicalPoint(matcher.GetMatchIndex(0))) == (405, 293)


def test_the_map_streams_and_the_search_follows(camera):
    source = itk.FastGaussianImageFilter.New(itk.image_from_array(camera), sigma=0)
    matcher = scorer(source.GetOutput(), camera[100:110, 200:212], metric="NormalizedCorrelation")
    pieces = []
    source.AddObserver(itk.EndEvent(), lambda: pieces.append(tuple(source.GetOutput().GetBufferedRegion().GetSize())))
    streamed = itk.streaming_image_filter(matcher.GetScoreOutput(), number_of_stream_divisions=4)
    assert pieces == [(512, 135)] * 3 + [(512, 134)]
    assert matcher.GetNumberOfMatchesFound() == 0
    matcher.Update()
    assert tuple(matcher.GetMatchIndex(0)) == (200, 100)
    assert np.array(matcher.GetOutput()).sum() == 120
    assert_allclose(streamed, matcher.GetScoreOutput(), atol=2e-4)


@pytest.fixture
def smooth(rng):
    texture = ndimage.gaussian_filter(rng.normal(size=(96, 128)), 2)
    return (100 + 30 * texture / texture.std()).astype(np.float32)


@pytest.mark.parametrize("metric", METRICS)
@pytest.mark.parametrize("shift", [(0.5, -0.25), (-1.3, 2.45), (2, -1)])
def test_shifts_between_the_pixels(smooth, rng, metric, shift):
    moving = ndimage.shift(smooth, shift, order=5, mode="nearest") + rng.normal(0, 1, smooth.shape).astype(np.float32)
    field = itk.gray_code_block_matching_image_filter(smooth, moving_image=moving, metric=metric, subpixel=True)
    errors = field[1:-1, 1:-1] - shift[::-1]
    assert np.sqrt((errors**2).sum(axis=-1).mean()) < 0.1
    assert abs(errors.mean(axis=(0, 1))).max() < 0.02

    image = itk.image_from_array(moving)
    image.SetSpacing([2, 0.5])
    found, matcher = matches(image, smooth[40:56, 50:66], metric=metric, subpixel=True)
    assert_allclose(np.divide(matcher.GetMatchPoint(0), [2, 0.5])[::-1], np.add(shift, (47.5, 57.5)), atol=0.03)
    assert found == matches(image, smooth[40:56, 50:66], metric=metric)[0]


def test_refined_blocks_stream(smooth):
    moving = itk.FastGaussianImageFilter.New(itk.image_from_array(ndimage.shift(smooth, (1.7, 0.2))), sigma=0)
    matcher = itk.GrayCodeBlockMatchingImageFilter.New(
        itk.image_from_array(smooth), moving_image=moving.GetOutput(), search_radius=2, subpixel=True
    )
    field = matcher.GetOutput()
    field.UpdateOutputInformation()
    field.SetRequestedRegion(itk.ImageRegion[2]([3, 4], [2, 3]))
    field.Update()
    assert tuple(moving.GetOutput().GetBufferedRegion().GetSize()) == (24, 32)
    part = np.array(field)
    matcher.UpdateLargestPossibleRegion()
    assert_array_equal(part, np.array(field)[4:7, 3:5])


@pytest.mark.parametrize("shape", [(32, 40), (16, 24, 32)])
def test_the_gaussian_takes_the_field(rng, shape):
    fixed, moving = (itk.image_from_array(rng.random(shape, np.float32)) for _ in range(2))
    field = itk.gray_code_block_matching_image_filter(fixed, moving_image=moving)
    smoothed = itk.fast_gaussian_image_filter(field, sigma=8)
    assert type(smoothed) is type(field)
    expected = ndimage.gaussian_filter(np.array(field), [1] * len(shape) + [0], mode="nearest")
    assert_allclose(smoothed, expected, atol=0.02)


@pytest.mark.parametrize("noise", [2, 40, 200])
def test_the_best_matches_of_many_tiles_in_any_noise(camera, rng, noise):
    pattern = np.round(camera[40:64, 300:324] + rng.normal(0, noise, (24, 24))).astype(float)
    array = camera.astype(float)
    costs = fftconvolve(array**2, np.ones(pattern.shape), "valid") - 2 * fftconvolve(array, np.flip(pattern), "valid")
    costs = np.round(costs) + (pattern**2).sum()
    order = zip(*np.unravel_index(np.argsort(costs, axis=None, kind="stable")[:3], costs.shape), strict=True)
    assert matches(camera, pattern, number_of_matches=3)[0] == [(index, costs[index]) for index in order]
