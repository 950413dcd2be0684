import gc

import itk
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage, signal

FUNCTIONS = ["fast_convolution_image_filter", "reshuffling_convolution_image_filter"]
SCALARS = [np.uint8, np.int16, np.uint16, np.float32, np.float64]
F2 = itk.Image[itk.F, 2]


def convolved(array, kernel, **options):
    return ndimage.convolve(array.astype(float), np.asarray(kernel, float), **{"mode": "nearest"} | options)


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("dtype", SCALARS)
@pytest.mark.parametrize("dimension", [2, 3, 4])
def test_every_scalar_image_keeps_its_type_or_gives_float(rng, function, dtype, dimension):
    array = rng.integers(0, 200, (5, 6, 7, 19)[-dimension:]).astype(dtype)
    kernel = rng.random((2, 3, 4, 3)[-dimension:]).astype(np.float32)
    expected = convolved(array, kernel / kernel.sum())
    image, kernel_image = itk.image_from_array(array), itk.image_from_array(kernel)

    result = getattr(itk, function)(image, kernel_image=kernel_image, normalize=True)
    assert type(result) is type(image)
    assert_allclose(result, expected, atol=0.501 if array.dtype.kind in "iu" else 1e-3)

    types = (type(image), type(kernel_image), itk.Image[itk.F, dimension])
    result = getattr(itk, function)(image, kernel_image=kernel_image, normalize=True, ttype=types)
    assert type(result) is types[2]
    assert_allclose(result, expected, atol=1e-3)


def test_float_output_needs_only_the_pixel_type():
    result = itk.fast_convolution_image_filter(np.full((3, 3), 201, np.uint8), kernel_image=[[1.5]], output_type=itk.F)
    assert result.dtype == np.float32
    assert_array_equal(result, 301.5)


@pytest.mark.parametrize("dtype", [*SCALARS, bool, np.int8, np.int64, np.float16, ">f4"])
def test_a_kernel_is_an_array_of_any_type(rng, dtype):
    array, kernel = rng.random((9, 11), np.float32), np.array([[1, 0, 1], [0, 1, 1]], dtype)
    result = itk.fast_convolution_image_filter(array, kernel_image=kernel)
    assert isinstance(result, np.ndarray)
    assert_allclose(result, convolved(array, kernel), atol=1e-5)


def test_any_array_makes_the_result_an_array_as_in_itk(rng):
    image = itk.image_from_array(rng.random((9, 11), np.float32))
    image.SetSpacing([0.5, 2])
    assert isinstance(itk.fast_convolution_image_filter(image, kernel_image=np.ones((3, 3))), np.ndarray)
    assert tuple(itk.fast_convolution_image_filter(image, kernel_image=[[1, 1]]).GetSpacing()) == (0.5, 2)


def test_arrays_may_have_any_layout(rng):
    array, kernel = rng.random((9, 22), np.float32), rng.random((3, 4))
    for image in (array.T, array[::-1, ::2], np.asfortranarray(array), array.astype(">f4")):
        result = itk.fast_convolution_image_filter(image, kernel_image=kernel.T)
        assert_allclose(result, convolved(image, kernel.T), atol=1e-5)


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize(
    ("image_type", "dtype", "components"),
    [
        (itk.Image[itk.RGBPixel[itk.UC], 2], np.uint8, 3),
        (itk.Image[itk.RGBAPixel[itk.UC], 2], np.uint8, 4),
        (itk.Image[itk.Vector[itk.F, 2], 2], np.float32, 2),
        (itk.VectorImage[itk.SS, 2], np.int16, 5),
    ],
)
def test_components_stay_apart(rng, function, image_type, dtype, components):
    array = rng.integers(0, 40, (8, 9, components)).astype(dtype)
    result = getattr(itk, function)(itk.image_from_array(array, ttype=image_type), kernel_image=[[1, 2, 3]])
    assert type(result) is image_type
    assert_array_equal(itk.array_from_image(result), convolved(array, [[[1], [2], [3]]]))


@pytest.mark.parametrize("method", ["Automatic", "Direct", "Separable", "Reshuffled", "FFT"])
def test_every_method_takes_itks_boundaries(rng, method):
    array, kernel = rng.random((20, 30), np.float32), np.outer([1, 2, 1], [1, 0, 3, 1])
    constant = itk.ConstantBoundaryCondition[F2]()
    constant.SetConstant(5)
    for boundary, options in [
        (constant, {"mode": "constant", "cval": 5}),
        (itk.PeriodicBoundaryCondition[F2](), {"mode": "wrap"}),
    ]:
        convolution = itk.FastConvolutionImageFilter.New(itk.image_from_array(array), kernel_image=kernel)
        getattr(convolution, f"SetMethodTo{method}")()
        convolution.SetBoundaryCondition(boundary)
        convolution.Update()
        assert_allclose(convolution.GetOutput(), convolved(array, kernel, **options), atol=1e-4)
        assert (convolution.GetSelectedMethod() == convolution.GetMethod()) == (method != "Automatic")


def test_a_boundary_lives_as_long_as_its_filter():
    convolution = itk.FastConvolutionImageFilter.New(itk.image_from_array(np.ones((1, 3), np.float32)))
    convolution.SetKernelImage([[1, 1, 1]])
    convolution.SetBoundaryCondition(itk.ConstantBoundaryCondition[F2]())
    gc.collect()
    convolution.Update()
    assert_array_equal(convolution.GetOutput(), [[2, 3, 2]])


def test_enumerations_take_names():
    array = np.ones((5, 7), np.float32)
    result = itk.fast_convolution_image_filter(array, kernel_image=np.ones((3, 3)), output_region_mode="VALID")
    assert_array_equal(result, np.full((3, 5), 9))
    with pytest.raises(ValueError, match=r"method is 'Quick'.*Automatic, Direct"):
        itk.fast_convolution_image_filter(array, kernel_image=[[1]], method="Quick")


def test_quantisation_reports_its_bound(rng):
    array, kernel = rng.random((30, 30), np.float32), rng.random((7, 7))
    image = itk.image_from_array(array)
    convolution = itk.ReshufflingConvolutionImageFilter.New(image, kernel_image=kernel, number_of_levels=4)
    convolution.Update()
    assert convolution.GetRedundancy() == pytest.approx(100 * (1 - 4 / 49))
    assert 0 < np.abs(convolution.GetOutput() - convolved(array, kernel)).max() <= convolution.GetErrorBound()


@pytest.mark.parametrize(
    ("kernel", "error", "message"),
    [
        ([1, 2, 3], ValueError, "kernel_image has 1 dimensions; it must have 2"),
        (np.ones((3, 3, 3)), ValueError, "kernel_image has 3 dimensions; it must have 2"),
        (np.ones((3, 3), complex), TypeError, "kernel_image has dtype complex128"),
        (np.ones((0, 3)), ValueError, "kernel_image is empty"),
        ([[np.nan]], RuntimeError, "KernelImage holds nan"),
    ],
)
def test_a_bad_kernel_is_refused(kernel, error, message):
    with pytest.raises(error, match=message):
        itk.fast_convolution_image_filter(np.ones((4, 4), np.float32), kernel_image=kernel)


@pytest.mark.parametrize("tolerance", [0.003, 0.05])
def test_a_tolerance_gives_the_convolution_with_the_effective_kernel(tolerance, rng):
    image = rng.random((30, 40, 50), np.float32)
    z, y, x = np.indices((14, 15, 17)) - 7
    kernel = (1 + (x**2 + 2 * y**2 + z**2 + x * y) / 16) ** -3
    blur = itk.FastConvolutionImageFilter.New(
        itk.image_from_array(image), kernel_image=kernel, tolerance=tolerance, method="Separable"
    )
    assert blur.GetEffectiveKernel() is None
    blur.Update()
    effective = itk.array_from_image(blur.GetEffectiveKernel())
    assert 0 < blur.GetApproximationError() <= tolerance
    assert np.abs(effective - kernel).sum() / kernel.sum() == pytest.approx(blur.GetApproximationError())
    assert effective.sum() == pytest.approx(kernel.sum(), rel=1e-12)
    exact = itk.fast_convolution_image_filter(image, kernel_image=effective, method="Direct")
    np.testing.assert_allclose(blur.GetOutput(), exact, atol=1e-5 * kernel.sum())


def test_a_kept_plan_gives_way_to_a_kernel_that_was_changed_in_place():
    kernel = itk.image_from_array(np.ones((1, 3), np.float32))
    blur = itk.FastConvolutionImageFilter.New(itk.image_from_array(np.ones((4, 4), np.float32)), kernel_image=kernel)
    blur.Update()
    kernel.SetPixel([0, 0], 5)
    kernel.Modified()
    blur.Update()
    assert np.all(np.asarray(blur.GetOutput()) == 7)


@pytest.mark.parametrize(("dtype", "accuracy"), [(np.float32, 1e-5), (np.float64, 1e-12), (np.uint8, 0)])
def test_the_fft_of_a_large_volume(rng, dtype, accuracy):
    array, kernel = rng.integers(0, 100, (150, 140, 130)).astype(dtype), rng.integers(-5, 6, (18, 15, 13))
    convolution = itk.FastConvolutionImageFilter.New(
        itk.image_from_array(array),
        kernel_image=kernel,
        method="FFT",
        output_type=itk.D if accuracy == 1e-12 else itk.F,
    )
    convolution.Update()
    assert convolution.GetSelectedMethod() == convolution.GetMethod()
    padded = np.pad(array.astype(float), [((side - 1) // 2, side // 2) for side in kernel.shape], "edge")
    expected = np.rint(signal.fftconvolve(padded, kernel, "valid"))
    assert np.abs(np.asarray(convolution.GetOutput()) - expected).max() <= accuracy * 100 * np.abs(kernel).sum()
