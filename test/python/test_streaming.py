import re
import resource
import subprocess
from pathlib import Path
from types import SimpleNamespace

import itk
import nibabel
import numpy as np
import pytest
from fastfiltering import streaming
from fastfiltering.files import read_image
from fastfiltering.files.writing import Sink
from shell import COMMAND, Shell, assert_same_grid, oblique, pixels


@pytest.fixture
def shell(monkeypatch, capfd, tmp_path, rng):
    """Here --memory counts pixels alone, so that a small volume needs pieces."""
    monkeypatch.setattr(streaming, "overhead_bytes", lambda _: 0)
    monkeypatch.setattr(streaming, "peak_bytes", lambda: 0)
    shell = Shell(monkeypatch, capfd, tmp_path)
    values = rng.random((45, 51, 37), np.float32) * 100
    itk.imwrite(oblique(values), "in.mha")
    itk.imwrite(oblique((values > 30).astype(np.uint8)), "mask.mha")
    return shell


def pieces(printed):
    return int(re.search(r"pieces: (\d+)", printed.err)[1])


@pytest.mark.parametrize(
    ("job", "memory"),
    [
        ("smooth -s 1", "150k"),
        ("smooth -s 1 --mask mask.mha --type uint8", "200k"),
        ("gradient -s 1 --vector", "300k"),
        ("vessels -s 1 --mask mask.mha", "300k"),
        ("features -s 0.6 --features smoothed,structure-tensor-eigenvalues", "1500k"),
        ("convolve -k ball:3 --normalize", "50k"),
        ("convolve -k ball:2 --border valid", "100k"),
        ("convolve -k ball:2 --border zero", "100k"),
        ("pyramid --levels 3", "500k"),
        ("pyramid --levels 2 --ratio 3 --laplacian", "500k"),
        ("ridges -s 1 --pixels --elongation 2 --orientations 6", "500k"),
        ("sequency --block 4", "100k"),
        ("dilate -k ball:2", "100k"),
        ("close -k ball:2", "150k"),
    ],
)
def test_pieces_equal_the_whole(shell, job, memory):
    shell(f"{job} in.mha whole.mha")
    shell.progress.clear()
    assert pieces(shell(f"{job} in.mha parts.mha --memory {memory} -v")) > 1
    assert shell.progress == sorted(shell.progress) and shell.progress[-1] == 1
    for whole in Path().glob("whole*"):
        parts = itk.imread(whole.name.replace("whole", "parts"))
        np.testing.assert_allclose(parts, pixels(whole), rtol=1e-5, atol=1 if "uint8" in job else 1e-3)
        assert_same_grid(parts, itk.imread(whole))


def test_centre_lines_in_pieces_are_the_peaks_over_the_threshold(shell):
    job = (
        "ridges in.mha parts.mha -s 1 --pixels --elongation 2 --orientations 6 --polarity bright --memory 2500k --thin"
    )
    assert "needs a threshold" in shell.refused(job)
    printed = shell(f"{job} 5 -v")
    assert pieces(printed) > 1 and "not linked" in printed.err
    bank = itk.OrientedGaussianBankImageFilter.New(
        itk.imread("in.mha"), structure="Line", polarity="Bright", use_image_spacing=False, number_of_orientations=6
    )
    bank.SetSigmaAcross(1)
    bank.SetSigmaAlong(2)
    bank.SetBorderToReflect()
    expected = np.asarray(itk.oriented_peak_image_filter(bank=bank, threshold=5))
    assert expected.sum() > 100
    assert np.count_nonzero(pixels("parts.mha") != expected) <= expected.sum() / 100  # Ties may fall either way.


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("a.mhd", "b.mhd"),
        ("a.mha", "b.nii"),
        ("a.mha", "b.hdr"),
        ("a.nii", "b.mrc"),
        ("a.nii.gz", "b.vtk"),
        ("a.hdr", "b.h5"),
        ("a/", "b.mha"),
    ]
    + [(f"a.{extension}", "b.mha") for extension in ("mrc", "vtk", "h5")],
)
def test_the_formats_that_stream(shell, source, target):
    shell(f"smooth in.mha {source} -s 0 --type int16")
    shell(f"convolve {source} whole.mha -k box:1")
    assert pieces(shell(f"convolve {source} {target} -k box:1 --memory 60k -v")) > 5
    np.testing.assert_array_equal(pixels(target), pixels("whole.mha"))


@pytest.mark.parametrize(("shape", "colour"), [((300, 200, 3), True), ((3, 20, 30, 40), False), ((2, 40000), False)])
def test_other_shapes_stream(shell, rng, shape, colour):
    itk.imwrite(oblique(rng.integers(0, 255, shape, np.uint8), is_vector=colour), "in.mha")
    shell("convolve in.mha whole.mha -k box:1 --normalize")
    assert pieces(shell("convolve in.mha parts.mha -k box:1 --normalize --memory 30k -v")) > 4
    np.testing.assert_array_equal(
        itk.array_from_image(read_image("parts.mha")), itk.array_from_image(read_image("whole.mha"))
    )


@pytest.mark.parametrize("shape", [(30, 30, 30, 1, 3), (10, 12, 14, 40)])
@pytest.mark.parametrize("name", ["in.nii", "in.nii.gz"])
def test_niftis_vectors_and_times_stream(shell, rng, shape, name):
    nibabel.save(nibabel.Nifti1Image(rng.random(shape, np.float32), np.eye(4)), name)
    shell(f"convolve {name} whole.nii -k box:1")
    assert pieces(shell(f"convolve {name} parts.nii -k box:1 --memory 150k -v")) > 2
    np.testing.assert_allclose(nibabel.load("parts.nii").dataobj, nibabel.load("whole.nii").dataobj, rtol=1e-5)


@pytest.mark.parametrize("name", ["a.nrrd", "a.tif", "a.mha --compress"])
def test_a_format_that_cannot_stream_is_told_those_that_can(shell, name):
    message = shell.refused(f"smooth in.mha {name} -s 1 --memory 200k")
    assert "cannot be written in pieces" in message and ".mha or .mhd, .mrc" in message
    assert pieces(shell(f"smooth in.mha {name} -s 1 --memory 10M -v")) == 1
    message = shell.refused(f"smooth {name.split()[0]} out.mha -s 1 --memory 200k")
    assert "cannot be read in pieces" in message and ".nii" in message


@pytest.mark.parametrize("job", ["smooth -s 20", "convolve -k box:1 --border periodic"])
def test_a_cap_that_is_too_small_is_told_one_that_serves(shell, job):
    enough = re.search(r"needs about ([\d.]+) MB", shell.refused(f"{job} in.mha out.mha --memory 20k"))[1]
    shell(f"{job} in.mha out.mha --memory {enough}M")
    assert Path("out.mha").exists()


def test_many_cores_do_not_use_up_the_cap(shell, monkeypatch):
    monkeypatch.setattr(itk.MultiThreaderBase, "GetGlobalDefaultNumberOfThreads", lambda: 128)
    for options in ("--memory 1G", "--memory 1T", "--memory 1G --threads 40"):
        shell(f"smooth in.mha out.mha -s 1 {options}")
    assert shell.threads == [10, 128, 40]


def test_a_volume_that_the_disk_cannot_hold_is_refused_at_once(shell, monkeypatch):
    monkeypatch.setattr("shutil.disk_usage", lambda _: SimpleNamespace(free=1000))
    assert "the disk has 0.001 MB" in shell.refused("smooth in.mha out.mha -s 1 --memory 200k")


@pytest.mark.parametrize("name", ["out.mha", "out.mhd", "out.vtk", "out.mrc"])
def test_a_disk_that_fills_between_pieces_leaves_nothing(shell, monkeypatch, name):
    limits, write = resource.getrlimit(resource.RLIMIT_FSIZE), Sink.write

    def write_and_fill(*arguments):
        write(*arguments)
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, limits[1]))

    monkeypatch.setattr(Sink, "write", write_and_fill)
    try:
        assert f"cannot write {name}" in shell.refused(f"smooth in.mha {name} -s 1 --memory 200k")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def run_command(line):
    return subprocess.run([*COMMAND, *line.split()], capture_output=True, text=True, check=False)


@pytest.mark.parametrize(("output", "advice"), [("out.mha", "needs about"), ("out.nrrd", "needs a --memory of")])
def test_the_advised_cap_serves_with_many_cores(shell, monkeypatch, output, advice):
    monkeypatch.setenv("ITK_GLOBAL_DEFAULT_NUMBER_OF_THREADS", "64")
    enough = re.search(rf"{advice} (\d+) MB", run_command(f"smooth in.mha {output} -s 1 --memory 50M").stderr)[1]
    done = run_command(f"smooth in.mha {output} -s 1 --memory {enough}M")
    assert (done.returncode, done.stderr) == (0, "")


def test_a_bank_takes_fewer_threads_to_keep_within_its_cap(shell):
    itk.imwrite(itk.image_from_array(np.zeros((181, 217, 181), np.uint8)), "cube.mha")
    done = run_command(
        "ridges cube.mha out.mha -s 1.5 --elongation 12 --structure sheet --orientations 3 --memory 1G --threads 16 -v"
    )
    assert done.returncode == 0 and "warning" not in done.stderr, done.stderr
    assert int(re.search(r"threads: (\d+)", done.stderr)[1]) < 16
    assert int(re.search(r"peak memory: (\d+) MB", done.stderr)[1]) <= 1000


def test_the_real_command_keeps_within_its_cap(shell):
    with open("big.raw", "wb") as file:
        file.truncate(4 * 400**3)
    Path("big.mhd").write_text("NDims = 3\nDimSize = 400 400 400\nElementType = MET_FLOAT\nElementDataFile = big.raw\n")
    line = "smooth big.mhd out.mhd -s 2 --memory 750M --threads 2 -v"
    done = run_command(line)
    assert done.returncode == 0, done.stderr
    assert Path("out.raw").stat().st_size == 4 * 400**3
    Path("out.raw").unlink()
    assert int(re.search(r"peak memory: (\d+) MB", done.stderr)[1]) <= 750 and "warning" not in done.stderr
