"""One family's part of docs/benchmarks.md and docs/benchmarks.csv, which is printed as it grows."""

import csv
import importlib.metadata
import io
import itertools
import platform
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from benchmark.measure import CORES

SUMMARY, MACHINE = "Summary", "Machine"  # tables of the data that the top of the page shows
COMPARISON = ["Work", "Ours", "Fastest peer", "Ratio"]

Curves = dict[str, dict[float, float]]  # seconds by parameter, for each name


def _three_digits(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".")


def milliseconds(seconds: float) -> str:
    return f"{_three_digits(1000 * seconds)} ms"


def ratio(value: float) -> str:
    return f"{value:.0f}×" if value >= 20 else f"{value:.1f}×"


def spread(ratios: Iterable[str]) -> str:
    """From cells such as "1.25×"."""
    least, *_, most = sorted(ratios, key=lambda cell: float(cell[:-1]))
    return f"{least} to {most}"


def ranges(header: Sequence[str], rows: Sequence[Sequence[str]], first: int) -> list[list[str]]:
    """For each column from `first` on: its name, and its least, median and greatest cell."""
    table = []
    for column in range(first, len(header)):
        cells = sorted(
            (row[column] for row in rows if row[column]), key=lambda cell: float(cell.split()[0].rstrip("×"))
        )
        table.append([header[column], cells[0], cells[len(cells) // 2], cells[-1]])
    return table


def _machine() -> str:
    information = Path("/proc/cpuinfo").read_text() if Path("/proc/cpuinfo").exists() else ""
    model = re.search(r"model name\s*: (.*)", information)
    vectors = " with AVX-512" if "avx512f" in information else ""
    packages = {
        "ITK": "itk",
        "SciPy": "scipy",
        "OpenCV": "opencv-python-headless",
        "ducc0": "ducc0",
        "DIPlib": "diplib",
    }
    versions = ", ".join(f"{name} {importlib.metadata.version(package)}" for name, package in packages.items())
    return f"{model[1] if model else platform.machine()}{vectors}, {CORES} threads, {platform.system()}; {versions}"


def _markdown(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _top(records: list[list[str]]) -> str:
    """The summary of all families, and the machines."""
    cells = [record for record in records if record[1] == SUMMARY]
    rows = [[work, *(cell[4] for cell in row)] for work, row in itertools.groupby(cells, key=lambda cell: cell[2])]
    machines: dict[str, list[str]] = {}
    for family, table, _, _, value in records:
        if table == MACHINE:
            machines.setdefault(value, []).append(family)
    where = [
        f"Measured on {name}" + f" ({', '.join(families)})" * (len(machines) > 1) for name, families in machines.items()
    ]
    return "\n\n".join(["# Benchmarks", _markdown(COMPARISON, rows), *(f"{line}." for line in where)])


def _replace(path: Path, text: str) -> None:
    draft = path.with_suffix(".part")
    draft.write_text(text, "utf-8")
    draft.replace(path)


class Report:
    def __init__(self, name: str, title: str, folder: Path) -> None:
        self._name = name
        self._heading = f"## {title}"
        self._folder = folder
        self._blocks: list[str] = []
        self._figures: dict[str, Figure] = {}
        self.text(self._heading)
        self._records = [[name, MACHINE, "", "", _machine()]]

    def text(self, block: str) -> None:
        print(f"\n{block}\n", flush=True)
        self._blocks.append(block)

    def table(self, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        self.text(_markdown(header, rows))

    def data(self, title: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        """A table for the file of data, with a record for each cell."""
        print(f"\n{title}\n{_markdown(header, rows)}\n", flush=True)
        for work, *cells in rows:
            self._records += [
                [self._name, title, work, *pair] for pair in zip(header[1:], cells, strict=True) if pair[1]
            ]

    def chart(self, parameter: str, panels: dict[str, Curves]) -> None:
        """Time against a parameter, on logarithmic axes."""
        figure = Figure(figsize=(max(6, 4.2 * len(panels)), 3.8), layout="constrained")
        for number, (title, curves) in enumerate(panels.items()):
            axes = figure.add_subplot(1, len(panels), number + 1, title=title, xlabel=parameter, ylabel="ms")
            for name, curve in curves.items():
                axes.loglog(list(curve), [1000 * seconds for seconds in curve.values()], ".-", label=name)
            places = sorted({place for curve in curves.values() for place in curve})
            axes.set_xticks(places[:: 1 + len(places) // 10])
            axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_formatter(FormatStrFormatter("%g"))
                axis.set_minor_formatter(NullFormatter())
            axes.grid(alpha=0.3)
            axes.legend(fontsize="small")
        path = f"figures/benchmark-{self._name}.png"
        self._figures[path] = figure
        self.text(f"![Time against {parameter}]({path})")

    def save(self) -> None:
        """Replaces this family's section and records, or appends them, and makes the summary anew."""
        (self._folder / "figures").mkdir(parents=True, exist_ok=True)
        for path, figure in self._figures.items():
            figure.savefig(self._folder / path, dpi=90)
        page, table = self._folder / "benchmarks.md", self._folder / "benchmarks.csv"

        families: dict[str, list[list[str]]] = {}
        for record in list(csv.reader(table.read_text("utf-8").splitlines()))[1:] if table.exists() else []:
            families.setdefault(record[0], []).append(record)
        families[self._name] = self._records
        records = list(itertools.chain(*families.values()))
        csv.writer(text := io.StringIO(), lineterminator="\n").writerows(
            [["family", "table", "work", "quantity", "value"], *records]
        )
        _replace(table, text.getvalue())

        parts = re.split(r"^(?=## )", page.read_text("utf-8") if page.exists() else "", flags=re.MULTILINE)
        sections = {part.partition("\n")[0]: part.strip() for part in parts if part.startswith("## ")}
        sections[self._heading] = "\n\n".join(self._blocks)
        _replace(page, "\n\n".join([_top(records), *sections.values()]) + "\n")
