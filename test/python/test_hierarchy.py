"""Burt's hierarchy against its equivalent kernels, and the figures of his paper."""

import itertools

import itk
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage, optimize, signal

correlate = itk.hierarchical_correlation_image_filter

HEXAGON = np.array([[0, 1, 1], [1, 0, 1], [1, 1, 0]]) / 6
CROSS = np.array([[0, 1, 0], [1, 0, 1], [0, 1, 0]]) / 4
LATTICES = {
    "Hexagonal2": ([[2, 0], [0, 2]], HEXAGON, 0),
    "HexagonalRoot3": ([[1, -1], [1, 2]], HEXAGON, 30),
    "HexagonalRoot7": ([[2, -1], [1, 3]], HEXAGON, 19.1066),
    "SquareRoot2": ([[1, -1], [1, 1]], CROSS, 45),
    "SquareRoot5": ([[2, -1], [1, 2]], CROSS, 26.565),
}
ODD = [0.05, 0.25, 0.4, 0.25, 0.05]
EVEN = [0.13, 0.37, 0.37, 0.13]
ROUND = (np.outer(ODD, ODD) + np.pad(np.outer([1, 2, 1], [1, 2, 1]) / 16, 1)) / 2  # not separable
HIERARCHIES = [
    {},
    {"type": "Even"},
    {"scale_ratio": 3},
    {"scale_ratio": 1},
    {"type": "Even", "scale_ratio": 3},
    {"type": "Even", "scale_ratio": 4},
    {"kernel_parameter": [0.5, 0.3]},
    {"generating_kernel": ROUND.tolist()},
    {"type": "Even", "generating_kernel": ((np.outer(EVEN, EVEN) + np.pad(np.ones((2, 2)) / 4, 1)) / 2).tolist()},
    *({"type": name} for name in LATTICES),
]
FORMS = [*({**settings, "reduce": reduce} for settings in HIERARCHIES for reduce in (False, True))]
FORMS.append({"type": "Fractional", "reduce": True})


def image_of(array, start=(0, 0)):
    image = itk.image_from_array(np.ascontiguousarray(array, float))
    image.SetRegions(itk.ImageRegion[2](start, array.shape[::-1]))
    return image


def places(image):
    """The physical coordinates of each pixel, x first."""
    region = image.GetLargestPossibleRegion()
    index = np.indices(image.shape)[::-1].T + np.array(region.GetIndex())
    matrix = itk.array_from_matrix(image.GetDirection()) * np.array(image.GetSpacing())
    return (index @ matrix.T + np.array(image.GetOrigin())).T


def spread(kernel, matrix):
    """A kernel with its taps moved from p to matrix @ p."""
    taps = np.argwhere(kernel)
    moved = (taps[:, ::-1] - len(kernel) // 2) @ matrix.T
    radius = np.abs(moved).max()
    result = np.zeros((2 * radius + 1,) * 2)
    result[moved[:, 1] + radius, moved[:, 0] + radius] = kernel[*taps.T]
    return result


def equivalent(kernel, matrix, level):
    result = np.ones((1, 1))
    for i in range(level):
        result = signal.convolve2d(result, spread(kernel, np.linalg.matrix_power(matrix, i)))
    return result


def directly(array, kernel, where):
    """The correlation, with a replicated border, at any whole coordinates."""
    margin = int(np.abs(where).max()) + 1
    result = ndimage.correlate(np.pad(array, margin, "edge"), kernel, mode="nearest")
    x, y = np.round(where).astype(int) + margin
    return result[y, x]


def line_of_weights(level, node=0, **settings):
    """The distances from a node and the weights there. Each component holds one impulse, and so gives one weight."""
    impulses = itk.image_from_array(np.eye(520)[None], ttype=itk.VectorImage[itk.D, 2])
    result = correlate(impulses, level=level, reduce=True, **settings)
    weights = itk.array_from_image(result)[0]
    count = 2**level if settings.get("type") == "Fractional" else 1  # Its nodes differ, with this period.
    nodes = (len(weights) - count) // 4 * 2 + node + np.arange(count)
    return np.arange(520) - result.GetOrigin()[0] - nodes[:, None] * result.GetSpacing()[0], weights[nodes]


def fit(x, weights):
    """The sigma of the nearest Gaussian of unit area, and the squared error that is left."""
    best = optimize.minimize_scalar(
        lambda s: ((np.exp(-0.5 * (x / s) ** 2) / (s * np.sqrt(2 * np.pi)) - weights) ** 2).sum(), bounds=(0.3, 40)
    )
    return best.x, best.fun


@pytest.mark.parametrize(
    ("kind", "sigmas"),
    [
        ("Odd", [0.991, 2.184, 4.465, 8.979, 17.98]),
        ("Even", [0.946, 2.070, 4.223, 8.487, 17.00]),
        ("Fractional", [0.943, 1.698, 2.710, 4.170, 6.322]),
    ],
)
def test_fitted_widths(kind, sigmas):
    assert_allclose([fit(*line_of_weights(level, type=kind))[0] for level in range(1, 6)], sigmas, rtol=3e-3)


@pytest.mark.parametrize(
    ("kind", "bounds", "best"),
    [("Odd", (0.3, 0.5), 0.398), ("Even", (0.3, 0.5), 0.378), ("Fractional", (0.03, 0.12), 0.085)],
)
def test_the_best_parameter(kind, bounds, best):
    found = optimize.minimize_scalar(
        lambda a: fit(*line_of_weights(5, type=kind, kernel_parameter=a))[1], bounds=bounds
    )
    assert found.x == pytest.approx(best, abs=0.003)


def test_the_range_of_the_fractional_parameter():
    with pytest.raises(RuntimeError, match=r"KernelParameter is 0.13 .* from 0.0208\d* to 0.1268"):
        correlate(np.ones((4, 4)), type="Fractional", reduce=True, kernel_parameter=0.13)


@pytest.mark.parametrize(("level", "percent"), [(3, 1.08), (4, 0.32)])
def test_levels_approach_one_shape(level, percent):
    def shape(level):
        line = correlate(np.float64([np.arange(-4096, 4097) == 0]), level=level)[0] * 2**level
        return line[4096 - 2 * 2**level : 4096 + 2 * 2**level + 1]

    limit = shape(10)[:: 2 ** (10 - level)]
    assert 100 * np.abs(shape(level) - limit).max() / limit.max() == pytest.approx(percent, abs=0.05)


@pytest.mark.parametrize(("node", "ratio"), [(0, 2.41), (1, 2.82)])
def test_the_surround_of_the_third_laplacian(node, ratio):
    x, centre = line_of_weights(3, node)
    surround = centre - line_of_weights(3, node, operator="ExpandDifference")[1]
    assert fit(x, surround)[0] / fit(x, centre)[0] == pytest.approx(ratio, abs=0.02)


def test_the_saving_over_a_direct_correlation():
    width = np.count_nonzero(correlate(np.float64([np.arange(-200, 201) == 0]), level=6))
    assert width == 253
    assert round(width**2 / (6 * 5**2)) == 427


def lattice_cases():
    for name, (matrix, neighbours, _) in LATTICES.items():
        centre = 1 / round(np.linalg.det(matrix))
        yield {"type": name}, matrix, (1 - centre) * neighbours + np.pad([[centre]], 1)
    twice = signal.convolve2d(*[CROSS / 2 + np.pad([[0.5]], 1)] * 2)
    yield {"type": "SquareRoot2", "generating_kernel": twice.tolist()}, LATTICES["SquareRoot2"][0], twice
    yield {}, 2 * np.eye(2, dtype=int), np.outer(ODD, ODD)
    yield {"generating_kernel": ROUND.tolist()}, 2 * np.eye(2, dtype=int), ROUND
    for own in (np.outer([1, 2, 3, 2, 1], [1, 2, 3, 2, 1]) / 81, np.array([1, 2, 3, 2, 1]) / 9):
        yield (
            {"scale_ratio": 3, "generating_kernel": own.tolist()},
            3 * np.eye(2, dtype=int),
            np.outer(*[[1, 2, 3, 2, 1]] * 2) / 81,
        )


@pytest.mark.parametrize(("settings", "matrix", "kernel"), list(lattice_cases()))
@pytest.mark.parametrize("reduce", [False, True])
def test_a_level_is_the_correlation_with_its_equivalent_kernel(rng, settings, matrix, kernel, reduce):
    array = rng.random((17, 22))
    for level in range(4):
        result = correlate(image_of(array, (-3, 5)), level=level, reduce=reduce, **settings)
        where = places(result) - np.reshape([-3, 5], (2, 1, 1))
        assert_allclose(result, directly(array, equivalent(kernel, np.array(matrix), level), where), atol=1e-12)


@pytest.mark.parametrize("level", [5, 8])
def test_deep_levels(rng, level):
    array = rng.random((3, 700))
    line = np.ones(1)
    for i in range(level):
        line = np.convolve(line, signal.upfirdn([1], ODD, 2**i))
    expected = ndimage.correlate1d(ndimage.correlate1d(array, line, 0, mode="nearest"), line, 1, mode="nearest")
    assert_allclose(correlate(array, level=level), expected, atol=1e-12)
    assert_allclose(correlate(array, level=level, reduce=True), expected[:: 2**level, :: 2**level], atol=1e-12)


@pytest.mark.parametrize("name", LATTICES)
def test_lattices_turn_and_widen(name):
    matrix, neighbours, degrees = LATTICES[name]
    image = image_of(np.ones((30, 30)))
    image.SetDirection(np.array([[1, 0.5], [0, 0.75**0.5]]) if neighbours is HEXAGON else np.eye(2))
    result = correlate(image, type=name, reduce=True)
    assert_allclose(result.GetSpacing(), [np.linalg.det(matrix) ** 0.5] * 2)
    direction = itk.array_from_matrix(result.GetDirection())
    assert np.degrees(np.arctan2(direction[1, 0], direction[0, 0])) == pytest.approx(degrees, abs=1e-3)


def ramp(function, side=330):
    return image_of(function(*np.indices((side, side))[::-1].astype(float)))


def middle(result, side=330):
    x, y = places(result)
    inside = np.hypot(x - side / 2, y - side / 2) < 20
    assert inside.any()
    return np.asarray(result)[inside], x[inside], y[inside]


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_every_level_lies_where_its_content_is(form):
    for result in itk.gaussian_pyramid_image_filter(ramp(lambda x, y: x + 3 * y), number_of_levels=3, **form):
        values, x, y = middle(result)
        assert_allclose(values, x + 3 * y, atol=1e-9)


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_band_passes_ignore_a_ramp_and_see_curvature(form):
    operators = ["ExpandDifference"] + ["LevelDifference"] * (form.get("type") != "Fractional")
    for operator in operators:
        bowl = ramp(lambda x, y: (x - 165) ** 2 + (y - 165) ** 2)
        assert middle(correlate(bowl, operator=operator, **form))[0].mean() < -0.5
        assert abs(middle(correlate(ramp(lambda x, y: x + y), operator=operator, **form))[0].mean()) < 0.1
        assert_allclose(correlate(image_of(np.full((9, 9), 5)), operator=operator, **form), 0, atol=1e-12)
    if form.get("type") != "Fractional":
        assert_allclose(
            middle(correlate(ramp(lambda x, y: x - y), operator="LevelDifference", **form))[0], 0, atol=1e-9
        )


@pytest.mark.parametrize(("kind", "reduce"), [*itertools.product(["Odd", "Even"], [False, True]), ("Fractional", True)])
def test_the_gains_of_the_derivatives(kind, reduce):
    apart = 1.5**2 if kind == "Fractional" else 4
    settings = {"level": 2, "type": kind, "reduce": reduce, "axis": 1}
    values, _, y = middle(correlate(ramp(lambda x, y: y**2 + 5 * x), operator="FirstDerivative", **settings))
    assert_allclose(values, 2 * apart * 2 * y, rtol=1e-3 if kind == "Fractional" else 1e-9)
    values = middle(correlate(ramp(lambda x, y: y**2 + 5 * x), operator="SecondDerivative", **settings))[0]
    assert_allclose(values, -1.5 * apart**2 * 2, rtol=0.1 if kind == "Fractional" else 1e-9)


@pytest.mark.parametrize("reduce", [False, True])
def test_differences_are_those_of_the_levels(rng, reduce):
    array = rng.random((21, 26))
    level = correlate(array, level=2, reduce=reduce, kernel_parameter=0.5)
    settings = {"level": 2, "reduce": reduce, "kernel_parameter": 0.5}
    result = correlate(array, operator="KernelDifference", surround_kernel_parameter=0.3, **settings)
    assert_allclose(result, level - correlate(array, level=2, reduce=reduce, kernel_parameter=0.3), atol=1e-12)
    following = correlate(array, level=3, kernel_parameter=0.5)[:: 1 + 3 * reduce, :: 1 + 3 * reduce]
    assert_allclose(correlate(array, operator="LevelDifference", **settings), level - following, atol=1e-12)


@pytest.mark.parametrize("form", FORMS, ids=str)
@pytest.mark.parametrize("shape", [(1, 1), (2, 32), (21, 16), (450, 333)])
def test_pyramids_hold_the_levels_and_reconstruct(rng, form, shape):
    image = image_of(rng.random(shape), (-3, 5))
    levels = itk.gaussian_pyramid_image_filter(image, **form)
    for number, level in enumerate(levels):
        assert_allclose(level, correlate(image, level=number, **form), atol=1e-12)
    bands = itk.laplacian_pyramid_image_filter(image, **form)
    assert_allclose(bands[-1], levels[-1], atol=1e-12)
    assert_allclose(itk.laplacian_pyramid_reconstruction_image_filter(bands, **form), image, atol=1e-12)


def test_a_volume_of_arrays_reconstructs(rng):
    array = rng.random((13, 16, 21))
    bands = itk.laplacian_pyramid_image_filter(array)
    assert [band.shape for band in bands] == [(13, 16, 21), (7, 8, 11), (4, 4, 6), (2, 2, 3)]
    assert_allclose(itk.laplacian_pyramid_reconstruction_image_filter(*bands), array, atol=1e-12)
    assert len(itk.laplacian_pyramid_image_filter(array, number_of_levels=1)) == 1


def test_a_reconstruction_streams_straight_from_its_pyramid(rng):
    image = image_of(rng.random((90, 40)))
    pyramid = itk.LaplacianPyramidImageFilter.New(image)
    joined = itk.LaplacianPyramidReconstructionImageFilter.New(*(pyramid.GetOutput(i) for i in range(4)))
    assert_allclose(itk.streaming_image_filter(joined, number_of_stream_divisions=6), image, atol=1e-12)


@pytest.mark.parametrize("width", [36, 37])
def test_the_registration_pyramid_does_not_shift(width):
    image = image_of(np.tile(np.arange(width), (8, 1)))
    for level, factor in zip(
        itk.fast_multi_resolution_pyramid_image_filter(image, number_of_levels=3), (4, 2, 1), strict=True
    ):
        assert level.shape == (8 // factor, width // factor)
        assert_allclose(np.asarray(level)[:, 2:-2], places(level)[0][:, 2:-2], atol=1e-9)


@pytest.mark.parametrize("levels", [3, 7])
def test_the_registration_pyramid_takes_a_thin_axis(levels):
    for level in itk.fast_multi_resolution_pyramid_image_filter(
        np.full((2, 32), 100, np.uint8), number_of_levels=levels
    ):
        assert_array_equal(level, 100)


def test_the_registration_pyramid_has_itks_geometry():
    image = image_of(np.zeros((7, 11)), (5, -3))
    image.SetSpacing([0.5, 2])
    image.SetOrigin([10, 20])
    image.SetDirection(np.array([[0.0, -1], [1, 0]]))
    pyramid = itk.FastMultiResolutionPyramidImageFilter.New(image, number_of_levels=3)
    pyramid.Update()
    level = pyramid.GetOutput(0)
    assert level.GetLargestPossibleRegion() == itk.ImageRegion[2]([2, 0], [2, 1])
    assert (tuple(level.GetSpacing()), tuple(level.GetOrigin())) == ((2, 8), (7, 20.75))
    registration = itk.MultiResolutionImageRegistrationMethod[type(image), type(image)].New()
    registration.SetFixedImagePyramid(pyramid)
    assert registration.GetFixedImagePyramid().GetNameOfClass() == "FastMultiResolutionPyramidImageFilter"


@pytest.mark.parametrize("start", [0, -800])
def test_a_piece_beyond_a_coarse_level_asks_only_for_what_is_near(start):
    image = itk.image_from_array(np.zeros((199, 199), np.float32))
    image.SetRegions(itk.ImageRegion[2]([start] * 2, [199] * 2))
    pyramid = itk.FastMultiResolutionPyramidImageFilter.New(image, number_of_levels=4)
    pyramid.UpdateOutputInformation()
    pyramid.GetOutput(3).SetRequestedRegion(itk.ImageRegion[2]([start + 197] * 2, [2, 2]))
    pyramid.GetOutput(3).PropagateRequestedRegion()
    assert min(image.GetRequestedRegion().GetIndex()) > start + 150


def test_a_generating_kernel_must_reach_every_pixel():
    box = np.full((127, 127), 1 / 127**2)  # Those that it reaches get their share to within 1e-6.
    with pytest.raises(RuntimeError, match="GeneratingKernel gives some pixels a total weight of 0 "):
        itk.laplacian_pyramid_image_filter(np.ones((9, 9)), generating_kernel=box, scale_ratio=128, number_of_levels=2)


@pytest.mark.parametrize("start", [-(2**48), 2**48])
def test_a_pyramid_is_the_same_at_the_furthest_index(rng, start):
    near = itk.image_from_array(rng.random((20, 30)))
    far = itk.image_duplicator(near)
    far.SetRegions(itk.ImageRegion[2]([start, start], [30, 20]))
    for one, other in zip(*map(itk.laplacian_pyramid_image_filter, (near, far)), strict=True):
        assert_allclose(other, one, atol=1e-12)
