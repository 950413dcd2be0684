"""The viewer's controls come from the command's jobs, and what it shows, saves and writes down are the same pixels."""

import os
import shlex
import sys
import types
from pathlib import Path

import fastfiltering
import itk
import nibabel
import numpy as np
import pytest
import SimpleITK
import tifffile
from fastfiltering.files.reading import open_image, read_frame
from fastfiltering.view import MENU, METHODS, show
from fastfiltering.view.dataset import Dataset
from fastfiltering.view.panel import Slider
from fastfiltering.view.preview import Request
from fastfiltering.view.settings import Settings, options_of
from numpy.testing import assert_array_equal
from PIL import Image
from shell import oblique

JOBS = [job for jobs in MENU.values() for job in jobs]


def control(viewer, label):
    controls = [*viewer.scene.side.controls, *viewer.scene.bar.controls]
    return next(one for _, one in controls if one.label.startswith(label))


def python_result(line, **names):
    names |= {"fastfiltering": fastfiltering, "itk": itk, "np": np}
    exec(line, names)
    return np.array(names["result"])


def assert_reproduced(viewer, shell, *, has_python=True):
    """The picture, the saved file, the command's file and the Python all agree to the bit."""
    assert viewer.refusal == ""
    command, python = viewer.commands()
    _, *words = shlex.split(command)
    viewer.save()
    viewer.settle()
    assert viewer.message.startswith(f"Saved {words[2]}.")
    assert shell.capfd.readouterr().out.startswith(command + "\n")
    saved, words[2] = words[2], "again-" + words[2]
    assert shell.main(words) == 0
    shell.capfd.readouterr()
    frames = []
    for name in (saved, words[2]):
        level = f"-{viewer.scene.level}." if viewer.settings.job == "pyramid" else "."
        reader = open_image(name.replace(".", level, 1))
        axes = "s" * ("s" in reader.header.long_axes) + reader.header.space
        frames.append(read_frame(reader, viewer.frame, axes))
    assert_array_equal(*frames)
    if viewer.settings.job != "match":
        assert_array_equal(viewer.scene.result_images[0].pixels.squeeze(), frames[0].squeeze())
    assert python.startswith("result = ") == has_python
    if has_python:
        assert_array_equal(python_result(python), frames[0])


def write_volume(rng):
    itk.imwrite(oblique(rng.integers(0, 255, (10, 18, 20), np.uint8)), "in.mha")
    return "in.mha"


def write_series(rng):
    series = nibabel.Nifti1Image(rng.integers(0, 999, (14, 12, 9, 3), np.int32), np.diag([2, 2, 3, 1]))
    series.header.set_xyzt_units("mm", "sec")
    series.to_filename("in.nii.gz")
    return "in.nii.gz"


def write_stack(rng):
    stack, calibration = rng.random((9, 2, 14, 15), np.float32), {"axes": "ZCYX", "spacing": 0.9, "unit": "um"}
    tifffile.imwrite("my cells's.tif", stack, imagej=True, resolution=(3, 3), metadata=calibration)
    return "my cells's.tif"


def write_photograph(rng):
    Image.fromarray(rng.integers(0, 255, (30, 40, 3), np.uint8)).save("in.png", dpi=(300, 300))
    return "in.png"


@pytest.mark.parametrize("write", [write_volume, write_series, write_stack, write_photograph])
def test_every_job_is_reproduced(view, shell, rng, write):
    viewer = view(write(rng))
    for axis in viewer.frame:
        viewer.go_to(axis, 1)
    for menu, jobs in MENU.items():
        viewer.choose(menu)
        for job in (job for job in jobs if not job.startswith("binary")):
            viewer.choose_job(job)
            if job == "ridges":
                viewer.set("--orientations", "3")
            viewer.settle()
            assert_reproduced(viewer, shell)


@pytest.mark.parametrize(
    ("method", "arguments", "has_python"),
    [
        ("smooth", "--fwhm 3,4,5 --mask mask.mha --border zero --type float32", True),
        ("smooth", "--sigma 1 --spacing 1,2,3 --type int16", True),
        ("convolve", "--kernel sobel.csv --type float64 --border valid", True),
        ("reshuffling", "", True),
        ("dilate", "--kernel sobel.csv --heights sobel.csv", True),
        ("binary-erode", "--foreground 7 --background 2", True),
        ("pyramid", "--laplacian --levels 2", True),
        ("sequency", "--preset highpass --block 4", True),
        ("vessels", "--dark --sigma 1,2 --pixels --mask mask.mha", True),
        ("smooth", "--mask in.mha", True),
        ("match", "--pattern sobel.csv --metric correlation", True),
        ("ridges", "--sigma 1 --orientations 3 --thin", False),
    ],
)
def test_a_users_own_options_are_reproduced(view, shell, rng, method, arguments, has_python):
    Path("sobel.csv").write_text("1,0,-1\n2,0,-2\n1,0,-1\n")
    itk.imwrite(oblique(rng.integers(0, 2, (10, 18, 20), np.uint8)), "mask.mha")
    assert_reproduced(view(write_volume(rng), method, arguments), shell, has_python=has_python)


def test_smoothing_along_time_shows_the_frame(view, shell, rng):
    viewer = view(write_series(rng), "smooth", "--sigma 0,0,0,1")
    control(viewer, "Time").choose(2)
    viewer.settle()
    assert_reproduced(viewer, shell, has_python=False)


@pytest.mark.parametrize("job", JOBS)
def test_each_control_starts_at_the_filters_default_and_works_throughout(rng, job):
    pixels = rng.integers(0, 2 if job.startswith("binary") else 255, (24, 26), np.uint8)
    dataset = Dataset(pixels)
    start = Settings.given(job, []).completed(dataset.scale)

    def result(settings):
        preview = Request(dataset, settings, {}, (0, 0, 0)).compute()
        return [grid.pixels.tolist() for grid in preview.levels or preview.images], preview.matches

    usual = result(start)
    for name, option in options_of(job).items():
        if name not in start.words and (option.slider or option.action.choices):
            assert result(start.with_word(name, option.default)) == usual, name
        for stop in option.stops()[:: len(option.stops()) - 1] if option.slider else ():
            assert np.isfinite(result(start.with_word(name, f"ball:{stop}" if option.is_kernel else stop))[0][0]).all()


@pytest.mark.parametrize("method", METHODS)
def test_every_method_starts_a_job_whose_controls_fit_the_window(view, window, method):
    window.SetSize(1360, 760)
    viewer = view(np.eye(9), method)
    assert viewer.refusal == "" and viewer.settings.job in JOBS
    assert min(area.bottom for area, _ in viewer.scene.side.controls) > viewer.scene.side.area.bottom + 60


def test_a_choice_is_a_row_of_buttons(view):
    viewer = view(np.eye(9), "sequency", "--band-gains 2,1,1")
    assert not control(viewer, "lowpass").is_on
    control(viewer, "highpass").press()
    viewer.settle()
    assert viewer.shown.settings.arguments == ["--preset", "highpass"]
    assert control(viewer, "highpass").is_on and isinstance(control(viewer, "Block: 8"), Slider)


def test_a_users_kernel_has_a_button_that_reads_it_again(view, shell):
    Path("mine.txt").write_text("2\n")
    viewer = view(np.eye(9), "convolve", "--kernel mine.txt")
    assert viewer.scene.preview.images[0].pixels.max() == 2
    Path("mine.txt").write_text("3\n")
    os.utime("mine.txt", (0, 0))
    viewer.save()
    viewer.settle()
    assert "mine.txt has changed" in viewer.message and os.listdir() == ["mine.txt"]
    Path("mine.txt").write_text("4\n")
    control(viewer, "mine.txt").press()
    viewer.settle()
    assert viewer.scene.preview.images[0].pixels.max() == 4
    control(viewer, "box").press()
    viewer.settle()
    assert viewer.scene.preview.images[0].pixels[0, 4, 4] == 7


def test_units_and_letters_are_those_of_the_file(view, shell, rng):
    for write, length, place, is_anatomical in [
        (write_series, "Sigma: 4 mm", "Pixel 7, 6, 4 at -14, -12, 12 mm (LPS)", True),
        (write_stack, "Sigma: 0.7 µm", "Pixel 7, 7, 4 at 2.33333, 2.33333, 3.6 µm", False),
        (write_photograph, "Sigma: 2 px", "Pixel 20, 15   ", False),
    ]:
        viewer = view(write(rng))
        assert length in viewer.scene.side.lines and viewer.readout().startswith(place)
        texts = {prop.GetInput() for prop in viewer.scene.panes[0].renderer.GetViewProps() if prop.IsA("vtkTextActor")}
        assert ({"L", "P"} <= texts) == any("axial" in text for text in texts) == is_anatomical


def test_saving_replaces_no_file_unless_it_is_named(view, shell, rng):
    viewer = view(write_volume(rng))
    for _ in range(2):
        viewer.save()
        viewer.settle()
    assert sorted(os.listdir()) == ["in-smooth-2.mha", "in-smooth.mha", "in.mha"]
    viewer = view("in.mha", output="gone/out.mha")
    viewer.save()
    viewer.settle()
    assert viewer.message.startswith("Not saved") and viewer.message in shell.capfd.readouterr().err
    for output, cause in {"in.mha": "it belongs to an input", "none/out.mha": "cannot write in the folder"}.items():
        with pytest.raises(ValueError, match=cause):
            show("in.mha", output=output, screenshot="a.png")
    with pytest.raises(ValueError, match="must be two files"):
        show("in.mha", method="pyramid", output="level.png", screenshot="level-1.png")
    assert len(os.listdir()) == 3


def test_closing_aborts_a_saving_and_leaves_nothing(view, shell, rng):
    viewer = view(rng.random((9000, 1, 30, 30), np.float32), "deconvolve", "--iterations 100")
    viewer.save()
    viewer.close()
    assert os.listdir() == []


def test_a_colour_image_that_masks_itself_is_reproduced(view, shell, rng):
    Image.fromarray(255 * rng.integers(0, 2, (30, 40, 3), np.uint8)).save("print(1)_or_x.png")
    assert_reproduced(view("print(1)_or_x.png", "smooth", "--mask print(1)_or_x.png"), shell)


def test_the_frame_on_show_follows_a_cropped_time_axis_and_a_patterns_place(view):
    ramp = np.broadcast_to(np.arange(5.0)[:, None, None, None], (5, 6, 7, 8))
    viewer = view(ramp, "convolve", "--kernel box:1,1,1,1 --border valid --normalize")
    viewer.go_to("t", 2)
    viewer.settle()
    np.testing.assert_allclose(viewer.scene.preview.images[0].pixels, 2)
    viewer = view(ramp, "match", "--at 5,4,2,3 --size 3")
    assert (viewer.cursor, viewer.frame) == ((5, 4, 2), {"t": 3})


def test_a_screenshot_takes_the_jobs_options(shell, rng):
    write_volume(rng)
    shell("view in.mha --method dilate -k box:1,0,0 --screenshot a.png --output shown.mha")
    shell("dilate in.mha made.mha -k box:1,0,0")
    assert_array_equal(itk.imread("shown.mha"), itk.imread("made.mha"))
    shell("view in.mha --compare made.mha --screenshot b.jpg")
    assert Image.open("a.png").size == Image.open("b.jpg").size == (1360, 760)
    assert "--rank: it is '2'" in shell.refused("view in.mha --method median --rank 2 --screenshot c.png", 2)
    assert "cannot read none.csv" in shell.refused("view in.mha --method convolve -k none.csv --screenshot c.png")


IN_MEMORY = {
    "array": lambda values: values,
    "integers": lambda values: (99 * values).astype(np.int64),
    "mask": lambda values: values > 0.5,
    "ITK": oblique,
    "SimpleITK": SimpleITK.GetImageFromArray,
    "nibabel": lambda values: nibabel.Nifti1Image(values.T, np.diag([1, 2, 3, 1])),
}


@pytest.mark.parametrize("kind", IN_MEMORY)
def test_an_image_in_memory_is_reproduced_with_its_arrays(shell, rng, kind, monkeypatch):
    viewers = []
    monkeypatch.setattr("fastfiltering.view.viewer.Viewer.close", lambda viewer: viewers.append(viewer))
    image, arrays = IN_MEMORY[kind](rng.random((8, 9, 10), np.float32)), {"kernel": rng.random((3, 3))}
    show(image, method="convolve", screenshot="a.png", output="out.nrrd", **arrays)
    arrays["mask"] = rng.random((8, 9, 10)) > 0.5
    show(image, sigma=(1, 2, 3), mask=arrays["mask"], screenshot="a.png")
    for viewer in viewers:
        command, python = viewer.commands()
        assert command.startswith("# With files")
        assert_array_equal(python_result(python, image=image, **arrays), viewer.scene.preview.images[0].pixels)
    assert_array_equal(fastfiltering.read_image("out.nrrd"), viewers[0].scene.preview.images[0].pixels)


def test_two_images_are_compared_in_one_space(view, rng):
    first = oblique(rng.random((8, 9, 10), np.float32))
    viewer = view(first, other=Dataset(np.array(first) + 0.125, "other"))
    *_, before, after = viewer.readout().split("      ")
    assert float(after.removeprefix("other: ")) == pytest.approx(
        float(before.removeprefix("image: ")) + 0.125, abs=1e-5
    )
    assert viewer.scene.result_shading is viewer.scene.input_shading and not viewer.scene.side.controls
    series = view(np.array(first), other=Dataset(oblique(rng.random((3, 8, 9, 10), np.float32)), "other"))
    assert control(series, "Time").count == 3
    with pytest.raises(ValueError, match="must agree in both"):
        view(first, other=Dataset(np.eye(4), "other"))


def test_a_notebook_gets_a_picture_and_no_window(monkeypatch):
    monkeypatch.delenv("DISPLAY", raising=False)
    shell = types.SimpleNamespace(kernel=None)
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell))
    assert show(np.eye(20), np.eye(20)[::-1])._repr_png_().startswith(b"\x89PNG")


def test_the_functions_that_the_python_calls_refuse_bad_input():
    series = np.zeros((2, 3, 4, 5))
    for call, message in [
        (
            lambda: fastfiltering.read_image(series, frame={"t": 2}),
            "frame is {'t': 2}; it must be a dictionary, which may have 0 to 1 for 't'",
        ),
        (lambda: fastfiltering.read_image(series, dtype="float32"), "dtype is float32; for float64 it must be float64"),
        (lambda: fastfiltering.read_image(series, axes="abcd"), "axes is 'abcd'"),
        (lambda: fastfiltering.read_image(series, spacing=[1, 0, 1]), r"spacing is \[1, 0, 1\]"),
        (lambda: fastfiltering.make_kernel("ball:2", 1), "spacing is 1"),
        (lambda: fastfiltering.make_rolling_ball([2, -1], 1), r"radii is \[2, -1\]"),
        (lambda: fastfiltering.make_rolling_ball([2, 2], np.nan), "height is nan"),
    ]:
        with pytest.raises(ValueError, match=message):
            call()
