"""A VTK viewer of the command's jobs. Importing this loads neither ITK nor VTK."""

from importlib.util import find_spec
from pathlib import Path
from typing import Any

# The viewer's buttons, and the jobs of the command that each offers.
MENU = {
    "smooth": ("smooth",),
    "convolve": ("convolve",),
    "morphology": (
        *("dilate", "erode", "open", "close", "white-top-hat", "black-top-hat"),
        *("subtract-background", "binary-dilate", "binary-erode"),
    ),
    "median": ("median",),
    "gradient": ("gradient", "laplacian"),
    "vessels": ("vessels", "ridges"),
    "deconvolve": ("deconvolve",),
    "match": ("match",),
    "pyramid": ("pyramid",),
    "sequency": ("sequency",),
}

# The names of the papers' methods, as a job and its arguments.
PAPERS = {
    "reshuffling": ("convolve", "--method", "reshuffled"),
    "hierarchical": ("pyramid",),
    "gray-code": ("match",),
    "oriented": ("ridges",),
}

METHODS = tuple(dict.fromkeys([*MENU, *(job for jobs in MENU.values() for job in jobs), *PAPERS]))
DEFAULT_METHOD = "smooth"


def show(
    image_path: Any,
    other: Any = None,
    *,
    method: str = DEFAULT_METHOD,
    screenshot: Path | str | None = None,
    output: Path | str | None = None,
    **options: Any,
) -> Any:
    """Shows an image beside its filtered self, or beside an `other`. Each may be a path, an image or an array.

    `method` is the job to start with. Further keywords are that job's options in the command, as in sigma=2 or
    dark=True; a kernel, a pattern or a mask may be an array. `output` is the file to which the result is saved.

    In a notebook, or with a `screenshot` to write, this opens no window. It then saves any `output` at once, and
    returns the picture, which a notebook displays. Otherwise it returns None when the window is closed.
    """
    if method not in METHODS:
        raise ValueError(f"method is {method!r}; it must be one of {', '.join(METHODS)}.")
    if find_spec("vtkmodules") is None:
        raise ModuleNotFoundError(
            "The viewer needs VTK. Install it with: pip install 'itk-fastfiltering[view]'", name="vtk"
        )
    from fastfiltering.view.launch import launch
    from fastfiltering.view.settings import as_arguments

    if options.get("normalize") is False and "convolve" in (method, *PAPERS.get(method, ())):
        options.setdefault("kernel", "ball:3")  # The viewer would normalize a kernel of its own choice.
    arguments, arrays = as_arguments(options)
    return launch(image_path, other, method, arguments, arrays, screenshot=screenshot, output=output)
