"""Traces the vessels of a retina, and writes them to vessels.png, coloured by their orientation."""

from pathlib import Path

import itk
import numpy as np

photograph = itk.array_from_image(itk.imread(Path(__file__).parent / "data" / "retina.jpg"))
green = itk.image_from_array(np.log1p(photograph[..., 1].astype(np.float32)))  # Contrast is then relative.
fundus = itk.fast_gaussian_image_filter((photograph[..., 0] > 40).astype(np.float32), sigma=12) > 0.99

bank = itk.OrientedGaussianBankImageFilter.New(green, structure="Line", polarity="Dark", mask_image=fundus)
bank.SetScales([1.8, 3, 5])
bank.SetSelectivity(0.5)
peaks = itk.OrientedPeakImageFilter.New(bank=bank, threshold=0.05)
peaks.Update()
print(peaks.GetPointSetOutput().GetNumberOfPoints(), "points on the centre lines")

tangent = itk.array_view_from_image(bank.GetOrientationOutput())
hue = 2 * np.arctan2(tangent[..., 1:], tangent[..., :1]) + 2 * np.pi * np.arange(3) / 3
brightness = np.clip(itk.array_view_from_image(bank.GetOutput()) / 0.1, 0, 1)[..., None]
picture = 0.2 * photograph[..., 1:2] + 205 * brightness * (1 + np.cos(hue)) / 2
picture[itk.array_view_from_image(peaks.GetOutput()) > 0] += 70
itk.imwrite(itk.image_from_array(np.clip(picture, 0, 255).astype(np.uint8), is_vector=True), "vessels.png")
