"""NIfTI through the command. What it writes is read by ITK or by nibabel's own loader."""

import gzip
from pathlib import Path

import itk
import nibabel
import numpy as np
import pytest
import scipy.ndimage
from numpy.testing import assert_allclose, assert_array_equal
from shell import COPY, assert_same_grid, oblique, pixels

SCANNER = np.array([[0, -2, 0, 5], [3, 0, 0, -6], [0, 0, 4, 7], [0, 0, 0, 1.0]])
MNI = SCANNER + np.outer([10, 20, 30, 0], [0, 0, 0, 1])


def save(name, values, affine=None, **fields):
    image = nibabel.Nifti1Image(values, np.eye(4) if affine is None else affine)
    for key, value in fields.items():
        image.header[key] = value
    nibabel.save(image, name)


def load(name):
    return np.asarray(nibabel.load(name).dataobj)


@pytest.fixture
def series(shell):
    values = np.full((6, 6, 6, 9), 100, np.int16)
    values[..., 4] = 200
    save("bold.nii.gz", values, xyzt_units=18, pixdim=[1, 1, 1, 1, 2000, 1, 1, 1], toffset=500)
    save("mask.nii", np.ones((6, 6, 6), np.uint8))
    return values


@pytest.mark.parametrize(
    "job",
    [
        "smooth --sigma 2.55",
        "smooth --fwhm 6 --mask mask.nii",
        "smooth --sigma 1,2,3",
        "convolve -k ball:3mm --normalize",
        "dilate -k ball:1,1,1",
        "erode -k mask.nii",
        "sequency --block 4",
    ],
)
def test_time_is_not_filtered(shell, series, job):
    assert shell(f"{job} bold.nii.gz out.nii").err == ""
    assert_array_equal(load("out.nii"), series, strict=True)
    header = nibabel.load("out.nii").header
    assert (header.get_zooms()[3], header["toffset"], header.get_xyzt_units()) == (2000, 500, ("mm", "msec"))


@pytest.mark.parametrize("mask", ["", "--mask mask.nii"])
def test_a_fourth_value_filters_along_time_in_seconds(shell, series, mask):
    shell(f"smooth bold.nii.gz out.nii --sigma 0,0,0,2 --type float32 {mask}")
    assert_allclose(load("out.nii"), scipy.ndimage.gaussian_filter1d(1.0 * series, 1, mode="nearest"), atol=0.2)
    shell("dilate bold.nii.gz out.nii -k box:0,0,0,1")
    assert load("out.nii")[0, 0, 0].tolist() == [100] * 3 + [200] * 3 + [100] * 3


def test_fwhm_is_the_width_at_half_the_maximum(shell):
    save("in.nii", np.pad(np.ones((1, 1, 1), np.float32), 15), np.diag([2, 1, 1, 1]))
    shell("smooth in.nii out.nii --fwhm 8")
    result = load("out.nii")
    assert_allclose([result[17, 15, 15], result[15, 19, 15]], result.max() / 2, rtol=0.01)


def test_a_pyramid_and_a_search_go_frame_by_frame(shell, series):
    shell("pyramid bold.nii.gz level.nii --levels 2")
    assert_array_equal(load("level-1.nii"), series[::2, ::2, ::2])
    assert nibabel.load("level-1.nii").header.get_zooms() == (2, 2, 2, 2000)
    header, *rows = shell("match bold.nii.gz -p box:1").out.splitlines()
    assert header == "index_x,index_y,index_z,index_t,centre_x,centre_y,centre_z,centre_t,score"
    assert [row.split(",")[3::4] for row in rows] == [[str(t), f"{0.5 + 2 * t:g}"] for t in range(9)]


@pytest.mark.parametrize("name", ["out.nii", "out.nii.gz", "out.hdr", "out.img.gz"])
@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("kind", [nibabel.Nifti1Image, nibabel.Nifti2Image])
def test_the_header_is_kept(shell, rng, name, order, kind):
    image = kind(rng.random((4, 5, 6), np.float32), None, kind.header_class(endianness=order))
    image.set_qform(SCANNER, "scanner")
    image.set_sform(MNI, "mni")
    image.header.set_intent("t test", (12,), "contrast")
    image.header.set_dim_info(0, 1, 2)
    image.header["descrip"], image.header["cal_max"], image.header["slice_code"] = "Größe".encode("latin-1"), 9, 3
    image.header.extensions.append(nibabel.nifti1.Nifti1Extension("comment", b"kept"))
    nibabel.save(image, "in.nii")
    assert shell(f"smooth in.nii {name} {COPY}").err == ""
    before, after = nibabel.load("in.nii"), nibabel.load(name)
    for key in set(before.header) - {"magic", "vox_offset"}:
        assert_array_equal(after.header[key], before.header[key], key)
    assert after.header.extensions[0].get_content() == b"kept"
    assert_array_equal(after.dataobj, before.dataobj)
    assert "does not keep the sform or intent or extensions" in shell(f"smooth in.nii out.mha {COPY}").err


def test_each_affine_follows_a_crop_and_a_reduction(shell):
    image = nibabel.Nifti1Image(np.ones((9, 9, 9), np.float32), None)
    image.set_qform(SCANNER, "scanner")
    image.set_sform(MNI, "mni")
    nibabel.save(image, "in.nii")
    shell("convolve in.nii valid.nii -k box:1,2,3 --border valid")
    shell("pyramid in.nii level.nii --levels 2")
    shift = np.eye(4) + np.outer([1, 2, 3, 0], [0, 0, 0, 1])
    for name, change in {"valid.nii": shift, "level-1.nii": np.diag([2, 2, 2, 1])}.items():
        header = nibabel.load(name).header
        assert_allclose([header.get_qform(), header.get_sform()], [SCANNER @ change, MNI @ change], atol=1e-5)
        assert (header["qform_code"], header["sform_code"]) == (1, 4)


@pytest.mark.parametrize(("qform", "sform"), [(0, 0), (1, 0), (0, 2), (1, 1), (1, 4), (2, 2)])
def test_the_geometry_is_the_one_that_itk_reads(shell, qform, sform):
    image = nibabel.Nifti1Image(np.ones((4, 5, 6), np.uint8), None)
    image.header.set_qform(SCANNER, qform)
    image.header.set_sform(MNI, sform)
    nibabel.save(image, "in.nii")
    shell(f"smooth in.nii out.mha {COPY}")
    assert_same_grid(itk.imread("out.mha"), itk.imread("in.nii"))


def test_analyze_is_read_as_itk_reads_it(shell, rng):
    nibabel.save(nibabel.AnalyzeImage(rng.integers(0, 99, (4, 5, 6), np.int16), np.diag([1, 2, 3, 1])), "in.hdr")
    shell(f"smooth in.img out.nii {COPY}")
    assert_same_grid(itk.imread("out.nii"), itk.imread("in.hdr"))
    assert_array_equal(pixels("out.nii"), pixels("in.hdr"))


@pytest.mark.parametrize(("intent", "count"), [(1006, 3), (1007, 3), (1005, 6)])
def test_vectors_and_tensors_are_unchanged_and_reach_other_formats_as_in_itk(shell, intent, count):
    values = np.broadcast_to(np.arange(1, count + 1, dtype=np.float32), (4, 5, 6, 1, count))
    save("in.nii", values, intent_code=intent)
    shell("dilate in.nii out.nii -k ball:1")
    assert_array_equal(load("out.nii"), values, strict=True)
    assert nibabel.load("out.nii").header["intent_code"] == intent
    shell(f"smooth in.nii out.nrrd {COPY}")
    shell(f"smooth out.nrrd back.nii {COPY}")
    ours, *others = (itk.imread(name, itk.VariableLengthVector[itk.F]) for name in ("in.nii", "out.nrrd", "back.nii"))
    for other in others:
        assert_array_equal(itk.array_from_image(other), itk.array_from_image(ours))


def test_colour_stays_colour(shell, rng):
    itk.imwrite(oblique(rng.integers(0, 255, (4, 5, 6, 3), np.uint8), is_vector=True), "in.nii")
    shell(f"smooth in.nii out.nii {COPY}")
    assert_array_equal(load("out.nii"), load("in.nii"), strict=True)


def test_nan_stays_nan(shell):
    values = np.full((4, 4, 4), 5, np.float32)
    values[2:] = np.nan
    save("in.nii", values)
    shell("convolve in.nii out.nii -k box:0")
    assert_array_equal(load("out.nii"), values)


def test_scaled_values_are_real_values(shell):
    save("in.nii", np.full((4, 4, 4), 100, np.int16))
    with open("in.nii", "r+b") as file:
        file.seek(112)
        file.write(np.float32([0.5, -7]).tobytes())
    shell("smooth in.nii out.nii -s 1")
    assert_allclose(load("out.nii"), 43, rtol=1e-6)


def test_the_named_file_is_read_and_not_its_namesake(shell):
    save("t.nii", np.full((4, 4, 4), 10, np.uint8))
    save("t.nii.gz", np.full((4, 4, 4), 200, np.uint8))
    shell(f"smooth t.nii.gz out.mha {COPY}")
    assert (pixels("out.mha") == 200).all()


def test_gzip_as_it_is_really_saved(shell, rng):
    save("in.nii", values := rng.integers(0, 255, (20, 20, 20), np.uint8))
    data = Path("in.nii").read_bytes()
    packed = gzip.compress(data)
    for saved in (gzip.compress(data[:999]) + gzip.compress(data[999:]), data, packed + b"trailing"):
        Path("in.nii.gz").write_bytes(saved)
        shell(f"smooth in.nii.gz out.nii {COPY}")
        assert_array_equal(load("out.nii"), values)
    Path("in.nii.gz").write_bytes(packed[:5000] + bytes([packed[5000] ^ 1]) + packed[5001:])
    assert "damaged" in shell.refused(f"smooth in.nii.gz out.nii {COPY}")
