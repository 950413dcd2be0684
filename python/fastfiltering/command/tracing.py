"""Makes centre lines of an oriented bank's peaks: it chooses a threshold, and keeps the long lines that reach it."""

import importlib
import math
import warnings
from argparse import Namespace
from typing import Any

import itk
import numpy as np
from itk.FastFilteringArrays import Array, array_view, detached, image_view

from fastfiltering.frames import Result
from fastfiltering.paths import PICTURES

DEVIATIONS = 6  # of the background, by which a line must stand out somewhere
# The threshold is at least this multiple of the first quartile, because the maximum over all orientations has a
# longer tail than a normal distribution.
LEAST_RATIO = 3.5
FLAT = 1e-3  # of the strongest lines. Weaker responses are those of padding, which has no noise.
LEAST_SHARE = 0.1  # of the strongest lines, for an image with no noise
SHORTEST = 2  # times the least sigma along


def _labelled(marks: Array) -> Array:
    """By ITK's connected components. `itk.ConnectedComponentImageFilter` would load twenty modules first."""
    module = importlib.import_module("itk.itkConnectedComponentImageFilterPython")
    lines = getattr(module, f"itkConnectedComponentImageFilterIUC{marks.ndim}I{itk.IT.short_name}{marks.ndim}").New()
    lines.SetInput(image_view(marks))
    lines.FullyConnectedOn()
    lines.Update()
    return array_view(detached(lines.GetOutput()))


def _background(strength: Array) -> tuple[float, float]:
    """Its level, and a threshold above it. Lines and their flanks may fill most of an image, so only the weakest
    quarter of the responses is taken for noise, and a normal distribution is fitted to that."""
    sample = strength.ravel()[:: 1 + strength.size // 1_000_003]
    sample = sample[np.isfinite(sample) & (sample != 0)]  # A mask leaves zeros.
    if not sample.size:
        return 0, 0
    strongest = float(np.quantile(sample, 0.999))
    tenth, quarter = map(float, np.quantile(sample[np.abs(sample) >= FLAT * strongest], [0.1, 0.25]))
    deviation = (quarter - tenth) / 0.607
    level = quarter + 0.674 * deviation
    return level, max(level + DEVIATIONS * deviation, LEAST_RATIO * quarter, LEAST_SHARE * strongest)


class CentreLines(Result):
    """Hysteresis: a line must exceed the threshold somewhere, and is then followed half way down to the background."""

    def __init__(self, bank: Any, peaks: Any, options: Namespace, *result: Any) -> None:
        super().__init__(*result)
        self._bank, self._peaks = bank, peaks
        self._given = None if options.thin is True else options.thin
        self._mark = 255 if str(options.output).lower().endswith(PICTURES) else 1  # In a picture, 1 looks black.
        spacing = 1 if options.pixels else max(self.image.GetSpacing())
        self._fewest_pixels = math.ceil(SHORTEST * options.elongation * min(options.sigma) / spacing)
        self._strong: Array | None = None

    def update(self) -> None:
        if self.image.GetRequestedRegion() == self.image.GetLargestPossibleRegion():
            response = self._bank.GetOutput()
            response.UpdateOutputData()
            strength = type(response).New()
            strength.Graft(response)
            level, threshold = _background(array_view(strength))
            threshold = threshold if self._given is None else self._given
            self.figures.append(f"threshold: {threshold:.4g}")
            self._strong = array_view(strength) > threshold
            self._peaks.SetThreshold(min(threshold, (level + threshold) / 2))
        elif self._given is None:
            raise ValueError("--memory cuts this image into pieces, so --thin needs a threshold, such as --thin 20.")
        else:
            warnings.warn("--memory cuts this image into pieces, so its lines are not linked.", stacklevel=1)
            self._peaks.SetThreshold(self._given)
        super().update()

    def pixels(self) -> Array:
        marks = super().pixels()
        places = np.nonzero(marks)
        if self._strong is None:
            marks[places] = self._mark
        else:
            labels = _labelled(marks)[places].astype(np.intp)
            is_kept = (np.bincount(labels, self._strong[places]) > 0) & (np.bincount(labels) >= self._fewest_pixels)
            marks[places] = self._mark * is_kept[labels]
        return marks
