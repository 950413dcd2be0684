"""Times the filters against their peers, checks that all agree, and rewrites docs/benchmarks.md and .csv."""

import argparse
import importlib
from pathlib import Path

from benchmark import measure
from benchmark.report import Report

# Each is a module of this package with a TITLE and a function run(report).
SUITES = (
    "convolution",
    "approximation",
    "deconvolution",
    "morphology",
    "masks",
    "median",
    "gaussian",
    "derivatives",
    "gray_code",
    "matching",
    "oriented",
    "sequency",
    "overrides",
    "streaming",
    "chunks",
    "cliffs",
    "scaling",
    "threads",
    "startup",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run benchmark", description=__doc__)
    parser.add_argument("name", nargs="?", choices=SUITES, help="one family of filters; all by default")
    parser.add_argument("--docs", type=Path, default=Path(__file__).parents[1] / "docs", help="the folder to write to")
    arguments = parser.parse_args()

    for name in [arguments.name] if arguments.name else SUITES:
        suite = importlib.import_module(f"benchmark.{name}")
        report = Report(name, suite.TITLE, arguments.docs)
        with measure.threads(measure.CORES):
            suite.run(report)
        report.save()


if __name__ == "__main__":
    main()
