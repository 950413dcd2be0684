"""Inputs that could be far slower than their size suggests, each against a plain one."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import itk
import numpy as np
import scipy.signal

from benchmark import convolution, data, matching
from benchmark.data import Array
from benchmark.families import FAMILIES, ball, call_of, dense, element, fixed, noise
from benchmark.measure import Call, duel, race, threads
from benchmark.report import Report, milliseconds

TITLE = "Awkward inputs"

Case = tuple[str, str, Call, Call]  # the awkward work, the plain one, and a call for each


def _under_the_fft() -> Iterator[Case]:
    image, head = noise((1024, 1024)), data.head()
    corner, columns = image[:512, :512].copy(), np.arange(1024)
    cube = np.pad(np.random.default_rng(1).random((80, 80, 80)), 24)
    blurred = scipy.signal.fftconvolve(cube, convolution.dense(3, 7).astype(float), "same")
    cases = [
        (f"63² kernel on 512², 204 columns of {fill:g}", corner, np.where(columns[:512] < 204, fill, corner), 31)
        for fill in np.array([-9999, -3.4e38], np.float32)
    ]
    cases += [
        ("63² kernel on 1024², half NaN", image, np.where(columns < 512, np.nan, image), 31),
        ("15³ kernel on the head, NaN for air", head, np.where(head == 0, np.nan, head), 7),
        ("15³ kernel on 80³ in 128³ of round-off, float64", cube, blurred, 7),
    ]
    for title, plain, awkward, radius in cases:
        convolve = partial(convolution.ours, kernel=convolution.dense(plain.ndim, radius))
        yield title, "plain values", convolve(np.ascontiguousarray(awkward)), convolve(plain)


def _opening(title: str, image: Array, **shape: Any) -> Case:
    view = itk.image_view_from_array(image)

    def apart() -> Any:
        return itk.fast_grayscale_dilate_image_filter(itk.fast_grayscale_erode_image_filter(view, **shape), **shape)

    return title, "erosion, then dilation", partial(itk.fast_grayscale_opening_image_filter, view, **shape), apart


def _searches() -> Iterator[Case]:
    head = data.head()
    pattern = matching.patterns(head, 16, 2)[1]
    random = np.random.default_rng(1)
    points = np.where(random.random(head.shape) < 300 / head.size, random.uniform(100, 1000, head.shape), 0)
    spot = np.exp(-data.squared_radius(3, 8) / 8, dtype=np.float32)
    find = partial(matching.search, pattern=pattern)
    many = partial(find, head, number_of_matches=1000, minimum_separation=10)
    every = partial(matching.scores, head, pattern, "SquaredDifference")
    yield "1000 matches 10 apart in the head", "the map of scores", many, every
    plain = partial(find, head)
    yield "A search in a flat image", "in the head", partial(find, np.full_like(head, 7)), plain
    padded = np.where(head > 0, head, np.float32(-3.4e38))
    yield "A search in the head, -3.4e38 for air", "in the head", partial(find, padded), plain
    correlate = partial(matching.search, metric="NormalizedCorrelation")
    sources = partial(correlate, points.astype(np.float32), spot)
    yield "A search for point sources by correlation", "in the head", sources, partial(correlate, head, pattern)


def _second_image() -> Case:
    bank = itk.OrientedGaussianBankImageFilter.New(
        itk.image_from_array(noise((64,) * 3)), sigma_across=4, sigma_along=12
    )
    bank.Update()

    def again() -> None:
        bank.GetInput().Modified()
        bank.Update()

    def another() -> None:
        bank.SetInput(itk.image_from_array(noise((64,) * 3)))
        bank.Update()

    return "A kept oriented bank on a second 64³ image", "on the same image", another, again


def _worst(report: Report, title: str, ratios: dict[str, float]) -> str:
    report.data(title, ["Work", "Times as long"], [[work, f"{value:.2f}"] for work, value in ratios.items()])
    work = max(ratios, key=ratios.__getitem__)
    return f"typically {np.median(list(ratios.values())):.1f} times as long, and at worst {ratios[work]:.1f} ({work})"


def _denormals(report: Report) -> None:
    head = data.head()
    ratios = {}
    for title, name, parameters in FAMILIES:
        images = {"plain": head, "denormal": head * np.float32(1e-42)}
        plain, denormal = race({kind: call_of(name, parameters, image) for kind, image in images.items()}).values()
        ratios[title] = denormal / plain
    report.text(
        f"**Denormal numbers:** the head times 1e-42 takes {_worst(report, 'Denormal numbers', ratios)}. "
        "They are slow only on Intel's processors, so there alone does this show that they are "
        "[flushed](limits.md#denormal-numbers)."
    )


def _components(report: Report) -> None:
    jobs = {
        "Gaussian, σ 2": ("gaussian", fixed(sigma=2)),
        "Gaussian, σ 8": ("gaussian", fixed(sigma=8)),
        "Convolution, dense, 3 wide": ("convolution", dense(3)),
        "Convolution, ball of radius 5": ("convolution", ball),
        "Convolution, dense, 21 wide": ("convolution", dense(21)),
        "Dilation, ball of radius 5": ("grayscale_dilate", element),
    }
    ratios = {}
    for size, counts in (((512, 512), (3, 16, 64)), ((64, 64, 64), (3, 64))):
        for count in counts:
            values = noise((*size, count))
            scalars = values.reshape(count * size[0], *size[1:])
            images = (
                itk.image_view_from_array(values, ttype=itk.VectorImage[itk.F, len(size)]),
                itk.image_view_from_array(scalars),
            )
            for title, (name, parameters) in jobs.items():
                function = partial(getattr(itk, f"fast_{name}_image_filter"), **parameters(scalars))
                several, plain = race(
                    {str(i): partial(function, image) for i, image in enumerate(images)}, 0.3
                ).values()
                ratios[f"{title}, {count} components of {size[0]}{'²³'[len(size) - 2]}"] = several / plain
    report.text(
        "**Several components:** against a scalar image with as many values, 3 to 64 components take "
        f"{_worst(report, 'Several components', ratios)}."
    )


def run(report: Report) -> None:
    head = data.head()
    with threads(1):
        cases = [
            *_under_the_fft(),
            _opening("Opening of the int16 head, box of radius 40", head.astype(np.int16), radius=40),
            _opening("Opening of the head, ball of radius 20", head, physical_radius=20),
            *_searches(),
            _second_image(),
        ]
        rows = []
        for title, against, awkward, plain in cases:
            slow, usual = duel(awkward, plain, turns=4)
            rows.append([title, milliseconds(slow), f"{against}, {milliseconds(usual)}", f"{slow / usual:.1f}"])
        header = ["Work", "Time", "Against", "Times as long"]
        report.data("Awkward values", header, rows)
        report.text(f"All of this section runs on one thread. Of {len(rows)} awkward cases, these lose the most time:")
        report.table(header, sorted(rows, key=lambda row: -float(row[-1]))[:3])
        _denormals(report)
        _components(report)
