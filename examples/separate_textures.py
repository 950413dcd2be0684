"""Tells two textures apart by the energy in the components of a Gray-code bank. Writes textures.png."""

import itk
import numpy as np

# Noise of one brightness and contrast, but streaked along x inside a disc, and along y outside.
noise = np.random.default_rng(0).normal(size=(256, 256)).astype(np.float32)
y, x = np.indices(noise.shape)
disc = np.hypot(x - 128, y - 128) < 80
image = np.where(disc, *(itk.fast_gaussian_image_filter(noise, sigma=sigma) for sigma in ([2, 0.6], [0.6, 2])))

components = itk.gray_code_kernel_bank_image_filter(image, kernel_size=4)
energies = itk.image_from_array(components**2, ttype=itk.VectorImage[itk.F, 2])
features = np.log(itk.array_from_image(itk.fast_gaussian_image_filter(energies, sigma=4))).reshape(-1, 16)

# The two textures lie at the ends of the features' principal axis.
features -= features.mean(axis=0)
place = (features @ np.linalg.eigh(features.T @ features)[1][:, -1]).reshape(image.shape)
found = place > np.mean(np.percentile(place, [10, 90]))
print(f"{100 * max(np.mean(found == disc), np.mean(found != disc)):.1f} % of the pixels are told apart")
picture = np.hstack([np.clip(128 + 200 * image, 0, 255), 255 * found])
itk.imwrite(itk.image_from_array(picture.astype(np.uint8)), "textures.png")
