"""Turns a command with --output-dir into one task for each input, or refuses it before any work."""

import contextlib
import os
from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

from fastfiltering.command.staging import identity
from fastfiltering.paths import files_read, files_written, level_names, split_name


def _task(options: Namespace, source: Path) -> Namespace:
    """The output has the input's name, and its format unless --extension names another."""
    name = Path(os.path.abspath(source)).name
    stem, extension = (name, "/") if source.is_dir() else split_name(Path(name))
    output = os.path.join(options.output_dir, stem + (options.extension or extension))
    return Namespace(**vars(options) | {"input": source, "output": output})


def _targets(task: Namespace) -> list[Path]:
    folder = task.output.endswith("/")
    names = level_names(Path(task.output), task.levels, folder=folder)
    return names if folder else [file for name in names for file in files_written(name)]


def _verify_distinct(tasks: Sequence[Namespace]) -> None:
    writers: dict[str, Namespace] = {}
    for task in tasks:
        for target in _targets(task):
            if (first := writers.setdefault(os.path.normcase(target), task)) is not task:
                raise ValueError(
                    f"{first.input} and {task.input} would both be written to {target}; "
                    "rename one, or give each its own --output-dir."
                )


def _verify_inputs_survive(tasks: Sequence[Namespace]) -> None:
    """Each task protects its own input. This protects those of the others."""
    earlier = {identity(target): target for task in tasks for target in _targets(task) if os.path.exists(target)}
    for task in tasks if earlier else ():
        with contextlib.suppress(OSError):  # An input that cannot be read fails in its turn.
            for file in files_read(task.input):
                if target := earlier.get(identity(file)):
                    raise ValueError(
                        f"cannot write {target}: it belongs to the input {task.input}; give another --output-dir."
                    )


def _verify_rereadable(options: Namespace) -> None:
    for name in ("kernel", "heights", "pattern", "gains"):
        if (text := getattr(options, name, None)) and Path(text).is_fifo():
            raise ValueError(f"--{name} is the pipe {text}, which can be read only once; several inputs need a file.")


def prepare(options: Namespace) -> list[Namespace]:
    """Returns the options of each task, and makes the folder."""
    tasks = [_task(options, source) for source in options.inputs]
    _verify_distinct(tasks)
    _verify_inputs_survive(tasks)
    if len(tasks) > 1:
        _verify_rereadable(options)
    try:
        options.output_dir.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ValueError(
            f"--output-dir is {options.output_dir}, which cannot be a folder: {error.strerror}."
        ) from error
    return tasks
