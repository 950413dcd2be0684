"""The buttons, the sliders and the report, at the left of the window."""

import textwrap

from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow

from fastfiltering.view import METHODS
from fastfiltering.view.drawing import BLUE, GREY, SLATE, WHITE, Patches, Rectangle, add_text
from fastfiltering.view.grid import Grid
from fastfiltering.view.job import Parameter, Values

WIDTH = 250
MARGIN = 14
MOST_SLIDERS = 4


def button_area(row: int, height: int) -> Rectangle:
    top = height - 12 - 28 * row
    return Rectangle(MARGIN, top - 25, WIDTH - MARGIN, top)


def slider_area(row: int, height: int) -> Rectangle:
    """The slider's label is at the top of this, and its track at the bottom."""
    top = height - 166 - 48 * row
    return Rectangle(0, top - 44, WIDTH, top)


def stop_at(x: float, parameter: Parameter) -> int:
    """Which stop of a slider is nearest to a column of the window."""
    return round(min(max((x - MARGIN) / (WIDTH - 2 * MARGIN), 0), 1) * (len(parameter.stops) - 1))


class Panel:
    def __init__(self, window: vtkRenderWindow) -> None:
        self.renderer = vtkRenderer()
        self.renderer.SetBackground(0.12, 0.13, 0.15)
        window.AddRenderer(self.renderer)
        self._patches = Patches(self.renderer)
        self._buttons = [add_text(self.renderer) for _ in METHODS]
        self._labels = [add_text(self.renderer) for _ in range(MOST_SLIDERS)]
        self._time = add_text(self.renderer, 17)
        self._note = add_text(self.renderer, 13, GREY)
        self._note.GetTextProperty().SetLineSpacing(1.25)

    def show_controls(self, height: int, method: str, parameters: list[Parameter], values: Values, image: Grid) -> None:
        patches = []
        for row, (name, text) in enumerate(zip(METHODS, self._buttons, strict=True)):
            area = button_area(row, height)
            patches.append((area, BLUE if name == method else SLATE))
            text.SetInput(f"{row + 1}   {name.capitalize()}")
            text.SetPosition(area.left + 8, area.top - 6)
        for label in self._labels[len(parameters) :]:
            label.SetInput("")
        for row, parameter in enumerate(parameters):
            area, value = slider_area(row, height), values[parameter.name]
            knob = MARGIN + (WIDTH - 2 * MARGIN) * parameter.stops.index(value) / max(len(parameter.stops) - 1, 1)
            track = Rectangle(MARGIN, area.bottom + 11, WIDTH - MARGIN, area.bottom + 16)
            patches += [(track, SLATE), (track._replace(right=knob), BLUE)]
            patches.append((Rectangle(knob - 4, track.bottom - 6, knob + 4, track.top + 6), WHITE))
            self._labels[row].SetInput(parameter.describe(value, image))
            self._labels[row].SetPosition(MARGIN, area.top - 2)
        self._patches.set(patches)
        top = slider_area(len(parameters), height).top - 8
        self._time.SetPosition(MARGIN, top)
        self._note.SetPosition(MARGIN, top - 26)

    def show_report(self, headline: str, *notes: str) -> None:
        self._time.SetInput(headline)
        self._note.SetInput("\n".join(textwrap.fill(note, 35) for note in notes if note))
