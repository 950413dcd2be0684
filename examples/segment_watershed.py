"""Feeds the magnitude of a gradient to ITK's watershed, in one pipeline. Writes watershed.png."""

from pathlib import Path

import itk
import numpy as np

image = itk.imread(Path(__file__).parent / "data" / "BrainProtonDensitySliceBorder20.mhd")
edges = itk.FastGaussianGradientMagnitudeImageFilter.New(image, sigma=1.5)
basins = itk.WatershedImageFilter.New(edges, threshold=0.01, level=0.25)
basins.Update()

labels = itk.array_view_from_image(basins.GetOutput())
print(len(np.unique(labels)), "regions")
grey = np.hstack([image, np.clip(8 * np.asarray(edges.GetOutput()), 0, 255), image]).astype(np.uint8)
picture = np.repeat(grey[..., None], 3, axis=-1)
outline = (labels != np.roll(labels, 1, 0)) | (labels != np.roll(labels, 1, 1))
picture[:, -labels.shape[1] :][outline] = (255, 60, 30)
itk.imwrite(itk.image_from_array(picture, is_vector=True), "watershed.png")
