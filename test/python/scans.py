"""Small DICOM files, made with pydicom."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pydicom
from pydicom import uid

CLASSES = {
    "CT": {
        "SOPClassUID": uid.CTImageStorage,
        "ImageType": ["ORIGINAL", "PRIMARY", "AXIAL"],
        "RescaleSlope": 1,
        "RescaleIntercept": -1024,
        "KVP": 120,
        "AcquisitionNumber": 3,
        "PatientPosition": "HFS",
    },
    "MR": {
        "SOPClassUID": uid.MRImageStorage,
        "ImageType": ["ORIGINAL", "PRIMARY", "M"],
        "ScanningSequence": "SE",
        "SequenceVariant": "NONE",
        "ScanOptions": "",
        "MRAcquisitionType": "2D",
        "RepetitionTime": 500,
        "EchoTime": 10,
        "EchoTrainLength": 1,
        "PatientPosition": "HFS",
    },
    "MG": {
        "SOPClassUID": uid.DigitalMammographyXRayImageStorageForPresentation,
        "ImageType": ["ORIGINAL", "PRIMARY", ""],
        "PresentationIntentType": "FOR PRESENTATION",
        "ImageLaterality": "L",
        "PatientOrientation": ["A", "R"],
        "ImagerPixelSpacing": [0.1, 0.1],
        "BurnedInAnnotation": "NO",
        "LossyImageCompression": "01",
        "RescaleSlope": 1,
        "RescaleIntercept": 0,
        "RescaleType": "US",
    },
}


def item(**values):
    tags = pydicom.Dataset()
    tags.update(values)
    return [tags]


def write_image(path, values, modality="CT", series=1, **more):
    """Attributes that are None are left out."""
    known = CLASSES.get(modality, {}) | {
        "SpecificCharacterSet": "ISO_IR 100",
        "Modality": modality,
        "PatientName": "Größe^Phantom",
        "PatientID": "1",
        "StudyInstanceUID": "2.25.1",
        "SeriesInstanceUID": f"2.25.2{series}",
        "SeriesDescription": Path(path).parent.name,
        "Laterality": None if modality == "MG" else "R",
        "WindowCenter": 40,
        "WindowWidth": 400,
    }
    (tags,) = item(**{key: value for key, value in (known | more).items() if value is not None})
    tags.set_pixel_data(values, more.get("PhotometricInterpretation", "MONOCHROME2"), more.get("BitsStored", 16))
    Path(path).parent.mkdir(exist_ok=True)
    tags.save_as(path, enforce_file_format=True)
    return Path(path)


def placed(depth):
    return {
        "FrameOfReferenceUID": "2.25.3",
        "ImagePositionPatient": [10, -20, 30 + 2 * depth],
        "ImageOrientationPatient": [0.8, 0.6, 0, -0.6, 0.8, 0],
        "PixelSpacing": [1, 0.5],
        "SliceThickness": 2,
    }


def write_scan(folder, values, modality="CT", **more):
    """The names and the numbers of its files run against their order in space."""
    return [
        write_image(
            f"{folder}/{number}.dcm",
            values[-number],
            modality,
            InstanceNumber=number,
            **placed(len(values) - number),
            **more,
        )
        for number in range(len(values), 0, -1)
    ]


def write_enhanced(path, values, slopes, depths):
    frames = [
        item(
            PlanePositionSequence=item(ImagePositionPatient=placed(depth)["ImagePositionPatient"]),
            PixelValueTransformationSequence=item(RescaleSlope=slope, RescaleIntercept=0, RescaleType="US"),
        )[0]
        for slope, depth in zip(slopes, depths, strict=True)
    ]
    shared = item(
        PixelMeasuresSequence=item(PixelSpacing=[1, 0.5], SliceThickness=2),
        PlaneOrientationSequence=item(ImageOrientationPatient=placed(0)["ImageOrientationPatient"]),
    )
    groups = {"PerFrameFunctionalGroupsSequence": frames, "SharedFunctionalGroupsSequence": shared}
    return write_image(path, values, "MR", SOPClassUID=uid.EnhancedMRImageStorage, **groups)


def real_values(path):
    tags = pydicom.dcmread(path)
    groups = tags.get("PerFrameFunctionalGroupsSequence", [])
    scales = [one.PixelValueTransformationSequence[0] for one in groups if "PixelValueTransformationSequence" in one]
    if not scales:
        return pydicom.pixels.apply_modality_lut(tags.pixel_array, tags)
    return np.stack(
        [
            frame * one.RescaleSlope + one.RescaleIntercept
            for frame, one in zip(1.0 * tags.pixel_array, scales, strict=True)
        ]
    )


def errors(path):
    """What dciodvfy, of dicom3tools, finds."""
    report = subprocess.run(["dciodvfy", str(path)], capture_output=True, text=True, errors="replace", check=False)
    return set(re.findall(r"^Error.*", report.stderr, re.MULTILINE))
