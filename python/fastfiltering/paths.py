"""Which files make up an image. Nothing here loads ITK."""

import glob
import re
from pathlib import Path

PICTURES = (".png", ".jpg", ".jpeg", ".bmp")
_PARTNERS = {".mhd": (".raw", ".zraw"), ".nhdr": (".raw", ".raw.gz"), ".spr": (".sdt",)}
_ANALYZE = (".hdr", ".img", ".hdr.gz", ".img.gz")
_DATA_FILE = re.compile(r"^(?:ElementDataFile\s*=|data ?file:|stimFileName:)\s*(.*?)\s*$", re.MULTILINE)


def split_name(path: Path) -> tuple[str, str]:
    """The stem and the extension, which may be double, as .nii.gz is."""
    extension = "".join(path.suffixes[-2:]) if path.suffix.lower() == ".gz" else path.suffix
    return path.name.removesuffix(extension), extension


def files_written(path: Path) -> list[Path]:
    """The files that ITK may write when it is given this name."""
    stem, extension = split_name(path)
    partners = _ANALYZE if extension.lower() in _ANALYZE else _PARTNERS.get(extension.lower(), ())
    return [path, *(path.with_name(stem + partner) for partner in partners if partner != extension)]


def _files_named_in(header: Path) -> list[Path]:
    with header.open("rb") as file:
        text = file.read(1 << 22).decode(errors="surrogateescape")
    if header.suffix.lower() == ".nrrd":
        text = re.split(r"\n\r?\n", text, maxsplit=1)[0]
    if not (entry := _DATA_FILE.search(text)) or entry[1].upper() == "LOCAL":
        return []
    if entry[1].split()[:1] == ["LIST"]:
        return [header.parent / line.strip() for line in text[entry.end() :].splitlines() if line.strip()]
    if numbered := re.fullmatch(r"(.*)%\d*d(\S*)(?:\s+-?\d+)*", entry[1]):
        return sorted(header.parent.glob(f"{glob.escape(numbered[1])}*[0-9]{glob.escape(numbered[2])}"))
    return [header.parent / entry[1]]


def files_read(path: Path) -> list[Path]:
    """The given file, and then any that hold its pixels."""
    extension = split_name(path)[1].lower()
    if extension in (".mha", ".mhd", ".nrrd", ".nhdr", ".spr"):
        others = _files_named_in(path) or (files_written(path)[1:] if extension == ".spr" else [])
    else:
        others = files_written(path)[1:]
    return [path, *(other for other in others if other.is_file())]


def level_names(path: Path, levels: int, *, folder: bool) -> list[Path]:
    """The name of each level of a pyramid. With no levels, the name itself."""
    stem, extension = (path.name, "") if folder else split_name(path)
    return [path.with_name(f"{stem}-{level}{extension}") for level in range(levels)] or [path]
