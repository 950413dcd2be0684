"""The viewer in a real window, driven by the mouse and the keys."""

import os
import shutil
import struct
import subprocess
import sys
import time

import itk
import numpy as np
import pytest
from fastfiltering.view import MENU
from fastfiltering.view.launch import SIZE

PATIENCE = 120  # seconds, against hangs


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
def desktop(tmp_path, rng):
    if not (shutil.which("Xvfb") and shutil.which("xdotool")):
        pytest.skip("A real window needs Xvfb and xdotool; on Debian, the packages xvfb and xdotool.")
    noise = itk.image_from_array(rng.uniform(0, 100, (20, 30, 44)).astype(np.float32))
    noise.SetSpacing([1, 1.5, 2.5])
    itk.imwrite(noise, tmp_path / "noise.mha")
    command = f"Xvfb -displayfd 1 -nolisten tcp -noreset -screen 0 {SIZE[0]}x{SIZE[1]}x24 -fbdir".split()
    with subprocess.Popen([*command, tmp_path], stdout=subprocess.PIPE, text=True) as server:
        environment = os.environ | {"DISPLAY": f":{server.stdout.readline().strip()}"}
        command = [sys.executable, "-c", "from fastfiltering.view import show; show('noise.mha')"]
        with subprocess.Popen(
            command, cwd=tmp_path, env=environment, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
        ) as viewer:
            yield Desktop(tmp_path, viewer, environment)
            viewer.kill()
        server.terminate()


def test_a_real_window_follows_the_controls_and_saves(desktop, view, window, tmp_path):
    def contrasts():
        """In the middle of the coronal panes and of the volumes."""
        screen = desktop.screen()
        return [screen[y : y + 40, x : x + 40, 0].std() for y in (120, 460) for x in (920, 1185)]

    def area_of(label):
        """The same viewer in this process tells where a control is."""
        controls = [*twin.scene.side.controls, *twin.scene.bar.controls]
        return next(area for area, control in controls if control.label.startswith(label))

    def click(label):
        desktop.point(area_of(label).left + 5, area_of(label).bottom + 8)
        desktop.do("click", 1)

    window.SetSize(*SIZE)
    twin = view(tmp_path / "noise.mha")
    desktop.expect("noise.mha - smooth --sigma 2")
    desktop.until(lambda: contrasts()[3] > 1)
    track = area_of("Sigma")
    desktop.point(track.left, track.bottom + 8)
    desktop.do("mousedown", 1)
    desktop.expect("sigma 0$")
    desktop.until(lambda: contrasts()[1] > 50)
    sharp = contrasts()
    desktop.point(track.right + 70, track.bottom + 8)
    desktop.expect("sigma 30")
    desktop.until(lambda: contrasts()[1] < 10)
    assert contrasts()[::2] == sharp[::2]
    assert min(contrasts()[2], sharp[3]) > 1  # Volumes that wait keep their pictures.
    desktop.do("mouseup", 1)
    click("mirror")
    desktop.expect("sigma 30 --border mirror")

    for menu, jobs in reversed(MENU.items()):
        click(menu.capitalize())
        desktop.expect(f" - {jobs[0]}")
    desktop.point(100, track.bottom + 8)
    desktop.do("click", 5)
    desktop.expect("smooth --sigma 25 --border mirror")
    click("Save")
    desktop.until((tmp_path / "noise-smooth.mha").exists)
    expected = itk.fast_gaussian_image_filter(itk.imread(tmp_path / "noise.mha"), sigma=25, border="mirror")
    np.testing.assert_array_equal(itk.imread(tmp_path / "noise-smooth.mha"), expected)

    desktop.do("key", 4)
    desktop.expect(" - median")
    desktop.do("search", "--name", "noise.mha", "windowsize", 1000, SIZE[1])
    desktop.until(lambda: desktop.screen()[460:500, 880:920].mean() > 30 > desktop.screen()[:, 1000:].max())
    desktop.do("key", "q")
    assert (desktop.viewer.wait(60), desktop.viewer.stderr.read()) == (0, "")
    assert (
        desktop.viewer.stdout.readline()
        == "fastfiltering smooth noise.mha noise-smooth.mha --sigma 25 --border mirror\n"
    )
