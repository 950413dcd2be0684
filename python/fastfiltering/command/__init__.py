"""The command `fastfiltering`. Only the process that does the work loads ITK, so help and Ctrl-C answer at once."""

import os
import signal
import sys
from argparse import Namespace
from collections.abc import Sequence

from fastfiltering.command import supervisor
from fastfiltering.command.options import parse
from fastfiltering.command.staging import Staging


def _work(options: Namespace, staging: Staging, progress: supervisor.Progress) -> supervisor.Outcome:
    from fastfiltering.command.work import perform

    return perform(options, staging, progress)


def _filter(options: Namespace) -> None:
    with Staging(options.output) as staging:
        try:
            outcome = supervisor.supervise(_work, options, staging)
        except (ValueError, RuntimeError) as error:
            raise RuntimeError(staging.unveiled(str(error))) from error
        with supervisor.signals_held():
            staging.commit(outcome.inputs)
    for remark in outcome.remarks:
        print(remark, file=sys.stderr)
    print(outcome.text, end="", flush=True)


def _view(options: Namespace) -> None:
    from fastfiltering.view import show

    try:
        show(options.input, method=options.method, screenshot=options.screenshot)
    except ModuleNotFoundError as error:
        if not (error.name or "").startswith("vtk"):
            raise
        raise ValueError(
            "the viewer needs VTK, from the extra `view`: pip install 'itk-fastfiltering[view]'"
        ) from error


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0, 1 for a failure, 2 for wrong usage, or 128 and the number of a signal."""
    try:
        options = parse(arguments)
    except SystemExit as end:
        return int(end.code or 0)
    try:
        if options.job == "view":
            _view(options)
        else:
            with supervisor.signals_raised():
                _filter(options)
    except KeyboardInterrupt as interruption:
        print("fastfiltering: interrupted.", file=sys.stderr)
        return 128 + int(interruption.args[0] if interruption.args else signal.SIGINT)
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (ValueError, OSError, RuntimeError, MemoryError) as error:
        print(f"fastfiltering: error: {supervisor.describe(error)}", file=sys.stderr)
        return 1
    return 0
