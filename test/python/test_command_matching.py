import io
from pathlib import Path

import itk
import nibabel
import numpy as np
import pytest
from scipy import ndimage
from shell import assert_same_grid, oblique, pixels


@pytest.fixture
def volume(shell, rng):
    texture = ndimage.gaussian_filter(rng.normal(size=(33, 42, 49)), 2)
    image = oblique((300 * texture / texture.std()).astype(np.int16))
    itk.imwrite(image, "in.mha")
    return image


def physical(image, pixels):
    return itk.array_from_matrix(image.GetDirection()) @ np.multiply(pixels, image.GetSpacing())


def table(printed):
    return np.loadtxt(io.StringIO(printed.out), delimiter=",", skiprows=1)


def test_match(shell, volume):
    np.save("patch.npy", np.array(volume)[2:5, 4:9, 6:13])
    printed = shell("match in.mha --pattern patch.npy").out
    assert printed.startswith("index_x,index_y,index_z,centre_x,centre_y,centre_z,score\n")
    centre = volume.TransformIndexToPhysicalPoint([9, 6, 3])
    np.testing.assert_allclose(np.loadtxt(io.StringIO(printed), delimiter=",", skiprows=1), [6, 4, 2, *centre, 0])
    assert shell("match in.mha -p patch.npy --matches 3 --separation 2").out.count("\n") == 4
    assert shell("match in.mha found.mha -p patch.npy --metric correlation --threshold 0.999").out.endswith(",1\n")
    assert pixels("found.mha").sum() == pixels("found.mha")[2:5, 4:9, 6:13].sum() == 3 * 5 * 7


@pytest.mark.parametrize("channels", [2, 4])
def test_a_patterns_alpha_is_its_mask(shell, rng, channels):
    picture = rng.integers(0, 256, (40, 50, channels)).astype(np.uint8)
    picture[..., -1] = 255
    pattern = picture[10:19, 20:29].copy()
    pattern[np.hypot(*np.indices((9, 9)) - 4) > 4] = [255] * (channels - 1) + [0]
    picture[14, 24, -1] = pattern[4, 4, -1] = 100  # It counts, and is dimmed in both.
    for name, values in {"in.png": picture, "disc.png": pattern}.items():
        itk.imwrite(itk.image_from_array(values, is_vector=True), name)
    np.testing.assert_allclose(table(shell("match in.png -p disc.png")), [20, 10, 24, 14, 0], atol=1e-3)
    assert "must have the pattern's 9×9" in shell.refused("match in.png -p disc.png --pattern-mask ball:3")
    pattern[..., -1] = 0
    itk.imwrite(itk.image_from_array(pattern, is_vector=True), "disc.png")
    assert "every pixel of disc.png is transparent" in shell.refused("match in.png -p disc.png")


def test_a_mask_a_map_and_a_centre_between_the_pixels(shell, volume):
    patch = ndimage.shift(np.array(volume, float), (0, 0, -0.3))[10:19, 12:21, 20:29]
    patch[0, 0, 0] = 1e6
    np.save("patch.npy", patch)
    line = "match in.mha map.nrrd -p patch.npy --pattern-mask ball:4 --metric correlation --subpixel --scores"
    found = table(shell(line))
    np.testing.assert_allclose(volume.TransformPhysicalPointToContinuousIndex(found[3:6]), [24.3, 16, 14], atol=0.02)
    scores = itk.imread("map.nrrd")
    assert scores.shape == (25, 34, 41)
    assert np.max(scores) == np.array(scores)[10, 12, 20] == pytest.approx(found[-1], abs=1e-4)
    np.testing.assert_allclose(scores["origin"], volume["origin"])
    assert "--scores needs an output" in shell.refused("match in.mha -p patch.npy --scores", 2)


def test_motion_writes_the_field_and_the_warped_image(shell, volume):
    itk.imwrite(oblique(ndimage.shift(np.array(volume), (1, -0.5, 2.25), mode="nearest")), "moved.mha")
    Path("other").mkdir()
    shell("motion moved.mha field.nii.gz --fixed in.mha --warped other/warped.nrrd")
    field = itk.imread("field.nii.gz")
    step = physical(volume, [2.25, -0.5, 1])
    assert abs(np.array(field)[1:-1, 1:-1, 1:-1] - step).max() < 0.05
    np.testing.assert_allclose(field.GetOrigin(), np.add(physical(volume, [3.5] * 3), (10, -20, 30)), atol=1e-4)
    warped = itk.imread("other/warped.nrrd")
    assert_same_grid(warped, volume)
    assert warped.dtype == np.int16
    assert np.std((np.array(warped) - np.array(volume))[:-3, 3:, :-4]) < 12

    shell("motion moved.mha whole.mha -f in.mha --whole-pixels --block 16 --stride 8,8,16 --radius 3,0,1")
    assert pixels("whole.mha").shape == (2, 4, 5, 3)
    np.testing.assert_allclose(pixels("whole.mha") - [0.8, 0.6, 2], 0, atol=1e-6)


def test_dropped_blocks_are_filled_in_and_colour_is_warped(shell, rng):
    fixed = ndimage.gaussian_filter(rng.random((64, 64, 3)), (1, 1, 0))
    fixed = (255 * (fixed - fixed.min()) / np.ptp(fixed)).astype(np.uint8)
    moving = np.roll(fixed, (2, -1), (0, 1))
    fixed[24:32, 24:32] = rng.integers(0, 256, (8, 8, 1))
    for name, values in {"fixed.png": fixed, "moving.png": moving}.items():
        itk.imwrite(itk.image_from_array(values, is_vector=True), name)
    line = "motion moving.png field.mha -f fixed.png --metric correlation --threshold 0.999"
    shell(line)
    assert not pixels("field.mha")[3, 3].any()
    assert "no block was kept" in shell(f"{line} --threshold 2").err
    shell(f"{line} --sigma 8 --warped warped.png")
    np.testing.assert_allclose(pixels("field.mha") - [-1, 2], 0, atol=1e-3)
    np.testing.assert_array_equal(pixels("warped.png")[:-2, 1:], np.roll(moving, (-2, 1), (0, 1))[:-2, 1:])


def test_one_fixed_image_serves_a_series_and_a_batch(shell, volume):
    still = np.array(volume).T
    nibabel.save(nibabel.Nifti1Image(still, np.eye(4)), "still.nii")
    series = np.stack([still, np.roll(still, 2, 0)], -1)
    for name in ("a.nii", "b.nii.gz"):
        nibabel.save(nibabel.Nifti1Image(series, np.eye(4)), name)
    shell("motion a.nii b.nii.gz --output-dir fields --fixed still.nii --warped aligned")
    assert nibabel.load("fields/a.nii").shape == (6, 5, 4, 2, 3)
    aligned = nibabel.load("aligned/b.nii.gz").get_fdata()
    np.testing.assert_array_equal(aligned[:32], np.stack([still, still], -1)[:32])


def test_motion_refuses_before_it_writes(shell, volume):
    itk.imwrite(itk.image_from_array(np.array(volume)), "plain.mha")
    assert "--fixed plain.mha differs from the input in spacing" in shell.refused("motion in.mha f.mha -f plain.mha")
    assert "would replace the field" in shell.refused("motion in.mha f.mha -f in.mha --warped ./f.mha")
    assert "belongs to an input" in shell.refused("motion in.mha f.mha -f in.mha --warped in.mha")
    assert "nowhere" in shell.refused("motion in.mha f.mha -f in.mha --warped nowhere/w.mha")
    assert "--block" in shell.refused("motion in.mha f.mha -f in.mha --block 0", 2)
    assert "float32" in shell.refused("motion in.mha f.mha -f in.mha --type int16", 2)


def test_a_pattern_is_cut_from_the_input(shell, rng):
    values = rng.random((3, 20, 30), np.float32)
    values[2, 10:14, 20:26] = values[1, 0:4, 5:11]
    itk.imwrite(itk.image_from_array(values), "in.mha")
    rows = [
        line.split(",") for line in shell("match in.mha --axes xyt --at 8,1,1 --size 6,4 --threshold 0").out.split()
    ]
    assert [row[:3] for row in rows[1:]] == [["5", "0", "1"], ["20", "10", "2"]]
    assert "--at is 30,0,0; it must be a pixel of the input" in shell.refused("match in.mha --at 30,0,0")
    assert "--at is 3,3;" in shell.refused("match in.mha --at 3,3")
    assert "--size needs --at" in shell.refused("match in.mha -p box:1 --size 3", 2)
