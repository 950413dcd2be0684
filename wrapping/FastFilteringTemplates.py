"""Chooses the class of a filter for its input, and makes an instance from keywords."""

import functools
import reprlib
from typing import Any

import itk
import numpy as np
from itk.FastFilteringArrays import SCALARS, c_type, component_dtype, unmasked, widened, with_mask_values, working_dtype
from itk.FastFilteringContainers import container_of, is_itks
from itk.FastFilteringParameters import assign
from itk.FastFilteringTables import owning_image
from itk.FastFilteringTraits import TRAITS
from itk.support.extras import TemplateTypeError
from itk.support.template_class import itkTemplate

_INPUT_KEYWORDS = ("input", "Input", "InputImage", "Input1", "fixed_image", "FixedImage", "primary", "bank", "Bank")


class InputTypeError(TemplateTypeError):
    """ITK's own message lists every wrapped type, on a line each."""

    def __init__(self, message: str) -> None:
        TypeError.__init__(self, message)


@functools.cache
def input_dtypes(name: str) -> list[np.dtype[Any]]:
    """Those for which the filter of that name is wrapped, the narrowest first."""
    wrapped = {component_dtype(key[0]) for key in getattr(itk, name).keys()}  # noqa: SIM118
    return [dtype for dtype in (*SCALARS[:3], np.dtype(np.int32), *SCALARS[3:]) if dtype in wrapped]


def with_input_first(args: tuple[Any, ...], kwargs: dict[str, Any]) -> tuple[Any, ...]:
    """Moves an input that was given by a keyword."""
    for keyword in _INPUT_KEYWORDS if kwargs and not args else ():
        if kwargs.get(keyword) is not None:
            return (kwargs.pop(keyword),)
    return args


def _is_array(value: Any) -> bool:
    """Or another library's image."""
    return not (value is None or is_itks(value) or hasattr(value, "GetOutput"))


def _spelled(parameter: Any) -> str:
    """A type as a user writes it."""
    if isinstance(parameter, itk.support.types.itkCType):
        return f"itk.{parameter.short_name}"
    try:
        template, parameters = itk.template(parameter)
    except KeyError:
        return str(getattr(parameter, "__name__", parameter))
    return f"itk.{template.__name__.split('::')[-1]}[{', '.join(map(_spelled, parameters))}]"


class FilterTemplate(itkTemplate):
    """Takes the template's parameters as C++ does, with defaults. One class serves all types of kernel."""

    def __getitem__(self, parameters: Any) -> Any:
        given = tuple(parameters) if isinstance(parameters, tuple | list) else (parameters,)
        given = tuple(type(one) if is_itks(one) else one for one in given)
        known: dict[tuple[Any, ...], Any] = self.__dict__.setdefault("__classes__", {})
        if given not in known:
            start = given[:1] * 2 + given[2:] if len(given) > 1 and len(next(iter(self.keys()))) == 3 else given
            start = start[: len(next(iter(self.keys())))]  # A structuring element's type follows from the image's.
            fitting = sorted((key for key in self if key[: len(start)] == start), key=lambda key: key[-1] != key[0])
            if not fitting:
                raise InputTypeError(self._refusal(given))
            known[given] = super().__getitem__(fitting[0])
        return known[given]

    def _refusal(self, given: tuple[Any, ...]) -> str:
        name = self.__name__.removeprefix("itk::")
        inputs = {key[0] for key in self}
        if given[0] in inputs:
            offered = ", ".join(_spelled(key[-1]) for key in self if key[0] is given[0])
            return f"{name} is not wrapped for {', '.join(map(_spelled, given))}; that input gives {offered}."
        dimensions = sorted({itk.template(image)[1][1] for image in inputs})
        several = ", or have several components" if any("VI" in image.__name__ for image in inputs) else ""
        return (
            f"{name} is not wrapped for input type {_spelled(given[0])}. The input must have {dimensions[0]} to "
            f"{dimensions[-1]} dimensions, and pixels must be {', '.join(map(str, input_dtypes(name)))}{several}."
        )

    def _with_output(self, image: type, pixel: Any) -> Any:
        self[image]  # refuses an input that is not wrapped
        offered = {itk.template(key[-1])[1][0]: key for key in self.keys() if key[0] is image}
        if not isinstance(pixel, itk.support.types.itkCType) and pixel not in offered:
            pixel = c_type(pixel) or pixel
        if pixel not in offered:  # It may be the type of a vector's or a tensor's components.
            pixel = next((own for own, key in offered.items() if c_type(component_dtype(key[-1])) is pixel), pixel)
        if pixel not in offered:
            choices = ", ".join(map(_spelled, offered))
            raise TypeError(f"output_type is {_spelled(pixel)}; for this input it must be one of {choices}.")
        return self[offered[pixel]]

    def _as_image(self, value: Any) -> Any:
        """A filter keeps its input for as long as it lives, so an array is copied."""
        if not _is_array(value):
            return value
        container = container_of("input", value)
        if container.space != container.pixels.ndim or not 2 <= container.space <= 4:
            raise ValueError(
                f"input has the shape {container.pixels.shape}, with {container.space} axes of space; a class takes "
                "2 to 4 of those and no others. The function also takes one, and time and channels."
            )
        dtype = working_dtype(container.pixels.dtype, input_dtypes(self.__name__.removeprefix("itk::")))
        image = owning_image(widened("input", unmasked("input", container.pixels), dtype))
        if container.geometry is not None:
            container.geometry.along(range(container.space)).place(image)
        return image

    def New(self, *args: Any, **kwargs: Any) -> Any:
        args = with_input_first(args, kwargs)
        traits = TRAITS.get(self.__name__.removeprefix("itk::"))  # A base has none.
        if args and traits and traits.is_binary and _is_array(args[0]):
            kwargs = with_mask_values(kwargs, container_of("input", args[0]).pixels.dtype)
        args = tuple(map(self._as_image, args))
        image = type(itk.output(args[0])) if args else None
        ttype, pixel = kwargs.pop("ttype", None), kwargs.pop("output_type", None)
        own = {key: kwargs.pop(key) for key in ("auto_progress", "template_parameters") if key in kwargs}
        if args and traits and traits.bank:
            if not hasattr(args[0], "GetOrientationOutput"):
                raise TypeError(f"bank is {reprlib.repr(args[0])}; it must be an {traits.bank}.")
            kwargs = {"bank": args[0], **kwargs}  # ITK would hand over only the bank's first output.
            args = ()
        if ttype is not None:
            instance = self[ttype].New(*args, **own)
        elif image is None and pixel is not None:
            raise TypeError("output_type needs the input as the first argument.")
        elif image is None:
            instance = super().New(**own)
        else:
            chosen = self[image] if pixel is None else self._with_output(image, pixel)
            # ITK's search for the setter of a first argument takes longer than filtering a small image.
            instance = chosen.New(Input=args[0], **own) if len(args) == 1 else chosen.New(*args, **own)
        assign(instance, kwargs)
        return instance
