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
