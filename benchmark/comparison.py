"""One piece of work, done by us and by each peer."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import itk
import numpy as np

from benchmark.data import Array
from benchmark.measure import Call, Measurement, best_seconds, duel, measure, multiply_adds_per_second
from benchmark.report import Report, milliseconds, ratio


def largest_difference(actual: Any, expected: Any) -> float:
    """Relative to the largest expected magnitude."""
    actual, expected = (
        itk.array_view_from_image(one) if isinstance(one, itk.DataObject) else one for one in (actual, expected)
    )
    return float(np.abs(np.subtract(actual, expected, dtype=float)).max() / np.abs(expected).max())


@dataclass
class Work:
    title: str
    image: Array
    ours: Call
    peers: dict[str, Call]
    target: float | None = None
    allowed: float = 1e-4  # the most by which a peer's result may differ from ours
    difference: Callable[[Any, Any], float] = largest_difference
    truth: Call | None = None  # If there is one, all results are compared with it, and not with ours.
    multiply_adds: int = 0  # per pixel, where the work has no structure by which to skip any
    warm_up: bool = True  # Off for calls of many seconds, whose modules are loaded beforehand.
    repeats: int = 1  # of the work in each call


def _megabytes(measured: Measurement) -> str:
    return f"{measured.peak_bytes / 1e6:.0f} MB"


def _share_of_limit(work: Work, seconds: float) -> str:
    copy = best_seconds(work.image.copy, 0.3)
    arithmetic = work.image.size * work.multiply_adds / multiply_adds_per_second() if work.multiply_adds else 0
    return f"{100 * max(copy, arithmetic) / seconds:.0f} % of " + ("a copy" if copy > arithmetic else "the FMA peak")


def compare(report: Report, works: Sequence[Work]) -> None:
    """Adds a table of ratios, and one of all measurements. Stops if any result disagrees."""
    summary, details = [], []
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
            details.append([work.title if one is ours else "", name, milliseconds(one.seconds), _megabytes(one), shown])
        summary.append(
            [
                work.title,
                milliseconds(ours.seconds),
                f"{fastest}, {milliseconds(measured[fastest].seconds)}",
                f"**{ratio(measured[fastest].seconds / ours.seconds)}**",
                f"{work.target:g}×" if work.target else "",
                _megabytes(ours),
                _share_of_limit(work, ours.seconds),
            ]
        )
        print(" | ".join(summary[-1]), flush=True)
    report.table(["Work", "Ours", "Fastest peer", "Ratio", "Target", "Peak memory", "Speed"], summary)
    report.table(["Work", "By", "Time", "Peak memory", "Difference"], details, folded="Every peer")
