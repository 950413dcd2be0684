"""The command `fastfiltering`. Only the process that does the work loads ITK, so help and Ctrl-C answer at once."""

import os
import signal
import sys
from argparse import Namespace
from collections.abc import Sequence

from fastfiltering.command import batch, signals, supervisor
from fastfiltering.command.console import Console
from fastfiltering.command.options import parse
from fastfiltering.command.parsing import UsageError
from fastfiltering.command.staging import Staging


def _perform(task: Namespace, worker: supervisor.Worker, console: Console) -> list[int]:
    """Filters one input. Returns the signals that came while its outputs were moved into place."""
    with Staging(task.output) as main, Staging(task.warped) as further:
        try:
            outcome = worker.perform(task, [main, further], console.progress)
        except (ValueError, RuntimeError) as error:
            raise RuntimeError(main.unveiled(further.unveiled(str(error)))) from error
        with signals.held() as received:
            main.commit(outcome.inputs)
            further.commit(outcome.inputs)
    console.report(task.input, outcome)
    return received


def _perform_each(tasks: Sequence[Namespace], worker: supervisor.Worker, console: Console) -> None:
    """Goes on after a failure."""
    for task in tasks:
        try:
            if received := _perform(task, worker, console):
                raise KeyboardInterrupt(received[0])
        except BrokenPipeError:
            raise
        except supervisor.FAILURES as error:
            cause = supervisor.describe(error)
            hint = " --extension sets the format of the results." if "format" in cause and "write" in cause else ""
            console.failures.append(f"{task.input}: {cause}{hint}")
        console.advance()


def _filter(options: Namespace) -> int:
    tasks = [options] if options.output_dir is None else batch.prepare(options)
    with signals.raised(), Console(options, len(tasks)) as console, supervisor.Worker() as worker:
        if options.output_dir is None:
            _perform(options, worker, console)
        else:
            _perform_each(tasks, worker, console)
    return int(bool(console.failures))


def _view(options: Namespace) -> None:
    try:
        from fastfiltering.view.launch import launch

        launch(
            options.input,
            options.compare,
            options.method,
            options.job_arguments,
            screenshot=options.screenshot,
            output=options.output,
        )
    except ModuleNotFoundError as error:
        if not (error.name or "").startswith("vtk"):
            raise
        raise ValueError(
            "the viewer needs VTK, from the extra `view`: pip install 'itk-fastfiltering[view]'"
        ) from error


def _fail(error: Exception) -> int:
    print(f"fastfiltering: error: {supervisor.describe(error)}", file=sys.stderr)
    return 2 if isinstance(error, UsageError) else 1


def main(arguments: Sequence[str] | None = None) -> int:
    """Returns the exit status: 0, 1 for a failure, 2 for wrong usage, or 128 and the number of a signal."""
    try:
        options = parse(arguments)
    except SystemExit as end:
        return int(end.code or 0)
    except UsageError as error:
        return _fail(error)
    try:
        if options.job != "view":
            return _filter(options)
        with signals.raised():
            _view(options)
    except KeyboardInterrupt as interruption:
        print("fastfiltering: interrupted.", file=sys.stderr)
        return 128 + int(interruption.args[0] if interruption.args else signal.SIGINT)
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except supervisor.FAILURES as error:
        return _fail(error)
    return 0
