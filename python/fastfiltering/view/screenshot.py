"""Writes a window's picture to a file."""

import tempfile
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


def verify_destination(path: Path, image_path: Path) -> None:
    if path.suffix.lower() not in WRITERS or path.is_dir():
        raise ValueError(f"screenshot is {path}; it must be a file whose name ends in one of {', '.join(WRITERS)}.")
    if not path.parent.is_dir():
        raise ValueError(f"screenshot is {path}; it must be in a folder that exists.")
    if path.exists() and image_path.exists() and path.samefile(image_path):
        raise ValueError(f"screenshot is {path}, which is the image; it must be another file.")


def photograph(window: vtkRenderWindow) -> vtkImageData:
    """What was last drawn, in RGB."""
    width, height = window.GetSize()
    pixels, picture = vtkUnsignedCharArray(), vtkImageData()
    window.GetPixelData(0, 0, width - 1, height - 1, 1, pixels, 0)
    picture.SetDimensions(width, height, 1)
    picture.GetPointData().SetScalars(pixels)
    return picture


def save(window: vtkRenderWindow, path: Path) -> None:
    """Python does the writing, since VTK only prints its errors. A failure leaves no half file."""
    writer = WRITERS[path.suffix.lower()]()
    writer.SetInputData(photograph(window))
    writer.WriteToMemoryOn()
    writer.Write()
    try:
        with tempfile.TemporaryDirectory(dir=path.parent, prefix=".fastfiltering-") as folder:
            draft = Path(folder, path.name)
            draft.write_bytes(vtk_to_numpy(writer.GetResult()).tobytes())  # type: ignore[no-untyped-call]
            draft.replace(path)
    except OSError as error:
        raise ValueError(f"cannot write {path}: {error.strerror}.") from error
