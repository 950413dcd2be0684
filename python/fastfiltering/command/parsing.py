"""Turns a command line's words into checked values, and wrong usage into one line. Nothing here loads ITK."""

import argparse
import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn


class UsageError(ValueError):
    """A command line that cannot be parsed."""


class Parser(argparse.ArgumentParser):
    def __init__(self, **keywords: Any) -> None:
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **keywords)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -1,2 and -1e-3 are values, and not options

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{' '.join(message.split())}; see '{self.prog} --help'.")


class JobParser(Parser):
    """A job's files are an input and its output, or with --output-dir any number of inputs."""

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> tuple[Any, list[str]]:
        options, rest = super().parse_known_args(args, namespace)
        if "job_arguments" in options:  # The viewer hands them on.
            options.job_arguments = [word for word in rest if word != "--"]
            return options, []
        # argparse leaves over the files that come after an option.
        end = rest.index("--") if "--" in rest else len(rest)
        if unknown := [word for word in rest[:end] if word.startswith("-")]:
            return options, unknown
        files = [options.input, *options.output, *rest[:end], *rest[end + 1 :]]
        if options.output_dir is not None:
            options.inputs, options.output = list(map(Path, files)), None
        elif options.extension is not None:
            self.error("--extension needs --output-dir; a single output has its own")
        elif len(files) > 2:
            self.error(f"there are {len(files)} files; give one input and its output, or several with --output-dir")
        elif len(files) < 2 and options.needs_output:
            self.error("the following arguments are required: output, or --output-dir")
        else:
            options.output = files[1] if files[1:] else None
        return options, []


@dataclass(frozen=True)
class Slider:
    """How the viewer offers an option. `usual` is the filter's default, or for a length where the viewer starts."""

    first: float
    usual: float
    last: float
    is_length: bool = False  # The three values are then in pixels, and the option is in physical units.
    is_power_of_two: bool = False


@dataclass(frozen=True)
class Number:
    low: float = -math.inf
    high: float = math.inf
    kind: Callable[[str], float] = float
    slider: Slider | None = None

    def __call__(self, text: str) -> float:
        low, high = self.low, self.high
        try:
            if math.isfinite(value := self.kind(text)) and low <= value <= high:
                return value
        except (ValueError, OverflowError):
            pass
        bounds = f" from {low} to {high}" if high < math.inf else f" from {low} up" if low > -math.inf else ""
        raise argparse.ArgumentTypeError(
            f"it is {text!r}, and must be a {'whole' if self.kind is int else 'finite'} number{bounds}"
        )


@dataclass(frozen=True)
class ListOf:
    number: Number

    def __call__(self, text: str) -> list[float]:
        return [self.number(part) for part in text.split(",")]


@dataclass(frozen=True)
class KernelText:
    """A file, or a shape with a radius. It is checked once the input's spacing is known."""

    slider: Slider  # for the radius

    def __call__(self, text: str) -> str:
        return text


def length(first: float, usual: float, last: float) -> Number:
    return Number(0, slider=Slider(first, usual, last, is_length=True))


def kernel(usual: float, last: float) -> KernelText:
    return KernelText(Slider(1, usual, last, is_length=True))


def byte_count(text: str) -> float:
    if not (size := re.fullmatch(r"([0-9]{1,15}(?:\.[0-9]*)?) ?([kmgt])(i?)b?", text.lower())):
        raise argparse.ArgumentTypeError(f"it is {text!r}, and must be a size with a unit, such as 800M, 1.5G or 2GiB")
    return float(float(size[1]) * (1024 if size[3] else 1000) ** ("kmgt".index(size[2]) + 1))


def folder(text: str) -> Path:
    if not text:  # as from a variable that is not set
        raise argparse.ArgumentTypeError("it is empty, and must name a folder")
    return Path(text)


def extension(text: str) -> str:
    if not re.fullmatch(r"/|\.?\w+(\.\w+)*", text):
        raise argparse.ArgumentTypeError(f"it is {text!r}, and must be one such as .nii.gz, or / for DICOM folders")
    return text if text[0] in "./" else f".{text}"


def axes(text: str) -> str:
    letters = text.lower()
    if len(set(letters)) < len(letters) or not set("xy") <= set(letters) <= set("xyzwtc"):
        raise argparse.ArgumentTypeError(
            f"it is {text!r}, and must have a letter for each axis: x, y, and any of z, w, t and c, as in xyzt or tcyx"
        )
    return letters
