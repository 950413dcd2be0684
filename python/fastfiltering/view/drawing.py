"""Lines, rectangles and text as VTK actors."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData
from vtkmodules.vtkRenderingCore import (
    vtkActor,
    vtkActor2D,
    vtkPolyDataMapper,
    vtkPolyDataMapper2D,
    vtkRenderer,
    vtkTextActor,
)

Colour = tuple[float, float, float]

FONT_SIZE = 13

WHITE = (0.92, 0.93, 0.95)
GREY = (0.6, 0.63, 0.68)
SLATE = (0.23, 0.25, 0.29)
BLUE = (0.2, 0.52, 0.88)
YELLOW = (1.0, 0.82, 0.2)
GREEN = (0.3, 0.95, 0.45)


class Rectangle(NamedTuple):
    """In pixels of the window, from its lower left corner."""

    left: float
    bottom: float
    right: float
    top: float

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x < self.right and self.bottom <= y < self.top

    def moved(self, x: float, y: float) -> "Rectangle":
        return Rectangle(self.left + x, self.bottom + y, self.right + x, self.top + y)


def _shapes(corners: ArrayLike, per_shape: int) -> vtkPolyData:
    """Lines of two corners, or polygons of more."""
    coordinates = np.asarray(corners, float).reshape(-1, 3)
    points, cells, shapes = vtkPoints(), vtkCellArray(), vtkPolyData()
    points.SetData(numpy_to_vtk(coordinates, deep=True))  # type: ignore[no-untyped-call]
    cells.SetData(per_shape, numpy_to_vtkIdTypeArray(np.arange(len(coordinates)), deep=True))  # type: ignore[no-untyped-call]
    shapes.SetPoints(points)
    (shapes.SetLines if per_shape == 2 else shapes.SetPolys)(cells)
    return shapes


class Lines:
    """Segments in physical space."""

    def __init__(self, renderer: vtkRenderer, width: float) -> None:
        self._mapper = vtkPolyDataMapper()
        self.actor = vtkActor()
        self.actor.SetMapper(self._mapper)
        self.actor.GetProperty().SetLineWidth(width)
        self.actor.GetProperty().LightingOff()
        renderer.AddActor(self.actor)
        self.set([], WHITE)

    def set(self, segments: ArrayLike, colours: ArrayLike) -> None:
        """Takes the two ends of each segment, and one colour or one for each."""
        self.segments = np.asarray(segments, float).reshape(-1, 2, 3)
        self.actor.SetVisibility(len(self.segments) > 0)
        if len(self.segments) == 0:
            return
        shades = np.broadcast_to(255 * np.asarray(colours), (len(self.segments), 3)).astype(np.uint8)
        shapes = _shapes(self.segments, 2)
        shapes.GetPointData().SetScalars(numpy_to_vtk(shades.repeat(2, axis=0), deep=True))  # type: ignore[no-untyped-call]
        self._mapper.SetInputData(shapes)


class Patches:
    """Filled rectangles, each over those before it."""

    def __init__(self, renderer: vtkRenderer) -> None:
        self._mapper = vtkPolyDataMapper2D()
        actor = vtkActor2D()
        actor.SetMapper(self._mapper)
        renderer.AddViewProp(actor)

    def set(self, patches: list[tuple[Rectangle, Colour]]) -> None:
        shapes = _shapes([[(x0, y0, 0), (x1, y0, 0), (x1, y1, 0), (x0, y1, 0)] for (x0, y0, x1, y1), _ in patches], 4)
        shades = (255 * np.array([colour for _, colour in patches])).astype(np.uint8)
        shapes.GetPointData().SetScalars(numpy_to_vtk(shades.repeat(4, axis=0), deep=True))  # type: ignore[no-untyped-call]
        self._mapper.SetInputData(shapes)


def printable(text: str) -> str:
    """VTK takes only UTF-8, which a file's name need not be."""
    return text.encode(errors="replace").decode()


def add_text(renderer: vtkRenderer, colour: Colour = WHITE) -> vtkTextActor:
    """Text that hangs from its upper left corner."""
    actor = vtkTextActor()
    style = actor.GetTextProperty()
    style.SetFontSize(FONT_SIZE)
    style.SetColor(*colour)
    style.SetVerticalJustificationToTop()
    renderer.AddViewProp(actor)
    return actor
