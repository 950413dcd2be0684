"""Several inputs with --output-dir."""

import csv
import io
import os
import re
import signal
import subprocess
from pathlib import Path

import itk
import numpy as np
import pytest
from fastfiltering.command.staging import Staging
from shell import COMMAND, Shell, assert_same_grid, contents, oblique, pixels

NAMES = ("a.mha", "b.nii.gz", "c.nhdr")


@pytest.fixture
def shell(monkeypatch, capfd, tmp_path, rng):
    shell = Shell(monkeypatch, capfd, tmp_path)
    for name in NAMES:
        itk.imwrite(oblique(rng.integers(0, 500, (8, 16, 16)).astype(np.int16)), name)
    return shell


def command(*words):
    return subprocess.run([*COMMAND, *words], capture_output=True, encoding="utf-8", check=False)


@pytest.mark.parametrize(
    "job",
    [
        "smooth -s 1",
        "convolve -k ball:1 --normalize",
        "ridges -s 1 --pixels --orientations 3",
        "sequency",
        "match -p box:1",
        *(f"{name} -k box:1" for name in ("dilate", "erode", "open", "close")),
    ],
)
def test_each_result_is_that_of_its_input_alone(shell, job):
    shell(f"{job} {' '.join(NAMES)} --output-dir new/folder")
    assert sorted(os.listdir("new/folder")) == [*NAMES, "c.raw"]
    for name in NAMES:
        shell(f"{job} {name} alone.mha")
        np.testing.assert_array_equal(pixels(f"new/folder/{name}"), pixels("alone.mha"))
        assert_same_grid(itk.imread(f"new/folder/{name}"), itk.imread(name))


def test_a_pyramid_has_levels_for_each_input(shell):
    shell("pyramid a.mha b.nii.gz --levels 2 --output-dir out")
    assert sorted(os.listdir("out")) == ["a-0.mha", "a-1.mha", "b-0.nii.gz", "b-1.nii.gz"]


def test_the_format_can_change_and_a_dicom_folder_stays_one(shell):
    shell("smooth a.mha b.nii.gz -s 0 --output-dir series --extension /")
    shell("smooth series/a series/b/ -s 0 --output-dir again")
    shell("smooth again/a again/b -s 0 --output-dir out --extension nrrd")
    assert len(os.listdir("again/b")) == 8
    np.testing.assert_array_equal(pixels("out/a.nrrd"), pixels("a.mha"))
    np.testing.assert_array_equal(pixels("out/b.nrrd"), pixels("b.nii.gz"))


def test_a_header_and_its_data_are_one_input(shell):
    itk.imwrite(itk.imread("a.mha"), "d.hdr")
    shell("smooth c.nhdr c.raw d.img d.hdr -s 0 --output-dir out --extension .mha")
    assert sorted(os.listdir("out")) == ["c.mha", "d.mha"]


def test_a_uid_is_no_extension(shell):
    shell("smooth a.mha series/ -s 0")
    for number in (1, 2):
        os.rename(f"series/0000{number}.dcm", f"1.2.{number}")
    assert shell.main(["smooth", "1.2.1", "-s0", "--output-dir=out"]) == 1
    assert "--extension sets the format" in shell.capfd.readouterr().err
    shell("smooth 1.2.1 1.2.2 -s 0 --output-dir out --extension .dcm")
    assert sorted(os.listdir("out")) == ["1.2.1.dcm", "1.2.2.dcm"]


def test_the_marks_of_a_jpeg_are_not_compressed(shell, rng):
    itk.imwrite(itk.image_from_array(rng.integers(0, 255, (20, 20), np.uint8)), "d.jpg")
    shell("match d.jpg -p box:1 --output-dir out")
    assert pixels("out/d.png").sum() == 9


def test_files_may_stand_on_both_sides_of_options(shell):
    os.rename("a.mha", "-a.mha")
    shell("smooth b.nii.gz -s 1 c.nhdr --output-dir out -- -a.mha")
    assert sorted(os.listdir("out")) == ["-a.mha", "b.nii.gz", "c.nhdr", "c.raw"]
    shell("smooth b.nii.gz -s 1 one.mha")
    np.testing.assert_array_equal(pixels("one.mha"), pixels("out/b.nii.gz"))


def test_matches_and_warnings_name_their_input(shell):
    os.rename("a.mha", 'a,"1".mha')
    printed = shell('match a,"1".mha b.nii.gz -p box:1 --matches 2 --output-dir out --extension .tif')
    header, *rows = csv.reader(io.StringIO(printed.out))
    assert header[:2] == ["input", "index_x"]
    assert [row[0] for row in rows] == ['a,"1".mha'] * 2 + ["b.nii.gz"] * 2
    assert "fastfiltering: warning: b.nii.gz: out/b.tif does not keep" in printed.err


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ("a.mha sub/a.mha", "a.mha and sub/a.mha would both be written to out/a.mha"),
        ("a.mha a.mha", "would both be written to out/a.mha"),
        ("a.mha b.nii.gz b.mha --extension .nrrd", "b.nii.gz and b.mha would both be written to out/b.nrrd"),
        ("c.mhd c.nhdr", "would both be written to out/c.raw"),
        ("a.mha out/z.mha", "out/z.mha: it belongs to the input out/z.mha"),
        ("z.mha link.mha", "out/z.mha: it belongs to the input link.mha"),
        ("out z.mha", "out/z.mha: it belongs to the input out"),
        ("a.mha b.nii.gz --heights pipe", "--heights is the pipe pipe"),
    ],
)
def test_a_clash_is_refused_before_any_work(shell, files, cause):
    Path("out").mkdir()
    itk.imwrite(itk.imread("a.mha"), "out/z.mha")
    os.symlink("out/z.mha", "link.mha")
    os.mkfifo("pipe")
    assert cause in shell.refused(f"dilate {files} -k box:1 --output-dir out")
    assert not shell.progress


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("a.mha b.nii.gz c.nhdr", 2, "there are 3 files; give one input and its output, or several with --output-dir"),
        ("a.mha", 2, "required: output, or --output-dir"),
        ("a.mha out.mha --extension .nii", 2, "--extension needs --output-dir"),
        ("a.mha --output-dir out --extension ../x", 2, "must be one such as .nii.gz"),
        ("a.mha --output-dir=", 2, "must name a folder"),
        ("a.mha --output-dir out --bogus 3", 2, "unrecognized arguments: --bogus"),
        ("a.mha --output-dir b.nii.gz", 1, "--output-dir is b.nii.gz, which cannot be a folder"),
    ],
)
def test_wrong_usage(shell, line, status, cause):
    assert cause in shell.refused(f"smooth -s 1 {line}", status)


def test_the_work_goes_on_after_a_failure(shell):
    Path("cut.mha").write_bytes(Path("a.mha").read_bytes()[:-100])
    done = command("smooth", "cut.mha", "a.mha", "none.nii", "b.nii.gz", "-s1", "--output-dir=out")
    assert done.returncode == 1
    assert sorted(os.listdir("out")) == ["a.mha", "b.nii.gz"]
    summary, first, second = done.stderr.splitlines()
    assert summary == "fastfiltering: error: 2 of 4 inputs failed:"
    assert first.startswith("  cut.mha: ") and "cut short" in first
    assert second.startswith("  none.nii: ") and "no such file" in second


def test_the_work_goes_on_after_a_crash_under_one_bar(shell, rng):
    itk.imwrite(itk.image_from_array(rng.random((160, 160, 160), np.float32)), "slow.mha")
    np.save("k.npy", rng.random((61, 61, 61)))
    line = "convolve a.mha slow.mha b.nii.gz -k k.npy --normalize --method direct --threads 1 --output-dir out"
    process = subprocess.Popen([*COMMAND, *line.split(), "--progress=always"], stderr=subprocess.PIPE)
    shown = b""
    while not re.search(rb" (3[5-9]|[45]\d)%\|", shown):  # within the second of three
        more = process.stderr.read1()
        assert more, shown
        shown += more
    os.kill(int(Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text()), signal.SIGKILL)
    shown += process.communicate()[1]
    assert b"slow.mha: the work ended abruptly" in shown
    assert (shares := list(map(int, re.findall(rb"(\d+)%\|", shown)))) == sorted(shares)
    assert process.returncode == 1 and sorted(os.listdir("out")) == ["a.mha", "b.nii.gz"]


def test_a_signal_during_a_move_ends_the_run_and_keeps_the_list_of_failures(shell, monkeypatch):
    commit = Staging.commit

    def interrupted(staging, inputs):
        signal.raise_signal(signal.SIGTERM)
        commit(staging, inputs)

    monkeypatch.setattr(Staging, "commit", interrupted)
    before = contents()
    assert shell.main(["smooth", "none.mha", *NAMES, "-s1", "--output-dir=out"]) == 128 + signal.SIGTERM
    assert "none.mha: cannot read" in shell.capfd.readouterr().err
    assert contents().keys() - before.keys() == {Path("out"), Path("out/a.mha")}


def test_each_input_has_the_whole_cap_on_memory(shell):
    itk.imwrite(itk.image_from_array(np.ones((200, 300, 400), np.float32)), "large.mha")
    done = command("smooth", "large.mha", "a.mha", "-s1", "--output-dir=out", "--memory=2G", "--verbose")
    large, small = map(float, re.findall(r"peak memory: (\d+)", done.stderr))
    assert small < large - 100


def test_the_worker_reads_every_format_without_loading_more_of_itk(shell, fresh_python):
    names = [f"in{extension}" for extension in (".png", ".tif", ".nii", ".hdr", ".dcm", ".vtk", ".mrc", ".h5", ".gipl")]
    for name in names:
        itk.imwrite(itk.image_from_array(np.full((4, 5), 7, np.uint8)), name)
    script = f"""
import sys
from fastfiltering.command.startup import load_itk
load_itk()
import itk
from fastfiltering.files import read_image
print(*(itk.array_from_image(read_image(name)).sum() for name in {names}))
print(*(name for name, module in sys.modules.items() if module))
"""
    sums, modules = fresh_python("-c", script).splitlines()
    assert sums.split() == ["140"] * len(names)
    assert not {"itk.ITKTransformPython", "itk.ITKImageFilterBasePython", "distributed"} & set(modules.split())


@pytest.mark.parametrize("line", ["convolve --kernel", "deconvolve --psf", "match --pattern", "sequency --gains"])
def test_no_kernel_of_several_inputs_comes_from_a_pipe(shell, line):
    job, option = line.split()
    os.mkfifo("pipe")
    assert f"{option} is the pipe" in shell.refused(f"{job} a.mha b.mha {option} pipe --output-dir out")
