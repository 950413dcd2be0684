"""One piece of work, done by us and by each peer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import itk
import numpy as np

from benchmark.measure import Call, Measurement, duel, measure, multiply_adds_per_second
from benchmark.report import COMPARISON, SUMMARY, Report, milliseconds, ratio


def largest_difference(actual: Any, expected: Any) -> float:
    """Relative to the largest expected magnitude."""
    actual, expected = (
        itk.array_view_from_image(one) if isinstance(one, itk.DataObject) else one for one in (actual, expected)
    )
    return float(np.abs(np.subtract(actual, expected, dtype=float)).max() / np.abs(expected).max())


@dataclass
class Work:
    title: str
    ours: Call
    peers: dict[str, Call]
    is_headline: bool = False  # whether the summary shows it. That also shows every loss.
    allowed: float = 1e-4  # the most by which a peer's result may differ from ours
    difference: Callable[[Any, Any], float] = largest_difference
    truth: Call | None = None  # If there is one, all results are compared with it, and not with ours.
    multiply_adds: int = 0  # in all, where the work has no structure by which to skip any
    warm_up: bool = True  # Off for calls of many seconds, whose modules are loaded beforehand.
    repeats: int = 1  # of the work in each call


def _megabytes(measured: Measurement) -> str:
    return f"{measured.peak_bytes / 1e6:.0f} MB"


def comparison_row(title: str, ours: float, peer: str, theirs: float) -> list[str]:
    verdict = ratio(theirs / ours) if theirs >= ours else f"**{theirs / ours:.2f}×, slower**"
    return [title, milliseconds(ours), f"{peer}, {milliseconds(theirs)}", verdict]


def compare(report: Report, works: Sequence[Work]) -> None:
    """Adds each work to the summary or the family's table, and each peer to the data. Stops if a result disagrees."""
    summary: list[list[str]] = []
    others: list[list[str]] = []
    details, shares = [], []
    for work in works:
        measured = {"FastFiltering": (ours := measure(work.ours, work.warm_up))}
        measured |= {name: measure(call, work.warm_up) for name, call in work.peers.items()}
        fastest = min(work.peers, key=lambda name: measured[name].seconds)
        if measured[fastest].seconds < 1:
            ours.seconds, measured[fastest].seconds = duel(work.ours, work.peers[fastest])
        expected = work.truth() if work.truth else ours.result
        for name, one in measured.items():
            one.seconds /= work.repeats
            difference = work.difference(one.result, expected)
            if not difference <= work.allowed:
                raise SystemExit(f"{work.title}: {name} is off by {difference:.2g}; at most {work.allowed} is allowed.")
            shown = f"{difference:.1e}" if work.truth or one is not ours else ""
            details.append([f"{work.title}, by {name}", milliseconds(one.seconds), _megabytes(one), shown])
        row = comparison_row(work.title, ours.seconds, fastest, measured[fastest].seconds)
        print(" | ".join(row), flush=True)
        (summary if work.is_headline or measured[fastest].seconds < ours.seconds else others).append(row)
        if work.multiply_adds:
            shares.append(
                f"{100 * work.multiply_adds / multiply_adds_per_second() / ours.seconds:.0f} % ({work.title})"
            )
    report.data(SUMMARY, COMPARISON, summary)
    report.data("Every peer", ["Work", "Time", "Peak memory", "Difference"], details)
    if others:
        report.table(COMPARISON, others)
    if shares:
        report.text(
            f"Direct sums reach these shares of the multiply-adds of a large matrix product: {'; '.join(shares)}."
        )
