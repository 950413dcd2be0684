"""A VTK viewer of the five methods. Importing this loads neither ITK nor VTK."""

from importlib.util import find_spec
from pathlib import Path

METHODS = ("reshuffling", "hierarchical", "gray-code", "oriented", "sequency")
DEFAULT_METHOD = "hierarchical"


def show(image_path: Path, *, method: str = DEFAULT_METHOD, screenshot: Path | None = None) -> None:
    """Shows an image beside its filtered self until the window is closed, or else writes that picture to a file."""
    if method not in METHODS:
        raise ValueError(f"method is {method!r}; it must be one of {', '.join(METHODS)}.")
    if find_spec("vtkmodules") is None:
        raise ModuleNotFoundError(
            "The viewer needs VTK. Install it with: pip install 'itk-fastfiltering[view]'", name="vtk"
        )
    from fastfiltering.view.launch import launch

    launch(Path(image_path), method, None if screenshot is None else Path(screenshot))
