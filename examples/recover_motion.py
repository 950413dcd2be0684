"""Deforms an MR head smoothly, recovers the deformation by block matching, and prints the error. Writes motion.png."""

from pathlib import Path

import itk
import numpy as np

moving = itk.imread(Path(__file__).parent / "data" / "ch2.nii.gz", itk.F)


def warped(field: itk.Image) -> itk.Image:
    transform = itk.DisplacementFieldTransform[itk.D, 3].New()
    transform.SetDisplacementField(field)
    return itk.resample_image_filter(moving, transform=transform, use_reference_image=True, reference_image=moving)


def match(fixed: itk.Image) -> itk.GrayCodeBlockMatchingImageFilter:
    matcher = itk.GrayCodeBlockMatchingImageFilter.New(fixed, moving_image=moving, subpixel=True)
    matcher.SetMetricToNormalizedCorrelation()
    matcher.Update()
    return matcher


# The true field has waves of 3 mm, on the grid of the blocks. The head matched with itself has that grid.
truth = match(moving).GetOutput()
z, y, x = np.indices(tuple(itk.size(truth))[::-1])
itk.array_view_from_image(truth)[:] = 3 * np.stack([np.sin(y / 8), np.cos(z / 7), np.sin(x / 8 + y / 16)], -1)
fixed = warped(truth)
itk.array_view_from_image(fixed)[:] += np.random.default_rng(0).normal(0, 2, fixed.shape)

# Empty blocks match only noise, which their score shows. The mask leaves them out, and the others fill them in.
matcher = match(fixed)
good = itk.array_view_from_image(matcher.GetScoreOutput()) > 0.8
smoother = itk.FastGaussianImageFilter.New(matcher.GetOutput(), sigma=6, mask_image=good)
smoother.Update()
field = smoother.GetOutput()
result = warped(field)

for name, vectors in {"Unmatched": 0, "Matched": np.array(matcher.GetOutput()), "Smoothed": np.array(field)}.items():
    errors = np.linalg.norm(vectors - np.array(truth), axis=-1)[good]
    print(
        f"{name}: the error is {np.median(errors):.2f} mm in the median, and {np.sqrt(np.mean(errors**2)):.2f} mm RMS"
    )

slices = [np.array(image)[90, ::-1] for image in (fixed, moving, result)]
picture = np.hstack([1.5 * slices[0], *(128 + 2 * (other - slices[0]) for other in slices[1:])])
itk.imwrite(itk.image_from_array(np.clip(picture, 0, 255).astype(np.uint8)), "motion.png")
