"""How many terms a long filter takes: as shifted copies, in a steerable basis, and in wavelets. It needs PyWavelets."""

from typing import Any

import itk
import numpy as np
import pywt

ERROR = 0.05  # relative RMS


def response(side: int, **parameters: Any) -> tuple[Any, str]:
    impulse = np.zeros((side, side), np.float32)
    impulse[side // 2, side // 2] = 1
    detector = itk.OrientedGaussianImageFilter.New(itk.image_from_array(impulse), **parameters)
    detector.Update()
    return itk.array_from_image(detector.GetOutput()), detector.GetPlan()


def enough(coefficients: Any) -> int:
    """How many of the largest leave no more than the error."""
    squares = np.sort(np.ravel(coefficients).astype(float) ** 2)
    return int(np.sum(np.cumsum(squares) > ERROR**2 * squares.sum()))


def steerable(side: int, **parameters: Any) -> int:
    """The best basis for all rotations is that of their singular vectors. Each is a whole convolution."""
    kernels = [response(side, angle=angle, **parameters)[0].ravel() for angle in np.arange(120) * np.pi / 60]
    return enough(np.linalg.svd(np.array(kernels), compute_uv=False))


def main() -> None:
    for along in (6, 8, 10, 20):
        count = steerable(8 * along + 1, sigma_across=2, sigma_along=along, tolerance=1e-3)
        print(f"A straight edge of elongation {along // 2} takes {count} steerable convolutions")
    for aspect in (2, 3):
        across = 2 * aspect / np.sqrt(aspect**2 - 1)  # so that the kernel's width is 2
        count = steerable(16 * aspect + 1, structure="Line", sigma_across=across, sigma_along=2 * aspect)
        print(f"A line of aspect {aspect} takes {count} steerable convolutions")

    curved = {"sigma_across": 5, "sigma_along": 20, "curvature": 1 / 60}
    print(f"The paper's curved edge takes {steerable(161, **curved)} steerable convolutions,")
    for wavelet in ("db2", "db6"):
        levels = pywt.wavedec2(response(256, angle=0.5, **curved)[0], wavelet, "periodization", level=4)
        print(f"  or {enough(pywt.coeffs_to_array(levels)[0])} coefficients of the wavelet {wavelet},")
    print("  or one isotropic filter and this:", response(161, angle=0.5, tolerance=ERROR, **curved)[1])


if __name__ == "__main__":
    main()
