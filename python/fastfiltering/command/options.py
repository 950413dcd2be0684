"""The subcommands, their options and their help. Nothing here loads ITK."""

import argparse
import functools
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from fastfiltering.command.matching_options import add_matching
from fastfiltering.command.morphology_options import add_morphology
from fastfiltering.command.parsing import JobParser, ListOf, Number, Parser, Slider, kernel, length
from fastfiltering.command.shared_options import KERNEL, add_border, add_pixels, add_shared, epilog, subcommand
from fastfiltering.view import DEFAULT_METHOD, MENU, METHODS

OBJECTS = ("blob", "tube", "sheet")  # by their dimension


def _add_convolve(jobs: Any) -> None:
    parser = subcommand(
        jobs,
        "convolve",
        "convolve with any kernel",
        "convolve head.nii.gz mean.nii.gz --kernel ball:3mm --normalize",
        "convolve slice.png edges.tif --kernel sobel.csv --type float32",
    )
    parser.add_argument("-k", "--kernel", type=kernel(3, 30), required=True, help=KERNEL)
    parser.add_argument("--normalize", action="store_true", help="divide the kernel by its sum")
    add_border(parser, valid=True)
    parser.add_argument("--method", choices=("automatic", "direct", "separable", "reshuffled", "fft", "hierarchical"))
    parser.add_argument("--tolerance", type=Number(0), metavar="T", help="the kernel's allowed error (default: 0)")
    add_shared(parser)


def _add_deconvolve(jobs: Any) -> None:
    parser = subcommand(
        jobs,
        "deconvolve",
        "undo a known blur, by the method of Richardson and Lucy",
        "deconvolve beads.tif sharp.tif --psf psf.tif --iterations 30",
        "deconvolve stacks/*.tif --output-dir sharp --psf psf.tif",
    )
    parser.add_argument(
        "-p",
        "--psf",
        type=kernel(2, 10),
        required=True,
        help="the point spread function, centred, and with the input's pixel size: " + KERNEL,
    )
    parser.add_argument(
        "-n", "--iterations", type=Number(0, 100000, int, Slider(1, 10, 100)), metavar="N", help="default: 10"
    )
    parser.add_argument("--tolerance", type=Number(0), metavar="T", help="the PSF's allowed error (default: 0)")
    add_shared(parser, result="real")


def _add_smooth(jobs: Any) -> None:
    parser = subcommand(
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
    width.add_argument(
        "-s", "--sigma", type=ListOf(length(0, 2, 30)), help="one value, or X,Y,Z; one more smooths along time"
    )
    width.add_argument("--fwhm", type=ListOf(Number(0)), help="the full width at half maximum, in place of --sigma")
    add_pixels(parser)
    add_border(parser)
    parser.add_argument("--mask", type=Path, help="an image; only the pixels where it is not zero are averaged")
    parser.add_argument("--tolerance", type=Number(0), metavar="T", help="the kernel's allowed error (default: 0.001)")
    add_shared(parser)


def _add_derivative_options(parser: Parser) -> None:
    add_pixels(parser)
    add_border(parser)
    parser.add_argument("--tolerance", type=Number(0), metavar="T", help="the kernels' allowed error (default: 0.001)")
    add_shared(parser, result="real")


def _add_one_scale(parser: Parser) -> None:
    parser.add_argument("-s", "--sigma", type=ListOf(length(0.5, 1.5, 15)), required=True, help="one value, or X,Y,Z")
    parser.add_argument("--normalize", action="store_true", help="scale the derivatives by sigma, to compare scales")
    _add_derivative_options(parser)


def _add_scales(parser: Parser) -> None:
    parser.add_argument(
        "-s", "--sigma", type=ListOf(length(0.5, 2, 15)), metavar="LIST", help="default: 1, 2 and 4 pixels"
    )
    _add_derivative_options(parser)


def _add_gradient(jobs: Any) -> None:
    parser = subcommand(
        jobs,
        "gradient",
        "measure the strength of edges, as the magnitude of a Gaussian gradient",
        "gradient head.nii.gz edges.nii.gz --sigma 2",
        "gradient head.nii.gz gradient.mha --sigma 2 --vector",
    )
    parser.add_argument("--vector", action="store_true", help="write its components, along ITK's physical axes")
    _add_one_scale(parser)


def _add_laplacian(jobs: Any) -> None:
    parser = subcommand(
        jobs,
        "laplacian",
        "take the Laplacian of a Gaussian, which is negative on bright spots",
        "laplacian beads.tif spots.tif --sigma 2 --pixels",
        "laplacian head.nii.gz laplacian.nii.gz --sigma 3 --normalize",
    )
    _add_one_scale(parser)


def _add_vessels(jobs: Any) -> None:
    parser = subcommand(
        jobs,
        "vessels",
        "enhance vessels, sheets or blobs of several sizes, by the eigenvalues of the Hessian",
        "vessels angiogram.nii.gz vessels.nii.gz --sigma 0.5,1,2",
        "vessels retina.jpg vessels.tif --dark --sigma 2,3,5 --pixels",
    )
    parser.add_argument("--object", choices=OBJECTS, default="tube", help="default: tube")
    parser.add_argument("--dark", action="store_true", help="the objects are darker than their background")
    parser.add_argument("--measure", choices=("frangi", "sato"), help="default: frangi")
    for name, usual, meaning in (
        ("alpha", 0.5, "how round a cross-section must be"),
        ("beta", 0.5, "how much an object may vary along itself"),
        ("gamma", 5, "the contrast of noise, in grey levels"),
    ):
        parser.add_argument(
            f"--{name}",
            type=Number(0, slider=Slider(usual / 20, usual, usual * 100 if name == "gamma" else 5)),
            metavar=name[0].upper(),
            help=f"for frangi: {meaning} (default: {usual})",
        )
    parser.add_argument("--mask", type=Path, help="an image; where it is zero, so is the output")
    _add_scales(parser)


def _add_features(jobs: Any) -> None:
    parser = subcommand(
        jobs,
        "features",
        "write a stack of Gaussian features for a pixel classifier, and print their names as CSV",
        "features cells.tif features.tif --sigma 1,2,4,8 --pixels",
        "features head.nii.gz features.nii --features smoothed,hessian-eigenvalues",
    )
    parser.add_argument(
        "--features",
        type=lambda text: text.split(","),
        metavar="LIST",
        help="any of smoothed, gradient-magnitude, laplacian, difference-of-gaussians, hessian-eigenvalues and "
        "structure-tensor-eigenvalues (default: all)",
    )
    _add_scales(parser)


def _add_pyramid(jobs: Any) -> None:
    parser = subcommand(
        jobs,
        "pyramid",
        "write ever coarser levels, as NAME-0.EXT, NAME-1.EXT and so on",
        "pyramid head.nii.gz level.nii.gz --levels 3",
        "pyramid head.nii.gz band.mha --laplacian",
    )
    parser.add_argument("--levels", type=Number(1, 64, int, Slider(1, 4, 6)), default=4, metavar="N", help="default: 4")
    parser.add_argument(
        "--ratio", type=Number(2, 256, int, Slider(2, 2, 4)), default=2, help="between the levels (default: 2)"
    )
    parser.add_argument("--laplacian", action="store_true", help="write the differences of levels, then the residual")
    add_shared(parser, result="that of the input, or real with --laplacian")


def _add_ridges(jobs: Any) -> None:
    parser = subcommand(
        jobs,
        "ridges",
        "enhance vessels, sheets or edges with long, thin filters at all orientations",
        "ridges retina.jpg vessels.mha --sigma 2,4 --pixels --polarity dark",
        "ridges angiogram.nii.gz lines.nii.gz --sigma 1 --polarity bright --thin",
    )
    parser.add_argument(
        "-s",
        "--sigma",
        type=ListOf(length(1, 2, 6)),
        required=True,
        help="the Gaussian's width across the structure; with several, each pixel takes the strongest response",
    )
    parser.add_argument(
        "--elongation",
        type=Number(1, 100, slider=Slider(1.5, 3, 8)),
        default=3,
        metavar="R",
        help="the filter's length divided by its width (default: 3)",
    )
    add_pixels(parser)
    parser.add_argument("--structure", choices=("line", "sheet", "edge"), default="line", help="default: line")
    parser.add_argument("--polarity", choices=("both", "bright", "dark"), help="default: both")
    parser.add_argument("--orientations", type=Number(1, 16384, int), metavar="N", help="default: as many as needed")
    parser.add_argument("--curvatures", type=ListOf(Number()), metavar="LIST", help="in 2-D, such as -0.1,0,0.1")
    parser.add_argument(
        "--selectivity",
        type=Number(0, 1, slider=Slider(0, 0, 1)),
        metavar="S",
        help="from 0 to 1: how much to reject edges",
    )
    add_border(parser)
    parser.add_argument("--mask", type=Path, help="an image; where it is zero, so is the output")
    parser.add_argument("--tolerance", type=Number(0), metavar="T", help="the kernels' allowed error (default: 0.01)")
    parser.add_argument(
        "--thin",
        type=Number(),
        nargs="?",
        const=True,
        metavar="T",
        help="mark the centre lines whose response exceeds T somewhere (default: chosen from the noise). "
        "--border is then reflect by default",
    )
    parser.set_defaults(border=None)
    add_shared(parser, result="real, or uint8 with --thin")


def _add_sequency(jobs: Any) -> None:
    parser = subcommand(
        jobs,
        "sequency",
        "weigh the Walsh-Hadamard components of each block",
        "sequency head.nii.gz soft.nii.gz --preset lowpass",
        "sequency head.nii.gz sharp.nii.gz --band-gains 2,1.5,1",
    )
    choice = parser.add_mutually_exclusive_group()
    choice.add_argument("--preset", choices=("lowpass", "highpass", "bandstop", "multiband"), help="default: lowpass")
    choice.add_argument("--band-gains", type=ListOf(Number()), metavar="LIST", help="by octave, from the highest down")
    choice.add_argument("--gains", metavar="FILE", help="an image, a .npy file or a table, with one for each sequency")
    parser.add_argument(
        "--block",
        type=ListOf(Number(0, 2**26, int, Slider(4, 8, 64, is_power_of_two=True))),
        help="a power of two, or X,Y,Z (default: 8)",
    )
    add_shared(parser, result="that of the input, or real for highpass and --gains")


def _add_view(jobs: Any) -> None:
    parser = subcommand(
        jobs,
        "view",
        "try the jobs on an image in a window, and save the result (needs the extra `view`)",
        "view head.nii.gz",
        "view head.nii.gz --method convolve --kernel psf.csv --output result.nii.gz",
        "view retina.jpg --method vessels --dark --sigma 3 --pixels --screenshot picture.png",
        "view head.nii.gz --compare smooth.nii.gz",
    )
    parser.usage = "%(prog)s input [options] [the options of the job]"
    parser.set_defaults(job_arguments=[])
    parser.add_argument(
        "--method",
        choices=METHODS,
        default=DEFAULT_METHOD,
        metavar="JOB",
        help=f"the job to start with: {', '.join(MENU)}, or a variant such as erode (default: {DEFAULT_METHOD})",
    )
    parser.add_argument("--compare", type=Path, metavar="FILE", help="show this image in place of a result")
    parser.add_argument("--output", metavar="FILE", help="where to save (default: a new file in this folder)")
    parser.add_argument(
        "--screenshot", type=Path, metavar="FILE", help="write a picture and any --output, and open no window"
    )


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        import importlib.metadata  # It takes longer to load than all the rest.

        print("fastfiltering", importlib.metadata.version("itk-fastfiltering"))
        parser.exit()


@functools.cache
def parsers() -> tuple[Parser, Mapping[str, Parser]]:
    """That of the whole command, and that of each job."""
    parser = Parser(
        prog="fastfiltering",
        description="Filters images with large kernels, quickly. Each job has its own --help.",
        epilog=epilog(
            "smooth head.nii.gz smooth.nii.gz --sigma 2",
            "dilate dicom/ dilated.nrrd --kernel ball:3mm",
            "convolve huge.mha mean.mha --kernel ball:7 --normalize --memory 1G",
        ),
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    jobs = parser.add_subparsers(title="jobs", dest="job", metavar="JOB", required=True, parser_class=JobParser)
    for add in (
        _add_convolve,
        _add_deconvolve,
        _add_smooth,
        _add_gradient,
        _add_laplacian,
        _add_vessels,
        _add_features,
        _add_pyramid,
        add_matching,
        _add_ridges,
        _add_sequency,
        add_morphology,
    ):
        add(jobs)
    _add_view(jobs)
    return parser, jobs.choices


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    """Exits after help, and raises UsageError."""
    parser, jobs = parsers()
    options = parser.parse_args(arguments)
    if options.job == "sequency" and options.gains and options.block:
        jobs["sequency"].error("--block cannot go with --gains, whose size is the block")
    if options.job == "match" and options.size and not options.at:
        jobs["match"].error("--size needs --at; a --pattern has its own size")
    if options.job == "match" and options.scores and not (options.output or options.output_dir):
        jobs["match"].error("--scores needs an output, or --output-dir")
    return options
