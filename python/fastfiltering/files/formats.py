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


def _end_of_dicom_pixels(path: Path, samples: int) -> int:
    """Where uncompressed pixel data ends by its own length (PS3.5, 7.1), or 0 if there is none."""
    lengths = [(samples * width + 1) // 2 * 2 % 2**32 for width in (1, 2, 4)]
    length = b"|".join(re.escape(one.to_bytes(4, "little")) for one in lengths)
    with path.open("rb") as file:
        element = re.search(rb"\xe0\x7f\x10\x00(?:O[BW]\x00\x00)?(" + length + b")", file.read(1 << 20))
    return element.end() + int.from_bytes(element[1], "little") if element else 0


def _is_cut_short(path: Path, io: Any) -> bool:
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
        case "GDCMImageIO":  # ITK 5.4.0 gives zeros for the whole image.
            return path.stat().st_size < _end_of_dicom_pixels(path, pixels * io.GetNumberOfComponents())
        case "GiplImageIO":
            return not _holds(path, 256 + count)
    return False


def verify_whole(path: Path, io: Any) -> None:
    if _is_cut_short(path, io):
        raise ValueError(f"cannot read {path}: it is cut short, with fewer pixels than its header states.")
