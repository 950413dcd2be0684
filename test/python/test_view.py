import gc
import shutil
import threading
import time

import itk
import numpy as np
import pytest
from fastfiltering.view import MENU, show
from fastfiltering.view.dataset import Dataset
from fastfiltering.view.gestures import Gestures
from fastfiltering.view.launch import SIZE
from fastfiltering.view.preview import Request
from fastfiltering.view.scene import BAR_HEIGHT, SIDE_WIDTH
from fastfiltering.view.screenshot import photograph
from fastfiltering.view.settings import Settings
from fastfiltering.view.worker import Worker
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkRenderingUI import vtkGenericRenderWindowInteractor

PATIENCE = 120  # seconds, against hangs
SLICE = "examples/data/BrainProtonDensitySliceBorder20.mhd"
COS, SIN = np.cos(np.pi / 6), np.sin(np.pi / 6)
TURNED = np.array([[COS, -SIN, 0], [SIN, COS, 0], [0, 0, 1]]) @ [[1, 0, 0], [0, 0, -1], [0, 1, 0]]


def oblique(pixels):
    """Anisotropic too, with the image's y along the body."""
    image = itk.image_from_array(pixels)
    image.SetSpacing([1, 1.5, 2.5])
    image.SetOrigin([-20, 31, 7])
    image.SetDirection(TURNED)
    return image


@pytest.fixture
def noise(rng):
    return oblique(rng.uniform(0, 100, (20, 30, 44)).astype(np.float32))


def picture(viewer, pane):
    """Its rows go up."""
    width, height = viewer.window.GetSize()
    left, bottom, right, top = map(int, pane.area)
    pixels = vtk_to_numpy(photograph(viewer.window).GetPointData().GetScalars())
    return pixels.reshape(height, width, 3)[bottom:top, left:right].astype(int)


def on_screen(pane, point):
    """By VTK's own projection."""
    pane.renderer.SetWorldPoint(*point, 1)
    pane.renderer.WorldToDisplay()
    return np.array(pane.renderer.GetDisplayPoint()[:2])


def test_the_names_load_neither_itk_nor_vtk(fresh_python):
    assert (
        fresh_python("-c", "import sys, fastfiltering.view; print({'itk', 'vtkmodules'} & {*sys.modules})") == "set()\n"
    )


def test_vtk_shares_the_pixels_and_the_geometry(noise):
    noise.SetRegions(itk.ImageRegion[3]([3, -2, 5], itk.size(noise)))
    data = Dataset(noise).grid({}).to_vtk()
    point = [0.0] * 3
    data.TransformIndexToPhysicalPoint(4, 10, 4, point)
    np.testing.assert_allclose(point, noise.TransformIndexToPhysicalPoint([7, 8, 9]))
    noise.SetPixel([7, 8, 9], -5)
    assert data.GetScalarComponentAsDouble(4, 10, 4, 0) == -5


def test_vtk_keeps_the_pixels_alive():
    data = Dataset(itk.image_from_array(np.full((300, 300, 100), 7, np.float32))).grid({}).to_vtk()
    gc.collect()
    assert data.GetScalarRange() == (7, 7)


def test_the_panes_read_the_buffers_of_itk(view, noise):
    scene = view(noise).scene
    for before, after in [*scene.slices, scene.volumes]:
        for pane, pixels in ((before, itk.array_view_from_image(noise)), (after, scene.preview.images[0].pixels)):
            assert np.shares_memory(vtk_to_numpy(pane.mapper.GetInput().GetPointData().GetScalars()), pixels)


@pytest.mark.parametrize("level", [0, 1])
def test_a_ball_is_drawn_round_and_in_its_place(view, level):
    index = np.moveaxis(np.indices((32, 50, 70))[::-1], 0, -1)
    image = oblique((np.linalg.norm((index - (48, 18, 20)) * (1, 1.5, 2.5), axis=-1) < 14).astype(np.float32))
    centre = image.TransformIndexToPhysicalPoint([48, 18, 20])
    viewer = view(image, "pyramid")
    viewer.scene.set_level(level)
    viewer.move((48, 18, 20))
    viewer.settle()
    assert [(pane.plane.name, pane.plane.axis) for pane, _ in viewer.scene.slices] == [
        ("axial", 1),
        ("coronal", 2),
        ("sagittal", 0),
    ]
    for pane in viewer.scene.panes:
        is_volume = pane in viewer.scene.volumes
        colours = picture(viewer, pane)[:-24]
        is_ball = colours[..., 0] - colours[..., 2] > 8 if is_volume else np.ptp(colours, axis=-1) < 3
        places = np.argwhere(is_ball & (colours[..., 0] > (0 if is_volume else 128)))[:, ::-1] + pane.area[:2] + 0.5
        np.testing.assert_allclose(places.mean(axis=0), on_screen(pane, centre), atol=1.5)
        narrow, wide = np.sqrt(np.linalg.eigvalsh(np.cov(places.T)))
        assert wide < 1.1 * narrow
    axial = viewer.scene.slices[0][0]
    left = on_screen(axial, np.add(centre, (10, 0, 0))) - on_screen(axial, centre)
    assert abs(left[1]) < 1e-6 < left[0]


@pytest.mark.parametrize("method", ["reshuffling", "oriented", "sequency", "median", "vessels"])
def test_slices_equal_those_of_the_whole(rng, method):
    dataset, cursor = Dataset(rng.random((160, 170, 180), np.float32)), (170, 9, 3)
    arguments = ["--sigma=1", "--elongation=1.5", "--orientations=3"] * (method == "oriented")
    settings = Settings.given(method, arguments).completed(dataset.scale)
    (whole,) = Request(dataset, settings, {}, cursor).compute().images
    pieces = Request(dataset, settings, {}, cursor, prefers_slices=True).compute().images
    for axis, piece in zip(range(3), pieces, strict=True):
        expected = whole.cut(axis, cursor[axis])
        assert (piece.start, piece.size) == (expected.start, expected.size)
        np.testing.assert_allclose(piece.pixels, expected.pixels, atol=1e-4)


def test_the_result_is_the_filters(view, noise):
    viewer = view(noise, "hierarchical", "--levels 5 --laplacian")
    bands = itk.laplacian_pyramid_image_filter(noise, number_of_levels=5)
    np.testing.assert_array_equal(viewer.scene.slices[0][1].image.pixels, bands[1])
    assert [pane.image.size for pane in viewer.scene.levels[:5]] == [tuple(itk.size(band)) for band in bands]
    assert viewer.shown.seconds > 0


def test_matches_get_boxes(view, noise):
    pixels = itk.array_view_from_image(noise)
    pixels[2:5, 3:8, 30:38] = pixels[9:12, 13:18, 18:26]
    viewer = view(noise, "gray-code", "--size 8,5,3 --matches 2 --separation 5")
    assert [box.first for box in viewer.scene.preview.matches] == [(30, 3, 2), (18, 13, 9)]
    centres = viewer.scene.volumes[1].boxes.segments.reshape(2, -1, 3).mean(axis=1)
    np.testing.assert_allclose(centres[0], viewer.image.points((33.5, 5, 3)))
    for before, after in viewer.scene.slices:
        assert (len(before.boxes.segments), len(after.boxes.segments), len(after.far_boxes.segments)) == (4, 4, 4)
        colours = picture(viewer, after)
        assert np.count_nonzero(colours[..., 1] - colours[..., 0] > 150) > 40


@pytest.mark.parametrize("structure", ["line", "edge"])
def test_glyphs_lie_along_the_structure(view, structure):
    z, y, x = (np.indices((20, 30, 44)).T - (10, 15, 22)).T * np.reshape([2.5, 1.5, 1], (3, 1, 1, 1))
    across = 0.6 * x - 0.8 * y
    values = np.exp(-(across**2 + z**2) / 8) if structure == "line" else np.tanh(across)
    viewer = view(
        oblique(values.astype(np.float32)), "oriented", f"--structure {structure} --elongation 2 --tolerance 0.1"
    )
    pane = viewer.scene.slices[1][1]
    along = np.diff(pane.glyphs.segments, axis=1)[:, 0]
    assert len(along) > 20
    assert np.median(np.abs(along @ TURNED @ (0.8, 0.6, 0)) / np.linalg.norm(along, axis=1)) > 0.99
    assert np.count_nonzero(np.ptp(picture(viewer, pane), axis=-1) > 40) > 100


def test_a_slow_job_shows_slices_first_and_is_overtaken(view, rng, monkeypatch):
    requests, release, compute = [], threading.Event(), Request.compute

    def slowly(request):
        requests.append(request)
        while not (request.prefers_slices or request.cancelled or release.wait(0.01)):
            pass
        return compute(request)

    def step_until(count):
        deadline = time.monotonic() + PATIENCE
        while len(requests) < count:
            assert time.monotonic() < deadline
            viewer.step()

    viewer = view(rng.random((40, 50, 60), np.float32))
    monkeypatch.setattr(Request, "compute", slowly)
    viewer.choose("median")
    step_until(2)
    assert viewer.scene.slices[0][1].image.size == (60, 50, 1)
    assert viewer.scene.volumes[1].image is None
    for rank in ("0.6", "0.7", "0.8"):
        viewer.set("--rank", rank)
    step_until(4)
    release.set()
    viewer.settle()
    history = [(one.settings.words.get("--rank"), one.prefers_slices, one.cancelled) for one in requests]
    assert history == [(None, True, False), (None, False, True), ("0.8", True, False), ("0.8", False, False)]
    assert viewer.scene.volumes[1].image.size == (60, 50, 40)


def test_closing_aborts_a_filter(monkeypatch):
    ends, compute = [], Request.compute

    def watched(request):
        try:
            ends.append(compute(request))
        except RuntimeError as error:
            ends.append(error)

    monkeypatch.setattr(Request, "compute", watched)
    worker, dataset = Worker(slices_first=False), Dataset(np.zeros((200, 200, 200), np.uint8))
    worker.submit(Request(dataset, Settings.given("ridges", ["--sigma=2"]), {}, (0, 0, 0)))
    while worker.running is None or worker.running.progress == 0:
        assert worker.poll(0.01) is None
    worker.close()
    (end,) = ends
    assert isinstance(end, RuntimeError) and "abort" in str(end)


AWKWARD = {
    "colour": lambda rng: itk.image_from_array(rng.integers(0, 255, (20, 30, 3), np.uint8), is_vector=True),
    "alpha volume": lambda rng: itk.image_from_array(rng.integers(0, 255, (6, 7, 8, 4), np.uint8), is_vector=True),
    "deep colour": lambda rng: itk.image_from_array(rng.integers(0, 9999, (9, 9, 3), np.uint16), is_vector=True),
    "field": lambda rng: itk.image_from_array(rng.random((9, 9, 2), np.float32), is_vector=True),
    "one slice": lambda rng: oblique(rng.integers(-999, 999, (1, 9, 9), np.int16)),
    "one column": lambda rng: itk.image_from_array(rng.random((5, 6, 1))),
    "one pixel": lambda rng: itk.image_from_array(np.zeros((1, 1), np.uint8)),
    "not finite": lambda rng: itk.image_from_array(rng.choice([np.nan, np.inf, 1, 2], (8, 8, 8))),
}


@pytest.mark.parametrize("kind", AWKWARD)
def test_every_job_takes_an_awkward_image(view, rng, kind, capfd):
    viewer = view(AWKWARD[kind](rng))
    for menu in MENU:
        viewer.choose(menu)
        viewer.settle()
        if (kind, menu) == ("not finite", "match"):
            assert "finite" in viewer.refusal
        else:
            assert viewer.scene.preview.images[0].size == viewer.image.size, (menu, viewer.refusal)
    assert capfd.readouterr().err == ""


def test_colour_is_drawn_in_colour(view):
    viewer = view(np.full((20, 30, 3), (255, 0, 128), np.uint8), "median")
    for pane in viewer.scene.panes:
        np.testing.assert_allclose(picture(viewer, pane)[220, 160], (255, 0, 128), atol=1)


def test_a_refusal_is_shown_and_passes(view):
    viewer = view(np.full((9, 9), 1e200), "match")
    assert "PatternImage" in viewer.refusal and "No result" in viewer.scene.side.lines
    assert viewer.scene.preview is None
    viewer.choose("convolve")
    viewer.settle()
    assert (viewer.refusal, viewer.scene.preview.is_whole) == ("", True)


def test_window_and_level_follow_the_mouse_and_the_value_is_read_out(view):
    viewer, interactor = view(np.tile(np.arange(100.0), (80, 1)), "gradient"), vtkGenericRenderWindowInteractor()
    Gestures(interactor, viewer)
    before, after = viewer.scene.panes
    interactor.SetEventPosition(*map(int, on_screen(before, (60, 30, 0))))
    interactor.InvokeEvent("MouseMoveEvent")
    viewer.settle()
    assert viewer.readout().split("      ") == ["Pixel 60, 30", "Input: 60", "Result: 1"]
    assert viewer.readout() in viewer.scene.bar.lines

    def shade(pane, x):
        column, row = (on_screen(pane, (x, 30, 0)) - pane.area[:2]).astype(int)
        return picture(viewer, pane)[row, column, 0]

    result = shade(after, 60)
    interactor.SetShiftKey(1)
    interactor.InvokeEvent("LeftButtonPressEvent")
    interactor.SetEventPosition(interactor.GetEventPosition()[0] - 139, interactor.GetEventPosition()[1])
    interactor.InvokeEvent("MouseMoveEvent")
    viewer.settle()
    assert viewer.scene.input_shading.range == pytest.approx((24.75, 74.25), abs=0.1)
    assert [shade(before, x) for x in (20, 60, 80)] == pytest.approx([0, 181, 255], abs=2)
    assert shade(after, 60) == result


def test_the_mouse_links_the_slices_and_moves_the_cameras(view, noise):
    viewer, interactor = view(noise, "pyramid"), vtkGenericRenderWindowInteractor()
    Gestures(interactor, viewer)
    viewer.scene.set_level(0)

    def send(event, pixel):
        interactor.SetEventPosition(*map(int, pixel))
        interactor.InvokeEvent(f"{event}Event")

    def drag(button, start, shift=(0, 0)):
        send(f"{button}ButtonPress", start)
        send("MouseMove", np.add(start, shift))
        send(f"{button}ButtonRelease", np.add(start, shift))
        viewer.settle()

    (axial, _), (_, coronal), _ = viewer.scene.slices
    point = noise.TransformIndexToPhysicalPoint([5, 15, 17])
    drag("Left", on_screen(axial, point))
    send("MouseWheelForward", on_screen(axial, point))
    viewer.settle()
    assert [[pane.mapper.GetSliceNumber() for pane in pair] for pair in viewer.scene.slices] == [
        [16] * 2,
        [17] * 2,
        [5] * 2,
    ]

    start = on_screen(coronal, point)
    drag("Middle", start, (12, -7))
    np.testing.assert_allclose(on_screen(coronal, point) - start, (12, -7), atol=0.01)
    drag("Right", start, (0, 70))
    assert viewer.scene.slices[1][0].view.zoom == pytest.approx(2, abs=0.01)

    before = [picture(viewer, pane) for pane in viewer.scene.volumes]
    drag("Left", np.add(viewer.scene.volumes[0].area[:2], 50), (90, 0))
    assert all(
        np.abs(picture(viewer, pane) - old).mean() > 3 for pane, old in zip(viewer.scene.volumes, before, strict=True)
    )
    drag("Left", np.add(viewer.scene.levels[2].area[:2], 5))
    assert viewer.scene.slices[0][1].image is viewer.scene.preview.levels[2]


def test_bad_arguments_are_refused(root, tmp_path):
    image = tmp_path / "image.png"
    shutil.copy(root / "examples/data/retina.jpg", image)
    for arguments, message in [
        ({"method": "fast"}, "method is 'fast'; it must be one of smooth, "),
        ({"screenshot": tmp_path / "a.gif"}, r"screenshot is .*a.gif; .* one of \.png"),
        ({"screenshot": tmp_path / "none/a.png"}, "folder that exists"),
        ({"screenshot": image}, "which is the image"),
        ({"sigma": -1}, "--sigma: it is '-1', and must be a finite number from 0 up"),
        ({"method": "median", "sigma": 1}, "unrecognized arguments: --sigma"),
        ({"other": image, "sigma": 1}, "compared as they are"),
        ({"screenshot": tmp_path / "a.png", "output": tmp_path / "a.png"}, "must be two files"),
    ]:
        with pytest.raises(ValueError, match=message):
            show(image, **arguments)


def test_without_a_display_there_is_only_the_screenshot(root, tmp_path, fresh_python, monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    program = f"""
from fastfiltering.view import show
show({str(root / "examples/data/ch2.nii.gz")!r}, screenshot="head.png")
try:
    show({str(root / SLICE)!r})
except RuntimeError as error:
    print(error)"""
    assert "no display" in fresh_python("-c", program)
    assert [path.name for path in tmp_path.iterdir()] == ["head.png"]
    pixels = np.asarray(itk.imread(tmp_path / "head.png")).astype(int)
    assert pixels.shape == (*SIZE[::-1], 3)
    panes = [pane for row in np.split(pixels[:-BAR_HEIGHT, SIDE_WIDTH:], 2) for pane in np.split(row, 4, axis=1)]
    assert min(pane.mean() for pane in panes) > 15
    roughness = [np.abs(np.diff(pane[90:170, 90:130], axis=0)).mean() for pane in panes]
    assert all(after < 0.9 * before for before, after in zip(roughness[::2], roughness[1::2], strict=True))
