"""Restores simulated beads that a microscope has blurred, with photon noise. Writes beads.png."""

import itk
import numpy as np

random = np.random.default_rng(0)
z, y, x = np.ogrid[-20:21, -10:11, -10:11]
width = 2 * np.hypot(1, z / 8)  # A beam widens on both sides of its focus, so this is not separable.
psf = np.exp(-(x**2 + y**2) / (2 * width**2) - z**2 / 200) / width**2

points = np.zeros((96, 48, 256), np.float32)
points[random.integers(16, 80, 24), 24, random.integers(10, 246, 24)] = 2000
ball = x**2 + y**2 + z**2 <= 2.5**2
beads = itk.fast_convolution_image_filter(points, kernel_image=ball) + 2
photons = random.poisson(itk.fast_convolution_image_filter(beads, kernel_image=psf, normalize=True)).astype(np.uint16)

restored = itk.fast_richardson_lucy_deconvolution_image_filter(photons, kernel_image=psf, number_of_iterations=100)

for name, image in (("blurred", photons), ("restored", restored)):
    print(f"The beads hold {100 * image[beads > 1000].sum() / (beads - 2).sum():.0f} % of their light when {name}.")
slices = [np.sqrt(image[:, 24] / image.max()) for image in (beads, photons, restored)]  # x across, z down
itk.imwrite(itk.image_from_array(np.ascontiguousarray(255 * np.hstack(slices), np.uint8)), "beads.png")
