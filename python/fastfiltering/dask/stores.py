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
from numpy.typing import NDArray

Store = str | os.PathLike[str]

# In a chunk of 256³, neither the scheduler nor a usual halo costs much.
PIXELS_IN_A_CHUNK = 2**24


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


def open_level(store: Store, level: int, chunks: Any) -> ngff_zarr.NgffImage:
    name = os.fspath(store)
    if "://" not in name:
        if not os.path.exists(name):
            raise FileNotFoundError(f"store is {name!r}, which does not exist; it must be an OME-Zarr.")
        name = os.path.abspath(name)  # A worker may run in another folder.
    images = ngff_zarr.from_ome_zarr(name).images
    if level not in range(len(images)):
        raise ValueError(f"level is {level!r}; for this store it must be from 0 to {len(images) - 1}.")
    image = images[level]
    data = image.data
    if chunks is None:
        wanted = [
            "auto" if axis in ("x", "y", "z") else size for axis, size in zip(image.dims, data.chunksize, strict=True)
        ]
        limit = PIXELS_IN_A_CHUNK * data.itemsize
        chunks = normalize_chunks(tuple(wanted), data.shape, limit, data.dtype, data.chunksize)
    stored = StoredLevel(name, level, data.shape, data.dtype, uuid.uuid4().hex)
    meta = np.empty((0,) * data.ndim, data.dtype)
    lazy = da.from_array(stored, chunks, f"read-ome-zarr-{stored.reading}", fancy=False, meta=meta, inline_array=True)
    return dataclasses.replace(image, data=lazy)
