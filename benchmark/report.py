"""One section of docs/benchmarks.md, which is printed as it grows."""

import importlib.metadata
import platform
import re
from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

from benchmark.measure import CORES

Curves = dict[str, dict[float, float]]  # seconds by parameter, for each name


def _three_digits(value: float) -> str:
    return f"{value:.0f}" if value >= 100 else f"{value:#.3g}".rstrip(".")


def milliseconds(seconds: float) -> str:
    return f"{_three_digits(1000 * seconds)} ms"


def ratio(value: float) -> str:
    return f"{value:.0f}×" if value >= 20 else f"{value:.1f}×"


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


class Report:
    def __init__(self, name: str, title: str, folder: Path) -> None:
        self._name = name
        self._heading = f"## {title}"
        self._folder = folder
        self._blocks: list[str] = []
        self._figures: dict[str, Figure] = {}
        self.text(self._heading)
        self.text(f"`./run benchmark {name}` on {_machine()}.")

    def text(self, block: str) -> None:
        print(f"\n{block}\n", flush=True)
        self._blocks.append(block)

    def table(self, header: Sequence[str], rows: Sequence[Sequence[str]], folded: str = "") -> None:
        table = "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])
        self.text(f"<details><summary>{folded}</summary>\n\n{table}\n\n</details>" if folded else table)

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
        """Replaces this section of the page, or appends it."""
        (self._folder / "figures").mkdir(parents=True, exist_ok=True)
        for path, figure in self._figures.items():
            figure.savefig(self._folder / path, dpi=90)
        page = self._folder / "benchmarks.md"
        parts = re.split(r"^(?=## )", page.read_text("utf-8") if page.exists() else "", flags=re.MULTILINE)
        sections = {part.partition("\n")[0]: part.strip() for part in parts if part}
        sections[self._heading] = "\n\n".join(self._blocks)
        draft = page.with_suffix(".part")
        draft.write_text("\n\n".join(sections.values()) + "\n", "utf-8")
        draft.replace(page)
