"""What the command prints while it works: one bar for all its inputs, warnings, tables and failures."""

import csv
import functools
import sys
from argparse import Namespace
from pathlib import Path
from typing import Any, Self

from fastfiltering.command.supervisor import Outcome


class Console:
    def __init__(self, options: Namespace, count: int) -> None:
        self._options = options
        self._count = count
        self.failures: list[str] = []
        self._done = 0
        self._header: list[str] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if "_bar" in vars(self):
            self._bar.close()
        if self.failures:  # also after Ctrl-C
            summary = f"fastfiltering: error: {len(self.failures)} of {self._count} inputs failed:"
            print(summary, *self.failures, sep="\n  ", file=sys.stderr)

    @functools.cached_property
    def _bar(self) -> Any:
        """Made at the first progress, so that tqdm loads while the worker does."""
        from tqdm import tqdm

        tqdm.monitor_interval = 0  # A process with threads must not fork.
        return tqdm(
            desc=self._options.job,
            total=self._count,
            bar_format="{desc} {percentage:3.0f}%|{bar}| {elapsed}<{remaining}",
            delay=1 if self._options.progress == "auto" else 0,
            disable=not {"auto": sys.stderr.isatty(), "always": True, "never": False}[self._options.progress],
            miniters=0,
            leave=False,
            ncols=60,  # A terminal that reports no size would get no bar.
            nrows=20,
        )

    def progress(self, share: float) -> None:
        """Of the present input."""
        self._bar.update(max(0, self._done + min(share, 1 - 1e-9) - self._bar.n))

    def advance(self) -> None:
        self.progress(1)
        self._done += 1

    def report(self, source: Path, outcome: Outcome) -> None:
        """With --output-dir, each line says which input it is about."""
        named = self._options.output_dir is not None
        prefix = f"{source}: " if named else ""
        lines = [f"fastfiltering: warning: {prefix}{warning}" for warning in outcome.warnings]
        lines += [prefix + figure for figure in outcome.figures if self._options.verbose]
        if lines or outcome.table:
            self._bar.clear()
        sys.stderr.writelines(f"{line}\n" for line in lines)
        if outcome.table:
            header, *rows = outcome.table
            if named:
                header, rows = ["input", *header], [[str(source), *row] for row in rows]
            csv.writer(sys.stdout, lineterminator="\n").writerows(rows if header == self._header else [header, *rows])
            sys.stdout.flush()
            self._header = header
