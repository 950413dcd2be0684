"""The parts of the build that decide in seconds: the probe of CastXML, the compiler cache, and downloads."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
TOOLS = Path(sys.executable).parent
# The system's, and that of the environment which ./run has made.
COMPILERS = [
    path for path in (shutil.which("c++"), Path(sys.base_prefix, "bin", "c++")) if path and Path(path).exists()
]


def cmake(*arguments, **variables):
    environment = os.environ | {"PATH": f"{TOOLS}{os.pathsep}{os.environ['PATH']}"} | variables
    done = subprocess.run([TOOLS / "cmake", *arguments], env=environment, capture_output=True, text=True, check=False)
    return done.returncode, " ".join((done.stdout + done.stderr).split())


def configure(source, code, *options, **variables):
    """A project of this code. Its build folder lies at a depth of its own."""
    source.mkdir(parents=True, exist_ok=True)
    (source / "CMakeLists.txt").write_text(f"cmake_minimum_required(VERSION 3.22)\nproject(Trial CXX)\n{code}\n")
    return cmake("-S", source, "-B", source.parent / "build", "-G", "Ninja", *options, **variables)


FIND_CASTXML = f'include("{ROOT}/cmake/CastXML.cmake")\nfastfiltering_find_castxml()'


@pytest.mark.parametrize("compiler", COMPILERS, ids=["system", "environment"][: len(COMPILERS)])
def test_castxml_is_made_to_parse_the_compilers_headers(tmp_path, compiler):
    status, printed = configure(tmp_path / "source", FIND_CASTXML, f"-DCMAKE_CXX_COMPILER={compiler}")
    assert status == 0, printed
    (source := tmp_path / "a.cxx").write_text("#include <complex>\n#include <vector>\nstd::vector<int> wanted;")
    parse = [
        "--castxml-gccxml",
        "--castxml-start",
        "wanted",
        "-o",
        tmp_path / "a.xml",
        "-w",
        source,
        "--castxml-cc-gnu",
    ]
    flags = ["(", compiler, "-std=c++17", "-fno-sized-deallocation", ")"]
    subprocess.run([tmp_path / "build/castxml.sh", *parse, *flags], check=True)
    assert 'name="wanted"' in (tmp_path / "a.xml").read_text()


def test_a_castxml_that_cannot_work_is_refused_with_the_cure(tmp_path):
    (castxml := tmp_path / "castxml").write_text("#!/bin/sh\necho \"unknown type name '_Float32'\" >&2\nexit 1\n")
    castxml.chmod(0o755)
    status, printed = configure(tmp_path / "source", FIND_CASTXML, CASTXML=str(castxml))
    assert status != 0
    assert all(part in printed for part in ("cannot parse", "export CC=", "export CASTXML=", "'_Float32'"))


@pytest.mark.skipif(not shutil.which("ccache"), reason="needs ccache")
def test_a_second_checkout_reuses_the_objects_of_the_first(tmp_path):
    code = f'include("{ROOT}/cmake/CompilerCache.cmake")\nadd_library(a a.cxx)\ntarget_include_directories(a PRIVATE .)'
    cache = {"CCACHE_DIR": str(tmp_path / "cache")}
    for source in (tmp_path / "one" / "first", tmp_path / "two" / "deeper" / "a checkout"):
        source.mkdir(parents=True)
        (source / "a.h").write_text("inline const char * Where() { return __FILE__; }")
        (source / "a.cxx").write_text("#include <a.h>\nconst char * where = Where();")
        assert configure(source, code, **cache)[0] == 0
        assert cmake("--build", source.parent / "build", **cache)[0] == 0
    counts = subprocess.check_output(["ccache", "--print-stats"], env=os.environ | cache, text=True).splitlines()
    assert {"cache_miss\t1", "direct_cache_hit\t1"} <= set(counts)
    (source / "a.h").write_text("#error The header is still watched.")
    assert "still watched" in cmake("--build", source.parent / "build", **cache)[1]


@pytest.mark.parametrize(
    ("code", "cure"),
    [
        (f'add_subdirectory("{ROOT}/Modules" Modules)', "Install Highway 1.2"),
        (f'include("{ROOT}/cmake/SourceArchives.cmake")\nfastfiltering_download(a file:///none 0)', "Set ITK_DIR"),
    ],
    ids=["Highway", "ITK"],
)
def test_nothing_is_fetched_where_downloads_are_forbidden(tmp_path, code, cure):
    status, printed = configure(tmp_path / "source", code, "-DITK_FORBID_DOWNLOADS=ON")
    assert status != 0 and "ITK_FORBID_DOWNLOADS is on" in printed and cure in printed
