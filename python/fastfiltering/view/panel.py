"""Buttons, sliders and lines of text, laid out in a part of the window."""

import functools
import textwrap
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow, vtkTextActor, vtkTextProperty, vtkTextRenderer

from fastfiltering.view.drawing import (
    BLUE,
    FONT_SIZE,
    GREY,
    SLATE,
    WHITE,
    Colour,
    Patches,
    Rectangle,
    add_text,
    printable,
)

MARGIN = 12
LINE = 16
LETTER = 6.8  # the mean width of one, in pixels
CODE_LETTER = 8


@dataclass(frozen=True)
class Button:
    label: str
    is_on: bool
    press: Callable[[], None]
    width: int = 0  # if it is not that of the label


@dataclass(frozen=True)
class Slider:
    label: str
    stop: int
    count: int
    choose: Callable[[int], None]

    def step(self, steps: int) -> None:
        self.choose(min(max(self.stop + steps, 0), self.count - 1))

    def drag(self, area: Rectangle, x: float) -> None:
        self.choose(round(min(max((x - area.left) / (area.right - area.left), 0), 1) * (self.count - 1)))


@dataclass(frozen=True)
class Text:
    words: str
    colour: Colour = GREY
    most_lines: int = 8
    is_code: bool = False


Control = Button | Slider
Row = Sequence[Control] | Text  # Buttons flow on to further lines, and a row with sliders shares its width out.


@functools.cache
def _measured(label: str) -> int:
    style, box = vtkTextProperty(), [0] * 4
    style.SetFontSize(FONT_SIZE)
    vtkTextRenderer.GetInstance().GetBoundingBox(style, printable(label), box, 72)
    return box[1] - box[0] + 1


def _width(button: Button) -> int:
    return button.width or _measured(button.label) + 14


class Panel:
    def __init__(self, window: vtkRenderWindow) -> None:
        self.renderer = vtkRenderer()
        self.renderer.SetBackground(0.12, 0.13, 0.15)
        window.AddRenderer(self.renderer)
        self.area = Rectangle(0, 0, 1, 1)
        self.controls: list[tuple[Rectangle, Control]] = []  # in the window's coordinates
        self.lines: list[str] = []  # all that is written
        self._patches = Patches(self.renderer)
        self._shapes: list[tuple[Rectangle, Colour]] = []
        self._texts: list[vtkTextActor] = []

    def place(self, area: Rectangle, width: int, height: int) -> None:
        self.area = area
        self.renderer.SetViewport(area.left / width, area.bottom / height, area.right / width, area.top / height)

    def show(self, rows: Sequence[Row]) -> None:
        self.controls, self.lines, self._shapes = [], [], [(Rectangle(0, 0, 0, 0), SLATE)]
        top = self.area.top - 8
        for row in filter(None, rows):
            if isinstance(row, Text):
                top = self._paragraph(row, top)
            else:
                top = (self._sliders if any(isinstance(one, Slider) for one in row) else self._buttons)(row, top)
        for text in self._texts[len(self.lines) :]:
            text.SetInput("")
        self._patches.set([(shape.moved(-self.area.left, -self.area.bottom), colour) for shape, colour in self._shapes])

    def _write(self, words: str, left: float, top: float, colour: Colour = WHITE, *, is_code: bool = False) -> None:
        if len(self.lines) == len(self._texts):
            self._texts.append(add_text(self.renderer))
        text = self._texts[len(self.lines)]
        self.lines.append(words)
        text.SetInput(printable(words))
        text.GetTextProperty().SetFontFamilyAsString("Courier" if is_code else "Arial")
        text.GetTextProperty().SetColor(*colour)
        text.SetPosition(round(left - self.area.left), round(top - self.area.bottom))

    def _paragraph(self, text: Text, top: float) -> float:
        letters = max(
            10, int((self.area.right - self.area.left - 2 * MARGIN) / (CODE_LETTER if text.is_code else LETTER))
        )
        for line in textwrap.wrap(
            text.words, letters, max_lines=text.most_lines, placeholder=" ...", break_on_hyphens=False
        ):
            self._write(line, self.area.left + MARGIN, top, text.colour, is_code=text.is_code)
            top -= LINE
        return top - 2 * bool(text.words)

    def _button(self, button: Button, left: float, top: float) -> None:
        area = Rectangle(left, top - 22, left + _width(button), top)
        self.controls.append((area, button))
        self._shapes.append((area, BLUE if button.is_on else SLATE))
        self._write(button.label, left + (_width(button) - _measured(button.label)) / 2, top - 5)

    def _buttons(self, row: Sequence[Control], top: float) -> float:
        left = first = self.area.left + MARGIN
        for button in (one for one in row if isinstance(one, Button)):
            if left > first and left + _width(button) > self.area.right - MARGIN:
                left, top = first, top - 25
            self._button(button, left, top)
            left += _width(button) + 3
        return top - 30

    def _sliders(self, row: Sequence[Control], top: float) -> float:
        gap, left = 22, self.area.left + MARGIN
        room = self.area.right - MARGIN - left + gap - sum(_width(one) + gap for one in row if isinstance(one, Button))
        width = max(10, min(260, room / sum(isinstance(one, Slider) for one in row) - gap))
        for control in row:
            if isinstance(control, Button):
                self._button(control, left, top - 6)
                left += _width(control) + gap
                continue
            self.controls.append((Rectangle(left, top - 34, left + width, top), control))
            knob = left + width * control.stop / max(control.count - 1, 1)
            track = Rectangle(left, top - 27, left + width, top - 23)
            self._shapes += [(track, SLATE), (track._replace(right=knob), BLUE)]
            self._shapes.append((Rectangle(knob - 4, track.bottom - 5, knob + 4, track.top + 5), WHITE))
            self._write(control.label, left, top)
            left += width + gap
        return top - 39
