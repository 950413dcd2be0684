"""Lays out the panes, and fills them from the input and a result."""

import time

import numpy as np
from vtkmodules.vtkRenderingCore import vtkRenderWindow

from fastfiltering.view import overlays, panel
from fastfiltering.view.drawing import BLUE, GREEN, SLATE, YELLOW, Rectangle
from fastfiltering.view.grid import Grid, Index, value_range
from fastfiltering.view.job import Box, Result
from fastfiltering.view.methods import MOST_LEVELS
from fastfiltering.view.panes import Pane, SlicePane, VolumePane, planes_of, volume_view

SLOW_DRAWING = 0.05  # seconds
GLYPH_THRESHOLD = 0.3  # of the response that is shown as white


def _cell(area: Rectangle, columns: int, rows: int, place: int) -> Rectangle:
    """A cell of a table, counted as text is read."""
    row, column = divmod(place, columns)
    x = np.rint(np.linspace(area.left, area.right, columns + 1)).tolist()
    y = np.rint(np.linspace(area.top, area.bottom, rows + 1)).tolist()
    return Rectangle(x[column], y[row + 1], x[column + 1], y[row])


def _piece(pieces: tuple[Grid, ...], axis: int) -> Grid:
    return pieces[0] if len(pieces) == 1 else pieces[axis]


class Scene:
    """Each view has two panes with one camera: the input on the left, and the result on the right."""

    def __init__(self, window: vtkRenderWindow, image: Grid) -> None:
        self._window = window
        self._image = image
        self._input_shades = self._shades = value_range(image.pixels)
        self._level_shades: list[tuple[float, float]] = []
        self._is_slow = False
        self.result: Result | None = None
        self.panel = panel.Panel(window)
        self.slices: list[tuple[SlicePane, SlicePane]] = []
        planes = planes_of(image)
        for plane in planes:
            view = plane.view(image)
            before, after = (SlicePane(window, view, plane, is_labelled=image.dimension == 3) for _ in range(2))
            self.slices.append((before, after))
        self.volumes: list[VolumePane] = []
        if image.dimension == 3:
            view = volume_view(image)
            self.volumes = [VolumePane(window, view) for _ in range(2)]
            for pane, title in zip(self.volumes, ("Input", "Result"), strict=True):
                pane.frame.set(overlays.outline(image, Box(image.start, image.size)), SLATE)
                pane.title.SetInput(title)
            self.volumes[0].show(image, self._input_shades)
        self.panes: list[Pane] = [*(pane for pair in self.slices for pane in pair), *self.volumes]
        self.levels = [SlicePane(window, planes[0].view(image), planes[0]) for _ in range(MOST_LEVELS)]
        self._size = (0, 0)

    def arrange(self) -> bool:
        """Fits the panes to the window, and says whether its size has changed."""
        if self._size == self._window.GetSize():
            return False
        self._size = width, height = self._window.GetSize()
        width, height = max(width, panel.WIDTH + 40), max(height, 40)
        self.panel.renderer.SetViewport(0, 0, panel.WIDTH / width, 1)
        columns, rows = (4, 2) if self.volumes else (2, 1)
        for place, pane in enumerate(self.panes):
            pane.place(_cell(Rectangle(panel.WIDTH, 0, width, height), columns, rows, place), width, height)
        strip = Rectangle(panel.MARGIN, panel.MARGIN, panel.WIDTH - panel.MARGIN, max(min(height - 440, 290), 30))
        for place, pane in enumerate(self.levels):
            pane.place(_cell(strip, 2, MOST_LEVELS // 2, place), width, height)
        return True

    def set_result(self, result: Result | None) -> None:
        previous, self.result = self.result, result
        if result is not None:
            self._shades = self._shades_of(result, result.images)
            self._level_shades = [self._shades_of(result, (level,)) for level in result.levels]
        if not self.volumes:
            return
        before, after = self.volumes
        has_boxes = result is not None and result.pattern is not None
        if has_boxes != (previous is not None and previous.pattern is not None):
            before.show(self._image, self._input_shades, is_faint=has_boxes)
        if result is None or result.is_whole:
            shades = (max(self._shades[0], 0), self._shades[1]) if self._shades != self._input_shades else self._shades
            after.show(result.images[0] if result else None, shades, is_faint=has_boxes)
        after.title.SetInput("Result" if result is None or result.is_whole else "Result (to follow)")
        for pane, boxes, colour in zip(self.volumes, self._boxes(), (YELLOW, GREEN), strict=True):
            pane.boxes.set([overlays.outline(self._image, box) for box in boxes], colour)

    def show_slices(self, cursor: Index) -> None:
        image, result = self._image, self.result
        point = image.points(cursor)
        for before, after in self.slices:
            axis = before.plane.axis
            before.show(image, point, self._input_shades)
            after.show(_piece(result.images, axis) if result else None, point, self._shades)
            before.cursor.set(overlays.crosshair(image, cursor, axis) if self.volumes else [], BLUE)
            where = f", {before.plane.name}, {'ijk'[axis]} = {cursor[axis]}" if self.volumes else ""
            before.title.SetInput(f"Input{where}")
            after.title.SetInput("Result")
            for pane, boxes, colour in zip((before, after), self._boxes(), (YELLOW, GREEN), strict=True):
                near = {box for box in boxes if 0 <= cursor[axis] - box.first[axis] < box.size[axis]}
                for lines, chosen, strength in ((pane.boxes, near, 1), (pane.far_boxes, set(boxes) - near, 0.6)):
                    sections = [overlays.section(image, box, axis, cursor[axis]) for box in chosen]
                    lines.set(sections, np.multiply(colour, strength))
            self._show_glyphs(after, cursor)
        levels = result.levels if result else ()
        for number, pane in enumerate(self.levels):
            pane.renderer.SetDraw(number < len(levels))
            if result and number < len(levels):
                pane.show(levels[number], point, self._level_shades[number])
                pane.title.SetInput(str(number))
                pane.title.GetTextProperty().SetBackgroundColor(*(BLUE if levels[number] in result.images else SLATE))
            else:
                pane.show(None, point, self._shades)

    def draw(self, *, is_dragging: bool = False, is_turning: bool = False) -> None:
        """Where volumes are slow to draw, they are coarse while they turn, and wait for the end of any other drag."""
        for pane in self.volumes:
            pane.mapper.SetImageSampleDistance(3 if self._is_slow and is_turning else 1)
        may_wait = self._is_slow and is_dragging and not is_turning
        stale = [pane for pane in self.volumes if pane.is_stale() and not may_wait]
        for pane in self.volumes:
            pane.renderer.SetDraw(pane in stale)
        started = time.perf_counter()
        self._window.Render()
        if stale and not is_turning:
            self._window.WaitForCompletion()
            self._is_slow = time.perf_counter() - started > SLOW_DRAWING
        for pane in stale:
            pane.mark_drawn()

    def _boxes(self) -> tuple[tuple[Box, ...], tuple[Box, ...]]:
        """Those on the input, and those on the result."""
        if self.result is None or self.result.pattern is None:
            return (), ()
        return (self.result.pattern,), self.result.matches

    def _shades_of(self, result: Result, images: tuple[Grid, ...]) -> tuple[float, float]:
        is_residual = bool(result.levels) and images[0] is result.levels[-1]
        if result.scale == "input" or is_residual:
            return self._input_shades
        low, high = value_range(*(image.pixels for image in images))
        peak = max(-low, high)
        return (-peak, peak) if result.scale == "signed" else (0, high if high > 0 else peak)

    def _show_glyphs(self, pane: SlicePane, cursor: Index) -> None:
        if self.result is None or not self.result.orientations:
            pane.glyphs.set([], BLUE)
            return
        axis = pane.plane.axis
        response, orientation = _piece(self.result.images, axis), _piece(self.result.orientations, axis)
        index = cursor[axis] if self.result.is_whole else response.start[axis]
        segments, colours = overlays.glyphs(
            response.cut(axis, index),
            orientation.cut(axis, index),
            axis,
            GLYPH_THRESHOLD * self._shades[1],
            are_normals=self.result.are_normals,
            zoom=min(pane.view.zoom, 4) * (1 if self.volumes else 2),
        )
        pane.glyphs.set(segments, colours)
