"""Makes the rows of the two panels from the viewer's state: the job's options at the side, and the view's below."""

import math
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from fastfiltering.kernels import SHAPES
from fastfiltering.view import MENU
from fastfiltering.view.dataset import AXIS_NAMES
from fastfiltering.view.drawing import WHITE, YELLOW
from fastfiltering.view.panel import Button, Control, Row, Slider, Text
from fastfiltering.view.scene import Shading
from fastfiltering.view.settings import Option, options_of

if TYPE_CHECKING:
    from fastfiltering.view.viewer import Viewer


def _slider(label: str, stops: Sequence[float], value: float, choose: Callable[[int], None]) -> Slider:
    """Its knob is at the stop that is nearest to the value."""
    return Slider(label, int(np.abs(np.subtract(stops, value)).argmin()), len(stops), choose)


def _first_number(word: str) -> float:
    try:
        return float(word.partition(",")[0])
    except ValueError:  # The job refuses it, and says why.
        return 0


def _number_rows(viewer: "Viewer", option: Option) -> list[Row]:
    settings, scale = viewer.settings, viewer.dataset.scale
    stops, word = option.stops(settings.step(scale)), settings.word(option)
    unit = ("px" if "--pixels" in settings.words else scale.unit) if option.is_length else ""
    label = f"{option.title}: " + ("not used" if settings.is_overruled(option.name) else f"{word} {unit}".strip())
    return [
        [
            _slider(
                label, list(map(float, stops)), _first_number(word), lambda stop: viewer.set(option.name, stops[stop])
            )
        ]
    ]


def _kernel_rows(viewer: "Viewer", option: Option) -> list[Row]:
    """The shapes with their radius, and the user's own kernels."""
    scale, word = viewer.dataset.scale, viewer.settings.word(option)
    shape, _, radius = word.lower().partition(":")
    is_shape = word not in viewer.own_kernels
    is_physical = radius.endswith("mm") if is_shape else not scale.is_isotropic
    step, suffix = (scale.step, "mm") if is_physical else (1, "")
    radius = radius.removesuffix("mm") if is_shape else option.usual_length(step)
    choose = partial(viewer.set, option.name)
    buttons = [Button(one, is_shape and one == shape, partial(choose, f"{one}:{radius}{suffix}")) for one in SHAPES]
    buttons += [
        Button(Path(own).name[-24:], own == word, partial(choose, own, again=True)) for own in viewer.own_kernels
    ]
    stops = option.stops(step)
    label = f"Radius: {radius} {scale.unit if is_physical else 'px'}".strip()
    slider = _slider(
        label, list(map(float, stops)), _first_number(radius), lambda stop: choose(f"{shape}:{stops[stop]}{suffix}")
    )
    return [Text(option.title), buttons, [slider] * is_shape]


def _choice_rows(viewer: "Viewer", option: Option) -> list[Row]:
    settings = viewer.settings
    chosen = None if settings.is_overruled(option.name) else settings.word(option)
    choices = option.action.choices or ()
    return [Text(option.title), [Button(one, one == chosen, partial(viewer.set, option.name, one)) for one in choices]]


def job_rows(viewer: "Viewer") -> list[Row]:
    settings = viewer.settings
    rows: list[Row] = [
        [Button(name.capitalize(), name == settings.menu, partial(viewer.choose, name), 90) for name in MENU]
    ]
    if len(jobs := MENU[settings.menu]) > 1:
        rows += [Text("Job"), [Button(job, job == settings.job, partial(viewer.choose_job, job)) for job in jobs]]
    switches = []
    for name, option in options_of(settings.job).items():
        if name == "--pixels" or (name == "--size" and "--at" not in settings.words):
            continue
        if option.is_switch:
            switches.append(Button(option.title, name in settings.words, partial(viewer.toggle, name)))
        elif option.is_kernel:
            rows += _kernel_rows(viewer, option)
        elif option.slider:
            rows += _number_rows(viewer, option)
        elif option.action.choices:
            rows += _choice_rows(viewer, option)
    return [*rows, switches]


def _shading_sliders(viewer: "Viewer", shading: Shading, prefix: str) -> list[Slider]:
    """They reach from an eighth of the automatic window to eight times it, and a window to either side of its level."""
    low, high = shading.automatic
    windows = (high - low) * 2 ** np.linspace(-3, 3, 49)
    levels = (low + high) / 2 + (high - low) * np.linspace(-1, 1, 81)
    window, level = shading.window, shading.level
    digits = max(0, 2 - math.floor(math.log10(window)))

    def number(value: float) -> str:
        return f"{value:.{digits}f}" if digits < 6 and abs(value) < 1e9 else f"{value:.3g}"

    return [
        _slider(
            f"{prefix}window: {number(window)}".capitalize(),
            windows.tolist(),
            window,
            lambda stop: viewer.shade(shading, windows[stop], level),
        ),
        _slider(
            f"{prefix}level: {number(level)}".capitalize(),
            levels.tolist(),
            level,
            lambda stop: viewer.shade(shading, window, levels[stop]),
        ),
    ]


def view_rows(viewer: "Viewer") -> list[Row]:
    scene = viewer.scene
    controls: list[Control] = [
        Slider(
            f"{AXIS_NAMES.get(axis, f'Axis {axis}')}: {at}",
            at,
            viewer.frame_lengths[axis],
            partial(viewer.go_to, axis),
        )
        for axis, at in viewer.frame.items()
    ]
    controls += _shading_sliders(viewer, scene.input_shading, "")
    if scene.result_shading is not scene.input_shading:
        controls += _shading_sliders(viewer, scene.result_shading, "result's ")
    if viewer.other is not None:
        return [controls, Text(viewer.readout(), YELLOW)]
    controls += [Button("Save (s)", False, viewer.save), Button("Print the commands (p)", False, viewer.print_commands)]
    command, python = viewer.commands()
    return [
        controls,
        Text(viewer.readout(), YELLOW, 1),
        Text(command, WHITE, 1, is_code=True),
        Text(python, WHITE, 2, is_code=True),
    ]
