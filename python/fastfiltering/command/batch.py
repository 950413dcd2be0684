"""Turns a command with --output-dir into one task for each input, or refuses it before any work."""

import contextlib
import os
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from fastfiltering.command.shared_options import KERNEL_OPTIONS
from fastfiltering.command.staging import identity
from fastfiltering.paths import files_read, files_written, level_names, split_name

_HEADERS = (".mhd", ".nhdr", ".spr", ".hdr", ".hdr.gz")


def _files_of(source: Path) -> list[Path]:
    with contextlib.suppress(OSError):  # An input that cannot be read fails in its turn.
        return [*source.iterdir()] if source.is_dir() else files_read(source)
    return []


def _without_data_files(inputs: Sequence[Path]) -> list[Path]:
    """A pattern such as scans/* names a header and the file of its pixels, which are one image."""
    headers = {source for source in inputs if split_name(source)[1].lower() in _HEADERS}
    data = {os.path.abspath(file) for header in headers for file in _files_of(header)}
    return [source for source in inputs if source in headers or os.path.abspath(source) not in data]


def _task(options: Namespace, source: Path) -> Namespace:
    """The output has the input's name, and its format unless --extension names another."""
    name = Path(os.path.abspath(source)).name
    stem, extension = (name, "/") if os.path.isdir(source) else split_name(Path(name))
    if extension[1:].isdigit():  # DICOM files are often named by a UID.
        stem, extension = name, ""
    warped = options.warped and os.path.join(options.warped, stem + extension)
    if options.job == "motion" or (options.job == "match" and options.scores):  # Few formats hold real numbers.
        extension = extension if extension.lower().startswith((".nii", ".nrrd")) else ".mha"
    elif options.job == "match" and extension.lower() in (".jpg", ".jpeg"):  # Marks of 1 would not survive in these.
        extension = ".png"
    output = os.path.join(options.output_dir, stem + (options.extension or extension))
    # Each task is sent to the worker, which has no use for the long list.
    return Namespace(**vars(options) | {"input": source, "inputs": None, "output": output, "warped": warped})


def _targets(task: Namespace) -> list[Path]:
    targets = []
    for output in filter(None, (task.output, task.warped)):
        folder = output.endswith("/")
        names = level_names(Path(output), task.levels, folder=folder)
        targets += names if folder else [file for name in names for file in files_written(name)]
    return targets


def _verify_distinct(tasks: Sequence[Namespace]) -> None:
    writers: dict[str, Namespace] = {}
    for task in tasks:
        for target in _targets(task):
            if (first := writers.setdefault(os.path.normcase(target), task)) is not task:
                raise ValueError(
                    f"{first.input} and {task.input} would both be written to {target}; "
                    "leave one out, or filter it in another run with its own --output-dir."
                )


def _verify_inputs_survive(tasks: Sequence[Namespace]) -> None:
    """Each task protects its own input. This protects those of the others."""
    earlier = {identity(target): target for task in tasks for target in _targets(task) if os.path.exists(target)}
    for task in tasks if earlier else ():
        for file in filter(os.path.exists, _files_of(task.input)):
            if target := earlier.get(identity(file)):
                raise ValueError(
                    f"cannot write {target}: it belongs to the input {task.input}; give another --output-dir."
                )


def _verify_rereadable(options: Namespace) -> None:
    for name in KERNEL_OPTIONS:
        if (text := getattr(options, name, None)) and Path(text).is_fifo():
            option = name.replace("_", "-")
            raise ValueError(f"--{option} is the pipe {text}, which can be read only once; several inputs need a file.")


def prepare(options: Namespace) -> list[Namespace]:
    """Returns the options of each task, and makes the folders."""
    tasks = [_task(options, source) for source in _without_data_files(options.inputs)]
    _verify_distinct(tasks)
    _verify_inputs_survive(tasks)
    if len(tasks) > 1:
        _verify_rereadable(options)
    for option, folder in {"--output-dir": options.output_dir, "--warped": options.warped}.items():
        try:
            if folder:
                os.makedirs(folder, exist_ok=True)
        except OSError as error:
            raise ValueError(f"{option} is {folder}, which cannot be a folder: {error.strerror}.") from error
    return tasks
