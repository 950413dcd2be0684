"""The subcommands that take a structuring element, with their options and help. Nothing here loads ITK."""

from typing import Any

from fastfiltering.command.parsing import ListOf, Number, Slider, kernel, length
from fastfiltering.command.shared_options import KERNEL, add_border, add_pixels, add_shared, subcommand

_GRAYSCALE = {
    "dilate": "take the maximum under a structuring element",
    "erode": "take the minimum under a structuring element",
    "open": "erode and then dilate, which removes small bright things",
    "close": "dilate and then erode, which fills small dark things",
    "white-top-hat": "keep only the bright things that a structuring element does not fit into",
    "black-top-hat": "keep only the dark things that a structuring element does not fit into, and make them bright",
}
_BINARY = {
    "binary-dilate": "grow a mask, or one label, by a structuring element",
    "binary-erode": "shrink a mask, or one label, by a structuring element",
}
_ELEMENT = f"its non-zero pixels are the element: {KERNEL}"


def _value(text: str) -> float:
    """A whole number stays one, so that a label keeps its digits."""
    value = Number()(text)
    return int(text) if text.lstrip("-").isdecimal() else value


def _add_grayscale(jobs: Any, name: str) -> None:
    parser = subcommand(
        jobs,
        name,
        _GRAYSCALE[name],
        f"{name} head.nii.gz result.nii.gz --kernel ball:3mm",
        f"{name} slice.png result.png --kernel box:10,0",
    )
    parser.add_argument("-k", "--kernel", type=kernel(3, 30), required=True, help=_ELEMENT)
    parser.add_argument("--heights", metavar="FILE", help="for an element that is not flat; of the kernel's size")
    add_shared(parser)


def _add_binary(jobs: Any, name: str) -> None:
    parser = subcommand(
        jobs,
        name,
        _BINARY[name],
        f"{name} brain.nii.gz result.nii.gz --kernel ball:3mm",
        f"{name} labels.nii.gz result.nii.gz --kernel ball:2 --foreground 17",
    )
    parser.add_argument("-k", "--kernel", type=kernel(3, 30), required=True, help=_ELEMENT)
    parser.add_argument(
        "--foreground", type=_value, metavar="V", help="the mask's value (default: the input's only one besides 0)"
    )
    parser.add_argument(
        "--background", type=_value, default=0, metavar="V", help="for pixels that leave the mask (default: 0)"
    )
    add_shared(parser)


def _add_background(jobs: Any) -> None:
    parser = subcommand(
        jobs,
        "subtract-background",
        "subtract the uneven background that a ball traces as it rolls under the image",
        "subtract-background cells.tif flat.tif --radius 15",
        "subtract-background stack.tif flat.tif --radius 15,15,0 --height 200",
        "subtract-background retina.jpg vessels.png --radius 25 --pixels --dark",
    )
    parser.add_argument(
        "-r",
        "--radius",
        type=ListOf(length(2, 8, 60)),
        required=True,
        help="more than that of the largest object to keep: one value, or X,Y,Z",
    )
    add_pixels(parser)
    parser.add_argument(
        "--height",
        type=Number(0),
        metavar="H",
        help="the ball's radius in grey levels; a lower one is flatter (default: its greatest radius in pixels)",
    )
    parser.add_argument("--dark", action="store_true", help="the objects are dark; they come out bright")
    parser.add_argument("--only-background", action="store_true", help="write the background itself")
    add_shared(parser)


def _add_median(jobs: Any) -> None:
    parser = subcommand(
        jobs,
        "median",
        "take the median, or any other rank, which removes speckle and keeps edges",
        "median head.nii.gz clean.nii.gz",
        "median head.nii.gz clean.nii.gz --kernel ball:2mm",
        "median cells.tif floor.tif --kernel box:20,20,0 --rank 0.1",
    )
    parser.add_argument("-k", "--kernel", type=kernel(1, 10), default="box:1", help=f"{_ELEMENT} (default: box:1)")
    parser.add_argument(
        "--rank",
        type=Number(0, 1, slider=Slider(0, 0.5, 1)),
        metavar="R",
        help="from 0, the minimum, to 1, the maximum (default: 0.5)",
    )
    add_border(parser)
    add_shared(parser)


def add_morphology(jobs: Any) -> None:
    for name in _GRAYSCALE:
        _add_grayscale(jobs, name)
    for name in _BINARY:
        _add_binary(jobs, name)
    _add_background(jobs)
    _add_median(jobs)
