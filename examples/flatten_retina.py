"""Evens out the lighting of a retina with a cone of 81 × 81 taps, quantised to a few levels. Writes flattened.png."""

from pathlib import Path

import itk
import numpy as np

green = itk.array_from_image(itk.imread(Path(__file__).parent / "data" / "retina.jpg"))[..., 1].astype(np.float32)
image = itk.image_from_array(green)
cone = np.maximum(0, 1 - np.hypot(*np.ogrid[-40:41, -40:41]) / 41)
exact = np.asarray(itk.fast_convolution_image_filter(image, kernel_image=cone, normalize=True))

for levels in (2, 4, 8):
    blur = itk.ReshufflingConvolutionImageFilter.New(image, kernel_image=cone, normalize=True, number_of_levels=levels)
    blur.Update()
    lighting = itk.array_from_image(blur.GetOutput())
    error = np.abs(lighting - exact).max()
    print(f"{levels} levels change a pixel by at most {error:.2f}; the bound is {blur.GetErrorBound():.2f}")

picture = np.hstack([1.5 * green, 1.5 * lighting, 128 + 5 * (green - lighting)])
itk.imwrite(itk.image_from_array(np.clip(picture, 0, 255).astype(np.uint8)), "flattened.png")
