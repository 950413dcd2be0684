"""The manual's Python runs, and what it names exists. test/Snippets.cmake runs its C++."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md"), *ROOT.glob("examples/**/*.md")])
BLOCK = re.compile(r"^ *```(\w*)\n(.*?)^ *```$", re.DOTALL | re.MULTILINE)


def read(page):
    return page.read_text("utf-8")


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.relative_to(ROOT).as_posix())


def prose(page):
    return BLOCK.sub("", read(page))


def anchors(page):
    headings = re.findall(r"^#+ (.*)", re.sub(r"\]\(.*?\)", "]", prose(page)), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each([page for page in PAGES if "```python" in read(page)])
def test_the_python_of_a_page_runs(page, tmp_path, monkeypatch):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    text = read(page)
    blocks = [block for block in BLOCK.finditer(text) if block[1] == "python"]
    assert len(blocks) == text.count("```python")
    names = {}
    for block in blocks:
        lines_before = "\n" * text.count("\n", 0, block.start(2))  # so that a traceback gives the page's line
        exec(compile(lines_before + block[2], page, "exec"), names)


@each(PAGES)
def test_no_block_escapes_the_tests_by_the_name_of_its_language(page):
    assert {language for language, _ in BLOCK.findall(read(page))} <= {"python", "cpp", "sh", "cmake", "text"}


@each(PAGES)
def test_the_verbs_of_run_exist(page):
    cases = re.findall(r"^  ([\w |-]+)\)$", read(ROOT / "run"), re.MULTILINE)
    verbs = {verb for case in cases for verb in case.split(" | ")}
    assert set(re.findall(r"\./run ([a-z]+)", read(page))) <= verbs


@each(PAGES)
def test_links_lead_somewhere(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors(target), link


def test_every_filter_has_a_job():
    filters = {header.name[3 : -len("ImageFilter.h")] for header in ROOT.glob("include/itk*ImageFilter.h")}
    assert filters
    assert filters <= set(re.findall(r"`(\w+)`", read(ROOT / "docs/choosing.md")))
