"""What Python must know about each filter, for the functions, the command, Dask and the viewer. It loads no library.

A new filter needs an entry in TRAITS. A plain number, a switch or an enumeration needs no mention there, unless it
may be None.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple


class Kind(NamedTuple):
    """How Python treats a parameter. Its form is one of these:

    plain       a number, a switch or an enumeration
    table       an input of any scalar type, for which arrays and nested lists serve too
    image       an input of the first one's type
    axes        a number for each axis
    list        any count of numbers
    count       a number whose setter would follow None as a null pointer
    pixel       a value of the input's type
    axis        the number of an axis
    schedule    a row of factors for each level
    condition   one of ITK's boundary conditions
    filter      another filter, and not its output
    """

    form: Literal[
        "plain", "table", "image", "axes", "list", "count", "pixel", "axis", "schedule", "condition", "filter"
    ]
    is_optional: bool = False  # None stands for a default that no value expresses.
    # For tables and images
    is_companion: bool = False  # It is as large as the first input, and may lack only its axes that are not space.
    is_mask: bool = False  # Only whether a pixel is zero counts.
    is_element: bool = False  # a structuring element: integers count as zero or not, and ITK's own class serves too
    may_be_row: bool = False  # It may have one axis, in any dimension.
    hidden: float | None = None  # what stands for a pixel that a masked array hides; without it, that is refused
    # For axes and lists
    bound: int | None = None  # The numbers are whole, and on axes they are under this.
    across_signal: int | None = None  # A 1-D signal is filtered as one row. This value for y leaves that axis alone.
    holds_names: bool = False  # and not numbers
    depth: int = 1  # of a list's brackets
    is_per_axis: bool = False  # Each axis has a list, and the setter may take the axis first.

    @property
    def is_kernel(self) -> bool:
        """A table of its own size."""
        return self.form == "table" and not self.is_companion


PLAIN = Kind("plain")
OPTIONAL = Kind("plain", is_optional=True)
PIXEL = Kind("pixel", is_optional=True)
TABLE = Kind("table")
KERNEL = Kind("table", hidden=0)
MASK = Kind("table", is_companion=True, is_mask=True, hidden=0)
REALS = Kind("axes")
SIZE = Kind("axes", bound=2**63, across_signal=1)
LIST = Kind("list", is_optional=True)
LISTS = Kind("list", is_optional=True, is_per_axis=True)
WHOLE_LISTS = LISTS._replace(bound=2**63)


class Output(NamedTuple):
    """One beside the primary. "scale" is read by GetScaleOutput(). "matches" is no image, but a search's table."""

    switch: str = ""  # a parameter that is off by default, and is turned on to make it
    needs: str = ""  # a parameter that is on by default, and must stay so
    dimension: int | None = None  # the only one in which it exists


class Traits(NamedTuple):
    """Of a filter. Its `result` is by default

    same        of the input's type
    average     real, but still the input's quantity, so that a file may hold it in the input's type
    real        real, and another quantity
    mask        uint8
    """

    result: Literal["same", "average", "real", "mask"]
    parameters: Mapping[str, Kind] = {}
    outputs: Mapping[str, Output] = {}
    takes_colour: bool = False  # It is wrapped for pixels of several components.
    takes_hidden_pixels: bool = False  # It reads nothing outside its mask_image, which can thus be a masked array's.
    takes_levels: bool = False  # Its inputs are the levels of a pyramid.
    is_pyramid: bool = False  # It has an output for each level.
    needs_image: bool = False  # It takes no signal.
    only_picks: bool = False  # Without a height_image, each result is one of the input's values.
    bank: str = ""  # It reads no image, but a filter of this name, which is its parameter `bank`.

    def kind(self, parameter: str) -> Kind:
        return self.parameters.get(parameter, PLAIN)

    @property
    def is_binary(self) -> bool:
        return "foreground_value" in self.parameters

    def companions(self) -> list[str]:
        return [name for name, kind in self.parameters.items() if kind.is_companion]

    def unneeded(self, outputs: Sequence[str] = ()) -> dict[str, bool]:
        """The parameters that keep the filter from making other outputs than these."""
        needed = {output.needs for name, output in self.outputs.items() if name in outputs}
        return dict.fromkeys({output.needs for output in self.outputs.values()} - needed - {""}, False)

    def forms_sums(self, parameters: Mapping[str, Any]) -> bool:
        return not self.only_picks or parameters.get("height_image") is not None


# The parameters of the base classes.
_CONVOLUTION = {"kernel_image": KERNEL, "boundary_condition": Kind("condition", is_optional=True)}
_GAUSSIAN = {"sigma": REALS, "sigma_array": REALS._replace(across_signal=0)}
_HADAMARD_HAAR = {"block_size": SIZE, "last_stages": WHOLE_LISTS, "bit_permutation": WHOLE_LISTS}
_HIERARCHICAL = {"kernel_parameter": REALS, "generating_kernel": Kind("table", may_be_row=True)}
_ELEMENT = {
    "kernel": Kind("table", is_optional=True, is_element=True, hidden=0),
    "radius": Kind("axes", bound=2**63),
    "physical_radius": OPTIONAL,
}
_MORPHOLOGY = _ELEMENT | {"height_image": Kind("table", hidden=-math.inf)}
_BINARY = _ELEMENT | {"foreground_value": PIXEL, "background_value": PIXEL}

_DILATION = Traits("same", _MORPHOLOGY | {"boundary": OPTIONAL}, takes_colour=True, only_picks=True)
_OPENING = Traits("same", _MORPHOLOGY, takes_colour=True, only_picks=True)
_TOP_HAT = Traits("same", _MORPHOLOGY)

TRAITS = {
    "DyadicSequencyImageFilter": Traits("same", _HADAMARD_HAAR | {"band_gains": LISTS}),
    "FastBinaryDilateImageFilter": Traits("same", _BINARY | {"dilate_value": PIXEL}, only_picks=True),
    "FastBinaryErodeImageFilter": Traits("same", _BINARY | {"erode_value": PIXEL}, only_picks=True),
    "FastBlackTopHatImageFilter": _TOP_HAT,
    "FastConvolutionImageFilter": Traits("same", _CONVOLUTION, takes_colour=True),
    "FastGaussianDerivativeImageFilter": Traits(
        "real", _GAUSSIAN | {"order": Kind("axes", bound=2**32, across_signal=0)}, takes_colour=True
    ),
    "FastGaussianFeaturesImageFilter": Traits(
        "real", {"scales": LIST, "features": LIST._replace(holds_names=True)}, needs_image=True
    ),
    "FastGaussianGradientImageFilter": Traits("real", _GAUSSIAN, needs_image=True),
    "FastGaussianGradientMagnitudeImageFilter": Traits("real", _GAUSSIAN),
    "FastGaussianHessianImageFilter": Traits("real", _GAUSSIAN, needs_image=True),
    "FastGaussianImageFilter": Traits(
        "same", _GAUSSIAN | {"mask_image": MASK}, takes_colour=True, takes_hidden_pixels=True
    ),
    "FastGaussianLaplacianImageFilter": Traits("real", _GAUSSIAN),
    "FastGrayscaleClosingImageFilter": _OPENING,
    "FastGrayscaleDilateImageFilter": _DILATION,
    "FastGrayscaleErodeImageFilter": _DILATION,
    "FastGrayscaleOpeningImageFilter": _OPENING,
    "FastMedianImageFilter": Traits("same", _ELEMENT, only_picks=True),
    "FastMultiResolutionPyramidImageFilter": Traits(
        "same",
        {"schedule": Kind("schedule", is_optional=True), "starting_shrink_factors": Kind("count", is_optional=True)},
        is_pyramid=True,
    ),
    "FastObjectnessImageFilter": Traits(
        "real",
        {"mask_image": MASK, "scales": LIST},
        {"scale": Output(switch="generate_scale_output")},
        needs_image=True,
    ),
    "FastRichardsonLucyDeconvolutionImageFilter": Traits("real", {"kernel_image": KERNEL}, takes_colour=True),
    "FastWhiteTopHatImageFilter": _TOP_HAT,
    "GaussianPyramidImageFilter": Traits("average", _HIERARCHICAL, takes_colour=True, is_pyramid=True),
    "GrayCodeBlockMatchingImageFilter": Traits(
        "real",
        {
            "mask_image": MASK,
            "moving_image": Kind("image", is_companion=True),
            "block_size": SIZE,
            "block_stride": SIZE,
            "search_radius": SIZE._replace(across_signal=0),
        },
        {"score": Output()},
    ),
    "GrayCodeConvolutionImageFilter": Traits("real", {"kernel_image": KERNEL}, takes_colour=True),
    "GrayCodeKernelBankImageFilter": Traits(
        "real",
        {
            "kernel_size": SIZE,
            "seed_image": TABLE,
            "seeds": LISTS._replace(depth=2),
            "alphas": WHOLE_LISTS,
            "priorities": LIST,
        },
    ),
    "GrayCodePatternMatchingImageFilter": Traits(
        "mask",
        {"pattern_image": TABLE, "pattern_mask_image": MASK._replace(is_companion=False), "threshold": OPTIONAL},
        {"matches": Output(), "score": Output(switch="generate_score_output")},
    ),
    "HadamardHaarTransformImageFilter": Traits("real", _HADAMARD_HAAR),
    "HierarchicalCorrelationImageFilter": Traits(
        "real", _HIERARCHICAL | {"surround_kernel_parameter": REALS, "axis": Kind("axis")}, takes_colour=True
    ),
    "InverseHadamardHaarTransformImageFilter": Traits(
        "real", _HADAMARD_HAAR | {"output_size": SIZE._replace(is_optional=True)}
    ),
    "LaplacianPyramidImageFilter": Traits("real", _HIERARCHICAL, takes_colour=True, is_pyramid=True),
    "LaplacianPyramidReconstructionImageFilter": Traits("real", _HIERARCHICAL, takes_colour=True, takes_levels=True),
    "OrientedGaussianBankImageFilter": Traits(
        "real",
        {"mask_image": MASK, "curvatures": LIST, "scales": LIST},
        {
            "orientation": Output(needs="generate_channel_outputs"),
            "curvature": Output(needs="generate_channel_outputs", dimension=2),
            "scale": Output(needs="generate_channel_outputs"),
            "responses": Output(switch="generate_responses_output"),
        },
        needs_image=True,
    ),
    "OrientedGaussianImageFilter": Traits("real", {"orientation": Kind("axes", is_optional=True)}, needs_image=True),
    "OrientedPeakImageFilter": Traits(
        "mask",
        {"bank": Kind("filter"), "threshold": OPTIONAL},
        needs_image=True,
        bank="OrientedGaussianBankImageFilter",
    ),
    "ReshufflingConvolutionImageFilter": Traits("same", _CONVOLUTION, takes_colour=True),
    "SequencyImageFilter": Traits("real", {"gain_image": TABLE}),
}


def traits_of(process: Any) -> Traits:
    return TRAITS[process.GetNameOfClass()]


def levels_of(process: Any) -> list[Any]:
    """The outputs of a pyramid, or the primary one of any other filter."""
    if traits_of(process).is_pyramid:
        return [process.GetOutput(level) for level in range(process.GetNumberOfLevels())]
    return [process.GetOutput()]
