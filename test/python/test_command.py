import re
import shlex
import subprocess
import sys
from pathlib import Path

import itk
import nibabel
import numpy as np
import pytest
from fastfiltering.command.jobs import JOBS
from fastfiltering.command.options import parse
from fastfiltering.kernels import read_kernel
from scipy import ndimage
from shell import assert_same_grid, oblique, pixels


@pytest.fixture
def volume(shell, rng):
    image = oblique(rng.integers(-500, 500, (12, 20, 24)).astype(np.int16))
    itk.imwrite(image, "in.mha")
    return image


def ball(spacing, radius):
    offsets = np.ix_(*(step * np.arange(-(radius // step), radius // step + 1) for step in spacing[::-1]))
    return sum(offset**2 for offset in offsets) <= radius**2


@pytest.mark.parametrize(("border", "mode"), [("replicate", "nearest"), ("zero", "constant"), ("periodic", "wrap")])
def test_convolve(shell, volume, border, mode):
    Path("k.csv").write_text("Title\n1;2;3\n4;5;-6\n")
    assert shell(f"convolve in.mha out.nrrd -k k.csv --border {border} --type float32") == ("", "")
    expected = ndimage.convolve(np.array(volume, float), [[[1, 2, 3], [4, 5, -6]]], mode=mode)
    np.testing.assert_array_equal(pixels("out.nrrd"), expected)
    assert_same_grid(itk.imread("out.nrrd"), volume)


def test_the_valid_part_stays_in_its_place(shell, volume):
    shell("convolve in.mha out.mha -k box:1,2,0 --normalize --border valid --method direct")
    result = itk.imread("out.mha")
    expected = ndimage.uniform_filter(np.array(volume, float), (1, 5, 3))[:, 2:-2, 1:-1]
    np.testing.assert_allclose(result, expected, atol=0.501)
    np.testing.assert_allclose(itk.origin(result), volume.TransformIndexToPhysicalPoint([1, 2, 0]))


def test_convolve_within_a_tolerance(shell, volume, rng):
    line = np.hanning(11)[1:-1]
    np.save("k.npy", kernel := np.einsum("i,j,k", line, line, line) * rng.uniform(0.99, 1.01, (9, 9, 9)))
    shell("convolve in.mha out.mha -k k.npy --tolerance 0.05 --type float32")
    error = np.abs(pixels("out.mha") - ndimage.convolve(np.array(volume, float), kernel, mode="nearest")).max()
    assert 1e-5 < error / (500 * kernel.sum()) <= 0.05


def test_the_hierarchical_method_can_be_asked_for(shell):
    itk.imwrite(itk.image_from_array(np.ones((64, 64), np.float32)), "in.mha")
    np.save("k.npy", np.exp(-((np.indices((61, 61)) - 30) ** 2).sum(axis=0) / 128))
    shell("convolve in.mha out.mha -k k.npy --normalize --tolerance 0.05 --method hierarchical")
    np.testing.assert_allclose(pixels("out.mha"), 1, rtol=1e-4)


def test_a_kernel_that_would_clamp_gets_a_warning(shell):
    itk.imwrite(itk.image_from_array(np.eye(8, dtype=np.uint8)), "in.png")
    Path("k.txt").write_text("1 -1")
    assert "negative results become 0 in uint8" in shell("convolve in.png out.png -k k.txt").err
    assert "the kernel sums to 9" in shell("convolve in.png out.png -k box:1").err


@pytest.mark.parametrize(("options", "sigma"), [("-s 2", (1, 2, 4)), ("-s 2,1,0 --pixels", (0, 1, 2))])
def test_smooth(shell, volume, options, sigma):
    shell(f"smooth in.mha out.nii.gz {options}")
    expected = ndimage.gaussian_filter(np.array(volume, float), sigma, mode="nearest")
    assert pixels("out.nii.gz").dtype == np.int16
    np.testing.assert_allclose(pixels("out.nii.gz"), expected, atol=1)
    assert_same_grid(itk.imread("out.nii.gz"), volume)
    assert shell.progress == sorted(shell.progress) and shell.progress[-1] == 1


def test_smooth_within_a_mask(shell, volume):
    mask = oblique((np.array(volume) > 0).astype(np.uint8))
    itk.imwrite(mask, "mask.mha")
    shell("smooth in.mha out.mha -s 2 --mask mask.mha")
    np.testing.assert_array_equal(pixels("out.mha"), itk.fast_gaussian_image_filter(volume, sigma=2, mask_image=mask))
    itk.imwrite(itk.image_from_array(np.array(mask)), "mask.mha")
    assert "differs from the input in spacing and origin" in shell.refused("smooth in.mha out.mha -s 2 --mask mask.mha")


def test_pyramid(shell, volume):
    shell("pyramid in.mha band.nii.gz --laplacian --levels 3")
    shell("pyramid in.mha level.mhd --levels 2 --ratio 3")
    assert len(list(Path().iterdir())) == 1 + 3 + 2 * 2
    for number, level in enumerate(itk.laplacian_pyramid_image_filter(volume, number_of_levels=3)):
        np.testing.assert_allclose(pixels(f"band-{number}.nii.gz"), level, atol=1e-3)
        assert_same_grid(itk.imread(f"band-{number}.nii.gz"), level)
    expected = itk.gaussian_pyramid_image_filter(volume, number_of_levels=2, scale_ratio=3)[1]
    np.testing.assert_array_equal(pixels("level-1.mhd"), np.rint(expected))


def test_ridges_of_a_colour_picture(shell):
    picture = np.full((40, 48, 3), 200, np.uint8)
    picture[19:22] = np.array([140, 100, 140])[:, None, None]
    itk.imwrite(itk.image_from_array(picture, is_vector=True), "in.png")
    shell("ridges in.png out.mha -s 1.5,2 --polarity dark --curvatures -0.05,0,0.05")
    assert (pixels("out.mha").argmax(axis=0) == 20).all()
    shell("ridges in.png lines.png -s 1.5 --polarity dark --thin 20")
    assert set(np.nonzero(pixels("lines.png"))[0]) == {20}


def test_the_chosen_threshold_suits_noise_alone_and_an_image_full_of_lines(shell, rng):
    noise = rng.normal(100, 5, (200, 200)).astype(np.float32)
    itk.imwrite(itk.image_from_array(noise), "noise.mha")
    shell("ridges noise.mha none.mha -s 2 --thin")
    assert not pixels("none.mha").any()
    rows = np.arange(10, 120, 10)
    noise[rows] += 200
    itk.imwrite(itk.image_from_array(noise), "lines.mha")
    shell("ridges lines.mha all.mha -s 1.5 --thin")
    assert pixels("all.mha")[rows].mean() > 0.95


def test_thin_ridges_are_linked_from_a_threshold_above_the_noise(shell, rng):
    y, x = np.indices((160, 400))
    fading = np.interp(x, [100, 200], [60, 17]) * np.exp(-((y - 40) ** 2) / 8)
    faint = 17 * np.exp(-((y - 80) ** 2) / 8)
    spot = 200 * np.exp(-((y - 120) ** 2 + (x - 200) ** 2) / 8)
    itk.imwrite(itk.image_from_array((fading + faint + spot + rng.normal(0, 3, y.shape)).astype(np.float32)), "in.mha")
    shell("ridges in.mha given.mha -s 2 --polarity bright --thin 25")
    assert set(np.nonzero(pixels("given.mha"))[0]) == {40}
    assert pixels("given.mha")[40].mean() > 0.95
    assert "threshold: " in shell("ridges in.mha chosen.png -s 2 --polarity bright --thin --verbose").err
    assert set(np.nonzero(pixels("chosen.png"))[0]) - {79, 81} == {40, 80}
    assert set(pixels("chosen.png").ravel()) == {0, 255}


def test_sequency(shell, volume):
    shell("sequency in.mha out.mha --band-gains 2,1.5 --block 4,4,1")
    expected = itk.dyadic_sequency_image_filter(volume, band_gains=[2, 1.5], block_size=[4, 4, 1])
    np.testing.assert_array_equal(pixels("out.mha"), expected)
    Path("mean.txt").write_text("1 0\n0 0")
    shell("sequency in.mha out.mha --gains mean.txt")
    np.testing.assert_allclose(pixels("out.mha")[:, ::2, ::2], np.reshape(volume, (12, 10, 2, 12, 2)).mean((2, 4)))
    shell("sequency in.mha out.mha --preset highpass")
    assert pixels("out.mha").dtype == np.float32 and abs(pixels("out.mha").mean()) < 1e-3


@pytest.mark.parametrize(
    ("job", "steps"), [("dilate", "d"), ("erode", "e"), ("open", "ed"), ("close", "de")], ids=lambda value: value
)
def test_morphology(shell, volume, job, steps):
    shell(f"{job} in.mha out.mha -k ball:2mm")
    expected = np.array(volume)
    for step in steps:
        operation = ndimage.grey_dilation if step == "d" else ndimage.grey_erosion
        expected = operation(expected, footprint=ball((0.5, 1, 2), 2), mode="nearest")
    inside = np.s_[2:-2, 4:-4, 8:-8]
    np.testing.assert_array_equal(pixels("out.mha")[inside], expected[inside])


def test_morphology_with_heights(shell, volume):
    Path("heights.txt").write_text("0 50 0")
    shell("dilate in.mha out.mha -k box:1,0,0 --heights heights.txt")
    expected = ndimage.grey_dilation(np.array(volume), structure=[[[0, 50, 0]]])
    np.testing.assert_array_equal(pixels("out.mha")[..., 1:-1], expected[..., 1:-1])


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("ball:5", ball((1, 1, 1), 5)),
        ("Ball:3mm", ball((0.5, 1, 2), 3)),
        ("ball:0", [[[1]]]),
        ("box:2,1,0", np.ones((1, 3, 5))),
        ("box:1mm", np.ones((1, 3, 5))),
        ("cross:2,1,0", [[[0, 0, 1, 0, 0], [1, 1, 1, 1, 1], [0, 0, 1, 0, 0]]]),
    ],
)
def test_named_kernels(name, expected):
    np.testing.assert_array_equal(read_kernel(name, (np.float32(0.5000001), 1, 2)).values, expected)


def test_a_kernel_is_the_same_in_every_form(shell):
    kernel = np.arange(1, 7, dtype=np.uint8).reshape(2, 3)
    np.save("k.npy", np.asfortranarray(kernel.astype(">i4")))
    np.savetxt("k.dat", kernel)
    itk.imwrite(itk.image_from_array(kernel), "k.png")
    itk.imwrite(itk.image_from_array(kernel[None]), "k.mha")
    for name in ("k.npy", "k.dat", "k.png", "k.mha"):
        assert read_kernel(name, (1, 1)).values.tolist() == kernel.tolist()
        assert read_kernel(name, (1, 1, 1)).values.tolist() == [kernel.tolist()]


@pytest.mark.parametrize(
    ("kernel", "cause"),
    [
        ("disc:3", "the shapes are ball, box, cross"),
        ("ball", "the radius of ball is ''"),
        ("ball:-1", "a number from 0 up"),
        ("ball:3cm", "followed by mm"),
        ("ball:1,2", "or 3 of them"),
        ("ball:5000", "10001×10001×10001 pixels"),
        ("box:" + "9" * 400, "must have from 1 to"),
        ("none.csv", "no such file"),
        ("ragged.csv", "ragged.csv as a table: line 2 has 1 numbers"),
        ("objects.npy", "not a whole .npy file of numbers"),
        ("complex.npy", "holds complex128"),
        ("nan.npy", "must be finite"),
        ("empty.npy", "has 0 pixels"),
        ("deep.npy", "has 4 axes"),
        ("zero.npy --normalize", "Normalize"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_kernels(shell, volume, kernel, cause):
    Path("ragged.csv").write_text("1 2\n3")
    arrays = {"objects": [None], "complex": [1j], "nan": [np.nan], "empty": [], "deep": np.ones((2,) * 4), "zero": [0]}
    for name, values in arrays.items():
        np.save(name, values)
    assert cause in shell.refused(f"convolve in.mha out.mha --kernel {kernel}")


@pytest.mark.parametrize(
    ("line", "status", "cause"),
    [
        ("", 2, "required: JOB"),
        ("blur in.mha out.mha", 2, "invalid choice: 'blur'"),
        ("smooth in.mha out.mha", 2, "--sigma"),
        ("smooth in.mha out.mha -s nan", 2, "--sigma: it is 'nan', and must be a finite number from 0 up"),
        ("smooth in.mha out.mha -s 1 --memory 100", 2, "a size with a unit"),
        ("pyramid in.mha out.mha --levels 2.5", 2, "a whole number from 1 to 64"),
        ("sequency in.mha out.mha --gains g.csv --block 4", 2, "--block cannot go with --gains"),
        ("smooth in.mha out.mha -s 1,2", 1, "--sigma has 2 values; it must have 1, or 3"),
        ("smooth in.mha out.mha -s 1 --tolerance 5", 1, "Tolerance is 5"),
        ("sequency in.mha out.mha --block 3", 1, "BlockSize"),
        ("ridges in.mha out.mha -s 0", 1, "SigmaAcross"),
        ("match in.mha -p box:30", 1, "PatternImage"),
    ],
)
def test_bad_options(shell, volume, line, status, cause):
    assert cause in shell.refused(line, status)


@pytest.mark.parametrize("job", ["", *JOBS, "view"])
def test_help_has_examples_that_parse(shell, job):
    examples = re.findall(r"^  fastfiltering (.*)", shell(f"{job} --help").out, re.MULTILINE)
    assert len(examples) >= 2
    assert all(parse(example.split()).job.startswith(job) for example in examples)


def test_help_and_usage_load_no_large_library(fresh_python):
    script = "import sys; from fastfiltering.command import main; main(['-h']); main(['smooth']); print(*sys.modules)"
    assert not {"itk", "numpy", "vtkmodules"} & set(fresh_python("-c", script).split())


def test_view_without_vtk_names_the_extra(shell, volume, monkeypatch):
    for name in [name for name in sys.modules if name.startswith(("vtk", "fastfiltering.view."))]:
        monkeypatch.delitem(sys.modules, name)
    monkeypatch.setitem(sys.modules, "vtkmodules", None)
    assert "itk-fastfiltering[view]" in shell.refused("view in.mha")


def run_page(shell, root, page):
    Path("examples").symlink_to(root / "examples")
    text, names = (root / "docs" / page).read_text("utf-8"), {}
    for block in re.findall(r"```python\n(.*?)```", text, re.DOTALL):
        exec(block, names)
    blocks = re.findall(r"```sh\n(.*?)```", text, re.DOTALL)
    for line in "".join(blocks).splitlines():
        if line.startswith("fastfiltering "):
            # This process holds much that the command's own would not.
            shell(" ".join(shlex.split(line)[1:]).replace("--memory 1G", "--memory 1T"))
        else:
            subprocess.run(line, shell=True, check=True)
    return names


def test_the_recipes_give_the_same_from_the_shell_as_in_python(shell, root):
    names = run_page(shell, root, "recipes.md")
    np.testing.assert_allclose(nibabel.load("smooth.nii.gz").get_fdata(), names["smooth"].get_fdata(), atol=1e-2)
    for file in ("clean.mha", "vessels.mha", "sharp.mha", "median.nii"):
        np.testing.assert_allclose(pixels(file), names[file.partition(".")[0]], atol=1e-3)
    np.testing.assert_allclose(pixels("flat.mha"), names["flat"], atol=1)
    np.testing.assert_array_equal(pixels("laplacian.mha"), -names["response"])
    np.testing.assert_allclose(pixels("field.mha"), names["field"], atol=1e-3)
    np.testing.assert_allclose(names["spots"], [[40, 120]], atol=1)
    np.testing.assert_allclose(np.median(pixels("field.mha"), axis=(0, 1)), (13, 17), atol=0.1)
    errors = [np.abs(names[name] - names["green"]).mean() for name in ("sharp", "blurred")]
    assert errors[0] < 0.6 * errors[1]


def test_the_command_for_masks_gives_the_same_as_python(shell, root):
    names = run_page(shell, root, "masks.md")
    np.testing.assert_array_equal(pixels("margin.nii.gz"), names["margin"])


def test_the_commands_of_the_manual_run(shell, root):
    run_page(shell, root, "command.md")
    assert_same_grid(itk.imread("eroded.nii.gz"), itk.imread("examples/data/ch2.nii.gz"))
