"""Compresses an MR head by keeping its largest coefficients, in three transforms of the family."""

from pathlib import Path

import itk
import numpy as np

head = itk.array_from_image(itk.imread(Path(__file__).parent / "data" / "ch2.nii.gz"))
for name, last_stages in {"Haar": [0, 1, 2], "hybrid": [0, 2, 2], "Hadamard": [2, 2, 2]}.items():
    settings = {"block_size": 8, "last_stages": last_stages, "normalization": "Orthonormal"}
    coefficients = itk.hadamard_haar_transform_image_filter(head, **settings)
    coefficients[np.abs(coefficients) < np.quantile(np.abs(coefficients), 0.95)] = 0
    again = itk.inverse_hadamard_haar_transform_image_filter(coefficients, output_size=head.shape[::-1], **settings)
    print(f"{name}: {10 * np.log10(255**2 / np.mean((again - head) ** 2)):.2f} dB from a twentieth of the coefficients")
