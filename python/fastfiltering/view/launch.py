"""Opens the window, on a screen or off it, and runs the viewer there."""

import os
import sys
import warnings
from collections.abc import Mapping, Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

import vtkmodules.vtkRenderingFreeType
import vtkmodules.vtkRenderingOpenGL2
import vtkmodules.vtkRenderingUI  # noqa: F401 - These three register the classes that draw and take events.
from vtkmodules.vtkCommonCore import vtkObject
from vtkmodules.vtkRenderingCore import vtkRenderWindow, vtkRenderWindowInteractor

from fastfiltering.command.parsing import UsageError
from fastfiltering.files.arrays import ArrayReader
from fastfiltering.paths import level_names
from fastfiltering.view import DEFAULT_METHOD, saving
from fastfiltering.view.dataset import Dataset
from fastfiltering.view.gestures import Gestures
from fastfiltering.view.screenshot import Picture, encode, save, verify_destination
from fastfiltering.view.settings import OF_THE_INPUT, Scale, Settings
from fastfiltering.view.viewer import Viewer

SIZE = (1360, 760)


def open_window(*, on_screen: bool) -> vtkRenderWindow:
    """VTK tries the display, then EGL, then OSMesa, and warns of each that fails."""
    warns = vtkObject.GetGlobalWarningDisplay()
    vtkObject.GlobalWarningDisplayOff()
    try:
        window = vtkRenderWindow()
        if on_screen and window.GetClassName() in ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow"):
            raise RuntimeError(
                "There is no display with OpenGL. Set DISPLAY, or write a picture with --screenshot FILE."
            )
        if not window.SupportsOpenGL():
            raise RuntimeError("There is no OpenGL 3.2 to draw with. Install Mesa; on Debian, the package libosmesa6.")
    finally:
        vtkObject.SetGlobalWarningDisplay(warns)
    window.SetOffScreenRendering(not on_screen)
    window.SetMultiSamples(0)
    window.SetSize(*SIZE)
    return window


def _interact(viewer: Viewer) -> None:
    """This loop, unlike VTK's own, lets Python's other threads run and answers Ctrl-C."""
    interactor = vtkRenderWindowInteractor()
    interactor.SetRenderWindow(viewer.window)
    gestures = Gestures(interactor, viewer)
    interactor.Initialize()
    while not gestures.wants_to_quit:
        viewer.step()
        interactor.ProcessEvents()


def _is_notebook() -> bool:
    """Jupyter's shell has a kernel, and IPython's in a terminal has none."""
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


def _photograph(viewer: Viewer, screenshot: Path | None, output: str | None) -> Picture:
    viewer.settle()
    if viewer.refusal:
        raise ValueError(f"cannot filter {viewer.dataset.path}: {viewer.refusal}")
    if output is not None and viewer.shown is not None:
        for warning in saving.Saving(viewer.shown, output).run():
            warnings.warn(warning, stacklevel=4)
    if screenshot is not None:
        save(viewer.window, screenshot)
    return Picture(encode(viewer.window, ".png"))


def launch(
    image: Any,
    other: Any,
    method: str,
    arguments: Sequence[str],
    arrays: Mapping[str, Any] | None = None,
    *,
    screenshot: Path | str | None = None,
    output: Path | str | None = None,
) -> Picture | None:
    """`arguments` are the job's, as the command takes them. They may name `arrays` in place of files."""
    settings = Settings.given(method, arguments)
    if other is not None and (output is not None or method != DEFAULT_METHOD or settings.words.keys() - OF_THE_INPUT):
        raise UsageError("two images are compared as they are; give no output, no method and no option of a job.")
    screenshot = None if screenshot is None else Path(screenshot)
    output = None if output is None else os.fspath(output)
    if screenshot is not None:
        named = [name for name in (image, other, *settings.words.values()) if isinstance(name, str | os.PathLike)]
        verify_destination(screenshot, map(Path, named))
        levels = settings.completed(Scale()).parse("input", "output").levels
        saved = [Path(output), *level_names(Path(output), levels, folder=False)] if output else []
        if os.path.abspath(screenshot) in map(os.path.abspath, saved):
            raise UsageError(f"screenshot is {screenshot}, to which the result is saved; they must be two files.")
    on_screen = screenshot is None and not _is_notebook()
    window = open_window(on_screen=on_screen)
    try:
        dataset = Dataset(image, **settings.of_the_input())
        if output is not None:
            saving.verify_output(output, dataset)
        viewer = Viewer(
            window,
            dataset,
            settings,
            other=None if other is None else dataset.companion(other),
            arrays={name: ArrayReader(name, array) for name, array in (arrays or {}).items()},
            output=output,
            slices_first=on_screen,
        )
        with closing(viewer):
            if not on_screen:
                return _photograph(viewer, screenshot, output)
            _interact(viewer)
            window.Finalize()
            viewer.finish_saving()
            return None
    finally:
        window.Finalize()
