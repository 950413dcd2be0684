"""The command's formats, and what it leaves behind when it fails."""

import functools
import gzip
import os
import re
import resource
import shutil
import signal
import subprocess
import time
from pathlib import Path

import itk
import numpy as np
import pytest
from fastfiltering.files import dicom, read_image
from fastfiltering.files.geometry import Geometry
from shell import COMMAND, Shell, assert_same_grid, contents, oblique, pixels

COPY = "--sigma 0"


@pytest.fixture
def shell(monkeypatch, capfd, tmp_path):
    return Shell(monkeypatch, capfd, tmp_path)


@pytest.fixture
def volume(shell, rng):
    image = oblique(rng.integers(-500, 500, (6, 20, 24)).astype(np.int16))
    itk.imwrite(image, "in.mhd")
    return image


@pytest.mark.parametrize("name", ["a.mha", "a.mhd", "a.nii", "a.nii.gz", "a.hdr", "a.nrrd", "a.nhdr", "a.h5", "a.mnc"])
@pytest.mark.parametrize("options", ["", "--compress"])
def test_formats_keep_pixels_and_geometry(shell, volume, name, options):
    assert shell(f"smooth in.mhd {name} {COPY} {options}").err == ""
    np.testing.assert_array_equal(pixels(name), volume)
    assert_same_grid(itk.imread(name), volume)


def test_a_folder_may_have_any_name(shell, volume):
    Path("5%d_größer").mkdir()
    shell(f"smooth in.mhd 5%d_größer/in.mha {COPY}")
    os.chdir("5%d_größer")
    shell(f"smooth in.mha out.mhd {COPY}")
    assert Path("out.raw").read_bytes() == Path("../in.raw").read_bytes()


def test_lost_geometry_is_told(shell, volume):
    assert "out.vtk does not keep the direction" in shell(f"smooth in.mhd out.vtk {COPY}").err


@pytest.mark.parametrize("dtype", ["int8", "uint16", "int32", "uint32", "float64"])
def test_the_type_is_kept(shell, dtype):
    limits = np.iinfo("int32" if dtype == "float64" else dtype)
    values = np.array([[limits.min, limits.max, 3]] * 2, dtype)
    header = f"NRRD0004\ntype: {dtype.replace('float64', 'double')}\ndimension: 2\nsizes: 3 2\nendian: little\n"
    Path("in.nrrd").write_bytes(f"{header}encoding: raw\n\n".encode() + values.tobytes())
    shell("convolve in.nrrd out.mhd -k box:0")
    assert Path("out.raw").read_bytes() == values.tobytes()


def test_another_type_is_rounded_and_clamped(shell):
    itk.imwrite(itk.image_from_array(np.array([[-3, 1.4, 1.6, 300, np.nan]], np.float32)), "in.mha")
    shell("convolve in.mha out.png -k box:0 --type uint8")
    assert pixels("out.png").tolist() == [[0, 1, 2, 255, 0]]


@pytest.mark.parametrize(("name", "options"), [("out.png", ""), ("out.nrrd", "--type float32"), ("out/", "")])
def test_colours_do_not_mix(shell, name, options):
    red = np.full((8, 9, 3), [200, 0, 0], np.uint8)
    itk.imwrite(itk.image_from_array(red, is_vector=True), "in.png")
    shell(f"smooth in.png {name} -s 1 {options}")
    np.testing.assert_allclose(itk.array_from_image(read_image(name)).reshape(red.shape), red, atol=1e-3)


@pytest.mark.parametrize("name", ["out/", "out.dcm"])
@pytest.mark.parametrize(("options", "error"), [(COPY, 0), ("-s 1 --type float32", 0.01)])
def test_dicom_keeps_pixels_and_geometry(shell, volume, name, options, error):
    shell(f"smooth in.mhd {name} {options}")
    shell(f"smooth in.mhd expected.mha {options}")
    shell(f"smooth {name} back.mha {COPY}")
    np.testing.assert_allclose(pixels("back.mha"), pixels("expected.mha"), rtol=0, atol=error)
    assert_same_grid(itk.imread("back.mha"), volume)


def write_scan(folder, image, storage="1.2.840.10008.5.1.4.1.1.2", modality="CT"):
    tags = itk.MetaDataDictionary()
    for key, value in {"0008|0016": storage, "0008|0060": modality, "0010|0010": "Doe^Jo", "0008|103e": folder}.items():
        tags[key] = value
    return dicom.write_series(Path(folder), np.array(image), Geometry.of_image(image), tags, folder=True)


@pytest.mark.parametrize(("number", "modality"), [(2, "CT"), (4, "MR")])
@pytest.mark.parametrize("options", ["", "--type float32"])
def test_a_dicom_result_is_a_new_series_of_the_same_study(shell, volume, number, modality, options):
    for file in write_scan("scan", volume, f"1.2.840.10008.5.1.4.1.1.{number}", modality):
        file.write_bytes(file.read_bytes().replace(b"Doe^Jo", "Döe^Jo".encode("latin-1")))
    shell(f"smooth scan out/ -s 1 {options}")
    readers = [dicom.read_slice(Path(name, "00001.dcm")) for name in ("scan", "out")]
    before, after = (dicom.tags_of(reader.GetMetaDataDictionary()) for reader in readers)
    assert all(before[key] == after[key] for key in ("0010|0010", "0008|0060", "0020|000d", "0020|0052"))
    assert all(before[key] != after[key] for key in ("0020|000e", "0008|0018"))
    assert_same_grid(read_image("out"), volume)
    np.testing.assert_allclose(read_image("out"), itk.fast_gaussian_image_filter(volume, sigma=1), atol=0.51)


def test_a_folder_of_several_series_needs_a_choice(shell, volume):
    write_scan("first", volume)
    for file in write_scan("second", oblique(np.array(volume)[:3].copy())):
        file.rename(f"first/other-{file.name}")
    message = shell.refused(f"smooth first out.mha {COPY}")
    assert "holds 2 series" in message and "(first filtered, 6 files)" in message
    assert "--series is 3" in shell.refused(f"smooth first out.mha {COPY} --series 3")
    assert {read_image("first", series=number).shape[0] for number in "12"} == {3, 6}


def test_a_slice_that_is_cut_short_is_named(shell, volume):
    last = write_scan("scan", volume)[-1]
    os.truncate(last, last.stat().st_size - 10)
    shell.main(f"smooth scan out.mha {COPY}".split())  # A refusal or a warning, by the version of ITK.
    assert re.search(rf"{last.name}.*: it is cut short", shell.capfd.readouterr().err)


def test_a_missing_slice_is_told(shell, volume):
    write_scan("scan", volume)[2].unlink()
    assert "unevenly spaced" in shell(f"smooth scan out.mha {COPY}").err


@pytest.mark.parametrize(
    "extension",
    ["mha", "mhd", "nii", "nii.gz", "hdr", "nrrd", "vtk", "mrc", "tif", "gipl", "h5", "dcm"],
)
def test_a_file_that_is_cut_short_is_refused(shell, volume, extension):
    shell(f"smooth in.mhd cut.{extension} {COPY}")
    largest = max(Path().glob("cut.*"), key=os.path.getsize)
    os.truncate(largest, largest.stat().st_size * 3 // 4)
    assert f"cannot read cut.{extension}" in shell.refused(f"smooth cut.{extension} out.mha {COPY}")


@pytest.mark.parametrize("name", ["cut.png", "cut.jpg", "cut.bmp", "cut.tif"])
def test_a_picture_that_is_cut_short_is_refused(shell, rng, name):
    itk.imwrite(itk.image_from_array(rng.integers(0, 255, (64, 64), np.uint8)), name)
    os.truncate(name, os.path.getsize(name) * 3 // 4)
    assert f"cannot read {name}" in shell.refused(f"smooth {name} out.mha {COPY}")


def test_gzip_may_have_several_members(shell, volume):
    itk.imwrite(volume, "whole.nii")
    data = Path("whole.nii").read_bytes()
    Path("parts.nii.gz").write_bytes(gzip.compress(data[:999]) + gzip.compress(data[999:]))
    np.testing.assert_array_equal(read_image("parts.nii.gz"), volume)


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        ("none.mha out.mha", "cannot read none.mha: there is no such file"),
        ("empty.mha out.mha", "it is empty"),
        ("words.nii out.mha", "not in a format that ITK knows"),
        ("full out.mha", "no DICOM images"),
        ("complex.nrrd out.mha", "are complex"),
        ("in.mhd out.xyz", "no format by that extension"),
        ("in.mhd out.MHD", "no format by that extension"),
        ("in.mhd 100%d.mhd", "takes % for a pattern"),
        ("in.mhd none/out.mha", "cannot write in the folder none"),
        ("in.mhd out.png", "the image has 3 axes"),
        ("in.mhd out.tif --type float64", "the result is float64"),
        ("in.mhd out.gipl --type int32", "cannot write out.gipl"),
        ("in.mhd full", "must be new or empty"),
        ("in.mhd .", "must name a file"),
        ("in.mhd pipe.mha", "not a regular file"),
        ("in.mhd out.mha --series 1", "not a folder"),
    ],
)
def test_bad_files(shell, volume, files, cause):
    Path("empty.mha").touch()
    Path("words.nii").write_text("words")
    Path("full").mkdir()
    Path("full/notes.txt").write_text("notes")
    os.mkfifo("pipe.mha")
    header = b"NRRD0004\ntype: float\ndimension: 3\nsizes: 2 1 1\nkinds: complex domain domain\nendian: little\n"
    Path("complex.nrrd").write_bytes(header + b"encoding: raw\n\n" + bytes(8))
    assert cause in shell.refused(f"smooth {files} {COPY}")


@pytest.mark.parametrize(
    "line",
    [
        "smooth in.mhd ./in.mhd -s 1",
        "smooth in.mhd in.nhdr -s 1",
        "smooth in.mhd soft.mhd -s 1",
        "smooth in.mhd hard.mhd -s 1",
        "smooth renamed.mhd in.mhd -s 1",
        "smooth pair.hdr pair.img -s 1",
        "smooth in.mhd level-1.mha -s 1 --mask level-1.mha",
        "smooth scan scan/00002.dcm -s 1",
        "pyramid level-1.mha level.mha",
        "convolve in.mhd level-1.mha -k level-1.mha",
    ],
)
def test_no_output_replaces_an_input(shell, volume, line):
    os.symlink("in.mhd", "soft.mhd")
    os.link("in.raw", "hard.raw")
    shutil.copy("in.mhd", "renamed.mhd")
    itk.imwrite(volume, "pair.hdr")
    itk.imwrite(volume, "level-1.mha")
    write_scan("scan", volume)
    assert "it belongs to an input" in shell.refused(line)


@pytest.mark.parametrize("failing", range(10))
def test_several_files_arrive_together_or_not_at_all(shell, volume, monkeypatch, failing):
    shell("pyramid in.mhd out.mhd --levels 2 --laplacian")  # Four files go aside, and six come.
    moves, replace = iter(range(100)), Path.replace

    def unreliable(origin, destination):
        if next(moves) == failing:
            raise OSError(5, "Input/output error")
        return replace(origin, destination)

    monkeypatch.setattr(Path, "replace", unreliable)
    assert "Input/output error" in shell.refused("pyramid in.mhd out.mhd --levels 3")


@pytest.mark.parametrize(
    "name", ["a.mha", "a.mhd", "a.nii", "a.nii.gz", "a.nrrd", "a.vtk", "a.mrc", "a.tif", "a.dcm", "a/"]
)
def test_a_full_disk_leaves_nothing(shell, rng, name):
    itk.imwrite(oblique(rng.integers(0, 9999, (2, 100, 100)).astype(np.uint16)), "in.mha")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (15000, limits[1]))
    try:
        message = shell.refused(f"smooth in.mha {name} {COPY}")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "cannot write a" in message


@pytest.fixture
def long_work(shell, rng):
    """The real command, in the middle of a filter that would take long."""
    itk.imwrite(itk.image_from_array(rng.random((160, 160, 160), np.float32)), "in.mha")
    np.save("k.npy", rng.random((81, 81, 81)))
    Path("out.mhd").write_text("earlier")
    before = contents()
    line = "convolve in.mha out.mhd -k k.npy --method direct --threads 1 --progress always"
    heed = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # A test run in the background ignores it.
    process = subprocess.Popen(
        [*COMMAND, *line.split()], stderr=subprocess.PIPE, start_new_session=True, preexec_fn=heed
    )
    shown = b""
    while b"1%|" not in shown:
        more = process.stderr.read1()
        assert more, shown
        shown += more
    yield process
    if process.poll() is None:
        process.terminate()
    process.communicate()  # The end of the pipe shows that the worker has gone too.
    assert contents() == before


def test_ctrl_c_is_answered_at_once(long_work):
    start = time.monotonic()
    os.killpg(long_work.pid, signal.SIGINT)
    assert long_work.stderr.read().endswith(b"fastfiltering: interrupted.\n")
    assert long_work.wait() == 130 and time.monotonic() - start < 2


def test_a_crash_is_one_line(long_work):
    worker = int(Path(f"/proc/{long_work.pid}/task/{long_work.pid}/children").read_text())
    os.kill(worker, signal.SIGKILL)
    message = long_work.stderr.read().decode()
    assert long_work.wait() == 1 and "ended abruptly" in message and message.count("\n") == 1


def test_the_worker_does_not_outlive_the_command(long_work):
    long_work.kill()
    assert b"Traceback" not in long_work.stderr.read()
    assert long_work.wait() == -signal.SIGKILL
