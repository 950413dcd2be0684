"""Pattern matching, its map of scores and block matching, against ITK, SciPy, OpenCV and ducc0."""

from functools import partial
from typing import Any

import cv2
import itk
import numpy as np
import scipy.ndimage
import scipy.signal
from itk.FastFilteringArrays import array_view

from benchmark import data
from benchmark.comparison import Work, compare
from benchmark.data import Array
from benchmark.fourier import correlate_by_ducc
from benchmark.measure import Call, race
from benchmark.report import Curves, Report

TITLE = "Pattern and block matching"

PLACES = 4
OPENCV_METRICS = {"SquaredDifference": cv2.TM_SQDIFF, "NormalizedCorrelation": cv2.TM_CCOEFF_NORMED}


def patterns(image: Array, side: int, noise: float) -> list[Array]:
    """From random places in the middle half of the image."""
    random = np.random.default_rng(1)
    starts = random.integers(np.array(image.shape) // 4, 3 * np.array(image.shape) // 4, (PLACES, image.ndim))
    cuts = [image[tuple(slice(first, first + side) for first in start)] for start in starts]
    return [cut + random.normal(0, noise, cut.shape).astype(np.float32) for cut in cuts]


def _matcher(image: Array, pattern: Array, **parameters: Any) -> Any:
    return itk.GrayCodePatternMatchingImageFilter.New(
        itk.image_view_from_array(image), pattern_image=pattern, **parameters
    )


def search(image: Array, pattern: Array, **parameters: Any) -> list[tuple[int, ...]]:
    matcher = _matcher(image, pattern, **parameters)
    matcher.Update()
    return [tuple(matcher.GetMatchIndex(number))[::-1] for number in range(matcher.GetNumberOfMatchesFound())]


def scores(image: Array, pattern: Array, metric: str) -> Array:
    matcher = _matcher(image, pattern, metric=metric, generate_score_output=True)
    matcher.Update()
    return np.asarray(array_view(matcher.GetScoreOutput()))


def pick(costs: Array, count: int, separation: float) -> list[tuple[int, ...]]:
    """From the least cost up. The sorted windows are taken in batches, which lose the suppressed ones at once."""
    if count == 1:
        return [tuple(map(int, np.unravel_index(costs.argmin(), costs.shape)))]
    reach = int(separation)
    ball = data.squared_radius(costs.ndim, reach) < separation**2
    suppressed = np.zeros(np.add(costs.shape, 2 * reach), bool)
    inner = suppressed[tuple(slice(reach, reach + side) for side in costs.shape)]
    order = costs.argsort(axis=None)
    picked: list[tuple[int, ...]] = []
    for first in range(0, order.size, 2000):
        batch = np.unravel_index(order[first : first + 2000], costs.shape)
        for index in map(tuple, np.transpose(batch)[~inner[batch]]):
            if not inner[index]:
                picked.append(index)
                suppressed[tuple(slice(place, place + 2 * reach + 1) for place in index)] |= ball
                if len(picked) == count:
                    return picked
    return picked


def ours(image: Array, wanted: list[Array], metric: str = "SquaredDifference") -> Call:
    return lambda: [search(image, pattern, metric=metric)[0] for pattern in wanted]


def opencv(image: Array, wanted: list[Array], metric: str = "SquaredDifference") -> Call:
    def find(pattern: Array) -> tuple[int, ...]:
        _, _, lowest, highest = cv2.minMaxLoc(cv2.matchTemplate(image, pattern, OPENCV_METRICS[metric]))
        return tuple(lowest if metric == "SquaredDifference" else highest)[::-1]

    return lambda: [find(pattern) for pattern in wanted]


def _scipy_costs(image: Array, pattern: Array) -> Array:
    squares = scipy.ndimage.uniform_filter(image * image, pattern.shape)
    inside = tuple(slice(side // 2, 1 - side // 2) for side in pattern.shape)
    return np.asarray(squares[inside] * pattern.size - 2 * scipy.signal.fftconvolve(image, np.flip(pattern), "valid"))


def _ducc_costs(image: Array, pattern: Array) -> Array:
    """With OpenCV for the sums of squares."""
    box: dict[str, Any] = {"anchor": (0, 0), "normalize": False}
    squares = cv2.sqrBoxFilter(image.reshape(-1, image.shape[-1]), cv2.CV_32F, pattern.shape[:-3:-1], **box)
    if image.ndim == 3:
        squares = cv2.boxFilter(squares.reshape(len(image), -1), -1, (1, len(pattern)), **box)
    costs = correlate_by_ducc(image, -2 * pattern)
    costs += squares.reshape(image.shape)[tuple(map(slice, costs.shape))]
    return costs


def _itk_correlations(image: Array, pattern: Array) -> Array:
    found = itk.fft_normalized_correlation_image_filter(
        fixed_image=itk.image_view_from_array(image), moving_image=itk.image_from_array(pattern)
    )
    return np.asarray(array_view(found)[tuple(slice(side - 1, 1 - side) for side in pattern.shape)])


def _by_map(costs: Any, image: Array, wanted: list[Array]) -> Call:
    return lambda: [pick(costs(image, pattern), 1, 0)[0] for pattern in wanted]


def _costs_at(image: Array, wanted: list[Array], places: Any) -> Array:
    pairs = zip(places, wanted, strict=True)
    return np.array(
        [((image[tuple(map(slice, at, np.add(at, one.shape)))] - one.astype(float)) ** 2).sum() for at, one in pairs]
    )


def _matching(title: str, image: Array, side: int, noise: float, is_headline: bool = False) -> Work:
    wanted = patterns(image, side, noise)

    def excess(theirs: Any, best: Any) -> float:
        """A peer may round its way to a worse window, but can find no better one."""
        ratios = _costs_at(image, wanted, theirs) / _costs_at(image, wanted, best)
        return float(ratios.max() - 1) if ratios.min() >= 1 else float("inf")

    peers = {"ducc0": _by_map(_ducc_costs, image, wanted), "SciPy FFT": _by_map(_scipy_costs, image, wanted)}
    if image.ndim == 2:
        peers["cv2.matchTemplate"] = opencv(image, wanted)
    return Work(title, ours(image, wanted), peers, is_headline, allowed=0.05, difference=excess, repeats=PLACES)


def _separated(image: Array) -> Work:
    pattern = patterns(image, 16, 2)[1]

    def difference(theirs: Any, best: Any) -> float:
        totals = [_costs_at(image, [pattern] * 1000, places).sum() for places in (theirs, best)]
        return float(abs(totals[0] / totals[1] - 1))

    peers: dict[str, Call] = {"SciPy FFT and a sort": lambda: pick(_scipy_costs(image, pattern), 1000, 10)}
    find = partial(search, image, pattern, number_of_matches=1000, minimum_separation=10)
    return Work("1000 matches 10 apart, 16³ in the head", find, peers, allowed=0.01, difference=difference)


def _correlations(title: str, image: Array, side: int) -> Work:
    pattern = patterns(image, side, 2)[1]

    def difference(theirs: Array, own: Array) -> float:
        return float(np.abs(theirs - own)[own != 0].mean())

    peers: dict[str, Call] = {"ITK FFT correlation": partial(_itk_correlations, image, pattern)}
    if image.ndim == 2:
        peers["cv2.matchTemplate"] = partial(cv2.matchTemplate, image, pattern, cv2.TM_CCOEFF_NORMED)
    return Work(
        title, partial(scores, image, pattern, "NormalizedCorrelation"), peers, allowed=0.01, difference=difference
    )


def _blocks(fixed: Array) -> Work:
    moving = np.roll(fixed, (1, -2, 3), (0, 1, 2)) + np.random.default_rng(1).normal(0, 2, fixed.shape).astype(
        np.float32
    )
    views = [itk.image_view_from_array(image) for image in (fixed, moving)]
    grid = np.indices(np.array(fixed.shape) // 8).reshape(3, -1).T
    textured = np.array([fixed[tuple(slice(8 * i, 8 * i + 8) for i in block)].std() > 10 for block in grid])
    inner = ((grid > 0) & (grid < grid.max(axis=0))).all(axis=1)

    def peer() -> Array:
        # It cuts its blocks from the moving image, and we from the fixed one.
        matcher = itk.BlockMatchingImageFilter[type(views[0])].New(fixed_image=views[1], moving_image=views[0])
        points = itk.PointSet[itk.Matrix[itk.D, 3, 3], 3].New()
        points.SetPoints(itk.vector_container_from_array((8 * grid[:, ::-1] + 4).astype(np.float32).ravel()))
        matcher.SetFeaturePoints(points)
        matcher.SetBlockRadius([3] * 3)
        matcher.SetSearchRadius([4] * 3)
        matcher.Update()
        displacements = matcher.GetDisplacements().GetPointData()
        return np.array([tuple(displacements.GetElement(i)) for i in range(len(grid))])

    def disagreement(a: Any, b: Any) -> float:
        return float((np.reshape(a, (-1, 3)) != np.reshape(b, (-1, 3))).any(axis=1)[textured & inner].mean())

    match = partial(
        itk.gray_code_block_matching_image_filter, views[0], moving_image=views[1], metric="NormalizedCorrelation"
    )
    return Work("Block matching, head, 8³, radius 4", match, {"ITK with 7³ blocks": peer}, True, 0.1, disagreement)


def run(report: Report) -> None:
    head, retina = data.head(), data.retina()
    report.text(
        f"Matching times are the mean for {PLACES} patterns, cut from random places with noise added, under the "
        "squared difference. The difference is how much worse a peer's match is. For maps it is the mean over the "
        "windows that are not flat. For blocks it is the share of the textured ones that move otherwise; ITK's blocks "
        "have odd sizes, and are compared by correlation, so ours are too."
    )
    works = [
        _matching("Pattern matching, 32² in 2048², noise σ 2", retina, 32, 2, is_headline=True),
        _matching("Pattern matching, 32² in 2048², noise σ 15", retina, 32, 15),
        _matching("Pattern matching, 16³ in the head, noise σ 2", head, 16, 2),
        _separated(head),
        _correlations("All correlations, 32² in 2048²", retina, 32),
        _correlations("All correlations, 16³ in the head", head, 16),
        _blocks(head),
    ]
    compare(report, works)

    panels: dict[str, Curves] = {"32² in 2048²": {}, "16³ in the head": {}}
    for curves, image, side in zip(panels.values(), (retina, head), (32, 16), strict=True):
        for noise in (0.5, 1, 2, 4, 8, 16, 32, 64):
            wanted = patterns(image, side, noise)
            calls = {metric: ours(image, wanted, metric) for metric in (*OPENCV_METRICS, "ZeroMeanSquaredDifference")}
            calls |= (
                {"cv2.matchTemplate": opencv(image, wanted)}
                if side == 32
                else {"ducc0": _by_map(_ducc_costs, image, wanted)}
            )
            for name, time in race(calls, 0.2).items():
                curves.setdefault(name, {})[noise] = time / PLACES
    report.chart("σ of the noise", panels)
