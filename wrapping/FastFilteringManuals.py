"""Gives the generated classes the comments of their C++ headers, for help()."""

import functools
import re
import textwrap

from itk.FastFilteringDocstrings import COMMENTS
from itk.support.helpers import camel_to_snake_case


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
    return "\n\n".join([comment[""] for comment in comments] + members)


def document(cls: type) -> None:
    cls.__doc__ = _manual(tuple(filter(None, map(filter_name, cls.__mro__))))
    for name, text in COMMENTS[filter_name(cls)].items():
        for method in (f"Set{name}", f"Get{name}"):
            if method in vars(cls):
                vars(cls)[method].__doc__ = text
