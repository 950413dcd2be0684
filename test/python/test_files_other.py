"""What ITK's readers of MRC, NRRD, MINC and JPEG leave out."""

from pathlib import Path

import itk
import mrcfile
import nibabel
import numpy as np
import PIL.Image
import pytest
from fastfiltering import units
from numpy.testing import assert_allclose, assert_array_equal
from scipy import ndimage
from shell import COPY, pixels


def smoothed(values, sigma):
    return ndimage.gaussian_filter(values, sigma, mode="nearest")


def test_the_voxels_of_an_mrc_follow_its_order_of_axes(shell, rng):
    with mrcfile.new("in.mrc", values := rng.random((10, 12, 14), np.float32)) as file:
        file.header.mapc, file.header.mapr, file.header.maps = 3, 1, 2
        file.header.mx, file.header.my, file.header.mz = 12, 10, 14
        file.voxel_size = 1, 2, 3
    assert shell("smooth in.mrc out.mrc -s 3").err == ""
    with mrcfile.open("out.mrc") as file:
        assert_allclose(file.data, smoothed(values, [1.5, 3, 1]), atol=1e-3)
        assert (file.voxel_size.tolist(), file.header.mapc) == ((1, 2, 3), 3)
    assert shell("pyramid in.mrc level.mrc --levels 2").err == ""
    with mrcfile.open("level-1.mrc") as file:
        assert file.voxel_size.tolist() == (2, 4, 6)


@pytest.mark.parametrize("shape", [(5, 12, 14), (3, 6, 12, 14)])
@pytest.mark.parametrize("options", ["", "--memory 3k"])
def test_the_members_of_an_mrc_stack_stay_apart(shell, monkeypatch, rng, shape, options):
    monkeypatch.setattr("fastfiltering.streaming.overhead_bytes", lambda _: 0)
    with mrcfile.new("in.mrc", values := rng.random(shape, np.float32)) as file:
        if len(shape) == 3:
            file.set_image_stack()
    shell(f"dilate in.mrc out.mrc -k box:1 {options}")
    with mrcfile.open("out.mrc") as file:
        assert_array_equal(file.data, ndimage.maximum_filter(values, [1, 3, 3, 3][: len(shape)]))
        assert file.is_image_stack() or file.is_volume_stack()


def test_an_mrc_stays_where_its_start_index_puts_it(shell):
    with mrcfile.new("in.mrc", np.ones((9, 9, 9), np.float32)) as file:
        file.voxel_size, file.nstart = 2, (-7, 0, 3)
    assert shell("pyramid in.mrc level.mrc --levels 2").err == ""
    with mrcfile.open("level-0.mrc") as first, mrcfile.open("level-1.mrc") as second:
        assert (first.nstart.tolist(), first.header.origin.tolist()) == ((-7, 0, 3), (0, 0, 0))
        assert (second.nstart.tolist(), second.header.origin.tolist()) == ((0, 0, 0), (-14, 0, 6))


@pytest.mark.parametrize("name", ["a.nrrd", "a.nhdr", "a.nrrd --compress"])
def test_the_units_of_a_nrrd_are_kept(shell, rng, name):
    values = rng.integers(0, 99, (5, 4, 3, 2), np.uint8)
    Path("in.nrrd").write_bytes(
        b"NRRD0004\ntype: uchar\ndimension: 4\nspace dimension: 4\nsizes: 2 3 4 5\nkinds: domain domain domain time\n"
        b"space directions: (2,0,0,0) (0,2,0,0) (0,0,500,0) (0,0,0,2000)\n"
        b'space units: "um" "um" "nm" "ms"\nencoding: raw\n\n' + values.tobytes()
    )
    assert shell(f"smooth in.nrrd {name} {COPY}").err == ""
    name = name.split()[0]
    assert b'\nspace units: "um" "um" "um" "s"\n' in Path(name).read_bytes()
    assert_array_equal(pixels(name), values)
    assert shell(f"smooth {name} out.nii {COPY}").err == ""
    header = nibabel.load("out.nii").header
    assert (header.get_zooms(), header.get_xyzt_units()) == ((2, 2, 0.5, 2), ("micron", "sec"))


def test_leaving_minc_warns_of_its_orientation(shell):
    itk.imwrite(itk.image_from_array(np.ones((4, 5, 6), np.uint8)), "in.mnc")
    assert shell(f"smooth in.mnc out.mnc {COPY}").err == ""
    assert "anatomical orientation" in shell(f"smooth in.mnc out.nii {COPY}").err


@pytest.mark.parametrize("orientation", [1, 6])
def test_a_photograph_that_would_be_shown_turned_gets_a_warning(shell, orientation):
    (exif := PIL.Image.Exif())[274] = orientation
    PIL.Image.new("L", (8, 9)).save("in.jpg", exif=exif)
    assert shell(f"smooth in.jpg out.jpg {COPY}").err.endswith("EXIF orientation.\n") == (orientation != 1)


def test_units_may_be_plural_but_milliseconds_are_no_metres():
    assert [units.millimetres(unit) for unit in ("Microns", "meters", "ms", "msec")] == [1e-3, 1e3, None, None]
    assert [units.seconds(unit) for unit in ("ms", "seconds", "msecs", "hrs")] == [1e-3, 1, 1e-3, 3600]
