"""Programs of others, unmodified, under ./run accelerate. ./run test ants installs them, and runs this."""

import os
import subprocess
import sys
from pathlib import Path

import nibabel
import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
HEAD = ROOT / "examples/data/ch2.nii.gz"
PROGRAMS = Path(os.environ["FASTFILTERING_ANTS"], "bin")
ACCELERATE = [ROOT / "run", "accelerate"]


def run(*command, folder=None, **variables):
    environment = os.environ | {"FASTFILTERING_VERBOSE": "1"} | variables
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)


@pytest.fixture
def both_ways(tmp_path):
    """Returns the file `out.nii` that a command writes by itself, the one under the plug-in, and the report."""

    def compare(program, *arguments, **variables):
        for name, prefix in {"stock": [], "fast": ACCELERATE}.items():
            (tmp_path / name).mkdir()
            done = run(*prefix, PROGRAMS / program, *arguments, folder=tmp_path / name, **variables)
            assert done.returncode == 0, done.stderr
        assert "fell back" not in done.stderr
        assert "not load" not in done.stderr
        return tmp_path / "stock/out.nii", tmp_path / "fast/out.nii", done.stderr

    return compare


@pytest.fixture(scope="module")
def mask(tmp_path_factory):
    head, path = nibabel.load(HEAD), tmp_path_factory.mktemp("mask") / "mask.nii"
    nibabel.save(nibabel.Nifti1Image((head.get_fdata() > 40).astype(np.uint8), head.affine), path)
    return path


@pytest.mark.parametrize(("options", "replaced"), [([], "RecursiveGaussian"), (["0", "1"], "Median")])
def test_smooth_image(both_ways, options, replaced):
    stock, fast, report = both_ways("SmoothImage", "3", HEAD, "1", "out.nii", *options)
    assert f"replaced: itk::{replaced}" in report
    assert fast.read_bytes() == stock.read_bytes()


@pytest.mark.parametrize(
    ("operation", "replaced"),
    [("MD", "BinaryDilate"), ("ME", "BinaryErode"), ("GD", "GrayscaleDilate"), ("Grad", "RecursiveGaussian")],
)
def test_image_math(both_ways, mask, operation, replaced):
    stock, fast, report = both_ways("ImageMath", "3", "out.nii", operation, mask if operation[0] == "M" else HEAD, "2")
    assert f"replaced: itk::{replaced}" in report
    assert fast.read_bytes() == stock.read_bytes()


def test_image_math_smooths_the_same_to_rounding(both_ways):
    stock, fast, report = both_ways("ImageMath", "3", "out.nii", "G", HEAD, "2")
    assert "replaced: itk::DiscreteGaussian" in report
    stock, fast = nibabel.load(stock), nibabel.load(fast)
    assert fast.header == stock.header
    assert np.abs(fast.get_fdata() - stock.get_fdata()).max() <= 1e-5 * nibabel.load(HEAD).get_fdata().max()


def test_a_registration_takes_the_same_path(both_ways, mask):
    options = f"-d 3 --float --random-seed 1 -t Rigid[0.1] -m MI[{HEAD},{mask},1,32] -c 10x5 -f 8x4 -s 3x2vox"
    stock, fast, report = both_ways(
        "antsRegistration", *options.split(), "-o", "[out,out.nii]", ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS="1"
    )
    assert "replaced: itk::RecursiveGaussian" in report
    assert fast.read_bytes() == stock.read_bytes()


SIMPLE_ITK = f"""
import SimpleITK as sitk
image = sitk.ReadImage({str(HEAD)!r})[:, :, 60:90]
sitk.WriteImage(sitk.GradientRecursiveGaussian(sitk.Median(image), 2), "out.nii")
"""


def test_the_simpleitk_of_conda_forge_is_served(both_ways):
    stock, fast, report = both_ways("python", "-c", SIMPLE_ITK)
    assert "replaced: itk::Median" in report
    assert "replaced: itk::RecursiveGaussian" in report
    assert fast.read_bytes() == stock.read_bytes()


def test_the_simpleitk_of_pypi_is_left_alone_and_says_so(tmp_path):
    done = run(*ACCELERATE, sys.executable, "-c", SIMPLE_ITK, folder=tmp_path)
    assert done.returncode == 0
    assert "Its ITK is static" in done.stderr
    assert "the plug-in did not load" in done.stderr
    assert "replaced" not in done.stderr


def test_a_program_keeps_its_arguments_path_and_status():
    done = run(*ACCELERATE, "sh", "-c", 'echo "$1|$PATH"; exit 7', "sh", "a  *")
    assert (done.returncode, done.stdout) == (7, f"a  *|{os.environ['PATH']}\n")
    assert done.stderr.startswith("FastFiltering: the plug-in did not load")


def test_a_missing_program_is_refused():
    done = run(*ACCELERATE, "no-such-program")
    assert (done.returncode, done.stderr) == (2, "accelerate cannot find the program 'no-such-program'.\n")
