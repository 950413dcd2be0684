"""Runs the filters beside the window's thread, so that the sliders never wait for them."""

from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from dataclasses import replace
from time import monotonic
from typing import TypeVar

from fastfiltering.command.supervisor import FAILURES
from fastfiltering.view.preview import Preview, Request

# In seconds.
FLUENT = 0.1  # A job that takes longer on a whole volume does the slices first.
PATIENCE = 1  # A run that has been overtaken may go on this long, so that a moving slider still shows results.
REST = 0.25  # The whole volume follows its slices once the sliders have rested this long.

T = TypeVar("T")


class Worker:
    """Runs one request at a time. Of those that wait, only the latest is kept."""

    def __init__(self, *, slices_first: bool = True) -> None:
        self.running: Request | None = None
        self._slices_first = slices_first
        self._waiting: Request | None = None
        self._whole: Request | None = None  # the request that completes slices, whether it waits or runs
        self._future: Future[Preview] = Future()
        self._started = 0.0
        self._is_slow: dict[str, bool] = {}
        self._pool = ThreadPoolExecutor(1)

    @property
    def is_idle(self) -> bool:
        return self.running is None and self._waiting is None

    def submit(self, request: Request) -> None:
        is_slow = self._is_slow.get(request.settings.job, True)
        self._waiting = replace(request, prefers_slices=is_slow and self._slices_first)

    def call(self, function: Callable[[], T]) -> Future[T]:
        """Runs other work between two requests. Closing waits for it."""
        return self._pool.submit(function)

    def poll(self, timeout: float) -> tuple[Request, Preview | Exception] | None:
        """Waits up to `timeout` seconds, and gives a request if one has ended, with its preview or its refusal."""
        self._start_or_cancel()
        request = self.running
        if not wait([self._future], timeout).done or request is None:
            return None
        future, self._future, self.running = self._future, Future(), None
        if request.cancelled:
            self._is_slow[request.settings.job] = True
            return None
        try:
            preview = future.result()
        except FAILURES as error:
            return request, error
        if preview.is_whole:
            self._is_slow[request.settings.job] = request.seconds > FLUENT
        elif self._waiting is None:
            self._waiting = self._whole = replace(request, prefers_slices=False, progress=0)
            self._started = monotonic()
        self._start_or_cancel()
        return request, preview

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
                self._future = self._pool.submit(self.running.compute)
        elif self.running is self._whole or self.running.settings.job != self._waiting.settings.job or age > PATIENCE:
            self.running.cancel()
