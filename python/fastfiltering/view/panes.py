"""The parts of the window that show images: slices, and volume renderings."""

import itertools
from dataclasses import dataclass

import numpy as np
from vtkmodules.vtkCommonDataModel import vtkPiecewiseFunction
from vtkmodules.vtkRenderingCore import (
    vtkCamera,
    vtkColorTransferFunction,
    vtkImageSlice,
    vtkImageSliceMapper,
    vtkRenderer,
    vtkRenderWindow,
    vtkVolume,
)
from vtkmodules.vtkRenderingVolumeOpenGL2 import vtkOpenGLGPUVolumeRayCastMapper

from fastfiltering.view.drawing import GREY, SLATE, Lines, Patches, Rectangle, add_text
from fastfiltering.view.grid import Floats, Grid
from fastfiltering.view.overlays import slice_normal

# Where a camera looks, and what is up, in ITK's space, whose axes point to a patient's left, posterior and superior.
# The axial view also has y down, as a picture does.
PLANES = {
    "axial": (np.array([0.0, 0, 1]), np.array([0.0, -1, 0])),
    "coronal": (np.array([0.0, 1, 0]), np.array([0.0, 0, 1])),
    "sagittal": (np.array([-1.0, 0, 0]), np.array([0.0, 0, 1])),
}


def _letter(direction: Floats) -> str:
    axis = int(np.abs(direction).argmax())
    return ("LPS" if direction[axis] > 0 else "RAI")[axis]


class View:
    """A camera on an image, which panes may share."""

    def __init__(self, image: Grid, forward: Floats, up: Floats, corners: Floats) -> None:
        self.camera = vtkCamera()
        self.camera.ParallelProjectionOn()
        self.forward = forward / np.linalg.norm(forward)
        self.right = np.cross(self.forward, up) / np.linalg.norm(np.cross(self.forward, up))
        self.up = np.cross(self.right, self.forward)
        self.depth = 2 * float(np.linalg.norm(image.size * image.spacing))  # No pixel is this far from another.
        self._corners = corners
        self._aspect = 1.0
        self.reset()

    def reset(self) -> None:
        centre = self._corners.mean(axis=0)
        self.camera.SetFocalPoint(*centre)
        self.camera.SetPosition(*(centre - 3 * self.depth * self.forward))
        self.camera.SetViewUp(*self.up)
        self.camera.SetClippingRange(self.depth, 5 * self.depth)
        self.zoom = 1.0
        self.fit(self._aspect)

    def fit(self, aspect: float) -> None:
        """Makes the image fill a pane of this width over height, times the zoom."""
        self._aspect = aspect
        height = max(np.ptp(self._corners @ self.up), np.ptp(self._corners @ self.right) / aspect)
        self.camera.SetParallelScale(0.52 * height / self.zoom)

    def magnify(self, factor: float) -> None:
        self.zoom = min(max(self.zoom * factor, 0.25), 64)
        self.fit(self._aspect)

    def pan(self, shift: Floats) -> None:
        self.camera.SetFocalPoint(*(self.camera.GetFocalPoint() + shift))
        self.camera.SetPosition(*(self.camera.GetPosition() + shift))

    def turn(self, azimuth: float, elevation: float) -> None:
        self.camera.Azimuth(azimuth)
        self.camera.Elevation(min(max(elevation, -45), 45))
        self.camera.OrthogonalizeViewUp()


@dataclass(frozen=True)
class Plane:
    """The slices across one of the image's own axes, named for the anatomical plane that is nearest."""

    name: str
    axis: int

    def view(self, image: Grid) -> View:
        """Faces the slices, with physical space as upright as they allow. So an oblique image looks turned."""
        forward, up = PLANES[self.name]
        normal = slice_normal(image, self.axis)
        middle = image.cut(self.axis, image.size[self.axis] // 2)
        return View(image, normal * np.copysign(1, normal @ forward), up, middle.corners())


def planes_of(image: Grid) -> list[Plane]:
    if image.dimension == 2:
        return [Plane("axial", 2)]
    closeness = np.abs([[slice_normal(image, axis) @ forward for axis in range(3)] for forward, _ in PLANES.values()])
    axes = max(itertools.permutations(range(3)), key=lambda axes: closeness[range(3), axes].prod())
    return [Plane(name, axis) for name, axis in zip(PLANES, axes, strict=True)]


def volume_view(image: Grid) -> View:
    """From the front, the left and a little above."""
    return View(image, np.array([-0.6, 1, -0.3]), np.array([0.0, 0, 1]), image.corners())


class Pane:
    def __init__(self, window: vtkRenderWindow, view: View) -> None:
        self.view = view
        self.area = Rectangle(0, 0, 1, 1)
        self.renderer = vtkRenderer()
        self.renderer.SetActiveCamera(view.camera)
        window.AddRenderer(self.renderer)
        self.boxes = Lines(self.renderer, 2)
        self._border = Patches(self.renderer)
        self.title = add_text(self.renderer)
        self.title.GetTextProperty().SetBackgroundOpacity(0.6)

    def place(self, area: Rectangle, width: int, height: int) -> None:
        self.area = area
        self.renderer.SetViewport(area.left / width, area.bottom / height, area.right / width, area.top / height)
        self.view.fit((area.right - area.left) / (area.top - area.bottom))
        self._border.set([(Rectangle(0, 0, 1, height), SLATE), (Rectangle(0, 0, width, 1), SLATE)])
        self.title.SetPosition(5, area.top - area.bottom - 4)

    def point_at(self, x: float, y: float) -> Floats:
        """The physical point under a pixel of the window, as far away as the camera's focus."""
        area, camera = self.area, self.view.camera
        up = np.array(camera.GetViewUp())
        right = np.cross(camera.GetDirectionOfProjection(), up)
        offset = (x + 0.5 - (area.left + area.right) / 2) * right + (y + 0.5 - (area.bottom + area.top) / 2) * up
        return np.asarray(camera.GetFocalPoint() + offset * 2 * camera.GetParallelScale() / (area.top - area.bottom))


class SlicePane(Pane):
    def __init__(self, window: vtkRenderWindow, view: View, plane: Plane, *, is_labelled: bool = False) -> None:
        super().__init__(window, view)
        self.plane = plane
        self.image: Grid | None = None
        self.mapper = vtkImageSliceMapper()
        self.mapper.SetOrientation(plane.axis)
        self.mapper.BorderOn()
        self._slice = vtkImageSlice()
        self._slice.SetMapper(self.mapper)
        self._slice.GetProperty().SetInterpolationTypeToNearest()
        self._slice.VisibilityOff()
        self.renderer.AddViewProp(self._slice)
        self.cursor, self.far_boxes, self.glyphs = (Lines(self.renderer, width) for width in (1, 1, 1.6))
        for rank, lines in enumerate((self.cursor, self.far_boxes, self.glyphs, self.boxes)):
            lines.actor.SetPosition(*(-(0.5 + 0.1 * rank) * view.depth * view.forward))  # in front of the slice
        if is_labelled:
            for direction, place in ((view.right, (0.965, 0.57)), (-view.up, (0.5, 0.055))):
                letter = add_text(self.renderer, GREY)
                letter.SetInput(_letter(direction))
                letter.GetTextProperty().SetJustificationToCentered()
                letter.GetTextProperty().SetBackgroundOpacity(0.6)
                letter.GetPositionCoordinate().SetCoordinateSystemToNormalizedViewport()
                letter.SetPosition(*place)

    def show(self, image: Grid | None, point: Floats, shades: tuple[float, float]) -> None:
        """Shows the slice that is nearest to a physical point."""
        self._slice.SetVisibility(image is not None)
        if image is not None:
            if image is not self.image:
                self.mapper.SetInputData(image.to_vtk())
            self.mapper.SetSliceNumber(image.nearest(point)[self.plane.axis])
            self._slice.GetProperty().SetColorWindow(shades[1] - shades[0])
            self._slice.GetProperty().SetColorLevel((shades[0] + shades[1]) / 2)
        self.image = image


class VolumePane(Pane):
    """Without a graphics card this is slow to draw, so the window keeps its picture until it is stale."""

    def __init__(self, window: vtkRenderWindow, view: View) -> None:
        super().__init__(window, view)
        self.image: Grid | None = None
        self.mapper = vtkOpenGLGPUVolumeRayCastMapper()
        self.mapper.AutoAdjustSampleDistancesOff()
        self._volume = vtkVolume()
        self._volume.SetMapper(self.mapper)
        self._volume.GetProperty().SetInterpolationTypeToLinear()
        self._volume.GetProperty().SetAmbient(0.3)
        self._volume.GetProperty().ShadeOn()
        self._volume.VisibilityOff()
        self.renderer.AddVolume(self._volume)
        self.frame = Lines(self.renderer, 1)
        self._drawn: tuple[object, ...] = ()
        self._style: tuple[object, ...] = ()

    def show(self, image: Grid | None, shades: tuple[float, float], *, is_faint: bool = False) -> None:
        """The darkest values are clear. Faint volumes show the boxes within them."""
        is_new, self.image = image is not self.image, image
        if not is_new and self._style == (shades, is_faint):
            return
        self._style = shades, is_faint
        self._volume.SetVisibility(image is not None and min(image.size) > 1)
        if image is None:
            return
        if is_new:
            self.mapper.SetInputData(image.grey().to_vtk())
        breadth = max(image.size * image.spacing)
        self.mapper.SetSampleDistance(min(max(image.step / 2, breadth / 250), breadth / 100))
        black, white = shades
        colour, opacity = vtkColorTransferFunction(), vtkPiecewiseFunction()
        for share, shade, density in ((0.12, (0.6, 0.4, 0.3), 0), (0.35, (1, 0.8, 0.68), 0.6), (1, (1, 1, 0.95), 0.9)):
            colour.AddRGBPoint(black + share * (white - black), *shade)
            opacity.AddPoint(black + share * (white - black), density * (0.015 if is_faint else 1))
        self._volume.GetProperty().SetColor(colour)
        self._volume.GetProperty().SetScalarOpacity(opacity)
        self._volume.GetProperty().SetScalarOpacityUnitDistance(breadth / 150)
        self._volume.GetProperty().SetShade(not is_faint)

    def is_stale(self) -> bool:
        return self._state() != self._drawn

    def mark_drawn(self) -> None:
        self._drawn = self._state()

    def _state(self) -> tuple[object, ...]:
        parts = (self.view.camera, self.mapper, self._volume, self.boxes.actor, self.boxes.actor.GetMapper())
        return (self.area, self.title.GetInput(), *(part.GetMTime() for part in parts))
