"""Includes point only downwards, as docs/architecture.md draws them."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
LAYERS = [
    {"FastFilteringDetail"},
    {"Core"},
    {"Engine"},
    {"Stencil", "Separable", "Fourier"},
    {"Reshuffling", "Hierarchical", "GrayCode", "OrientedGaussian", "HadamardHaar"},
    {"Convolution", "Gaussian", "Morphology", "Median"},
    {"Derivatives", "Matching", "Overrides"},
]


def test_a_folder_includes_only_itself_and_lower_ones():
    height = {folder: number for number, layer in enumerate(LAYERS) for folder in layer}
    includes = {
        (source.parent.name, header)
        for source in [*ROOT.glob("Modules/*/*.h"), *ROOT.glob("Modules/*/*.cxx")]
        for header in re.findall(r'include "(.*)"', source.read_text("utf-8"))
    }
    assert {folder for folder, _ in includes} == set(height) - {"FastFilteringDetail"}
    for folder, header in includes:
        other = header.partition("/")[0]
        assert other == folder or height[other] < height[folder], (folder, header)
        assert other != "FastFilteringDetail" or header.endswith("/Types.h"), (folder, header)


def test_no_two_headers_define_one_type():
    """They share a namespace, so the linker would mix up the members of the two."""
    texts = [header.read_text("utf-8") for header in ROOT.glob("Modules/*/*.h")]
    names = [
        name
        for text in texts
        for name in re.findall(r"^(?:class|struct) (\w+)(?: final)?(?: :.*)?$", text, re.MULTILINE)
    ]
    assert len(names) > 100
    assert [name for name in set(names) if names.count(name) > 1] == []
