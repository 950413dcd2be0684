"""The command on a volume of over 4 GB within 1 GB of memory, against the same command with no cap."""

import math
import os
import re
import resource
import shutil
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmark import data
from benchmark.data import Array
from benchmark.report import Report

TITLE = "Larger than memory"

SHAPE = (1024, 1024, 1024)  # of float32, with x last
CAP = 10**9
JOBS = {
    "Gaussian of σ 4": ["smooth", "--sigma", "4"],
    "Ball of radius 7": ["convolve", "--kernel", "ball:7", "--normalize"],
}


@dataclass
class Run:
    pieces: int
    filtering: float
    files: float  # seconds of reading and writing
    peak_bytes: int
    samples: Array


def _write_volume(header: Path, shape: tuple[int, int, int]) -> None:
    """Copies of the head, side by side. Noise makes each voxel count, in the air too."""
    head = data.head()
    noise = np.random.default_rng(0).random((shape[1] + shape[0], shape[2]), np.float32)
    with header.with_suffix(".raw").open("wb") as file:
        for z in range(shape[0]):
            tiled = np.tile(head[z % len(head)], [-(-shape[axis] // head.shape[axis]) for axis in (1, 2)])
            (tiled[: shape[1], : shape[2]] + 20 * noise[z : z + shape[1]]).tofile(file)
        os.fsync(file.fileno())  # Otherwise the system would write it out during the first run.
    fields = {"NDims": 3, "DimSize": " ".join(map(str, shape[::-1])), "ElementType": "MET_FLOAT"}
    fields |= {"ElementByteOrderMSB": sys.byteorder == "big", "ElementDataFile": header.with_suffix(".raw").name}
    header.write_text("".join(f"{name} = {value}\n" for name, value in fields.items()))


def _sample(path: Path, shape: tuple[int, int, int]) -> Array:
    """Three bars along each axis, from face to face, so that they cross every seam between pieces."""
    volume = np.memmap(path, np.float32, "r", shape=shape)
    bars = []
    for axis in range(3):
        for share in (0, 0.5, 1):
            region = [slice(start := int(share * (length - 16)), start + 16) for length in shape]
            region[axis] = slice(None)
            bars.append(volume[tuple(region)].ravel())
    return np.concatenate(bars)


def _run(job: list[str], volume: Path, shape: tuple[int, int, int], cap: int | None) -> Run:
    output = volume.with_name("result.mhd")
    command = [sys.executable, "-m", "fastfiltering", *job, str(volume), str(output), "--verbose"]

    def enforce() -> None:
        if cap:
            resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))

    command += ["--memory", f"{cap / 1e6:.0f}M"] if cap else []
    done = subprocess.run(command, preexec_fn=enforce, capture_output=True, text=True, check=False)
    if done.returncode:
        raise SystemExit(done.stderr)
    figures = {name: float(value) for name, value in re.findall(r"^([a-z ]+): ([\d.]+)", done.stderr, re.MULTILINE)}
    samples = _sample(output.with_suffix(".raw"), shape)
    output.with_suffix(".raw").unlink()
    files = figures["reading"] + figures["writing"]
    return Run(int(figures["pieces"]), figures["filtering"], files, int(1e6 * figures["peak memory"]), samples)


def _verify_room(folder: Path, size: int) -> None:
    free, memory = shutil.disk_usage(folder).free, os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    if min(free, memory) < (needed := 2 * size + 10**9):
        raise SystemExit(
            f"This needs {needed / 1e9:.1f} GB on the disk, and as much memory for the run with no cap. "
            f"{folder.parent} has {free / 1e9:.1f} GB (TMPDIR moves it), and the memory is {memory / 1e9:.1f} GB."
        )


def run(report: Report, shape: tuple[int, int, int] = SHAPE, cap: int = CAP) -> None:
    voxels = math.prod(shape)
    rows = []
    with tempfile.TemporaryDirectory(prefix="fastfiltering-") as folder:
        _verify_room(Path(folder), 4 * voxels)
        _write_volume(volume := Path(folder) / "volume.mhd", shape)
        for title, job in JOBS.items():
            whole, streamed = (_run(job, volume, shape, limit) for limit in (None, cap))
            difference = np.abs(streamed.samples - whole.samples).max() / np.abs(whole.samples).max()
            if not difference <= 1e-5 or streamed.peak_bytes > cap:
                raise SystemExit(f"{title}: pieces are off by {difference:.2g}, and took {streamed.peak_bytes} bytes.")
            for one in (whole, streamed):
                rows.append([title if one is whole else "", str(one.pieces), f"{one.peak_bytes / 1e6:.0f} MB"])
                rows[-1] += [f"{one.files:.1f} s", f"{1e9 * one.filtering / voxels:.2f} ns"]
            rows[-2] += ["", ""]
            rows[-1] += [f"{streamed.filtering / whole.filtering:.2f}×", f"{difference:.1e}"]
    report.text(
        f"`fastfiltering` on {'×'.join(map(str, shape[::-1]))} float32 voxels ({4 * voxels / 1e9:.1f} GB), from `.mhd` "
        f"to `.mhd`: once whole, and once with `--memory` of {cap / 1e9:g} GB, which `RLIMIT_DATA` enforces as well. "
        "Peak memory is the worker's resident size, with Python and ITK. The difference is the largest on nine bars "
        "that cross the volume, over the largest value."
    )
    header = ["Work", "Pieces", "Peak memory", "Reading and writing", "Filtering, per voxel", "Over the whole"]
    report.table([*header, "Difference"], rows)
