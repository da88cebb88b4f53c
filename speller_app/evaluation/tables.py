"""A comparison as text for the terminal, and as CSV."""

import csv
import io
from collections.abc import Mapping

from speller_app.evaluation.comparison import Comparison
from speller_app.evaluation.results import Result

_SHOWN_REPETITIONS = (1, 2, 3, 5, 10, 15)
_UNKNOWN = "-"


def as_text(comparison: Comparison) -> str:
    results = comparison.results
    counts = sorted({k for result in results.values() for k in result.accuracy or ()})
    shown = [k for k in counts if k in _SHOWN_REPETITIONS or k == counts[-1]]
    header = ["Method", "AUC", *(f"k={k}" for k in shown), "Best bits/min", "Fit (s)", "Decided"]
    rows = [_row(method, result, shown) for method, result in results.items()]
    columns = [
        column
        for column in zip(header, *rows, strict=True)
        if any(cell != _UNKNOWN for cell in column[1:])
    ]
    padded = [[cell.ljust(max(map(len, column))) for cell in column] for column in columns]
    lines = ["  ".join(row).rstrip() for row in zip(*padded, strict=True)]
    if shown:
        lines.append(
            f"\nk: accuracy from k repetitions. Bit rates count {comparison.pause:.1f} s between "
            "selections."
        )
    return "\n".join(lines)


def _row(method: str, result: Result, shown: list[int]) -> list[str]:
    accuracy, rates = result.accuracy or {}, result.bits_per_minute or {}
    best = max(rates, key=rates.__getitem__, default=None)
    return [
        method + (" (adapted)" if result.adapted else ""),
        _UNKNOWN if result.auc is None else f"{result.auc:.3f}",
        *(f"{accuracy[k]:.0%}" if k in accuracy else _UNKNOWN for k in shown),
        _UNKNOWN if best is None else f"{rates[best]:.1f} at k={best}",
        f"{result.fit_seconds:.1f}",
        _decided(result.decisions) if result.decisions and not accuracy else _UNKNOWN,
    ]


def _decided(decisions: Mapping[int, list[list[str]]]) -> str:
    """Each trial's symbol from all of its repetitions."""
    by_trial = zip(*(decisions[k] for k in sorted(decisions, reverse=True)), strict=True)
    symbols = (next((blocks[0] for blocks in trial if blocks), "?") for trial in by_trial)
    # Symbols come from files, and must not drive the terminal.
    return "".join(c if c.isprintable() else "?" for c in "".join(symbols))


def as_csv(comparison: Comparison) -> str:
    """One row for each method and number of repetitions."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["method", "auc", "fit_seconds", "repetitions", "accuracy", "bits_per_minute"])
    for method, result in comparison.results.items():
        rates = result.bits_per_minute or {}
        curve: list[tuple[object, ...]] = [
            (k, share, rates[k]) for k, share in (result.accuracy or {}).items()
        ]
        for point in curve or [("", "", "")]:
            writer.writerow([method, result.auc, result.fit_seconds, *point])
    return text.getvalue()
