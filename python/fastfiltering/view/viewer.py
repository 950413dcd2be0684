"""The viewer's state: the job, its options, the frame and the cursor. It asks for previews, and shows them."""

import sys
from collections.abc import Mapping
from concurrent.futures import Future
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.vtkRenderingCore import vtkRenderWindow

from fastfiltering import units
from fastfiltering.command.supervisor import FAILURES, describe
from fastfiltering.files.header import Reader, among
from fastfiltering.kernels import SHAPES
from fastfiltering.view import MENU, controls, saving
from fastfiltering.view.dataset import Dataset
from fastfiltering.view.drawing import WHITE, printable
from fastfiltering.view.grid import Grid, Index
from fastfiltering.view.panel import Row, Text
from fastfiltering.view.preview import Preview, Request
from fastfiltering.view.scene import Scene, Shading
from fastfiltering.view.settings import Settings, options_of
from fastfiltering.view.worker import Worker

TICK = 0.01  # seconds


def _duration(seconds: float) -> str:
    return f"{seconds:.1f} s" if seconds >= 1 else f"{1000 * seconds:.{0 if seconds >= 0.01 else 1}f} ms"


def _numbers(values: ArrayLike) -> str:
    return ", ".join(f"{value:.6g}" if isinstance(value, float) else str(value) for value in np.ravel(values).tolist())


class Viewer:
    def __init__(
        self,
        window: vtkRenderWindow,
        dataset: Dataset,
        settings: Settings,
        *,
        other: Dataset | None = None,
        arrays: Mapping[str, Reader] | None = None,
        output: str | None = None,
        slices_first: bool = True,
    ) -> None:
        """With an `other` image, that stands in place of a result, and no job is offered."""
        self.window, self.dataset, self.other = window, dataset, other
        self.frame_lengths = dict(dataset.frame_lengths)
        for axis, length in other.frame_lengths.items() if other else ():
            self.frame_lengths[axis] = min(length, self.frame_lengths.get(axis, length))
        self.frame = dict.fromkeys(self.frame_lengths, 0)
        place = (
            dict(zip(dataset.index_axes, settings.parse("input", "output").at, strict=False))
            if "--at" in settings.words
            else {}
        )
        self.frame |= {axis: min(place[axis], self.frame_lengths[axis] - 1) for axis in self.frame.keys() & place}
        self.image = dataset.grid(self.frame)
        titles = ("Input", "Result") if other is None else (dataset.name, other.name)
        self.scene = Scene(window, self.image, titles, is_anatomical=dataset.is_anatomical, has_jobs=other is None)
        self.cursor: Index = tuple(
            min(place.get(axis, length // 2), length - 1) for axis, length in zip("xyz", self.image.size, strict=True)
        )
        self.pointer: Index | None = None  # the pixel under the mouse
        self.shown: Request | None = None
        self.refusal = self.message = ""
        self.is_dragging = self.is_turning = False
        kernels = [settings.words.get(name) for name, option in options_of(settings.job).items() if option.is_kernel]
        self.own_kernels = [word for word in kernels if word and word.lower().partition(":")[0] not in SHAPES]
        self._arrays, self._output = arrays or {}, output
        self._earlier: dict[str, Settings] = {}  # by button
        self._worker = Worker(slices_first=slices_first)
        self._saving: tuple[saving.Saving, Future[list[str]]] | None = None
        self._report: list[Row] = []
        self._is_stale = True
        self.settings = settings.completed(dataset.scale)
        self._request(follow="--at" not in settings.words)

    def choose(self, menu: str) -> None:
        """Each button remembers its job and options."""
        if menu != self.settings.menu:
            self._earlier[self.settings.menu] = self.settings
            self._switch(self._earlier.get(menu) or self.settings.for_job(MENU[menu][0]))

    def choose_job(self, job: str) -> None:
        if job != self.settings.job:
            self._switch(self.settings.for_job(job))

    def set(self, name: str, word: str | None = None, *, again: bool = False) -> None:
        """Gives an option a value. With `again`, it runs even if that is no change, as a file may have been edited."""
        if (settings := self.settings.with_word(name, word)) != self.settings or again:
            self.settings = settings
            self._request(follow=False)

    def toggle(self, name: str) -> None:
        self.settings = self.settings.without(name) if name in self.settings.words else self.settings.with_word(name)
        self._request(follow=False)

    def go_to(self, axis: str, index: int) -> None:
        """Shows another time or channel. The window and level stay for a time, and start anew for a channel."""
        if index != self.frame[axis]:
            self.frame[axis] = index
            self.image = self.dataset.grid(self.frame)
            self.scene.set_input(self.image, keeps_shading=axis == "t")
            self._request()

    def move(self, cursor: Index) -> None:
        cursor = tuple(np.clip(cursor, 0, self.image.last).tolist())
        if cursor != self.cursor:
            self.cursor = cursor
            self.touch()
            may_lack_slices = self.image.dimension == 3 and not self._worker.is_idle
            if self.other is None and ("--at" in self.settings.words or may_lack_slices):
                self._request()

    def shade(self, shading: Shading, window: float, level: float) -> None:
        shading.choose(window, level)
        self.touch()

    def readout(self) -> str:
        """The place and the values under the mouse, or else at the cursor."""
        index, scale = self.pointer or self.cursor, self.dataset.scale
        parts = [f"Pixel {_numbers(index[: len(among('xyz', self.dataset.header.axes))])}"]
        if not scale.is_picture and scale.unit != "px":
            parts[0] += (
                f" at {_numbers(self.dataset.point(index))} {scale.unit}".rstrip()
                + " (LPS)" * self.dataset.is_anatomical
            )
        point = self.image.points(index)
        for title, grids in zip(self.scene.titles, ((self.image,), self.scene.result_images), strict=True):
            values = [value for grid in grids if (value := grid.value_at(point)) is not None]
            parts += [f"{title}: {_numbers(value)}" for value in values[:1]]
        return "      ".join(parts)

    def commands(self) -> tuple[str, str]:
        """The command and the Python that give what is on show. Each is a comment if there is none."""
        request, preview = self.shown, self.scene.preview
        if request is None or preview is None:
            return "", ""
        command = saving.command_line(request, self._output or saving.new_name(request))
        if not self.dataset.is_file or self._arrays.keys() & set(request.settings.words.values()):
            command = f"# With files in place of the arrays: {command}"
        if not preview.python:
            return command, "# No single call of a filter gives this frame, so there is only the command."
        return command, f"result = {preview.python[self.scene.level if preview.levels else 0]}"

    def print_commands(self) -> None:
        command, python = self.commands()
        if command:
            modules = {"fastfiltering.": "fastfiltering", "itk.": "itk", "np.": "numpy as np"}
            imports = [module for prefix, module in modules.items() if prefix in python]
            print(command, f"import {', '.join(imports)}; " * bool(imports) + python, sep="\n", flush=True)

    def save(self) -> None:
        """Writes the result on show, for all frames. This goes on beside the window."""
        if self.shown is None or self.scene.preview is None or self._saving is not None:
            return
        if changed := self.scene.preview.changed_files():
            self.message = f"Not saved, as {changed[0]} has changed. Look at the new result, and save again."
            self._request(follow=False)
            return
        self.print_commands()
        task = saving.Saving(self.shown, self._output or saving.new_name(self.shown))
        self._saving = task, self._worker.call(task.run)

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
        if self.other is None:
            self.scene.side.show([*controls.job_rows(self), *report])
        if self._is_stale:
            self.scene.show_slices(self.cursor)
        self.scene.bar.show(controls.view_rows(self))
        self._is_stale, self._report = False, report
        self.scene.draw(is_dragging=self.is_dragging, is_turning=self.is_turning)
        self.window.SetWindowName(printable(self._write_title()))

    def settle(self) -> None:
        """Waits for the whole result and for any saving, and draws the window."""
        while not self._worker.is_idle or self._saving:
            self._collect(TICK)
        self.step()

    def finish_saving(self) -> None:
        """Waits for a saving that is under way, and raises its failure."""
        if self._saving:
            print(f"Still saving {self._saving[0].output}; Ctrl-C gives that up.", file=sys.stderr, flush=True)
            self._saving[1].result()

    def close(self) -> None:
        """Aborts all work."""
        if self._saving:
            self._saving[0].cancelled = True
        self._worker.close()

    def _switch(self, settings: Settings) -> None:
        self.settings, self.shown, self.refusal = settings.completed(self.dataset.scale), None, ""
        self.scene.set_preview(None)
        self._request()

    def _request(self, *, follow: bool = True) -> None:
        """With `follow`, a pattern that is cut from the input moves to the cursor."""
        self.touch()
        if self.other is not None:
            self.scene.compare(self._placed(self.other.grid(self.frame)))
            return
        if follow and "--at" in self.settings.words:
            axes, place = self.dataset.index_axes, dict(zip("xyz", self.cursor, strict=True)) | self.frame
            self.settings = self.settings.with_word("--at", ",".join(str(place.get(axis, 0)) for axis in axes))
        self._worker.submit(Request(self.dataset, self.settings, dict(self.frame), self.cursor, self._arrays))

    def _placed(self, other: Grid) -> Grid:
        """The image to compare, in the input's space. Images of one size coincide if either is a plain array."""
        assert self.other is not None
        image = self.image
        if (other.is_plain or image.is_plain) and other.size == image.size:
            return replace(image, pixels=other.pixels)
        if other.dimension != image.dimension or not np.allclose(other.direction, image.direction, atol=1e-3):
            raise ValueError(
                f"{self.other.name} and {self.dataset.name} differ in their dimension or in the directions of their "
                "axes; to be compared they must agree in both, so resample one first."
            )
        factor = units.ratio(self.other.header.unit, self.dataset.header.unit)
        return replace(other, spacing=factor * other.spacing, origin=factor * other.origin)

    def _collect(self, timeout: float) -> None:
        if self._saving and self._saving[1].done():
            (task, future), self._saving = self._saving, None
            try:
                self.message = " ".join([f"Saved {task.output}.", *future.result()])
            except FAILURES as error:
                self.message = f"Not saved: {describe(error)}"
                print(self.message, file=sys.stderr, flush=True)
        ended = self._worker.poll(timeout)
        if ended is None or ended[0].settings.job != self.settings.job:
            return
        request, outcome = ended
        self.shown, self.refusal = (request, "") if isinstance(outcome, Preview) else (None, describe(outcome))
        self.scene.set_preview(outcome if isinstance(outcome, Preview) else None)
        self.touch()

    def _write_report(self) -> list[Row]:
        running, preview = self._worker.running, self.scene.preview
        tenths = int(10 * running.progress) if running and not running.prefers_slices and not self.is_dragging else 0
        message = self.message
        if self._saving:
            message = f"Saving {self._saving[0].output}: {10 * int(10 * self._saving[0].progress)} %"
        lines = [f"Working: {10 * tenths} %" if tenths else "", message]
        if self.refusal:
            headline, lines = "No result", [self.refusal, message]
        elif self.shown is None or preview is None:
            headline = "Working"
        else:
            headline = f"Filtered {'' if preview.is_whole else 'three slices '}in {_duration(self.shown.seconds)}"
            lines = [*preview.notes, *lines]
        return [Text(headline, WHITE), *map(Text, lines)]

    def _write_title(self) -> str:
        """It names what is on show, which may lag behind the controls."""
        if self.other is not None:
            return " and ".join(self.scene.titles)
        arguments = self.shown.settings.arguments if self.shown else []
        return " ".join([self.dataset.name, "-", self.settings.job, *arguments])
