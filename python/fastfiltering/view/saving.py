"""Saves a result by running the command's own work, and writes that command down."""

import itertools
import os
import shlex
from pathlib import Path

from fastfiltering.command.staging import Staging
from fastfiltering.command.work import perform
from fastfiltering.paths import level_names, split_name
from fastfiltering.view.preview import Request

_GENERAL = (".nii", ".nii.gz", ".nrrd", ".mha", ".tif", ".tiff")  # These hold any result.
_PICTURES = (".png", ".jpg", ".jpeg", ".bmp")


def new_name(request: Request) -> str:
    """For a file in the working folder that replaces none, in the input's format if that holds any result."""
    stem, extension = split_name(Path(request.dataset.name))
    if extension.lower() not in _GENERAL:
        is_picture = extension.lower() in _PICTURES and "--vector" not in request.settings.words
        extension = ".tif" if is_picture else ".nrrd"
    levels = request.options().levels
    names = (f"{stem}-{request.settings.job}{f'-{count}' * (count > 1)}{extension}" for count in itertools.count(1))
    return next(name for name in names if not any(map(os.path.lexists, level_names(Path(name), levels, folder=False))))


def command_line(request: Request, output: str) -> str:
    files = [f"./{name}" if name.startswith("-") else name for name in (str(request.dataset.path), output)]
    return shlex.join(["fastfiltering", request.settings.job, *files, *request.settings.arguments])


def save(request: Request, output: str) -> list[str]:
    """Filters every frame. Returns the warnings."""
    with Staging(output) as staging:
        try:
            outcome = perform(request.options(output), [staging], lambda _: None)
        except (ValueError, RuntimeError) as error:
            raise ValueError(staging.unveiled(str(error))) from error
        staging.commit(outcome.inputs)
    return outcome.warnings
