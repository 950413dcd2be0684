"""The subcommands that match patterns and blocks. Nothing here loads ITK."""

from pathlib import Path
from typing import Any

from fastfiltering.command.parsing import ListOf, Number, Parser, Slider, length
from fastfiltering.command.shared_options import KERNEL, add_pixels, add_shared, subcommand

PATTERN_SIZE = 16
METRICS = {
    "difference": "SquaredDifference",
    "zero-mean": "ZeroMeanSquaredDifference",
    "correlation": "NormalizedCorrelation",
}


def _add_metric(parser: Parser) -> None:
    parser.add_argument(
        "--metric",
        choices=tuple(METRICS),
        default="difference",
        help="the sum of squared differences (default), that with the means taken off, or the normalised correlation",
    )


def _add_match(jobs: Any) -> None:
    parser = subcommand(
        jobs,
        "match",
        "find a pattern, and print a CSV line for each match",
        "match head.nii.gz --pattern patch.nii.gz --subpixel",
        "match cells.png --at 120,85 --size 20 --matches 10 --separation 20",
        "match cells.png found.png --pattern cell.png --metric correlation --threshold 0.8 --separation 10",
        "match beads.tif scores.tif --pattern bead.tif --pattern-mask ball:7 --metric correlation --scores",
    )
    pattern = parser.add_mutually_exclusive_group(required=True)
    pattern.add_argument("-p", "--pattern", help=f"{KERNEL}. Its transparent pixels do not count")
    pattern.add_argument(
        "--at",
        type=ListOf(Number(0, 2**32, int)),
        metavar="X,Y,Z",
        help="cut the pattern from the input, around this pixel; further indices pick its time and channel",
    )
    parser.add_argument(
        "--size",
        type=ListOf(Number(1, 2**24, int, Slider(4, PATTERN_SIZE, 80))),
        help=f"of the pattern that --at cuts, in pixels: one value, or X,Y,Z (default: {PATTERN_SIZE})",
    )
    parser.add_argument(
        "--pattern-mask",
        metavar="MASK",
        help="a file or a shape of the pattern's size; pixels where it is zero do not count",
    )
    _add_metric(parser)
    parser.add_argument(
        "--matches",
        type=Number(1, 2**32, int, Slider(1, 1, 50)),
        metavar="N",
        help="the greatest number to list (default: 1, or all within --threshold)",
    )
    parser.add_argument("--threshold", type=Number(), metavar="T", help="the worst score of a match")
    parser.add_argument(
        "--separation", type=length(0, PATTERN_SIZE, 100), metavar="D", help="the least distance between matches"
    )
    add_pixels(parser)
    parser.add_argument("--subpixel", action="store_true", help="place the centres between the pixels")
    parser.add_argument(
        "--scores", action="store_true", help="the output has the score of every window, at its first pixel"
    )
    add_shared(parser, result=None)


def _add_motion(jobs: Any) -> None:
    parser = subcommand(
        jobs,
        "motion",
        "measure by block matching how the input has moved from a fixed image, and write the displacement field",
        "motion after.nii.gz field.nii.gz --fixed before.nii.gz --sigma 6 --warped aligned.nii.gz",
        "motion frames/*.png --output-dir fields --fixed first.png --block 16 --radius 10 --warped aligned",
    )
    parser.add_argument("-f", "--fixed", type=Path, required=True, help="an image on the input's grid")
    parser.add_argument(
        "--warped", metavar="FILE", help="also write the input moved onto the fixed image; with --output-dir, a folder"
    )
    for name, low, meaning in (
        ("block", 1, "the size of a block (default: 8)"),
        ("stride", 1, "from one block to the next (default: their size)"),
        ("radius", 0, "the furthest that a block may have moved (default: 4)"),
    ):
        parser.add_argument(
            f"--{name}", type=ListOf(Number(low, 2**24, int)), help=f"{meaning}; in pixels, as one value or X,Y,Z"
        )
    _add_metric(parser)
    parser.add_argument("--whole-pixels", action="store_true", help="seek no displacements between the pixels")
    parser.add_argument("--mask", type=Path, help="an image; the blocks in which it is all zero are dropped")
    parser.add_argument("--threshold", type=Number(), metavar="T", help="the worst score of a block that is kept")
    parser.add_argument(
        "-s",
        "--sigma",
        type=ListOf(Number(0)),
        help="smooth the field; dropped blocks within 3 sigma of kept ones are filled in, and the others are 0",
    )
    parser.add_argument("--pixels", action="store_true", help="--sigma is in pixels, and not in physical units")
    add_shared(parser, result="real", is_field=True)


def add_matching(jobs: Any) -> None:
    _add_match(jobs)
    _add_motion(jobs)
