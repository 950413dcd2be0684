"""What FastFiltering adds to the classes and functions that ITK's wrapping generates."""

import functools
import re
import sys
from collections.abc import Callable
from typing import Any

from itk.FastFilteringFunctions import as_function
from itk.FastFilteringManuals import LazySignature, document, filter_name
from itk.FastFilteringSetters import widen_enumerations, widen_setters
from itk.FastFilteringTemplates import FilterTemplate
from itk.FastFilteringTraits import TRAITS
from itk.support.helpers import camel_to_snake_case
from itk.support.template_class import itkTemplate

_SOURCE_AND_ADDRESS = re.compile(r"^\S+:\d+:\n(?:ITK ERROR: )?|\((?:0x)?[0-9a-fA-F]{8,}\)")


def _failure(message: str) -> BaseException:
    """The exception for an error of ITK's. Entering this function also lets Python raise a pending Ctrl-C."""
    # ITK prints what an observer raises, and throws an error of its own.
    if "CommandCallable" in message and isinstance(printed := getattr(sys, "last_value", None), KeyboardInterrupt):
        return printed
    return RuntimeError(_SOURCE_AND_ADDRESS.sub("", message))


def _reporting(update: Callable[[Any], None]) -> Callable[[Any], None]:
    @functools.wraps(update)
    def report(self: Any) -> None:
        try:
            return update(self)
        except RuntimeError as error:
            arguments = error.args
        raise _failure(*arguments)

    return report


def adapt(module: dict[str, Any]) -> None:
    """Completes one generated library, given its globals, before ITK registers its templates."""
    manuals = {}
    reporting = functools.cache(_reporting)
    for member in module.values():
        if isinstance(member, type) and (name := filter_name(member)):
            document(member)
            widen_enumerations(member)
            if name in TRAITS:  # A base has none.
                widen_setters(member, TRAITS[name])
            manuals[name] = member.__doc__
            for update in ("Update", "UpdateLargestPossibleRegion", "UpdateOutputInformation"):
                if not hasattr(method := getattr(member, update), "__wrapped__"):
                    setattr(member, update, reporting(method))
    for name, manual in manuals.items():
        if (function := camel_to_snake_case(name)) in module:
            itkTemplate(f"itk::{name}").__class__ = FilterTemplate
        if name in TRAITS:
            module[function] = as_function(name)
            module[function].__doc__ = manual
            module[function].__wrapped__ = LazySignature(name)
