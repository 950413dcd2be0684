"""Gives the generated classes the comments of their C++ headers, and the functions their signatures, for help()."""

import functools
import inspect
import re
import textwrap

import itk
from itk.FastFilteringDocstrings import COMMENTS
from itk.FastFilteringParameters import parameter_names, value_of
from itk.support.helpers import camel_to_snake_case

_OUTPUT_TYPE = """output_type
    The pixel type of the result, such as itk.F or np.float32, where the filter offers more than one for the input."""


def filter_name(cls: type) -> str:
    """That of the C++ template, or nothing if the class is none of our filters."""
    match = re.match(r"itk(\w+?ImageFilter(?:Base)?)", cls.__name__)
    return match[1] if match and match[1] in COMMENTS and not cls.__name__.endswith("Enums") else ""


@functools.cache
def _manual(lineage: tuple[str, ...]) -> str:
    """The comments on a filter and its bases, then those on its parameters and results."""
    comments = [COMMENTS[name] for name in lineage]
    members = [
        f"{name} ({camel_to_snake_case(name)})\n{textwrap.indent(text, '    ')}"
        for comment in reversed(comments)
        for name, text in comment.items()
        if name
    ]
    return "\n\n".join([*(comment[""] for comment in comments), *members, _OUTPUT_TYPE])


def document(cls: type) -> None:
    cls.__doc__ = _manual(tuple(filter(None, map(filter_name, cls.__mro__))))
    for name, text in COMMENTS[filter_name(cls)].items():
        for method in (f"Set{name}", f"Get{name}"):
            if method in vars(cls):
                vars(cls)[method].__doc__ = text


class LazySignature:
    """A function's `__wrapped__`, in which `inspect` finds its signature. It reads the defaults when first asked."""

    def __init__(self, name: str) -> None:
        self._name = name

    def __call__(self) -> None:
        """`inspect` takes only what can be called."""

    @functools.cached_property
    def __signature__(self) -> inspect.Signature:
        process = getattr(itk, self._name)[itk.Image[itk.F, 2]].New()
        defaults = {name: value_of(process, name) for name in parameter_names(type(process))} | {"output_type": None}
        kind = inspect.Parameter
        keywords = [kind(name, kind.KEYWORD_ONLY, default=default) for name, default in defaults.items()]
        return inspect.Signature([kind("inputs", kind.VAR_POSITIONAL), *keywords, kind("others", kind.VAR_KEYWORD)])
