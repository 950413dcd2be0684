"""Carries out one subcommand, from its inputs to the drafts of its outputs."""

import warnings
from argparse import Namespace
from collections.abc import Sequence

import itk

from fastfiltering import streaming
from fastfiltering.command.jobs import JOBS
from fastfiltering.command.pipeline import Job
from fastfiltering.command.staging import Staging, verify_replaceable
from fastfiltering.command.supervisor import Outcome, Progress
from fastfiltering.files.writing import Sink
from fastfiltering.frames import Result
from fastfiltering.messages import collected_warnings, megabytes
from fastfiltering.paths import files_written, level_names


def _sinks(job: Job, results: list[Result], options: Namespace, stagings: Sequence[Staging]) -> list[Sink]:
    places = [
        (staging, name)
        for staging in stagings
        if staging.target is not None
        for name in level_names(staging.target, options.levels, folder=staging.is_folder)
    ]
    files = [file.resolve() for _, name in places for file in files_written(name)]
    if options.warped and len(set(files)) < len(files):
        raise ValueError(f"--warped is {options.warped}, which would replace the field; give it another name.")
    sinks = []
    for result, (staging, name) in zip(results, places, strict=bool(places)):
        folder = staging.is_folder
        verify_replaceable([name] if folder else files_written(name), job.files, folder=folder)
        sinks.append(Sink(result.header, name, staging.draft(name), compress=options.compress, folder=folder))
    return sinks


def _run(job: Job, options: Namespace, stagings: Sequence[Staging], progress: Progress) -> list[str]:
    """Returns the figures that --verbose shows."""
    results = job.results()
    sinks = _sinks(job, results, options, stagings)
    threads = itk.MultiThreaderBase.GetGlobalDefaultNumberOfThreads()
    stream = streaming.Stream(job.sources, job.filters, results, sinks, job.between, threads, job.held_images)
    pieces = [stream.whole] if options.memory is None else stream.split(options.memory)
    for source in job.sources if len(pieces) > 1 else ():
        source.reader.verify_whole()
    stream.run(pieces, progress, job.inspect)
    if options.memory is not None and (peak := streaming.peak_bytes()) > options.memory:
        warnings.warn(f"the filter's own scratch took the memory to {megabytes(peak)}.", stacklevel=1)
    times = [f"{stage}: {seconds:.3f} s" for stage, seconds in stream.seconds.items()]
    return [f"pieces: {len(pieces)}", f"threads: {stream.threads}", *results[0].figures, *times]


def perform(options: Namespace, stagings: Sequence[Staging], progress: Progress) -> Outcome:
    with collected_warnings() as caught:
        if options.threads or options.memory is not None:
            threads = options.threads or streaming.threads_within(options.memory)
            itk.MultiThreaderBase.SetGlobalDefaultNumberOfThreads(threads)
        if options.memory is not None:
            streaming.return_freed_memory()
        job = JOBS[options.job](options)
        figures = _run(job, options, stagings, progress)
    plans = [f"plan: {row}" for stage in job.filters for row in getattr(stage, "GetPlan", str)().splitlines()]
    figures = [*plans, *figures, f"peak memory: {megabytes(streaming.peak_bytes())}"]
    return Outcome(job.files, job.table, caught, figures)
