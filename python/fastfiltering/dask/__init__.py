"""The filters of FastFiltering for Dask arrays and OME-Zarr stores. Results are lazy, and equal those of the whole."""

import typing as _typing

try:
    from fastfiltering.dask import filters as _filters
    from fastfiltering.dask.image import as_image as as_image
    from fastfiltering.dask.image import read_ome_zarr as read_ome_zarr
    from fastfiltering.dask.lazy import LazyImage as LazyImage
    from fastfiltering.dask.writing import write_ome_zarr as write_ome_zarr
except ModuleNotFoundError as error:
    if str(error.name).partition(".")[0] not in ("dask", "ngff_zarr"):
        raise
    advice = f"fastfiltering.dask needs {error.name}: pip install 'itk-fastfiltering[dask]'"
    raise ModuleNotFoundError(advice, name=error.name) from error

globals().update(_filters.FUNCTIONS)  # fast_gaussian_image_filter and so on

if _typing.TYPE_CHECKING:

    def __getattr__(name: str) -> _filters.LazyFilter: ...
