"""Writes the comments in the filters' headers as a Python module. ITK's own route needs Doxygen, which pip lacks.

Usage: extract_docstrings.py OUTPUT HEADER...
"""

import pprint
import re
import sys
from pathlib import Path

COMMENTED_CODE = re.compile(r"/\*\*(.*?)\*/(.*?)(?=\n\n|/\*\*)", re.DOTALL)
MEMBER_NAME = re.compile(r"(?:itk[SG]et|fastFiltering)\w*Macro\((\w+)|^  [SG]et(\w+)\(", re.MULTILINE)


def plain(comment: str) -> str:
    """Drops the frame of a Doxygen comment, and its commands."""
    lines = (re.sub(r"^\s*\*? ?", "", line).rstrip() for line in comment.splitlines())
    text = "\n".join(line for line in lines if not line.startswith(("\\class", "\\ingroup")))
    return text.replace("\\brief ", "").replace("\\sa ", "See also ").strip()


def read(header: Path) -> dict[str, str]:
    """The class's comment under the key "", and each parameter's under its name."""
    comments = {}
    for comment, code in COMMENTED_CODE.findall(header.read_text(encoding="utf-8").partition("\nprotected:")[0]):
        if "\\class" in comment:
            comments[""] = plain(comment)
        elif member := MEMBER_NAME.search(code):
            comments.setdefault(member[1] or member[2], plain(comment))
    return comments


def main() -> None:
    output, *headers = map(Path, sys.argv[1:])
    comments = {header.stem.removeprefix("itk"): read(header) for header in headers}
    output.write_text(f"COMMENTS = {pprint.pformat(comments, sort_dicts=False)}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
