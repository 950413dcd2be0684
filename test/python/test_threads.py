"""The work of a volume is cut into enough tasks for many cores. That is counted, and not timed."""

import json

SCRIPT = """
import json, os, sys
import itk, numpy as np
itk.MultiThreaderBase.SetGlobalDefaultNumberOfThreads(32)
image = np.random.default_rng(0).random((181, 217, 181), np.float32)
jobs = {
    "FastGaussian": {"sigma": 2},
    "FastConvolution": {"kernel_image": image[:7, :7, :7].copy()},
    "FastGrayscaleDilate": {"physical_radius": 5},
    "FastMedian": {},
    "HadamardHaarTransform": {"block_size": 8},
    "FastBinaryDilate": {"physical_radius": 5},
    "OrientedGaussianBank": {"sigma_across": 1, "sigma_along": 2, "number_of_orientations": 4},
}
os.environ["FASTFILTERING_PROFILE"] = sys.argv[1]
for name, parameters in jobs.items():
    getattr(itk, name + "ImageFilter").New(itk.image_view_from_array(image), **parameters).Update()
print(json.dumps(list(jobs)))
"""


def test_the_profile_shows_two_tasks_for_each_of_32_threads(fresh_python, tmp_path):
    log = tmp_path / "profile"
    names = json.loads(fresh_python("-c", SCRIPT, str(log)))
    sections = [line.split() for line in log.read_text().splitlines()]
    assert all(float(seconds) >= 0 for section in sections for seconds in section[1:])
    most = {name: max(len(section) - 2 for section in sections if section[0] == f"{name}ImageFilter") for name in names}
    assert min(most.values()) >= 64, most
