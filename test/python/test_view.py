import gc
import os
import shutil
import struct
import subprocess
import sys
import threading
import time
from dataclasses import replace

import itk
import numpy as np
import pytest
from fastfiltering.view import METHODS, methods, panel, show
from fastfiltering.view.gestures import Gestures
from fastfiltering.view.grid import Grid, open_grid
from fastfiltering.view.job import Job
from fastfiltering.view.launch import SIZE, open_window
from fastfiltering.view.screenshot import photograph
from fastfiltering.view.viewer import Viewer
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


@pytest.fixture(scope="module")
def window():
    window = open_window(on_screen=False)
    window.SetSize(900, 560)
    yield window
    window.Finalize()


@pytest.fixture
def view(window):
    viewers = []

    def start(image, method="hierarchical", **values):
        viewers.append(viewer := Viewer(window, open_grid(image), method, "test"))
        for name, value in values.items():
            viewer.set(name.replace("_", " "), value)
        viewer.settle()
        return viewer

    yield start
    for viewer in viewers:
        viewer.close()
    for renderer in list(window.GetRenderers()):
        window.RemoveRenderer(renderer)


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
    assert tuple(methods.BY_NAME) == METHODS


def test_vtk_shares_the_pixels_and_the_geometry(noise):
    noise.SetRegions(itk.ImageRegion[3]([3, -2, 5], itk.size(noise)))
    data = Grid.from_itk(noise).to_vtk()
    point = [0.0] * 3
    data.TransformIndexToPhysicalPoint(7, 8, 9, point)
    np.testing.assert_allclose(point, noise.TransformIndexToPhysicalPoint([7, 8, 9]))
    noise.SetPixel([7, 8, 9], -5)
    assert data.GetScalarComponentAsDouble(7, 8, 9, 0) == -5


def test_vtk_keeps_the_pixels_alive():
    data = Grid.from_itk(itk.image_from_array(np.full((300, 300, 100), 7, np.float32))).to_vtk()
    gc.collect()
    assert data.GetScalarRange() == (7, 7)


def test_the_panes_read_the_buffers_of_itk(view, noise):
    scene = view(noise).scene
    for before, after in [*scene.slices, scene.volumes]:
        for pane, pixels in ((before, itk.array_view_from_image(noise)), (after, scene.result.images[0].pixels)):
            assert np.shares_memory(vtk_to_numpy(pane.mapper.GetInput().GetPointData().GetScalars()), pixels)


@pytest.mark.parametrize("level", [0, 1])
def test_a_ball_is_drawn_round_and_in_its_place(view, level):
    index = np.moveaxis(np.indices((32, 50, 70))[::-1], 0, -1)
    image = oblique((np.linalg.norm((index - (48, 18, 20)) * (1, 1.5, 2.5), axis=-1) < 14).astype(np.float32))
    centre = image.TransformIndexToPhysicalPoint([48, 18, 20])
    viewer = view(image, Level=level)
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


@pytest.mark.parametrize("name", ["reshuffling", "oriented", "sequency"])
def test_slices_equal_those_of_the_whole(noise, name):
    method, image = methods.BY_NAME[name], open_grid(noise)
    job = Job(method, image, {each.name: each.default for each in method.parameters(image)}, (40, 9, 3))
    (whole,) = method.compute(job).images
    for axis, piece in enumerate(method.compute(replace(job, slices_only=True)).images):
        expected = whole.cut(axis, job.cursor[axis])
        assert (piece.start, piece.size) == (expected.start, expected.size)
        np.testing.assert_allclose(piece.pixels, expected.pixels, atol=1e-3)


def test_the_result_is_the_filters(view, noise):
    viewer = view(noise, Sigma=3, Level=2, Pyramid="Laplacian")
    bands = itk.laplacian_pyramid_image_filter(itk.fast_gaussian_image_filter(noise, sigma=3), number_of_levels=5)
    np.testing.assert_array_equal(viewer.scene.slices[0][1].image.pixels, bands[2])
    assert [pane.image.size for pane in viewer.scene.levels[:5]] == [tuple(itk.size(band)) for band in bands]
    assert viewer.shown.seconds > 0


def test_matches_get_boxes(view, noise):
    pixels = itk.array_view_from_image(noise)
    pixels[2:5, 3:8, 30:38] = pixels[9:12, 13:18, 18:26]
    viewer = view(noise, "gray-code", Pattern_size=8, Matches=2)
    assert [box.first for box in viewer.scene.result.matches] == [(30, 3, 2), (18, 13, 9)]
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
    viewer = view(oblique(values.astype(np.float32)), "oriented", Structure=structure)
    pane = viewer.scene.slices[1][1]
    along = np.diff(pane.glyphs.segments, axis=1)[:, 0]
    assert len(along) > 20
    assert np.median(np.abs(along @ TURNED @ (0.8, 0.6, 0)) / np.linalg.norm(along, axis=1)) > 0.99
    assert np.count_nonzero(np.ptp(picture(viewer, pane), axis=-1) > 40) > 100


def test_a_slow_method_shows_slices_first_and_is_overtaken(view, noise, monkeypatch):
    jobs, release = [], threading.Event()
    oriented = methods.BY_NAME["oriented"]

    def compute(job):
        jobs.append(job)
        while not (job.slices_only or job.cancelled or release.wait(0.01)):
            job.seconds = 1
        return oriented.compute(job)

    def step_until(count):
        deadline = time.monotonic() + PATIENCE
        while len(jobs) < count:
            assert time.monotonic() < deadline
            viewer.step()

    monkeypatch.setitem(methods.BY_NAME, "oriented", replace(oriented, compute=compute))
    viewer = view(noise)
    viewer.choose("oriented")
    step_until(2)
    assert viewer.scene.slices[0][1].image.size == (44, 1, 20)
    assert viewer.scene.volumes[1].image is None
    for sigma in (2.25, 2.5, 3):
        viewer.set("Sigma across", sigma)
    step_until(4)
    release.set()
    viewer.settle()
    history = [(job.values["Sigma across"], job.slices_only, job.cancelled) for job in jobs]
    assert history == [(2, True, False), (2, False, True), (3, True, False), (3, False, False)]
    assert viewer.scene.volumes[1].image.size == (44, 30, 20)


def test_closing_aborts_a_filter():
    oriented, ends = methods.BY_NAME["oriented"], []

    def compute(job):
        try:
            ends.append(oriented.compute(job))
        except RuntimeError as error:
            ends.append(error)

    values = {"Sigma across": 2, "Elongation": 3, "Structure": "line", "Polarity": "both"}
    method = replace(oriented, compute=compute, can_slice=False)
    job = Job(method, Grid(np.zeros((200, 200, 200), np.uint8), 3), values, (0, 0, 0))
    worker = Worker()
    worker.submit(job)
    while worker.running is None or worker.running.progress() == 0:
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
def test_every_method_takes_an_awkward_image(view, rng, kind, capfd):
    viewer = view(AWKWARD[kind](rng))
    for method in METHODS:
        viewer.choose(method)
        viewer.settle()
        if (kind, method) == ("not finite", "gray-code"):
            assert "every value must be finite" in viewer.refusal
        else:
            assert viewer.scene.result.images[0].size == viewer.image.size
    assert capfd.readouterr().err == ""


def test_colour_is_drawn_in_colour(view):
    viewer = view(itk.image_from_array(np.full((20, 30, 3), (255, 0, 128), np.uint8), is_vector=True), "sequency")
    for pane in viewer.scene.panes:
        np.testing.assert_allclose(picture(viewer, pane)[280, 160], (255, 0, 128), atol=1)


@pytest.mark.parametrize("name", METHODS)
@pytest.mark.parametrize("shape", [(12, 12), (9, 9, 9)])
def test_every_slider_works_at_both_ends(rng, name, shape):
    method, image = methods.BY_NAME[name], open_grid(itk.image_from_array(rng.integers(0, 255, shape, np.uint8)))
    parameters = method.parameters(image)
    assert all(each.default in each.stops for each in parameters)
    for end in (0, -1):
        result = method.compute(Job(method, image, {each.name: each.stops[end] for each in parameters}, (0, 0, 0)))
        assert np.isfinite(result.images[0].pixels).all()


def test_a_refusal_is_shown_and_passes(view):
    viewer = view(itk.image_from_array(np.full((9, 9), 1e200)), "gray-code")
    assert "PatternImage" in viewer.refusal
    assert viewer.scene.result is None
    viewer.choose("reshuffling")
    viewer.settle()
    assert (viewer.refusal, viewer.scene.result.is_whole) == ("", True)
    with pytest.raises(ValueError, match="Radius is 99; it must be one of 1, 2"):
        viewer.set("Radius", 99)


def test_the_mouse_links_the_slices_and_moves_the_cameras(view, noise):
    viewer, interactor = view(noise), vtkGenericRenderWindowInteractor()
    Gestures(interactor, viewer)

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
    assert viewer.shown.values["Level"] == 2


def test_bad_arguments_are_refused(root, tmp_path):
    image = tmp_path / "image.png"
    shutil.copy(root / "examples/data/retina.jpg", image)
    for arguments, message in [
        ({"method": "fast"}, "method is 'fast'; it must be one of reshuffling, "),
        ({"screenshot": tmp_path / "a.gif"}, r"screenshot is .*a.gif; .* one of \.png"),
        ({"screenshot": tmp_path / "none/a.png"}, "folder that exists"),
        ({"screenshot": image}, "which is the image"),
    ]:
        with pytest.raises(ValueError, match=message):
            show(image, **arguments)
    with pytest.raises(ValueError, match="4 dimensions; the viewer needs 2 or 3"):
        open_grid(itk.image_from_array(np.zeros((2, 2, 2, 2), np.float32)))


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
    panes = [pane for row in np.split(pixels[:, panel.WIDTH + 2 :], 2) for pane in np.split(row, 4, axis=1)]
    assert min(pane.mean() for pane in panes) > 15
    roughness = [np.abs(np.diff(pane[90:170, 90:130], axis=0)).mean() for pane in panes]
    assert all(after < 0.9 * before for before, after in zip(roughness[::2], roughness[1::2], strict=True))


class Desktop:
    """The viewer as a user has it: in its own process, in a window of an X server."""

    def __init__(self, folder, viewer, environment):
        self.folder, self.viewer, self.environment = folder, viewer, environment

    def do(self, *words):
        command = ["xdotool", *map(str, words)]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True, timeout=PATIENCE).stdout

    def point(self, x, y):
        self.do("mousemove", int(x), int(SIZE[1] - y))

    def until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            assert self.viewer.poll() is None, self.viewer.stderr.read()
            assert time.monotonic() < deadline
            time.sleep(0.1)

    def expect(self, title):
        self.until(lambda: self.do("search", "--name", title))

    def screen(self):
        """From the server's frame buffer, an XWD file."""
        data = (self.folder / "Xvfb_screen0").read_bytes()
        header = struct.unpack(">25I", data[:100])
        pixels = np.frombuffer(data, np.uint8, offset=header[0] + 12 * header[19])
        return pixels.reshape(header[5], header[4], 4)[..., 2::-1].astype(int)


@pytest.fixture
def desktop(tmp_path, noise):
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("A real window needs Xvfb and xdotool; on Debian, the packages xvfb and xdotool.")
    itk.imwrite(noise, tmp_path / "noise.mha")
    command = f"Xvfb -displayfd 1 -nolisten tcp -noreset -screen 0 {SIZE[0]}x{SIZE[1]}x24 -fbdir".split()
    with subprocess.Popen([*command, tmp_path], stdout=subprocess.PIPE, text=True) as server:
        environment = os.environ | {"DISPLAY": f":{server.stdout.readline().strip()}"}
        command = [sys.executable, "-c", "from fastfiltering.view import show; show('noise.mha')"]
        with subprocess.Popen(command, cwd=tmp_path, env=environment, stderr=subprocess.PIPE, text=True) as viewer:
            yield Desktop(tmp_path, viewer, environment)
            viewer.kill()
        server.terminate()


def test_a_real_window_follows_the_sliders(desktop):
    def contrasts():
        """In the middle of the coronal panes and of the volumes."""
        screen = desktop.screen()
        return [screen[y : y + 40, x : x + 40, 0].std() for y in (130, 520) for x in (890, 1170)]

    desktop.expect("noise.mha - hierarchical - Sigma: 1.5 mm")
    track = panel.slider_area(0, SIZE[1]).bottom + 13
    desktop.point(panel.MARGIN, track)
    desktop.do("mousedown", 1)
    desktop.expect("Sigma: 0 mm")
    desktop.until(lambda: contrasts()[1] > 50)
    sharp = contrasts()
    for share, sigma in ((0.25, 4), (0.5, 8), (1.3, 16)):
        desktop.point(panel.MARGIN + share * (panel.WIDTH - 2 * panel.MARGIN) + 0.5, track)
        desktop.expect(f"Sigma: {sigma} mm")
    desktop.until(lambda: contrasts()[1] < 10)
    assert contrasts()[::2] == sharp[::2]
    assert min(contrasts()[2], sharp[3]) > 3  # Volumes that wait keep their pictures.
    desktop.do("mouseup", 1)

    for row, method in enumerate(METHODS):
        desktop.point(100, panel.button_area(row, SIZE[1]).bottom + 10)
        desktop.do("click", 1)
        desktop.expect(f"{method} - ")
    desktop.do("key", 4)
    desktop.point(100, track)
    desktop.do("click", 4)
    desktop.expect("oriented - Sigma across: 2.25 mm")
    desktop.do("search", "--name", "noise.mha", "windowsize", 1000, SIZE[1])
    desktop.until(lambda: desktop.screen()[520:560, 880:920].mean() > 30 > desktop.screen()[:, 1000:].max())
    desktop.do("key", "q")
    assert (desktop.viewer.wait(60), desktop.viewer.stderr.read()) == (0, "")
