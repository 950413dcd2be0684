"""Turns the mouse and the keys into changes of the viewer. Nothing here draws, so events never queue up."""

import functools
from collections.abc import Callable

import numpy as np
from vtkmodules.vtkRenderingCore import vtkRenderWindowInteractor

from fastfiltering.view import MENU
from fastfiltering.view.drawing import Rectangle
from fastfiltering.view.grid import Index
from fastfiltering.view.panel import Button, Control, Slider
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

    def _control_at(self, pixel: Pixel) -> tuple[Rectangle, Control] | tuple[None, None]:
        """A slider's knob juts out at the ends of its track."""
        scene = self._viewer.scene
        controls = [*scene.bar.controls, *(scene.side.controls if scene.side.area.holds(*pixel) else ())]
        for area, control in controls:
            slack = 6 * isinstance(control, Slider)
            if area._replace(left=area.left - slack, right=area.right + slack).holds(*pixel):
                return area, control
        return None, None

    def _index_at(self, pane: SlicePane, pixel: Pixel) -> Index:
        image, point, forward = self._viewer.image, pane.point_at(*pixel), pane.view.forward
        return image.nearest(point + (image.points(self._viewer.cursor) - point) @ forward * forward)

    def _press(self, button: str) -> None:
        viewer = self._viewer
        self._last = pixel = self._interactor.GetEventPosition()
        self._release()
        area, control = self._control_at(pixel)
        if (pane := self._pane_at(pixel)) is not None:
            drags = {"Left": self._point, "Middle": self._pan, "Right": self._zoom}
            is_shading = button == "Left" and bool(self._interactor.GetShiftKey())
            viewer.is_turning = not isinstance(pane, SlicePane) and not is_shading
            self._drag = functools.partial(self._shade if is_shading else drags[button], pane)
        elif button == "Left" and isinstance(control, Button):
            control.press()
            viewer.touch()
        elif button == "Left" and area is not None and isinstance(control, Slider):
            self._drag = lambda _, to: control.drag(area, to[0])
        elif button == "Left":
            for level, thumbnail in enumerate(viewer.scene.levels):
                if thumbnail.image is not None and thumbnail.area.holds(*pixel):
                    viewer.scene.set_level(level)
        viewer.is_dragging = self._drag is not None
        self._move()

    def _move(self) -> None:
        last, self._last = self._last, self._interactor.GetEventPosition()
        if self._drag is not None:
            self._drag(last, self._last)
        pane = self._pane_at(self._last)
        pointer = self._index_at(pane, self._last) if isinstance(pane, SlicePane) else None
        if pointer != self._viewer.pointer:
            self._viewer.pointer = pointer
            self._viewer.touch()

    def _release(self) -> None:
        self._drag = None
        self._viewer.is_dragging = self._viewer.is_turning = False
        self._viewer.touch()

    def _shade(self, pane: Pane, last: Pixel, pixel: Pixel) -> None:
        """To the right widens the window, and up raises the level."""
        shading, (right, up) = self._viewer.scene.shading_of(pane), np.subtract(pixel, last)
        self._viewer.shade(shading, shading.window * 1.005**right, shading.level + 0.003 * up * shading.window)

    def _point(self, pane: Pane, last: Pixel, pixel: Pixel) -> None:
        """Moves the cursor within a slice, or turns a volume."""
        viewer = self._viewer
        if isinstance(pane, SlicePane):
            viewer.move(self._index_at(pane, pixel))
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
        if isinstance(control := self._control_at(pixel)[1], Slider):
            control.step(steps)
        elif isinstance(pane, SlicePane) and viewer.image.dimension == 3:
            viewer.move(tuple(index + steps * (axis == pane.plane.axis) for axis, index in enumerate(viewer.cursor)))
            viewer.pointer = self._index_at(pane, pixel)
        elif pane is not None:
            pane.view.magnify(1.2**steps)
            viewer.touch()

    def _type(self) -> None:
        viewer, key = self._viewer, self._interactor.GetKeySym()
        menus = dict(zip("1234567890", MENU, strict=False))
        if key in menus and viewer.other is None:
            self._release()
            viewer.choose(menus[key])
        elif key == "r":
            viewer.scene.reset()
            viewer.touch()
        elif key == "s":
            viewer.save()
        elif key == "p":
            viewer.print_commands()
        elif key in ("q", "Escape"):
            self._quit()

    def _quit(self) -> None:
        self.wants_to_quit = True
