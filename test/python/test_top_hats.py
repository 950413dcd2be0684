"""The top-hats against ITK's, and the rolling ball."""

import itk
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from shell import pixels


@pytest.mark.parametrize("colour", ["white", "black"])
@pytest.mark.parametrize(("shape", "dtype"), [((23, 70), np.uint8), ((9, 11, 20), np.int16), ((30, 3), np.float32)])
def test_flat_results_equal_itks(colour, shape, dtype, rng):
    image = itk.image_from_array(rng.uniform(-100 * (dtype != np.uint8), 250, shape).astype(dtype))
    ours, theirs = (getattr(itk, f"{prefix}{colour}_top_hat_image_filter") for prefix in ("fast_", ""))
    for safe_border in (True, False):
        parameters = {"kernel": itk.FlatStructuringElement[len(shape)].Ball(3), "safe_border": safe_border}
        assert_array_equal(ours(image, **parameters), theirs(image, **parameters))


def test_with_heights_it_is_never_negative(rng):
    image, heights = rng.random((40, 50), np.float32), 100 * rng.random((5, 7))
    hat = itk.fast_white_top_hat_image_filter(image, height_image=heights)
    assert hat.min() == 0
    assert_allclose(hat, image - itk.fast_grayscale_opening_image_filter(image, height_image=heights), atol=2e-5)


def test_real_output_holds_what_the_input_type_cannot():
    spike = np.array([[-30000, 30000, -30000]], np.int16)
    assert itk.fast_white_top_hat_image_filter(spike).tolist() == [[0, 32767, 0]]
    assert itk.fast_white_top_hat_image_filter(spike, output_type=itk.F).tolist() == [[0, 60000, 0]]


@pytest.mark.parametrize("colour", ["white", "black"])
def test_the_jobs(shell, rng, colour):
    itk.imwrite(itk.image_from_array(picture := rng.integers(0, 255, (20, 24), np.uint8)), "in.png")
    shell(f"{colour}-top-hat in.png out.png -k box:2")
    assert_array_equal(pixels("out.png")[2:-2, 2:-2], getattr(ndimage, f"{colour}_tophat")(picture, 5)[2:-2, 2:-2])


@pytest.mark.parametrize("job", ["white-top-hat -k box:2", "subtract-background -r 2 --height 0 --dark"])
def test_transparency_is_left_as_it_is(shell, rng, job):
    colours = rng.integers(0, 255, (20, 24, 4), np.uint8)
    itk.imwrite(itk.image_from_array(colours, is_vector=True), "rgba.png")
    itk.imwrite(itk.image_from_array(colours[..., :3].copy(), is_vector=True), "rgb.png")
    shell(f"{job} rgba.png rgb.png --output-dir out")
    assert_array_equal(pixels("out/rgba.png"), np.dstack([pixels("out/rgb.png"), colours[..., 3]]))


def test_a_fourth_axis_is_refused_in_the_commands_words(shell):
    itk.imwrite(itk.image_from_array(np.zeros((3, 4, 5, 6), np.uint8)), "in.nii")
    assert "would filter the 4 axes xyzt of in.nii" in shell.refused("white-top-hat in.nii out.nii -k box:1,1,1,1")


@pytest.mark.parametrize("dtype", [np.uint16, np.float32])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_rolling_ball_keeps_spots_at_the_border_too(shell, dtype, sign):
    y, x = np.indices((60, 160))
    background = 1000 + 0.1 * x - 0.2 * y
    spots = np.zeros(x.shape)
    spots[29:32, 78:84] = spots[:2, 40:46] = spots[20:23, -4:] = spots[-2:, :4] = 200
    image = itk.image_from_array(np.round(background + sign * spots).astype(dtype))
    image.SetSpacing([0.25, 0.5])
    itk.imwrite(image, "in.mha")
    dark = "--dark" * (sign < 0)
    shell(f"subtract-background in.mha out.mha --radius 8 {dark}")
    shell(f"subtract-background in.mha under.mha --radius 32,16 --pixels --only-background {dark}")
    assert pixels("out.mha").dtype == dtype
    assert_allclose(pixels("out.mha"), spots, atol=3)
    assert_allclose(pixels("under.mha"), background, atol=3)


def test_a_ball_under_one_pixel_or_over_the_limit_is_refused(shell):
    itk.imwrite(itk.image_from_array(np.zeros((9, 9), np.uint8)), "in.mha")
    assert "--radius is 0.5, which is 0.5 pixels" in shell.refused("subtract-background in.mha out.mha -r 0.5")
    assert "--radius has 6001×6001 pixels" in shell.refused("subtract-background in.mha out.mha -r 3000")
