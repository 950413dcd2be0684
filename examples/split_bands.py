"""Splits an MR head into a Laplacian pyramid, and joins it again with stronger detail. Writes bands.png."""

from pathlib import Path

import itk
import numpy as np

head = itk.imread(Path(__file__).parent / "data" / "ch2.nii.gz")
bands = itk.laplacian_pyramid_image_filter(head, number_of_levels=4)
again = itk.laplacian_pyramid_reconstruction_image_filter(bands)
print(f"The bands give the head back to within {np.abs(np.subtract(again, head)).max():.5f} grey levels")

# Slice 88 of the head is slice 88 / 2^l of level l. Each is enlarged for the picture.
slices = [np.asarray(head)[88]]
for level, band in enumerate(bands[:-1]):
    enlarged = np.kron(np.asarray(band)[88 >> level], np.ones((2**level, 2**level)))
    slices.append(100 + 3 * enlarged[: head.shape[1], : head.shape[2]])

for band in bands[:2]:
    itk.array_view_from_image(band)[:] *= 2
slices.append(np.asarray(itk.laplacian_pyramid_reconstruction_image_filter(bands))[88])
picture = np.clip(1.3 * np.hstack(slices)[::-1], 0, 255)
itk.imwrite(itk.image_from_array(picture.astype(np.uint8)), "bands.png")
