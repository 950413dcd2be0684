"""How the command and its worker answer Ctrl-C, SIGTERM and SIGHUP."""

import contextlib
import signal
from collections.abc import Iterator
from typing import Any

_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP") if hasattr(signal, name)]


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


def raised() -> contextlib.AbstractContextManager[None]:
    """The first request to end raises KeyboardInterrupt with its number. Later ones do not disturb the cleaning up."""

    def interrupt(number: int, _: object) -> None:
        for other in _SIGNALS:
            signal.signal(other, lambda *_: None)
        raise KeyboardInterrupt(number)

    return _handling(interrupt)


@contextlib.contextmanager
def held() -> Iterator[list[int]]:
    """For the last moves, when finishing is quicker and safer than stopping. Lists the signals that came meanwhile."""
    received: list[int] = []
    with _handling(lambda number, _: received.append(number)):
        yield received


def leave_to_parent() -> None:
    """For the worker. The terminal sends Ctrl-C to both processes, and the parent answers."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    for number in _SIGNALS[1:]:
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, signal.SIG_DFL)
