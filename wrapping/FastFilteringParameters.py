"""The parameters of a filter as keywords: their names, their defaults, and what is said about a wrong one."""

import functools
import re
import reprlib
from collections.abc import Mapping
from typing import Any

import itk
from itk.FastFilteringTraits import traits_of
from itk.support.helpers import camel_to_snake_case, snake_to_camel_case

# What other libraries call our parameters.
_SYNONYMS = {"mode": "border", "weights": "kernel_image", "footprint": "kernel", "variance": "sigma"}
_SYNONYMS |= {"structure": "kernel", "size": "radius", "mask": "mask_image", "kernel": "kernel_image"}


class KeywordError(TypeError, AttributeError):
    """For a keyword that is no parameter. Python raises the first kind for that, and ITK the second."""


@functools.cache
def parameter_names(cls: Any) -> tuple[str, ...]:
    """Those that the class adds to the ones of every filter."""
    inherited = {"SetInput", "SetFixedImage", *dir(itk.ImageToImageFilter.IF2IF2)}
    own = [member for member in dir(cls) if member.startswith("Set") and member not in inherited]
    own = [member for member in own if not any(member.startswith(f"{other}To") for other in own)]
    return tuple(camel_to_snake_case(member[3:]) for member in own)


def setter_of(process: Any, name: str) -> Any:
    if (setter := getattr(process, "Set" + (snake_to_camel_case(name) if name.islower() else name), None)) is None:
        names = parameter_names(process.__class__)
        hint = f" Did you mean {_SYNONYMS[name]}?" if _SYNONYMS.get(name) in names else ""
        raise KeywordError(f"{name} is no parameter of {process.GetNameOfClass()}, which has {', '.join(names)}.{hint}")
    return setter


def value_of(process: Any, name: str) -> Any:
    """As a plain value that the setter takes. One number stands for all axes where they agree."""
    member, kind = snake_to_camel_case(name), traits_of(process).kind(name)
    if kind.is_optional or kind.form == "table":
        return None
    value: Any = getattr(process, f"Get{member}Array", getattr(process, f"Get{member}", lambda: None))()
    for choose in (other for other in dir(process) if other.startswith(f"Set{member}To")):
        trial = type(process).New()
        getattr(trial, choose)()
        if getattr(trial, f"Get{member}")() == value:
            return choose.removeprefix(f"Set{member}To")
    if hasattr(value, "__len__"):
        return value[0] if len(set(value)) == 1 else list(value)
    return value


def _allowed(process: Any, name: str) -> str:
    """SWIG's messages name only C++ types, so this goes by the value that the filter has."""
    kind = traits_of(process).kind(name)
    if kind.holds_names:
        return "a list of names"
    if kind.form == "list":
        return "a list of whole numbers" if kind.bound else "a list of numbers"
    if kind.form in ("condition", "image"):
        return f"of the pixel type and dimension of the input, {type(process.GetInput()).__name__}"
    wanted = {bool: "True or False", int: "a whole number from 0 up", float: "a number"}
    present = getattr(process, f"Get{snake_to_camel_case(name)}", lambda: None)()
    return wanted.get(type(present), f"as help(itk.{process.GetNameOfClass()}) says")


def refusal_of(process: Any, name: str, value: Any, error: Exception) -> Exception:
    """Our own messages stay. Those of SWIG are replaced."""
    name = camel_to_snake_case(name)
    if not re.match(r"in method|Wrong number or type|invalid null|Expecting|\w+\.Set\w+\(\)", str(error)):
        return error
    return type(error)(f"{name} is {reprlib.repr(value)}; it must be {_allowed(process, name)}.")


def assign(process: Any, parameters: Mapping[str, Any]) -> None:
    """As ITK's New() does with its keywords."""
    traits = traits_of(process)
    for name, value in parameters.items():
        setter = setter_of(process, name)
        if value is None and traits.kind(name).is_optional:
            continue
        form = traits.kind(name if name.islower() else camel_to_snake_case(name)).form
        try:
            if form == "filter":
                setter(value)
            elif form in ("table", "image", "axes", "list"):  # ITK would first try their items as so many arguments.
                setter(itk.output(value))
            else:
                itk.set_inputs(process, (), {name: value})
        except (TypeError, ValueError, OverflowError) as error:
            raise refusal_of(process, name, value, error) from None
