"""The command's formats, and what it leaves behind when it fails."""

import functools
import os
import resource
import shutil
import signal
import subprocess
from pathlib import Path

import itk
import mrcfile
import nibabel
import numpy as np
import pytest
from scans import write_scan
from shell import COMMAND, COPY, assert_same_grid, contents, oblique, pixels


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


@pytest.mark.parametrize(
    "extension", ["mha", "nrrd", "vtk", "mrc", "gipl", "gipl.gz", "h5", "mnc", "png", "bmp", "jp2", "dcm"]
)
def test_any_value_may_end_a_file(shell, extension):
    """This one marks the end of the buffer before ITK reads into it."""
    itk.imwrite(itk.image_from_array(np.full((40, 50), 0xA5, np.uint8)), "in.mha")
    shell(f"smooth in.mha a.{extension} {COPY}")
    shell(f"smooth a.{extension} out.mha {COPY}")
    assert (pixels("out.mha") == 0xA5).all()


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
    np.testing.assert_allclose(pixels(name).reshape(red.shape), red, atol=1e-3)


@pytest.mark.parametrize("components", [[100, 100, 100, 255], [100, 255], [200, 200, 200, 127.5]])
def test_grey_is_the_luminance_dimmed_by_transparency(shell, components):
    image = itk.VectorImage[itk.UC, 2].New(VectorLength=len(components))
    image.SetRegions([8, 8])
    image.Allocate()
    itk.array_view_from_image(image)[...] = components
    itk.imwrite(image, "in.png")
    shell("sequency in.png out.mha")
    assert (pixels("out.mha") == 100).all()


@pytest.mark.parametrize("axes", ["xyt", "tyx", "XYC"])
def test_axes_names_what_a_file_does_not(shell, volume, axes):
    assert shell(f"smooth in.mhd out.mha -s 1 --axes {axes}").err == ""
    shell("smooth in.mhd expected.mha -s 1,1,0")
    np.testing.assert_array_equal(pixels("out.mha"), pixels("expected.mha"))
    assert_same_grid(itk.imread("out.mha"), volume)
    assert "--axes is xyzt; it must have 3 letters" in shell.refused("smooth in.mhd out.mha -s 1 --axes xyzt")
    assert "a letter for each axis" in shell.refused("smooth in.mhd out.mha -s 1 --axes xyy", 2)


def test_a_fourth_axis_without_a_name_is_time_with_a_warning(shell, rng):
    itk.imwrite(itk.image_from_array(values := rng.random((5, 6, 7, 8), np.float32)), "in.mha")
    for options, warns, along in [("", True, 0), ("--axes xyzt", False, 0), ("--axes xyzw", False, 1)]:
        assert ("--axes xyzt confirms" in shell(f"smooth in.mha out.mha -s 1 {options}").err) == warns
        np.testing.assert_allclose(
            pixels("out.mha"), itk.fast_gaussian_image_filter(values, sigma=[1, 1, 1, along]), 1e-5
        )


@pytest.mark.parametrize("name", ["out.mha", "out.nii", "out.tif"])
def test_spacing_replaces_the_files(shell, rng, name):
    itk.imwrite(itk.image_from_array(values := rng.random((20, 30), np.float32)), source := name.replace("out", "in"))
    assert shell(f"smooth {source} {name} -s 2 --spacing 0.5,2").err == ""
    np.testing.assert_allclose(pixels(name), itk.fast_gaussian_image_filter(values, sigma=[4, 1]), 1e-5)
    np.testing.assert_allclose(itk.imread(name).GetSpacing(), (0.5, 2))
    assert "--spacing has 3 values" in shell.refused(f"smooth {source} {name} -s 2 --spacing 1,1,1")


@pytest.mark.parametrize(("name", "other"), [("a.nrrd", "b.mha"), ("a.mha", "b.nii")])
def test_a_users_entries_are_kept_in_their_format_and_missed_in_another(shell, volume, name, other):
    volume["DWMRI_b-value"] = "1000"
    itk.imwrite(volume, name)
    assert shell(f"smooth {name} out-{name} -s 1").err == ""
    assert itk.imread(f"out-{name}")["DWMRI_b-value"] == "1000"
    assert "does not keep the DWMRI_b-value" in shell(f"smooth {name} {other} -s 1").err


@pytest.mark.parametrize("dtype", ["int8", "uint8", "int16", "uint16", "float32"])
def test_mrc_conforms(shell, dtype):
    limits = np.iinfo("int16" if dtype == "float32" else dtype)
    values = np.resize(np.array([limits.min, limits.max, 3], dtype), (2, 4, 5))
    nibabel.save(nibabel.Nifti1Image(values.T, np.diag([-1, -2, 3, 1])), "in.nii")
    assert shell("convolve in.nii first.mrc -k box:0").err == ""
    with mrcfile.open("first.mrc", "r+") as file:
        file.add_label("kept")
    shell("convolve first.mrc out.mrc -k box:0")
    assert mrcfile.validate("out.mrc")
    with mrcfile.open("out.mrc") as file:
        np.testing.assert_array_equal(file.data, values)
        assert (file.voxel_size.tolist(), file.get_labels()) == ((1, 2, 3), ["kept"])


def test_mrcs_bytes_are_signed_whatever_its_statistics_say(shell):
    with mrcfile.new("in.mrc", np.full((2, 4, 5), -3, np.int8)) as file:
        file.reset_header_stats()
    shell("smooth in.mrc out.mha -s 1 --type int16")
    assert (pixels("out.mha") == -3).all()


@pytest.mark.parametrize(
    "stem", ["LIST1", "LOCAL", " lead", "=a", "a b", "a=b", "a:b", "a#b", "größe", "gr\udcf6sse", "a\nb"]
)
@pytest.mark.parametrize("extension", [".mhd", ".nhdr", ".hdr", ".tif"])
def test_any_name_is_right_or_refused_before_the_work(shell, volume, stem, extension):
    if shell.main(["smooth", "in.mhd", stem + extension, *COPY.split()]) == 0:
        assert shell.main(["smooth", stem + extension, "back.mha", *COPY.split()]) == 0
        np.testing.assert_array_equal(pixels("back.mha"), volume)
    else:
        assert "name" in shell.capfd.readouterr().err and not shell.progress and stem not in ("a b", "größe")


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
        "smooth scan scan/2.dcm -s 1",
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
    write_scan("scan", np.array(volume))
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
    "extension",
    [
        "mha",
        "mhd",
        "nii",
        "nii.gz",
        "hdr",
        "nrrd",
        "nhdr",
        "vtk",
        "mrc",
        "tif",
        "dcm",
        "png",
        "bmp",
        "gipl",
        "gipl.gz",
        "jp2",
    ],
)
@pytest.mark.parametrize("options", ["", "--compress"])
@pytest.mark.parametrize("missing", [1, 10, 3000])
def test_a_full_disk_leaves_the_earlier_file(shell, rng, extension, options, missing):
    itk.imwrite(itk.image_from_array(rng.integers(0, 255, (100, 100), np.uint8)), "in.mha")
    line = f"smooth in.mha a.{extension} {COPY} {options}"
    shell(line)
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    shorter = 8 * (extension == "dcm")  # New UIDs vary in length.
    resource.setrlimit(
        resource.RLIMIT_FSIZE, (max(map(os.path.getsize, Path().glob("a.*"))) - missing - shorter, limits[1])
    )
    try:
        message = shell.refused(line)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert "cannot write a" in message


@pytest.mark.parametrize("name", ["a.jpg", "a.h5", "a.mnc"])
def test_a_library_that_gives_up_on_a_full_disk_leaves_the_earlier_file(shell, rng, name):
    itk.imwrite(itk.image_from_array(rng.integers(0, 255, (100, 100), np.uint8)), "in.mha")
    shell(line := f"smooth in.mha {name} {COPY}")
    before, limit = contents(), os.path.getsize(name) - 10
    shorten = functools.partial(resource.setrlimit, resource.RLIMIT_FSIZE, (limit, limit))
    done = subprocess.run([*COMMAND, *line.split()], preexec_fn=shorten, capture_output=True, check=False)
    assert done.returncode == 1 and contents() == before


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


def worker_of(command):
    return int(Path(f"/proc/{command.pid}/task/{command.pid}/children").read_text())


def test_ctrl_c_cuts_the_work_short(long_work):
    os.killpg(long_work.pid, signal.SIGINT)
    shown = long_work.stderr.read()
    assert shown.endswith(b"fastfiltering: interrupted.\n") and b"100%" not in shown
    assert long_work.wait() == 130


def test_ctrl_c_does_not_wait_for_the_worker(long_work):
    """A stopped worker stands for one in a call that never returns."""
    os.kill(worker := worker_of(long_work), signal.SIGSTOP)
    os.killpg(long_work.pid, signal.SIGINT)
    try:
        status = long_work.wait(timeout=120)
    except subprocess.TimeoutExpired:
        os.kill(worker, signal.SIGKILL)
        raise
    assert status == 130 and long_work.stderr.read().endswith(b"fastfiltering: interrupted.\n")


def test_a_crash_is_one_line(long_work):
    os.kill(worker_of(long_work), signal.SIGKILL)
    message = long_work.stderr.read().decode()
    assert long_work.wait() == 1 and "ended abruptly" in message and message.count("\n") == 1


def test_the_worker_does_not_outlive_the_command(long_work):
    long_work.kill()
    assert b"Traceback" not in long_work.stderr.read()
    assert long_work.wait() == -signal.SIGKILL
