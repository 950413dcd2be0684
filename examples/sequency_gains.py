"""Draws the gains of Drygajlo's four filters for blocks of 8, and their effect on an MR slice, in gains.png."""

from pathlib import Path

import itk
import numpy as np
from matplotlib.figure import Figure

FILTERS = {
    "(a) lowpass": ([0, 2, 2], [0, 1, 2]),
    "(b) bandstop": ([0, 2, 2], [1, 0, 2]),
    "(c) multiband": ([0, 1, 2], [0, 2, 1]),
    "(d) multiband": ([0, 2, 2], [2, 1, 0]),
}

image = itk.imread(Path(__file__).parent / "data" / "BrainProtonDensitySliceBorder20.mhd")
figure = Figure(figsize=(11, 5), layout="constrained")
for column, (title, (last_stages, permutation)) in enumerate(FILTERS.items()):
    band = itk.DyadicSequencyImageFilter.New(image, last_stages=last_stages, bit_permutation=permutation)
    band.Update()
    print(title, *band.GetSequencyGains(0))
    figure.add_subplot(2, 4, column + 1, title=title, xlabel="sequency").bar(range(8), band.GetSequencyGains(0))
    picture = figure.add_subplot(2, 4, column + 5, xticks=[], yticks=[])
    picture.imshow(np.asarray(band.GetOutput())[64:192, 48:176], cmap="gray", vmin=0, vmax=255)
figure.savefig("gains.png", dpi=90)
