"""Each family on large, thin and small images, against itself on ordinary ones."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from benchmark.data import Array
from benchmark.families import FAMILIES, Parameters, ball, call_of, dense, element, fixed, noise, output_bytes
from benchmark.measure import best_seconds, measure, race
from benchmark.report import Report, milliseconds

TITLE = "Scaling"

Shape = tuple[int, ...]  # in NumPy's order, with x last

USUAL, TENFOLD = (181, 217, 181), (390, 467, 390)
MOST_GROWTH, MOST_SLOWDOWN = 1.3, 3

# Each ordinary shape, and the awkward ones with about as many pixels.
SHAPES: dict[Shape, list[Shape]] = {
    (229, 229, 229): [(2000, 2000, 3), (2000, 3, 2000), (3, 2000, 2000)],
    (632, 632): [(4, 100000), (100000, 4)],
    (120, 248, 248): [(112, 256, 256)],
    (2000, 2000): [(1024, 4096)],
}


# A title, our filter, ITK's, and the parameters of both.
COUNTERPARTS: list[tuple[str, str, str, Parameters]] = [
    ("Convolution, dense, 3 wide", "FastConvolution", "Convolution", dense(3)),
    ("Convolution, ball of radius 5", "FastConvolution", "Convolution", ball),
    ("Convolution, dense, 21 wide", "FastConvolution", "FFTConvolution", dense(21)),
    ("Dilation, ball of radius 5", "FastGrayscaleDilate", "GrayscaleDilate", element),
    ("Opening, ball of radius 5", "FastGrayscaleOpening", "GrayscaleMorphologicalOpening", element),
    ("Top-hat, ball of radius 5", "FastWhiteTopHat", "WhiteTopHat", element),
    ("Binary dilation, ball of radius 5", "FastBinaryDilate", "BinaryDilate", element),
    ("Median, 3 wide", "FastMedian", "Median", fixed()),
    ("Gaussian, σ 1", "FastGaussian", "DiscreteGaussian", fixed(sigma=1)),
    ("Gaussian, σ 8", "FastGaussian", "SmoothingRecursiveGaussian", fixed(sigma=8)),
    ("Derivative, σ 1", "FastGaussianDerivative", "DiscreteGaussianDerivative", fixed(order=1)),
    ("Gradient magnitude, σ 2", "FastGaussianGradientMagnitude", "GradientMagnitudeRecursiveGaussian", fixed(sigma=2)),
    ("Registration pyramid", "FastMultiResolutionPyramid", "MultiResolutionPyramid", fixed(number_of_levels=4)),
]


def _except(cases: list[str]) -> str:
    return f", except for: {'; '.join(cases)}." if cases else "."


def _size(shape: Shape) -> str:
    return "×".join(map(str, shape[::-1]))


def _large(report: Report) -> None:
    images = noise(USUAL), noise(TENFOLD)
    factor = images[1].size / images[0].size
    copies = [best_seconds(image.copy) for image in images]
    rows = [["A copy", *map(milliseconds, copies), f"{copies[1] / factor / copies[0]:.2f}×", "", "", ""]]
    slow: list[str] = []
    for title, name, parameters in FAMILIES:
        seconds, excess = [], []
        for image in images:
            measured = measure(call_of(name, parameters, image), warm_up=image is images[0])
            seconds.append(measured.seconds)
            excess.append(f"{max(measured.peak_bytes - output_bytes(measured.result), 0) / 1e6:.0f} MB")
        growth = seconds[1] / factor / seconds[0]
        own = growth - max(copies[1] / factor - copies[0], 0) / seconds[0]
        rows.append([title, *map(milliseconds, seconds), f"{growth:.2f}×", f"{own:.2f}×", *excess])
        slow += [f"{title} ({own:.1f}×)"] * (own > MOST_GROWTH)
    report.text(
        f"The images are uniform noise, and sizes have x first. Each of {len(FAMILIES)} families is timed.\n\n"
        f"**Ten times the pixels:** {_size(TENFOLD)} against {_size(USUAL)}. Beyond what a plain copy loses, the time "
        f"for a pixel grows by at most {MOST_GROWTH}×{_except(slow)}"
    )
    header = ["Work", "Usual", "Tenfold", "Growth", "Less a copy's", "Memory, usual", "Memory, tenfold"]
    report.data("Ten times the pixels", header, rows)


def _slowdowns(name: str, parameters: Parameters, images: Sequence[Array]) -> list[float]:
    """The time per pixel of each image but the first, over that of the first."""
    times = race({str(i): call_of(name, parameters, image) for i, image in enumerate(images)}, 0.25).values()
    first, *others = (seconds / image.size for seconds, image in zip(times, images, strict=True))
    return [other / first for other in others]


def _awkward(report: Report) -> None:
    groups = [[noise(shape) for shape in (ordinary, *awkward)] for ordinary, awkward in SHAPES.items()]
    rows = [
        (title, [cell for images in groups for cell in _slowdowns(name, parameters, images)])
        for title, name, parameters in FAMILIES
    ]
    header = ["Work", *(_size(shape) for awkward in SHAPES.values() for shape in awkward)]
    report.data(
        "Awkward shapes, over an ordinary one", header, [[row[0], *(f"{cell:.2f}" for cell in row[1])] for row in rows]
    )
    slow = [
        f"{title} on {size} ({cell:.1f}×)"
        for title, cells in rows
        for size, cell in zip(header[1:], cells, strict=True)
        if cell > MOST_SLOWDOWN
    ]
    report.text(
        f"**Awkward shapes:** {', '.join(header[1:])}. A pixel takes at most {MOST_SLOWDOWN} times as long as in an "
        f"ordinary image{_except(slow)}"
    )


def _again(instance: Any) -> None:
    instance.Modified()
    instance.Update()


def _small(report: Report) -> None:
    image = noise((64, 64))
    rows, shares = [], []
    for title, name, peer, parameters in COUNTERPARTS:
        calls = call_of(name, parameters, image), call_of(peer, parameters, image)
        updates = [partial(_again, call()) for call in calls]
        rows.append([title, f"`{peer}`"])
        for pair in (calls, updates):
            ours, theirs = race({"ours": pair[0], "theirs": pair[1]}, 0.2).values()
            rows[-1] += [milliseconds(ours), milliseconds(theirs), f"{ours / theirs:.2f}×"]
            shares.append(ours / theirs)
    report.text(
        f"**Small images:** on 64×64 pixels, {len(rows)} filters take from {min(shares):.2f} to {max(shares):.2f} "
        "times as long as their counterparts in ITK, whether the filter is made anew or only updated."
    )
    header = ["Work", "ITK's filter", "Our call", "ITK's call", "Ratio of calls", "Our update", "ITK's update"]
    report.data("Small images", [*header, "Ratio of updates"], rows)


def run(report: Report) -> None:
    _large(report)
    _awkward(report)
    _small(report)
