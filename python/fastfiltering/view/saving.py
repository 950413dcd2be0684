"""Saves a result by running the command's own work, and writes that command down."""

import itertools
import os
import shlex
from dataclasses import dataclass
from pathlib import Path

from fastfiltering.command.staging import Staging, verify_replaceable
from fastfiltering.command.work import perform
from fastfiltering.paths import PICTURES, level_names, split_name
from fastfiltering.view.dataset import Dataset
from fastfiltering.view.preview import Request

_GENERAL = (".nii", ".nii.gz", ".nrrd", ".mha", ".tif", ".tiff")  # These hold any type of pixel.


def new_name(request: Request) -> str:
    """For a file in the working folder that replaces none, in the input's format if that holds any result."""
    stem, extension = split_name(Path(request.dataset.name))
    if extension.lower() not in _GENERAL:
        extension = ".tif" if extension.lower() in PICTURES else ".nrrd"
    if extension.lower().startswith(".tif") and {"--vector", "--scores"} & request.settings.words.keys():
        extension = ".nrrd"
    levels = request.options().levels
    names = (f"{stem}-{request.settings.job}{f'-{count}' * (count > 1)}{extension}" for count in itertools.count(1))
    return next(name for name in names if not any(map(os.path.lexists, level_names(Path(name), levels, folder=False))))


def command_line(request: Request, output: str) -> str:
    files = [f"./{name}" if name.startswith("-") else name for name in (str(request.dataset.path), output)]
    return shlex.join(["fastfiltering", request.settings.job, *files, *request.settings.arguments])


def verify_output(output: str, dataset: Dataset) -> None:
    """Refuses at the start what could never be saved."""
    with Staging(output) as staging:
        verify_replaceable([Path(output)], dataset.reader.files, folder=staging.is_folder)


@dataclass
class Saving:
    """Filters every frame of a request into a file. Another thread may watch and cancel it."""

    request: Request
    output: str
    progress: float = 0
    cancelled: bool = False

    def _report(self, share: float) -> bool:
        self.progress = share
        return self.cancelled

    def run(self) -> list[str]:
        """Returns the warnings."""
        with Staging(self.output) as staging:
            try:
                outcome = perform(self.request.options(self.output), [staging], self._report)
            except (ValueError, RuntimeError) as error:
                raise ValueError(staging.unveiled(str(error))) from error
            staging.commit(outcome.inputs)
        return outcome.warnings
