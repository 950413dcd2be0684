"""The axes, the units and the companions of an OME-Zarr, on their way through Dask."""

import json
import shutil

import dask
import dask.array as da
import fastfiltering.dask as ffd
import itk
import ngff_zarr
import numpy as np
import pytest
import xarray
from numpy.testing import assert_allclose, assert_array_equal

CHANNELS = np.broadcast_to(np.uint16([0, 1000])[:, None, None, None], (2, 6, 8, 10))


def write(path, values, dims="czyx", version="0.5"):
    image = ngff_zarr.to_ngff_image(values, list(dims))
    ngff_zarr.to_ome_zarr(path, ngff_zarr.to_multiscales(image, [], cache=False), version=version)
    return path


def attributes(store, change=lambda _: None):
    """OME's own, after a change to them."""
    path = store / ("zarr.json" if (store / "zarr.json").exists() else ".zattrs")
    document = json.loads(path.read_text())
    change(ome := document["attributes"]["ome"] if path.name == "zarr.json" else document)
    path.write_text(json.dumps(document))
    (store / ".zmetadata").unlink(missing_ok=True)
    return ome


@pytest.mark.parametrize(
    "operation",
    [
        lambda image: image.astype(np.float32),
        lambda image: image.rechunk(3),
        lambda image: image.persist(),
        lambda image: dask.persist(image)[0],
        lambda image: (2 * image + 0) / 2,
        lambda image: np.sqrt(image**2.0).clip(0, 1000),
        lambda image: np.where(image > 5, image, 0),
        lambda image: image.T.transpose(3, 2, 1, 0),
        lambda image: image.swapaxes(0, -1).swapaxes(3, 0),
        lambda image: image[:, 1:, ..., ::2],
        lambda image: image[[0, 1], 2],
        lambda image: image.max(axis=1),
    ],
)
def test_dasks_operations_keep_the_channels_apart(tmp_path, operation):
    image = operation(ffd.read_ome_zarr(write(tmp_path / "in.zarr", CHANNELS)))
    smooth = ffd.fast_gaussian_image_filter(image, sigma=1)
    assert smooth.axes[0] == "c"
    assert_allclose(smooth, image, atol=1e-3)


def test_a_slice_knows_where_it_lies():
    part = ffd.as_image(da.ones((8, 9, 10)), spacing=(1, 2, 3), origin=(10, 20, 30))[2, 3:, 1::4]
    assert (part.spacing, part.origin) == ({"y": 2, "x": 4}, {"y": 26, "x": 11})


def test_axes_that_may_be_channels_get_a_warning(tmp_path):
    with pytest.warns(UserWarning, match="4 axes without names"):
        ffd.fast_gaussian_image_filter(da.from_array(CHANNELS))
    image = ffd.read_ome_zarr(write(tmp_path / "in.zarr", CHANNELS[:, 0], "cyx"))
    with pytest.warns(UserWarning, match="has lost the axes"):
        ffd.fast_gaussian_image_filter(da.flip(da.concatenate([image, image]), 0))


@pytest.mark.parametrize("version", ["0.4", "0.5"])
def test_a_scale_that_all_levels_share(tmp_path, version):
    store = write(tmp_path / "in.zarr", CHANNELS, version=version)
    shared = [{"type": "scale", "scale": [1, 0.25, 0.25, 0.25]}, {"type": "translation", "translation": [0, 1, 2, 3]}]
    attributes(store, lambda ome: ome["multiscales"][0].update(coordinateTransformations=shared))
    ffd.write_ome_zarr(tmp_path / "out.zarr", ffd.fast_gaussian_image_filter(store))
    written = ngff_zarr.from_ome_zarr(tmp_path / "out.zarr").images[0]
    assert (written.scale["x"], written.translation["x"]) == (0.25, 3)


@pytest.mark.parametrize(
    "names", [["C", "Z", "Y", "X"], ["channel", "depth", "y", "x"], ["stain", "plane", "row", "col"]]
)
def test_axes_are_told_by_type_and_units_are_reconciled(tmp_path, rng, names):
    values = rng.random((2, 6, 8, 10), np.float32)
    store = write(tmp_path / "in.zarr", values, version="0.4")

    def rename(ome):
        for axis, name, unit in zip(
            ome["multiscales"][0]["axes"], names, [None, "nanometer", "micrometer", "micrometer"], strict=True
        ):
            axis.update({"name": name} | ({"unit": unit} if unit else {}))
        ome["multiscales"][0]["datasets"][0]["coordinateTransformations"][0]["scale"] = [1, 2000, 1, 0.5]

    attributes(store, rename)
    ffd.write_ome_zarr(tmp_path / "out.zarr", ffd.fast_gaussian_image_filter(store, sigma=2))
    written = ngff_zarr.from_ome_zarr(tmp_path / "out.zarr").images[0]
    assert_allclose(written.data, [itk.fast_gaussian_image_filter(one, sigma=[4, 2, 1]) for one in values], rtol=1e-5)
    assert ffd.read_ome_zarr(store).axes == tuple(names) and tuple(written.dims) == tuple("czyx")
    assert (written.scale["z"], written.axes_units["z"]) == (2, "micrometer")


@pytest.mark.parametrize("version", ["0.4", "0.5"])
def test_overwriting_keeps_the_labels_and_omero(tmp_path, version):
    store = write(tmp_path / "in.zarr", CHANNELS, version=version)
    shutil.copytree(write(tmp_path / "cells.zarr", CHANNELS[1], "zyx", version), store / "labels" / "cells")
    window = {"min": 0, "max": 9, "start": 0, "end": 9}
    omero = {"channels": [{"color": "00FF00", "label": label, "window": window} for label in ("DAPI", "GFP")]}
    attributes(store, lambda ome: ome.update(omero=omero))
    doubled = ffd.fast_convolution_image_filter(store, kernel_image=[[[2]]])
    with pytest.raises(ValueError, match="to keep the store's labels"):
        ffd.write_ome_zarr(store, doubled, overwrite=True, version="0.5" if version == "0.4" else "0.4")
    ffd.write_ome_zarr(store, doubled, overwrite=True)
    assert attributes(store)["omero"] == omero
    assert_array_equal(ngff_zarr.from_ome_zarr(store).images[0].data, 2 * CHANNELS)
    assert_array_equal(ngff_zarr.from_ome_zarr(store / "labels" / "cells").images[0].data, CHANNELS[1])
    ffd.write_ome_zarr(store, da.ones((8, 8)), overwrite=True)  # They say nothing about another image.
    assert not (store / "labels").exists() and "omero" not in attributes(store)


@pytest.mark.parametrize("dtype", ["?", "i1", "i4", ">u4", "i8", "f2"])
def test_any_dtype_gives_what_the_function_gives(rng, dtype):
    values, column = rng.integers(0, 3, (9, 1, 7)).astype(dtype), np.ones((3, 1, 1))
    for name, parameters in {
        "fast_grayscale_erode": {"kernel": column},
        "fast_convolution": {"kernel_image": column},
    }.items():
        lazy = getattr(ffd, f"{name}_image_filter")(da.from_array(values, (4, 1, 1)), **parameters)
        assert_array_equal(lazy.compute(), getattr(itk, f"{name}_image_filter")(values, **parameters), strict=True)


def test_hidden_pixels_are_left_out_or_refused():
    masked = np.ma.masked_equal(np.pad([[-9999.0]], 4, constant_values=5), -9999)
    for array in (masked, da.from_array(masked, 4, asarray=False)):
        result = ffd.fast_gaussian_image_filter(array, sigma=1).compute()
        assert_allclose(result.data, 5)
        assert_array_equal(result.mask, masked.mask)
        with pytest.raises(ValueError, match="masked array that hides"):
            ffd.fast_grayscale_erode_image_filter(array).compute()


def test_xarray_brings_its_axes_and_spacing(rng):
    array = xarray.DataArray(rng.random((12, 15, 2)), {"x": 0.5 * np.arange(15)}, ["y", "x", "band"])
    result = ffd.fast_gaussian_image_filter(array.chunk(6), sigma=1)
    assert_allclose(result, itk.fast_gaussian_image_filter(array, sigma=1), rtol=1e-6)
