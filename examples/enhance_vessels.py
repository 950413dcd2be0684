"""Enhances the vessels of a retina by Frangi's measure. Writes vesselness.png, and colours each vessel by its width."""

from pathlib import Path

import itk
import numpy as np

photograph = itk.array_from_image(itk.imread(Path(__file__).parent / "data" / "retina.jpg"))
fundus = itk.fast_gaussian_image_filter((photograph[..., 0] > 40).astype(np.float32), sigma=8) > 0.99

frangi = itk.FastObjectnessImageFilter.New(photograph[..., 1], bright_object=False, mask_image=fundus)
frangi.SetSigmaMinimum(1.5)
frangi.SetSigmaMaximum(8)
frangi.SetNumberOfSigmaSteps(6)
frangi.SetGamma(3)  # The finest vessels are only a few grey levels deep.
frangi.ScaleObjectnessMeasureOff()
frangi.GenerateScaleOutputOn()
frangi.Update()
vesselness, scale = map(itk.array_view_from_image, (frangi.GetOutput(), frangi.GetScaleOutput()))
print(f"{100 * np.mean(vesselness[fundus] > 0.3):.1f} % of the fundus is vessel")

width = np.interp(scale, (1.5, 8), (0, 1))[..., None]
colour = (1 - width) * (90, 200, 255) + width * (255, 120, 40)
picture = np.hstack([photograph, np.clip(1.5 * vesselness - 0.1, 0, 1)[..., None] * colour])
itk.imwrite(itk.image_from_array(picture.astype(np.uint8), is_vector=True), "vesselness.png")
