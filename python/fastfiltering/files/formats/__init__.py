"""Chooses the reader or the writer for a name. A format's library is loaded only when a file needs it."""

import os
from pathlib import Path

from fastfiltering.files.header import Header, Reader, Writer
from fastfiltering.paths import split_name

READ_IN_PIECES = "uncompressed .mha or .mhd, .nii, .nii.gz, .hdr, .mrc, binary .vtk, .h5, or a DICOM folder"
WRITTEN_IN_PIECES = "uncompressed .mha or .mhd, .mrc, .nii, .hdr, scalar .vtk, or .h5"

_NIFTI = (".nii", ".nii.gz", ".hdr", ".hdr.gz", ".img", ".img.gz")
_TIFF = (".tif", ".tiff", ".btf", ".tf8")


def _extension(path: Path) -> str:
    extension = split_name(path)[1].lower()
    return extension if extension != ".gz" else path.name.lower()[-7:]  # The whole name may be .nii.gz.


def _verify_readable(path: Path) -> None:
    if not path.exists():
        raise ValueError(f"cannot read {path}: there is no such file or folder.")
    if not path.is_file():
        raise ValueError(f"cannot read {path}: it is not a regular file.")
    if not os.access(path, os.R_OK):
        raise ValueError(f"cannot read {path}: permission is denied.")
    if path.stat().st_size == 0:
        raise ValueError(f"cannot read {path}: it is empty.")


def find_reader(path: Path, series: str | None = None) -> Reader | None:
    """None for a file that is in no known format. `series` picks one of the images in a folder or a file."""
    if path.is_dir():
        from fastfiltering.files.formats.dicom import DicomReader, find_series

        return DicomReader(path, find_series(path, series))
    _verify_readable(path)
    if _extension(path) in _TIFF:
        from fastfiltering.files.formats.tiff import open_tiff

        if reader := open_tiff(path, series):
            return reader
    if series is not None:
        raise ValueError(
            f"--series is {series}, but {path} is not a folder; only DICOM folders and OME-TIFF have series."
        )
    if _extension(path) in _NIFTI:
        from fastfiltering.files.formats.nifti import open_nifti

        if reader := open_nifti(path):
            return reader
    from fastfiltering.files.formats.itk_io import ItkReader, find_io

    if (io := find_io(path)) is None:
        return None
    if io.GetNameOfClass() == "GDCMImageIO":
        from fastfiltering.files.formats.dicom import DicomReader, read_tags

        return DicomReader(path, {path: read_tags(path)})
    if io.GetNameOfClass() == "MRCImageIO":
        from fastfiltering.files.formats.mrc import MrcReader

        return MrcReader(path, io)
    if io.GetNameOfClass() == "NrrdImageIO":
        from fastfiltering.files.formats.nrrd import NrrdReader

        return NrrdReader(path, io)
    return ItkReader(path, io)


def open_reader(path: Path, series: str | None = None) -> Reader:
    if (reader := find_reader(path, series)) is None:
        raise ValueError(f"cannot read {path}: it is damaged, cut short, or not in a format that ITK knows.")
    return reader


def open_writer(path: Path, header: Header, *, compress: bool, folder: bool) -> Writer:
    """With `folder`, the path is that of a new DICOM folder."""
    extension = _extension(path)
    if extension in _NIFTI and not folder:
        from fastfiltering.files.formats.nifti import NiftiWriter

        return NiftiWriter(path, header)
    from fastfiltering.files.formats.itk_io import ItkWriter, verify_name

    verify_name(path)  # ITK reads all the others back.
    if folder or extension in (".dcm", ".dicom"):
        from fastfiltering.files.formats.dicom_writing import DicomWriter

        return DicomWriter(path, header, folder=folder)
    if extension in _TIFF:
        from fastfiltering.files.formats.tiff_writing import TiffWriter

        return TiffWriter(path, header, compress=compress)
    if extension in (".mrc", ".rec"):
        from fastfiltering.files.formats.mrc import MrcWriter

        return MrcWriter(path, header)
    if extension in (".nrrd", ".nhdr"):
        from fastfiltering.files.formats.nrrd import NrrdWriter

        return NrrdWriter(path, header, compress=compress)
    return ItkWriter(path, header, compress=compress)
