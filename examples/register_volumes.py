"""Registers two volumes of different spacing and contrast by ITK's v4 mutual information, on our pyramid's levels."""

from pathlib import Path
from typing import Any

import itk
import numpy as np

Image = itk.Image[itk.F, 3]
TRUE_SHIFT = (9.0, -6.0, 4.5)  # mm


def second_scan(head: Any) -> Any:
    """The head as another scanner might see it: moved, in voxels of 2×2×3 mm, and brightest where it was grey."""
    (scan,) = pyramid(head, [[2, 2, 3]])
    scan.SetOrigin(np.add(scan.GetOrigin(), TRUE_SHIFT))
    values = itk.array_view_from_image(scan)
    values[:] = 1000 * np.exp(-(((values - 50) / 35) ** 2))
    return scan


def pyramid(image: Any, factors: list[list[int]]) -> Any:
    schedule = itk.Array2D[itk.UI](len(factors), 3)
    for (level, axis), factor in np.ndenumerate(factors):
        schedule.SetElement(level, axis, int(factor))
    shrink = itk.FastMultiResolutionPyramidImageFilter.New(image, number_of_levels=len(factors), schedule=schedule)
    shrink.Update()
    return [shrink.GetOutput(level) for level in range(len(factors))]


def levels(image: Any, voxels: list[float]) -> Any:
    """Levels whose voxels are about these sizes, in mm, whatever the image's own."""
    return pyramid(image, [[max(1, round(size / step)) for step in image.GetSpacing()] for size in voxels])


def main() -> None:
    fixed = itk.imread(Path(__file__).parent / "data" / "ch2.nii.gz", itk.F)
    moving = second_scan(fixed)
    transform = itk.TranslationTransform[itk.D, 3].New()
    voxels = [12.0, 6.0, 3.0]
    for size, fixed_level, moving_level in zip(voxels, levels(fixed, voxels), levels(moving, voxels), strict=True):
        # The method has a pyramid of its own, which these settings turn off.
        registration = itk.ImageRegistrationMethodv4[Image, Image].New(
            fixed_image=fixed_level,
            moving_image=moving_level,
            metric=itk.MattesMutualInformationImageToImageMetricv4[Image, Image].New(number_of_histogram_bins=32),
            optimizer=itk.RegularStepGradientDescentOptimizerv4.New(
                learning_rate=size / 4, minimum_step_length=size / 100, number_of_iterations=50
            ),
            initial_transform=transform,
            number_of_levels=1,
        )
        registration.SetSmoothingSigmasPerLevel([0])
        registration.SetShrinkFactorsPerLevel([1])
        registration.Update()
        print(f"At {size:g} mm the shift is", np.round(transform.GetOffset(), 1))
    print("The true shift is", np.array(TRUE_SHIFT))


if __name__ == "__main__":
    main()
