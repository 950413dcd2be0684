"""The command, the viewer, the Dask functions and `accelerate`. The filters themselves are in the package `itk`."""

import importlib
from typing import Any

from fastfiltering.overrides import accelerate

__all__ = ["accelerate", "make_kernel", "make_rolling_ball", "read_image"]

# These load ITK, so their modules are imported at the first use.
_MODULES = {"make_kernel": "kernels", "make_rolling_ball": "kernels", "read_image": "files"}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'fastfiltering' has no attribute {name!r}")
    return getattr(importlib.import_module(f"fastfiltering.{_MODULES[name]}"), name)
