"""Turns what ITK and its libraries throw or print into single lines."""

import contextlib
import os
import re
import sys
import tempfile
import warnings
from collections.abc import Iterator

_FOR_PROGRAMMERS = re.compile(
    r"\S+\.(?:cxx|hxx|cpp|h):\d+(?: \(\))?:|(?:WARNING|Warning|ERROR|Error): In \S+, line \d+(?:, function .*)?"
    r"|ITK ERROR:|itk::ERROR:|\w+ ?\((?:0x)?[0-9a-fA-F]{8,}\):"
)
_STALE_REASON = re.compile(r" Reason: (?:Success|Inappropriate ioctl for device)$")  # ITK quotes errno, set or not.


def one_line(text: object) -> str:
    """The text without ITK's source files and addresses."""
    return " ".join(_FOR_PROGRAMMERS.sub("", str(text)).split())


@contextlib.contextmanager
def explaining(failure: str) -> Iterator[None]:
    """Prefixes errors with `failure`, and adds to them what C code has printed. Otherwise that is dropped.

    Several of ITK's formats print the cause of an error, and throw something vaguer.
    """
    printed: list[str] = []
    sys.stderr.flush()
    with tempfile.TemporaryFile() as log:
        terminal = os.dup(2)
        os.dup2(log.fileno(), 2)
        try:
            try:
                yield
            finally:
                os.dup2(terminal, 2)
                os.close(terminal)
                log.seek(0)
                printed += filter(None, map(one_line, log.read(1 << 16).decode(errors="replace").splitlines()))
        except OSError as error:
            raise ValueError(f"{failure}: {error.strerror or error}.") from error
        except (RuntimeError, ValueError) as error:
            cause = f" ({printed[0]})" if printed and not printed[0].startswith("HDF5-DIAG") else ""
            raise ValueError(f"{failure}: {_STALE_REASON.sub('', one_line(error))}{cause}") from error


@contextlib.contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """At its end, the list holds each of our own warnings once. Those of other libraries are dropped."""
    lines: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("ignore")
        warnings.filterwarnings("always", category=UserWarning, module="fastfiltering")
        yield lines
    lines += dict.fromkeys(one_line(one.message) for one in caught)


def megabytes(count: float) -> str:
    return f"{count / 1e6:.0f} MB" if count >= 1e7 else f"{count / 1e6:.2g} MB"
