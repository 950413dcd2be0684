"""Runs the filters beside the window's thread, so that the sliders never wait for them."""

from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from time import monotonic

from fastfiltering.view.job import Job, Result

# In seconds.
FLUENT = 0.1  # A method that takes longer on a whole volume does the slices first.
PATIENCE = 1  # A job that has been overtaken may run this long, so that a moving slider still shows results.
REST = 0.25  # The whole volume follows its slices once the sliders have rested this long.


class Worker:
    """Runs one job at a time. Of the jobs that wait, only the latest is kept."""

    def __init__(self) -> None:
        self.running: Job | None = None
        self._waiting: Job | None = None
        self._whole: Job | None = None  # the job that completes slices, whether it waits or runs
        self._future: Future[Result] = Future()
        self._started = 0.0
        self._is_slow: dict[str, bool] = {}
        self._pool = ThreadPoolExecutor(1)

    @property
    def is_idle(self) -> bool:
        return self.running is None and self._waiting is None

    def submit(self, job: Job) -> None:
        method = job.method
        is_slow = self._is_slow.get(method.name, method.is_slow)
        self._waiting = replace(job, slices_only=is_slow and method.can_slice and job.image.dimension == 3)

    def poll(self, timeout: float) -> tuple[Job, Result | Exception] | None:
        """Waits up to `timeout` seconds, and gives a job if one has ended, with its result or a filter's refusal."""
        self._start_or_cancel()
        job = self.running
        if not wait([self._future], timeout).done or job is None:
            return None
        future, self._future, self.running = self._future, Future(), None
        if not job.slices_only and (job.seconds > FLUENT or not job.cancelled):
            self._is_slow[job.method.name] = job.seconds > FLUENT
        if job.cancelled:
            return None
        try:
            result = future.result()
        except (RuntimeError, MemoryError) as error:  # ITK's exceptions arrive as RuntimeError.
            return job, error
        if job.slices_only and self._waiting is None:
            self._waiting = self._whole = replace(job, slices_only=False, seconds=0)
            self._started = monotonic()
        self._start_or_cancel()
        return job, result

    def close(self) -> None:
        self._waiting = None
        while self.running is not None:
            self.running.cancel()
            self.poll(0.01)
        self._pool.shutdown()

    def _start_or_cancel(self) -> None:
        if self._waiting is None:
            return
        age = monotonic() - self._started
        if self.running is None:
            if self._waiting is not self._whole or age > REST:
                self.running, self._waiting, self._started = self._waiting, None, monotonic()
                self._future = self._pool.submit(self.running.method.compute, self.running)
        elif self.running is self._whole or self.running.method is not self._waiting.method or age > PATIENCE:
            self.running.cancel()
