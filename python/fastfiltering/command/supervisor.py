"""Runs the work in a second process, and shows its progress.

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
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any

from fastfiltering.command.staging import Staging
from fastfiltering.messages import one_line

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


@dataclass
class Outcome:
    inputs: list[Path]  # every file that was read
    text: str  # for standard output
    remarks: list[str]  # for standard error


Progress = Callable[[float], None]
Work = Callable[[Namespace, Staging, Progress], Outcome]


def describe(error: BaseException) -> str:
    text = one_line(error)
    if isinstance(error, MemoryError) or "bad_alloc" in text or "Failed to allocate memory" in text:
        return "there is not enough memory; --memory makes most jobs work in pieces."
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror}."
    return text if isinstance(error, ValueError | RuntimeError | OSError) else f"{type(error).__name__}: {text}"


@contextlib.contextmanager
def _handling(handler: Any) -> Iterator[None]:
    """Leaves alone the signals that the caller ignores, as nohup does."""
    before = {number: signal.getsignal(number) for number in _SIGNALS if signal.getsignal(number) != signal.SIG_IGN}
    for number in before:
        signal.signal(number, handler)
    try:
        yield
    finally:
        for number, earlier in before.items():
            signal.signal(number, earlier)


def signals_raised() -> contextlib.AbstractContextManager[None]:
    """The first request to end raises KeyboardInterrupt with its number. Later ones do not disturb the cleaning up."""

    def interrupt(number: int, _: object) -> None:
        for other in _SIGNALS:
            signal.signal(other, lambda *_: None)
        raise KeyboardInterrupt(number)

    return _handling(interrupt)


def signals_held() -> contextlib.AbstractContextManager[None]:
    """For the last moves, when finishing is quicker and safer than stopping."""
    return _handling(signal.SIG_IGN)


def _end_with_parent(staging: Staging) -> None:
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        staging.discard()
        os._exit(1)


def _serve(work: Work, options: Namespace, staging: Staging, pipe: Connection) -> None:
    def send(message: object) -> None:
        with contextlib.suppress(BrokenPipeError):
            pipe.send(message)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The terminal sends it to both, and the parent answers.
    for number in _SIGNALS[1:]:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, signal.SIG_DFL)
    threading.Thread(target=_end_with_parent, args=(staging,), daemon=True).start()
    try:
        send(work(options, staging, send))
    except Exception as error:
        send(describe(error))


def _follow(pipe: Connection, options: Namespace) -> Outcome | str | None:
    """The worker's last message, or None if it died."""
    from tqdm import tqdm

    shown = {"auto": sys.stderr.isatty(), "always": True, "never": False}[options.progress]
    layout = "{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    delay = 1 if options.progress == "auto" else 0
    size: dict[str, Any] = {"ncols": 60, "nrows": 20}  # A terminal that reports no size would get no bar.
    with tqdm(
        desc=options.job, total=1, bar_format=layout, delay=delay, miniters=0, leave=False, disable=not shown, **size
    ) as bar:
        while True:
            try:
                message = pipe.recv() if pipe.poll(0.25) else 0.0
            except EOFError:
                return None
            if isinstance(message, Outcome | str):
                return message
            bar.update(max(0, min(message, 1 - 1e-9) - bar.n))


def supervise(work: Work, options: Namespace, staging: Staging) -> Outcome:
    """Raises RuntimeError with the worker's error. The worker has ended when this returns or raises."""
    context: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
    receiver, sender = context.Pipe(duplex=False)
    worker = context.Process(target=_serve, args=(work, options, staging, sender), daemon=True)
    worker.start()
    try:
        sender.close()
        if (result := _follow(receiver, options)) is None:
            worker.join()
    finally:
        worker.kill()
        worker.join()
    if isinstance(result, Outcome):
        return result
    if result is None:
        cause = signal.strsignal(-worker.exitcode) if worker.exitcode < 0 else f"status {worker.exitcode}"
        hint = "memory may have run out, so try --memory" if cause == "Killed" else "a file may be damaged"
        result = f"the work ended abruptly ({cause}); {hint}."
    raise RuntimeError(result)
