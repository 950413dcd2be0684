"""Carries out one subcommand, from its inputs to the drafts of its outputs."""

import warnings
from argparse import Namespace

import itk

from fastfiltering import streaming
from fastfiltering.command.jobs import JOBS, Job
from fastfiltering.command.staging import Staging, verify_replaceable
from fastfiltering.command.supervisor import Outcome, Progress
from fastfiltering.files.writing import Sink
from fastfiltering.messages import megabytes, one_line
from fastfiltering.paths import files_written, level_names


def _sinks(job: Job, options: Namespace, staging: Staging) -> list[Sink]:
    assert staging.target is not None
    sinks, folder = [], staging.is_folder
    for level, name in enumerate(level_names(staging.target, options.levels, folder=folder)):
        verify_replaceable([name] if folder else files_written(name), job.files, folder=folder)
        image, draft = job.filters[-1].GetOutput(level), staging.draft(name)
        sinks.append(
            Sink(image, name, draft, source=job.source, dtype=job.dtype, compress=options.compress, folder=folder)
        )
    return sinks


def _run(job: Job, options: Namespace, staging: Staging, progress: Progress) -> list[str]:
    """Returns the figures that --verbose shows."""
    last = job.filters[-1]
    last.UpdateOutputInformation()
    if staging.target is None:
        job.source.update()
        last.AddObserver(itk.ProgressEvent(), lambda: progress(last.GetProgress()))
        last.Update()
        last.RemoveAllObservers()
        return []
    stream = streaming.Stream(job.sources, job.filters, _sinks(job, options, staging), job.between)
    pieces = [stream.whole] if options.memory is None else stream.split(options.memory, streaming.overhead_bytes())
    stream.run(pieces, progress)
    if options.memory is not None and (peak := streaming.peak_bytes()) > options.memory:
        warnings.warn(f"the filter's own scratch took the memory to {megabytes(peak)}.", stacklevel=1)
    return [f"pieces: {len(pieces)}", *(f"{stage}: {seconds:.3f} s" for stage, seconds in stream.seconds.items())]


def perform(options: Namespace, staging: Staging, progress: Progress) -> Outcome:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.filterwarnings("always", category=UserWarning, module="fastfiltering")
        if options.threads or options.memory is not None:
            threads = options.threads or streaming.threads_within(options.memory)
            itk.MultiThreaderBase.SetGlobalDefaultNumberOfThreads(threads)
        job = JOBS[options.job](options)
        figures = _run(job, options, staging, progress)
    plans = [f"plan: {stage.GetPlan()}" for stage in job.filters if hasattr(stage, "GetPlan")]
    figures = [*plans, *figures, f"peak memory: {megabytes(streaming.peak_bytes())}"]
    return Outcome(job.files, job.table(), list(dict.fromkeys(one_line(one.message) for one in caught)), figures)
