"""ITK's own calls, and whole programs of others, with and without the object factory."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import fastfiltering
import itk
import numpy as np

from benchmark import data, measure
from benchmark.report import Report, milliseconds, ratio, spread

TITLE = "Existing ITK programs"

HEAD = data.FOLDER / "ch2.nii.gz"
PROMISE = 1e-5

SCRIPT = """
import sys
import itk
head = itk.imread(sys.argv[1], itk.F)
ball = itk.FlatStructuringElement[3].Ball(3)
clean = itk.median_image_filter(head, radius=1)
opened = itk.grayscale_morphological_opening_image_filter(clean, kernel=ball)
edges = itk.gradient_magnitude_recursive_gaussian_image_filter(opened, sigma=2)
itk.imwrite(edges, "out.nii")
"""


def _difference(title: str, actual: Any, expected: Any) -> str:
    """Stops if it breaks the promise."""
    if np.asarray(actual).tobytes() == np.asarray(expected).tobytes():
        return "none"
    share = np.abs(np.subtract(actual, expected, dtype=float)).max() / data.head().max()
    if not share <= PROMISE:
        raise SystemExit(f"{title}: the result changes by {share:.2g} of the largest input.")
    return f"{share:.1e}"


def _call(title: str, call: measure.Call) -> list[str]:
    def accelerated() -> Any:
        with fastfiltering.accelerate():
            return call()

    stock, ours = measure.measure(call), measure.measure(accelerated)
    if stock.seconds < 1:
        stock.seconds, ours.seconds = measure.duel(call, accelerated)
    times = [milliseconds(stock.seconds), milliseconds(ours.seconds), ratio(stock.seconds / ours.seconds)]
    return [title, *times, _difference(title, ours.result, stock.result)]


def _calls() -> list[list[str]]:
    real, small = itk.image_view_from_array(data.head()), itk.image_from_array(data.head().astype(np.uint8))
    mask = itk.image_from_array((data.head() > 40).astype(np.uint8))
    ball = itk.FlatStructuringElement[3].Ball(5)
    kernel = itk.image_from_array(np.random.default_rng(0).random((7, 7, 7), np.float32))
    convolve = partial(itk.convolution_image_filter, real, kernel_image=kernel)
    return [
        _call("`GrayscaleDilate`, uint8, ball 5", partial(itk.grayscale_dilate_image_filter, small, kernel=ball)),
        _call(
            "`MorphologicalGradient`, the same", partial(itk.morphological_gradient_image_filter, small, kernel=ball)
        ),
        _call("`BinaryDilate`, ball 5", partial(itk.binary_dilate_image_filter, mask, kernel=ball, foreground_value=1)),
        _call("`Median`, uint8, radius 1", partial(itk.median_image_filter, small, radius=1)),
        _call("`Median`, float, radius 1", partial(itk.median_image_filter, real, radius=1)),
        _call("`Mean`, uint8, radius 2", partial(itk.mean_image_filter, small, radius=2)),
        _call("`DiscreteGaussian`, float, σ 2", partial(itk.discrete_gaussian_image_filter, real, variance=4)),
        _call(
            "`SmoothingRecursiveGaussian`, float, σ 2",
            partial(itk.smoothing_recursive_gaussian_image_filter, real, sigma=2),
        ),
        _call(
            "`HessianRecursiveGaussian`, the same", partial(itk.hessian_recursive_gaussian_image_filter, real, sigma=2)
        ),
        _call("`Convolution`, float, 7³, normalised", partial(convolve, normalize=True)),
        _call("The same, not normalised, which needs sums in double", convolve),
        _call(
            "`FFTConvolution`, float, 7³, normalised",
            partial(itk.fft_convolution_image_filter, real, kernel_image=kernel, normalize=True),
        ),
    ]


def _program(
    title: str, folder: Path, stock: list[Any], fast: list[Any] | None = None, threads: int = measure.CORES
) -> list[str]:
    """Each writes `out.nii`. Without a second command, the first is run under the plug-in."""

    def run_in(name: str, command: list[Any], **variables: str) -> measure.Call:
        (folder / name).mkdir(exist_ok=True)
        environment = os.environ | {"ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS": str(threads)} | variables
        return partial(subprocess.run, command, cwd=folder / name, env=environment, check=True, capture_output=True)

    plug_in = {} if fast else {"ITK_AUTOLOAD_PATH": os.environ["FASTFILTERING_AUTOLOAD"]}
    calls = {"stock": run_in("stock", stock), "fast": run_in("fast", fast or stock, **plug_in)}
    turns = [measure.race(calls, budget=0) for _ in range(3)]
    before, after = (min(turn[name] for turn in turns) for name in calls)
    expected, actual = (itk.imread(folder / name / "out.nii") for name in calls)
    return [
        title,
        f"{before:.2f} s",
        f"{after:.2f} s",
        ratio(before / after),
        _difference(title, actual, expected),
    ]


def _programs(folder: Path) -> list[list[str]]:
    ants = Path(os.environ["FASTFILTERING_ANTS"], "bin")
    head, mask, moved = (folder / f"{name}.nii" for name in ("head", "mask", "moved"))
    image = itk.imread(HEAD)
    itk.imwrite(image, head)
    itk.imwrite(itk.binary_threshold_image_filter(image, lower_threshold=41, inside_value=1), mask)
    image.SetOrigin(np.add(image.GetOrigin(), (4, -3, 2)))
    itk.imwrite(image, moved)

    def image_math(operation: str, path: Path, size: int) -> list[str]:
        return _program(
            f"`ImageMath {operation}`, {size}", folder, [ants / "ImageMath", "3", "out.nii", operation, path, str(size)]
        )

    register = [ants / "antsRegistration", "-d", "3", "--float", "--random-seed", "1", "-o", "[out,out.nii]"]
    register += ["-t", "Affine[0.1]", "-m", f"MI[{head},{moved},1,32,Regular,0.25]"]
    register += ["-c", "100x50x10", "-f", "8x4x2", "-s", "3x2x1vox"]
    python = [sys.executable, "-c"]
    first_line = "import fastfiltering; fastfiltering.accelerate()"
    return [
        _program("`SmoothImage`, σ 2", folder, [ants / "SmoothImage", "3", head, "2", "out.nii"]),
        image_math("G", head, 2),
        image_math("MD", mask, 5),
        image_math("ME", mask, 5),
        image_math("GD", head, 5),
        # On several threads, its metric differs from run to run.
        _program("`antsRegistration`, affine, three levels, on one thread", folder, register, threads=1),
        _program(
            "A Python script: median, opening, gradient magnitude",
            folder,
            [*python, SCRIPT, head],
            [*python, first_line + SCRIPT, head],
        ),
    ]


def run(report: Report) -> None:
    calls = _calls()
    report.data("ITK's functions", ["Call", "ITK", "With the factory", "Ratio", "Difference"], calls)
    report.text(
        f"With `fastfiltering.accelerate()`, {len(calls)} calls of ITK's own functions on the head are "
        f"{spread(row[3] for row in calls)} as fast.\n"
        'A difference is the largest one, over the largest input; "none" means the same bits.'
    )
    report.text(
        "Whole processes, which read and write uncompressed NIfTI: the best of three turns. The commands are those of\n"
        "conda-forge's ANTs 2.6, unmodified, with the plug-in in `ITK_AUTOLOAD_PATH`. Most of what remains of the\n"
        "Python script is the loading of ITK's modules."
    )
    with tempfile.TemporaryDirectory(prefix="fastfiltering-") as folder:
        report.table(["Program", "By itself", "With the factory", "Ratio", "Difference"], _programs(Path(folder)))
