import threading

import itk
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import special

oriented = itk.oriented_gaussian_image_filter


def placed(array, spacing=None, direction=None):
    image = itk.image_from_array(np.ascontiguousarray(array, np.float32))
    image.SetSpacing(spacing or [1] * array.ndim)
    image.SetDirection(np.eye(array.ndim) if direction is None else direction)
    return image


def offsets(shape, spacing=None, direction=None):
    """The physical offset of each pixel from the middle one, x first, along the last axis."""
    indices = np.moveaxis(np.indices(shape), 0, -1)[..., ::-1] - np.array(shape[::-1]) // 2
    return indices * (spacing or 1) @ (np.eye(len(shape)) if direction is None else direction).T


def unit(vector):
    return np.array(vector, float) / np.linalg.norm(vector)


def width(across, along):
    return across * along / np.hypot(across, along)


def middle(image):
    return np.asarray(image)[tuple(np.array(image.shape) // 2)]


def bank(image, **parameters):
    made = itk.OrientedGaussianBankImageFilter.New(image, **parameters)
    made.Update()
    return made


def peaks(made, threshold):
    finder = itk.OrientedPeakImageFilter.New(bank=made, threshold=threshold)
    finder.Update()
    points = finder.GetPointSetOutput()
    count = points.GetNumberOfPoints()
    assert count == np.sum(finder.GetOutput())
    places = np.array([tuple(points.GetPoint(i)) for i in range(count)])
    return places, np.array([list(points.GetPointData().GetElement(i)) for i in range(count)])


def rms_error(result, truth):
    return np.linalg.norm(np.asarray(result) - truth) / np.linalg.norm(truth)


def tube(p, tangent, sigma):
    return np.exp(-((p**2).sum(-1) - (p @ tangent) ** 2) / (2 * sigma**2))


TURN = np.linalg.qr(np.array([[3.0, 1, 0.5], [-1, 2, 1], [0.3, -1, 4]]))[0]


@pytest.mark.parametrize("spacing", [[1, 1, 1], [0.7, 1, 1.5], [1, 1, 3]])
@pytest.mark.parametrize("structure", ["Line", "Sheet"])
def test_the_tolerance_holds_on_oblique_thick_slices(spacing, structure):
    shape, direction = (41, 61, 81), unit([1, -2, 1.5])
    p, w = offsets(shape, spacing, TURN), width(2, 6)
    crossings = 2 if structure == "Line" else 1
    across = (p**2).sum(-1) - (p @ direction) ** 2 if structure == "Line" else (p @ direction) ** 2
    gaussian = np.exp(-across / (2 * w**2) - ((p**2).sum(-1) - across) / 72)
    truth = (crossings - across / w**2) * gaussian * 2 ** (1 + crossings / 2) / crossings / gaussian.sum()
    impulse = placed(~p.any(-1), spacing, TURN)
    assert (
        rms_error(oriented(impulse, structure=structure, sigma_across=2, sigma_along=6, orientation=direction), truth)
        < 0.01
    )


@pytest.mark.parametrize("spacing", [[1, 1, 1], [0.5, 0.7, 1.5], [1, 1, 2.5]])
@pytest.mark.parametrize("structure", ["Line", "Sheet", "Edge"])
def test_each_channel_is_the_single_filter_of_its_orientation(rng, spacing, structure):
    image = placed(rng.normal(size=(30, 44, 50)), spacing, TURN)
    settings = {"structure": structure, "sigma_across": 2, "sigma_along": 5, "border": "Periodic"}
    made = bank(image, number_of_orientations=14, generate_responses_output=True, **settings)
    for channel, response in enumerate(np.moveaxis(itk.array_from_image(made.GetResponsesOutput()), -1, 0)):
        single = oriented(image, orientation=made.GetChannelOrientation(channel), tolerance=1e-4, **settings)
        assert rms_error(response, np.asarray(single)) < 0.011  # One draw of noise is a sample of the kernel's error.


def test_scales_alone_are_enough(rng):
    image = placed(rng.random((40, 50)))
    explicit = bank(image, sigma_across=1, sigma_along=3, scales=[1.5, 3])
    assert_allclose(bank(image, scales=[1.5, 3]).GetOutput(), explicit.GetOutput(), atol=1e-6)


def test_a_kept_bank_follows_its_input(rng):
    made = bank(placed(rng.random((40, 50))), scales=[2])
    for image in (placed(rng.random((40, 50))), placed(rng.random((40, 50)), [0.5, 1]), placed(rng.random((9, 70)))):
        made.SetInput(image)
        made.UpdateLargestPossibleRegion()
        assert_array_equal(made.GetOutput(), bank(image, scales=[2]).GetOutput())


@pytest.mark.parametrize(("radius", "tolerance"), [(60, 0.01), (-60, 0.05), (25, 0.01), (60, 1e-3)])
def test_a_curved_edge_has_the_papers_kernel(radius, tolerance):
    def kernel(p):
        distance = abs(radius) - np.linalg.norm(p - radius * normal, axis=-1)
        return np.exp(-(distance**2) / 50 - (p**2).sum(-1) / 800)

    normal, p = np.array([np.cos(0.4), np.sin(0.4)]), offsets((201, 201))
    truth = (kernel(-p - 1e-3 * normal) - kernel(-p + 1e-3 * normal)) / 2e-3 / (np.sqrt(2 * np.pi) * 20)
    result = oriented(
        placed(~p.any(-1)), sigma_across=5, sigma_along=20, angle=0.4, curvature=1 / radius, tolerance=tolerance
    )
    assert rms_error(result, truth) < tolerance


@pytest.mark.parametrize(("across", "tolerance"), [(5, 0.2), (2.2, 0.01), (3, 1e-4), (0.4, 0.01)])
def test_coarse_and_fine_tolerances_are_met(across, tolerance):
    impulse = placed(~offsets((201, 201)).any(-1))
    settings = {"sigma_across": across, "sigma_along": 4 * across, "angle": 0.5}
    truth = np.asarray(oriented(impulse, tolerance=1e-6, **settings))
    assert rms_error(oriented(impulse, tolerance=tolerance, **settings), truth) < tolerance


@pytest.mark.parametrize("direction", [[1, 2], [1, -2, 0.5]])
def test_matched_structures_give_one(direction):
    direction = unit(direction)
    p, w = offsets((61,) * len(direction)), width(2, 6)
    settings = {"sigma_across": 2, "sigma_along": 6, "orientation": direction}
    shapes = {"Edge": special.ndtr(20 * p @ direction), "Sheet": np.exp(-((p @ direction) ** 2) / (2 * w**2))}
    shapes |= {"Line": tube(p, direction, w), "Smooth": np.ones(p.shape[:-1])}
    for structure, shape in shapes.items():
        assert middle(oriented(placed(shape), structure=structure, **settings)) == pytest.approx(1, abs=0.015)


def test_a_narrow_filter_ignores_the_offset_of_a_ct():
    result = oriented(
        placed(np.full((9, 9, 9), 1000), [0.4, 0.4, 1]), structure="Line", sigma_across=0.5, sigma_along=1.5
    )
    assert_allclose(result, 0, atol=0.01)


def test_a_ridge_gives_the_same_along_either_axis():
    p = offsets((81, 321), [0.25, 1])
    responses = [
        middle(
            bank(
                placed(tube(p, unit(tangent), 2), [0.25, 1]),
                structure="Line",
                sigma_across=2,
                sigma_along=8,
                number_of_orientations=24,
            ).GetOutput()
        )
        for tangent in ([1, 0], [0, 1])
    ]
    assert responses[0] == pytest.approx(responses[1], rel=0.01)


@pytest.mark.parametrize(
    ("polarity", "strongest"),
    [("Bright", np.max), ("Dark", lambda r, axis: -r.min(axis)), ("Both", lambda r, axis: np.abs(r).max(axis))],
)
def test_the_bank_keeps_the_strongest_of_its_channels(rng, polarity, strongest):
    image = placed(rng.random((70, 90)))
    settings = {"structure": "Line", "sigma_across": 2, "sigma_along": 6, "scales": [2, 3], "curvatures": [-0.02, 0.02]}
    made = bank(image, number_of_orientations=5, polarity=polarity, generate_responses_output=True, **settings)
    responses = itk.array_from_image(made.GetResponsesOutput())
    assert_array_equal(made.GetOutput(), strongest(responses, -1))
    winner = strongest(responses[..., None], -1).argmax(-1)
    assert_array_equal(made.GetScaleOutput(), np.where(winner < 10, 2, 3))
    assert_allclose(made.GetCurvatureOutput(), np.where(winner % 10 < 5, -0.02, 0.02))
    single = oriented(image, structure="Line", sigma_across=3, sigma_along=9, angle=2 * np.pi / 5, curvature=0.02)
    assert rms_error(responses[..., 17], np.asarray(single)) < 0.03
    plain = bank(image, number_of_orientations=5, polarity=polarity, generate_channel_outputs=False, **settings)
    assert rms_error(plain.GetOutput(), np.asarray(made.GetOutput())) < 0.02


@pytest.mark.parametrize(("along", "count"), [(3, 11), (5, 17), (10, 33)])
def test_the_default_number_of_orientations(along, count):
    assert bank(placed(np.zeros((4, 4))), sigma_across=1, sigma_along=along).GetNumberOfChannels() == count


@pytest.mark.parametrize("structure", ["Line", "Sheet", "Edge"])
def test_orientations_are_refined_in_3d(rng, structure):
    spacing = [0.8, 0.8, 1.2]
    p = offsets((41, 51, 51), spacing, TURN)
    for direction in map(unit, rng.normal(size=(2, 3))):
        shape = {
            "Line": tube(p, direction, 2),
            "Sheet": np.exp(-((p @ direction) ** 2) / 8),
            "Edge": special.ndtr(p @ direction),
        }
        made = bank(
            placed(shape[structure], spacing, TURN),
            structure=structure,
            sigma_across=2,
            sigma_along=4,
            number_of_orientations=30,
        )
        cosine = itk.array_from_image(made.GetOrientationOutput())[20, 25, 25] @ direction
        assert (cosine if structure == "Edge" else abs(cosine)) > np.cos(np.radians(1))


def test_the_best_scale_of_a_tube_is_its_width():
    p = offsets((61, 61, 61))
    made = bank(
        placed(tube(p, unit([1, 1, 2]), width(2.5, 5))),
        structure="Line",
        sigma_across=1,
        sigma_along=2,
        scales=[1.5, 2.5, 4],
    )
    assert middle(made.GetScaleOutput()) == 2.5
    assert middle(made.GetOutput()) == pytest.approx(1, abs=0.15)


def test_selectivity_keeps_a_tube_beside_a_brighter_plate_and_edge():
    p = offsets((41, 41, 101))
    scene = tube(p, unit([0, 1, 0.3]), 1.9) + 3 * np.exp(-((p[..., 0] - 20) ** 2) / 7.2) + 3 * (p[..., 0] < -25)
    settings = {"structure": "Line", "sigma_across": 2, "sigma_along": 6, "polarity": "Bright"}
    plain, selective = (np.array(bank(placed(scene), selectivity=value, **settings).GetOutput()) for value in (0, 1))
    elsewhere = np.abs(p[..., 0]) > 10
    assert plain[elsewhere].max() > 1.5 * middle(plain)
    assert middle(selective) > 0.8
    assert selective[elsewhere].max() < 0.1


def test_outside_the_mask_all_is_zero(rng):
    image, mask = placed(rng.random((300, 1500))), np.zeros((300, 1500), bool)
    mask[40:70, 100:180] = rng.random((30, 80)) < 0.5
    whole, masked = (bank(image, sigma_across=2, sigma_along=5, **extra) for extra in ({}, {"mask_image": mask}))
    assert_array_equal(masked.GetOutput(), np.where(mask, whole.GetOutput(), 0))
    assert_array_equal(masked.GetOrientationOutput(), np.where(mask[..., None], whole.GetOrientationOutput(), 0))


@pytest.mark.parametrize(
    ("noise", "position", "degrees"), [(0, 0.06, 0.03), (0.25, 0.09, 0.38), (0.5, 0.16, 0.77), (1, 0.33, 1.7)]
)
def test_the_noisy_disc(rng, noise, position, degrees):
    radii = np.linalg.norm(offsets((161, 161)), axis=-1)
    found = []
    for _ in range(8):  # The errors of one draw of noise vary by a third.
        image = placed(np.clip(40.5 - radii, 0, 1) + rng.normal(0, noise, radii.shape))
        made = bank(image, sigma_across=2, sigma_along=10, number_of_orientations=24, curvatures=[-1 / 40, 1 / 40])
        found.append(peaks(made, 0.5))
    places, data = map(np.concatenate, zip(*found, strict=True))
    inward = 80 - places
    misses = np.linalg.norm(inward, axis=1) - 40
    near = np.abs(misses) < 2
    angles = np.arctan2(inward[:, 1], inward[:, 0])[near]
    turns = np.angle((data[near, 2] + 1j * data[near, 3]) * np.exp(-1j * angles), deg=True)
    assert len(set(np.degrees(angles) % 360 // 3)) == 120
    assert np.sqrt(np.mean(misses[near] ** 2)) < 1.3 * position
    assert np.sqrt(np.mean(turns**2)) < 1.3 * degrees + 0.05
    inside = np.abs(inward).max(axis=1) < 60  # A replicated border draws noise out into edges.
    assert np.mean(~near[inside]) < (0.2 if noise == 1 else 0.005)  # Strays grow with the area searched.


@pytest.mark.parametrize("structure", ["Line", "Sheet"])
def test_peaks_in_3d_are_thin_and_between_the_voxels(structure):
    direction, spacing, shift = unit([1, 0.4, 2]), [1, 1, 1.3], np.array([0.3, -0.4, 0])
    p = offsets((41, 41, 41), spacing) - shift
    shape = tube(p, direction, 2) if structure == "Line" else np.exp(-((p @ direction) ** 2) / 8)
    made = bank(placed(shape, spacing), structure=structure, sigma_across=2, sigma_along=4, polarity="Bright")
    places, data = peaks(made, 0.5)
    places -= 20 * np.array(spacing) + shift
    inside = np.linalg.norm(places, axis=1) < 8
    distances = (
        np.linalg.norm(np.cross(places, direction), axis=1) if structure == "Line" else np.abs(places @ direction)
    )
    assert distances[inside].max() < 0.25
    assert (8 < inside.sum() < 24) if structure == "Line" else (150 < inside.sum() < 300)
    assert_allclose(np.abs(data[inside, 2:] @ direction), 1, atol=1e-3)
    assert_array_equal(data[:, 1], 2)
    assert np.sum(itk.oriented_peak_image_filter(made, threshold=0.5)) == len(places)


@pytest.mark.parametrize("shape", [(101, 101), (61, 61, 61)])
@pytest.mark.parametrize("structure", ["Line", "Sheet"])
def test_a_round_spot_has_no_spokes(shape, structure):
    distances = np.linalg.norm(offsets(shape), axis=-1)
    made = bank(placed(100 * np.exp(-(distances**2) / 18)), structure=structure, polarity="Bright", scales=[3])
    marked, unchecked = (
        distances[np.asarray(itk.oriented_peak_image_filter(made, threshold=1, **extra)) > 0]
        for extra in ({}, {"minimum_continuity": 0})
    )
    assert marked.max(initial=0) <= 3
    assert len(shape) == 3 or unchecked.max() > 15


@pytest.mark.parametrize("tangent", [[1, 0.3], [1, 0.4, -0.7]])
def test_a_centre_line_ends_with_its_vessel(tangent):
    tangent = unit(tangent)
    p = offsets((81,) * len(tangent))
    along = p @ tangent
    made = bank(placed(100 * tube(p, tangent, 2) * (along < 0)), structure="Line", polarity="Bright", scales=[2])
    marked = np.asarray(itk.oriented_peak_image_filter(made, threshold=3)) > 0
    assert -4 < along[marked].max() < 1  # within two widths
    assert set(range(-30, -3, 2)) <= set(along[marked] // 2 * 2)


def test_checking_continuity_keeps_a_line_in_noise_of_its_own_height(rng):
    p = offsets((201, 2001))
    made = bank(
        placed(tube(p, unit([1, 0]), 3) + rng.normal(size=p.shape[:2])), structure="Line", polarity="Bright", scales=[3]
    )
    threshold = float(np.quantile(np.asarray(made.GetOutput())[20:80], 0.999))
    checked, unchecked = (
        np.asarray(itk.oriented_peak_image_filter(made, threshold=threshold, **extra))[98:103].any(0).mean()
        for extra in ({}, {"minimum_continuity": 0})
    )
    assert checked > 0.92 * unchecked > 0.5


def test_the_estimate_of_scratch_follows_the_threads_and_the_requested_region():
    image = itk.image_from_array(np.zeros((160, 160, 160), np.float32))
    bank = itk.OrientedGaussianBankImageFilter.New(image, sigma_across=2, sigma_along=6, number_of_orientations=3)
    bank.GetMultiThreader().SetMaximumNumberOfThreads(2)
    bank.SetNumberOfWorkUnits(1)
    one = bank.EstimateScratchBytes()
    bank.SetNumberOfWorkUnits(2)
    assert bank.EstimateScratchBytes() == 2 * one
    bank.GetOutput().SetRequestedRegion(itk.ImageRegion[3]([4, 4, 4]))
    assert 0 < bank.EstimateScratchBytes() < one


def test_planning_can_be_aborted(rng):
    image = itk.image_from_array(rng.random((8, 8, 8), np.float32))
    bank = itk.OrientedGaussianBankImageFilter.New(image, sigma_across=4, sigma_along=24, number_of_orientations=9000)
    stopped = threading.Event()

    def abort():
        while not stopped.wait(0.01):
            bank.AbortGenerateDataOn()

    threading.Thread(target=abort).start()
    try:
        with pytest.raises(RuntimeError, match=r"(?i)abort"):
            bank.UpdateOutputInformation()
    finally:
        stopped.set()
