"""Gradients, Hessians, objectness and features, against ITK, SciPy and LAPACK."""

import itertools

import fastfiltering.dask as ffd
import itk
import nibabel
import numpy as np
import pytest
import tifffile
from fastfiltering.files import read_image
from itk.support.helpers import snake_to_camel_case
from scipy import ndimage
from shell import assert_same_grid, oblique, pixels

each_dimension = pytest.mark.parametrize("dimension", [2, 3])


def noise(rng, dimension, dtype=np.float32):
    return rng.integers(0, 250, (14, 37, 45)[-dimension:]).astype(dtype)


def values(image):
    return itk.array_from_image(image)


def matrices(triangles):
    size = int(np.sqrt(2 * triangles.shape[-1]))
    full = np.empty((*triangles.shape[:-1], size, size))
    rows, columns = np.triu_indices(size)
    full[..., rows, columns] = full[..., columns, rows] = triangles
    return full


# ITK does not wrap its own gradient with three components.
@pytest.mark.parametrize(
    ("name", "dimension"), [("gradient", 2), *itertools.product(("gradient_magnitude", "laplacian", "hessian"), (2, 3))]
)
@pytest.mark.parametrize("normalize", [False, True])
def test_each_takes_the_place_of_itks_recursive_filter(rng, dimension, name, normalize):
    image = oblique(noise(rng, dimension))
    settings = {"sigma": 3, "normalize_across_scale": normalize}
    ours = getattr(itk, f"fast_gaussian_{name}_image_filter")(image, **settings)
    recursive = getattr(itk, f"{snake_to_camel_case(name)}RecursiveGaussianImageFilter")
    made = recursive[(type(image), type(ours))[: 1 if name == "hessian" else 2]].New(image, **settings)
    made.Update()
    theirs = made.GetOutput()
    assert type(ours) is type(theirs)
    assert_same_grid(ours, theirs)
    np.testing.assert_allclose(values(ours), values(theirs), atol=0.03 * abs(values(theirs)).max())


@pytest.mark.parametrize("dtype", [np.uint8, np.int16, np.uint16, np.float32, np.float64])
def test_the_hessian_has_the_sigma_of_each_axis(rng, dtype):
    array, sigma = noise(rng, 3, dtype), (5, 2, 1)
    hessian = itk.fast_gaussian_hessian_image_filter(array, sigma=sigma, border="reflect")
    assert hessian.dtype == np.float64
    for component, pair in enumerate(itertools.combinations_with_replacement((2, 1, 0), 2)):
        expected = ndimage.gaussian_filter(array.astype(float), sigma[::-1], np.bincount(pair, minlength=3), truncate=7)
        np.testing.assert_allclose(hessian[..., component], expected, atol=3e-3 * abs(expected).max())
    assert itk.fast_gaussian_hessian_image_filter(array, output_type=np.float32).dtype == np.float32


@pytest.mark.parametrize("shape", [(40, 50, 3), (40, 2, 50), (50, 9, 1)])
@pytest.mark.parametrize("sigma", [(1, 2, 3), (2, 35, 1)])
def test_a_thin_image_keeps_its_axes(rng, shape, sigma):
    array = rng.random(shape, np.float32)
    hessian = itk.fast_gaussian_hessian_image_filter(array, sigma=sigma, border="zero")
    for component, pair in enumerate(itertools.combinations_with_replacement((2, 1, 0), 2)):
        orders = np.bincount(pair, minlength=3)
        expected = ndimage.gaussian_filter(array.astype(float), sigma[::-1], orders, mode="constant", truncate=7)
        np.testing.assert_allclose(hessian[..., component], expected, atol=5e-3 * abs(expected).max())


def test_a_thin_image_has_the_features_and_objectness_of_its_transpose(rng):
    wide = rng.random((3, 40, 50), np.float32)
    thin = wide.T.copy()
    features = [itk.fast_gaussian_features_image_filter(array, scales=[2]) for array in (wide, thin)]
    np.testing.assert_allclose(features[1], features[0].transpose(2, 1, 0, 3), atol=1e-5)
    sheets = [
        itk.fast_objectness_image_filter(array, object_dimension=2, gamma=0.1, mask_image=array > 0.5)
        for array in (wide, thin)
    ]
    assert sheets[0].max() > 0.01
    np.testing.assert_allclose(sheets[1], sheets[0].T, atol=1e-4)


def test_the_gradient_of_a_ramp_is_physical():
    image = oblique(np.zeros((9, 30, 50), np.float32))
    indices = np.indices(image.shape)[::-1].reshape(3, -1).T
    places = indices * np.array(image.GetSpacing()) @ itk.array_from_matrix(image.GetDirection()).T
    itk.array_view_from_image(image).flat = places @ (3, -2, 1)
    np.testing.assert_allclose(values(itk.fast_gaussian_gradient_image_filter(image))[4, 15, 25], (3, -2, 1), 1e-4)
    along_axes = itk.fast_gaussian_gradient_image_filter(image, use_image_direction=False)
    np.testing.assert_allclose(values(along_axes)[4, 15, 25], (1.2, -3.4, 1), 1e-4)


@each_dimension
@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("magnitude", [0, 1e-18, 1, 1e18])
def test_eigenvalues_are_lapacks(rng, dimension, dtype, magnitude):
    """Round bowls and valleys have equal eigenvalues. Faint noise makes them nearly equal."""
    offsets = np.indices((12, 20, 40)[-dimension:]) - 6.0
    diagonal = offsets.sum(axis=0) ** 2 / dimension
    shapes = [(offsets**2).sum(axis=0), offsets[0] ** 2, diagonal, (offsets**2).sum(axis=0) - diagonal]
    image = np.concatenate([shape + rng.normal(0, sd, shape.shape) for shape in shapes for sd in (0, 1e-9, 1e-3, 10)])
    image = (magnitude * image).astype(dtype)
    hessian = itk.fast_gaussian_hessian_image_filter(image, sigma=0.5, output_type=dtype)
    expected = np.linalg.eigvalsh(matrices(hessian))[..., ::-1]
    found = itk.fast_gaussian_features_image_filter(image, scales=0.5, features="HessianEigenvalues")
    epsilons = 8 if dtype == np.float32 else 16  # In double, LAPACK errs as much as we do.
    assert (abs(found - expected) <= epsilons * np.finfo(dtype).eps * abs(expected).max(axis=-1, keepdims=True)).all()


@pytest.mark.parametrize(("dimension", "object_dimension"), [(2, 0), (2, 1), (3, 0), (3, 1), (3, 2)])
@pytest.mark.parametrize(
    "settings",
    [{}, {"bright_object": False, "alpha": 0.3, "beta": 2, "gamma": 1000}, {"alpha": 0, "gamma": 0}],
)
@pytest.mark.parametrize("scaled", [True, False])
def test_objectness_is_itks_measure_of_our_hessian(rng, dimension, object_dimension, settings, scaled):
    image = oblique(noise(rng, dimension))
    settings = settings | {"object_dimension": object_dimension, "scale_objectness_measure": scaled}
    hessian = itk.fast_gaussian_hessian_image_filter(image, sigma=2, normalize_across_scale=True)
    theirs = itk.hessian_to_objectness_measure_image_filter(hessian, ttype=(type(hessian), type(image)), **settings)
    ours = itk.fast_objectness_image_filter(image, scales=[2], **settings)
    assert values(theirs).max() > 0
    np.testing.assert_allclose(values(ours), values(theirs), atol=2e-6 * values(theirs).max())


def test_sato_is_itks_vesselness_of_our_hessian(rng):
    image = oblique(noise(rng, 3))
    hessian = itk.fast_gaussian_hessian_image_filter(image, sigma=2, normalize_across_scale=True)
    theirs = values(itk.hessian3_d_to_vesselness_measure_image_filter(hessian, ttype=itk.F))
    ours = itk.fast_objectness_image_filter(image, scales=[2], measure="sato")
    np.testing.assert_allclose(values(ours), theirs, atol=2e-6 * theirs.max())


@pytest.mark.parametrize(
    ("settings", "scales"),
    [
        ({}, [0.5, 1, 2]),
        ({"sigma_minimum": 1, "sigma_maximum": 8, "number_of_sigma_steps": 4}, [1, 2, 4, 8]),
        ({"sigma_minimum": 1.5}, [1.5, 3, 6]),
        ({"sigma_maximum": 0.4}, [0.4]),
        ({"scales": [3, 1]}, [3, 1]),
    ],
)
def test_the_greatest_measure_wins_and_gives_its_scale(rng, settings, scales):
    image = oblique(noise(rng, 2))
    each = np.stack([itk.fast_objectness_image_filter(image, scales=scale) for scale in scales])
    objectness = itk.FastObjectnessImageFilter.New(image, generate_scale_output=True, **settings)
    objectness.Update()
    np.testing.assert_allclose(values(objectness.GetOutput()), each.max(axis=0), rtol=1e-5)
    expected = np.where(each.max(axis=0) > 0, np.float32(scales)[each.argmax(axis=0)], 0)
    np.testing.assert_array_equal(values(objectness.GetScaleOutput()), expected)


def test_a_mask_clears_both_outputs_and_may_be_the_input(rng):
    array = noise(rng, 3, np.uint8) * (rng.random((14, 37, 45)) < 0.7)
    image = itk.image_from_array(array)
    results = []
    for mask in (None, image):
        objectness = itk.FastObjectnessImageFilter.New(image, mask_image=mask, generate_scale_output=True)
        objectness.Update()
        results.append(np.stack([objectness.GetOutput(), objectness.GetScaleOutput()]))
    np.testing.assert_array_equal(results[1], results[0] * (array > 0))


def test_a_nan_shows_in_the_objectness_around_it_only(rng):
    array = noise(rng, 2)
    array[5, 5] = np.nan
    result = itk.fast_objectness_image_filter(array, scales=[2, 1])
    assert np.isnan(result[:12, :12]).all() and np.isfinite(result[20:]).all()


def test_features_are_named_in_the_order_asked_for(rng):
    array = 250 * noise(rng, 2, np.uint16)
    names = ["difference_of_gaussians", "HessianEigenvalues", "smoothed"]
    features = itk.FastGaussianFeaturesImageFilter.New(array, scales=[1, 2.5], features=names)
    features.Update()
    each = ["DifferenceOfGaussians", "HessianEigenvalue0", "HessianEigenvalue1", "Smoothed"]
    expected = [f"{name} sigma={scale}" for scale in (1, 2.5) for name in each]
    assert [features.GetFeatureName(number) for number in range(features.GetNumberOfFeatures())] == expected

    stack = values(features.GetOutput())
    narrow, wide = (ndimage.gaussian_filter(array.astype(float), sigma, mode="nearest") for sigma in (2.5, 4))
    assert stack[..., 4].min() < -1000  # uint16 does not wrap.
    np.testing.assert_allclose(stack[..., [4, 7]], np.stack([narrow - wide, narrow], -1), atol=20)
    assert itk.fast_gaussian_features_image_filter(noise(rng, 3)).shape == (14, 37, 45, 30)


def test_chunks_give_the_whole(rng):
    array = noise(rng, 3)
    lazy = ffd.as_image(array).rechunk((7, 20, 20))
    for name in ("gaussian_gradient", "gaussian_hessian", "objectness", "gaussian_features"):
        whole, chunked = (getattr(home, f"fast_{name}_image_filter") for home in (itk, ffd))
        np.testing.assert_allclose(chunked(lazy).compute(), whole(array), rtol=1e-5, atol=1e-4)


@pytest.mark.parametrize(
    ("line", "name", "keywords"),
    [
        ("gradient -s 2", "gaussian_gradient_magnitude", {"sigma": 2}),
        ("gradient -s 2,1,3 --vector --border zero", "gaussian_gradient", {"sigma": (2, 1, 3), "border": "zero"}),
        ("laplacian -s 2 --normalize", "gaussian_laplacian", {"sigma": 2, "normalize_across_scale": True}),
        ("vessels", "objectness", {}),
        (
            "vessels --object sheet --dark --gamma 9",
            "objectness",
            {"object_dimension": 2, "bright_object": False, "gamma": 9},
        ),
        (
            "vessels --measure sato -s 1,3 --pixels",
            "objectness",
            {"measure": "sato", "scales": [1, 3], "use_image_spacing": False},
        ),
        ("features", "gaussian_features", {}),
    ],
)
@pytest.mark.parametrize("extension", [".mha", ".nii.gz", ".nrrd"])
def test_the_jobs_give_what_the_functions_do(shell, rng, line, name, keywords, extension):
    image = oblique(noise(rng, 3, np.int16))
    itk.imwrite(image, f"in{extension}")
    shell(f"{line} in{extension} out{extension}")
    expected = getattr(itk, f"fast_{name}_image_filter")(itk.imread(f"in{extension}"), **keywords)
    np.testing.assert_allclose(pixels(f"out{extension}"), values(expected), rtol=1e-4, atol=1e-3)
    assert_same_grid(read_image(f"out{extension}"), image)


def test_features_become_the_channels_of_each_time_and_are_listed(shell, rng):
    movie = np.stack([noise(rng, 2, np.uint16) for _ in range(3)])
    tifffile.imwrite("movie.tif", movie, imagej=True, metadata={"axes": "TYX"})
    listed = shell("features movie.tif stack.tif -s 2 --features smoothed,laplacian").out
    assert listed.splitlines() == ["channel,feature", "0,Smoothed sigma=2", "1,Laplacian sigma=2"]
    with tifffile.TiffFile("stack.tif") as file:
        assert file.series[0].axes == "TCYX"
        expected = itk.fast_gaussian_laplacian_image_filter(movie[2], sigma=2)
        np.testing.assert_allclose(file.asarray()[2, 1], expected, atol=1e-3)


def test_features_keep_a_niftis_coordinate_system(shell, rng):
    image = nibabel.Nifti1Image(noise(rng, 3), np.diag([2, 2, 2, 1]))
    image.set_sform(image.affine, "mni")
    image.to_filename("in.nii")
    shell("features in.nii out.nii -s 2")
    written = nibabel.load("out.nii")
    assert written.shape == (*image.shape, 1, 10) and written.header["sform_code"] == 4


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("vessels --object sheet", "--object sheet needs an image of 3 axes"),
        ("vessels -s 0", "Scales holds 0"),
        ("features --features sobel", "Features holds 'sobel'"),
        ("gradient -s 1,2,3", "--sigma has 3 values"),
    ],
)
def test_the_jobs_refuse_clearly(shell, rng, line, words):
    itk.imwrite(itk.image_from_array(noise(rng, 2)), "in.mha")
    assert words in shell.refused(f"{line} in.mha out.mha")
