"""Whole processes, from the interpreter's start to its end."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import itk
import numpy as np

from benchmark import data, measure
from benchmark.comparison import comparison_row
from benchmark.report import COMPARISON, SUMMARY, Report

TITLE = "Starting up"

HEAD = data.FOLDER / "ch2.nii.gz"
FILES = 20

MAKE_IMAGE = """
import itk
image = itk.Image[itk.F, 3].New()
image.SetRegions([32, 32, 32])
image.Allocate(True)
"""
SIMPLE_ITK = """
import sys
import SimpleITK as sitk
image = sitk.ReadImage(sys.argv[1])
sitk.WriteImage(sitk.Cast(sitk.SmoothingRecursiveGaussian(image, 2), image.GetPixelID()), sys.argv[2])
"""


def _python(*arguments: str | Path) -> measure.Call:
    return lambda: subprocess.run([sys.executable, *arguments], check=True, capture_output=True, text=True).stderr


def _smooth(*arguments: str | Path) -> measure.Call:
    return _python("-m", "fastfiltering", "smooth", "--sigma", "2", *arguments)


def _row(work: str, ours: measure.Call, other: str, theirs: measure.Call) -> list[str]:
    seconds = measure.race({"ours": ours, "theirs": theirs}, budget=10)
    times = [f"{seconds[name]:.2f} s" for name in ("ours", "theirs")]
    return [work, times[0], other, times[1], f"{seconds['ours'] / seconds['theirs']:.2f}×"]


def _pixels(path: Path) -> data.Array:
    return np.asarray(itk.array_from_image(itk.imread(path)), np.float32)


def run(report: Report) -> None:
    call = MAKE_IMAGE + "itk.fast_gaussian_image_filter(image, sigma=2)"
    with tempfile.TemporaryDirectory(prefix="fastfiltering-") as name:
        folder = Path(name)
        small = [folder / f"{number}.nii.gz" for number in range(FILES)]
        for number, path in enumerate(small):
            block = data.head()[40 + 4 * number :, 60:, 60:][:32, :64, :64]
            itk.imwrite(itk.image_from_array(np.ascontiguousarray(block, np.uint8)), path)
        ours, theirs, results = folder / "ours.nii.gz", folder / "theirs.nii.gz", folder / "results"
        calls = {"ours": _smooth(HEAD, ours), "theirs": _python("-c", SIMPLE_ITK, HEAD, theirs)}
        seconds = measure.race(calls, budget=10)
        rows = [
            _row(
                "Import, make a 32³ image, and call `fast_gaussian_image_filter`",
                _python("-c", call),
                "the same without the call",
                _python("-c", MAKE_IMAGE),
            ),
            _row(
                f"`fastfiltering smooth` on {FILES} files of 64×64×32 at once",
                _smooth(*small, "--output-dir", results),
                "one of them",
                _smooth(small[0], folder / "one.nii.gz"),
            ),
        ]
        # SimpleITK truncates, and its recursive filter is not quite a Gaussian.
        if (difference := np.abs(_pixels(ours) - _pixels(theirs)).max()) > 2:
            raise SystemExit(f"The command and SimpleITK differ by {difference:g} grey levels.")
        if not np.array_equal(_pixels(results / small[0].name), _pixels(folder / "one.nii.gz")):
            raise SystemExit("A file comes out differently among others.")
        memory = re.findall(r"peak memory: (.*)", _smooth(HEAD, ours, "--verbose")())[0]
    title = "`fastfiltering smooth`, head, with starting up"
    report.data(SUMMARY, COMPARISON, [comparison_row(title, seconds["ours"], "SimpleITK script", seconds["theirs"])])
    report.text(
        "Whole processes take turns for ten seconds each, and the best time counts. Files are `.nii.gz` of uint8, and "
        "σ is 2 mm. The first table's SimpleITK script reads, calls `SmoothingRecursiveGaussian`, casts and writes. "
        f"The command's worker takes {memory}, and its result is within {difference:g} grey levels of the script's."
    )
    report.table(["Whole process", "Ours", "Against", "Time", "Ours over that"], rows)
