"""Reading and writing OME-Zarr."""

import json
import os

import dask
import dask.array as da
import fastfiltering.dask as ffd
import itk
import ngff_zarr
import numpy as np
import pytest

SCALE = {"t": 10.0, "c": 1.0, "z": 2.0, "y": 0.5, "x": 0.25}
TRANSLATION = {"t": 1.0, "c": 0.0, "z": -4.0, "y": 7.0, "x": 30.0}


@pytest.fixture
def pixels(rng):
    return rng.integers(0, 4000, (1, 2, 12, 21, 34), np.uint16)


@pytest.fixture
def store(pixels, tmp_path):
    image = ngff_zarr.to_ngff_image(pixels, list("tczyx"), SCALE, TRANSLATION, axes_units={"x": "micrometer"})
    chunks = (1, 1, 8, 8, 8)
    ngff_zarr.to_ome_zarr(tmp_path / "in.zarr", ngff_zarr.to_multiscales(image, [], chunks=chunks, cache=False))
    return tmp_path / "in.zarr"


def test_a_store_brings_its_geometry(store, pixels):
    expected = [itk.fast_gaussian_image_filter(channel, sigma=[4, 2, 0.5], output_type=itk.F) for channel in pixels[0]]
    multiscales = ngff_zarr.from_ome_zarr(store)
    for source in (store, str(store), multiscales, multiscales.images[0], ffd.read_ome_zarr(store, chunks=13)):
        smooth = ffd.fast_gaussian_image_filter(source, sigma=1, output_type=itk.F)
        assert (smooth.spacing, smooth.origin) == (SCALE, TRANSLATION)
        np.testing.assert_allclose(smooth[0], expected, rtol=1e-5)
    assert ffd.fast_gaussian_image_filter(store, spacing={"z": 3}).spacing == SCALE | {"z": 3}


@pytest.mark.parametrize(
    ("pyramid", "parameters", "version"),
    [
        (ffd.gaussian_pyramid_image_filter, {}, "0.5"),
        (ffd.gaussian_pyramid_image_filter, {"type": "Even"}, "0.4"),
        (ffd.fast_multi_resolution_pyramid_image_filter, {}, "0.6"),
    ],
)
def test_each_level_of_a_written_ramp_holds_its_own_coordinates(tmp_path, pyramid, parameters, version):
    y, x = np.meshgrid(7 + 0.5 * np.arange(101), 30 + 0.25 * np.arange(130), indexing="ij")
    ramps = da.from_array(np.stack([y, x], axis=-1), (37, 50, 1))
    levels = pyramid(ramps, axes="yxc", spacing=(0.25, 0.5), origin=(30, 7), number_of_levels=3, **parameters)
    ffd.write_ome_zarr(tmp_path / "out.zarr", levels, chunks=16, version=version)
    written = ngff_zarr.from_ome_zarr(tmp_path / "out.zarr")
    ngff_zarr.validate_structural(written.metadata)
    assert [image.scale["x"] for image in written.images] == [0.25, 0.5, 1]
    for image in written.images:
        assert (tuple(image.dims), image.data.chunksize) == (("c", "y", "x"), (1, 16, 16))
        places = image.data.compute()
        for channel, axis in enumerate("yx"):
            expected = image.translation[axis] + image.scale[axis] * np.indices(places.shape[1:])[channel]
            np.testing.assert_allclose(places[channel, 4:-4, 4:-4], expected[4:-4, 4:-4], atol=1e-3)


def test_a_pyramid_from_store_to_store(store, tmp_path):
    levels = ffd.gaussian_pyramid_image_filter(ffd.read_ome_zarr(store, chunks=(1, 2, 12, 11, 20)), number_of_levels=3)
    ffd.write_ome_zarr(tmp_path / "out.zarr", levels, chunks={"x": 8, "y": 8})
    for number, level in enumerate(levels):
        written = ffd.read_ome_zarr(tmp_path / "out.zarr", level=number)
        assert written.geometry == level.geometry
        np.testing.assert_array_equal(written.compute(), level.compute(), strict=True)
    (described,) = json.loads((tmp_path / "out.zarr/zarr.json").read_text())["attributes"]["ome"]["multiscales"]
    assert described["axes"][-1]["unit"] == "micrometer"
    assert "type" not in described  # ngff-zarr would name a method of its own.


def test_a_store_can_replace_its_own_source(store, pixels):
    for factor in (2, 4):
        doubled = ffd.fast_convolution_image_filter(store, kernel_image=[[[2]]])
        ffd.write_ome_zarr(store, doubled, overwrite=True)
        np.testing.assert_array_equal(ffd.read_ome_zarr(store), factor * pixels)
    assert list(store.parent.iterdir()) == [store]


def test_a_failure_leaves_the_old_store_and_nothing_else(store, pixels):
    def fail(chunk, block_id):
        if block_id == (1, 1):
            raise OSError("The disk is gone.")
        return chunk

    broken = da.ones((40, 40), chunks=16).map_blocks(fail, meta=np.empty((0, 0)))
    with pytest.raises(OSError, match="The disk is gone"), dask.config.set(scheduler="synchronous"):
        ffd.write_ome_zarr(store, broken, chunks=16, overwrite=True)
    assert list(store.parent.iterdir()) == [store]
    np.testing.assert_array_equal(ffd.read_ome_zarr(store), pixels)


def test_an_interruption_between_the_last_two_moves_puts_the_old_store_back(store, pixels, monkeypatch):
    rename = os.rename

    def interrupted(origin, destination, **options):
        if os.path.basename(origin) == "new":
            raise KeyboardInterrupt
        rename(origin, destination, **options)

    monkeypatch.setattr(os, "rename", interrupted)
    with pytest.raises(KeyboardInterrupt):
        ffd.write_ome_zarr(store, da.ones((8, 8)), overwrite=True)
    assert list(store.parent.iterdir()) == [store]
    np.testing.assert_array_equal(ffd.read_ome_zarr(store), pixels)


def test_refusals(store, tmp_path):
    plane, new = da.ones((8, 8)), tmp_path / "new.zarr"
    refusals = [
        (store, plane, {}, "exists; it must be new"),
        (tmp_path, plane, {"overwrite": True}, "is no Zarr"),
        (tmp_path / "absent/new.zarr", plane, {}, "in one that exists"),
        (tmp_path / "new.ozx", plane, {}, "it must be a folder"),
        (new, [], {}, "at least one level"),
        (new, [plane, plane.astype(np.uint8)], {}, "all alike"),
        (new, [plane, plane[::2, ::2]], {}, "one spacing"),
        (new, da.ones((2, 2, 2, 2)), {}, "must be among"),
        (new, plane, {"chunks": 0}, "chunks is 0"),
        (new, plane, {"chunks": {"z": 4}}, "chunks is {'z': 4}"),
        (new, plane, {"version": "1"}, "version is '1'"),
    ]
    for target, images, options, message in refusals:
        with pytest.raises((ValueError, FileExistsError), match=message):
            ffd.write_ome_zarr(target, images, **options)
    assert list(tmp_path.iterdir()) == [store]
    with pytest.raises(ValueError, match=r"level is 1; .* from 0 to 0"):
        ffd.read_ome_zarr(store, level=1)
