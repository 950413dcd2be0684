"""Convolution and deconvolution as a user of ducc0 or pyFFTW would write them."""

from collections.abc import Sequence

import ducc0
import numpy as np
import pyfftw

from benchmark.data import Array
from benchmark.measure import CORES, Call


class Padding:
    """An image with a replicated border, in a shape that transforms quickly. The kernel's sides are odd."""

    def __init__(self, image: Array, kernel: Array) -> None:
        lengths = np.add(image.shape, kernel.shape) - 1
        self.shape = [ducc0.fft.good_size(n, axis == image.ndim - 1) for axis, n in enumerate(lengths)]
        self.inside = _slices([side // 2 for side in kernel.shape], image.shape)
        self.valid = _slices([side - 1 for side in kernel.shape], image.shape)

    def fill(self, padded: Array, image: Array) -> Array:
        padded[self.inside] = image
        for axis, inside in enumerate(self.inside):
            along = np.moveaxis(padded, axis, 0)
            along[: inside.start], along[inside.stop :] = along[inside.start], along[inside.stop - 1]
        return padded


def _slices(starts: Sequence[int], shape: Sequence[int]) -> tuple[slice, ...]:
    return tuple(slice(start, start + length) for start, length in zip(starts, shape, strict=True))


def _ducc_spectrum(kernel: Array, shape: Sequence[int]) -> Array:
    """Axis by axis, so that no line of zeros is transformed."""
    spectrum = kernel
    for axis in reversed(range(kernel.ndim)):
        padded = np.zeros([*spectrum.shape[:axis], shape[axis], *spectrum.shape[axis + 1 :]], spectrum.dtype)
        padded[tuple(map(slice, spectrum.shape))] = spectrum
        if axis == kernel.ndim - 1:
            spectrum = ducc0.fft.r2c(padded, [axis], nthreads=CORES)
        else:
            spectrum = ducc0.fft.c2c(padded, [axis], out=padded, nthreads=CORES)
    return spectrum


def _ducc_filter(values: Array, spectrum: Array, work: Array, out: Array) -> Array:
    ducc0.fft.r2c(values, out=work, nthreads=CORES)
    work *= spectrum
    ducc0.fft.c2r(
        work, lastsize=out.shape[-1], forward=False, inorm=2, out=out, nthreads=CORES, allow_overwriting_input=True
    )
    return out


def by_ducc(image: Array, kernel: Array) -> Call:
    padding = Padding(image, kernel)

    def convolve() -> Array:
        spectrum = _ducc_spectrum(kernel, padding.shape)
        padded = padding.fill(np.empty(padding.shape, image.dtype), image)
        return _ducc_filter(padded, spectrum, np.empty_like(spectrum), padded)[padding.valid]

    return convolve


def correlate_by_ducc(image: Array, kernel: Array) -> Array:
    """Only where the kernel lies within the image, which needs no border."""
    shape = [ducc0.fft.good_size(n, axis == image.ndim - 1) for axis, n in enumerate(image.shape)]
    spectrum = _ducc_spectrum(np.flip(kernel), shape)
    padded = np.pad(image, [(0, side - n) for side, n in zip(shape, image.shape, strict=True)])
    valid = tuple(slice(side - 1, n) for side, n in zip(kernel.shape, image.shape, strict=True))
    return _ducc_filter(padded, spectrum, np.empty_like(spectrum), padded)[valid]


def by_fftw(image: Array, kernel: Array) -> Call:
    """The plans are measured, and their arrays allocated, before the call."""
    padding = Padding(image, kernel)
    real = pyfftw.empty_aligned(padding.shape, np.float32)
    first, second = (pyfftw.empty_aligned([*real.shape[:-1], real.shape[-1] // 2 + 1], np.complex64) for _ in range(2))
    settings = {"axes": range(image.ndim), "flags": ["FFTW_MEASURE", "FFTW_DESTROY_INPUT"], "threads": CORES}
    of_image, of_kernel = pyfftw.FFTW(real, first, **settings), pyfftw.FFTW(real, second, **settings)
    back = pyfftw.FFTW(first, real, direction="FFTW_BACKWARD", **settings)

    def convolve() -> Array:
        real.fill(0)
        real[tuple(map(slice, kernel.shape))] = kernel / real.size
        of_kernel.execute()
        padding.fill(real, image)
        of_image.execute()
        np.multiply(first, second, out=first)
        back.execute()
        return np.asarray(real[padding.valid])

    return convolve


def richardson_lucy_by_ducc(image: Array, kernel: Array, iterations: int) -> Call:
    """It pads once and wraps around, as ITK does. The spectra are made before the call."""
    padding = Padding(image, kernel)
    centred = np.pad(kernel, [(0, length - side) for length, side in zip(padding.shape, kernel.shape, strict=True)])
    spectrum = ducc0.fft.r2c(np.roll(centred, [-(side // 2) for side in kernel.shape], list(range(image.ndim))))
    conjugate = spectrum.conj()

    def deconvolve() -> Array:
        padded = padding.fill(np.empty(padding.shape, image.dtype), image)
        estimate, values, work = padded.copy(), np.empty_like(padded), np.empty_like(spectrum)
        for _ in range(iterations):
            _ducc_filter(estimate, spectrum, work, values)
            np.divide(padded, np.maximum(values, 1e-5, out=values), out=values)
            estimate *= _ducc_filter(values, conjugate, work, values)
        return estimate[padding.inside]

    return deconvolve
