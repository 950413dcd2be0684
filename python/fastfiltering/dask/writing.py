# mypy: allow-untyped-calls
"""Writes an image, or the levels of a pyramid, as one multiscale OME-Zarr."""

import dataclasses
import math
import os
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import dask.array as da
import ngff_zarr

from fastfiltering.dask.image import to_image
from fastfiltering.dask.lazy import LazyImage, in_order
from fastfiltering.dask.overwriting import Companions
from fastfiltering.dask.stores import Store, StoredTarget, layer_of, open_level

# The roles that OME-Zarr allows, in its order.
AXES = ("t", "c", "z", "y", "x")

VERSIONS = ("0.4", "0.5", "0.6")


def _levels(images: Any) -> list[LazyImage]:
    sources = images if isinstance(images, list | tuple) else [images]
    levels = [to_image("images", source) for source in sources]
    kinds = [(level.axes, str(level.dtype)) for level in levels]
    if len(set(kinds)) != 1:
        raise ValueError(f"images has the axes and dtypes {kinds}; it must have at least one level, and all alike.")
    names = {axis.role: axis.name for axis in levels[0].geometry}
    if not set(names) <= set(AXES) or len(names) < levels[0].ndim:
        raise ValueError(f"images has the axes {levels[0].axes}; those of an OME-Zarr must be among {AXES}.")
    levels.sort(key=lambda level: math.prod(level.spacing.values()))
    if len({tuple(level.spacing.values()) for level in levels}) < len({level.shape for level in levels}):
        raise ValueError(
            "images has levels of different shapes but one spacing; each must have its own. "
            "as_image(array, spacing=...) sets it."
        )
    return [in_order(level, [names[role] for role in AXES if role in names]) for level in levels]


def _stored_chunk(chunks: int | Mapping[str, int] | None, image: LazyImage) -> dict[str, int]:
    usual = 128 if len(image.space) > 2 else 1024
    given = chunks if isinstance(chunks, Mapping) else dict.fromkeys(image.space, usual if chunks is None else chunks)
    if not set(given) <= set(image.axes) or not all(isinstance(size, int) and size > 0 for size in given.values()):
        raise ValueError(
            f"chunks is {chunks!r}; it must be a whole number over 0, or such keyed by any of {', '.join(image.axes)}."
        )
    return {axis: given.get(axis, usual if axis in image.space else 1) for axis in image.axes}


def _described(level: LazyImage, chunk: Mapping[str, int]) -> ngff_zarr.NgffMultiscales:
    """The axes get the standard's own names, as ngff-zarr writes no others."""
    roles = [axis.role for axis in level.geometry]
    level = LazyImage(level, [dataclasses.replace(axis, name=axis.role) for axis in level.geometry])
    chunk = dict(zip(roles, chunk.values(), strict=True))
    image = ngff_zarr.NgffImage(
        da.empty(level.shape, dtype=level.dtype.newbyteorder("="), chunks=tuple(chunk.values())),
        level.axes,
        level.spacing,
        level.origin,
        axes_units={axis.name: axis.unit for axis in level.geometry if axis.unit},
        axes_orientations={axis.name: axis.orientation for axis in level.geometry if axis.orientation},
    )
    return ngff_zarr.to_multiscales(image, scale_factors=[], chunks=chunk, cache=False)


def _multiscales(levels: Sequence[LazyImage], chunk: Mapping[str, int]) -> ngff_zarr.NgffMultiscales:
    """ngff-zarr describes only pyramids that it makes itself, so each level is described alone and renumbered."""
    alone: list[Any] = [_described(level, chunk) for level in levels]
    datasets = [one.metadata.datasets[0] for one in alone]
    for number, dataset in enumerate(datasets):
        (transform,) = dataset.coordinateTransformations
        dataset.path = transform.input.path = f"scale{number}/image"
        transform.name = f"scale{number}_to_intrinsic"
    metadata = dataclasses.replace(alone[0].metadata, datasets=datasets, type=None, metadata=None)
    return ngff_zarr.NgffMultiscales([one.images[0] for one in alone], metadata)


def _aligned(level: LazyImage, chunk: Mapping[str, int]) -> da.Array:
    """No two tasks may write to one stored chunk."""
    sizes = [size * max(1, round(held / size)) for held, size in zip(level.chunksize, chunk.values(), strict=True)]
    aligned: da.Array = level.rechunk(tuple(sizes), method="tasks")
    return aligned


def _destination(store: Store, overwrite: bool) -> Path:
    name = os.fspath(store)
    path = Path(name).resolve()
    if "://" in name or path.suffix in (".ozx", ".zip") or not path.parent.is_dir():
        raise ValueError(f"store is {name!r}; it must be a folder to make, in one that exists and all workers share.")
    if path.exists() and not overwrite:
        raise FileExistsError(f"store is {name!r}, which exists; it must be new, unless overwrite is on.")
    if path.exists() and not any((path / mark).exists() for mark in ("zarr.json", ".zgroup")):
        raise FileExistsError(f"store is {name!r}, which exists and is no Zarr; overwrite replaces only those.")
    return path


def _companions(path: Path, finest: LazyImage) -> Companions | None:
    """Those of an earlier store belong to the new image too, if it was made from that one or has its shape."""
    if not path.exists():
        return None
    if not any(str(layer).startswith(layer_of(path)) for layer in finest.dask.layers):
        try:
            if open_level(path, 0, None).data.shape != finest.shape:
                return None
        except (ValueError, KeyError, OSError):  # It holds no image.
            return None
    return Companions.of(path)


def write_ome_zarr(
    store: Store,
    images: Any,
    *,
    chunks: int | Mapping[str, int] | None = None,
    overwrite: bool = False,
    version: str | None = None,
) -> None:
    """Computes an image, or a sequence of levels in one pass, and writes it. The store appears only when complete.

    `chunks` is the size of the stored ones, on all filtered axes or keyed by axis: by default 128, or 1024 in 2-D.
    `overwrite` keeps the labels and the `omero` of the image that is replaced. `version` is by default 0.5, or that of
    those labels.
    """
    if version not in (None, *VERSIONS):
        raise ValueError(f"version is {version!r}; it must be one of {VERSIONS}.")
    path = _destination(store, overwrite)
    levels = _levels(images)
    chunk = _stored_chunk(chunks, levels[0])
    multiscales = _multiscales(levels, chunk)
    companions = _companions(path, levels[0])
    version = companions.version_for(version) if companions else version or "0.5"
    folder = Path(tempfile.mkdtemp(prefix=f".{path.name}.", dir=path.parent))
    try:
        draft = str(folder / "new")
        # Its own writer would compute each level apart, and sends the workers a handle that does not pickle.
        ngff_zarr.to_ome_zarr(draft, multiscales, version=version, metadata_only=True)
        targets: list[Any] = [StoredTarget(draft, dataset.path) for dataset in multiscales.metadata.datasets]
        da.store([_aligned(level, chunk) for level in levels], targets, lock=False)
        if companions:
            companions.add_to(Path(draft))
        if _destination(store, overwrite).exists():
            path.rename(folder / "old")
        os.rename(draft, path)
    finally:
        if (folder / "old").exists() and not path.exists():
            (folder / "old").rename(path)  # Should this fail too, the folder stays, and the error names it.
        shutil.rmtree(folder, ignore_errors=True)
