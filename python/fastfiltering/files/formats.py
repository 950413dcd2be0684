"""What ITK does not tell about its formats: which stream, and which files are cut short."""

import gzip
import math
import re
import zlib
from pathlib import Path
from typing import Any

from fastfiltering.paths import files_read, split_name

READ_IN_PIECES = "uncompressed .mha or .mhd, .nii, .nii.gz, .hdr, .mrc, binary .vtk, .h5, or a DICOM folder"
WRITTEN_IN_PIECES = "uncompressed .mha or .mhd, .mrc, scalar .vtk, or .h5"


def reads_in_pieces(io: Any) -> bool:
    return bool(io.CanStreamRead() or io.GetNameOfClass() == "NiftiImageIO")


def _holds(path: Path, count: int) -> bool:
    """Whether the file, once unpacked, has that many bytes."""
    if path.suffix.lower() != ".gz":
        return path.stat().st_size >= count
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 4))
        if int.from_bytes(file.read(), "little") == count % 2**32:  # gzip ends with the length of its last member.
            return True
    try:
        with gzip.open(path) as unpacked:
            return unpacked.seek(count) == count
    except (EOFError, zlib.error):
        return False
    except gzip.BadGzipFile:
        return path.stat().st_size >= count  # zlib reads such a file as it is.


def _has_end_of_image(jpeg: bytes) -> bool:
    """Skips the segments before the first scan, since a thumbnail among them has an end of its own."""
    place = 2
    while jpeg[place : place + 1] == b"\xff" and jpeg[place + 1 : place + 2] not in (b"\xda", b"\xff"):
        place += 2 + int.from_bytes(jpeg[place + 2 : place + 4], "big")
    return jpeg.find(b"\xff\xd9", place) >= 0


def is_cut_short(path: Path, io: Any) -> bool:
    """For the formats whose readers make up the missing pixels. `io` has read the header."""
    pixels = math.prod(io.GetDimensions(axis) for axis in range(io.GetNumberOfDimensions()))
    count: int = pixels * io.GetNumberOfComponents() * io.GetComponentSize()
    files = files_read(path)
    match io.GetNameOfClass():
        case "NiftiImageIO":
            header = io.GetMetaDataDictionary()  # The type in `io` is the one after scaling.
            count = int(float(header["vox_offset"])) + pixels * int(header["bitpix"]) // 8
            holders = [file for file in files if not split_name(file)[1].lower().startswith(".hdr")]
            return not any(_holds(file, count) for file in holders)
        case "MetaImageIO" if io.CanStreamRead():
            with path.open("rb") as file:
                text = file.read(1 << 20)
            if re.search(rb"BinaryData\s*=\s*[Ff0]", text):
                return False
            if len(files) > 1:
                return sum(file.stat().st_size for file in files[1:]) < count
            local = re.search(rb"ElementDataFile\s*=\s*LOCAL.*\n", text, re.IGNORECASE)
            return local is not None and not _holds(path, local.end() + count)
        case "VTKImageIO" if io.CanStreamRead():
            with path.open("rb") as file:
                last = re.search(rb"\n(?:LOOKUP_TABLE|COLOR_SCALARS|VECTORS) .*\n", file.read(4096))
            return last is not None and not _holds(path, last.end() + count)
        case "MRCImageIO":
            return not _holds(path, 1024 + count)
        case "BMPImageIO":
            with path.open("rb") as file:
                return not _holds(path, int.from_bytes(file.read(6)[2:], "little"))
        case "JPEGImageIO":
            return not _has_end_of_image(path.read_bytes())
        case "GiplImageIO":
            return not _holds(path, 256 + count)
    return False
