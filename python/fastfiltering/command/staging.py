"""Outputs are drafted in a hidden folder beside their place, and moved there together once all are complete."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Self


def identity(path: Path) -> tuple[int, int]:
    """The same for all names of one file."""
    status = path.stat()
    return status.st_dev, status.st_ino


def verify_replaceable(targets: Iterable[Path], inputs: Sequence[Path], *, folder: bool) -> None:
    """Refuses an input under any name or link, and whatever is not an earlier file or an empty folder."""
    protected = {identity(path) for path in inputs if path.exists()}
    for target in filter(Path.exists, targets):
        if identity(target) in protected:
            raise ValueError(f"cannot write {target}: it belongs to an input; give the output another name.")
        if folder and not (target.is_dir() and not target.is_symlink() and not any(target.iterdir())):
            raise ValueError(f"cannot write {target}: it exists; a DICOM folder must be new or empty.")
        if not folder and not target.is_file():
            raise ValueError(f"cannot write {target}: it exists, and is not a regular file.")
        if not os.access(target, os.W_OK):
            raise ValueError(f"cannot write {target}: it exists, and is read-only.")


class Staging:
    """A context for the drafts of one output, which the user has named with `text`, and of its companions."""

    def __init__(self, text: str | None) -> None:
        self.target = None if text is None else Path(text)
        self.is_folder = text is not None and (text.endswith(("/", os.sep)) or Path(text).is_dir())
        self._hidden: Path | None = None

    def __enter__(self) -> Self:
        if self.target is not None:
            if self.target.name in ("", ".."):
                raise ValueError(f"the output is '{self.target}'; it must name a file, or a new folder.")
            try:
                made = tempfile.mkdtemp(prefix=".fastfiltering-", dir=self.target.parent)
            except OSError as error:
                raise ValueError(f"cannot write in the folder {self.target.parent}: {error.strerror}.") from error
            self._hidden = self.target.with_name(Path(made).name)
        return self

    def __exit__(self, *_: object) -> None:
        self.discard()

    def discard(self) -> None:
        if self._hidden is not None:
            shutil.rmtree(self._hidden, ignore_errors=True)

    def draft(self, target: Path) -> Path:
        """It has the final name, since a header names its data file."""
        assert self._hidden is not None
        (self._hidden / "new").mkdir(exist_ok=True)
        return self._hidden / "new" / target.name

    def unveiled(self, message: str) -> str:
        """With the outputs' own paths in place of those of their drafts."""
        return re.sub(rf"{re.escape(self._hidden.name)}[/\\]new[/\\]", "", message) if self._hidden else message

    def commit(self, inputs: Sequence[Path]) -> None:
        """Moves all drafts into place, or else puts back what was there."""
        if self.target is None or self._hidden is None:
            return
        moves = {draft: self.target.with_name(draft.name) for draft in sorted((self._hidden / "new").iterdir())}
        verify_replaceable(moves.values(), inputs, folder=self.is_folder)
        steps = list(moves.items())
        if len(moves) > 1 or self.is_folder:  # One file replaces another in a single step.
            (earlier := self._hidden / "old").mkdir()
            steps[:0] = [(target, earlier / target.name) for target in moves.values() if os.path.lexists(target)]
        for done, (origin, destination) in enumerate(steps):
            try:
                origin.replace(destination)
            except OSError as error:
                hidden, self._hidden = self._hidden, None  # Should the way back fail too, the earlier files survive.
                for before, after in reversed(steps[:done]):
                    after.replace(before)
                self._hidden = hidden
                raise ValueError(f"cannot write {self.target.with_name(origin.name)}: {error.strerror}.") from error
