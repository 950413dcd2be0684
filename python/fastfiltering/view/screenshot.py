"""Writes a window's picture to a file, or hands it to a notebook."""

import tempfile
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOImage import vtkJPEGWriter, vtkPNGWriter
from vtkmodules.vtkRenderingCore import vtkRenderWindow

WRITERS: dict[str, type[vtkPNGWriter | vtkJPEGWriter]] = {
    ".png": vtkPNGWriter,
    ".jpg": vtkJPEGWriter,
    ".jpeg": vtkJPEGWriter,
}


@dataclass(frozen=True)
class Picture:
    png: bytes = field(repr=False)

    def _repr_png_(self) -> bytes:
        return self.png


def verify_destination(path: Path, inputs: Iterable[Path]) -> None:
    if path.suffix.lower() not in WRITERS or path.is_dir():
        raise ValueError(f"screenshot is {path}; it must be a file whose name ends in one of {', '.join(WRITERS)}.")
    if not path.parent.is_dir():
        raise ValueError(f"screenshot is {path}; it must be in a folder that exists.")
    if path.exists() and any(other.exists() and path.samefile(other) for other in inputs):
        raise ValueError(f"screenshot is {path}, which is the image or another input; it must be another file.")


def photograph(window: vtkRenderWindow) -> vtkImageData:
    """What was last drawn, in RGB."""
    width, height = window.GetSize()
    pixels, picture = vtkUnsignedCharArray(), vtkImageData()
    window.GetPixelData(0, 0, width - 1, height - 1, 1, pixels, 0)
    picture.SetDimensions(width, height, 1)
    picture.GetPointData().SetScalars(pixels)
    return picture


def encode(window: vtkRenderWindow, suffix: str) -> bytes:
    writer = WRITERS[suffix.lower()]()
    writer.SetInputData(photograph(window))
    writer.WriteToMemoryOn()
    writer.Write()
    return bytes(vtk_to_numpy(writer.GetResult()).tobytes())  # type: ignore[no-untyped-call]


def save(window: vtkRenderWindow, path: Path) -> None:
    """Python does the writing, since VTK only prints its errors. A failure leaves no half file."""
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".fastfiltering-") as folder:
            draft = Path(folder, path.name)
            draft.write_bytes(encode(window, path.suffix))
            draft.replace(path)
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}.") from error
