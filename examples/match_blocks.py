"""Finds the shift between two noisy MR slices by block matching, and warps one onto the other. Writes warped.png."""

from pathlib import Path

import itk
import numpy as np

data = Path(__file__).parent / "data"
fixed = itk.imread(data / "BrainProtonDensitySliceBorder20.mhd", itk.F)
moving = itk.imread(data / "BrainProtonDensitySliceShifted13x17y.mhd", itk.F)
random = np.random.default_rng(0)
for image in (fixed, moving):
    itk.array_view_from_image(image)[:] += random.normal(0, 5, image.shape)

matcher = itk.GrayCodeBlockMatchingImageFilter.New(fixed, moving_image=moving, block_size=16, search_radius=20)
matcher.SetMetricToNormalizedCorrelation()
matcher.Update()

# Blocks of air match only noise, which their score shows. They take the median of the others.
field = itk.array_view_from_image(matcher.GetOutput())
good = itk.array_view_from_image(matcher.GetScoreOutput()) > 0.8
field[~good] = shift = np.median(field[good], axis=0)
print(f"{good.sum()} of {good.size} blocks match well; their median shift is ({shift[0]:g}, {shift[1]:g})")

transform = itk.DisplacementFieldTransform[itk.D, 2].New()
transform.SetDisplacementField(matcher.GetOutput())
warped = itk.resample_image_filter(moving, transform=transform, use_reference_image=True, reference_image=fixed)
print(f"The mean difference falls from {np.abs(np.subtract(moving, fixed)).mean():.1f}", end=" ")
print(f"to {np.abs(np.subtract(warped, fixed)).mean():.1f}")
itk.imwrite(itk.image_from_array(np.clip(np.hstack([fixed, moving, warped]), 0, 255).astype(np.uint8)), "warped.png")
