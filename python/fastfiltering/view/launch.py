"""Opens the window, on a screen or off it, and runs the viewer there."""

from contextlib import closing
from pathlib import Path

import vtkmodules.vtkRenderingFreeType
import vtkmodules.vtkRenderingOpenGL2
import vtkmodules.vtkRenderingUI  # noqa: F401 - These three register the classes that draw and take events.
from vtkmodules.vtkCommonCore import vtkObject
from vtkmodules.vtkRenderingCore import vtkRenderWindow, vtkRenderWindowInteractor

from fastfiltering.files import read_image
from fastfiltering.view.gestures import Gestures
from fastfiltering.view.grid import open_grid
from fastfiltering.view.screenshot import save, verify_destination
from fastfiltering.view.viewer import Viewer

SIZE = (1360, 720)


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


def launch(image_path: Path, method: str, screenshot: Path | None) -> None:
    if screenshot is not None:
        verify_destination(screenshot, image_path)
    window = open_window(on_screen=screenshot is None)
    try:
        with closing(
            Viewer(window, open_grid(read_image(image_path, first_frame=True)), method, image_path.name)
        ) as viewer:
            if screenshot is None:
                _interact(viewer)
                return
            viewer.settle()
            if viewer.refusal:
                raise ValueError(f"cannot filter {image_path}: {viewer.refusal}")
            save(window, screenshot)
    finally:
        window.Finalize()
