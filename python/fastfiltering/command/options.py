"""The subcommands, their options and their help. Nothing here loads ITK."""

import argparse
import math
import re
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from fastfiltering.view import DEFAULT_METHOD, METHODS

_TYPES = ("uint8", "int8", "uint16", "int16", "uint32", "int32", "float32", "float64")
_KERNEL = "an image, a .npy file, a table of text, or ball:R, box:R or cross:R with a radius such as 7, 3mm or 3,3,0"
_MORPHOLOGY = {
    "dilate": "take the maximum under a structuring element",
    "erode": "take the minimum under a structuring element",
    "open": "erode and then dilate, which removes small bright things",
    "close": "dilate and then erode, which fills small dark things",
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, **keywords: Any) -> None:
        super().__init__(formatter_class=argparse.RawDescriptionHelpFormatter, allow_abbrev=False, **keywords)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # so that -1,2 and -1e-3 are values, and not options

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"fastfiltering: error: {' '.join(message.split())}; see '{self.prog} --help'.\n")


class _JobParser(_Parser):
    """A job's files are an input and its output, or with --output-dir any number of inputs."""

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> tuple[Any, list[str]]:
        options, rest = super().parse_known_args(args, namespace)
        if "output_dir" not in options:
            return options, rest
        # argparse leaves over the files that come after an option.
        end = rest.index("--") if "--" in rest else len(rest)
        if unknown := [word for word in rest[:end] if word.startswith("-")]:
            return options, unknown
        files = [options.input, *options.output, *rest[:end], *rest[end + 1 :]]
        if options.output_dir is not None:
            options.inputs, options.output = list(map(Path, files)), None
        elif options.extension is not None:
            self.error("--extension needs --output-dir; a single output has its own")
        elif len(files) > 2:
            self.error(f"there are {len(files)} files; give one input and its output, or several with --output-dir")
        elif len(files) < 2 and options.needs_output:
            self.error("the following arguments are required: output, or --output-dir")
        else:
            options.output = files[1] if files[1:] else None
        return options, []


def _number(low: float = -math.inf, high: float = math.inf, kind: Callable[[str], float] = float) -> Any:
    def convert(text: str) -> float:
        try:
            if math.isfinite(value := kind(text)) and low <= value <= high:
                return value
        except (ValueError, OverflowError):
            pass
        bounds = f" from {low} to {high}" if high < math.inf else f" from {low} up" if low > -math.inf else ""
        raise argparse.ArgumentTypeError(
            f"it is {text!r}, and must be a {'whole' if kind is int else 'finite'} number{bounds}"
        )

    return convert


def _list(convert: Callable[[str], float]) -> Callable[[str], list[float]]:
    return lambda text: [convert(part) for part in text.split(",")]


def _bytes(text: str) -> float:
    if not (size := re.fullmatch(r"([0-9]{1,15}(?:\.[0-9]*)?) ?([kmgt])(i?)b?", text.lower())):
        raise argparse.ArgumentTypeError(f"it is {text!r}, and must be a size with a unit, such as 800M, 1.5G or 2GiB")
    return float(float(size[1]) * (1024 if size[3] else 1000) ** ("kmgt".index(size[2]) + 1))


def _folder(text: str) -> Path:
    if not text:  # as from a variable that is not set
        raise argparse.ArgumentTypeError("it is empty, and must name a folder")
    return Path(text)


def _extension(text: str) -> str:
    if not re.fullmatch(r"/|\.?\w+(\.\w+)*", text):
        raise argparse.ArgumentTypeError(f"it is {text!r}, and must be one such as .nii.gz, or / for DICOM folders")
    return text if text[0] in "./" else f".{text}"


def _axes(text: str) -> str:
    letters = text.lower()
    if len(set(letters)) < len(letters) or not set("xy") <= set(letters) <= set("xyzwtc"):
        raise argparse.ArgumentTypeError(
            f"it is {text!r}, and must have a letter for each axis: x, y, and any of z, w, t and c, as in xyzt or tcyx"
        )
    return letters


def _examples(*lines: str) -> str:
    return "examples:\n" + textwrap.indent("\n".join(lines), "  fastfiltering ")


def _subcommand(jobs: Any, name: str, summary: str, *examples: str) -> _Parser:
    description = f"{summary[0].upper()}{summary[1:]}."
    parser: _Parser = jobs.add_parser(name, help=summary, description=description, epilog=_examples(*examples))
    parser.add_argument("input", type=Path, help="an image in any format that ITK reads, or a DICOM folder")
    return parser


def _add_shared(parser: _Parser, *, result: str | None = "that of the input") -> None:
    """With no `result`, the job has no image as its main output."""
    output = "a file in any format that ITK writes, or NAME/ for a new DICOM folder"
    output = output if result else "optionally, an image that is 1 in the windows of the matches"
    parser.add_argument("output", nargs="*", default=[], help=f"{output}; with --output-dir, further inputs")
    parser.usage = f"%(prog)s input {'output' if result else '[output]'} [options]\n"
    parser.usage += "       %(prog)s input [input ...] --output-dir FOLDER [options]"
    parser.set_defaults(needs_output=bool(result), levels=parser.get_default("levels") or 0)
    group = parser.add_argument_group("files and memory")
    group.add_argument(
        "--output-dir", type=_folder, metavar="FOLDER", help="write each result there, by its input's name"
    )
    group.add_argument(
        "--extension", type=_extension, metavar="EXT", help="for the files in --output-dir (default: each input's own)"
    )
    group.add_argument(
        "--series", metavar="N", help="which of a DICOM folder or an OME-TIFF to read: a number or a UID"
    )
    group.add_argument(
        "--axes", type=_axes, help="the input's axes, such as xyzt or tcyx; time (t) and channels (c) are not filtered"
    )
    group.add_argument("--spacing", type=_list(_number(1e-30)), help="the input's pixel size: one value, or X,Y,Z")
    if result:
        group.add_argument("--type", choices=_TYPES, metavar="TYPE", help=f"{', '.join(_TYPES)} (default: {result})")
        group.add_argument("--memory", type=_bytes, metavar="SIZE", help="work in pieces, within a SIZE such as 1G")
    else:
        parser.set_defaults(type=None, memory=None)
    group.add_argument("--compress", action="store_true", help="compress the output, if its format can")
    group.add_argument("--threads", type=_number(1, 128, int), metavar="N", help="default: one for each core")
    group.add_argument(
        "--progress", choices=("auto", "always", "never"), default="auto", help="a bar; auto is on a terminal only"
    )
    group.add_argument("-v", "--verbose", action="store_true", help="print the plan, the times and the peak memory")


def _add_pixels(parser: _Parser) -> None:
    parser.add_argument("--pixels", action="store_true", help="lengths are in pixels, and not in physical units")


def _add_border(parser: _Parser, *, valid: bool = False) -> None:
    rules = "what lies outside: replicate (aaa|abc, the default), reflect (cba|abc), mirror (dcb|abc), periodic or zero"
    parser.add_argument(
        "--border",
        choices=("replicate", "reflect", "mirror", "periodic", "zero", *["valid"] * valid),
        default="replicate",
        metavar="RULE",
        help=rules + "; valid keeps only the pixels whose window is inside" * valid,
    )


def _add_convolve(jobs: Any) -> None:
    parser = _subcommand(
        jobs,
        "convolve",
        "convolve with any kernel",
        "convolve head.nii.gz mean.nii.gz --kernel ball:3mm --normalize",
        "convolve slice.png edges.tif --kernel sobel.csv --type float32",
    )
    parser.add_argument("-k", "--kernel", required=True, help=_KERNEL)
    parser.add_argument("--normalize", action="store_true", help="divide the kernel by its sum")
    _add_border(parser, valid=True)
    parser.add_argument("--method", choices=("automatic", "direct", "separable", "reshuffled", "fft", "hierarchical"))
    parser.add_argument("--tolerance", type=_number(0), metavar="T", help="the kernel's allowed error (default: 0)")
    _add_shared(parser)


def _add_deconvolve(jobs: Any) -> None:
    parser = _subcommand(
        jobs,
        "deconvolve",
        "undo a known blur, by the method of Richardson and Lucy",
        "deconvolve beads.tif sharp.tif --psf psf.tif --iterations 30",
        "deconvolve stacks/*.tif --output-dir sharp --psf psf.tif",
    )
    parser.add_argument(
        "-p",
        "--psf",
        required=True,
        help="the point spread function, centred, and with the input's pixel size: " + _KERNEL,
    )
    parser.add_argument("-n", "--iterations", type=_number(0, 100000, int), metavar="N", help="default: 10")
    parser.add_argument("--tolerance", type=_number(0), metavar="T", help="the PSF's allowed error (default: 0)")
    _add_shared(parser, result="real")


def _add_smooth(jobs: Any) -> None:
    parser = _subcommand(
        jobs,
        "smooth",
        "smooth with a Gaussian of any width",
        "smooth head.nii.gz smooth.nii.gz --sigma 2",
        "smooth bold.nii.gz smooth.nii.gz --fwhm 6 --mask brain.nii.gz",
        "smooth dicom/ smooth/ --sigma 1,1,0 --pixels",
        "smooth scans/*.nii.gz --output-dir smooth --sigma 2",
        "smooth huge.mha smooth.mha --sigma 4 --memory 1G",
    )
    width = parser.add_mutually_exclusive_group(required=True)
    width.add_argument("-s", "--sigma", type=_list(_number(0)), help="one value, or X,Y,Z; one more smooths along time")
    width.add_argument("--fwhm", type=_list(_number(0)), help="the full width at half maximum, in place of --sigma")
    _add_pixels(parser)
    _add_border(parser)
    parser.add_argument("--mask", type=Path, help="an image; only the pixels where it is not zero are averaged")
    parser.add_argument("--tolerance", type=_number(0), metavar="T", help="the kernel's allowed error (default: 0.001)")
    _add_shared(parser)


def _add_pyramid(jobs: Any) -> None:
    parser = _subcommand(
        jobs,
        "pyramid",
        "write ever coarser levels, as NAME-0.EXT, NAME-1.EXT and so on",
        "pyramid head.nii.gz level.nii.gz --levels 3",
        "pyramid head.nii.gz band.mha --laplacian",
    )
    parser.add_argument("--levels", type=_number(1, 64, int), default=4, metavar="N", help="default: 4")
    parser.add_argument("--ratio", type=_number(2, 256, int), default=2, help="between the levels (default: 2)")
    parser.add_argument("--laplacian", action="store_true", help="write the differences of levels, then the residual")
    _add_shared(parser, result="that of the input, or real with --laplacian")


def _add_match(jobs: Any) -> None:
    parser = _subcommand(
        jobs,
        "match",
        "find a pattern, and print a CSV line for each match",
        "match head.nii.gz --pattern patch.nii.gz",
        "match cells.png found.png --pattern cell.png --metric correlation --threshold 0.8 --separation 10",
    )
    parser.add_argument("-p", "--pattern", required=True, help=_KERNEL)
    parser.add_argument(
        "--metric",
        choices=("difference", "zero-mean", "correlation"),
        default="difference",
        help="the sum of squared differences (default), that with the means taken off, or the normalised correlation",
    )
    parser.add_argument(
        "--matches", type=_number(1, 2**32, int), metavar="N", help="the most (default: 1, or all within a threshold)"
    )
    parser.add_argument("--threshold", type=_number(), metavar="T", help="the worst score of a match")
    parser.add_argument("--separation", type=_number(0), metavar="D", help="the least distance between matches")
    _add_pixels(parser)
    _add_shared(parser, result=None)


def _add_ridges(jobs: Any) -> None:
    parser = _subcommand(
        jobs,
        "ridges",
        "enhance vessels, sheets or edges with long, thin filters at all orientations",
        "ridges retina.jpg vessels.mha --sigma 2,4 --pixels --polarity dark",
        "ridges angiogram.nii.gz lines.nii.gz --sigma 1 --polarity bright --thin 20",
    )
    parser.add_argument("-s", "--sigma", type=_list(_number(0)), required=True, help="across; several give the best")
    parser.add_argument(
        "--elongation", type=_number(1, 100), default=3, metavar="R", help="along over across (default: 3)"
    )
    _add_pixels(parser)
    parser.add_argument("--structure", choices=("line", "sheet", "edge"), default="line", help="default: line")
    parser.add_argument("--polarity", choices=("both", "bright", "dark"), help="default: both")
    parser.add_argument("--orientations", type=_number(1, 16384, int), metavar="N", help="default: as many as needed")
    parser.add_argument("--curvatures", type=_list(_number()), metavar="LIST", help="in 2-D, such as -0.1,0,0.1")
    parser.add_argument("--selectivity", type=_number(0, 1), metavar="S", help="from 0 to 1: how much to reject edges")
    _add_border(parser)
    parser.add_argument("--mask", type=Path, help="an image; where it is zero, so is the output")
    parser.add_argument("--tolerance", type=_number(0), metavar="T", help="the kernels' allowed error (default: 0.01)")
    parser.add_argument("--thin", type=_number(), metavar="T", help="write 1 on the centre lines that respond over T")
    _add_shared(parser, result="real, or uint8 with --thin")


def _add_sequency(jobs: Any) -> None:
    parser = _subcommand(
        jobs,
        "sequency",
        "weigh the Walsh-Hadamard components of each block",
        "sequency head.nii.gz soft.nii.gz --preset lowpass",
        "sequency head.nii.gz sharp.nii.gz --band-gains 2,1.5,1",
    )
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--preset", choices=("lowpass", "highpass", "bandstop", "multiband"), help="default: lowpass")
    choice.add_argument("--band-gains", type=_list(_number()), metavar="LIST", help="by octave, from the highest down")
    choice.add_argument("--gains", metavar="FILE", help="an image, a .npy file or a table, with one for each sequency")
    parser.add_argument("--block", type=_list(_number(0, 2**26, int)), help="a power of two, or X,Y,Z (default: 8)")
    _add_shared(parser, result="that of the input, or real for highpass and --gains")


def _add_morphology(jobs: Any, name: str) -> None:
    parser = _subcommand(
        jobs,
        name,
        _MORPHOLOGY[name],
        f"{name} head.nii.gz result.nii.gz --kernel ball:3mm",
        f"{name} slice.png result.png --kernel box:10,0",
    )
    parser.add_argument("-k", "--kernel", required=True, help=f"its non-zero pixels are the element: {_KERNEL}")
    parser.add_argument("--heights", metavar="FILE", help="for an element that is not flat; of the kernel's size")
    _add_shared(parser)


def _add_view(jobs: Any) -> None:
    parser = _subcommand(
        jobs,
        "view",
        "try the methods on an image, with sliders (needs the extra `view`)",
        "view head.nii.gz",
        "view head.nii.gz --method oriented --screenshot picture.png",
    )
    parser.add_argument("--method", choices=METHODS, default=DEFAULT_METHOD, help=f"default: {DEFAULT_METHOD}")
    parser.add_argument("--screenshot", type=Path, metavar="FILE", help="write a picture, and open no window")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        import importlib.metadata  # It takes longer to load than all the rest.

        print("fastfiltering", importlib.metadata.version("itk-fastfiltering"))
        parser.exit()


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """Exits after help, or after one line on wrong usage."""
    parser = _Parser(
        prog="fastfiltering",
        description="Filters images with large kernels, quickly. Each job has its own --help.",
        epilog=_examples(
            "smooth head.nii.gz smooth.nii.gz --sigma 2",
            "dilate dicom/ dilated.nrrd --kernel ball:3mm",
            "convolve huge.mha mean.mha --kernel ball:7 --normalize --memory 1G",
        ),
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    jobs = parser.add_subparsers(title="jobs", dest="job", metavar="JOB", required=True, parser_class=_JobParser)
    for add in (_add_convolve, _add_deconvolve, _add_smooth, _add_pyramid, _add_match, _add_ridges, _add_sequency):
        add(jobs)
    for name in _MORPHOLOGY:
        _add_morphology(jobs, name)
    _add_view(jobs)
    options = parser.parse_args(arguments)
    if options.job == "sequency" and options.gains and options.block:
        jobs.choices["sequency"].error("--block cannot go with --gains, whose size is the block")
    return options
