"""Finds spots of several sizes in noise, as the minima of the Laplacian over place and scale. Writes spots.png."""

import itk
import numpy as np

random = np.random.default_rng(3)
y, x = np.ogrid[:300, :600]
centres = np.mgrid[50:300:66, 40:600:65].reshape(2, -1).T + random.uniform(-15, 15, (36, 2))
radii = random.uniform(3, 14, len(centres))
discs = sum(np.hypot(y - row, x - column) < radius for (row, column), radius in zip(centres, radii, strict=True))
image = random.poisson(20 + x / 20 + 15 * discs).astype(np.uint16)  # The background is uneven.

# A disc responds most at a sigma of its radius over the root of 2, with 0.74 times its contrast.
sigmas = np.geomspace(2, 11, 10)
laplacian = itk.fast_gaussian_laplacian_image_filter
responses = -np.stack([laplacian(image, sigma=sigma, normalize_across_scale=True, border="mirror") for sigma in sigmas])
best = responses.max(axis=0)
spots = np.argwhere((best == itk.fast_grayscale_dilate_image_filter(best, radius=12)) & (best > 7.5))
found = np.sqrt(2) * sigmas[responses.argmax(axis=0)[tuple(spots.T)]]

distances = np.linalg.norm(spots[:, None] - centres, axis=-1)
error = np.abs(found / radii[distances.argmin(axis=1)] - 1).mean()
print(f"{(distances.min(axis=0) < 3).sum()} of {len(centres)} spots among {len(spots)}; radii within {error:.0%}")

picture = np.repeat(np.clip(3.0 * image, 0, 255).astype(np.uint8)[..., None], 3, axis=-1)
for (row, column), radius in zip(spots, found, strict=True):
    picture[abs(np.hypot(y - row, x - column) - radius - 2) < 0.7] = (255, 210, 0)
itk.imwrite(itk.image_from_array(picture, is_vector=True), "spots.png")
