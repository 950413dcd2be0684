"""DICOM through the command. What it writes is read by ITK or pydicom, and checked by dciodvfy."""

import os
import shutil
from pathlib import Path

import itk
import nibabel
import numpy as np
import pydicom
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scans import errors, placed, real_values, write_enhanced, write_image, write_scan
from shell import COPY, assert_same_grid, oblique, pixels

validates = pytest.mark.skipif(not shutil.which("dciodvfy"), reason="needs dicom3tools")


@pytest.fixture
def stored(shell, rng):
    return rng.integers(0, 2000, (6, 20, 24), np.uint16)


def files_in(name):
    return sorted(Path(name).iterdir()) if Path(name).is_dir() else [Path(name)]


@pytest.mark.parametrize("name", ["out/", "out.dcm"])
@pytest.mark.parametrize(("options", "error"), [(COPY, 0), ("-s 1 --type float32", 0.02)])
def test_pixels_and_geometry_of_another_format(shell, stored, name, options, error):
    itk.imwrite(volume := oblique(stored.astype(np.int16) - 999), "in.mha")
    assert shell(f"smooth in.mha {name} {options}").err == ""
    shell(f"smooth in.mha expected.mha {options}")
    written = itk.imread([str(file) for file in files_in(name)] if name == "out/" else name, itk.D)
    assert_allclose(written, pixels("expected.mha"), rtol=0, atol=error)
    assert_same_grid(written, volume)


def test_a_series_is_read_as_itk_reads_it(shell, stored):
    write_scan("scan", stored)
    shell(f"smooth scan out.mha {COPY}")
    assert_array_equal(pixels("out.mha"), stored - 1024.0)
    assert_same_grid(itk.imread("out.mha"), itk.imread("scan"))


@pytest.mark.parametrize("modality", ["CT", "MR"])
def test_a_result_is_a_derived_copy_of_its_source(shell, stored, modality):
    sources = write_scan("scan", stored, modality, LossyImageCompression="01", BurnedInAnnotation="YES")
    assert shell("smooth scan out/ -s 1").err == ""
    shell("smooth scan expected.mha -s 1")
    for source, result, expected in zip(sources, files_in("out"), pixels("expected.mha"), strict=True):
        before, after = pydicom.dcmread(source), pydicom.dcmread(result)
        changed = {element.keyword for element in before if after.get(element.tag) != element}
        assert changed == {"ImageType", "SOPInstanceUID", "SeriesInstanceUID", "SeriesDescription", "PixelData"}
        assert after.ImageType == ["DERIVED", "SECONDARY", before.ImageType[2]]
        assert_array_equal(real_values(result), expected)


@pytest.mark.parametrize("modality", ["CT", "MR"])
@pytest.mark.parametrize(
    "job", ["smooth -s 1 --type float32", "convolve -k box:1 --border valid --type int32", "ridges -s 1"]
)
def test_values_that_the_source_cannot_store(shell, stored, modality, job):
    write_scan("scan", stored, modality, BitsStored=12)
    shell(f"{job} scan out/")
    shell(f"{job} scan expected.mha")
    expected = pixels("expected.mha")
    assert_allclose(list(map(real_values, files_in("out"))), expected, atol=abs(expected).max() / 60000)
    assert_same_grid(itk.imread("out"), itk.imread("expected.mha"))
    assert pydicom.dcmread("out/00001.dcm").PatientName == "Größe^Phantom"


@pytest.mark.parametrize("photometric", ["MONOCHROME1", "MONOCHROME2"])
@pytest.mark.parametrize("options", ["", "--type float32"])
def test_a_mammogram_gets_no_orientation_and_keeps_its_flags(shell, stored, photometric, options):
    write_image("in.dcm", stored[0], "MG", PhotometricInterpretation=photometric, BitsStored=12)
    assert shell(f"smooth in.dcm out.dcm -s 0.2 {options}").err == ""
    before, after = pydicom.dcmread("in.dcm"), pydicom.dcmread("out.dcm")
    assert "ImageOrientationPatient" not in after and "ImagePositionPatient" not in after
    assert all(after[key] == before[key] for key in ("ImageLaterality", "BurnedInAnnotation", "LossyImageCompression"))
    shell(f"smooth in.dcm same.dcm {COPY} {options}")
    assert_array_equal(pydicom.dcmread("same.dcm").pixel_array, stored[0])


@validates
@pytest.mark.parametrize("source", ["CT", "MR", "MG.dcm", "enhanced.dcm"])
@pytest.mark.parametrize("output", ["out/", "out.dcm"])
@pytest.mark.parametrize(
    "job", ["smooth -s 1", "smooth -s 1 --type float32", "convolve -k box:1,1,0 --normalize --border valid"]
)
def test_a_result_is_no_less_valid_than_its_source(shell, stored, source, output, job):
    write_scan("CT", stored)
    write_scan("MR", stored, "MR")
    write_image("MG.dcm", stored[0], "MG")
    write_enhanced("enhanced.dcm", stored, range(1, 7), range(6))
    shell(f"{job} {source} {output}")
    assert errors(files_in(output)[0]) <= errors(files_in(source)[0])


@validates
@pytest.mark.parametrize("output", ["out/", "out.dcm"])
@pytest.mark.parametrize("shape", [(4, 8, 9), (8, 9), (8, 9, 3)])
def test_a_result_of_another_format_is_valid(shell, output, shape):
    itk.imwrite(itk.image_from_array(np.ones(shape, np.uint8), is_vector=shape[-1] == 3), "in.mha")
    shell(f"smooth in.mha {output} {COPY}")
    assert errors(files_in(output)[0]) == set()


@pytest.mark.parametrize("depths", [[0, 1, 2, 3], [2, 0, 3, 1]])
def test_each_frame_has_its_own_scale_and_position(shell, depths):
    write_enhanced("in.dcm", np.full((4, 8, 8), 100, np.uint16), [1, 2, 3, 4], depths)
    shell(f"smooth in.dcm out.mha {COPY}")
    assert pixels("out.mha")[depths, 0, 0].tolist() == [100, 200, 300, 400]
    assert_allclose(itk.imread("out.mha").GetSpacing(), (0.5, 1, 2))
    shell("smooth in.dcm out.dcm -s 1")
    shell("smooth in.dcm out.mha -s 1")
    assert_allclose(real_values("out.dcm"), pixels("out.mha")[depths], atol=0.01)


def test_a_dose_and_a_lookup_table_give_real_values(shell, stored):
    write_image(
        "dose.dcm",
        stored,
        "RTDOSE",
        SOPClassUID=pydicom.uid.RTDoseStorage,
        DoseGridScaling=0.5,
        GridFrameOffsetVector=list(range(0, 12, 2)),
        FrameIncrementPointer=0x3004000C,
        **placed(0),
    )
    (table := pydicom.Dataset()).add_new("LUTDescriptor", "US", [2000, 0, 16])
    table.add_new("LUTData", "OW", (3 * np.arange(2000, dtype="<u2")).tobytes())
    write_image(
        "table.dcm", stored[0], "XA", SOPClassUID=pydicom.uid.XRayAngiographicImageStorage, ModalityLUTSequence=[table]
    )
    for name, expected in {"dose.dcm": stored / 2, "table.dcm": 3 * stored[:1]}.items():
        shell(f"smooth {name} out.mha {COPY}")
        assert_array_equal(pixels("out.mha"), expected)


@pytest.mark.parametrize(("keyword", "positions"), [("EchoNumbers", 4), ("TriggerTime", 1)])
def test_repeated_positions_are_kept_apart(shell, keyword, positions):
    for depth, echo in np.ndindex(positions, 2):
        write_image(
            f"scan/{1 - echo}{depth}",
            np.full((8, 8), 100 + 500 * echo, np.uint16),
            "MR",
            **{keyword: echo + 1},
            **placed(depth),
        )
    shell("smooth scan out.nii -s 3")
    assert_array_equal(nibabel.load("out.nii").dataobj, np.broadcast_to([100, 600], (8, 8, positions, 2)))
    shell("smooth scan out/ -s 3")
    assert {(tags[keyword].value, tags.pixel_array.mean()) for tags in map(pydicom.dcmread, files_in("out"))} == {
        (1, 100),
        (2, 600),
    }
    write_image("scan/more", np.ones((8, 8), np.uint16), "MR", **placed(9))
    assert "some positions have 1 images and others 2" in shell.refused("smooth scan out.nii -s 3")


@pytest.mark.parametrize("job", ["smooth -s 2", "smooth -s 2 --type float32"])
def test_the_frames_of_a_cine_loop_are_times(shell, job):
    values = np.broadcast_to(np.uint16([100, 600, 100])[:, None, None], (3, 8, 8))
    write_image("in.dcm", values, "XA", SOPClassUID=pydicom.uid.XRayAngiographicImageStorage, FrameTime=40)
    assert shell(f"{job} in.dcm out.dcm").err == ""
    assert_allclose(real_values("out.dcm"), values, atol=0.02)
    assert pydicom.dcmread("out.dcm").FrameTime == 40


def test_a_folder_of_several_series_needs_a_choice(shell, stored):
    write_scan("first", stored)
    for file in write_scan("second", stored[:3], series=2):
        file.rename(f"first/other-{file.name}")
    assert "holds 2 series; give --series one of 1 (first, 6 files), 2 (second, 3 files)" in shell.refused(
        f"smooth first out.mha {COPY}"
    )
    assert "--series is 3" in shell.refused(f"smooth first out.mha {COPY} --series 3")
    for choice in ("2", "2.25.22"):
        shell(f"smooth first out.mha {COPY} --series {choice}")
        assert len(pixels("out.mha")) == 3


def test_a_slice_that_is_cut_short_is_named(shell, stored):
    last = write_scan("scan", stored)[-1]
    os.truncate(last, last.stat().st_size - 10)
    assert f"{last.name} is left out: it is cut short" in shell(f"smooth scan out.mha {COPY}").err


def test_a_missing_slice_is_told(shell, stored):
    write_scan("scan", stored)[2].unlink()
    assert "unevenly spaced" in shell(f"smooth scan out.mha {COPY}").err


@pytest.mark.parametrize("name", ["rtdose_expb.dcm", "liver_1frame.dcm"])
def test_single_bits_and_big_endian_words_are_read_as_pydicom_reads_them(shell, name):
    path = Path(pydicom.__file__).parent / "data/test_files" / name
    shutil.copy(path, "in.dcm")
    shell(f"smooth in.dcm out.mha {COPY}")
    tags = pydicom.dcmread(path)
    assert_allclose(pixels("out.mha").squeeze(), tags.pixel_array * float(tags.get("DoseGridScaling", 1)), rtol=1e-6)
