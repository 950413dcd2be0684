"""Runs the work in a second process.

ITK reads and writes without returning to Python, and a damaged file can crash it. From outside, either can be ended at
once and cleaned up after.
"""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from argparse import Namespace
from collections.abc import Callable
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, Self

from fastfiltering.command import signals
from fastfiltering.command.staging import Staging
from fastfiltering.command.startup import load_itk, load_nibabel
from fastfiltering.messages import one_line


@dataclass
class Outcome:
    inputs: list[Path]  # every file that was read
    table: list[list[str]]  # for standard output: a header and its rows, or nothing
    warnings: list[str]
    figures: list[str]  # for --verbose


Progress = Callable[[float], bool | None]  # It is given the share that is done, and returns True to abort.

FAILURES = (ValueError, OSError, RuntimeError, MemoryError)  # ITK's exceptions arrive as RuntimeError.


def describe(error: BaseException) -> str:
    text = one_line(error)
    if isinstance(error, MemoryError) or "bad_alloc" in text or "Failed to allocate memory" in text:
        return "there is not enough memory; --memory makes most jobs work in pieces."
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}."
    return text if isinstance(error, ValueError | RuntimeError | OSError) else f"{type(error).__name__}: {text}"


def _serve(pipe: Connection) -> None:
    """The worker's life: it answers each task with its progress, and then an outcome or an error's text."""
    stagings: list[Staging] = []

    def send(message: object) -> None:
        with contextlib.suppress(BrokenPipeError, ConnectionResetError):
            pipe.send(message)

    def end_with_parent() -> None:
        if (parent := multiprocessing.parent_process()) is not None:
            parent.join()
            for staging in stagings:
                staging.discard()
            os._exit(1)

    signals.leave_to_parent()
    watcher = threading.Thread(target=end_with_parent, daemon=True)
    watcher.start()
    with contextlib.suppress(EOFError, ConnectionResetError):
        while True:
            options, stagings = pipe.recv()
            try:
                load_itk()
                if ".nii" in options.input.suffixes:
                    load_nibabel()
                from fastfiltering.command.work import perform

                send(perform(options, stagings, send))
            except Exception as error:
                send(describe(error))
    watcher.join()


class Worker:
    """A context for the second process. It serves one task after another, so that ITK is loaded once."""

    def __init__(self) -> None:
        self._process: Any = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def _start(self) -> None:
        context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
        self._pipe, other_end = context.Pipe()
        process = context.Process(target=_serve, args=(other_end,), daemon=True)
        process.start()
        self._process = process
        other_end.close()

    def stop(self) -> None:
        """The next task starts another process."""
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self._pipe.close()
            self._process = None

    def _follow(self, progress: Progress) -> Outcome | str:
        while True:
            message = self._pipe.recv() if self._pipe.poll(0.25) else 0.0
            if isinstance(message, Outcome | str):
                return message
            progress(message)

    def _cause_of_death(self) -> str:
        self._process.join()
        status = self._process.exitcode
        cause = signal.strsignal(-status) if status < 0 else f"status {status}"
        hint = (
            "memory may have run out, so try --memory"
            if cause == "Killed"
            else "a file may be damaged, or the disk full"
        )
        return f"the work ended abruptly ({cause}); {hint}."

    def perform(self, options: Namespace, stagings: list[Staging], progress: Progress) -> Outcome:
        """Raises RuntimeError with the worker's error. Once this returns or raises, the drafts no longer change."""
        if self._process is None:
            self._start()
        try:
            self._pipe.send((options, stagings))
            result = self._follow(progress)
        except (EOFError, ConnectionError):
            result = self._cause_of_death()
            self.stop()
        except BaseException:
            self.stop()
            raise
        if options.memory is not None:
            self.stop()  # The pieces are planned from the most that the process has ever held.
        if isinstance(result, str):
            raise RuntimeError(result)
        return result
