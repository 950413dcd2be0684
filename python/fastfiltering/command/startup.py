"""Loads libraries into the worker, without the parts that take longest and that no job uses.

This changes the process for good, so it is not for one that runs a user's own code.
"""

import functools
import gc
import importlib
import os
import sys


@functools.cache
def load_itk() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start a thread for each core, and they spin.
    # Where these are installed, ITK imports them to convert their arrays.
    sys.modules.update(dict.fromkeys({"distributed"} - sys.modules.keys()))  # type: ignore[arg-type]
    # The collector would walk ITK's thousands of classes many times over, and free none.
    gc.disable()
    try:
        import itk
        from itk.support import base, helpers

        helpers._HAVE_XARRAY = helpers._HAVE_TORCH = False
        # ITK's module for NIfTI would load its transforms, statistics and basic filters, and the format needs none.
        del base.itk_base_global_module_data["ITKIONIFTI"]
        itk.ImageIOFactory  # noqa: B018  # registers the other formats
        importlib.import_module("itk.itkNiftiImageIOPython").itkNiftiImageIOFactory.RegisterOneFactory()
    finally:
        gc.freeze()
        gc.enable()


def load_nibabel() -> None:
    """Without pydicom, which it would import only to parse a kind of extension that we copy as bytes."""
    if "pydicom" not in sys.modules:
        sys.modules["pydicom"] = None  # type: ignore[assignment]
        try:
            importlib.import_module("nibabel")
        finally:
            del sys.modules["pydicom"]
