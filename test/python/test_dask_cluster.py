"""Two worker processes on loopback, to which everything must be sent."""

import os

import dask
import dask.array as da
import fastfiltering.dask as ffd
import itk
import numpy as np
import pytest
from distributed import Client, LocalCluster

CHUNKS = ((20, 2, 23), (5, 30, 19), (31, 1, 13))  # Some are thinner than the halo.


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    patience = {"distributed.comm.timeouts.connect": "120s", "distributed.comm.timeouts.tcp": "120s"}
    with (
        dask.config.set(patience, temporary_directory=str(tmp_path_factory.mktemp("cluster"))),
        LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.fixture
def head(root):
    return itk.array_from_image(itk.imread(root / "examples/data/ch2.nii.gz"))[2::4, 2::4, 2::4].astype(np.float32)


def test_filters_and_their_parameters_reach_the_workers(client, head, rng):
    border = itk.ConstantBoundaryCondition[itk.Image[itk.F, 3]]()
    border.SetConstant(50)
    cases = {
        "fast_gaussian": {"sigma": 2, "mask_image": head > 20},
        "fast_convolution": {"kernel_image": itk.image_from_array(rng.random((7, 6, 7))), "boundary_condition": border},
        "fast_grayscale_closing": {"physical_radius": 2},
        "oriented_gaussian_bank": {"sigma_across": 1, "sigma_along": 2, "number_of_orientations": 4},
        "dyadic_sequency": {"block_size": itk.Size[3]([8, 4, 8])},
    }
    for name, parameters in cases.items():
        lazy = getattr(ffd, f"{name}_image_filter")(da.from_array(head, CHUNKS), **parameters)
        expected = getattr(itk, f"{name}_image_filter")(head, **parameters)
        np.testing.assert_allclose(lazy.compute(), expected, rtol=0, atol=1e-5 * expected.max(), err_msg=name)


def test_the_merge_of_matches_reads_chunks_again(client, head):
    parameters = {"pattern_image": head[18:24, 30:36, 28:34], "number_of_matches": 5, "minimum_separation": 25}
    matcher = itk.GrayCodePatternMatchingImageFilter.New(itk.image_from_array(head), **parameters)
    matcher.Update()
    held = da.from_array(head, CHUNKS).persist()
    table = ffd.gray_code_pattern_matching_image_filter(held, outputs="matches", **parameters).compute()
    assert table["index"].tolist() == [list(matcher.GetMatchIndex(number)) for number in range(5)]


def test_a_pyramid_survives_the_death_of_a_worker(client, head, tmp_path):
    ffd.write_ome_zarr(tmp_path / "head.zarr", head, chunks=16)
    grave = tmp_path / "grave"

    def die_once(chunk):
        if not grave.exists():
            grave.write_text(str(os.getpid()))
            os._exit(1)
        return chunk

    def die_in_the_middle(chunk, block_id):
        return die_once(chunk) if block_id == (2, 1, 0) else chunk

    smooth = ffd.fast_gaussian_image_filter(ffd.read_ome_zarr(tmp_path / "head.zarr", chunks=CHUNKS), sigma=1)
    workers = client.run(os.getpid).values()
    levels = ffd.gaussian_pyramid_image_filter(smooth.map_blocks(die_in_the_middle, meta=smooth), number_of_levels=3)
    ffd.write_ome_zarr(tmp_path / "pyramid.zarr", levels, chunks=16)

    assert int(grave.read_text()) in workers
    expected = itk.gaussian_pyramid_image_filter(itk.fast_gaussian_image_filter(head, sigma=1), number_of_levels=3)
    for number, level in enumerate(expected):
        np.testing.assert_allclose(ffd.read_ome_zarr(tmp_path / "pyramid.zarr", level=number), level, atol=2e-3)
