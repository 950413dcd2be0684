"""Public names are kept for good. After adding some, record them: ./run python test/python/test_public_names.py"""

import argparse
import importlib
import inspect
import re
from pathlib import Path
from unittest import mock

import itk
import pytest
from fastfiltering.command import options
from itk.support.helpers import camel_to_snake_case

ROOT = Path(__file__).parents[2]
RECORD = ROOT / "test" / "data" / "public-names.txt"
HOW_TO_RECORD = "./run python test/python/test_public_names.py"

# The package's other modules serve the command, and are internal.
PUBLIC_MODULES = ("fastfiltering.dask", "fastfiltering.view")

# The methods that each macro declares, given its arguments.
MACROS = {
    "itkNew": "New",
    "itkFactorylessNew": "New",
    "itkOverrideGetNameOfClass": "GetNameOfClass",
    "itkSet": "Set{0}",
    "itkSetEnum": "Set{0}",
    "itkSetInput": "Set{0}",
    "itkGetConst": "Get{0}",
    "itkGetConstReference": "Get{0}",
    "itkGetEnum": "Get{0}",
    "itkGetInput": "Get{0}",
    "itkBoolean": "{0}On {0}Off",
    "fastFilteringEnumerator": "Set{0}To{1}",
    "fastFilteringPerAxis": "Set{0} Get{0}",
    "fastFilteringScalarInput": "Set{0} Get{0}",
}


def public_members(body):
    """The methods, types, constants and enumerators in the body of a class, as clang-format lays it out."""
    code = "".join(re.findall(r"^public:(.*?)(?=^protected:|^private:|\Z)", body, re.DOTALL | re.MULTILINE))
    names = set()
    for macro, arguments in re.findall(r"^  (\w+)Macro\((.*?)\);", code, re.DOTALL | re.MULTILINE):
        assert macro in MACROS, f"Add the methods that {macro}Macro declares to MACROS."
        names.update(MACROS[macro].format(*re.split(r",\s*", arguments)).split())
    for enumeration, values in re.findall(r"enum class (\w+).*?\{(.*?)\}", code, re.DOTALL):
        names |= {enumeration, *(f"{enumeration}::{value}" for value in re.findall(r"[A-Z]\w*", values))}
    names.update(re.findall(r"^  ([A-Z]\w*[a-z0-9]\w*)\(", code, re.MULTILINE))
    names.update(re.findall(r"^  (?:using|static constexpr .*?) (\w+) =", code, re.MULTILINE))
    return names


def cxx_names():
    """A class counts what it inherits from our bases, so that a method may move to one."""
    classes = {}
    for header in [
        *ROOT.glob("include/itk*ImageFilter*.h"),
        *ROOT.glob("include/itk*Factory.h"),
        ROOT / "include/FastFilteringDetail/Types.h",
    ]:
        code = re.sub(r"/\*.*?\*/|//[^\n]*", "", header.read_text("utf-8"), flags=re.DOTALL)
        pattern = r"^class (?:\w+_EXPORT )?(\w+)\s*(?:: public (\w+))?[^{;]*\{(.*?)^\};"
        for name, base, body in re.findall(pattern, code, re.DOTALL | re.MULTILINE):
            classes[name] = base, public_members(body)

    def members(name):
        return classes[name][1] | members(classes[name][0]) if name in classes else set()

    return {f"itk::{name}": members(name) for name in classes}


def visible(owner):
    return {name for name in dir(owner) if not name.startswith("_") and name not in ("this", "thisown")}


def itk_names():
    names = {"itk": set()}
    inherited = visible(itk.ImageToImageFilter.IF2IF2) | {"New"}
    for name in visible(itk) & {owner.removeprefix("itk::") for owner in cxx_names()}:
        member = getattr(itk, name)
        if name.endswith("Enums"):
            names[f"itk.{name}"] = visible(member)
        elif name.endswith("Filter"):
            names[f"itk.{name}"] = set.intersection(*map(visible, member.values())) - inherited
            names[f"itk.{name}, types"] = {cls.__name__.removeprefix(f"itk{name}") for cls in member.values()}
            names["itk"] |= {camel_to_snake_case(name)} & visible(itk)
    return names


def package_names():
    names = {"fastfiltering": set(importlib.import_module("fastfiltering").__all__)}
    for module in map(importlib.import_module, PUBLIC_MODULES):
        for name in visible(module):
            member = getattr(module, name)
            if not getattr(member, "__module__", "").startswith(module.__name__):
                continue
            if inspect.isclass(member):
                parts = (visible(member) | set(inspect.get_annotations(member))) - visible(member.__base__)
            else:
                parts = set(inspect.signature(member).parameters)
            names[f"{module.__name__}.{name}"] = parts
    return names


def command_names():
    with mock.patch.object(argparse.ArgumentParser, "parse_args", autospec=True) as parse_args:
        options.parse([])
    names = {}

    def add(parser):
        names[parser.prog] = set()
        for action in parser._actions:
            if isinstance(action.choices, dict):
                for job in action.choices.values():
                    add(job)
            else:
                names[parser.prog].update(action.option_strings)
                names[parser.prog].update(f"{action.option_strings[-1]}={choice}" for choice in action.choices or ())

    add(parse_args.call_args.args[0])
    return names


def run_names():
    verbs = re.findall(r"^  ([\w |-]+)\)$", (ROOT / "run").read_text("utf-8"), re.MULTILINE)
    return {"./run": set(re.findall(r"[\w-]+", " ".join(verbs)))}


KINDS = {"c++": cxx_names, "itk": itk_names, "package": package_names, "command": command_names, "run": run_names}


def recorded(kind):
    lines = (line.split(" | ") for line in RECORD.read_text("utf-8").splitlines() if not line.startswith("#"))
    return {owner: set(" ".join(names).split()) for its_kind, owner, *names in lines if its_kind == kind}


def lacking(names, wanted):
    """What `wanted` has and `names` has not."""
    gone = [owner for owner in wanted if owner not in names]
    return sorted(gone + [f"{owner} {name}" for owner in wanted.keys() - gone for name in wanted[owner] - names[owner]])


@pytest.mark.parametrize("kind", KINDS)
def test_no_name_has_disappeared(kind):
    assert recorded(kind)
    gone = lacking(KINDS[kind](), recorded(kind))
    assert not gone, "Users rely on these names. Bring them back, if only as aliases:\n" + "\n".join(gone)


@pytest.mark.parametrize("kind", KINDS)
def test_every_name_is_recorded(kind):
    new = lacking(recorded(kind), KINDS[kind]())
    assert not new, f"If these names are to stay for good, record them with `{HOW_TO_RECORD}`:\n" + "\n".join(new)


def record():
    """Adds the new names, and drops none."""
    lines = [f"# kind | owner | its public names. To add new ones: {HOW_TO_RECORD}"]
    for kind, find in KINDS.items():
        old, new = recorded(kind), find()
        for owner in sorted(old | new):
            names = " ".join(sorted(old.get(owner, set()) | new.get(owner, set())))
            lines.append(" | ".join(filter(None, [kind, owner, names])))
    RECORD.write_text("\n".join(lines) + "\n", "utf-8")


if __name__ == "__main__":
    record()
