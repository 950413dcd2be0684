"""Lays out the panes, and fills them from the input and a preview."""

import time
from dataclasses import dataclass

import numpy as np
from vtkmodules.vtkRenderingCore import vtkRenderWindow

from fastfiltering.view import overlays
from fastfiltering.view.drawing import BLUE, GREEN, SLATE, YELLOW, Rectangle, printable
from fastfiltering.view.grid import Cuboid, Grid, Index, value_range
from fastfiltering.view.panel import MARGIN, Panel
from fastfiltering.view.panes import Pane, SlicePane, VolumePane, planes_of, volume_view
from fastfiltering.view.preview import Preview

SIDE_WIDTH, BAR_HEIGHT = 300, 122
MOST_LEVELS = 6  # that are shown small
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


@dataclass(eq=False)
class Shading:
    """The values that are drawn as black and as white: those that the user has chosen, or else the automatic ones."""

    automatic: tuple[float, float] = (0, 1)
    chosen: tuple[float, float] | None = None

    @property
    def range(self) -> tuple[float, float]:
        return self.chosen or self.automatic

    @property
    def window(self) -> float:
        return self.range[1] - self.range[0]

    @property
    def level(self) -> float:
        return sum(self.range) / 2

    def choose(self, window: float, level: float) -> None:
        if level - window / 2 < level + window / 2:
            self.chosen = float(level - window / 2), float(level + window / 2)


def _range_about_zero(*images: Grid) -> tuple[float, float]:
    """Zero is black, or grey if there are negative values."""
    low, high = value_range(*(image.pixels for image in images))
    return (0, high) if low >= -0.05 * high else (min(low, -high), max(-low, high))


class Scene:
    """Each view has two panes with one camera: the input on the left, and the result on the right."""

    def __init__(
        self, window: vtkRenderWindow, image: Grid, titles: tuple[str, str], *, is_anatomical: bool, has_jobs: bool
    ) -> None:
        self._window, self._image, self._is_anatomical = window, image, is_anatomical
        self._side_width = SIDE_WIDTH if has_jobs else 0
        self._bar_height = BAR_HEIGHT if has_jobs else BAR_HEIGHT - 52
        self.titles = (printable(titles[0]), printable(titles[1]))
        self.input_shading, self._own_shading = Shading(value_range(image.pixels)), Shading()
        self._level_ranges: list[tuple[float, float]] = []
        self._drawn_boxes: tuple[tuple[Cuboid, ...], ...] = ()
        self._is_slow = False
        self.preview: Preview | None = None
        self.level = 1  # of a pyramid
        self.side, self.bar = Panel(window), Panel(window)
        self.side.renderer.SetDraw(has_jobs)
        self.slices: list[tuple[SlicePane, SlicePane]] = []
        planes = planes_of(image)
        for plane in planes:
            view = plane.view(image)
            before, after = (SlicePane(window, view, plane, is_labelled=is_anatomical) for _ in range(2))
            self.slices.append((before, after))
        self.volumes: list[VolumePane] = []
        if image.dimension == 3:
            view = volume_view(image)
            self.volumes = [VolumePane(window, view) for _ in range(2)]
            for pane, title in zip(self.volumes, self.titles, strict=True):
                pane.frame.set(overlays.outline(image, Cuboid(image.start, image.size)), SLATE)
                pane.title.SetInput(title)
        self.panes: list[Pane] = [*(pane for pair in self.slices for pane in pair), *self.volumes]
        self.levels = [SlicePane(window, planes[0].view(image), planes[0]) for _ in range(MOST_LEVELS)]
        self._size = (0, 0)

    @property
    def result_images(self) -> tuple[Grid, ...]:
        if self.preview is None:
            return ()
        return (self.preview.levels[self.level],) if self.preview.levels else self.preview.images

    @property
    def result_shading(self) -> Shading:
        return self.input_shading if self.preview is None or self.preview.is_comparable else self._own_shading

    def shading_of(self, pane: Pane) -> Shading:
        return self.result_shading if self.panes.index(pane) % 2 else self.input_shading

    def arrange(self) -> bool:
        """Fits the panes to the window, and says whether its size has changed."""
        if self._size == self._window.GetSize():
            return False
        self._size = width, height = self._window.GetSize()
        left, bottom = self._side_width, self._bar_height
        width, height = max(width, left + 40), max(height, bottom + 40)
        self.side.place(Rectangle(0, bottom, max(left, 1), height), width, height)
        self.bar.place(Rectangle(0, 0, width, bottom), width, height)
        columns, rows = (4, 2) if self.volumes else (2, 1)
        for place, pane in enumerate(self.panes):
            pane.place(_cell(Rectangle(left, bottom, width, height), columns, rows, place), width, height)
        strip = Rectangle(MARGIN, bottom, SIDE_WIDTH - MARGIN, max(min(height - 300, bottom + 330), bottom + 30))
        for place, pane in enumerate(self.levels):
            pane.place(_cell(strip, 2, MOST_LEVELS // 2, place), width, height)
        return True

    def set_input(self, image: Grid, *, keeps_shading: bool) -> None:
        self._image = image
        if not keeps_shading:
            self.input_shading = Shading(value_range(image.pixels))
            self._own_shading.chosen = None

    def compare(self, other: Grid) -> None:
        """Two images share a window and a level if their values are alike."""
        own, usual = value_range(other.pixels), self.input_shading.automatic
        self.preview = Preview((other,), bool(np.abs(np.subtract(own, usual)).max() < 0.5 * (usual[1] - usual[0])))
        self._own_shading.automatic = own

    def set_preview(self, preview: Preview | None) -> None:
        self.preview = preview
        if preview is None:
            self._own_shading.chosen = None
            return
        self._level_ranges = [_range_about_zero(level) for level in preview.levels if not preview.is_comparable]
        self.set_level(min(self.level, len(preview.levels) - 1) if preview.levels else self.level)

    def set_level(self, level: int) -> None:
        self.level = level
        if self.result_shading is self._own_shading:
            self._own_shading.automatic = _range_about_zero(*self.result_images)

    def reset(self) -> None:
        """The cameras, the windows and the levels."""
        self.input_shading.chosen = self._own_shading.chosen = None
        for pane in self.panes:
            pane.view.reset()

    def show_slices(self, cursor: Index) -> None:
        image, images = self._image, self.result_images
        point = image.points(cursor)
        for before, after in self.slices:
            axis = before.plane.axis
            before.show(image, point, self.input_shading.range)
            after.show(_piece(images, axis) if images else None, point, self.result_shading.range)
            before.cursor.set(overlays.crosshair(image, cursor, axis) if self.volumes else [], BLUE)
            where = f", {before.plane.name}" * self._is_anatomical + f", {'xyz'[axis]} = {cursor[axis]}"
            before.title.SetInput(self.titles[0] + where * bool(self.volumes))
            after.title.SetInput(self.titles[1] + f", level {self.level}" * bool(self.preview and self.preview.levels))
            for pane, boxes, colour in zip((before, after), self._boxes(), (YELLOW, GREEN), strict=True):
                near = {box for box in boxes if 0 <= cursor[axis] - box.first[axis] < box.size[axis]}
                for lines, chosen, strength in ((pane.boxes, near, 1), (pane.far_boxes, set(boxes) - near, 0.6)):
                    sections = [overlays.section(image, box, axis, cursor[axis]) for box in chosen]
                    lines.set(sections, np.multiply(colour, strength))
            self._show_glyphs(after, cursor)
        levels = self.preview.levels if self.preview else ()
        for number, pane in enumerate(self.levels):
            pane.renderer.SetDraw(number < len(levels))
            shades = self._level_ranges[number] if number < len(self._level_ranges) else self.input_shading.range
            pane.show(levels[number] if number < len(levels) else None, point, shades)
            pane.title.SetInput(str(number))
            pane.title.GetTextProperty().SetBackgroundColor(*(BLUE if number == self.level else SLATE))
        if self.volumes:
            self._show_volumes()

    def _show_volumes(self) -> None:
        (before, after), images, all_boxes = self.volumes, self.result_images, self._boxes()
        has_boxes, (low, high) = any(all_boxes), self.result_shading.range
        before.show(self._image, self.input_shading.range, is_faint=has_boxes)
        if len(images) < 2:
            is_signed = self.result_shading is self._own_shading and low < 0 < high
            after.show(images[0] if images else None, (0 if is_signed else low, high), is_faint=has_boxes)
        after.title.SetInput(self.titles[1] + " (to follow)" * (len(images) > 1))
        if all_boxes != self._drawn_boxes:
            self._drawn_boxes = all_boxes
            for pane, boxes, colour in zip(self.volumes, all_boxes, (YELLOW, GREEN), strict=True):
                pane.boxes.set([overlays.outline(self._image, box) for box in boxes], colour)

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

    def _boxes(self) -> tuple[tuple[Cuboid, ...], tuple[Cuboid, ...]]:
        """Those on the input, and those on the result."""
        if self.preview is None:
            return (), ()
        return (self.preview.pattern,) if self.preview.pattern else (), self.preview.matches

    def _show_glyphs(self, pane: SlicePane, cursor: Index) -> None:
        if self.preview is None or not self.preview.orientations:
            pane.glyphs.set([], BLUE)
            return
        axis = pane.plane.axis
        response, orientation = _piece(self.preview.images, axis), _piece(self.preview.orientations, axis)
        index = cursor[axis] if self.preview.is_whole else response.start[axis]
        segments, colours = overlays.glyphs(
            response.cut(axis, index),
            orientation.cut(axis, index),
            axis,
            GLYPH_THRESHOLD * self.result_shading.range[1],
            are_normals=self.preview.are_normals,
            zoom=min(pane.view.zoom, 4) * (1 if self.volumes else 2),
        )
        pane.glyphs.set(segments, colours)
