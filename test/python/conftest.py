import subprocess
import sys
from pathlib import Path

import itk
import numpy as np
import pytest
from shell import Shell

ROOT = Path(__file__).parents[2]


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@pytest.fixture
def shell(monkeypatch, capfd, tmp_path):
    return Shell(monkeypatch, capfd, tmp_path)


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def fresh_python(tmp_path):
    """Runs a new interpreter in an empty folder, and returns what it prints."""

    def run(*arguments):
        done = subprocess.run([sys.executable, *arguments], cwd=tmp_path, capture_output=True, text=True, check=False)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture
def camera(root):
    return itk.array_from_image(itk.imread(root / "test/data/camera.png", itk.F))


@pytest.fixture(scope="module")
def window():
    from fastfiltering.view.launch import open_window

    window = open_window(on_screen=False)
    yield window
    window.Finalize()


@pytest.fixture
def view(window):
    """Starts a viewer off the screen, and waits for its result."""
    from fastfiltering.view.dataset import Dataset
    from fastfiltering.view.settings import Settings
    from fastfiltering.view.viewer import Viewer

    viewers = []

    def start(image, method="smooth", arguments="", **keywords):
        for renderer in list(window.GetRenderers()):
            window.RemoveRenderer(renderer)
        settings = Settings.given(method, arguments.split())
        viewers.append(viewer := Viewer(window, Dataset(image, **settings.of_the_input()), settings, **keywords))
        viewer.settle()
        return viewer

    window.SetSize(940, 640)
    yield start
    for viewer in viewers:
        viewer.close()
