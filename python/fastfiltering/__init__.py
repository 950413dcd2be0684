"""The command, the viewer, the Dask functions and `accelerate`. The filters themselves are in the package `itk`."""

from fastfiltering.overrides import accelerate

__all__ = ["accelerate"]
