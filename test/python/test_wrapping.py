"""The module as a member of the itk package."""

import importlib.metadata
import re
import subprocess
import sys
import threading

import itk
import numpy as np
import pytest
from itk.FastFilteringTraits import TRAITS
from numpy.testing import assert_allclose

LIBRARIES = [
    name for name in dir(itk) if re.fullmatch(r"FastFiltering\w+", name) and hasattr(vars(itk)[name], "get_lock")
]


@pytest.fixture
def slow_filter(rng):
    image = itk.image_from_array(rng.random((100, 100, 100), np.float32))
    return itk.FastConvolutionImageFilter.New(image, kernel_image=rng.random((15, 15, 15)), method="Direct")


def test_joins_a_streamed_pipeline(rng):
    image = itk.image_from_array(rng.random((20, 30), np.float32))
    kernel = itk.image_from_array(rng.random((4, 5), np.float32))
    shift = itk.ShiftScaleImageFilter.New(image, shift=1)
    convolution = itk.FastConvolutionImageFilter.New(shift, kernel_image=kernel)
    result = itk.streaming_image_filter(convolution.GetOutput(), number_of_stream_divisions=4)
    assert convolution.GetOutput().GetBufferedRegion().GetSize()[1] == 5
    assert_allclose(result, itk.convolution_image_filter(shift.GetOutput(), kernel_image=kernel), rtol=1e-5)


def test_observers_see_progress_and_can_abort(slow_filter):
    reports = []

    def observe():
        reports.append(slow_filter.GetProgress())
        slow_filter.SetAbortGenerateData(len(reports) == 2)

    slow_filter.AddObserver(itk.ProgressEvent(), observe)
    with pytest.raises(RuntimeError, match="abort"):
        slow_filter.Update()
    assert max(reports) < 1
    slow_filter.Update()
    assert reports[-1] == 1


@pytest.mark.parametrize("name", [name for name, traits in TRAITS.items() if not traits.bank])
def test_an_update_leaves_a_plan(name):
    image, table = itk.image_from_array(np.ones((16, 16), np.float32)), np.ones((2, 4))
    process = getattr(itk, name).New(image)
    needs = {"KernelImage": table, "PatternImage": table, "GainImage": table, "MovingImage": image}
    for parameter, value in (needs | {"SigmaAcross": 1, "SigmaAlong": 2}).items():
        if hasattr(process, f"Set{parameter}"):
            getattr(process, f"Set{parameter}")(value)
    assert not process.GetPlan()
    process.Update()
    rows = process.GetPlan().split("\n")
    column = re.match(r"\S.*?  +", rows[0]).end()
    assert all(row[column - 2 : column] == "  " and row[column] != " " and "\t" not in row for row in rows)


def test_other_threads_run_during_an_update(slow_filter):
    seen = set()
    worker = threading.Thread(target=slow_filter.Update)
    worker.start()
    while worker.is_alive():
        seen.add(slow_filter.GetProgress())
    assert seen - {0, 1}


def test_itks_global_thread_count_applies():
    before = itk.MultiThreaderBase.GetGlobalDefaultNumberOfThreads()
    itk.MultiThreaderBase.SetGlobalDefaultNumberOfThreads(1)
    work_units = itk.FastConvolutionImageFilter.IF2IF2IF2.New().GetNumberOfWorkUnits()
    itk.MultiThreaderBase.SetGlobalDefaultNumberOfThreads(before)
    assert work_units == 1


def test_a_first_call_loads_little_and_has_an_fft(fresh_python):
    script = """
import sys, itk, numpy as np
itk.auto_progress(2)
print(itk.fast_convolution_image_filter(np.ones((9, 9), np.uint8), kernel_image=np.ones((3, 3)), method="FFT").max())
print(*sorted(name for name in sys.modules if name.startswith("itk.ITK")))
"""
    value, modules = fresh_python("-c", script).splitlines()[-2:]
    assert value == "9"
    assert "ITKFFT" not in modules
    assert "ITKRegistration" not in modules


def test_a_call_loads_only_its_own_family(fresh_python):
    script = """
import re, sys, itk, numpy as np
assert "FastGrayscaleErodeImageFilter" in dir(itk.FastFiltering)
itk.FastFiltering.fast_gaussian_image_filter(np.ones((9, 9), np.uint8))
print(*sorted(name for name in sys.modules if re.fullmatch(r"itk._FastFiltering\\w*", name)))
"""
    assert fresh_python("-c", script).split() == ["itk._FastFilteringGaussianPython", "itk._FastFilteringPython"]


@pytest.mark.parametrize("library", LIBRARIES)
def test_each_library_loads_by_itself(fresh_python, library):
    script = f"""
import itk
names = [name for name in dir(itk.{library}) if name.endswith("Filter")]
print(len([getattr(itk, name).values()[0].New() for name in names]))
"""
    assert int(fresh_python("-W", "error::UserWarning", "-c", script)) > 0


def test_every_wrap_file_is_in_a_library(root):
    listed = set(re.findall(r"fastfiltering_library\((\w+)", (root / "wrapping/CMakeLists.txt").read_text("utf-8")))
    assert listed == {file.stem for file in root.glob("wrapping/*.wrap")}


def test_no_method_takes_or_gives_an_opaque_pointer():
    """SWIG names a class that it knows by one word, and any other as C++ does. See WrappingTreeTypes.cmake."""
    files = [file for file in importlib.metadata.files("itk-fastfiltering") if file.name.endswith("ClassesPython.py")]
    assert len(files) == 1 + len(LIBRARIES)
    lines = {line for file in files for line in file.read_text().splitlines() if re.search(r"\b(itk::|vnl_)", line)}
    # ITK itself wraps nothing of what its iterators pass to a boundary condition.
    assert not {line for line in lines if not re.search(r"itk::(Neighborhood<[a-z ]+\*|\w+AccessorFunctor)", line)}


def test_auto_progress_reports(fresh_python):
    script = """
import itk, itkConfig, numpy as np
itkConfig.ProgressCallback = print
itk.fast_convolution_image_filter(np.ones((9, 9), np.uint8), kernel_image=[[1]])
"""
    assert "itkFastConvolutionImageFilterIUC2IUC2IUC2 1.0" in fresh_python("-c", script)


def test_an_unsupported_type_lists_the_supported_ones():
    with pytest.raises(TypeError, match=r"not wrapped for input type itk.Image\[itk.SI, 2\].*uint8, int16"):
        itk.fast_convolution_image_filter(itk.image_from_array(np.ones((4, 4), np.int32)), kernel_image=[[1]])


def test_docstrings_come_from_the_headers():
    assert "by the method that is fastest" in itk.fast_convolution_image_filter.__doc__
    assert "divide the kernel by its sum" in itk.fast_convolution_image_filter.__doc__
    assert "Automatic by default" in itk.FastConvolutionImageFilter.IF2IF2IF2.SetMethod.__doc__


@pytest.mark.skipif(sys.platform != "linux", reason="reads ELF files")
def test_the_wheel_needs_only_the_systems_libraries():
    extensions = [file.locate() for file in importlib.metadata.files("itk-fastfiltering") if file.suffix == ".so"]
    assert extensions
    for extension in extensions:
        section = subprocess.run(["readelf", "-d", extension], capture_output=True, text=True, check=True).stdout
        needed = set(re.findall(r"NEEDED.*\[(.+?)[.-]", section))
        assert needed <= {"libstdc++", "libm", "libgcc_s", "libc", "libpthread", "libdl", "ld"}
        assert "PATH" not in section


def test_an_array_result_outlives_its_image():
    results = [np.asarray(itk.fast_gaussian_image_filter(np.full((9, 9), n, np.uint8))) for n in range(20)]
    assert [np.unique(result).tolist() for result in results] == [[n] for n in range(20)]
