"""The images that the benchmark works on. All but the phantom are float32 arrays."""

import functools
from pathlib import Path
from typing import Any

import cv2
import itk
import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]

FOLDER = Path(__file__).parents[1] / "examples" / "data"
PHANTOM_SPACING = (0.4, 0.4, 1.0)


@functools.cache
def head() -> Array:
    return np.array(itk.imread(FOLDER / "ch2.nii.gz"), np.float32)


@functools.cache
def retina(side: int = 2048) -> Array:
    """The green channel of the largest square that the fundus fills, resampled."""
    green = np.array(itk.array_from_image(itk.imread(FOLDER / "retina.jpg"))[225:-225, 225:-225, 1], np.float32)
    return np.asarray(cv2.resize(green, (side, side), interpolation=cv2.INTER_CUBIC))


def phantom() -> tuple[Any, Any]:
    """Straight tubes of radius 0.6 to 3 mm in noise, and the indices of their centre lines."""
    random = np.random.default_rng(1)
    volume = random.normal(0, 20, (200, 512, 512)).astype(np.int16)
    y, x = np.ogrid[:512, :512]
    centres = []
    for number, radius in enumerate(np.geomspace(0.6, 3, 8)):
        for z, plane in enumerate(volume):
            row, column = 50 + 50 * number + z // 4, 100 + z * number // 5
            plane[np.hypot(x - column, y - row) < radius / PHANTOM_SPACING[0]] += 200
            centres.append((z, row, column))
    image = itk.image_from_array(volume)
    image.SetSpacing(PHANTOM_SPACING)
    return image, tuple(np.transpose(centres))


def squared_radius(dimension: int, radius: int) -> Array:
    offsets = np.indices((2 * radius + 1,) * dimension) - radius
    return np.asarray((offsets**2).sum(axis=0))


def ball(dimension: int, radius: int) -> Array:
    return np.asarray(squared_radius(dimension, radius) <= radius**2, np.float32)
