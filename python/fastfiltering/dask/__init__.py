"""The filters of FastFiltering for Dask arrays and OME-Zarr stores. Results are lazy, and equal those of the whole."""

try:
    from fastfiltering.dask.filters import lazy_filter as _lazy
    from fastfiltering.dask.image import as_image as as_image
    from fastfiltering.dask.image import read_ome_zarr as read_ome_zarr
    from fastfiltering.dask.lazy import LazyImage as LazyImage
    from fastfiltering.dask.writing import write_ome_zarr as write_ome_zarr
except ModuleNotFoundError as error:
    if str(error.name).partition(".")[0] not in ("dask", "ngff_zarr"):
        raise
    advice = f"fastfiltering.dask needs {error.name}: pip install 'itk-fastfiltering[dask]'"
    raise ModuleNotFoundError(advice, name=error.name) from error

fast_convolution_image_filter = _lazy("FastConvolution")
reshuffling_convolution_image_filter = _lazy("ReshufflingConvolution")
fast_grayscale_dilate_image_filter = _lazy("FastGrayscaleDilate")
fast_grayscale_erode_image_filter = _lazy("FastGrayscaleErode")
fast_grayscale_opening_image_filter = _lazy("FastGrayscaleOpening")
fast_grayscale_closing_image_filter = _lazy("FastGrayscaleClosing")
fast_gaussian_image_filter = _lazy("FastGaussian")
fast_gaussian_derivative_image_filter = _lazy("FastGaussianDerivative")
hierarchical_correlation_image_filter = _lazy("HierarchicalCorrelation")
gaussian_pyramid_image_filter = _lazy("GaussianPyramid")
laplacian_pyramid_image_filter = _lazy("LaplacianPyramid")
laplacian_pyramid_reconstruction_image_filter = _lazy("LaplacianPyramidReconstruction")
fast_multi_resolution_pyramid_image_filter = _lazy("FastMultiResolutionPyramid")
gray_code_kernel_bank_image_filter = _lazy("GrayCodeKernelBank")
gray_code_convolution_image_filter = _lazy("GrayCodeConvolution")
gray_code_pattern_matching_image_filter = _lazy("GrayCodePatternMatching")
gray_code_block_matching_image_filter = _lazy("GrayCodeBlockMatching")
oriented_gaussian_image_filter = _lazy("OrientedGaussian")
oriented_gaussian_bank_image_filter = _lazy("OrientedGaussianBank")
oriented_peak_image_filter = _lazy("OrientedPeak")
hadamard_haar_transform_image_filter = _lazy("HadamardHaarTransform")
inverse_hadamard_haar_transform_image_filter = _lazy("InverseHadamardHaarTransform")
dyadic_sequency_image_filter = _lazy("DyadicSequency")
sequency_image_filter = _lazy("Sequency")
