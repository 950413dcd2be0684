"""ITK's own filters, from its wheels, give the same results with and without fastfiltering.accelerate()."""

import contextlib
import os
import re
from collections import Counter

import fastfiltering
import itk
import numpy as np
import pytest

TYPES = (np.uint8, np.int16, np.uint16, np.float32, np.float64)
REALS = TYPES[3:]
CASES = 150 * int(os.environ.get("FASTFILTERING_TEST_EFFORT", "1"))
ALGORITHMS = [
    getattr(itk.MathematicalMorphologyEnums, f"Algorithm_{name}") for name in ("BASIC", "HISTO", "ANCHOR", "VHGW")
]


@pytest.fixture
def reports(monkeypatch, capfd):
    """Returns what has been reported since the last call, as (outcome, class, details)."""
    monkeypatch.setenv("FASTFILTERING_VERBOSE", "1")
    line = re.compile(r"^FastFiltering: ([a-z ]+): itk::(\w+)ImageFilter<.*>: (.*)$", re.MULTILINE)
    return lambda: line.findall(capfd.readouterr().err)


@contextlib.contextmanager
def one_thread():
    """Some of what falls back depends on how ITK splits the image among threads, which changes from run to run."""
    before = itk.MultiThreaderBase.GetGlobalDefaultNumberOfThreads()
    itk.MultiThreaderBase.SetGlobalDefaultNumberOfThreads(1)
    try:
        yield
    finally:
        itk.MultiThreaderBase.SetGlobalDefaultNumberOfThreads(before)


def any_image(rng, types=TYPES, least=1, labels=False):
    dimension = rng.integers(2, 4)
    shape = rng.integers(least, [14, 14, 50] if dimension == 3 else [30, 90])
    dtype = np.dtype(rng.choice(types))
    if labels:
        values = rng.choice(4, shape, p=rng.dirichlet([1, 3, 0.3, 0.3]))
    elif dtype.kind == "f":
        values = rng.normal(rng.choice([0, 5]), 1, shape) * 10 ** rng.uniform(-6, 6)
    else:
        values = rng.integers(np.iinfo(dtype).min, np.iinfo(dtype).max, shape, endpoint=True)
    image = itk.image_from_array(values.astype(dtype))
    region = image.GetLargestPossibleRegion()
    image.SetRegions(itk.ImageRegion[int(dimension)](rng.integers(-9, 9, dimension).tolist(), region.GetSize()))
    image.SetSpacing(rng.uniform(0.4, 2.5, dimension).tolist())
    image.SetOrigin(rng.uniform(-9, 9, dimension).tolist())
    return image


def any_radius(rng, image, least=0):
    return rng.integers(least, 4, image.ndim).tolist()


def any_element(rng, image):
    flat, radius = itk.FlatStructuringElement[image.ndim], any_radius(rng, image, least=1)
    match rng.choice(["ball", "box", "cross", "annulus", "polygon", "drawn", "symmetric"]):
        case "ball":
            return flat.Ball(any_radius(rng, image))
        case "box":
            return flat.Box([length * int(rng.choice([1, 1, 3])) for length in radius])
        case "cross":
            return flat.Cross(radius)
        case "annulus":
            return flat.Annulus(radius, 1, bool(rng.integers(2)))
        case "polygon":
            return flat.Polygon(radius, int(rng.choice([2, 3, 4] if image.ndim == 2 else [6, 7, 10])))
        case kind:
            members = rng.random([2 * length + 1 for length in radius]) < 0.4
            members.flat[rng.integers(members.size)] = True
            members |= np.flip(members) & (kind == "symmetric")
            drawing = itk.Image[itk.B, image.ndim].New(Regions=members.shape[::-1])
            drawing.Allocate(True)
            for position in np.argwhere(members):
                drawing.SetPixel(position[::-1].tolist(), True)
            return flat.FromImage(drawing)


def any_boundary(rng, image):
    name = rng.choice(["ZeroFluxNeumann", "Constant", "Periodic"])
    condition = getattr(itk, f"{name}BoundaryCondition")[type(image)]()
    if name == "Constant" and rng.integers(2):
        condition.SetConstant(float(np.asarray(image).flat[0]))
    return condition


def grayscale(rng, name):
    # Along an axis of one pixel, ITK's line algorithms leave their output unset.
    image = any_image(rng, least=2, labels=rng.random() < 0.3)
    element = any_element(rng, image)
    if name.endswith(("Opening", "Closing", "TopHat")) and min(image.shape) < 10 and element.GetDecomposable():
        return grayscale(rng, name)  # On lines shorter than the radius, ITK's opening writes beyond its buffer.
    settings = (
        {"Kernel": element}
        if rng.random() < 0.9 or min(image.shape) < 4
        else {"Radius": any_radius(rng, image, least=1)}
    )
    if rng.integers(2):
        settings["Algorithm"] = ALGORITHMS[rng.integers(4 if "Radius" in settings or element.GetDecomposable() else 2)]
    if name.endswith(("Dilate", "Erode")) and rng.integers(2):
        settings["Boundary"] = np.asarray(image).flat[0].item()
    if name.endswith(("Opening", "Closing", "TopHat")):
        settings["SafeBorder"] = bool(rng.integers(2))
    return image, settings


def binary(rng, name):
    image = any_image(rng, labels=True)
    settings = {"Kernel": any_element(rng, image), "ForegroundValue": int(rng.choice([1, 1, 1, 0, 2]))}
    if name.endswith(("Dilate", "Erode")):
        settings["BoundaryToForeground"] = bool(rng.integers(2))
        if rng.integers(2):
            settings["BackgroundValue"] = int(rng.integers(4))
    return image, settings


def box(rng, name):
    image = any_image(rng, labels=rng.random() < 0.2)
    return image, {"Radius": any_radius(rng, image)}


def discrete_gaussian(rng, name):
    image = any_image(rng, REALS, least=8)
    settings = {
        "Variance": (rng.uniform(0, 2, image.ndim) ** 2 * (rng.random(image.ndim) < 0.9)).tolist(),
        "MaximumError": (10 ** rng.uniform(-4, -0.5, image.ndim)).tolist(),
        "MaximumKernelWidth": int(rng.integers(1, 8)),  # ITK's periodic border crashes beyond the image's size.
        "FilterDimensionality": int(rng.choice([0, 1, 2, 3, 3, 3, 3, 4])),
        "UseImageSpacing": bool(rng.integers(2)),
    }
    if rng.integers(2):
        condition = settings["InputBoundaryCondition"] = any_boundary(rng, image)
        settings["RealBoundaryCondition"] = condition if rng.random() < 0.7 else any_boundary(rng, image)
    else:
        settings["MaximumKernelWidth"] = int(rng.integers(1, 40))
    return image, settings


def recursive(rng, name):
    image = any_image(
        rng, REALS if name.startswith(("Recursive", "GradientMagnitude", "Laplacian")) else TYPES, least=4
    )
    if name == "GradientRecursiveGaussian" and image.ndim == 3:  # ITK's wheels have no such filter.
        return recursive(rng, name)
    settings = {"Sigma": 10 ** rng.uniform(-0.5, 1.5), "NormalizeAcrossScale": bool(rng.integers(2))}
    if name == "RecursiveGaussian":
        settings |= {"Direction": int(rng.integers(image.ndim)), "Order": int(rng.integers(3))}
    return image, settings


def convolution(rng, name):
    image = any_image(rng, REALS, least=7)
    weights = rng.normal(rng.choice([0, 3]), 1, rng.integers(1, 8, image.ndim))
    weights *= (rng.random(weights.shape) < rng.choice([0.5, 1])) * 10 ** rng.uniform(-3, 0)
    kernel = itk.image_from_array(weights.astype(image.dtype))
    kernel.SetSpacing(image.GetSpacing())
    kernel.SetOrigin(image.GetOrigin())
    return image, {
        "KernelImage": kernel,
        "Normalize": bool(weights.sum() > 0.1 * np.abs(weights).sum() and rng.integers(2)),
        "OutputRegionMode": int(rng.integers(2)),
        "BoundaryCondition": any_boundary(rng, image),
    }


# For each class: how to draw a case, and by what share of the largest input its real results may differ.
CLASSES = {
    "GrayscaleDilate": (grayscale, 0),
    "GrayscaleErode": (grayscale, 0),
    "GrayscaleMorphologicalOpening": (grayscale, 0),
    "GrayscaleMorphologicalClosing": (grayscale, 0),
    "MorphologicalGradient": (grayscale, 0),
    "WhiteTopHat": (grayscale, 0),
    "BinaryDilate": (binary, 0),
    "BinaryErode": (binary, 0),
    "BinaryMorphologicalOpening": (binary, 0),
    "BinaryMorphologicalClosing": (binary, 0),
    "Median": (box, 0),
    "Mean": (box, 1e-5),
    "DiscreteGaussian": (discrete_gaussian, 1e-5),
    "RecursiveGaussian": (recursive, 0),
    "SmoothingRecursiveGaussian": (recursive, 0),
    "GradientRecursiveGaussian": (recursive, 0),
    "GradientMagnitudeRecursiveGaussian": (recursive, 0),
    "LaplacianRecursiveGaussian": (recursive, 0),
    "HessianRecursiveGaussian": (recursive, 0),
    "Convolution": (convolution, 1e-5),
    "FFTConvolution": (convolution, 1e-5),
}


def run(name, image, settings, part=None):
    """The pixels and the geometry of the output, or of a part that is given as shares of its extent."""
    outputs = (), (type(image),), (itk.Image[itk.CovariantVector[itk.F, image.ndim], image.ndim],)
    classes = getattr(itk, f"{name}ImageFilter").items()
    filter = next(cls for key, cls in classes if key[0] is type(image) and key[1:2] in outputs).New()
    filter.SetInput(image)
    for parameter, value in settings.items():
        getattr(filter, f"Set{parameter}")(value)
    filter.UpdateOutputInformation()
    output = filter.GetOutput()
    whole = output.GetLargestPossibleRegion()
    region = type(whole)(whole)
    if part is not None:
        first, last = np.sort((part[:, : image.ndim] * np.array(whole.GetSize())).astype(int), axis=0)
        region = type(whole)((first + whole.GetIndex()).tolist(), (last - first + 1).tolist())
    output.SetRequestedRegion(region)
    filter.Update()
    regions = [repr(each) for each in (output.GetLargestPossibleRegion(), output.GetBufferedRegion())]
    return itk.array_from_image(output, update=False), (regions, tuple(output.GetOrigin()), tuple(output.GetSpacing()))


def assert_same(name, image, settings, tolerance=0, part=None):
    expected, geometry = run(name, image, settings, part)
    with fastfiltering.accelerate():
        actual, its_geometry = run(name, image, settings, part)
    assert its_geometry == geometry
    if tolerance and actual.dtype.kind == "f":
        np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance * np.abs(np.asarray(image)).max())
    else:
        np.testing.assert_array_equal(actual, expected)
        assert actual.tobytes() == expected.tobytes()


@pytest.mark.parametrize("name", CLASSES)
def test_random_cases(name, reports):
    draw, tolerance = CLASSES[name]
    outcomes = Counter()
    for seed in range(CASES):
        rng = np.random.default_rng(seed)
        with one_thread():  # ITK's Polygon() can crash on several.
            image, settings = draw(rng, name)
        part = rng.random((2, 3)) if rng.random() < 0.3 else None
        try:
            with one_thread():
                assert_same(name, image, settings, tolerance, part)
            seen = {outcome for outcome, _, _ in reports()}
            if seen == {"replaced"}:
                assert_same(name, image, settings, tolerance, part)
        except AssertionError as error:
            error.add_note(f"Seed {seed}: {image.dtype} {image.shape}, {settings}, {reports()}")
            raise
        outcomes.update(seen)
        reports()
    assert outcomes["replaced"] > CASES / 3, outcomes
    assert not outcomes["no override"]


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf, -0.0, 1e38])
@pytest.mark.parametrize(
    "name", ["GrayscaleDilate", "BinaryErode", "Median", "Mean", "DiscreteGaussian", "RecursiveGaussian", "Convolution"]
)
@one_thread()
def test_odd_values_come_out_as_in_itk(name, value, rng, reports):
    pixels = rng.integers(0, 2, (20, 37)).astype(np.float32)
    pixels[rng.random(pixels.shape) < 0.05] = value
    settings = {
        "BinaryErode": {"ForegroundValue": 1},
        "DiscreteGaussian": {"Variance": [1, 0]},
        "Convolution": {"KernelImage": itk.image_from_array(np.eye(3, dtype=np.float32))},
    }.get(name, {})
    expected, _ = run(name, itk.image_from_array(pixels), settings)
    with fastfiltering.accelerate():
        actual, _ = run(name, itk.image_from_array(pixels), settings)
    np.testing.assert_allclose(actual, expected, rtol=0, atol=1e-5)
    compares = (CLASSES[name][0] is not box and CLASSES[name][1] == 0) or name == "Median"
    harmless = name == "RecursiveGaussian" or value == (1e38 if compares else 0)
    assert [outcome for outcome, _, _ in reports()] == ["replaced" if harmless else "fell back"]


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("RecursiveGaussian", {"Direction": 1}),
        ("RecursiveGaussian", {"Direction": 2}),
        ("RecursiveGaussian", {"Sigma": 0}),
        ("DiscreteGaussian", {"MaximumError": 2}),
        ("Convolution", {"KernelImage": np.array([[1, -1]], np.float32), "Normalize": True}),
        ("Convolution", {}),
        ("FFTConvolution", {"KernelImage": np.ones((1, 3), np.float32), "SizeGreatestPrimeFactor": 13}),
    ],
)
def test_errors_are_those_of_itk(name, settings):
    settings = {key: itk.image_from_array(value) if key == "KernelImage" else value for key, value in settings.items()}

    def message():
        with pytest.raises(RuntimeError) as caught:
            run(name, itk.image_from_array(np.ones((3, 9), np.float32)), settings)
        return re.sub(r"^.*?:\d+:|0x[0-9a-f]+", "", str(caught.value))

    expected = message()
    with fastfiltering.accelerate():
        assert message() == expected


@one_thread()
def test_a_box_on_reals_that_are_almost_equal(rng):
    image = itk.image_from_array(1 + rng.integers(0, 9, (30, 40)).astype(np.float32) * np.finfo(np.float32).eps)
    assert_same("GrayscaleDilate", image, {"Radius": 2})


@one_thread()
def test_the_lines_of_an_earlier_polygon_may_still_count(rng):
    image = itk.image_from_array(rng.integers(0, 255, (15, 15), np.uint8))
    flat = itk.FlatStructuringElement[2]
    polygon = flat.Box([3, 1])
    polygon.AddLine([3, 3])

    def dilate():
        filter = itk.GrayscaleDilateImageFilter[type(image), type(image), flat].New(Input=image)
        for element in (polygon, flat.Ball(2), flat.Box([3, 1])):
            filter.SetKernel(element)
        filter.Update()
        return itk.array_from_image(filter.GetOutput())

    expected = dilate()
    assert not np.array_equal(expected, itk.grayscale_dilate_image_filter(image, radius=[3, 1]))
    with fastfiltering.accelerate():
        np.testing.assert_array_equal(dilate(), expected)


def test_a_nan_that_meets_only_a_weight_of_zero():
    pixels = np.ones((5, 9), np.float32)
    pixels[2, 0] = np.nan
    settings = {"KernelImage": itk.image_from_array(np.float32([[1, 1, 0]])), "OutputRegionMode": 1}
    with fastfiltering.accelerate():
        assert np.isnan(run("Convolution", itk.image_from_array(pixels), settings)[0][2, 0])


def test_a_border_constant_far_beyond_the_pixels(rng):
    image = itk.image_from_array(rng.random((30, 40), np.float32))
    kernel = itk.image_from_array(np.float32([[0.1, 0.2, -0.3]] * 3) / 2)
    air = itk.ConstantBoundaryCondition[type(image)]()
    air.SetConstant(-1024)
    settings = {"KernelImage": kernel, "BoundaryCondition": air}
    expected, _ = run("Convolution", image, settings)
    with fastfiltering.accelerate():
        np.testing.assert_allclose(run("Convolution", image, settings)[0], expected, rtol=2e-7, atol=1e-7)


def test_the_report_gives_reasons_and_missing_types(reports, monkeypatch):
    image = itk.image_from_array(np.ones((9, 9), np.uint8))
    with fastfiltering.accelerate():
        itk.median_image_filter(image)
        itk.grayscale_dilate_image_filter(image, kernel=itk.FlatStructuringElement[2].Polygon([4, 4], 4))
        itk.discrete_gaussian_image_filter(image)
        itk.abs_image_filter(image)
        lines = list(dict.fromkeys(reports()))
        assert [line[:2] for line in lines] == [
            ("replaced", "Median"),
            ("fell back", "GrayscaleDilate"),
            ("no override", "DiscreteGaussian"),
        ]
        assert "polygon" in lines[1][2]
        monkeypatch.setenv("FASTFILTERING_VERBOSE", "0")
        itk.median_image_filter(image)
        assert not reports()


def test_a_with_statement_restores_the_state_before_it(reports):
    def is_on():
        itk.median_image_filter(itk.image_from_array(np.ones((9, 9), np.uint8)))
        return bool(reports())

    assert not is_on()
    with pytest.raises(ZeroDivisionError), fastfiltering.accelerate():
        with fastfiltering.accelerate():
            assert is_on()
        assert is_on()
        raise ZeroDivisionError
    assert not is_on()

    first, second = fastfiltering.accelerate(), fastfiltering.accelerate()  # as two threads may overlap
    with second:
        with first:
            pass
        assert is_on()
    assert not is_on()


def test_it_waits_until_the_user_loads_itk(fresh_python):
    script = """
import os, sys
import fastfiltering
with fastfiltering.accelerate():
    pass
fastfiltering.accelerate()
assert not [name for name in sys.modules if name.startswith("itk") or name.endswith("_overrides")]
import itk
assert not [name for name in sys.modules if name.startswith("itk._")]
os.environ["FASTFILTERING_VERBOSE"] = "1"
os.dup2(1, 2)
filter = itk.MedianImageFilter[itk.Image[itk.F, 2], itk.Image[itk.F, 2]].New()
image = itk.Image[itk.F, 2].New(Regions=[8, 8])
image.Allocate(True)
filter(image)
print(filter.GetNameOfClass())
"""
    assert re.fullmatch(r"FastFiltering: replaced: itk::Median.*\nMedianImageFilter\n", fresh_python("-c", script))
