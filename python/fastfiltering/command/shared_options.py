"""The options that several subcommands have. Nothing here loads ITK."""

import textwrap
from pathlib import Path
from typing import Any

from fastfiltering.command.parsing import (
    ListOf,
    Number,
    Parser,
    axes,
    byte_count,
    extension,
    folder,
)

_TYPES = ("uint8", "int8", "uint16", "int16", "uint32", "int32", "float32", "float64")
KERNEL_OPTIONS = ("kernel", "psf", "heights", "pattern", "pattern_mask", "gains")
FILES_AND_MEMORY = "files and memory"
KERNEL = "an image, a .npy file, a table of text, or ball:R, box:R or cross:R with a radius such as 7, 3mm or 3,3,0"


def epilog(*lines: str) -> str:
    return "examples:\n" + textwrap.indent("\n".join(lines), "  fastfiltering ")


def subcommand(jobs: Any, name: str, summary: str, *examples: str) -> Parser:
    description = f"{summary[0].upper()}{summary[1:]}."
    parser: Parser = jobs.add_parser(name, help=summary, description=description, epilog=epilog(*examples))
    parser.add_argument("input", type=Path, help="an image in any format that ITK reads, or a DICOM folder")
    return parser


def add_shared(parser: Parser, *, result: str | None = "that of the input", is_field: bool = False) -> None:
    """With no `result`, the job has no image as its main output. A field is always real, and made whole."""
    output = "a file in any format that ITK writes, or NAME/ for a new DICOM folder"
    output = output if result else "optionally, an image that is 1 in the windows of the matches"
    parser.add_argument("output", nargs="*", default=[], help=f"{output}; with --output-dir, further inputs")
    parser.usage = f"%(prog)s input {'output' if result else '[output]'} [options]\n"
    parser.usage += "       %(prog)s input [input ...] --output-dir FOLDER [options]"
    parser.set_defaults(needs_output=bool(result), levels=parser.get_default("levels") or 0)
    parser.set_defaults(type=None, memory=None, warped=None)
    # The viewer holds a reader for the input, and one for each kernel or mask that is an array, by its name.
    parser.set_defaults(reader=None, held={})
    group = parser.add_argument_group(FILES_AND_MEMORY)
    group.add_argument(
        "--output-dir", type=folder, metavar="FOLDER", help="write each result there, by its input's name"
    )
    group.add_argument(
        "--extension",
        type=extension,
        metavar="EXT",
        help="the format of the files in --output-dir (default: the input's, unless match or motion needs another)",
    )
    group.add_argument(
        "--series", metavar="N", help="the series to read from a DICOM folder or an OME-TIFF, by number or UID"
    )
    group.add_argument(
        "--axes", type=axes, help="the input's axes, such as xyzt or tcyx; time (t) and channels (c) are not filtered"
    )
    group.add_argument("--spacing", type=ListOf(Number(1e-30)), help="the input's pixel size: one value, or X,Y,Z")
    if result:
        types = _TYPES[-2:] if is_field else _TYPES
        group.add_argument("--type", choices=types, metavar="TYPE", help=f"{', '.join(types)} (default: {result})")
    if result and not is_field:
        group.add_argument("--memory", type=byte_count, metavar="SIZE", help="work in pieces, within a SIZE such as 1G")
    group.add_argument("--compress", action="store_true", help="compress the output, if its format can")
    group.add_argument("--threads", type=Number(1, 128, int), metavar="N", help="default: one for each core")
    group.add_argument(
        "--progress", choices=("auto", "always", "never"), default="auto", help="a bar; auto is on a terminal only"
    )
    group.add_argument("-v", "--verbose", action="store_true", help="print the plan, the times and the peak memory")


def add_pixels(parser: Parser) -> None:
    parser.add_argument("--pixels", action="store_true", help="lengths are in pixels, and not in physical units")


def add_border(parser: Parser, *, valid: bool = False) -> None:
    rules = "what lies outside: replicate (aaa|abcd, the default), reflect (cba|abcd), mirror (dcb|abcd), "
    rules += "periodic or zero"
    parser.add_argument(
        "--border",
        choices=("replicate", "reflect", "mirror", "periodic", "zero", *["valid"] * valid),
        default="replicate",
        metavar="RULE",
        help=rules + "; valid keeps only the pixels whose window is inside" * valid,
    )
