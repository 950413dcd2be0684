"""Chunk by chunk, each filter gives what it gives for the whole."""

import pickle

import dask
import dask.array as da
import fastfiltering.dask as ffd
import itk
import numpy as np
import pytest
from dask.callbacks import Callback
from hypothesis import given, settings
from hypothesis import strategies as st

SPACING, ORIGIN = (0.5, 1.0, 1.5), (10.0, -20.0, 3.0)
SHAPE, CHUNKS = (19, 26, 37), ((9, 1, 9), (2, 17, 7), (20, 3, 12, 2))  # Some are thinner than any halo.
RANDOM = np.random.default_rng(1)
KERNEL = RANDOM.random((3, 4, 7), np.float32)
ELEMENT = (RANDOM.random((3, 5, 7)) > 0.4).astype(np.uint8)
LINE = {"structure": "Line", "sigma_across": 1.5, "sigma_along": 3}


def whole(array, spacing=SPACING, origin=ORIGIN):
    image = itk.image_from_array(np.ascontiguousarray(array))
    image.SetSpacing(spacing[: array.ndim])
    image.SetOrigin(origin[: array.ndim])
    return image


def chunked(array, chunks=CHUNKS):
    lazy = da.from_array(array, chunks)
    return ffd.as_image(lazy, spacing=SPACING[: array.ndim], origin=ORIGIN[: array.ndim])


def assert_same(lazy, image, pixels=None):
    expected = itk.array_from_image(image, update=False)
    assert (lazy.shape, lazy.dtype) == (expected.shape, expected.dtype)
    allowed = 1e-5 * np.nanmax(np.abs(expected)) if expected.dtype.kind == "f" else 0
    np.testing.assert_allclose(
        lazy.compute() if pixels is None else pixels, expected, rtol=0, atol=allowed, strict=True
    )
    first = image.TransformIndexToPhysicalPoint(image.GetLargestPossibleRegion().GetIndex())
    assert [lazy.origin[axis] for axis in lazy.space] == pytest.approx(list(first))
    assert [lazy.spacing[axis] for axis in lazy.space] == pytest.approx(list(image.GetSpacing()))


def assert_agrees(name, array, chunks, **parameters):
    lazy = getattr(ffd, f"{name}_image_filter")(chunked(array, chunks), **parameters)
    tables = {key: whole(value) for key, value in parameters.items() if isinstance(value, np.ndarray)}
    expected = getattr(itk, f"{name}_image_filter")(whole(array), **parameters | tables)
    if not isinstance(expected, tuple):
        lazy, expected = (lazy,), (expected,)
    for level, image, pixels in zip(lazy, expected, dask.compute(*lazy), strict=True):
        assert_same(level, image, pixels)


@pytest.fixture
def volume(rng):
    return rng.random(SHAPE, np.float32)


CASES = [
    ("fast_convolution", {"kernel_image": KERNEL, "normalize": True}),
    ("fast_convolution", {"kernel_image": KERNEL, "method": "FFT"}),
    ("fast_convolution", {"kernel_image": KERNEL, "output_region_mode": "valid"}),
    ("fast_convolution", {"kernel_image": KERNEL, "tolerance": 0.3}),
    ("fast_richardson_lucy_deconvolution", {"kernel_image": np.abs(KERNEL), "number_of_iterations": 2}),
    ("reshuffling_convolution", {"kernel_image": KERNEL, "number_of_levels": 4}),
    ("fast_grayscale_dilate", {"kernel": ELEMENT}),
    ("fast_grayscale_dilate", {"height_image": KERNEL[:, :3]}),
    ("fast_grayscale_erode", {"radius": [3, 1, 2]}),
    ("fast_grayscale_opening", {"physical_radius": 2.5}),
    ("fast_grayscale_closing", {"kernel": ELEMENT}),
    ("fast_white_top_hat", {"kernel": ELEMENT}),
    ("fast_black_top_hat", {"height_image": KERNEL[:, :3], "safe_border": False}),
    ("fast_median", {"kernel": ELEMENT, "rank": 0.3, "border": "mirror"}),
    ("fast_gaussian", {"sigma": [0.6, 1, 0]}),
    ("fast_gaussian", {"sigma": 4}),
    ("fast_gaussian", {"sigma": 1, "mask_image": (RANDOM.random(SHAPE) > 0.5).astype(np.uint8)}),
    ("fast_gaussian_derivative", {"sigma": 1.2, "order": [1, 0, 2]}),
    ("hierarchical_correlation", {"level": 2, "reduce": True}),
    ("hierarchical_correlation", {"type": "Even", "operator": "FirstDerivative", "axis": 1}),
    ("gaussian_pyramid", {"number_of_levels": 3}),
    ("gaussian_pyramid", {"number_of_levels": 1}),
    ("laplacian_pyramid", {"type": "Even"}),
    ("fast_multi_resolution_pyramid", {"number_of_levels": 4}),
    ("gray_code_kernel_bank", {"kernel_size": 4, "number_of_kernels": 5}),
    ("gray_code_convolution", {"kernel_image": KERNEL, "number_of_kernels": 20}),
    ("oriented_gaussian", {**LINE, "orientation": [0.6, 0, 0.8]}),
    ("hadamard_haar_transform", {"block_size": [8, 4, 2], "transform": "Haar"}),
    ("dyadic_sequency", {"preset": "Bandstop"}),
    ("sequency", {"gain_image": RANDOM.random((2, 4, 8))}),
]


@pytest.mark.parametrize(("name", "parameters"), CASES, ids=[name for name, _ in CASES])
def test_chunks_equal_the_whole(volume, name, parameters):
    assert_agrees(name, volume, CHUNKS, **parameters)


def test_every_filter_has_a_function():
    itk.FastGaussianImageFilter.keys()  # loads the module
    filters = {name for name in dir(itk.FastFiltering) if name.endswith("_image_filter")} - {"image_to_image_filter"}
    assert filters == {name for name in dir(ffd) if name.endswith("_image_filter")}


@pytest.mark.parametrize("dtype", [np.uint8, np.int16, np.uint16, np.float64])
def test_other_pixel_types(rng, dtype):
    array = rng.integers(0, 200, (30, 41)).astype(dtype)
    assert_agrees("fast_gaussian", array, (7, 16), sigma=1.5)
    assert_agrees("fast_gaussian", array, (7, 16), sigma=1.5, output_type=itk.F)
    named = ffd.fast_gaussian_image_filter(chunked(array.astype(np.int32), (7, 16)), sigma=0, output_type="int32")
    np.testing.assert_array_equal(named.compute(), array.astype(np.int32), strict=True)


RESAMPLERS = [
    ("gaussian_pyramid", {"type": "Odd"}),
    ("gaussian_pyramid", {"type": "Even", "number_of_levels": 6}),
    ("gaussian_pyramid", {"type": "Fractional"}),
    ("gaussian_pyramid", {"type": "Hexagonal2"}),
    ("gaussian_pyramid", {"type": "SquareRoot2", "reduce": False}),
    ("laplacian_pyramid", {"scale_ratio": 3, "number_of_levels": 3}),
    ("laplacian_pyramid", {"type": "Even", "reduce": False}),
    ("fast_multi_resolution_pyramid", {"number_of_levels": 4}),
    ("fast_multi_resolution_pyramid", {"number_of_levels": 2, "starting_shrink_factors": 7}),
    ("hierarchical_correlation", {"type": "Even", "level": 2, "reduce": True}),
    ("hadamard_haar_transform", {"block_size": [0, 4]}),
    ("fast_gaussian", {"sigma": 3}),
]
SIZES = st.lists(st.integers(0, 25), min_size=1, max_size=4).filter(sum).map(tuple)


@settings(max_examples=120, deadline=None, derandomize=True, database=None)
@given(st.sampled_from(RESAMPLERS), st.tuples(SIZES, SIZES))
def test_any_shape_and_any_chunks(case, chunks):
    array = np.random.default_rng(2).random([sum(sizes) for sizes in chunks], np.float32)
    assert_agrees(case[0], array, chunks, **case[1])


@pytest.mark.parametrize("kind", ["Constant", "Periodic", "ZeroFluxNeumann"])
def test_a_boundary_condition_holds_at_the_borders_of_the_whole(volume, kind):
    condition = getattr(itk, f"{kind}BoundaryCondition")[itk.Image[itk.F, 3]]()
    if kind == "Constant":
        condition.SetConstant(5)
    assert_agrees("fast_convolution", volume, CHUNKS, kernel_image=KERNEL, boundary_condition=condition)


def test_a_structuring_element_of_itk(volume):
    dilate = itk.FastGrayscaleDilateImageFilter.New(whole(volume), kernel=ELEMENT)
    assert_agrees("fast_grayscale_dilate", volume, CHUNKS, kernel=dilate.GetKernel())


def test_a_schedule_as_rows(volume):
    levels = ffd.fast_multi_resolution_pyramid_image_filter(
        chunked(volume), schedule=[{"x": 6, "y": 3, "z": 1}, [2, 2, 1]]
    )
    schedule = itk.Array2D[itk.UI](2, 3)
    for (level, axis), factor in np.ndenumerate([[6, 3, 1], [2, 2, 1]]):
        schedule.SetElement(level, axis, int(factor))
    expected = itk.fast_multi_resolution_pyramid_image_filter(whole(volume), number_of_levels=2, schedule=schedule)
    for level, image in zip(levels, expected, strict=True):
        assert_same(level, image)
    assert_agrees("fast_multi_resolution_pyramid", volume, CHUNKS, number_of_levels=2, schedule=schedule)


def test_the_outputs_of_a_bank(rng):
    array, mask = rng.random((50, 61), np.float32), rng.random((50, 61)) > 0.2
    names = ["orientation", "primary", "curvature", "scale", "responses"]
    parameters = {**LINE, "scales": [1.5, 2], "curvatures": [0, 0.1], "number_of_orientations": 6}
    outputs = ffd.oriented_gaussian_bank_image_filter(
        chunked(array, (23, (30, 2, 29))), outputs=names, mask_image=da.from_array(mask, 17), **parameters
    )
    bank = itk.OrientedGaussianBankImageFilter.New(
        whole(array), mask_image=mask, generate_responses_output=True, **parameters
    )
    bank.Update()
    for name, lazy, pixels in zip(names, outputs, dask.compute(*outputs), strict=True):
        assert_same(lazy, getattr(bank, f"Get{name.title()}Output", bank.GetOutput)(), pixels)
    assert outputs[0].axes == ("y", "x", "c")


def test_a_bank_in_a_volume(volume):
    assert_agrees("oriented_gaussian_bank", volume, (10, 26, (33, 4)), number_of_orientations=5, **LINE)


def test_peaks_take_the_parameters_of_their_bank(rng):
    array = rng.integers(0, 255, (50, 61), np.uint8)
    bank = itk.OrientedGaussianBankImageFilter.New(whole(array), **LINE)
    expected = itk.oriented_peak_image_filter(bank=bank, threshold=5)
    assert np.any(expected)
    assert_same(ffd.oriented_peak_image_filter(chunked(array, 24), threshold=5, **LINE), expected)


def test_block_matching(volume):
    moving = np.roll(volume, (1, -2, 2), (0, 1, 2))
    parameters = {"block_size": 4, "block_stride": 3, "search_radius": 2}
    field, score = ffd.gray_code_block_matching_image_filter(
        chunked(volume), moving_image=da.from_array(moving, 11), outputs=("primary", "score"), **parameters
    )
    matcher = itk.GrayCodeBlockMatchingImageFilter.New(whole(volume), moving_image=whole(moving), **parameters)
    matcher.Update()
    assert_same(field, matcher.GetOutput())
    assert_same(score, matcher.GetScoreOutput())


def test_the_ways_back(rng):
    array = rng.integers(0, 255, (45, 70), np.uint8)
    bands = ffd.laplacian_pyramid_image_filter(chunked(array, (16, 25)), number_of_levels=3)
    assert_same(ffd.laplacian_pyramid_reconstruction_image_filter(bands), whole(array.astype(np.float32)))
    exact = ffd.hadamard_haar_transform_image_filter(chunked(array, (16, 25)), block_size=8, output_type=np.int32)
    again = ffd.inverse_hadamard_haar_transform_image_filter(
        exact, block_size=8, output_size={"x": 70, "y": 45}, output_type=np.uint8
    )
    assert_same(again, whole(array))


def test_values_keyed_by_axis(volume):
    lazy = da.from_array(volume, CHUNKS)
    spacing, origin = (dict(zip("xyz", values, strict=True)) for values in (SPACING, ORIGIN))
    smooth = ffd.fast_gaussian_image_filter(lazy, spacing=spacing, origin=origin, sigma={"z": 0, "x": 2, "y": 1})
    assert_same(smooth, itk.fast_gaussian_image_filter(whole(volume), sigma=[2, 1, 0]))
    slope = ffd.hierarchical_correlation_image_filter(smooth, operator="FirstDerivative", axis="z")
    assert slope.name == ffd.hierarchical_correlation_image_filter(smooth, operator="FirstDerivative", axis=2).name
    sharp = itk.DyadicSequencyImageFilter.New(whole(volume))
    sharp.SetBandGains(1, [2, 1.5, 1])
    sharp.Update()
    assert_same(ffd.dyadic_sequency_image_filter(chunked(volume), band_gains={"y": [2, 1.5, 1]}), sharp.GetOutput())


def test_channels_and_times_are_filtered_apart(rng):
    array, mask = rng.random((3, 20, 17, 2), np.float32), rng.random((20, 17)) > 0.3
    lazy = da.from_array(array, (2, 9, 8, 2))
    smooth = ffd.fast_gaussian_image_filter(lazy, axes="txyc", sigma=[1, 2], mask_image=mask)
    coarse = ffd.gaussian_pyramid_image_filter(lazy, axes="txyc", spacing={"t": 5}, number_of_levels=2)[1]
    assert coarse.spacing == {"t": 5, "x": 2, "y": 2, "c": 1}
    smooth, coarse = dask.compute(smooth, coarse)
    for t, c in np.ndindex(3, 2):
        image = array[t, ..., c].T
        expected = itk.fast_gaussian_image_filter(image, sigma=[1, 2], mask_image=mask.T)
        np.testing.assert_allclose(smooth[t, ..., c].T, expected, atol=1e-5)
        np.testing.assert_allclose(coarse[t, ..., c].T, itk.gaussian_pyramid_image_filter(image)[1], atol=1e-5)


def test_a_mask_for_each_channel(rng):
    array, mask = rng.random((3, 20, 17), np.float32), rng.random((3, 20, 17)) > 0.3
    lazy = ffd.fast_gaussian_image_filter(
        da.from_array(array, (2, 8, 8)), axes="cyx", mask_image=da.from_array(mask, (1, 9, 9))
    )
    expected = [itk.fast_gaussian_image_filter(one, mask_image=own) for one, own in zip(array, mask, strict=True)]
    np.testing.assert_allclose(lazy, expected, atol=1e-5)


def test_four_filtered_axes(rng):
    array = rng.random((6, 7, 8, 9), np.float32)
    lazy = ffd.fast_gaussian_image_filter(da.from_array(array, 4), sigma={"x": 0, "y": 1, "z": 0, "w": 0.5})
    np.testing.assert_allclose(lazy, itk.fast_gaussian_image_filter(array, sigma=[0, 1, 0, 0.5]), atol=1e-5)


@pytest.mark.parametrize("chunks", [-1, 12])
def test_any_layout_and_a_read_only_input(volume, chunks):
    expected = itk.fast_gaussian_image_filter(volume)
    frozen = volume.copy()
    frozen.flags.writeable = False
    for array in (volume.astype(">f4"), np.asfortranarray(volume), frozen):
        lazy = da.from_array(volume, -1).map_blocks(lambda _, array=array: array, dtype=array.dtype).rechunk(chunks)
        np.testing.assert_allclose(ffd.fast_gaussian_image_filter(lazy), expected, atol=1e-5)


def test_a_result_is_a_dask_array_like_any_other(volume):
    plain = da.from_array(volume, CHUNKS)
    smooth = ffd.fast_gaussian_image_filter(plain, spacing=2)
    assert smooth.chunks == plain.chunks
    pixels = smooth.compute()
    for difference in (plain - smooth, -(smooth - plain), np.subtract(plain, smooth)):
        assert isinstance(difference, da.Array)
        np.testing.assert_array_equal(difference, volume - pixels)
    np.testing.assert_array_equal(np.stack([plain, smooth]).compute(), [volume, pixels])
    assert pickle.loads(pickle.dumps(smooth)).spacing == smooth.spacing
    assert ffd.as_image((2 * smooth)[3], like=smooth).spacing == {"y": 2, "x": 2}


def test_parameters_are_copied_at_the_call(volume):
    kernel = KERNEL.copy()
    lazy = ffd.fast_convolution_image_filter(chunked(volume), kernel_image=kernel)
    kernel[:] = 0
    assert_same(lazy, itk.fast_convolution_image_filter(whole(volume), kernel_image=whole(KERNEL)))


def test_a_part_of_a_terabyte_reads_only_its_neighbours():
    read = []

    class Endless:
        shape, ndim, dtype = (2**15, 2**12, 2**12), 3, np.dtype(np.float32)

        def __getitem__(self, region):
            read.append(tuple(side.start for side in region))
            return np.full((2, 64, 64), 7, np.float32)

    # Only the chunks around one corner are small enough to make.
    chunks = ((2,) * 4 + (2**15 - 8,), (64,) * 4 + (2**12 - 256,), (64,) * 4 + (2**12 - 256,))
    array = da.from_array(Endless(), chunks, name=False, meta=np.empty((0, 0, 0), np.float32))
    mean = ffd.fast_convolution_image_filter(array, kernel_image=np.ones((1, 5, 5)), normalize=True)
    assert read == []
    np.testing.assert_allclose(mean.blocks[1, 1, 1], 7, rtol=1e-5)
    assert sorted(read) == [(2, y, x) for y in (0, 64, 128) for x in (0, 64, 128)]


def test_the_levels_of_a_pyramid_share_their_tasks(rng):
    levels = ffd.gaussian_pyramid_image_filter(da.from_array(rng.random((64, 64)), 32), number_of_levels=3)
    assert [level.chunks[0] for level in levels] == [(32, 32), (16, 16), (8, 8)]
    results = []
    with Callback(posttask=lambda key, result, *_: results.append(result)):
        dask.compute(*levels)
    assert sum(isinstance(result, tuple) for result in results) == 4


def test_an_axis_that_every_chunk_needs_whole_is_not_cut(rng):
    lazy = ffd.hadamard_haar_transform_image_filter(da.from_array(rng.random((32, 32)), 8), block_size=[0, 4])
    assert lazy.chunks == ((8, 8, 8, 8), (32,))


PLANE = da.zeros((20, 30), dtype=np.float32, chunks=10)
REFUSALS = [
    ("fast_gaussian", {1, 2}, {}, "array is a set"),
    ("fast_gaussian", PLANE[0], {}, "array has 1 dimensions"),
    ("fast_gaussian", PLANE[:0], {}, "at least one pixel"),
    ("fast_gaussian", PLANE[PLANE[:, 0] > 0], {}, "compute_chunk_sizes"),
    ("fast_gaussian", PLANE.astype(complex), {}, "array has dtype complex128; it must hold real numbers"),
    ("fast_gaussian", "absent.zarr", {}, "absent.zarr.*does not exist"),
    ("fast_gaussian", PLANE, {"axes": "cx"}, "axes is 'cx'"),
    ("fast_gaussian", PLANE, {"spacing": [1, 2, 3]}, r"spacing is \[1, 2, 3\]"),
    ("fast_gaussian", PLANE, {"spacing": {"z": 1}}, "spacing is {'z': 1}"),
    ("fast_gaussian", PLANE, {"spacing": 0}, "spacing is 0.* over 0"),
    ("fast_gaussian", PLANE, {"origin": [0, np.nan]}, "origin is .* finite"),
    ("fast_gaussian", PLANE, {"sigma": -1}, "Sigma.* -1"),
    ("fast_gaussian", PLANE, {"sigma": [1, 2, 3]}, r"sigma is \[1, 2, 3\]; .* each of the 2 axes"),
    ("fast_gaussian", PLANE, {"use_image_spacing": "no"}, "use_image_spacing is 'no'; it must be True or False"),
    ("gaussian_pyramid", PLANE, {"number_of_levels": 2.5}, "number_of_levels is 2.5; it must be a whole number"),
    ("dyadic_sequency", PLANE, {"band_gains": {"x": "high"}}, "band_gains is .* a list of numbers"),
    ("dyadic_sequency", PLANE, {"block_size": [8]}, r"block_size is \[8\]; .* each of the 2 axes"),
    ("fast_gaussian", PLANE, {"sigma": {"x": 1}}, "keys must be all of x, y"),
    ("fast_gaussian", PLANE, {"sigma": print}, "sigma is a builtin"),
    ("fast_gaussian", PLANE, {"sigmas": 1}, "sigmas is no parameter .* which has .*sigma, "),
    ("fast_gaussian", PLANE, {"mask_image": PLANE.T}, "mask_image has the shape"),
    ("fast_gaussian", PLANE, {"mask_image": ffd.as_image(PLANE, spacing=2)}, "MaskImage has"),
    ("fast_gaussian", PLANE, {"output_type": np.int8}, "output_type is"),
    ("fast_gaussian", PLANE, {"output_type": "real"}, "output_type is 'real'"),
    ("fast_gaussian", PLANE, {"outputs": "scale"}, "outputs is 'scale'"),
    ("fast_convolution", PLANE, {}, "KernelImage"),
    ("fast_convolution", PLANE, {"kernel_image": KERNEL}, "kernel_image has 3 dimensions"),
    ("fast_convolution", PLANE, {"kernel_image": [[1, -1]], "normalize": True}, "Normalize"),
    ("fast_convolution", PLANE, {"kernel_image": [[1]], "method": "Quick"}, "method is 'Quick'"),
    ("fast_convolution", PLANE, {"kernel_image": [[1]], "boundary_condition": "wrap"}, "boundary_condition is 'wrap'"),
    ("hierarchical_correlation", PLANE, {"axis": "z"}, "axis is 'z'"),
    ("gaussian_pyramid", PLANE, {"type": "SquareRoot2"}, "type is .* turns the axes"),
    ("gaussian_pyramid", PLANE, {"number_of_levels": 0}, "NumberOfLevels is 0"),
    ("fast_multi_resolution_pyramid", PLANE, {"schedule": [2, 1]}, r"schedule is \[2, 1\]"),
    ("fast_multi_resolution_pyramid", PLANE, {"schedule": [[2, 2]], "number_of_levels": 2}, "number_of_levels is 2"),
    ("laplacian_pyramid_reconstruction", PLANE, {}, "sequence of the levels"),
    ("laplacian_pyramid_reconstruction", [PLANE, PLANE], {}, "Input 1 has"),
    ("laplacian_pyramid_reconstruction", [PLANE, PLANE[::2, ::2].astype(float)], {}, "level 1 has"),
    ("oriented_gaussian_bank", PLANE, {**LINE, "outputs": "scale", "generate_channel_outputs": False}, "outputs is"),
    ("gray_code_pattern_matching", PLANE, {"pattern_image": np.ones((21, 2))}, "PatternImage has size"),
    ("gray_code_pattern_matching", da.stack([PLANE] * 2), {"pattern_image": [[1]], "axes": "cyx"}, "in one image"),
]


@pytest.mark.parametrize(("name", "array", "parameters", "message"), REFUSALS, ids=[case[3] for case in REFUSALS])
def test_bad_input_is_refused_at_the_call(name, array, parameters, message):
    with pytest.raises((TypeError, ValueError, RuntimeError, FileNotFoundError), match=message):
        getattr(ffd, f"{name}_image_filter")(array, **parameters)


def test_a_missing_extra_is_named(fresh_python):
    program = (
        "import sys\nsys.modules['dask'] = None\ntry: import fastfiltering.dask\nexcept ImportError as e: print(e)"
    )
    assert "itk-fastfiltering[dask]" in fresh_python("-c", program)
