"""A microscope's stacks through the command."""

from xml.etree import ElementTree

import itk
import nibabel
import numpy as np
import pytest
import tifffile
from numpy.testing import assert_allclose, assert_array_equal
from shell import COPY, pixels

SIZES = {"PhysicalSizeX": 0.5, "PhysicalSizeY": 0.5, "PhysicalSizeZ": 2000, "PhysicalSizeZUnit": "nm"}
FLAVOURS = {
    "in.tif": {"imagej": True, "resolution": (2, 2), "metadata": {"spacing": 2, "unit": "um"}},
    "in.ome.tif": {"metadata": SIZES},
}


def save(name, values, axes, **metadata):
    options = FLAVOURS[name] | {"metadata": FLAVOURS[name]["metadata"] | {"axes": axes} | metadata}
    tifffile.imwrite(name, values, photometric="minisblack", **options)


def described(name):
    with tifffile.TiffFile(name) as file:
        return file.series[0].axes, file.imagej_metadata or file.ome_metadata, file.pages[0].resolution


def ome_pixels(name):
    return ElementTree.fromstring(described(name)[1]).find("{*}Image/{*}Pixels")


@pytest.mark.parametrize("name", FLAVOURS)
@pytest.mark.parametrize("axes", ["ZCYX", "TCYX", "TZYX", "CYX", "TYX", "TZCYX"])
def test_channels_and_times_do_not_mix(shell, name, axes):
    shape = [{"T": 3, "Z": 4, "C": 2, "Y": 8, "X": 9}[axis] for axis in axes]
    values = sum(1000 * place for axis, place in zip(axes, np.indices(shape), strict=True) if axis in "TC")
    save(name, values.astype(np.uint16), axes)
    assert shell(f"smooth {name} out.tif -s 2").err == ""
    assert described("out.tif")[0] == axes
    assert_array_equal(tifffile.imread("out.tif"), values)
    assert_array_equal(pixels("out.tif").ravel(), values.ravel())


@pytest.mark.parametrize("name", FLAVOURS)
def test_lengths_are_in_the_files_unit(shell, rng, name):
    save(name, values := rng.random((6, 20, 20), np.float32), "ZYX")
    shell(f"smooth {name} out.tif -s 2")
    assert_allclose(tifffile.imread("out.tif"), itk.fast_gaussian_image_filter(values, sigma=[4, 4, 1]), rtol=1e-5)
    assert shell(f"smooth {name} out.nii {COPY}").err == ""
    header = nibabel.load("out.nii").header
    assert (header.get_zooms(), header.get_xyzt_units()[0]) == ((0.5, 0.5, 2), "micron")
    assert "does not keep the unit" in shell(f"smooth {name} out.mha {COPY}").err


def test_imagejs_description_is_kept(shell):
    save(
        "in.tif",
        np.ones((3, 4, 2, 8, 8), np.uint16),
        "TZCYX",
        finterval=0.25,
        Info="Größe",
        mode="composite",
        unit="\\u00B5m",
    )
    shell("smooth in.tif out.tif -s 1")
    assert described("out.tif") == described("in.tif")
    shell("pyramid in.tif level.tif --levels 2")
    _, told, resolution = described("level-1.tif")
    assert (told["spacing"], told["slices"], told["finterval"], resolution) == (4, 2, 0.25, (1, 1))


def test_omes_description_is_kept(shell):
    save("in.ome.tif", np.ones((2, 4, 8, 8), np.uint16), "CZYX", Channel={"Name": ["DAPI", "Grün <&>"]})
    shell("smooth in.ome.tif out.ome.tif -s 1 --type float32")
    before, after = ome_pixels("in.ome.tif"), ome_pixels("out.ome.tif")
    assert after.attrib.items() >= (before.attrib | {"Type": "float"}).items()
    assert [channel.get("Name") for channel in after.findall("{*}Channel")] == ["DAPI", "Grün <&>"]
    shell("pyramid in.ome.tif level.tif --levels 2")
    assert tifffile.imread("level-1.tif").shape == (2, 2, 4, 4)
    assert float(ome_pixels("level-1.tif").get("PhysicalSizeZ")) == 4


def test_one_of_several_series(shell):
    with tifffile.TiffWriter("in.ome.tif") as file:
        for value in (1, 2):
            file.write(np.full((5, 6 * value, 7), value, np.uint8), metadata={"axes": "ZYX"})
    assert "holds 2 series" in shell(f"smooth in.ome.tif out.tif {COPY}").err
    assert shell(f"smooth in.ome.tif out.tif {COPY} --series 2").err == ""
    assert_array_equal(tifffile.imread("out.tif"), np.full((5, 12, 7), 2))


def test_channels_become_components_in_other_formats(shell, rng):
    save("in.tif", values := rng.integers(0, 99, (4, 2, 8, 9), np.uint16), "ZCYX")
    shell(f"smooth in.tif out.nrrd {COPY}")
    assert_array_equal(pixels("out.nrrd"), np.moveaxis(values, 1, -1))


def test_a_time_series_stays_one_through_other_formats(shell, rng):
    save("in.tif", values := rng.integers(0, 99, (5, 8, 9), np.uint16), "TYX")
    for name in ("a.nrrd", "a.nii"):
        shell(f"smooth in.tif {name} {COPY}")
        shell(f"smooth {name} out.tif {COPY}")
        assert described("out.tif")[0] == "TYX"
        assert_array_equal(tifffile.imread("out.tif"), values)
    assert "the names of the axes" in shell(f"smooth in.tif a.mha {COPY}").err


def test_a_mask_needs_no_calibration(shell):
    save("in.tif", np.full((5, 2, 8, 9), 7, np.uint16), "ZCYX")
    tifffile.imwrite("mask.tif", np.ones((5, 8, 9), bool))
    shell("smooth in.tif out.tif -s 1 --mask mask.tif")
    assert (tifffile.imread("out.tif") == 7).all()


def test_a_plain_file_keeps_its_tags(shell, rng):
    values = rng.integers(0, 99, (5, 8, 9), np.uint8)
    options = {"resolution": (254, 127), "resolutionunit": "inch", "extratags": [(315, "s", 0, "The lab", True)]}
    tifffile.imwrite("in.tif", values, description="cells", metadata=None, **options)
    assert shell(f"smooth in.tif out.tif {COPY} --compress").err == ""
    assert_allclose(itk.imread("out.tif").GetSpacing(), (0.1, 0.2, 1))
    assert_array_equal(pixels("out.tif"), values)
    with tifffile.TiffFile("out.tif") as file:
        assert (file.pages[0].description, file.pages[0].tags["Artist"].value) == ("cells", "The lab")


def test_codecs_and_palettes_that_only_itk_has(shell, rng):
    values = rng.integers(0, 255, (5, 8, 9), np.uint8)
    io = itk.TIFFImageIO.New(Compressor="LZW")
    itk.ImageFileWriter.New(itk.image_from_array(values), FileName="lzw.tif", ImageIO=io, UseCompression=True).Update()
    tifffile.imwrite("palette.tif", values[0], colormap=rng.integers(0, 2**16, (3, 256), np.uint16))
    for name in ("lzw.tif", "palette.tif"):
        shell(f"smooth {name} out.mha {COPY}")
        assert_array_equal(pixels("out.mha"), pixels(name))


@pytest.mark.parametrize(
    ("options", "tag", "value", "lost"),
    [
        ({"photometric": "miniswhite"}, 262, 0, "0 as white"),
        ({"extratags": [(274, 3, 1, 3, True)]}, 274, 3, "orientation"),
    ],
)
def test_how_a_picture_is_displayed_is_kept_or_named(shell, rng, options, tag, value, lost):
    tifffile.imwrite("in.tif", values := rng.integers(0, 99, (8, 9), np.uint8), metadata=None, **options)
    assert shell(f"smooth in.tif out.tif {COPY}").err == ""
    with tifffile.TiffFile("out.tif") as file:
        assert file.pages[0].tags.valueof(tag) == value
        assert_array_equal(file.asarray(), values)
    assert lost in shell(f"smooth in.tif out.png {COPY}").err


def test_a_channel_does_not_become_opacity(shell):
    save("in.tif", np.ones((2, 8, 9), np.uint8), "CYX")
    assert "opacity" in shell.refused(f"smooth in.tif out.png {COPY}")
