"""A comparison as a figure: AUC, and accuracy and bit rate against repetitions."""

import io
from itertools import cycle

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from speller_app.evaluation.comparison import Comparison

_PANEL_INCHES = 4.5


def as_picture(comparison: Comparison, image_format: str) -> bytes:
    results = comparison.results
    n_panels = 3 if any(result.accuracy for result in results.values()) else 1
    figure = Figure((1 + _PANEL_INCHES * n_panels, 4), layout="constrained")
    bars, *curves = figure.subplots(1, n_panels, squeeze=False)[0]
    bars.set(xlabel="AUC", xlim=(0, 1))
    bars.set_yticks(range(len(results)), list(results))
    bars.invert_yaxis()
    bars.axvline(0.5, color="grey", linestyle=":")
    for row, (result, marker) in enumerate(zip(results.values(), cycle("os^vDPX*<>"))):
        style = {"color": f"C{row}", "marker": marker, "markersize": 5}
        if result.auc is not None:
            bars.bar_label(bars.barh(row, result.auc, color=f"C{row}"), fmt="%.3f", padding=2)
        for axes, values in zip(curves, (result.accuracy, result.bits_per_minute), strict=False):
            if values:
                axes.plot(list(values), list(values.values()), label=list(results)[row], **style)
    if all(result.auc is None for result in results.values()):
        bars.set_title("The test files have no labels")
    for axes, name in zip(curves, ("Accuracy", "Bits a minute, pauses included"), strict=False):
        axes.set(xlabel="Repetitions", ylabel=name)
        axes.set_ylim(bottom=0)
        axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        axes.grid(alpha=0.3)
    if curves:
        curves[0].yaxis.set_major_formatter(PercentFormatter(1))
        curves[0].legend(loc="lower right", fontsize="small")
    picture = io.BytesIO()
    figure.savefig(picture, format=image_format, dpi=150)
    return picture.getvalue()
