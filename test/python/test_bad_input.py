"""Whatever a filter is given, it returns a plausible result, or a refusal that names the parameter.

A refusal must come before the work: with no progress reported, and with no memory for a large buffer.

The cases run in a child process, which is this file as a program. To see each case of some filters:

    ./run python test/python/test_bad_input.py FastGaussian Sequency
"""

import itertools
import json
import math
import os
import re
import signal
import subprocess
import sys
from dataclasses import dataclass, field
from pathlib import Path

import itk
import itkConfig
import numpy as np
import pytest
from itk.support.helpers import camel_to_snake_case

resource = pytest.importorskip("resource")
pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the caps on memory and time need Linux")

HEADERS = (Path(__file__).parents[2] / "include").glob("itk*ImageFilter.h")
FILTERS = sorted(header.name.removeprefix("itk").removesuffix("ImageFilter.h") for header in HEADERS)

MEMORY_CAP = 2 << 30  # bytes, beyond those of the loaded modules
REFUSAL_CAP = 32 << 20  # bytes, beyond those in use, for a case that must be refused
HANG_CAP = 120  # seconds of processor time: 65536 kernels are valid, and take their time

SHAPE = (16, 32)
NUMBERS = [0, -1, -0.5, 5e-324, math.nan, math.inf, -math.inf, 1e30, 1e308, 256, 2**16, 2**31 - 1, 2**32 - 1]
NUMBERS += [2**32 + 2, 2**62, 2**63 - 1, 2**63, 2**64 - 1, 2**64 + 2, -(2**31), -(2**63)]
SPACINGS = [
    (5e-324, 1),
    (1e-300, 1),
    (1e-150, 1e-150),
    (1e-9, 1e-9),
    (1e-2, 1e2),
    (1e9, 1e9),
    (1, 1e300),
    (1e150, 1e150),
]


@dataclass(frozen=True)
class Picture:
    """An image that is made only when its case runs. Its pixels are from 1 to 2, unless they are given."""

    shape: tuple = SHAPE
    fill: float | None = None
    spacing: tuple | None = None
    origin: tuple | None = None
    start: tuple | None = None
    allocated: bool = True
    components: int = 0

    def __repr__(self):
        changed = (f"{name}={value}" for name, value in vars(self).items() if value != getattr(Picture, name))
        return f"Picture({', '.join(changed)})"

    def make(self):
        dimension = len(self.shape)
        image = (itk.VectorImage if self.components else itk.Image)[itk.F, dimension].New()
        image.SetRegions(itk.ImageRegion[dimension](self.start or (0,) * dimension, self.shape[::-1]))
        image.SetSpacing(self.spacing or 1)
        image.SetOrigin(self.origin or 0)
        if self.components:
            image.SetVectorLength(self.components)
        if self.allocated:
            image.Allocate()
        if self.allocated and math.prod(self.shape):
            pixels = itk.array_view_from_image(image)
            pixels[...] = 1 + np.random.default_rng(0).random(pixels.shape) if self.fill is None else self.fill
        return image


ORIENTED = {"SigmaAcross": 1, "SigmaAlong": 2}

# What each filter cannot do without.
NEEDS = {
    "FastConvolution": {"KernelImage": Picture((3, 3))},
    "ReshufflingConvolution": {"KernelImage": Picture((3, 3))},
    "FastRichardsonLucyDeconvolution": {"KernelImage": Picture((3, 3))},
    "GrayCodeConvolution": {"KernelImage": Picture((3, 3))},
    "GrayCodePatternMatching": {"PatternImage": Picture((4, 4))},
    "GrayCodeBlockMatching": {"MovingImage": Picture()},
    "OrientedGaussian": ORIENTED,
    "OrientedGaussianBank": ORIENTED,
    "Sequency": {"GainImage": Picture((4, 4))},
}

# The settings under which a parameter counts.
COUNTS_WITH = {
    "Axis": {"Operator": "FirstDerivative"},
    "SurroundKernelParameter": {"Operator": "KernelDifference"},
    "Priorities": {"Ordering": "Greedy"},
    "Selectivity": {"Structure": "Line"},
}

# Lists whose items are checked only once there are enough of them.
LENGTHS = {"Priorities": 64, "BandGains": 3}

# Refusals may use another name, where two parameters are one, or only their combination is wrong.
ALSO_NAMED = {
    "SigmaArray": "Sigma",
    "SigmaAcross": "SigmaAlong",
    "Scales": "SigmaAcross",
    "Curvatures": "Curvature",
    "FixedImage": "Input",
    "Seeds": "KernelSize",
    "StartingShrinkFactors": "Schedule",
}

TABLES = ("Image", "Kernel")  # how the names of further inputs end
GAINS = ("Boundary", "BandGains", "Seeds", "Alphas")  # They replace or multiply pixels, which may then overflow.
AVERAGES = ("FastGaussian", "GaussianPyramid", "FastMultiResolutionPyramid")  # Their output lies in the input's range.


@dataclass
class Case:
    given: dict  # Refusals must name the first.
    outcome: str = "any"  # or "result", or "refusal"
    finite: bool = True
    also_named: tuple = ()
    shared: dict = field(default_factory=dict)  # fields of all pictures on the input's grid

    def __str__(self):
        return ", ".join(f"{name}={value!r:.70}" for name, value in self.given.items())


def template(name):
    return getattr(itk, f"{name}ImageFilter")


def setters(name):
    """The parameters that the filter adds to those of all filters, and the enumerators of each."""
    own = set(dir(template(name)[itk.Image[itk.F, 2]])) - set(dir(itk.ImageToImageFilter.IF2IF2))
    names = {method[3:] for method in own if method.startswith("Set")}
    choices = {name: {other for other in names if other.startswith(f"{name}To")} for name in names}
    return {
        name: sorted(choice.removeprefix(f"{name}To") for choice in choices[name])
        for name in sorted(names.difference(*choices.values()))
    }


def number_cases(parameter):
    """Each value is tried alone, on one axis of two, and as a list of the right length."""
    for number in NUMBERS:
        finite = parameter not in GAINS or abs(number) < 2**16
        outcome = "refusal" if math.isnan(number) and parameter != "Boundary" else "any"
        for value in (number, [1, number], [number] * LENGTHS.get(parameter, 2)):
            yield Case({parameter: value}, outcome, finite)
    for value in ([], [1], [1] * 3, [1] * 33, [[]], [[1, 1], [1]], None, "many", 1j):
        yield Case({parameter: value}, "refusal" if value in ("many", 1j) else "any")


def combined_cases(name):
    """Other paths through the filter: each enumerator and each switch, with odd values of each other parameter."""
    parameters = setters(name)
    switches = [one for one in parameters if hasattr(template(name)[itk.Image[itk.F, 2]], f"{one}On")]
    modes = [(one, choice) for one in parameters for choice in ([True, False] if one in switches else parameters[one])]
    numbers = [one for one in parameters if not (parameters[one] or one in switches or one.endswith(TABLES))]
    for (mode, choice), parameter in itertools.product(modes, numbers):
        for number in (0, 1, 3, 12, -1, 1e-300, 1e300, math.nan, 2**32 - 1):
            finite = parameter not in GAINS or number < 2**16
            yield Case({parameter: number, mode: choice}, finite=finite, also_named=(mode,))


def image_cases(parameter, needed):
    shape = needed.shape if needed else SHAPE if parameter in ("MaskImage", "FixedImage") else (1, 1)
    holds_pixels = parameter in ("Input", "FixedImage", "MovingImage")
    yield Case({parameter: None}, "refusal" if needed or parameter == "FixedImage" else "any")
    for fill in (0, -1, 1e-45, 3e38, math.nan, math.inf, -math.inf):
        outcome = "result" if parameter == "Input" else "any"
        yield Case({parameter: Picture(shape, fill)}, outcome, abs(fill) <= 1 or not (holds_pixels or fill == 3e38))
    for value in (
        Picture((0, 0)),
        Picture((0, shape[1])),
        Picture(shape, allocated=False),
        Picture((2**31, 2**31), allocated=False),
        Picture((2**32, 2**32), allocated=False),
    ):
        yield Case(
            {parameter: value},
            "refusal",
            also_named=("MovingImage", "BlockSize", "Failed to allocate", "The output") * holds_pixels,
        )
    if parameter in ("Input", "FixedImage"):
        return
    for value in (
        Picture((2, 2, 2)),
        Picture(shape, components=2),
        np.ones((0, 3)),
        np.ones(shape, complex),
        "text",
        1,
    ):
        yield Case({parameter: value}, "refusal")
    yield Case({parameter: [[1, 1], [1]]}, "refusal")
    yield Case({parameter: np.full(shape, 1e308)}, finite=False)
    for value in (
        Picture((1, 1)),
        Picture((33, 65)),
        Picture(shape, spacing=(2, 1)),
        Picture(shape, origin=(0, 5)),
        Picture(shape, start=(-3, 2**40)),
    ):
        on_the_grid = parameter in ("MaskImage", "MovingImage")
        yield Case({parameter: value}, "refusal" if on_the_grid else "any", also_named=("KernelSize",))


def geometry_cases(name):
    lengths = {"PhysicalRadius": 2} if re.fullmatch(WITH_ELEMENT, name) else {}
    lengths |= {"MinimumSeparation": 2, "NumberOfMatches": 3} if "Pattern" in name else {}
    named = ("Sigma", "SigmaAcross", "PhysicalRadius", "spacing")
    for spacing in SPACINGS:
        yield Case({"Input": Picture(spacing=spacing), **lengths}, also_named=named, shared={"spacing": spacing})
    for start in ((-(2**48), 2**48), (2**48 + 2, 0), (2**62, -(2**62)), (2**63 - 33, -(2**63))):
        yield Case({"Input": Picture(start=start)}, "refusal" if start[0] > 0 else "result", shared={"start": start})
    for shape in ((1, 1), (1, 4096), (4096, 1)):
        yield Case({"Input": Picture(shape)}, also_named=("PatternImage",), shared={"shape": shape})


def limit_cases(name):
    """The limits of docs/limits.md: a value just inside each, one just outside, and what else they need."""
    for pattern, parameter, inside, outside, others in LIMITS:
        if re.fullmatch(pattern, name):
            if inside is not None:
                yield Case({parameter: inside, **others}, "result")
            yield Case({parameter: outside, **others}, "refusal")


WITH_ELEMENT = "Fast(Grayscale.*|Binary.*|.*TopHat|Median)"
DOT = {"Input": Picture((1, 1))}
TOO_LARGE = Picture((4096, 4097), allocated=False)
LIMITS = [
    ("(Fast|GrayCode)Convolution", "Tolerance", 0.999, 1, {}),
    (".*Convolution", "KernelImage", None, TOO_LARGE, {}),
    ("Reshuffling.*", "NumberOfLevels", 2, 4000, {"KernelImage": Picture((65, 65))}),
    (WITH_ELEMENT, "Radius", 255, 2048, {}),
    (WITH_ELEMENT, "PhysicalRadius", 255, 2048, {}),
    ("FastMedian", "Rank", 1, 1.001, {}),
    ("FastGaussian(?!Features).*", "Sigma", 1e9, 1.001e9, {}),
    ("FastGaussian(?!Features).*", "Tolerance", 1e-10, 0.99e-10, {"Sigma": 40}),
    ("FastGaussian(?!Features).*", "Tolerance", 0.1, 0.101, {"Sigma": 40}),
    ("FastGaussianFeatures|FastObjectness", "Scales", [1e8], [1.001e8], {}),
    ("FastGaussianFeatures|FastObjectness", "Tolerance", 0.1, 0.101, {}),
    ("FastObjectness", "SigmaMaximum", 1e8, 1.001e8, {}),
    ("FastGaussianDerivative", "Order", 2, 3, {}),
    ("Hierarchical.*|(Gaussian|Laplacian)Pyramid", "ScaleRatio", 256, 257, {}),
    ("Hierarchical.*|(Gaussian|Laplacian)Pyramid", "KernelParameter", 0.25, 0.249, {}),
    ("Hierarchical.*|(Gaussian|Laplacian)Pyramid", "KernelParameter", 0.5, 0.501, {}),
    ("Hierarchical.*", "Level", 63, 64, {"Reduce": True}),
    ("Hierarchical.*", "Level", 19, 20, {}),
    ("(Gaussian|Laplacian)Pyramid", "NumberOfLevels", 64, 65, {}),
    ("FastMulti.*", "StartingShrinkFactors", 2**16, 2**16 + 1, {}),
    ("FastMulti.*", "NumberOfLevels", 17, 33, {}),
    ("FastMulti.*", "MaximumError", 1e-10, 0.99e-10, {}),
    ("GrayCodeKernelBank", "KernelSize", 4096, [4096, 8192], {"NumberOfKernels": 2}),
    ("GrayCodeKernelBank", "NumberOfKernels", 2**16, 2**16 + 1, {"KernelSize": [256, 512], **DOT}),
    ("GrayCodeKernelBank", "Alphas", 2**20, 2**20 + 1, {"KernelSize": 2}),
    ("GrayCodePatternMatching", "PatternImage", [[1e140]], [[1.01e140]], {}),
    ("GrayCodeBlockMatching", "SearchRadius", 2043, 2045, {**DOT, "MovingImage": Picture((1, 1))}),
    ("GrayCodeBlockMatching", "BlockSize", 4096, 4097, {"SearchRadius": 0}),
    ("OrientedGaussian.*", "SigmaAcross", 0.25, 0.249, {}),
    ("OrientedGaussian", "SigmaAlong", 100, 100.1, {}),
    ("OrientedGaussian.*", "SigmaAlong", 1, 0.99, {}),
    ("OrientedGaussian.*", "Tolerance", 1e-6, 0.99e-6, {}),
    ("OrientedGaussian.*", "Tolerance", 0.5, 0.501, {}),
    ("OrientedGaussian", "Curvature", -0.5, -0.501, {}),
    ("OrientedGaussianBank", "Curvatures", [0.5], [0.501], {}),
    ("OrientedGaussianBank", "Selectivity", 1, 1.001, {}),
    ("OrientedGaussianBank", "NumberOfOrientations", 2**14, 2**14 + 1, DOT),
    ("HadamardHaarTransform|DyadicSequency", "BlockSize", [2**20, 8], [2**27, 8], DOT),
    ("Sequency", "GainImage", Picture((1024, 1024)), Picture((4096, 8192), allocated=False), {}),
]


def cases(name):
    yield Case({"Input": Picture()}, "result")
    yield from image_cases("Input", Picture())
    yield from geometry_cases(name)
    yield from limit_cases(name)
    for parameter, enumerators in (setters(name) | {"NumberOfWorkUnits": []}).items():
        if parameter.endswith(TABLES):
            yield from image_cases(parameter, NEEDS.get(name, {}).get(parameter))
        elif enumerators:
            wrong = (len(enumerators), 255, 256, -1, 2**32, 0.5, math.nan, "", "Other", None, [0, 0])
            yield from (Case({parameter: value}, "refusal") for value in wrong)
        else:
            yield from number_cases(parameter)
    yield from combined_cases(name)
    if name == "LaplacianPyramidReconstruction":
        for level in (Picture(), Picture((0, 0)), Picture((8, 16), allocated=False), None):
            yield Case({"Input": [Picture(), level, Picture((4, 8))]}, "refusal")


def made(value):
    return value.make() if isinstance(value, Picture) else value


def update(name, case):
    """Calls the filter's function as a user would, and returns its images."""
    given = dict(NEEDS.get(name, {}))
    if "MovingImage" in given:
        given["MovingImage"] = Picture(**case.shared)
    for parameter in case.given:
        given |= COUNTS_WITH.get(parameter, {})
    given |= case.given
    source = given.pop("Input", Picture())
    inputs = [made(one) for one in source] if isinstance(source, list) else [made(source)] * (source is not None)
    parameters = {camel_to_snake_case(parameter): made(value) for parameter, value in given.items()}
    if not inputs:
        parameters["ttype"] = itk.Image[itk.F, 2]
    elif name == "OrientedPeak":
        inputs = [itk.OrientedGaussianBankImageFilter.New(*inputs, **ORIENTED)]
    result = getattr(itk, camel_to_snake_case(f"{name}ImageFilter"))(*inputs, **parameters)
    return result if isinstance(result, tuple) else (result,)


def judge_refusal(case, error):
    message = " ".join(str(error).split())
    parameter = next(iter(case.given))
    names = (parameter, camel_to_snake_case(parameter), *ALSO_NAMED.get(parameter, "").split(), *case.also_named)
    names += ("Primary", "Bank", "FixedImage") * (parameter == "Input")  # what ITK, and two filters, call the input
    if case.outcome == "result":
        return f"was refused: {message}"
    if not re.search(rf"(\b|_Set)({'|'.join(names)})\b", message):
        return f"was refused without its name: {message}"
    return ""


def judge_result(name, case, images):
    if case.outcome == "refusal":
        return "was not refused"
    for image in images:
        pixels = image if isinstance(image, np.ndarray) else itk.array_view_from_image(image)
        if pixels is None or pixels.size == 0:
            return "gave no pixels"
        if isinstance(image, itk.DataObject) and not np.isfinite([*image.GetOrigin(), *image.GetSpacing()]).all():
            return "gave an origin or a spacing that is not finite"
        if case.finite and not np.isfinite(pixels).all():
            return "gave pixels that are not finite"
        averages = (
            name in AVERAGES and "MaskImage" not in case.given and case.given.get("Input", Picture()).fill is None
        )
        least = 0 if case.given.get("Border") == "Zero" else 0.99
        if averages and not least <= pixels.min() <= pixels.max() <= 2.01:
            return f"gave pixels from {pixels.min()} to {pixels.max()}, for an input from 1 to 2"
    return ""


def judge(name, case):
    """What is wrong, if anything."""
    progress = []
    itkConfig.ProgressCallback = (lambda *report: progress.append(report)) if case.outcome == "refusal" else None
    try:
        images = update(name, case)
    except (RuntimeError, TypeError, ValueError, OverflowError) as error:
        if any(share > 0 for reporter, share in progress if reporter.startswith(f"itk{name}ImageFilter")):
            return "was refused only after its work had begun"
        return judge_refusal(case, error)
    except Exception as error:
        return f"raised {error!r}"
    return judge_result(name, case, images)


def bytes_in_use():
    return int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()


def work(name, remaining, pipe):
    most = bytes_in_use() + MEMORY_CAP
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    for case in remaining:
        allowed = min(bytes_in_use() + REFUSAL_CAP, most) if case.outcome == "refusal" else most
        resource.setrlimit(resource.RLIMIT_AS, (allowed, most))
        signal.setitimer(signal.ITIMER_PROF, HANG_CAP)
        signal.alarm(4 * HANG_CAP)  # A deadlock takes no processor time.
        print(json.dumps(judge(name, case)), file=pipe, flush=True)


def verdicts(name):
    """Forks a worker, and another for the remaining cases whenever one dies."""
    remaining = list(cases(name))
    while remaining:
        reading, writing = os.pipe()
        if not (worker := os.fork()):
            with open(writing, "w") as pipe:
                work(name, remaining, pipe)
            os._exit(0)
        os.close(writing)
        with open(reading) as pipe:
            for line in pipe:
                yield remaining.pop(0), json.loads(line)
        status = os.waitstatus_to_exitcode(os.waitpid(worker, 0)[1])
        if remaining:
            hung = -status in (signal.SIGPROF, signal.SIGALRM)
            yield remaining.pop(0), "hung" if hung else f"crashed, with status {status}"


def main(names):
    itk.MultiThreaderBase.SetGlobalDefaultNumberOfThreads(2)  # Each thread's stack and heap count against the cap.
    Picture().make()
    for name in names:
        for case, fault in verdicts(name):
            print(json.dumps({"filter": name, "case": str(case), "fault": fault}), flush=True)


@pytest.fixture(scope="module")
def reports():
    done = subprocess.run([sys.executable, __file__, *FILTERS], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


@pytest.mark.parametrize("name", FILTERS)
def test_each_case_gives_a_plausible_result_or_a_clear_refusal(name, reports):
    own = [report for report in reports if report["filter"] == name]
    assert own
    faults = [f"{report['case']} {report['fault']}" for report in own if report["fault"]]
    assert not faults, "\n".join(faults)


if __name__ == "__main__":
    main(sys.argv[1:])
