"""What the tests of the command share."""

import os
import sys
from pathlib import Path

import itk
import numpy as np
import SimpleITK

COMMAND = [sys.executable, "-m", "fastfiltering"]
COPY = "--sigma 0"


def oblique(values, **keywords):
    """An image with no default in its geometry."""
    image = itk.image_from_array(values, **keywords)
    dimension = image.GetImageDimension()
    direction = np.eye(dimension)
    direction[:2, :2] = [[0.8, -0.6], [0.6, 0.8]]
    image.SetSpacing([0.5, 1, 2, 3][:dimension])
    image.SetOrigin([10, -20, 30, 0][:dimension])
    image.SetDirection(direction)
    return image


def assert_same_grid(actual, expected):
    for field in ("spacing", "origin", "direction"):
        np.testing.assert_allclose(actual[field], expected[field], atol=1e-4)
    assert itk.size(actual) == itk.size(expected)


def pixels(name):
    """As ITK reads them. SimpleITK has every pixel type."""
    names = SimpleITK.ImageSeriesReader.GetGDCMSeriesFileNames(str(name)) if Path(name).is_dir() else str(name)
    return SimpleITK.GetArrayFromImage(SimpleITK.ReadImage(names))


def contents():
    """Everything under the working folder, hidden or not."""
    return {path: path.read_bytes() if path.is_file() else None for path in Path().rglob("*")}


class Shell:
    """Runs the command's work in this process, where ITK is already loaded."""

    def __init__(self, monkeypatch, capfd, folder):
        from fastfiltering.command import main, supervisor
        from fastfiltering.command.work import perform

        self.main, self.capfd, self.progress, self.threads = main, capfd, [], []
        monkeypatch.chdir(folder)
        monkeypatch.setattr(itk.MultiThreaderBase, "SetGlobalDefaultNumberOfThreads", self.threads.append)
        monkeypatch.setattr(supervisor.Worker, "perform", lambda _, *task: perform(*task[:2], self.progress.append))

    def __call__(self, line):
        status = self.main(line.split())
        printed = self.capfd.readouterr()
        assert status == 0, printed.err
        assert not any(name.startswith(".") for name in os.listdir())
        return printed

    def refused(self, line, status=1):
        """Returns the one line of a failure that has changed no file."""
        before = contents()
        assert self.main(line.split()) == status
        printed = self.capfd.readouterr()
        assert printed.out == "" and printed.err.startswith("fastfiltering: error: ") and printed.err.count("\n") == 1
        assert ".cxx" not in printed.err and ".fastfiltering-" not in printed.err
        assert contents() == before
        return printed.err
