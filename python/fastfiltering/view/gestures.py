"""Turns the mouse and the keys into changes of the viewer. Nothing here draws, so events never queue up."""

import functools
from collections.abc import Callable

import numpy as np
from vtkmodules.vtkRenderingCore import vtkRenderWindowInteractor

from fastfiltering.view import METHODS, panel
from fastfiltering.view.job import Parameter
from fastfiltering.view.panes import Pane, SlicePane
from fastfiltering.view.viewer import Viewer

Pixel = tuple[int, int]
Drag = Callable[[Pixel, Pixel], None]  # from, to

DEGREES_PER_PIXEL = 0.5


class Gestures:
    def __init__(self, interactor: vtkRenderWindowInteractor, viewer: Viewer) -> None:
        self.wants_to_quit = False
        self._interactor = interactor
        self._viewer = viewer
        self._drag: Drag | None = None
        self._last = (0, 0)
        interactor.SetInteractorStyle(None)  # type: ignore[arg-type]
        interactor.EnableRenderOff()
        handlers: dict[str, Callable[[], None]] = {
            "MouseMoveEvent": self._move,
            "MouseWheelForwardEvent": functools.partial(self._scroll, 1),
            "MouseWheelBackwardEvent": functools.partial(self._scroll, -1),
            "CharEvent": self._type,
            "ExposeEvent": viewer.touch,
            "ExitEvent": self._quit,
        }
        for button in ("Left", "Middle", "Right"):
            handlers[f"{button}ButtonPressEvent"] = functools.partial(self._press, button)
            handlers[f"{button}ButtonDoubleClickEvent"] = functools.partial(self._press, button)
            handlers[f"{button}ButtonReleaseEvent"] = self._release
        for event, handler in handlers.items():
            interactor.AddObserver(event, lambda *_, handler=handler: handler())  # type: ignore[arg-type]

    def _pane_at(self, pixel: Pixel) -> Pane | None:
        return next((pane for pane in self._viewer.scene.panes if pane.area.holds(*pixel)), None)

    def _slider_at(self, pixel: Pixel) -> Parameter | None:
        height = self._viewer.window.GetSize()[1]
        sliders = enumerate(self._viewer.parameters)
        return next((slider for row, slider in sliders if panel.slider_area(row, height).holds(*pixel)), None)

    def _press(self, button: str) -> None:
        viewer = self._viewer
        self._last = pixel = self._interactor.GetEventPosition()
        self._release()
        if (pane := self._pane_at(pixel)) is not None:
            viewer.is_turning = not isinstance(pane, SlicePane)
            self._drag = functools.partial(
                {"Left": self._point, "Middle": self._pan, "Right": self._zoom}[button], pane
            )
        elif button == "Left":
            if (slider := self._slider_at(pixel)) is not None:
                self._drag = functools.partial(self._slide, slider)
            for row, method in enumerate(METHODS):
                if panel.button_area(row, viewer.window.GetSize()[1]).holds(*pixel):
                    viewer.choose(method)
            for level, thumbnail in enumerate(viewer.scene.levels):
                if thumbnail.image is not None and thumbnail.area.holds(*pixel):
                    viewer.set("Level", level)
        viewer.is_dragging = self._drag is not None
        self._move()

    def _move(self) -> None:
        if self._drag is not None:
            last, self._last = self._last, self._interactor.GetEventPosition()
            self._drag(last, self._last)

    def _release(self) -> None:
        self._drag = None
        self._viewer.is_dragging = self._viewer.is_turning = False
        self._viewer.touch()

    def _slide(self, slider: Parameter, _: Pixel, pixel: Pixel) -> None:
        self._viewer.set(slider.name, slider.stops[panel.stop_at(pixel[0], slider)])

    def _point(self, pane: Pane, last: Pixel, pixel: Pixel) -> None:
        """Moves the cursor within a slice, or turns a volume."""
        viewer = self._viewer
        if isinstance(pane, SlicePane):
            point, forward = pane.point_at(*pixel), pane.view.forward
            viewer.move(viewer.image.nearest(point + (viewer.image.points(viewer.cursor) - point) @ forward * forward))
        else:
            pane.view.turn(*(DEGREES_PER_PIXEL * np.subtract(last, pixel)))
            viewer.touch()

    def _pan(self, pane: Pane, last: Pixel, pixel: Pixel) -> None:
        pane.view.pan(pane.point_at(*last) - pane.point_at(*pixel))
        self._viewer.touch()

    def _zoom(self, pane: Pane, last: Pixel, pixel: Pixel) -> None:
        pane.view.magnify(1.01 ** (pixel[1] - last[1]))
        self._viewer.touch()

    def _scroll(self, steps: int) -> None:
        viewer, pixel = self._viewer, self._interactor.GetEventPosition()
        pane = self._pane_at(pixel)
        if (slider := self._slider_at(pixel)) is not None:
            stop = slider.stops.index(viewer.values[slider.name]) + steps
            viewer.set(slider.name, slider.stops[min(max(stop, 0), len(slider.stops) - 1)])
        elif isinstance(pane, SlicePane) and viewer.image.dimension == 3:
            viewer.move(tuple(index + steps * (axis == pane.plane.axis) for axis, index in enumerate(viewer.cursor)))
        elif pane is not None:
            pane.view.magnify(1.2**steps)
            viewer.touch()

    def _type(self) -> None:
        key = self._interactor.GetKeySym()
        methods = {str(row + 1): method for row, method in enumerate(METHODS)}
        if key in methods:
            self._release()
            self._viewer.choose(methods[key])
        elif key == "r":
            for pane in self._viewer.scene.panes:
                pane.view.reset()
            self._viewer.touch()
        elif key in ("q", "Escape"):
            self._quit()

    def _quit(self) -> None:
        self.wants_to_quit = True
