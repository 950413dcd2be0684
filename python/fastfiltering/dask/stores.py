# mypy: allow-untyped-calls
"""Arrays of an OME-Zarr store that can be sent to a worker.

Those of ngff-zarr hold an open handle, which does not pickle. These hold a name, and open it where they are used.
"""

import dataclasses
import functools
import os
import uuid
from dataclasses import dataclass
from typing import Any

import dask.array as da
import ngff_zarr
import numpy as np
from dask.array.core import normalize_chunks
from dask.tokenize import tokenize
from ngff_zarr._remote_reader import RemoteZarrStore
from ngff_zarr._zarrista_utils import open_ozx_store
from ngff_zarr.from_ngff_zarr import _open_root_node
from numpy.typing import NDArray

Store = str | os.PathLike[str]

# In a chunk of 256³, neither the scheduler nor a usual halo costs much.
PIXELS_IN_A_CHUNK = 2**24

READING = "read-ome-zarr-"  # starts the name of each array that reads a store


@dataclass(frozen=True)
class StoredLevel:
    store: str
    level: int
    shape: tuple[int, ...]
    dtype: np.dtype[Any]
    reading: str  # tells this reading of the store from a later one, when it may hold another image

    @property
    def ndim(self) -> int:
        return len(self.shape)

    def __getitem__(self, region: Any) -> NDArray[Any]:
        return np.asarray(_opened(self)[region].compute(scheduler="synchronous"))


@functools.lru_cache(maxsize=16)
def _opened(level: StoredLevel) -> Any:
    return ngff_zarr.from_ome_zarr(level.store).images[level.level].data


@dataclass(frozen=True)
class StoredTarget:
    store: str
    path: str

    def __setitem__(self, region: Any, pixels: NDArray[Any]) -> None:
        ngff_zarr.open_array(self.store, self.path)[region] = pixels


def layer_of(store: Store) -> str:
    """What the names of the arrays that read this store start with."""
    return f"{READING}{tokenize(os.path.realpath(store))}"


def _shared_transformations(name: str) -> list[dict[str, Any]]:
    """Those that apply to every level, after its own. ngff-zarr reads them, but does not pass them on."""
    store = RemoteZarrStore(name) if "://" in name else open_ozx_store(name) if os.path.isfile(name) else name
    attributes = _open_root_node(store, None).attrs.asdict()
    ome = attributes.get("ome", attributes)
    if "multiscales" not in ome:  # bioformats2raw has a group for each image.
        return (
            _shared_transformations(f"{name}/0") if "bioformats2raw.layout" in ome and not os.path.isfile(name) else []
        )
    # From 0.6 on, those with an input lead to other coordinate systems.
    return [one for one in ome["multiscales"][0].get("coordinateTransformations") or [] if "input" not in one]


def _transformed(image: ngff_zarr.NgffImage, step: dict[str, Any]) -> ngff_zarr.NgffImage:
    factors, shifts = (dict(zip(image.dims, step.get(key, ()), strict=False)) for key in ("scale", "translation"))
    return dataclasses.replace(
        image,
        scale={axis: value * factors.get(axis, 1) for axis, value in image.scale.items()},
        translation={
            axis: value * factors.get(axis, 1) + shifts.get(axis, 0) for axis, value in image.translation.items()
        },
    )


def open_level(store: Store, level: int, chunks: Any) -> ngff_zarr.NgffImage:
    name = os.fspath(store)
    if "://" not in name:
        if not os.path.exists(name):
            raise FileNotFoundError(f"store is {name!r}, which does not exist; it must be an OME-Zarr.")
        name = os.path.abspath(name)  # A worker may run in another folder.
    images = ngff_zarr.from_ome_zarr(name).images
    if level not in range(len(images)):
        raise ValueError(f"level is {level!r}; for this store it must be from 0 to {len(images) - 1}.")
    image = functools.reduce(_transformed, _shared_transformations(name), images[level])
    data = image.data
    if chunks is None:
        space = {"x", "y", "z", *(axis for axis, kind in (image.axes_types or {}).items() if kind == "space")}
        wanted = ["auto" if axis in space else size for axis, size in zip(image.dims, data.chunksize, strict=True)]
        limit = PIXELS_IN_A_CHUNK * data.itemsize
        chunks = normalize_chunks(tuple(wanted), data.shape, limit, data.dtype, data.chunksize)
    stored = StoredLevel(name, level, data.shape, data.dtype, uuid.uuid4().hex)
    meta = np.empty((0,) * data.ndim, data.dtype)
    lazy = da.from_array(
        stored, chunks, f"{layer_of(name)}-{stored.reading}", fancy=False, meta=meta, inline_array=True
    )
    return dataclasses.replace(image, data=lazy)
