"""The viewer's state: the method, its values and the cursor. It asks for results, and shows them as they come."""

import functools
from typing import Any

import numpy as np
from vtkmodules.vtkRenderingCore import vtkRenderWindow

from fastfiltering.messages import one_line
from fastfiltering.view.grid import Grid, Index
from fastfiltering.view.job import Job, Parameter, Result
from fastfiltering.view.methods import BY_NAME
from fastfiltering.view.scene import Scene
from fastfiltering.view.worker import Worker

TICK = 0.01  # seconds


def _duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{1000 * seconds:.{0 if seconds >= 0.01 else 1}f} ms"


class Viewer:
    def __init__(self, window: vtkRenderWindow, image: Grid, method: str, name: str) -> None:
        self.window = window
        self.image = image
        self.scene = Scene(window, image)
        self.cursor: Index = tuple(length // 2 for length in image.size)
        self.method = BY_NAME[method]
        self.shown: Job | None = None
        self.refusal = ""
        self.is_dragging = self.is_turning = False
        self._name = name
        self._sliders = {name: each.parameters(image) for name, each in BY_NAME.items()}
        self._values = {name: {each.name: each.default for each in sliders} for name, sliders in self._sliders.items()}
        self._worker = Worker()
        self._report: tuple[str, ...] = ()
        self._is_stale = True
        self._request()

    @property
    def parameters(self) -> list[Parameter]:
        return self._sliders[self.method.name]

    @property
    def values(self) -> dict[str, Any]:
        return self._values[self.method.name]

    @functools.cached_property
    def _grey(self) -> Grid:
        return self.image.grey()

    def choose(self, method: str) -> None:
        if method != self.method.name:
            self.method, self.shown, self.refusal = BY_NAME[method], None, ""
            self.scene.set_result(None)
            self._request()

    def set(self, name: str, value: Any) -> None:
        """Moves a slider to one of its stops."""
        stops = {parameter.name: parameter.stops for parameter in self.parameters}
        if name not in stops:
            raise ValueError(f"The slider is {name!r}; for {self.method.name} it must be one of {', '.join(stops)}.")
        if value not in stops[name]:
            raise ValueError(f"{name} is {value!r}; it must be one of {', '.join(map(str, stops[name]))}.")
        if value != self.values[name]:
            self.values[name] = value
            self._request()

    def move(self, cursor: Index) -> None:
        cursor = tuple(np.clip(cursor, 0, self.image.last).tolist())
        if cursor != self.cursor:
            self.cursor = cursor
            self.touch()
            may_lack_slices = self.method.can_slice and self.image.dimension == 3 and not self._worker.is_idle
            if self.method.follows_cursor or may_lack_slices:
                self._request()

    def touch(self) -> None:
        """Has the next step draw the window."""
        self._is_stale = True

    def step(self) -> None:
        """Waits a moment for the filters, and draws whatever has changed."""
        self._collect(0 if self._is_stale else TICK)
        if self.scene.arrange():
            self.is_dragging = self.is_turning = False
            self.touch()
        report = self._write_report()
        if not self._is_stale and report == self._report:
            return
        if self._is_stale:
            height = self.window.GetSize()[1]
            self.scene.panel.show_controls(height, self.method.name, self.parameters, self.values, self.image)
            self.scene.show_slices(self.cursor)
        self._is_stale, self._report = False, report
        self.scene.panel.show_report(*report)
        self.scene.draw(is_dragging=self.is_dragging, is_turning=self.is_turning)
        self.window.SetWindowName(self._write_title())

    def settle(self) -> None:
        """Waits for the whole result, and draws it."""
        while not self._worker.is_idle:
            self._collect(TICK)
        self.step()

    def close(self) -> None:
        self._worker.close()

    def _request(self) -> None:
        image = self.image if self.method.takes_colour else self._grey
        self._worker.submit(Job(self.method, image, dict(self.values), self.cursor))
        self.touch()

    def _collect(self, timeout: float) -> None:
        ended = self._worker.poll(timeout)
        if ended is None or ended[0].method is not self.method:
            return
        job, outcome = ended
        if isinstance(outcome, Result):
            self.shown, self.refusal = job, ""
            self.scene.set_result(outcome)
        else:
            self.shown = None
            self.refusal = one_line(outcome) or "There is not enough memory."
            self.scene.set_result(None)
        self.touch()

    def _write_report(self) -> tuple[str, ...]:
        running = self._worker.running
        tenths = int(10 * running.progress()) if running and not running.slices_only and not self.is_dragging else 0
        busy = f"Working: {10 * tenths} %" if tenths else ""
        if self.refusal:
            return "No result", self.refusal
        if self.shown is None or self.scene.result is None:
            return "Working", busy
        extent = " for three slices" if self.shown.slices_only else ""
        return _duration(self.shown.seconds) + extent, self.scene.result.note, busy

    def _write_title(self) -> str:
        """It names what is on show, which may lag behind the sliders."""
        if self.shown is None:
            return f"{self._name} - {self.method.name}"
        values = ", ".join(each.describe(self.shown.values[each.name], self.image) for each in self.parameters)
        return f"{self._name} - {self.method.name} - {values}"
