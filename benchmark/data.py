"""The images that the benchmark works on, as float32 arrays."""

import functools
from pathlib import Path
from typing import Any

import cv2
import itk
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

FOLDER = Path(__file__).parents[1] / "examples" / "data"


@functools.cache
def head() -> Array:
    return np.array(itk.imread(FOLDER / "ch2.nii.gz"), np.float32)


@functools.cache
def retina(side: int = 2048) -> Array:
    """The green channel of the largest square that the fundus fills, resampled."""
    green = np.array(itk.array_from_image(itk.imread(FOLDER / "retina.jpg"))[225:-225, 225:-225, 1], np.float32)
    return np.asarray(cv2.resize(green, (side, side), interpolation=cv2.INTER_CUBIC))


def squared_radius(dimension: int, radius: int) -> Array:
    offsets = np.indices((2 * radius + 1,) * dimension) - radius
    return np.asarray((offsets**2).sum(axis=0))


def ball(dimension: int, radius: int) -> Array:
    return np.asarray(squared_radius(dimension, radius) <= radius**2, np.float32)
