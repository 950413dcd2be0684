"""What the viewer is set to do: a job of the command, and its options as words. Nothing here loads ITK.

The command's parsers are the only list of options. Their choices, switches and sliders become the viewer's controls.
"""

import argparse
import numbers
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from typing import Any, Self

from fastfiltering.command.options import parse, parsers
from fastfiltering.command.parsing import KernelText, ListOf, Number, Parser, Slider, UsageError
from fastfiltering.command.shared_options import FILES_AND_MEMORY, KERNEL_OPTIONS
from fastfiltering.view import MENU, PAPERS

Words = Mapping[str, str | None]  # by the option's long name; None for a switch that is on

OF_THE_INPUT = ("--series", "--axes", "--spacing")
_OF_A_BATCH = ("--output-dir", "--extension", "--memory", "--progress", "--verbose", "--help")
_ROUND_NUMBERS = [
    Decimal(digits).scaleb(power) for power in range(-34, 34) for digits in (10, 12, 15, 20, 25, 30, 40, 50, 60, 70, 80)
]


@dataclass(frozen=True)
class Scale:
    """How the lengths of an image are given."""

    step: float = 1  # the finest spacing
    unit: str = ""
    is_isotropic: bool = True
    is_picture: bool = False  # Its spacing is a print resolution, so pixels mean more.


def _text(value: Decimal | float) -> str:
    return f"{Decimal(str(value)).normalize():f}"


@dataclass(frozen=True)
class Option:
    """One of a job's options, as its parser describes it."""

    action: argparse.Action

    @property
    def name(self) -> str:
        return self.action.option_strings[-1]

    @property
    def title(self) -> str:
        return "PSF" if self.name == "--psf" else self.name[2:].replace("-", " ").capitalize()

    @property
    def is_switch(self) -> bool:
        return self.action.nargs in (0, "?")

    @property
    def is_kernel(self) -> bool:
        return isinstance(self.action.type, KernelText)

    @property
    def _type(self) -> Any:
        return self.action.type.number if isinstance(self.action.type, ListOf) else self.action.type

    @property
    def slider(self) -> Slider | None:
        return getattr(self._type, "slider", None)

    @property
    def is_length(self) -> bool:
        return self.slider is not None and self.slider.is_length

    @property
    def default(self) -> str:
        """As a word. Where the parser has none, the filter's is the first choice or the slider's usual value."""
        if self.action.default is not None:
            return str(self.action.default)
        return _text(self.slider.usual) if self.slider else str(next(iter(self.action.choices or [""])))

    def stops(self, step: float = 1) -> list[str]:
        """The round numbers that the slider passes. `step` is the length of a pixel."""
        assert self.slider is not None
        first, usual, last, is_length = self.slider.first, self.slider.usual, self.slider.last, self.slider.is_length
        if self.slider.is_power_of_two:
            return [str(2**power) for power in range(32) if first <= 2**power <= last]
        if (first, last) == (0, 1):
            return [_text(count / 20) for count in range(21)]
        step = step if is_length else 1
        values = [
            value for value in _ROUND_NUMBERS if 0.9999 * (first or usual / 4) <= float(value) / step <= 1.0001 * last
        ]
        if isinstance(self._type, Number) and self._type.kind is int:
            values = sorted({value for value in values if value % 1 == 0} | {Decimal(int(usual))})
        return ["0"] * (first == 0) + list(map(_text, values))

    def usual_length(self, step: float) -> str:
        assert self.slider is not None
        return next(stop for stop in self.stops(step) if float(stop) >= 0.9999 * self.slider.usual * step)


def _parser(job: str) -> Parser:
    return parsers()[1][job]


def options_of(job: str) -> dict[str, Option]:
    """Those that say what to compute."""
    groups = [group for group in _parser(job)._action_groups if group.title != FILES_AND_MEMORY]
    options = [Option(action) for group in groups for action in group._group_actions if action.option_strings]
    return {option.name: option for option in options if option.name != "--help"}


def _rivals(job: str, name: str) -> set[str]:
    """The options that cannot go with one."""
    groups = [{Option(one).name for one in group._group_actions} for group in _parser(job)._mutually_exclusive_groups]
    groups.append({"--block", "--gains"})
    return {other for group in groups if name in group for other in group} - {name}


def _split(job: str, arguments: Sequence[str]) -> dict[str, str | None]:
    """By a parser that knows the job's options, but converts none and requires none."""
    parser = Parser(prog=f"fastfiltering {job}", add_help=False, argument_default=argparse.SUPPRESS)
    for option in (Option(action) for action in _parser(job)._actions if action.option_strings):
        if option.name not in _OF_A_BATCH:
            how: dict[str, Any] = (
                {"action": "store_const"} if option.action.nargs == 0 else {"nargs": option.action.nargs}
            )
            parser.add_argument(*option.action.option_strings, dest=option.name, const=None, **how)
    return vars(parser.parse_args(arguments))


def as_arguments(keywords: Mapping[str, Any]) -> tuple[list[str], dict[str, Any]]:
    """Python's keywords as the command's words. An array is named by its keyword, and returned under that name."""
    arguments, arrays = [], {}
    for keyword, given in keywords.items():
        option, value = "--" + keyword.replace("_", "-"), given.item() if getattr(given, "shape", None) == () else given
        if value is None or isinstance(value, bool):
            arguments += [option] * bool(value)
        elif isinstance(value, str | os.PathLike | numbers.Real):
            arguments.append(f"{option}={os.fspath(value) if isinstance(value, os.PathLike) else value}")
        elif keyword in (*KERNEL_OPTIONS, "mask"):
            arrays[keyword] = value
            arguments.append(f"{option}={keyword}")
        else:
            arguments.append(f"{option}={','.join(map(str, value))}")
    return arguments, arrays


@dataclass(frozen=True)
class Settings:
    job: str
    words: Words = field(default_factory=dict)

    @classmethod
    def given(cls, method: str, arguments: Sequence[str]) -> Self:
        """`method` is a button, a job or a paper."""
        job, *implied = PAPERS.get(method) or MENU.get(method, (method,))[:1]
        settings = cls(job, _split(job, [*implied, *arguments]))
        settings.completed(Scale()).parse("input", "output")  # to refuse wrong usage before the image is read
        return settings

    @property
    def menu(self) -> str:
        return next(name for name, jobs in MENU.items() if self.job in jobs)

    @property
    def arguments(self) -> list[str]:
        arguments = []
        for name, word in self.words.items():
            is_option_like = word is not None and word.startswith("-")
            arguments += [f"{name}={word}"] if is_option_like else [name] if word is None else [name, word]
        return arguments

    def parse(self, source: str, output: str) -> argparse.Namespace:
        return parse([self.job, *self.arguments, "--", source, output])

    def of_the_input(self) -> dict[str, Any]:
        """The keywords with which to open it."""
        options = vars(self.completed(Scale()).parse("input", "output"))
        return {name[2:]: options[name[2:]] for name in OF_THE_INPUT if name in self.words}

    def with_word(self, name: str, word: str | None = None) -> Self:
        if name not in (options := options_of(self.job)):
            raise UsageError(f"the option is {name}; for {self.job} it must be one of {', '.join(options)}.")
        rivals = _rivals(self.job, name)
        return replace(self, words={key: old for key, old in self.words.items() if key not in rivals} | {name: word})

    def without(self, name: str) -> Self:
        return replace(self, words={key: word for key, word in self.words.items() if key != name})

    def word(self, option: Option) -> str:
        """The one that was given, or else the default."""
        default = "reflect" if option.name == "--border" and "--thin" in self.words else option.default
        return self.words.get(option.name) or default

    def is_overruled(self, name: str) -> bool:
        """Whether the user has given an option in its place."""
        return bool(_rivals(self.job, name) & self.words.keys())

    def for_job(self, job: str) -> Self:
        """A job of the same button keeps the options that it shares, and any other only those of the input."""
        shared = options_of(job) if job in MENU[self.menu] else ()
        words = {name: word for name, word in self.words.items() if name in shared or name in OF_THE_INPUT}
        return replace(self, job=job, words=words)

    def step(self, scale: Scale) -> float:
        """The length of a pixel, in the unit of this job's options."""
        return 1 if "--pixels" in self.words else scale.step

    def completed(self, scale: Scale) -> Self:
        """With a value for each length and kernel that the user has not given, so that there is something to show."""
        options, settings = options_of(self.job), self
        lengths = {name for name, option in options.items() if option.is_length} | {"--fwhm"}
        if scale.is_picture and "--pixels" in options and not lengths & self.words.keys():
            settings = settings.with_word("--pixels")
        for name, option in options.items():
            if not option.is_length or name in self.words or self.is_overruled(name):
                continue
            if not option.is_kernel:
                settings = settings.with_word(name, option.usual_length(settings.step(scale)))
            elif option.action.default is None:
                radius = option.usual_length(1) if scale.is_isotropic else f"{option.usual_length(scale.step)}mm"
                settings = settings.with_word(name, f"ball:{radius}")
                settings = settings.with_word("--normalize") if self.job == "convolve" else settings
        if self.job == "match" and not {"--pattern", "--at"} & self.words.keys():
            settings = settings.with_word("--at", "0,0")  # The viewer moves it to the cursor.
            settings = replace(settings, words={"--matches": "4", **settings.words})
        return settings
